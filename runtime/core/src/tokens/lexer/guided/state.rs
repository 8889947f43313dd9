//! Asks the grammar's state for a token, and shows it those that are taken.

use super::{GuidedLexer, Piece, empty_span, token};
use crate::tokens::lexer::expectation::Expectation;
use crate::tokens::lexer::{AnyState, Bookmark, Fault, FaultKind, Reader, first_offset};
use crate::tokens::state::Taken;
use crate::tokens::state::internal::{self, MadeKind, Question};
use crate::tokens::{INSERTED, INVALID, Token};
use crate::values::Span;
use alloc::vec::Vec;
use sentential_format::lexicon::flag;

/// How many empty tokens may come in a row at the start of the input. Later there may be one more
/// for each byte, since each could have opened a block.
const EMPTY_TOKENS: usize = 1024;

impl<'a> GuidedLexer<'a> {
    /// The token that `state` makes after the gap, or else the one that the patterns find.
    pub(super) fn ask_state(
        &mut self,
        state: &dyn AnyState,
        at: &Bookmark,
        piece: Option<Piece>,
        expectation: &mut Expectation<'_>,
    ) -> Token {
        let Reader { lexicon, input, .. } = self.reader;
        let Span { start, end } = expectation.gap;

        let mut found = None;
        let mut answer = |question| match question {
            Question::Allows(terminal) => expectation.variant(terminal).is_some(),
            Question::IsStuck => {
                let token =
                    *found.get_or_insert_with(|| self.find_token(Some(state), piece, expectation));
                token.terminal == INVALID || !expectation.allows(token.terminal.0)
            }
        };
        let made = state.make(lexicon, internal::gap(input, start, end), &mut answer);

        match made.and_then(|made| self.made_token(made, at, expectation)) {
            Some(token) => token,
            None => found.unwrap_or_else(|| self.find_token(Some(state), piece, expectation)),
        }
    }

    /// The token for what the state has made, which is not trusted. `None` if it is to be ignored.
    fn made_token(
        &mut self,
        made: MadeKind<u32>,
        at: &Bookmark,
        expectation: &mut Expectation<'_>,
    ) -> Option<Token> {
        let Reader { lexicon, input, .. } = self.reader;
        let start = expectation.gap.end;
        let is_possible = |length: usize| match input[start..].get(length) {
            Some(&byte) => lexicon.has(flag::BYTES) || byte as i8 >= -0x40,
            None => length == input.len() - start,
        };

        let (message, length) = match made {
            MadeKind::Token(terminal, 0) if at.refused == Some(terminal) => return None,
            MadeKind::Token(_, 0) if at.empty_tokens >= EMPTY_TOKENS + at.offset => {
                ("the lexer's state makes empty tokens here without end", 0)
            }
            MadeKind::Token(terminal, length) if is_possible(length) => {
                let terminal = expectation
                    .conditional_variant(terminal)
                    .unwrap_or(terminal);
                return Some(match length {
                    0 => token(terminal, at.offset, at.offset),
                    _ => token(terminal, start, start + length),
                });
            }
            MadeKind::Token(..) => ("the lexer's state made a token of an impossible length", 0),
            MadeKind::Invalid(message, length) if is_possible(length) => (message, length),
            MadeKind::Invalid(message, _) => (message, 0),
        };
        if length == 0 && at.refused == Some(INVALID.0) {
            return None;
        }

        let invalid = token(INVALID.0, start, start + length);
        self.refusal = Some(Fault::at(FaultKind::Refused(message), invalid.span));
        Some(invalid)
    }

    /// `token`, which comes after `at`, as the state is shown it.
    pub(super) fn describe(&mut self, at: &Bookmark, token: Token) -> Taken<'a> {
        let input = self.reader.input;
        let mut start = at.offset;
        if start == 0 && token.span.start >= first_offset(input) {
            start = first_offset(input);
        }
        if !token.span.range().is_empty() && token.ordinal != INSERTED {
            let gap = internal::gap(input, start, token.span.start);
            return internal::taken(gap, token.span.end - token.span.start, false);
        }

        if self.gap.start != at.offset.max(first_offset(input)) {
            self.skip_gap(&mut Expectation {
                lexicon: self.reader.lexicon,
                input,
                gap: empty_span(at.offset),
                modes: at.modes.clone(),
                can_come: &mut |_| false,
                answers: &mut Vec::new(),
            });
        }
        let gap = internal::gap(input, self.gap.start, self.gap.end);
        internal::taken(gap, 0, token.ordinal == INSERTED)
    }
}
