//! Finds the token at one offset when only those that can come compete, after Van Wyk and
//! Schwerdfeger, "Context-aware scanning for parsing extensible languages" (2007).
//!
//! ```text
//! token KEY = r"[a-z]+";
//! token VALUE = r"[^\n]+";
//! pub pair ::= KEY "=" VALUE;
//! ```
//!
//! At the start of `a=b` the automaton accepts after `a`, `a=` and `a=b`. We go through those
//! matches from the longest down, and ask the parser about each rule. `VALUE` cannot come, so `KEY`
//! wins with `a`. Asking is costly, and in this order the first answer is usually the last.
//!
//! The automaton holds all the rules, so `VALUE` would draw every scan to the end of its line. A
//! long scan therefore stops once no rule that competes can still match.

use super::automaton::Mode;
use super::expectation::Expectation;
use super::fault::is_quote;
use super::lexicon::LexerRule;
use super::memo::{BLOCK, Search};
use super::reader::{Matched, Reader};
use alloc::vec::Vec;
use sentential_format::lexicon::{DEAD, START, flag, row, rule};

/// Which rules take part in a scan.
#[derive(Clone, Copy)]
enum Entrants {
    Skips,
    /// The tokens that can come.
    Expected,
    /// Those of them that must touch the token before.
    Touching,
    /// Those of them that hold their own against a skip of this priority.
    Stronger(i32),
    /// The tokens that can come after this terminal, and must touch it.
    TouchingAfter(u32),
    /// Every token, to name what was found where none fits.
    All,
    /// All but those for the text between a template's quotes, which match nearly anything.
    NoRunningText,
    /// The literals that never have to touch the token before.
    FreeLiterals,
}

/// The offsets from `first_end` to `last_end`, at each of which a scan was in one accepting state.
#[derive(Clone, Copy, Debug)]
struct Stretch {
    state: usize,
    first_end: usize,
    last_end: usize,
}

/// A rule for the sake of which a scan went on at an offset.
#[derive(Clone, Copy, Debug)]
struct Hope {
    at: usize,
    search: Search,
}

/// Room that one contest leaves to the next. A scan within a scan uses it as a stack.
#[derive(Clone, Debug, Default)]
pub(super) struct Scratch {
    stretches: Vec<Stretch>,
    hopes: Vec<Hope>,
}

/// What is skipped at an offset.
pub(super) enum Skipped {
    Rule(Matched),
    /// One byte, by the implied skip.
    Space,
}

/// How the matches that end at one offset fare.
enum Ending {
    Won(LexerRule),
    /// The text is a word that the only rules which want it except. Nothing shorter may win.
    Excepted,
    Open,
}

/// The competition for the text at one offset.
pub(super) struct Contest<'c, 'a, 'e> {
    pub reader: &'c mut Reader<'a>,
    pub mode: &'c Mode,
    pub expectation: &'c mut Expectation<'e>,
    pub scratch: &'c mut Scratch,
}

