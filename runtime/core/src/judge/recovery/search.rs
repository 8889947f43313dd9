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
//! move, a run of removed tokens is another, and only two insertions may be anything else.

use super::costs::{self, Removal};
use super::layout::{Debt, Fit, Line, Margins, Outline};
use super::plan::{Edit, Plan};
use super::reading::{Prober, Reading};
use super::starts::{NEAR, Start, Starts};
use super::trial::Trials;
use crate::step::Map;
use crate::tables::{END, Price, Terminal, Traits};
use crate::tokens::Token;
use alloc::{collections::BinaryHeap, vec::Vec};
use core::cmp::Reverse;

/// How many tokens of an ending one repair may have, unless the input ends there.
const LONGEST_ENDING: usize = 24;
const LONGEST_LAST_ENDING: usize = 1024;
/// How many inserted tokens may be no part of an ending.
const MOST_GUESSES: u8 = 2;
/// How many tokens one repair may remove.
const MOST_REMOVED: u32 = 48;

/// Some edits, and where they have led.
#[derive(Clone)]
pub(super) struct Attempt {
    pub reading: Reading,
    /// The position at which they begin.
    pub start: usize,
    /// The last of them, in [`Search::trail`].
    last_edit: Option<usize>,
    /// With that of the misfits before `reading`.
    pub cost: u32,
    pub outline: Outline,
    /// Whether some line before `reading` does not fit, or could not be judged for want of view.
    pub is_doubtful: bool,
    /// How many tokens they remove.
    pub removed: u32,
    /// At how many places they lie.
    pub places: u8,
    /// If at several, the offset of the second.
    pub second_place: Option<usize>,
    /// How many inserted tokens are no part of an ending.
    guesses: u8,
    /// The last edit, if it inserted a token or removed one.
    latest: Latest,
    /// If a guess has just opened something, the debt before that.
    pub opened_from: Option<Debt>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Latest {
    Nothing,
    Inserted,
    Removed { token: Token, is_first: bool },
}

/// A way to edit an attempt further.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Move {
    /// Inserts the first tokens of its ending.
    Finish,
    /// Inserts any one token.
    Guess,
    Delete,
    /// Puts the next token into a hole.
    Swallow,
}

