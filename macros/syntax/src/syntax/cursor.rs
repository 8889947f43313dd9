//! A position in a list of token trees, with the small readers that every part of the notation
//! needs.

use super::tree::{Atom, Name, Text};
use crate::diagnostic::{Diagnostic, Place};
use crate::language::Matcher;
use crate::wording::quoted;
use proc_macro2::{Delimiter, Group, Ident, Spacing, Span, TokenStream, TokenTree};
use std::rc::Rc;

/// How deep brackets may nest in a grammar, actions included. Every later walk relies on it.
const BRACKET_LIMIT: usize = 128;

/// What was read, or the mistake that stopped the reading.
pub(super) type Parsed<T> = Result<T, Box<Diagnostic>>;

/// Copies share the trees, so the way to look ahead is to read from a copy.
#[derive(Clone)]
pub(super) struct Cursor {
    trees: Rc<[TokenTree]>,
    position: usize,
    /// The brackets around the trees.
    outside: Span,
}

/// The error for brackets that nest past the limit. This walk alone does not recurse.
pub(super) fn too_deep(tokens: &TokenStream) -> Option<Diagnostic> {
    let mut open = vec![tokens.clone().into_iter()];
    while let Some(innermost) = open.last_mut() {
        match innermost.next() {
            Some(TokenTree::Group(group)) if open.len() > BRACKET_LIMIT => {
                let error = Diagnostic::error(
                    group.span_open(),
                    format!("brackets nest more than {BRACKET_LIMIT} deep"),
                );
                return Some(
                    error.with_help("move the inner part into a rule or a function of its own"),
                );
            }
            Some(TokenTree::Group(group)) => open.push(group.stream().into_iter()),
            Some(_) => {}
            None => drop(open.pop()),
        }
    }
    None
}

/// `macro_rules!` wraps each fragment in a group with no brackets.
fn flatten(tokens: TokenStream, trees: &mut Vec<TokenTree>) {
    for tree in tokens {
        match tree {
            TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
                flatten(group.stream(), trees)
            }
            tree => trees.push(tree),
        }
    }
}

impl Cursor {
    pub fn new(tokens: TokenStream) -> Self {
        let mut trees = Vec::new();
        flatten(tokens, &mut trees);
        Self {
            trees: trees.into(),
            position: 0,
            outside: Span::call_site(),
        }
    }

    /// A cursor on what stands between the brackets of `group`.
    pub fn inside(group: &Group) -> Self {
        Self {
            outside: group.span(),
            ..Self::new(group.stream())
        }
    }

    pub fn is_at_end(&self) -> bool {
        self.position == self.trees.len()
    }

    /// Whether nothing has been read since `earlier` was copied.
    pub fn is_at(&self, earlier: &Self) -> bool {
        self.position == earlier.position
    }

    pub fn peek(&self) -> Option<&TokenTree> {
        self.trees.get(self.position)
    }

    pub fn bump(&mut self) -> Option<TokenTree> {
        let tree = self.peek()?.clone();
        self.position += 1;
        Some(tree)
    }

    /// A copy that is `count` trees further on.
    pub fn ahead(&self, count: usize) -> Self {
        Self {
            position: self.trees.len().min(self.position + count),
            ..self.clone()
        }
    }

    /// The span of the next tree, or at the end that of the last.
    pub fn span(&self) -> Span {
        self.peek()
            .map_or_else(|| self.previous_span(), TokenTree::span)
    }

    pub fn previous_span(&self) -> Span {
        self.position
            .checked_sub(1)
            .map_or(self.outside, |previous| self.trees[previous].span())
    }

    /// The last tree that was read, if it is a group in these brackets.
    pub fn previous_group(&self, delimiter: Delimiter) -> Option<Group> {
        match &self.trees[self.position.checked_sub(1)?] {
            TokenTree::Group(group) if group.delimiter() == delimiter => Some(group.clone()),
            _ => None,
        }
    }

    /// From `first` to the last tree that was read.
    pub fn since(&self, first: Span) -> Place {
        Place {
            first,
            last: self.previous_span(),
        }
    }

