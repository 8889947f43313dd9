//! Tells whether the end of an input is the beginning of a token.
//!
//! ```text
//! value ::= "true" | STRING | NUMBER;
//! ```
//!
//! `tru`, `"ab` and `1e` are errors, but more text would mend each. `trx` is beyond that.

use super::automaton::Mode;
use super::lexicon::{LexerRule, Lexicon};
use super::reader::Reader;
use crate::tables::{Tables, Terminal, Traits};
use crate::values::Span;
use alloc::{vec, vec::Vec};
use sentential_format::lexicon::{DEAD, START, flag};

/// The text from some offset to the end of the input.
pub(crate) struct Unfinished<'a> {
    pub lexicon: &'a Lexicon,
    pub tables: Tables,
    pub input: &'a [u8],
    pub start: usize,
    /// The mode in which it is read.
    pub mode: usize,
}

impl Unfinished<'_> {
    /// Whether more text could make it a comment or a token that `can_come`. What is read for this
    /// is taken off `allowance`, and once that is spent the answer is no.
    pub fn can_become(
        &self,
        can_come: &mut dyn FnMut(Terminal) -> bool,
        allowance: &mut usize,
    ) -> bool {
        let mode = self.lexicon.mode(self.mode);
        let mut is_wanted = |rule: LexerRule| rule.is_skip() || can_come(Terminal(rule.terminal()));

        let mut state = START;
        let mut at = self.start;
        let mut matched = None;
        while at < self.input.len() && state != DEAD && *allowance > 0 {
            *allowance -= 1;
            let next = mode.step(state, self.input, at);
            if next.state == DEAD && self.is_part_of_character(at) {
                break;
            }

            state = next.state;
            at = next.end;
            if mode.accepts(state) {
                matched = Some((self.lexicon.rule(mode.goal(state)), at));
            }
        }
        if *allowance == 0 {
            return false;
        }

        if let Some((rule, end)) = matched
            && rule.scanner().is_some()
            && is_wanted(rule)
            && self.lacks_its_end(rule, Span::from(self.start..end), allowance)
        {
            return true;
        }
        state != DEAD
            && (self.reaches(&mode, state, &mut is_wanted) || self.begins_keyword(&mode, can_come))
    }

    /// Whether all from `at` on is the first bytes of one character.
    fn is_part_of_character(&self, at: usize) -> bool {
        let rest = &self.input[at..];
        rest.len() < 4
            && str::from_utf8(rest)
                .is_err_and(|it| it.valid_up_to() == 0 && it.error_len().is_none())
    }

    /// Whether the `with` function of `rule` refuses the text after `opening` for want of an end.
    fn lacks_its_end(&self, rule: LexerRule, opening: Span, allowance: &mut usize) -> bool {
        *allowance = allowance.saturating_sub(self.input.len() - opening.end);
        let mut reader = Reader::of_bytes(self.lexicon, &self.input[opening.start..]);
        reader.lacks_end(rule, opening.range().len())
    }

    /// Whether more text leads from `state` to a rule that `is_wanted`.
    fn reaches(
        &self,
        mode: &Mode,
        state: usize,
        is_wanted: &mut dyn FnMut(LexerRule) -> bool,
    ) -> bool {
        let mut is_seen = vec![false; mode.state_count()];
        let mut pending = Vec::from([state]);
        while let Some(state) = pending.pop() {
            for next in mode.successors(state) {
                if next == DEAD || core::mem::replace(&mut is_seen[next], true) {
                    continue;
                }
                pending.push(next);

                // Under the contextual lexer, a rule can win where a better one cannot come.
                let mut is_wanted = |rule| is_wanted(self.lexicon.rule(rule));
                let is_goal = match self.lexicon.has(flag::CONTEXTUAL) {
                    true => mode.matches(next).any(is_wanted),
                    false => mode.accepts(next) && is_wanted(mode.goal(next)),
                };
                if is_goal {
                    return true;
                }
            }
        }
        false
    }

    /// The automaton takes a keyword for a name, so those are tried one by one.
    fn begins_keyword(&self, mode: &Mode, can_come: &mut dyn FnMut(Terminal) -> bool) -> bool {
        let text = &self.input[self.start..];
        for terminal in self.tables.terminals().skip(1) {
            let is_literal = !self.tables.traits(terminal).has(Traits::VARIABLE);
            let spelling = self.tables.spelling(terminal).filter(|_| is_literal);
            let Some((front, rest)) = spelling.and_then(|it| it.split_at_checked(text.len()))
            else {
                continue;
            };
            if rest.is_empty() || !front.eq_ignore_ascii_case(text) {
                continue;
            }

            // Only the lexer knows whether case matters.
            let whole = [text, rest].concat();
            let is_it = || {
                let read = Reader::of_bytes(self.lexicon, &whole).read(mode, 0);
                read.is_ok_and(|it| it.rule.terminal() == self.lexicon.base(terminal.0))
            };
            if (front == text || is_it()) && can_come(terminal) {
                return true;
            }
        }
        false
    }
}