/// A move that has yet to be made.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Task {
    /// No result of it costs less.
    least_cost: u32,
    attempt: usize,
    next: Move,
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
    pub plans: Vec<Plan>,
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
                Move::Finish => search.finish(attempt),
                Move::Guess if spent > allowance => {}
                Move::Guess => search.guess(&attempt),
                Move::Delete => search.remove(attempt, Removal::Delete),
                Move::Swallow => search.remove(attempt, Removal::Hole),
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
        let cost = match distance {
            0 => 0,
            _ if self.is_in_focus(&reading) => costs::BACK_TO_LINE_END,
            _ => costs::BACK + (distance.min(NEAR) / costs::TOKENS_BACK) as u32,
        };
        let attempt = Attempt {
            reading,
            start: start.position,
            last_edit: None,
            cost: cost + start.misfits * costs::MISFIT,
            outline: start.outline,
            is_doubtful: start.misfits > 0,
            removed: 0,
            places: 1,
            second_place: None,
            guesses: 0,
            latest: Latest::Nothing,
            opened_from: None,
        };

        let moves: &[Move] = match distance {
            _ if distance == 0 || is_line_end => &ALL_MOVES,
            1..=NEAR => &[Move::Guess, Move::Delete, Move::Swallow],
            _ => &[Move::Delete, Move::Swallow],
        };
        self.schedule(attempt, moves);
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
            self.schedule(later, &ALL_MOVES);
        }
    }

    fn schedule(&mut self, attempt: Attempt, moves: &[Move]) {
        for &next in moves {
            let is_new_run = !matches!(attempt.latest, Latest::Removed { .. });
            let least_cost = match next {
                Move::Finish => self.cost_of_finishing(&attempt),
                Move::Guess if attempt.guesses >= MOST_GUESSES => continue,
                Move::Guess => cost_of_guessing(&attempt),
                Move::Swallow if self.prober.hole().is_none() => continue,
                Move::Delete | Move::Swallow if is_new_run => costs::FINISH - 2,
                Move::Delete | Move::Swallow => 1,
            };
            self.tasks.push(Reverse(Task {
                least_cost: attempt.cost + least_cost,
                attempt: self.attempts.len(),
                next,
            }));
        }
        self.attempts.push(attempt);
    }

    /// Tries each beginning of the attempt's cheapest ending.
    fn finish(&mut self, mut attempt: Attempt) {
        let Some(ending) = self.prober.ending(&attempt.reading.threads) else {
            return;
        };
        let limit = match attempt.reading.next.terminal {
            END => LONGEST_LAST_ENDING,
            _ => LONGEST_ENDING,
        };

        let may_guess = self.is_in_focus(&attempt.reading);
        let terminals = self.prober.endings.spell(ending, limit, true);
        for (index, &terminal) in terminals.iter().enumerate() {
            let cost = self.cost_of_finishing(&attempt);
            let Some(longer) = self.inserted(&attempt, terminal, cost) else {
                return;
            };

            attempt = longer;
            if self.try_out(&attempt) && may_guess && index < LONGEST_ENDING {
                self.schedule(attempt.clone(), &[Move::Guess]);
            }
        }
    }

    fn cost_of_finishing(&self, attempt: &Attempt) -> u32 {
        match attempt.latest {
            Latest::Nothing => costs::FINISH,
            Latest::Removed { .. } => costs::REPLACE,
            Latest::Inserted if self.prober.is_line_end(attempt.reading.next) => costs::FINISH_LINE,
            Latest::Inserted => costs::FINISH_INSIDE_LINE,
        }
    }

    /// Tries each token that may be inserted.
    fn guess(&mut self, attempt: &Attempt) {
        let tables = self.prober.tables;
        let is_in_focus = self.is_in_focus(&attempt.reading);
        let debt = Debt::of(&mut self.prober, &attempt.reading.threads);

        // Twenty operators lead to twenty states that are all alike, and one of those is enough to
        // go on from.
        let mut explored: Vec<(Traits, Option<Price>)> = Vec::new();
        for terminal in tables.terminals().skip(1) {
            let traits = tables.traits(terminal);
            if !traits.price(self.prober.filler).is_honest() {
                continue;
            }
            let cost = cost_of_guessing(attempt) + costs::oddity(&self.prober, terminal);
            let Some(mut guessed) = self.inserted(attempt, terminal, cost) else {
                continue;
            };

            guessed.guesses += 1;
            let threads = &guessed.reading.threads;
            let price = self.prober.ending(threads).map(|ending| ending.price);
            let opens = |debt: &Debt| price.is_some_and(|price| price.punctuation > debt.closers);
            guessed.opened_from = attempt.opened_from.or(debt.filter(opens));
            if !self.try_out(&guessed) || !is_in_focus {
                continue;
            }

            let is_one_of_many = traits.has(Traits::OPERATOR | Traits::VARIABLE)
                && tables.closer(terminal).is_none();
            if !is_one_of_many || !explored.contains(&(traits, price)) {
                explored.extend(is_one_of_many.then_some((traits, price)));
                self.schedule(guessed, &[Move::Finish, Move::Guess]);
            }
        }
    }

    fn inserted(&mut self, attempt: &Attempt, terminal: Terminal, cost: u32) -> Option<Attempt> {
        if attempt.cost + cost >= self.trials.cost_to_beat {
            return None;
        }
        let reading = self.prober.insert(&attempt.reading, terminal)?;

        // To open something and close it again would make a phrase of which nothing was typed.
        if let Some(before) = attempt.opened_from
            && Debt::of(&mut self.prober, &reading.threads)?.closers <= before.closers
        {
            return None;
        }

        let mut longer = Attempt {
            reading,
            cost: attempt.cost + cost,
            latest: Latest::Inserted,
            ..*attempt
        };
        let offset = attempt.reading.spot.offset();
        self.note(&mut longer, Edit::Insert(terminal, offset));
        Some(longer)
    }

    /// Takes out the next token.
    fn remove(&mut self, mut attempt: Attempt, removal: Removal) {
        let token = attempt.reading.next;
        let previous = match attempt.latest {
            Latest::Removed { token, .. } => Some(token),
            Latest::Nothing | Latest::Inserted => None,
        };
        attempt.cost += costs::removing(&self.prober, removal, previous, token);

        let hole = self.prober.hole().filter(|_| removal == Removal::Hole);
        let is_possible = token.terminal != END
            && attempt.removed < MOST_REMOVED
            && attempt.cost < self.trials.cost_to_beat
            && self.trials.may_remove(token)
            && hole.is_none_or(|it| previous.is_some() || self.prober.allows(&attempt.reading, it));
        if !is_possible {
            return;
        }

        // A line is judged where it begins, even if its first token then goes.
        if previous.is_none() {
            let fit = self.judge_line(&attempt.reading, &mut attempt.outline, None);
            attempt.cost += costs::MISFIT * u32::from(fit.is_some_and(Fit::is_misfit));
            attempt.is_doubtful |= fit.is_some_and(|fit| fit != Fit::Good);
        }

        self.prober.pass_over(&mut attempt.reading);
        self.note(&mut attempt, Edit::Remove(token.span));
        attempt.removed += 1;
        attempt.latest = Latest::Removed {
            token,
            is_first: previous.is_none(),
        };
        if !self.is_cheapest(&attempt, 1 + removal as u32) {
            return;
        }

        self.end_removal(&attempt, hole, previous.is_none());
        let again = match removal {
            Removal::Delete => Move::Delete,
            Removal::Hole => Move::Swallow,
        };
        self.schedule(attempt, &[again]);
    }

    /// Tries a run of removed tokens as it stands.
    fn end_removal(&mut self, attempt: &Attempt, hole: Option<Terminal>, is_one_token: bool) {
        // Before the error, several tokens are only worth removing up to the end of their line.
        let next = attempt.reading.next;
        let is_line_end = self.prober.is_line_end(next);
        let is_at_break = is_line_end || self.prober.is_from_error_on(next);
        if !is_at_break && (!is_one_token || hole.is_some()) {
            return;
        }

        let ended = match hole {
            Some(hole) => self.inserted(attempt, hole, 0),
            None => Some(attempt.clone()),
        };
        let Some(ended) = ended.filter(|ended| self.try_out(ended)) else {
            return;
        };
        let moves: &[Move] = match (is_at_break, is_one_token || is_line_end) {
            (true, true) => &[Move::Finish, Move::Guess],
            (true, false) => &[Move::Finish],
            (false, _) => &[Move::Guess],
        };
        self.schedule(ended, moves);
    }

    /// Gives an attempt its trial, unless a cheaper one has led to the same reading.
    fn try_out(&mut self, attempt: &Attempt) -> bool {
        let is_cheapest = self.is_cheapest(attempt, 0);
        if is_cheapest {
            self.trial(attempt);
        }
        is_cheapest
    }

    /// Whether no attempt of its `kind` has come to this reading as cheaply. Notes that it has.
    fn is_cheapest(&mut self, attempt: &Attempt, kind: u32) -> bool {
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
    fn is_in_focus(&self, reading: &Reading) -> bool {
        self.prober.is_from_error_on(reading.next) || self.suspects.contains(&reading.spot.offset())
    }

    /// If a line begins at `reading`, adds it to `outline` and tells how it fits.
    pub fn judge_line(
        &mut self,
        reading: &Reading,
        outline: &mut Outline,
        debt_before_edit: Option<Debt>,
    ) -> Option<Fit> {
        let mut line = Line::at(
            &mut self.prober,
            &reading.threads,
            reading.last,
            reading.next,
        )?;
        line.debt_before_edit = debt_before_edit;
        Some(self.margins.add(&self.prober, outline, &line))
    }

    fn note(&mut self, attempt: &mut Attempt, edit: Edit) {
        self.trail.push((edit, attempt.last_edit));
        attempt.last_edit = Some(self.trail.len() - 1);
    }

    fn findings(self) -> Findings {
        let ranking = self.trials.ranking();
        let is_doubtful = ranking.first().is_none_or(|best| best.is_doubtful);

        let mut plans = Vec::new();
        for attempt in ranking {
            let mut edits = Vec::new();
            let mut next = attempt.last_edit;
            while let Some((edit, before)) = next.map(|index| self.trail[index]) {
                edits.push(edit);
                next = before;
            }

            edits.reverse();
            plans.push(Plan {
                start: attempt.start,
                edits,
                resume: attempt.reading.spot,
            });
        }
        Findings { plans, is_doubtful }
    }
}

const ALL_MOVES: [Move; 4] = [Move::Finish, Move::Guess, Move::Delete, Move::Swallow];

fn cost_of_guessing(attempt: &Attempt) -> u32 {
    match attempt.latest {
        Latest::Removed { is_first: true, .. } => costs::REPLACE,
        _ => costs::INSERT,
    }
}
