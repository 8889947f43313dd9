//! Splits the declarations and rules of a yacc file into tokens. Code is skipped, and so is all
//! after the second `%%`.

use std::ops::Range;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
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
    /// `{ … }` or `%?{ … }`.
    Code,
    /// `%%`.
    Divider,
    Mark(char),
}

pub struct Token {
    pub kind: Kind,
    pub range: Range<usize>,
}

/// What is wrong, and where.
pub struct Mistake(pub Range<usize>, pub String);

pub fn tokens(text: &str) -> Result<Vec<Token>, Mistake> {
    let (mut scanner, mut tokens, mut dividers) = (Scanner { text, at: 0 }, Vec::new(), 0);
    while dividers < 2 && scanner.at < text.len() {
        let start = scanner.at;
        if let Some(kind) = scanner.token()? {
            dividers += usize::from(kind == Kind::Divider);
            tokens.push(Token {
                kind,
                range: start..scanner.at,
            });
        }
    }
    Ok(tokens)
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Scanner<'a> {
    /// The next token, or `None` for a piece of what does not bear on the grammar.
    fn token(&mut self) -> Result<Option<Kind>, Mistake> {
        let (start, is_in_name) = (self.at, |c: char| {
            c.is_ascii_alphanumeric() || "_.-".contains(c)
        });
        if self.comment()? {
            return Ok(None);
        }
        let Some(first) = self.next() else {
            return Ok(None);
        };
        Ok(Some(match first {
            '%' if self.eat("%") => Kind::Divider,
            '%' if self.eat("{") => return self.code(start, "%}").map(|()| None),
            '%' if self.eat("?") => return Ok(None),
            '%' => Kind::Directive(self.take_while(is_in_name).replace('_', "-")),
            '{' => self.code(start, "}").map(|()| Kind::Code)?,
            '<' => self.tag(start).map(|()| Kind::Tag)?,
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
            '\'' => Kind::Character(self.literal(start, first)?),
            '"' => Kind::String(self.literal(start, first)?),
            '_' if self.eat("(\"") => {
                let translated = self.literal(start, '"')?;
                self.eat(")");
                Kind::String(translated)
            }
            '0'..='9' => Kind::Number(format!(
                "{first}{}",
                self.take_while(|c| c.is_ascii_alphanumeric())
            )),
            'a'..='z' | 'A'..='Z' | '_' | '.' => {
                Kind::Name(format!("{first}{}", self.take_while(is_in_name)))
            }
            _ if first.is_whitespace() || first == ',' => return Ok(None),
            _ => Kind::Mark(first),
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

    fn comment(&mut self) -> Result<bool, Mistake> {
        let start = self.at;
        if self.eat("/*") {
            self.at += 2 + self.text[self.at..]
                .find("*/")
                .ok_or_else(|| unclosed(start, "comment"))?;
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

    fn escape(&mut self) -> Option<char> {
        let (radix, mut room) = match self.next()? {
            '0'..='7' => {
                self.at -= 1;
                (8, 0..3)
            }
            'x' | 'U' => (16, 0..8),
            'u' => (16, 0..4),
            other => {
                return Some(
                    "abfnrtv"
                        .find(other)
                        .map_or(other, |at| b"\x07\x08\x0c\n\r\t\x0b"[at].into()),
                );
            }
        };
        let digits = self.take_while(|c| c.is_digit(radix) && room.next().is_some());
        u32::from_str_radix(digits, radix)
            .ok()
            .and_then(char::from_u32)
    }
}

fn unclosed(start: usize, what: &str) -> Mistake {
    Mistake(start..start, format!("this {what} is never closed"))
}
