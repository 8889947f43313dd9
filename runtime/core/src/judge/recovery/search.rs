//! Looks for the repair that costs least, after Diekmann and Tratt, "Don't panic! Better, fewer,
//! syntax errors for LR parsers" (2020).
//!
//! ```text
//! stmt ::= NAME "=" expr ";";        a = f(1,
//! expr ::= NAME "(" expr* % "," ")"  b = 2;
//!        | NAME | NUM | error;
//! ```
//!
//! The error is at the second `=`. An **attempt** is some edits, and the reading that they lead to.
//! The search takes the cheapest attempt, edits it further in each way, and gives each result a
//! [trial](super::trial) on the text that follows. Here the winner begins one token early, and adds
//! a hole, `)` and `;`.
//!
//! Their CPCT+ counts all edits alike, and so cannot afford many. A half-typed line needs many, but
//! nearly all of them just finish what is open. So the tokens of the cheapest ending are one cheap
//! step, a run of removed tokens is another, and only two insertions may be anything else.

use super::attempt::{Attempt, Latest};
use super::costs::{self, Removal};
use super::layout::{Debt, Fit, Indents, Line, Margins};
use super::patch::{Edit, Patch};
use super::reading::{Prober, Reading};
use super::starts::{NEAR, Start, Starts};
use super::tactics::{ALL_TACTICS, Tactic};
use super::trial::Trials;
use crate::step::Map;
use crate::tokens::Token;
use alloc::{collections::BinaryHeap, vec::Vec};
use core::cmp::Reverse;

/// A tactic that has yet to be tried.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Task {
    /// No result of it costs less.
    least_cost: u32,
    attempt: usize,
    next: Tactic,
}

/// The search for one error's repair.
pub(super) struct Search<'a, 'input> {
    pub prober: Prober<'a, 'input>,
    pub margins: Margins,
    pub trials: Trials,
    /// The edits of all attempts, each with the one before it.
    trail: Vec<(Edit, Option<usize>)>,
    attempts: Vec<Attempt>,
    tasks: BinaryHeap<Reverse<Task>>,
    /// From a reading to an index into `lowest_costs`, for what the cheapest attempt at it cost.
    seen: Map,
    lowest_costs: Vec<u32>,
    /// The offsets of the line ends that may have been left unfinished.
    suspects: Vec<usize>,
}

/// What a search has found.
pub(super) struct Findings {
    /// The best first.
    pub patches: Vec<Patch>,
    /// Whether a look further back might find a better one.
    pub is_doubtful: bool,
}

impl<'a, 'input> Search<'a, 'input> {
    /// Looks for repairs that begin no earlier than the position `earliest`, in about `allowance`
    /// moves of the parser.
    pub fn run(mut prober: Prober<'a, 'input>, earliest: usize, allowance: usize) -> Findings {
        let mut margins = Margins::default();
        let Starts { places, suspects } = Starts::new(&mut prober, &mut margins, earliest);
        let mut search = Self {
            trials: Trials::new(&mut prober, earliest, allowance),
            prober,
            margins,
            trail: Vec::new(),
            attempts: Vec::new(),
            tasks: BinaryHeap::new(),
            seen: Map::default(),
            lowest_costs: Vec::new(),
            suspects,
        };
        for start in places {
            search.begin_at(&start);
        }

        while let Some(Reverse(task)) = search.tasks.pop() {
            let spent = search.trials.spent_searching(&search.prober);
            if task.least_cost >= search.trials.cost_to_beat || spent > 2 * allowance {
                break;
            }

            // Guesses take most of the time, so they are the first thing to be given up.
            let attempt = search.attempts[task.attempt].clone();
            match task.next {
                Tactic::Finish => search.finish(attempt),
                Tactic::Guess if spent > allowance => {}
                Tactic::Guess => search.guess(&attempt),
                Tactic::Delete => search.remove(attempt, Removal::Delete),
                Tactic::Swallow => search.remove(attempt, Removal::Hole),
            }
        }
        search.findings()
    }

