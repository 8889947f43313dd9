//! Runs an attempt on over the text that follows it, and ranks those that work.
//!
//! An attempt **works** if three more tokens pass. Many do, and a wrong bracket shows only much
//! later. So the next few lines are judged for their layout, and then, unless that leaves no doubt,
//! the reading runs on until it fails or is far away. Rivals soon come to the same reading, and
//! from there one run serves all.

use super::attempt::Attempt;
use super::costs;
use super::layout::Fit;
use super::reading::{Prober, Reading};
use super::search::Search;
use crate::step::{Map, Thread};
use crate::tables::{END, INVALID};
use crate::tokens::Token;
use alloc::vec::Vec;

/// How many tokens must pass after a repair.
pub(super) const PROOF: usize = 3;
/// How many lines after the error are judged, and in how many tokens at most.
const JUDGED_LINES: usize = 3;
const JUDGED_TOKENS: usize = 64;
/// How many tokens away from an error its cause, or the outcome of its repair, is looked for.
pub(super) const FAR: usize = 8192;
/// A long run notes its reading once in each block of this many bytes.
const BLOCK: usize = 64;
/// Long runs may take this many times the allowance of the search itself.
const RUNNING_ALLOWANCE: usize = 8;
/// At how many places the edits of one repair may lie.
const MOST_PLACES: u8 = 3;
/// How many repairs are kept. The survey can refuse one where it reads more strictly than the
/// search does, as under ordered choice.
const SPARES: usize = 4;

/// The trials of one search.
pub(super) struct Trials {
    /// No attempt that costs this much can win any more.
    pub cost_to_beat: u32,
    working: Vec<Working>,
    /// Once a repair works, later ones may remove no token that starts after this offset. What they
    /// could gain by that is only to hide the next error.
    last_removable: usize,
    /// The readings of the unchanged input, which lead to the error.
    doomed: Map,
    /// From a reading that a long run has passed, to that run's index in `outcomes`.
    passed: Map,
    outcomes: Vec<Outcome>,
    /// The graph's work when the search began, plus that of the long runs.
    excluded_work: usize,
    /// How many moves are left for long runs.
    running_allowance: usize,
}

/// An attempt that works. Its cost includes the misfits after it.
struct Working {
    attempt: Attempt,
    outcome: Outcome,
}

/// How far a reading gets, in offsets.
#[derive(Clone, Copy)]
struct Outcome {
    /// The token at which it fails.
    fails_at: usize,
    /// The last place that it got [`PROOF`] tokens beyond.
    safe_until: usize,
}

impl Outcome {
    const NO_ERROR: Self = Self {
        fails_at: usize::MAX,
        safe_until: usize::MAX,
    };

    /// `recent` holds the starts of the last tokens taken.
    fn failure(reading: &Reading, recent: &Recent) -> Self {
        // An invalid token is an error of its own, which no repair here could have avoided.
        match reading.next.terminal {
            INVALID => Self::NO_ERROR,
            _ => Self {
                fails_at: reading.next.span.start,
                safe_until: recent.0[0],
            },
        }
    }
}

/// The starts of the last tokens that were taken, oldest first.
#[derive(Default)]
struct Recent([usize; PROOF]);

impl Recent {
    fn push(&mut self, token: Token) {
        self.0 = [self.0[1], self.0[2], token.span.start];
    }
}

/// How far a trial has come.
#[derive(Default)]
struct Progress {
    /// The tokens taken since the last edit, up to the one that proves it.
    kept: Vec<Token>,
    /// How many tokens, and how many lines, it has taken from the error on.
    tokens_past: usize,
    lines_past: usize,
    recent: Recent,
}

impl Trials {
    pub fn new(prober: &mut Prober<'_, '_>, earliest: usize, allowance: usize) -> Self {
        let mut doomed = Map::default();
        for position in earliest..=prober.site.position {
            let next = prober.window.token(position);
            doomed.add(place_key(prober, prober.site.before(position), next), 0);
        }

        Self {
            cost_to_beat: u32::MAX,
            working: Vec::new(),
            last_removable: usize::MAX,
            doomed,
            passed: Map::default(),
            outcomes: Vec::new(),
            excluded_work: prober.graph.work,
            running_allowance: RUNNING_ALLOWANCE * allowance,
        }
    }

