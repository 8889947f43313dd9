//! What the parser can take at one place, as the lexer finds out by asking.
//!
//! `NAME #[no_skip] "("` has a terminal of its own for the bracket: a *variant* of `"("`, which the
//! lexer yields in its place where the variant can come and its condition on the gap holds.

use super::lexicon::{Change, LexerRule, Lexicon};
use super::modes::ModeStack;
use crate::tokens::CanCome;
use crate::values::Span;
use alloc::vec::Vec;
use sentential_format::lexicon::rule;

/// One of the parser's answers.
#[derive(Clone, Copy, Debug)]
pub(super) struct Answer {
    terminal: u32,
    can_come: bool,
}

/// The place between two tokens.
pub(super) struct Expectation<'e> {
    pub lexicon: &'e Lexicon,
    pub input: &'e [u8],
    /// What has been skipped so far.
    pub gap: Span,
    pub modes: ModeStack,
    pub can_come: &'e mut CanCome<'e>,
    /// So that nothing is asked twice.
    pub answers: &'e mut Vec<Answer>,
}

impl Expectation<'_> {
    /// Whether this very terminal can come.
    #[inline]
    pub fn allows(&mut self, terminal: u32) -> bool {
        if let Some(known) = self.answers.iter().find(|it| it.terminal == terminal) {
            return known.can_come;
        }

        let can_come = (self.can_come)(&[terminal]);
        self.answers.push(Answer { terminal, can_come });
        can_come
    }

    /// Whether `first` can come, and then `second`.
    pub fn allows_pair(&mut self, first: u32, second: u32) -> bool {
        (self.can_come)(&[first, second])
    }

    /// Whether nothing has been skipped.
    #[inline]
    pub fn touches(&self) -> bool {
        self.gap.start == self.gap.end
    }

    /// The variant of `terminal` with the strictest condition that holds and can come, if any does.
    /// That may be `terminal` itself.
    #[inline]
    pub fn variant(&mut self, terminal: u32) -> Option<u32> {
        let skipped = &self.input[self.gap.range()];
        variant(self.lexicon, terminal, skipped, &mut |it| self.allows(it))
    }

    /// The same, but never `terminal` itself.
    #[inline]
    pub fn conditional_variant(&mut self, terminal: u32) -> Option<u32> {
        let skipped = &self.input[self.gap.range()];
        conditional_variant(self.lexicon, terminal, skipped, &mut |it| self.allows(it))
    }

    /// Whether `rule`, which yields a token, takes part in the contest for the text.
    pub fn lets_compete(&mut self, rule: LexerRule) -> bool {
        if rule.has(rule::IS_RESERVED) {
            return true;
        }

        let mut twins = self.lexicon.with_twins(rule.terminal());
        if twins.any(|terminal| self.variant(terminal).is_some()) {
            return true;
        }

        // A `++` that has strayed to a new line is an error there, and never two `+`.
        let same_line = self.lexicon.on_same_line(rule.terminal());
        rule.has(rule::IS_LITERAL) && same_line.is_some_and(|variant| self.allows(variant))
    }

    /// The mode that the lexer would be in after `change`, if that is possible.
    pub fn mode_after(&self, change: Change) -> Option<usize> {
        let mut modes = self.modes.clone();
        modes.change(change).then(|| modes.current())
    }
}

/// The variant of `terminal` with the strictest condition that holds of `skipped`, among those that
/// the parser `allows`. That may be `terminal` itself.
#[inline]
pub(crate) fn variant(
    lexicon: &Lexicon,
    terminal: u32,
    skipped: &[u8],
    allows: &mut impl FnMut(u32) -> bool,
) -> Option<u32> {
    conditional_variant(lexicon, terminal, skipped, allows)
        .or_else(|| allows(terminal).then_some(terminal))
}

/// The same, but never `terminal` itself.
#[inline]
fn conditional_variant(
    lexicon: &Lexicon,
    terminal: u32,
    skipped: &[u8],
    allows: &mut impl FnMut(u32) -> bool,
) -> Option<u32> {
    if let Some(touching) = lexicon.touching(terminal)
        && skipped.is_empty()
        && allows(touching)
    {
        return Some(touching);
    }

    let same_line = lexicon.on_same_line(terminal)?;
    let has_line_end = skipped.iter().any(|byte| matches!(byte, b'\n' | b'\r'));
    (!has_line_end && allows(same_line)).then_some(same_line)
}