    fn begin_at(&mut self, start: &Start) {
        let reading = self.prober.reading_at(start.position);
        if reading.threads.is_empty() {
            return;
        }

        let distance = self.prober.site.position - start.position;
        let is_line_end = self.prober.is_line_end(reading.next);
        let is_in_focus = self.is_in_focus(&reading);
        let mut attempt = Attempt {
            reading,
            start: start.position,
            last_edit: None,
            cost: start.cost,
            indents: start.indents,
            is_doubtful: start.cost >= costs::MISFIT,
            removed: 0,
            places: 1,
            second_place: None,
            guesses: 0,
            latest: Latest::Nothing,
            opened_from: None,
        };
        if distance == 0 {
            return self.schedule(attempt, &ALL_TACTICS);
        }

        // The end of a suspect line is a likely place for something to be missing, but the start of
        // the next is no likelier than any other to be one too many.
        if is_in_focus {
            let mut at_line_end = attempt.clone();
            at_line_end.cost += costs::BACK_TO_LINE_END;
            self.schedule(at_line_end, &[Tactic::Finish, Tactic::Guess]);
        }

        attempt.cost += costs::BACK + (distance.min(NEAR) / costs::TOKENS_BACK) as u32;
        let tactics: &[Tactic] = match is_line_end {
            _ if is_in_focus => &[Tactic::Delete, Tactic::Swallow],
            true => &ALL_TACTICS,
            false if distance <= NEAR => &[Tactic::Guess, Tactic::Delete, Tactic::Swallow],
            false => &[Tactic::Delete, Tactic::Swallow],
        };
        self.schedule(attempt, tactics);
    }

    /// Goes on from an attempt that has taken the tokens `kept` and then failed.
    pub fn go_on_after(&mut self, attempt: &Attempt, kept: &[Token], reading: Reading) {
        let mut later = Attempt {
            second_place: attempt.second_place.or(Some(reading.next.span.start)),
            reading,
            cost: attempt.cost + costs::ANOTHER_PLACE,
            places: attempt.places + 1,
            latest: Latest::Nothing,
            opened_from: None,
            ..*attempt
        };
        if self.is_cheapest(&later, 0) {
            for &token in kept {
                self.note(&mut later, Edit::Keep(token));
            }
            self.schedule(later, &ALL_TACTICS);
        }
    }

    pub fn schedule(&mut self, attempt: Attempt, tactics: &[Tactic]) {
        for &next in tactics {
            let Some(least_cost) = self.least_cost(&attempt, next) else {
                continue;
            };
            self.tasks.push(Reverse(Task {
                least_cost: attempt.cost + least_cost,
                attempt: self.attempts.len(),
                next,
            }));
        }
        self.attempts.push(attempt);
    }

    /// Gives an attempt its trial, unless a cheaper one has led to the same reading.
    pub fn try_out(&mut self, attempt: &Attempt) -> bool {
        let is_cheapest = self.is_cheapest(attempt, 0);
        if is_cheapest {
            self.trial(attempt);
        }
        is_cheapest
    }

    /// Whether no attempt of its `kind` has come to this reading as cheaply. Notes that it has.
    pub fn is_cheapest(&mut self, attempt: &Attempt, kind: u32) -> bool {
        let mut key = self
            .prober
            .key(&attempt.reading.threads, &attempt.reading.spot);
        key[0] = key[0].wrapping_add(kind);
        let Some(index) = self.seen.add(key, self.lowest_costs.len() as u32) else {
            self.lowest_costs.push(attempt.cost);
            return true;
        };

        let lowest = &mut self.lowest_costs[index as usize];
        let is_cheaper = attempt.cost < *lowest;
        *lowest = attempt.cost.min(*lowest);
        is_cheaper
    }

    /// Whether `reading` is where the mistake most likely is, and so worth many edits.
    pub fn is_in_focus(&self, reading: &Reading) -> bool {
        self.prober.is_from_error_on(reading.next) || self.suspects.contains(&reading.spot.offset())
    }

    /// If a line begins at `reading`, adds it to `indents` and tells how it fits.
    pub fn judge_line(
        &mut self,
        reading: &Reading,
        indents: &mut Indents,
        debt_before_edit: Option<Debt>,
    ) -> Option<Fit> {
        let mut line = Line::at(
            &mut self.prober,
            &reading.threads,
            reading.last,
            reading.next,
        )?;
        line.debt_before_edit = debt_before_edit;
        Some(self.margins.add(&self.prober, indents, &line))
    }

    pub fn note(&mut self, attempt: &mut Attempt, edit: Edit) {
        self.trail.push((edit, attempt.last_edit));
        attempt.last_edit = Some(self.trail.len() - 1);
    }

    fn findings(self) -> Findings {
        let ranking = self.trials.ranking();
        let is_doubtful = ranking.first().is_none_or(|best| best.is_doubtful);

        let mut patches = Vec::new();
        for attempt in ranking {
            let mut edits = Vec::new();
            let mut next = attempt.last_edit;
            while let Some((edit, before)) = next.map(|index| self.trail[index]) {
                edits.push(edit);
                next = before;
            }

            edits.reverse();
            patches.push(Patch {
                start: attempt.start,
                edits,
                resume: attempt.reading.spot,
            });
        }
        Findings {
            patches,
            is_doubtful,
        }
    }
}
