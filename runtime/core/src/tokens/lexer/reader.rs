//! Finds the one token, or piece of skipped text, that starts at an offset, when all the rules of a
//! mode compete.

use super::automaton::Mode;
use super::fault::{self, Fault, FaultKind};
use super::lexicon::{LexerRule, Lexicon, Scanners};
use super::memo::{BLOCK, Memo, Search};
use crate::values::Span;
use sentential_format::lexicon::{DEAD, START, row};

/// Up to this many refused openings, a `with` function is shown all the rest of the input.
const FREE_REJECTIONS: usize = 32;
/// It is always shown this many bytes.
const SMALLEST_VIEW: usize = 256;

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
    rejections: Rejections,
}

/// The openings that `with` functions have refused.
#[derive(Clone, Copy, Debug, Default)]
struct Rejections {
    count: usize,
    /// The end of the furthest. Reading the same text again does not count.
    last: usize,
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
            rejections: Rejections::default(),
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

    /// The same for the rule with this number, which has matched `opening`.
    pub fn extended_end(&mut self, rule: usize, opening: Span) -> Option<usize> {
        let matched = Matched {
            rule: self.lexicon.rule(rule),
            end: opening.end,
        };
        Some(self.extend(opening.start, matched).ok()?.end)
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

    /// How much a `with` function adds to `opening`.
    fn scan(&mut self, scanner: usize, opening: Span) -> Result<usize, FaultKind> {
        if let Scanners::None = self.lexicon.scanners {
            return Err(FaultKind::NoScanner);
        }
        if self.rejections.count == 0 {
            if let Some(more) = self.call(scanner, opening, usize::MAX) {
                return Ok(more);
            }
        } else if let Some(more) = self.scan_after_rejections(scanner, opening) {
            return Ok(more);
        }

        self.rejections.count += usize::from(opening.end > self.rejections.last);
        self.rejections.last = self.rejections.last.max(opening.end);
        Err(FaultKind::Rejected)
    }

    /// A function that finds no end has read all the rest, so many such openings would take
    /// quadratic time. The input is invalid by then. So the more there have been, the less of the
    /// rest is shown for a later one, and the sum stays linear.
    #[cold]
    fn scan_after_rejections(&mut self, scanner: usize, opening: Span) -> Option<usize> {
        let count = self.rejections.count;
        let share = self.input.len().saturating_mul(FREE_REJECTIONS.pow(2)) / count / count;
        let view = share.max(SMALLEST_VIEW);

        // A token that fills the view may go on beyond it.
        let more = self.call(scanner, opening, view)?;
        match more + 4 < view {
            true => Some(more),
            false => self.call(scanner, opening, usize::MAX),
        }
    }

    /// Whether the `with` function of `rule` refuses the text after the first `length` bytes for
    /// want of an end. One that would do with no more text at all objects to what is there.
    pub(super) fn lacks_end(&mut self, rule: LexerRule, length: usize) -> bool {
        let opening = Span::from(0..length);
        let has_scanners = !matches!(self.lexicon.scanners, Scanners::None);
        rule.scanner().is_some_and(|scanner| {
            has_scanners
                && self.call(scanner, opening, 0).is_none()
                && self.call(scanner, opening, usize::MAX).is_none()
        })
    }

    /// Shows a `with` function `opening` and up to `view` bytes after it. Its answer is not
    /// trusted.
    #[inline]
    fn call(&mut self, scanner: usize, opening: Span, view: usize) -> Option<usize> {
        match self.lexicon.scanners {
            Scanners::None => None,
            Scanners::Bytes(scanners) => {
                let rest = &self.input[opening.end..];
                let rest = rest.get(..view).unwrap_or(rest);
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
                let (opening, mut rest) = text.split_at(opening.end - opening.start);
                if view < rest.len() {
                    rest = (0..=view).rev().find_map(|end| rest.get(..end))?;
                }
                scanners[scanner](opening, rest).filter(|&more| rest.is_char_boundary(more))
            }
        }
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