    pub fn spent_searching(&self, prober: &Prober<'_, '_>) -> usize {
        prober.graph.work - self.excluded_work
    }

    pub fn may_remove(&self, token: Token) -> bool {
        token.span.start <= self.last_removable
    }

    /// The best attempts that work, in order. Of equal ones, that which removes least comes first.
    pub fn ranking(mut self) -> Vec<Attempt> {
        let safe = self.working.iter().map(|it| it.outcome.safe_until).max();
        let mut ranks = Vec::new();
        for working in &self.working {
            let is_outlasted = safe.is_some_and(|safe| safe > working.outcome.fails_at);
            let later_errors = u32::from(is_outlasted) + u32::from(self.hides_an_error(working));
            let cost = working.attempt.cost + costs::LATER_ERROR * later_errors;
            ranks.push((cost, working.attempt.removed));
        }

        let mut ranking = Vec::new();
        while ranking.len() < SPARES
            && let Some(best) = (0..ranks.len()).min_by_key(|&index| ranks[index])
        {
            ranks.remove(best);
            ranking.push(self.working.remove(best).attempt);
        }
        ranking
    }

    /// Whether the later edits of `working` mend what a cheaper repair shows to be another error.
    fn hides_an_error(&self, working: &Working) -> bool {
        working.attempt.second_place.is_some_and(|place| {
            self.working.iter().any(|other| {
                other.attempt.second_place.is_none()
                    && other.attempt.cost < working.attempt.cost
                    && other.outcome.fails_at >= place
            })
        })
    }

    fn add(&mut self, attempt: Attempt, outcome: Outcome) {
        // A dearer attempt can still win if it avoids an error that this one meets. One that costs
        // the same can still win by removing less.
        let margin = match outcome.fails_at {
            usize::MAX => u32::from(attempt.removed > 0),
            _ => costs::LATER_ERROR,
        };
        self.cost_to_beat = self.cost_to_beat.min(attempt.cost + margin);
        self.working.push(Working { attempt, outcome });

        // Without long runs, a later attempt could not be shown to be better.
        if self.running_allowance == 0 {
            self.cost_to_beat = 0;
        }
    }

    fn run_far(
        &mut self,
        prober: &mut Prober<'_, '_>,
        mut reading: Reading,
        mut recent: Recent,
    ) -> Outcome {
        let work_before = prober.graph.work;
        let run = self.outcomes.len() as u32;
        let mut block = reading.spot.offset() / BLOCK;
        let mut outcome = Outcome::NO_ERROR;
        for _ in 0..FAR {
            if reading.spot.offset() / BLOCK != block {
                block = reading.spot.offset() / BLOCK;
                let key = prober.key(&reading.threads, &reading.spot);
                if let Some(earlier) = self.passed.add(key, run).filter(|&it| it != run) {
                    outcome = self.outcomes[earlier as usize];
                    break;
                }
            }

            let token = reading.next;
            if !prober.advance(&mut reading) {
                outcome = Outcome::failure(&reading, &recent);
                break;
            }
            recent.push(token);
            if token.terminal == END || prober.graph.work - work_before > self.running_allowance {
                break;
            }
        }

        let work = prober.graph.work - work_before;
        self.excluded_work += work;
        self.running_allowance = self.running_allowance.saturating_sub(work);
        self.outcomes.push(outcome);
        outcome
    }
}

