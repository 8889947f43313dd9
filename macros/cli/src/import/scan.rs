//! Splits the declarations and rules of a yacc file into lexemes, a word that keeps them apart from
//! the tokens that the file declares. All after the second `%%` is skipped.

use std::ops::Range;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LexemeKind {
    Name(String),
    /// `'+'`, with its escape read.
    Character(String),
    /// `"+="`, with its escapes read.
    String(String),
    Number(String),
    /// `%token`, without the `%`, and with `-` for `_`.
    Directive(String),
    /// `<type>`.
    Tag,
    /// `{ … }`, without its braces.
    Code(String),
    /// The `%?` that makes the code after it a condition.
    Predicate,
    /// `%%`.
    Divider,
    Mark(char),
}

pub struct Lexeme {
    pub kind: LexemeKind,
    pub range: Range<usize>,
}

/// What is wrong, and where.
pub struct Mistake {
    pub range: Range<usize>,
    pub headline: String,
}

impl Mistake {
    pub fn at(lexeme: &Lexeme, headline: impl Into<String>) -> Self {
        Self {
            range: lexeme.range.clone(),
            headline: headline.into(),
        }
    }
}

pub fn lexemes(text: &str) -> Result<Vec<Lexeme>, Mistake> {
    let mut scanner = Scanner { text, at: 0 };
    let mut lexemes = Vec::new();

    let mut dividers = 0;
    while dividers < 2 && scanner.at < text.len() {
        let start = scanner.at;
        if let Some(kind) = scanner.lexeme()? {
            dividers += usize::from(kind == LexemeKind::Divider);
            lexemes.push(Lexeme {
                kind,
                range: start..scanner.at,
            });
        }
    }
    Ok(lexemes)
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Scanner<'a> {
    /// The next lexeme, or `None` for a piece of what does not bear on the grammar.
    fn lexeme(&mut self) -> Result<Option<LexemeKind>, Mistake> {
        let start = self.at;
        if self.comment()? {
            return Ok(None);
        }
        let Some(first) = self.next() else {
            return Ok(None);
        };

        let is_in_name = |c: char| c.is_ascii_alphanumeric() || "_.-".contains(c);
        Ok(Some(match first {
            '%' if self.eat("%") => LexemeKind::Divider,
            '%' if self.eat("{") => return self.code(start, "%}").map(|()| None),
            '%' if self.eat("?") => LexemeKind::Predicate,
            '%' => LexemeKind::Directive(self.take_while(is_in_name).replace('_', "-")),
            '{' => {
                self.code(start, "}")?;
                LexemeKind::Code(self.text[start + 1..self.at - 1].to_owned())
            }
            '<' => self.tag(start).map(|()| LexemeKind::Tag)?,
            // A name for an action to use: `exp[left]`.
            '[' => {
                self.take_while(|c| c != ']' && c != '\n');
                return if self.eat("]") {
                    Ok(None)
                } else {
                    Err(unclosed(start, "named reference"))
                };
            }
            '#' if self.eat("line") => {
                self.take_while(|c| c != '\n');
                return Ok(None);
            }
            '\'' => LexemeKind::Character(self.literal(start, first)?),
            '"' => LexemeKind::String(self.literal(start, first)?),
            // An alias may be marked for translation: `_("number")`.
            '_' if self.eat("(\"") => {
                let translated = self.literal(start, '"')?;
                self.eat(")");
                LexemeKind::String(translated)
            }
            '0'..='9' => LexemeKind::Number(format!(
                "{first}{}",
                self.take_while(|c| c.is_ascii_alphanumeric())
            )),
            'a'..='z' | 'A'..='Z' | '_' | '.' => {
                LexemeKind::Name(format!("{first}{}", self.take_while(is_in_name)))
            }
            _ if first.is_whitespace() || first == ',' => return Ok(None),
            _ => LexemeKind::Mark(first),
        }))
    }

    fn next(&mut self) -> Option<char> {
        self.text[self.at..]
            .chars()
            .next()
            .inspect(|c| self.at += c.len_utf8())
    }

    fn eat(&mut self, wanted: &str) -> bool {
        let found = self.text[self.at..].starts_with(wanted);
        self.at += if found { wanted.len() } else { 0 };
        found
    }

    fn take_while(&mut self, mut test: impl FnMut(char) -> bool) -> &'a str {
        let rest = &self.text[self.at..];
        let taken = &rest[..rest.find(|c| !test(c)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    /// Skips a comment, and tells whether there was one.
    fn comment(&mut self) -> Result<bool, Mistake> {
        let start = self.at;
        if self.eat("/*") {
            let length = self.text[self.at..].find("*/");
            self.at += length.ok_or_else(|| unclosed(start, "comment"))? + 2;
        } else if self.eat("//") {
            self.take_while(|c| c != '\n');
        }
        Ok(self.at > start)
    }

    /// Skips C up to `closer`, which does not count in a string, a character, a comment or inner
    /// braces.
    fn code(&mut self, start: usize, closer: &str) -> Result<(), Mistake> {
        let mut depth = 0_usize;
        loop {
            if (depth == 0 || closer != "}") && self.eat(closer) {
                return Ok(());
            }
            if self.comment()? {
                continue;
            }

            match self.next().ok_or_else(|| unclosed(start, "code"))? {
                '{' => depth += 1,
                '}' => depth = depth.saturating_sub(1),
                quote @ ('"' | '\'') => {
                    // A quote that its line does not close is no literal, as in C++'s `1'000`.
                    let after = self.at;
                    if self.literal(after, quote).is_err() {
                        self.at = after;
                    }
                }
                _ => {}
            }
        }
    }

    /// Skips a type in angle brackets, which nest in C++.
    fn tag(&mut self, start: usize) -> Result<(), Mistake> {
        let mut depth = 1;
        while depth > 0 {
            if !self.eat("->") {
                let next = self.next().ok_or_else(|| unclosed(start, "type"))?;
                depth += i32::from(next == '<') - i32::from(next == '>');
            }
        }
        Ok(())
    }

    /// Reads on from an opening quote.
    fn literal(&mut self, start: usize, quote: char) -> Result<String, Mistake> {
        let mut value = String::new();
        loop {
            match self.next() {
                None | Some('\n') => return Err(unclosed(start, "literal")),
                Some(last) if last == quote => return Ok(value),
                Some('\\') => value.extend(self.escape()),
                Some(other) => value.push(other),
            }
        }
    }

    /// The character that C's escape after a backslash stands for.
    fn escape(&mut self) -> Option<char> {
        match self.next()? {
            '0'..='7' => {
                self.at -= 1;
                self.numeric_escape(8, 3)
            }
            'x' | 'U' => self.numeric_escape(16, 8),
            'u' => self.numeric_escape(16, 4),
            'a' => Some('\x07'),
            'b' => Some('\x08'),
            'f' => Some('\x0c'),
            'n' => Some('\n'),
            'r' => Some('\r'),
            't' => Some('\t'),
            'v' => Some('\x0b'),
            other => Some(other),
        }
    }

    fn numeric_escape(&mut self, radix: u32, most_digits: usize) -> Option<char> {
        let mut room = 0..most_digits;
        let digits = self.take_while(|c| c.is_digit(radix) && room.next().is_some());
        char::from_u32(u32::from_str_radix(digits, radix).ok()?)
    }
}

fn unclosed(start: usize, what: &str) -> Mistake {
    Mistake {
        range: start..start,
        headline: format!("this {what} is never closed"),
    }
}
