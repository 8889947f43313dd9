//! Reads one rule into a regular expression that has no anchors and does not match the empty text.
//!
//! ```text
//! fragment DIGIT = r"[0-9]";
//! token FLOAT = r"{DIGIT}+\.(?!\.)";
//! ```
//!
//! A pattern has the syntax of the `regex` crate with two additions (`syntax`). Names in braces are
//! replaced by what they stand for (`fragments`), and a look-ahead is taken off the end
//! (`look_ahead`). So `FLOAT` becomes `[0-9]+\.`, which must not come before a dot.

mod case;
mod fragments;
mod look_ahead;
mod narrow;
mod syntax;

pub use case::unfolded_letter;
pub(super) use fragments::PatternReader;
pub use narrow::narrowed;

use super::alphabet::UnitSet;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::language::{LexRule, Matcher};
use regex_syntax::hir::Hir;

/// What one rule matches.
#[derive(Clone, Debug)]
pub(super) struct Expression {
    /// Its position among the lexer's rules.
    pub rule: usize,
    pub hir: Hir,
    /// The units that must not come right after a match.
    pub not_before: Option<UnitSet>,
}

impl PatternReader<'_> {
    /// The expression of the rule at `index`, unless that has a mistake.
    pub fn read(&mut self, index: usize, diagnostics: &mut Diagnostics) -> Option<Expression> {
        let rule = &self.spec.rules[index];
        let whole = match &rule.matcher {
            Matcher::Literal(text) => case::literal(text, rule.ignore_case),
            Matcher::Pattern(_) => self.translate(index, diagnostics)?,
        };

        let error = match look_ahead::split(whole, rule, self.spec.bytes) {
            Err(error) => *error,
            Ok((hir, _)) if !hir.properties().look_set().is_empty() => has_anchor(rule),
            Ok((hir, _)) if hir.properties().minimum_len() == Some(0) => matches_empty_text(rule),
            Ok((hir, not_before)) => {
                return Some(Expression {
                    rule: index,
                    hir,
                    not_before,
                });
            }
        };
        diagnostics.push(error);
        None
    }
}

fn has_anchor(rule: &LexRule) -> Diagnostic {
    let headline = format!("{} has an anchor, which a token cannot have", rule.label());
    Diagnostic::error(rule.place, headline)
        .with_detail("a token starts where the last one ended, and takes the longest text it can")
        .with_help(
            "remove `^`, `$`, `\\b` and the like; \
             for the characters themselves, write `\\^` and `\\$`",
        )
}

fn matches_empty_text(rule: &LexRule) -> Diagnostic {
    let help = match rule.matcher {
        Matcher::Literal(_) => {
            "for an alternative that matches nothing, write `ε` or leave it empty"
        }
        Matcher::Pattern(_) if rule.terminal.is_none() => {
            "write `+` for `*`: skipped text is optional already"
        }
        Matcher::Pattern(_) => {
            "make it take a character (`+` for `*`), and put `?` after the token where it is used"
        }
    };
    let headline = format!("{} matches the empty text", rule.label());
    Diagnostic::error(rule.place, headline).with_help(help)
}