    /// Whether [`Self::starts_line`] can tell. Under some editors every token is at one point.
    pub fn knows_lines(&self) -> bool {
        self.span().start() != self.span().end()
    }

    /// Whether the next tree is on a later line than the one before it.
    pub fn starts_line(&self) -> bool {
        self.span().start().line > self.previous_span().end().line
    }

    /// Whether this punctuation comes next. `macro_rules!` keeps no more spacing than Rust's own
    /// tokens have, so only that within `::` counts.
    pub fn at(&self, punctuation: &str) -> bool {
        punctuation.chars().enumerate().all(|(index, wanted)| {
            match self.trees.get(self.position + index) {
                Some(TokenTree::Punct(found)) if found.as_char() == wanted => {
                    found.spacing() == Spacing::Joint || index > 0 || !punctuation.starts_with("::")
                }
                _ => false,
            }
        })
    }

    pub fn at_any(&self, punctuation: &[&str]) -> bool {
        punctuation.iter().any(|one| self.at(one))
    }

    pub fn eat(&mut self, punctuation: &str) -> bool {
        let found = self.at(punctuation);
        if found {
            self.position += punctuation.len();
        }
        found
    }

    /// A `:` that is not the start of `::` or `::=`.
    pub fn eat_colon(&mut self) -> bool {
        !self.at("::") && self.eat(":")
    }

    pub fn at_word(&self, word: &str) -> bool {
        matches!(self.peek(), Some(TokenTree::Ident(ident)) if ident == word)
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        self.at_word(word) && self.bump().is_some()
    }

    pub fn ident(&mut self) -> Option<Ident> {
        let Some(TokenTree::Ident(ident)) = self.peek().cloned() else {
            return None;
        };
        self.position += 1;
        Some(ident)
    }

    pub fn at_group(&self, delimiter: Delimiter) -> bool {
        matches!(self.peek(), Some(TokenTree::Group(group)) if group.delimiter() == delimiter)
    }

    pub fn group(&mut self, delimiter: Delimiter) -> Option<Group> {
        match self.peek().cloned() {
            Some(TokenTree::Group(group)) if group.delimiter() == delimiter => {
                self.bump().and(Some(group))
            }
            _ => None,
        }
    }

    /// Reads a plain name or an angle name, or else nothing.
    pub fn name(&mut self) -> Option<Name> {
        let first = self.span();
        let unraw = |ident: &Ident| ident.to_string().trim_start_matches("r#").to_owned();
        if let Some(ident) = self.ident() {
            return Some(Name {
                text: unraw(&ident),
                is_angled: false,
                place: first.into(),
            });
        }

        let mut ahead = self.clone();
        if !ahead.eat("<") {
            return None;
        }

        // `<if-stmt>` and `<if stmt>` are both `if_stmt`.
        let mut words = Vec::new();
        while !ahead.eat(">") {
            match ahead.bump()? {
                TokenTree::Ident(ident) => words.push(unraw(&ident)),
                TokenTree::Literal(number)
                    if number.to_string().chars().all(char::is_alphanumeric) =>
                {
                    words.push(number.to_string());
                }
                TokenTree::Punct(hyphen) if hyphen.as_char() == '-' => {}
                _ => return None,
            }
        }
        if words.is_empty() {
            return None;
        }

        *self = ahead;
        Some(Name {
            text: words.join("_"),
            is_angled: true,
            place: self.since(first),
        })
    }

    /// Reads a literal or a pattern, if a literal token comes next.
    pub fn text(&mut self) -> Parsed<Option<Text>> {
        let Some(TokenTree::Literal(literal)) = self.peek().cloned() else {
            return Ok(None);
        };

        let written = literal.to_string();
        let place = Place::from(literal.span());
        let bytes = match syn::Lit::new(literal) {
            syn::Lit::Str(text) if text.suffix().is_empty() => text.value().into_bytes(),
            syn::Lit::ByteStr(text) if text.suffix().is_empty() => text.value(),
            syn::Lit::Char(character) => character.value().to_string().into_bytes(),
            syn::Lit::Byte(byte) => vec![byte.value()],
            _ => return Err(not_a_text(&written, place).into()),
        };
        self.position += 1;

        // A raw string is a pattern.
        if written.starts_with('r') || written.starts_with("br") {
            let matcher = Matcher::Pattern(String::from_utf8_lossy(&bytes).into_owned());
            return Ok(Some(Text {
                matcher,
                name: written,
                place,
            }));
        }
        Ok(Some(Text {
            name: quoted(&bytes),
            matcher: Matcher::Literal(bytes),
            place,
        }))
    }