impl Search<'_, '_> {
    /// Notes `attempt` if it works, and goes on from it if it only gets past the error.
    pub fn trial(&mut self, attempt: &Attempt) {
        // Most attempts fail at once, so nothing is copied before that is known.
        let Some(mut ahead) = self.prober.take(&attempt.reading) else {
            return;
        };
        let mut judged = attempt.clone();
        let mut reading = attempt.reading.clone();
        let mut progress = Progress::default();
        let ends_line = self.prober.is_line_end(reading.next);

        // Before a deeper line, a bracket may be missing that only its partner will show.
        let is_deeper = self.prober.margin(reading.next) > self.margins.width(attempt.indents);
        let is_self_contained = ends_line && !is_deeper;

        let outcome = loop {
            if !self.count_token(&mut judged, &reading, &mut progress, ends_line) {
                return;
            }
            reading = ahead;
            if reading.last == END {
                break Outcome::NO_ERROR;
            }

            let is_judged =
                progress.lines_past > JUDGED_LINES || progress.tokens_past > JUDGED_TOKENS;
            if is_judged
                && progress.lines_past > JUDGED_LINES
                && judged.is_beyond_doubt()
                && is_self_contained
            {
                break Outcome::NO_ERROR;
            }
            if is_judged {
                break self
                    .trials
                    .run_far(&mut self.prober, reading, progress.recent);
            }

            ahead = match self.prober.take(&reading) {
                Some(ahead) => ahead,
                None if works(&progress, &reading, ends_line) => {
                    break Outcome::failure(&reading, &progress.recent);
                }
                None => {
                    if progress.tokens_past > 0 && attempt.places < MOST_PLACES {
                        self.go_on_after(&judged, &progress.kept, reading);
                    }
                    return;
                }
            };
        };
        self.trials.add(judged, outcome);
    }

    /// Accounts for the token that `reading` takes next. Returns whether the attempt can still win.
    fn count_token(
        &mut self,
        attempt: &mut Attempt,
        reading: &Reading,
        progress: &mut Progress,
        ends_line: bool,
    ) -> bool {
        let token = reading.next;
        let is_past_error = self.prober.is_past_error(token);
        if progress.tokens_past == 0 && !token.span.is_empty() {
            let key = place_key(&self.prober, &reading.threads, token);
            if self.trials.doomed.get(key).is_some() {
                return false;
            }
        }

        // After an edit, the lexer may take many lines of code as one token. That mends nothing.
        let hides_error = token.span.start < self.prober.error.span.start && is_past_error;
        if hides_error && self.prober.spans_lines(token) {
            return false;
        }

        // A keyword that was inserted before a line's first token may belong to that line.
        let debt_before_edit = attempt.opened_from.filter(|_| progress.kept.is_empty());
        if let Some(fit) = self.judge_line(reading, &mut attempt.indents, debt_before_edit) {
            let is_next_line = ends_line && progress.lines_past == 0;

            // The removal of an indent has been paid for, and its line does not count again.
            let is_paid_for = progress.kept.is_empty() && attempt.has_changed_layout();
            let fit = if is_paid_for { Fit::Good } else { fit };
            attempt.cost += fit.cost();
            attempt.is_doubtful |= fit.is_misfit() || fit == Fit::Unknown && is_next_line;
            progress.lines_past += usize::from(is_past_error);
        }

        if progress.tokens_past < PROOF {
            progress.kept.push(token);
        }
        progress.recent.push(token);
        progress.tokens_past += usize::from(is_past_error);
        if progress.tokens_past == PROOF && attempt.places == 1 {
            let first_unread = progress.recent.0[0];
            self.trials.last_removable = self.trials.last_removable.min(first_unread);
        }
        attempt.cost < self.trials.cost_to_beat
    }
}

/// Stands for a parser that is about to take `next`, whatever the lexer's state.
fn place_key(prober: &Prober<'_, '_>, threads: &[Thread], next: Token) -> [u32; 3] {
    let hash = prober.graph.hash(threads) ^ u64::from(next.terminal.0);
    [hash as u32, (hash >> 32) as u32, next.span.start as u32]
}

/// Whether an attempt that fails at `reading` has come far enough to call that another error.
fn works(progress: &Progress, reading: &Reading, ends_line: bool) -> bool {
    // A repair at the end of a line is borne out by the next line, before the error's place too.
    let is_borne_out = ends_line && progress.kept.len() >= PROOF;
    let is_excused = is_borne_out || reading.next.terminal == INVALID;
    progress.tokens_past >= if is_excused { 1 } else { PROOF }
}
