//! The ways to edit an attempt further.

use super::attempt::{Attempt, Latest};
use super::costs::{self, Removal};
use super::layout::{Debt, Fit};
use super::patch::Edit;
use super::search::Search;
use crate::tables::{END, Price, Terminal, Traits};
use alloc::vec::Vec;

/// How many tokens of an ending one repair may have, unless the input ends there.
const LONGEST_ENDING: usize = 24;
const LONGEST_LAST_ENDING: usize = 1024;
/// How many inserted tokens may be no part of an ending.
const MOST_GUESSES: u8 = 2;
/// How many tokens one repair may remove.
const MOST_REMOVED: u32 = 48;

/// A way to edit an attempt further.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Tactic {
    /// Inserts the first tokens of its ending.
    Finish,
    /// Inserts any one token.
    Guess,
    Delete,
    /// Puts the next token into a hole.
    Swallow,
}

impl Search<'_, '_> {
    /// What `tactic` adds to the cost of `attempt` at the least, if it can be used there.
    pub fn least_cost(&self, attempt: &Attempt, tactic: Tactic) -> Option<u32> {
        let is_new_run = !matches!(attempt.latest, Latest::Removed { .. });
        match tactic {
            Tactic::Finish => Some(self.cost_of_finishing(attempt)),
            Tactic::Guess => (attempt.guesses < MOST_GUESSES).then(|| cost_of_guessing(attempt)),
            Tactic::Swallow if self.prober.hole().is_none() => None,
            Tactic::Delete | Tactic::Swallow if is_new_run => Some(costs::REMOVE_NOTHING_OF_WORTH),
            Tactic::Delete | Tactic::Swallow => Some(1),
        }
    }

    /// Tries each beginning of the attempt's cheapest ending.
    pub fn finish(&mut self, mut attempt: Attempt) {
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
                self.schedule(attempt.clone(), &[Tactic::Guess]);
            }
        }
    }

    fn cost_of_finishing(&self, attempt: &Attempt) -> u32 {
        match attempt.latest {
            Latest::Nothing if self.prober.is_line_end(attempt.reading.next) => costs::FINISH,
            Latest::Nothing => costs::INSERT,
            Latest::Removed { .. } => costs::REPLACE,
            Latest::Inserted if self.prober.is_line_end(attempt.reading.next) => costs::FINISH_LINE,
            Latest::Inserted => costs::FINISH_INSIDE_LINE,
        }
    }

    /// Tries each token that may be inserted.
    pub fn guess(&mut self, attempt: &Attempt) {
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
            if !self.is_promising(attempt, terminal, debt.filter(|_| is_in_focus)) {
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

            // An assumed opening quote would turn the code after it into text.
            let next = guessed.reading.next.span;
            let is_read_anew = !next.is_empty() && next != attempt.reading.next.span;
            if is_read_anew && traits.has(Traits::VARIABLE) && debt.as_ref().is_some_and(opens) {
                continue;
            }

            guessed.opened_from = attempt.opened_from.or(debt.filter(opens));
            if !self.try_out(&guessed) || !is_in_focus {
                continue;
            }

            let is_one_of_many = traits.has(Traits::OPERATOR | Traits::VARIABLE)
                && tables.closer(terminal).is_none();
            if !is_one_of_many || !explored.contains(&(traits, price)) {
                explored.extend(is_one_of_many.then_some((traits, price)));
                self.schedule(guessed, &[Tactic::Finish, Tactic::Guess]);
            }
        }
    }

    /// Whether anything could come of inserting `terminal`. This asks only the parser, since to
    /// have the lexer read on after each guess would take most of the search's time. `debt` is the
    /// attempt's, if more edits may follow.
    fn is_promising(&mut self, attempt: &Attempt, terminal: Terminal, debt: Option<Debt>) -> bool {
        let next = attempt.reading.next;
        let threads = self.prober.graph.after(&attempt.reading.threads, terminal);
        if threads.is_empty() {
            return false;
        }

        let traits = self.prober.tables.traits(terminal);
        let is_first_guess = debt.is_some() && attempt.guesses == 0;
        if is_first_guess && !traits.has(Traits::VARIABLE) {
            return true;
        }

        // A pattern that leaves something open is a quote. Where the next token does not fit after
        // it, the lexer would only take all the code that follows for text.
        let debts = debt.and_then(|before| Some((before, Debt::of(&mut self.prober, &threads)?)));
        let opens = debts.is_some_and(|(before, after)| after.closers > before.closers);
        let still_owes = debts.is_some_and(|(before, after)| after.values >= before.values.max(1));
        let is_quote =
            (opens || still_owes) && traits.has(Traits::VARIABLE) && self.prober.is_guided();
        if (is_first_guess || opens) && !is_quote {
            return true;
        }

        // A bracket makes the line end after it disappear.
        let may_change = next.span.is_empty() && self.prober.tables.closer(terminal).is_some();
        may_change || !self.prober.graph.after(&threads, next.terminal).is_empty()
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
    pub fn remove(&mut self, mut attempt: Attempt, removal: Removal) {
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
            let fit = self.judge_line(&attempt.reading, &mut attempt.indents, None);
            attempt.cost += fit.map_or(0, Fit::cost);
            attempt.is_doubtful |= fit.is_some_and(|fit| fit.is_misfit() || fit == Fit::Unknown);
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
            Removal::Delete => Tactic::Delete,
            Removal::Hole => Tactic::Swallow,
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
        let tactics: &[Tactic] = match (is_at_break, is_one_token || is_line_end) {
            (true, true) => &[Tactic::Finish, Tactic::Guess],
            (true, false) => &[Tactic::Finish],
            (false, _) => &[Tactic::Guess],
        };
        self.schedule(ended, tactics);
    }
}

pub(super) const ALL_TACTICS: [Tactic; 4] = [
    Tactic::Finish,
    Tactic::Guess,
    Tactic::Delete,
    Tactic::Swallow,
];

fn cost_of_guessing(attempt: &Attempt) -> u32 {
    match attempt.latest {
        Latest::Removed { is_first: true, .. } => costs::REPLACE,
        _ => costs::INSERT,
    }
}