    pub fn atom(&mut self) -> Parsed<Option<Atom>> {
        Ok(self
            .text()?
            .map(Atom::Text)
            .or_else(|| self.name().map(Atom::Name)))
    }

    /// Reads a whole number.
    pub fn number<N: std::str::FromStr>(&mut self) -> Parsed<N> {
        let mut ahead = self.clone();
        let sign = if ahead.eat("-") { "-" } else { "" };
        let digits = ahead
            .bump()
            .map(|tree| tree.to_string().replace('_', ""))
            .unwrap_or_default();

        let number = format!("{sign}{digits}")
            .parse()
            .map_err(|_| self.expected("a whole number in range"))?;
        *self = ahead;
        Ok(number)
    }

    /// Moves to the next of `stops`, or to the end.
    pub fn skip_to(&mut self, stops: &[&str]) -> TokenStream {
        let start = self.position;
        while !self.is_at_end() && !self.at_any(stops) {
            self.position += 1;
        }
        self.trees[start..self.position].iter().cloned().collect()
    }

    /// Moves to the next of `stops` that is outside angle brackets, or to the next `;`.
    pub fn skip_rust_to(&mut self, stops: &[&str]) -> TokenStream {
        let start = self.position;
        let mut depth = 0usize;
        while !self.is_at_end() && !self.at(";") && !self.at("::=") {
            if depth == 0 && self.at_any(stops) {
                break;
            }
            if self.at("<") {
                depth += 1;
            } else if self.at(">") {
                depth = depth.saturating_sub(1);
            }

            // The `>` of an arrow closes nothing.
            self.position += if self.at("->") { 2 } else { 1 };
        }
        self.trees[start..self.position].iter().cloned().collect()
    }

    /// The error that says that `what` should have come next.
    pub fn expected(&self, what: &str) -> Box<Diagnostic> {
        let found = match self.peek() {
            None => {
                return Diagnostic::error(self.span(), format!("expected {what} after this"))
                    .into();
            }
            Some(TokenTree::Group(group)) => group.to_string().chars().take(1).collect(),
            Some(tree) => tree.to_string(),
        };
        Diagnostic::error(self.span(), format!("expected {what}, found `{found}`")).into()
    }

    /// Fails unless everything has been read.
    pub fn finish(&self) -> Parsed<()> {
        if self.is_at_end() {
            Ok(())
        } else {
            Err(self.expected("nothing more"))
        }
    }
}

/// Explains a number, or a string with a suffix.
fn not_a_text(written: &str, place: Place) -> Diagnostic {
    let string_and_suffix = written
        .strip_prefix('"')
        .and_then(|rest| rest.rsplit_once('"'));
    let help = match string_and_suffix {
        Some((text, "i")) => return any_case(written, &format!("\"{text}\""), place),
        Some((text, suffix)) => format!("put a space after the literal: `\"{text}\" {suffix}`"),
        None => format!("to match this text, quote it: `{written:?}`"),
    };
    Diagnostic::error(place, format!("`{written}` is not a literal or a pattern")).with_help(help)
}

/// For a literal, written as `written`, that asks to match in any case.
pub(super) fn any_case(written: &str, literal: &str, place: Place) -> Diagnostic {
    let headline = format!("`{written}` does not make a literal match in any case");
    Diagnostic::error(place, headline)
        .with_help(format!(
            "write `{literal}`, and declare it: `#[ignore_case] token {literal};`"
        ))
        .with_help("for all literals, put `#[ignore_case]` before `mod`")
}
