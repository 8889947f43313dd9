//! The skip that a grammar gets if it writes none: ASCII whitespace that no token wants.
//!
//! The plain lexer never skips a character with which a token can begin. The contextual one leaves
//! such a character alone only where that token can come, and skips it elsewhere. But a character
//! of a token that is all whitespace, such as `"\r\n"`, it never skips.

use super::{DEAD, Dfa, Expression, LexRule, Lexer, Matcher, START};
use regex_syntax::hir::{Class, ClassBytes, ClassBytesRange, Hir, HirKind, Repetition};

/// What becomes of each whitespace character. One that is in neither list is never skipped.
#[derive(Default)]
pub(super) struct Spaces {
    /// Those that are skipped everywhere.
    pub skipped: Vec<u8>,
    /// Those that are skipped unless a token that can come begins with them.
    pub yielded: Vec<u8>,
}

impl Lexer {
    /// Sorts the whitespace of a mode that has `expressions`. `of_patterns` is the automaton of
    /// those that are not literals.
    pub(super) fn spaces(&self, expressions: &[Expression], of_patterns: &Dfa) -> Spaces {
        let begins_token = |space: u8| {
            let begins_it = |it: &Expression| self.rules[it.rule].text().first() == Some(&space);
            of_patterns.step(START, space.into()) != DEAD || expressions.iter().any(begins_it)
        };

        let mut in_blank_tokens = Vec::new();
        for expression in expressions.iter().filter(|_| self.contextual) {
            let mut characters = Vec::new();
            if only_whitespace(&expression.hir, &mut characters) {
                in_blank_tokens.append(&mut characters);
            }
        }

        let mut spaces = Spaces::default();
        for space in (0..=b' ').filter(u8::is_ascii_whitespace) {
            if in_blank_tokens.contains(&space.into()) {
                continue;
            }
            if !begins_token(space) {
                spaces.skipped.push(space);
            } else if self.contextual {
                spaces.yielded.push(space);
            }
        }
        spaces
    }

    /// Adds a rule that skips runs of `spaces`, if there are any.
    pub(super) fn add_default_skip(&mut self, spaces: &[u8]) -> Option<Expression> {
        if spaces.is_empty() {
            return None;
        }

        let matcher = Matcher::Pattern(format!("[{}]+", spaces.escape_ascii()));
        let place = proc_macro2::Span::call_site().into();
        self.rules
            .push(LexRule::new("whitespace".into(), place, matcher, None));

        let ranges = spaces
            .iter()
            .map(|&space| ClassBytesRange::new(space, space));
        let run = Repetition {
            min: 1,
            max: None,
            greedy: true,
            sub: Box::new(Hir::class(Class::Bytes(ClassBytes::new(ranges)))),
        };
        Some(Expression {
            rule: self.rules.len() - 1,
            hir: Hir::repetition(run),
            not_before: None,
        })
    }
}

/// Whether `hir` matches nothing but whitespace. If so, its characters are added to `characters`.
pub(super) fn only_whitespace(hir: &Hir, characters: &mut Vec<char>) -> bool {
    let mut add = |character: char| {
        characters.push(character);
        character.is_whitespace()
    };

    match hir.kind() {
        HirKind::Literal(literal) => String::from_utf8_lossy(&literal.0).chars().all(add),
        HirKind::Class(Class::Unicode(class)) => class
            .iter()
            .all(|range| (range.start()..=range.end()).all(&mut add)),
        HirKind::Class(Class::Bytes(class)) => class
            .iter()
            .all(|range| (range.start()..=range.end()).all(|it| it.is_ascii() && add(it.into()))),
        other => other
            .subs()
            .iter()
            .all(|part| only_whitespace(part, characters)),
    }
}
