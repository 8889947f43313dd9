//! Finds the one token, or piece of skipped text, that starts at an offset, when all the rules of a
//! mode compete.

use super::automaton::Mode;
use super::fault::{self, Fault, FaultKind};
use super::lexicon::{LexerRule, Lexicon, Scanners};
use super::memo::{BLOCK, Memo, Search};
use crate::values::Span;
use sentential_format::lexicon::{DEAD, START, row};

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

/// A rule, and the end of the text that it matches.
#[derive(Clone, Copy)]
pub(crate) struct Matched {
    pub rule: LexerRule,
    pub end: usize,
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

    /// What wins at `start`, which is inside the input.
    #[inline]
    pub fn read(&mut self, mode: &Mode, start: usize) -> Result<Matched, Fault> {
        let (state, end) = self.longest_match(mode, start);
        if state == DEAD {
            return Err(fault::no_match(self.lexicon, mode, self.input, start));
        }

        let winner = if mode.flags(state) & row::LOOKS_AHEAD == 0 {
            mode.keyword(state, self.input, start, end)
        } else {
            self.first_that_can_end(mode, state, end)
        };
        let rule = self.lexicon.rule(winner.unwrap_or(mode.goal(state)));
        self.extend(start, Matched { rule, end })
    }

    /// Lets the `with` function of a match at `start`, if it has one, add to the text.
    #[inline]
    pub(super) fn extend(&mut self, start: usize, matched: Matched) -> Result<Matched, Fault> {
        let Matched { rule, end } = matched;
        let Some(scanner) = rule.scanner() else {
            return Ok(matched);
        };

        let opening = Span { start, end };
        match self.scan(scanner, opening) {
            Ok(more) => Ok(Matched {
                rule,
                end: end + more,
            }),
            Err(kind) => Err(Fault::whole(kind, rule, opening)),
        }
    }

    /// The last accepting state and its offset, or the dead state.
    #[inline]
    fn longest_match(&mut self, mode: &Mode, start: usize) -> (usize, usize) {
        let input = self.input;
        let last_dead_end = self.memo.furthest;
        let mut state = START;
        let mut at = start;
        let mut accepted = DEAD;
        let mut end = start;

        while at < input.len() {
            let next = mode.step(state, input, at);
            if next.state == DEAD {
                break;
            }
            let enters_block = at / BLOCK != next.end / BLOCK;
            state = next.state;
            at = next.end;

            let flags = mode.flags(state) & (row::ACCEPTS | row::LOOKS_AHEAD);
            if flags == row::ACCEPTS {
                at = mode.stay(state, input, at);
                accepted = state;
                end = at;
            } else if flags != 0 && self.first_that_can_end(mode, state, at).is_some() {
                accepted = state;
                end = at;
            } else if flags == 0 && at > last_dead_end {
                at = mode.stay(state, input, at);
            } else if enters_block && self.memo.is_dead_end(at, any_rule(mode, state)) {
                break;
            }
        }

        // With no match there is no rewind: the invalid token covers all that was read.
        if at - end > BLOCK && accepted != DEAD {
            self.remember_dead_ends(mode, accepted, end, at);
        }
        (accepted, end)
    }

    /// The best of the rules that match in `state` which does not mind what comes at `end`.
    #[inline(never)]
    fn first_that_can_end(&self, mode: &Mode, state: usize, end: usize) -> Option<usize> {
        let lexicon = self.lexicon;
        mode.matches(state)
            .find(|&rule| lexicon.can_end_at(lexicon.rule(rule), self.input, end))
    }

    /// Reads again from `at`, in `state`, the text up to `stop` in which no match was found.
    #[cold]
    fn remember_dead_ends(&mut self, mode: &Mode, mut state: usize, mut at: usize, stop: usize) {
        while at < stop {
            let next = mode.step(state, self.input, at);
            if at / BLOCK != next.end / BLOCK {
                self.memo.add_dead_end(next.end, any_rule(mode, next.state));
            }
            state = next.state;
            at = next.end;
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
                let known_end = self.text_start + self.text.len();
                if opening.start < self.text_start || opening.end > known_end {
                    self.text = valid_prefix(&self.input[opening.start..]);
                    self.text_start = opening.start;
                }

                let text = &self.text[opening.start - self.text_start..];
                let (opening, rest) = text.split_at(opening.end - opening.start);
                scanners[scanner](opening, rest).filter(|&more| rest.is_char_boundary(more))
            }
        };
        more.ok_or(FaultKind::Rejected)
    }

    /// A reader of `input`, of which nothing is known yet.
    pub fn of_bytes(lexicon: &'a Lexicon, input: &'a [u8]) -> Self {
        let text = match lexicon.scanners {
            Scanners::Text(_) => valid_prefix(input),
            Scanners::Bytes(_) | Scanners::None => "",
        };
        Self::new(lexicon, input, text)
    }
}

fn any_rule(mode: &Mode, state: usize) -> Search {
    Search {
        mode: mode.index as u16,
        state: state as u16,
        rule: None,
    }
}

/// As much of `bytes` as is UTF-8.
fn valid_prefix(bytes: &[u8]) -> &str {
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
