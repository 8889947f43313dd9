//! Finds the one token, or piece of skipped text, that starts at an offset.

use super::fault::{self, Fault, FaultKind};
use super::lexicon::{DEAD, Lexicon, Mode, Rule, START, Scanners};
use super::memo::{BLOCK, Memo};
use crate::values::Span;

/// One input, and what has been learnt about it.
#[derive(Clone, Debug)]
pub(crate) struct Reader<'a> {
    pub lexicon: &'a Lexicon,
    pub input: &'a [u8],
    pub memo: Memo,
    /// A stretch of the input that is known to be UTF-8, so that each call of a scanner need not
    /// check the rest.
    text: &'a str,
    text_start: usize,
}

impl<'a> Reader<'a> {
    /// `text` is a prefix of `input`.
    #[inline]
    pub fn new(lexicon: &'a Lexicon, input: &'a [u8], text: &'a str) -> Self {
        Self {
            lexicon,
            input,
            memo: Memo::default(),
            text,
            text_start: 0,
        }
    }

    /// The rule that wins at `start`, which is inside the input, and where its text ends.
    #[inline]
    pub fn read(&mut self, mode: &Mode, start: usize) -> Result<(Rule, usize), Fault> {
        let (state, end) = self.longest_match(mode, start);
        if state == DEAD {
            return Err(fault::no_match(self.lexicon, mode, self.input, start));
        }
        let rule = self
            .lexicon
            .rule(mode.winner(state, self.input, start, end));
        let Some(scanner) = rule.scanner else {
            return Ok((rule, end));
        };
        let opening = Span { start, end };
        self.scan(scanner, opening)
            .map(|more| (rule, end + more))
            .map_err(|kind| Fault::whole(kind, rule, opening))
    }

    /// The last accepting state and its offset, or the dead state.
    #[inline]
    fn longest_match(&mut self, mode: &Mode, start: usize) -> (usize, usize) {
        let (input, horizon) = (self.input, self.memo.horizon);
        let (mut state, mut at) = (START, start);
        let (mut accepted, mut end) = (DEAD, start);
        while at < input.len() {
            let (next, after) = mode.step(state, input, at);
            if next == DEAD {
                break;
            }
            let before = at;
            (state, at) = (next, after);
            if mode.accepts(state) {
                at = mode.stay(state, input, at);
                (accepted, end) = (state, at);
            } else if at > horizon {
                at = mode.stay(state, input, at);
            } else if before / BLOCK != at / BLOCK
                && self.memo.is_dead_end(at, (mode.index as u16, state as u16))
            {
                break;
            }
        }
        // With no match there is no rewind: the invalid token covers all that was read.
        if at - end > BLOCK && accepted != DEAD {
            self.remember_dead_ends(mode, accepted, end, at);
        }
        (accepted, end)
    }

    #[cold]
    fn remember_dead_ends(&mut self, mode: &Mode, mut state: usize, mut at: usize, stop: usize) {
        while at < stop {
            let before = at;
            (state, at) = mode.step(state, self.input, at);
            if before / BLOCK != at / BLOCK {
                self.memo
                    .add_dead_end(at, (mode.index as u16, state as u16));
            }
        }
    }

    /// How much a `with` function adds to `opening`. Its answer is not trusted.
    fn scan(&mut self, scanner: usize, opening: Span) -> Result<usize, FaultKind> {
        let more = match self.lexicon.scanners {
            Scanners::None => return Err(FaultKind::NoScanner),
            Scanners::Bytes(scanners) => {
                let rest = &self.input[opening.end..];
                scanners[scanner](&self.input[opening.range()], rest)
                    .filter(|&more| more <= rest.len())
            }
            Scanners::Text(scanners) => {
                if opening.start < self.text_start
                    || opening.end > self.text_start + self.text.len()
                {
                    (self.text, self.text_start) =
                        (valid_prefix(&self.input[opening.start..]), opening.start);
                }
                let (opening, rest) = self.text[opening.start - self.text_start..]
                    .split_at(opening.end - opening.start);
                scanners[scanner](opening, rest).filter(|&more| rest.is_char_boundary(more))
            }
        };
        more.ok_or(FaultKind::Rejected)
    }
}

/// As much of `bytes` as is UTF-8.
pub(crate) fn valid_prefix(bytes: &[u8]) -> &str {
    core::str::from_utf8(bytes)
        .or_else(|error| core::str::from_utf8(&bytes[..error.valid_up_to()]))
        .unwrap_or_default()
}

/// Where the first token can start: after a byte-order mark, if there is one.
#[inline]
pub(crate) fn first_offset(input: &[u8]) -> usize {
    if let [0xEF, 0xBB, 0xBF, ..] = input {
        3
    } else {
        0
    }
}