impl Contest<'_, '_, '_> {
    /// The best token at `start` that can come, whatever could be skipped there.
    pub fn token(&mut self, start: usize) -> Option<Matched> {
        self.longest(start, Entrants::Expected)
    }

    /// The best token at `start` if all could come. Where it is a piece of a template or a string,
    /// which would take in all the code after a misplaced name or `}`, another is preferred.
    pub fn any_token(&mut self, start: usize) -> Option<Matched> {
        let likely = self.longest(start, Entrants::NoRunningText);
        let found = likely.or_else(|| self.longest(start, Entrants::All))?;
        if !self.reader.input[start..found.end].contains(&b'\n') {
            return Some(found);
        }
        self.longest(start, Entrants::FreeLiterals).or(Some(found))
    }

    /// If a string that can come opens at `start` and is cut off by the end of its line, that end.
    /// Other tokens may match there too, such as a lone quote, and would hide what is wrong.
    pub fn unclosed_string(&mut self, start: usize) -> Option<usize> {
        let input = self.reader.input;
        let lexicon = self.reader.lexicon;
        if !is_quote(input[start]) {
            return None;
        }

        let mut state = START;
        let mut at = start;
        while at < input.len() {
            let next = self.mode.step(state, input, at);
            let mut alive = self.mode.alive(next.state);
            if !alive.any(|rule| self.enters(lexicon.rule(rule), Entrants::Expected)) {
                break;
            }
            state = next.state;
            at = next.end;
        }
        (at > start && matches!(input.get(at), None | Some(b'\n' | b'\r'))).then_some(at)
    }

    /// The best skip at `start`, whatever token could come there.
    pub fn any_skip(&mut self, start: usize) -> Option<Matched> {
        self.longest(start, Entrants::Skips)
    }

    /// What is skipped at `start`, unless a token has a better claim.
    pub fn skip(&mut self, start: usize) -> Option<Skipped> {
        let input = self.reader.input;
        let lexicon = self.reader.lexicon;
        let first = self.mode.step(START, input, start).state;

        if self.mode.is_yielded_space(input[start]) {
            let mut begun = self.mode.alive(first);
            let is_wanted = begun.any(|rule| self.enters(lexicon.rule(rule), Entrants::Expected));
            return (!is_wanted).then_some(Skipped::Space);
        }
        if self.mode.flags(first) & row::MAY_BE_SKIPPED == 0 {
            return None;
        }

        let may_touch = lexicon.has(flag::TOUCHING) && self.expectation.touches();
        if may_touch && self.longest(start, Entrants::Touching).is_some() {
            return None;
        }

        let skip = self.longest(start, Entrants::Skips)?;
        if self.mode.alive(first).all(|it| lexicon.rule(it).is_skip()) {
            return Some(Skipped::Rule(skip));
        }
        let rival = self.longest(start, Entrants::Stronger(skip.rule.priority()));
        rival
            .is_none_or(|rival| rival.end < skip.end)
            .then_some(Skipped::Rule(skip))
    }

    /// The longest match of one of `entrants` at `start`, and of those the best.
    fn longest(&mut self, start: usize, entrants: Entrants) -> Option<Matched> {
        let outer_stretches = self.scratch.stretches.len();
        let outer_hopes = self.scratch.hopes.len();
        self.read_on(start, entrants);
        let winner = self.go_back(start, entrants, outer_stretches);
        self.scratch.stretches.truncate(outer_stretches);

        // A rule that was hoped for beyond the winner's end does not match there, whoever asks.
        let end = winner.map_or(start, |winner| winner.end);
        for Hope { at, search } in self.scratch.hopes.drain(outer_hopes..) {
            if at > end {
                self.reader.memo.add_dead_end(at, search);
            }
        }
        winner
    }

    /// Runs the automaton from `start` while one of `entrants` may match, and notes where it
    /// accepts.
    fn read_on(&mut self, start: usize, entrants: Entrants) {
        let mode = self.mode;
        let input = self.reader.input;

        // Keywords are not among the rules that a state knows to be alive, so no scan is cut short
        // while it could be in one.
        let unchecked = start + mode.longest_literal().max(BLOCK / 2);
        let mut state = START;
        let mut at = start;
        while at < input.len() {
            let next = mode.step(state, input, at);
            if next.state == DEAD {
                return;
            }
            let enters_block = at / BLOCK != next.end / BLOCK;
            state = next.state;
            if enters_block && next.end > unchecked && !self.has_hope(state, next.end, entrants) {
                return;
            }

            let block_end = (next.end | (BLOCK - 1)).min(input.len());
            at = mode.stay(state, &input[..block_end], next.end);
            if mode.accepts(state) {
                self.scratch.stretches.push(Stretch {
                    state,
                    first_end: next.end,
                    last_end: at,
                });
            }
        }
    }

    /// Whether one of `entrants` may match at or after `at`, where the automaton is in `state`.
    fn has_hope(&mut self, state: usize, at: usize, entrants: Entrants) -> bool {
        for rule in self.mode.alive(state) {
            let search = Search {
                mode: self.mode.index as u16,
                state: state as u16,
                rule: Some(rule as u16),
            };
            if !self.reader.memo.is_dead_end(at, search)
                && self.enters(self.reader.lexicon.rule(rule), entrants)
            {
                self.scratch.hopes.push(Hope { at, search });
                return true;
            }
        }
        false
    }

    /// Goes through the stretches from the last down to number `first`, until a rule wins.
    fn go_back(&mut self, start: usize, entrants: Entrants, first: usize) -> Option<Matched> {
        for index in (first..self.scratch.stretches.len()).rev() {
            let stretch = self.scratch.stretches[index];
            if stretch.first_end < stretch.last_end && !self.may_end_in(stretch.state, entrants) {
                continue;
            }
            for end in (stretch.first_end..=stretch.last_end).rev() {
                match self.ending(stretch.state, start, end, entrants) {
                    Ending::Won(rule) => return Some(Matched { rule, end }),
                    Ending::Excepted => return None,
                    Ending::Open => {}
                }
            }
        }
        None
    }

    /// Whether one of `entrants` could match in `state`, wherever that is.
    fn may_end_in(&mut self, state: usize, entrants: Entrants) -> bool {
        let lexicon = self.reader.lexicon;
        let mut matches = self.mode.matches(state);
        self.mode.flags(state) & row::MAY_BE_KEYWORD != 0
            || matches.any(|rule| self.enters(lexicon.rule(rule), entrants))
    }

    /// Judges the text from `start` to `end`, which leads to `state`.
    fn ending(&mut self, state: usize, start: usize, end: usize, entrants: Entrants) -> Ending {
        let input = self.reader.input;
        let lexicon = self.reader.lexicon;
        let keyword = self.mode.keyword(state, input, start, end);
        let matches = keyword.into_iter().chain(self.mode.matches(state));

        let mut ending = Ending::Open;
        for index in matches.clone() {
            let rule = lexicon.rule(index);
            if !lexicon.can_end_at(rule, input, end) || !self.enters(rule, entrants) {
                continue;
            }

            let exceptions = lexicon.exceptions(rule);
            if !exceptions.is_empty() && matches.clone().any(|word| exceptions.contains(word)) {
                ending = Ending::Excepted;
            } else if !self.splits_word(rule, end, entrants) {
                return Ending::Won(rule);
            }
        }
        ending
    }

    #[inline]
    fn enters(&mut self, rule: LexerRule, entrants: Entrants) -> bool {
        let lexicon = self.reader.lexicon;
        let terminal = rule.terminal();
        match entrants {
            Entrants::Skips => rule.is_skip(),
            _ if rule.is_skip() => false,
            Entrants::All => true,
            Entrants::NoRunningText => {
                let mut after_space = self.mode.alive(self.mode.step(START, b" ", 0).state);
                lexicon.touching(terminal).is_none()
                    || !after_space.any(|other| lexicon.rule(other).terminal() == terminal)
            }
            Entrants::FreeLiterals => {
                rule.has(rule::IS_LITERAL) && lexicon.touching(terminal).is_none()
            }
            _ if rule.has(rule::IS_EXCEPTION) => false,
            Entrants::Expected => self.expectation.lets_compete(rule),
            Entrants::Stronger(priority) => {
                (rule.has(rule::IS_LITERAL) || rule.priority() > priority)
                    && self.expectation.lets_compete(rule)
            }
            Entrants::Touching => lexicon
                .touching(terminal)
                .is_some_and(|touching| self.expectation.allows(touching)),
            Entrants::TouchingAfter(first) => {
                let touching = lexicon.touching(terminal);
                let by_mode = [Some(terminal), lexicon.on_same_line(terminal)];
                let by_mode = by_mode.into_iter().filter(|_| self.mode.all_touch());
                let mut variants = by_mode.chain([touching]).flatten();
                variants.any(|second| self.expectation.allows_pair(first, second))
            }
        }
    }

    /// Whether `rule` is a literal that would end at `end` in the middle of a word, with no token
    /// after it that must touch.
    fn splits_word(&mut self, rule: LexerRule, end: usize, entrants: Entrants) -> bool {
        let lexicon = self.reader.lexicon;
        if !rule.has(rule::ENDS_IN_WORD)
            || matches!(entrants, Entrants::TouchingAfter(_) | Entrants::All)
            || !is_in_word(self.reader, end)
        {
            return false;
        }

        let Some(first) = self.expectation.variant(rule.terminal()) else {
            return true;
        };
        let Some(next_mode) = self.expectation.mode_after(rule.change()) else {
            return true;
        };
        let mode = &lexicon.mode(next_mode);
        if !lexicon.has(flag::TOUCHING) && !mode.all_touch() {
            return true;
        }

        let mut next = Contest {
            mode,
            reader: self.reader,
            expectation: self.expectation,
            scratch: self.scratch,
        };
        next.longest(end, Entrants::TouchingAfter(first)).is_none()
    }
}

/// Whether a letter, a digit or `_` comes at `at`. In bytes, only those of ASCII count.
pub(super) fn is_in_word(reader: &Reader<'_>, at: usize) -> bool {
    let lexicon = reader.lexicon;
    let character = lexicon.unit_at(reader.input, at).and_then(char::from_u32);
    character.is_some_and(|it| {
        (it.is_ascii() || !lexicon.has(flag::BYTES)) && (it.is_alphanumeric() || it == '_')
    })
}
