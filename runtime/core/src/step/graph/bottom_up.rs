//! Moves the threads of an automaton, as in Tomita's generalised LR parsing (1985).
//!
//! ```text
//! expr  ::= "(" param ")" "=>" expr | "(" expr ")" | NAME "=" expr | NAME;
//! param ::= default "=" expr;
//! default ::= NAME;
//! ```
//!
//! On `(a = (b = (c =`, each name may or may not be a `default`, so there are eight stacks. But
//! threads that push the same state at the same token will go on alike. So their cells are merged
//! into one, whose **siblings** remember the different stacks below, and only a reduction that pops
//! that cell splits them again. That keeps the work from growing exponentially.
//!
//! A reduction pops one cell at a time, so that paths which meet share the rest of their work, as
//! in Scott, Johnstone and Economopoulos, "BRNGLR" (2007).

use super::{CellId, Graph, Thread};
use crate::step::Reduced;
use crate::step::history::History;
use crate::step::progress::ProgressCheck;
use crate::tables::{Action, Branches, Nonterminal, StateAddress, Terminal};
use alloc::vec::Vec;

/// A thread on its way to the token.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    thread: Thread,
    /// The branches that it has taken since the cell below it was pushed.
    history: History,
}

/// A reduction that has popped some of its states.
#[derive(Clone, Copy)]
pub(super) struct Popping {
    /// What it has uncovered so far.
    cell: CellId,
    /// How many cells it has yet to pop.
    remaining: u32,
    lhs: Nonterminal,
    /// The branches taken since `cell` was pushed.
    history: History,
}

/// What is left for later where threads fork.
#[derive(Clone, Copy)]
pub(super) enum Task {
    Follow(Reading),
    /// Follow it, with this as its first action.
    Branch(Reading, Action),
    Pop(Popping),
}

impl Graph {
    /// Follows each of `threads` until it has shifted `terminal` or died.
    pub(super) fn advance_bottom_up(
        &mut self,
        threads: &[Thread],
        terminal: Terminal,
        survivors: &mut Vec<Thread>,
    ) {
        self.first_fresh = self.stacks.next_cell();
        self.fresh_pops.clear();

        // The last task is done first, so survivors come in order of preference.
        for &thread in threads.iter().rev() {
            let history = History::EMPTY;
            self.tasks.push(Task::Follow(Reading { thread, history }));
        }

        let mut progress = ProgressCheck::new();
        while let Some(task) = self.tasks.pop() {
            let mut next = match task {
                Task::Follow(reading) => Some(reading),
                Task::Branch(reading, action) => self.act(reading, action, terminal, survivors),
                Task::Pop(popping) => self.pop(popping, terminal),
            };
            while let Some(reading) = next {
                // Once records are kept, they end every loop.
                let thread = reading.thread;
                let is_futile = match self.is_forked {
                    true => !self.is_best_yet(thread.key(), reading.history),
                    false => progress.is_stalled(|| self.stacks.depth(thread.below) as usize),
                };
                if is_futile {
                    break;
                }
                let action = self.tables.action(thread.top.state(), terminal);
                next = self.act(reading, action, terminal, survivors);
            }
        }
    }

    /// Returns what `reading` becomes, unless it survives, dies or leaves tasks.
    #[inline(always)]
    fn act(
        &mut self,
        reading: Reading,
        action: Action,
        terminal: Terminal,
        survivors: &mut Vec<Thread>,
    ) -> Option<Reading> {
        let tables = self.tables;
        self.visit(reading.thread.top);
        match action {
            Action::Reduce(production) => {
                let reduction = tables.reduction(production);
                if reduction.length == 0 {
                    let state = tables.goto(reading.thread.top.state(), reduction.lhs);
                    let thread = self.enter(reading, state)?;
                    let history = History::EMPTY;
                    return Some(Reading { thread, history });
                }
                let popping = Popping {
                    cell: reading.thread.below,
                    remaining: reduction.length as u32 - 1,
                    lhs: reduction.lhs,
                    history: reading.history,
                };
                return self.pop(popping, terminal);
            }
            Action::Shift(state) => survivors.extend(self.enter(reading, state)),
            Action::Peek(record) => self.fork(reading, tables.outcomes(record), terminal, false),
            Action::Try(branches) => self.fork(reading, branches, terminal, true),
            Action::Accept => self.accept(reading, survivors),
            Action::Fail => {}
        }
        None
    }

    /// All readings that take `END` become one thread, with the history of the preferred one.
    fn accept(&mut self, reading: Reading, survivors: &mut Vec<Thread>) {
        // The cell of the start state is the only one left, and no reduction will pop it.
        let earlier = self.stacks.history(reading.thread.below);
        let history = self.histories.join(earlier, reading.history);
        if self.is_best_yet(Thread::ACCEPTED.key(), history) {
            self.histories.accepted = history;
        }
        if survivors.is_empty() {
            survivors.push(Thread::ACCEPTED);
        }
    }

    /// Leaves a task for each branch. Only those of a `Try` are worth remembering.
    fn fork(&mut self, reading: Reading, branches: Branches, terminal: Terminal, is_try: bool) {
        let count = self.tables.list(branches).len();
        self.is_forked |= count > 1;
        for index in (0..count).rev() {
            let mut branch = reading;
            if is_try {
                branch.history = self.histories.with_branch(reading.history, index);
            }
            let action = self.tables.branch_action(branches, index, terminal);
            self.tasks.push(Task::Branch(branch, action));
        }
    }

    /// Pushes the top of `reading`, and returns the thread in `state` above it. There is none if
    /// another reading has made that thread already, and now carries this one along.
    fn enter(&mut self, reading: Reading, state: StateAddress) -> Option<Thread> {
        let Thread { top, below } = reading.thread;
        let above = |below| Thread {
            top: state.frame(),
            below,
        };

        // The real stack has no room for a history.
        if !self.histories.is_recording && self.stacks.is_real(top, below) {
            return Some(above(self.stacks.push_shared(top, below)));
        }

        let cell = self.stacks.push(top, below);
        self.stacks.set_history(cell, reading.history);
        if !self.is_forked {
            return Some(above(cell));
        }

        let same_stack = self.pushed.add([top.0, state.0, below.0 + 1], cell.0);
        let Some(first) = self.pushed.add([top.0, state.0, 0], cell.0).map(CellId) else {
            return Some(above(cell));
        };
        let sibling = match same_stack.map(CellId) {
            // The same stack has been pushed before, so only the better history is kept.
            Some(sibling) => {
                self.stacks.release(cell);
                let known = self.stacks.history(sibling);
                if !self.histories.is_preferred(reading.history, known) {
                    return None;
                }
                self.stacks.set_history(sibling, reading.history);
                sibling
            }
            None => {
                self.stacks.merge(first, cell);
                cell
            }
        };

        // After an empty production, reductions may have popped the cell before this sibling came.
        for index in 0..self.fresh_pops.len() {
            if self.fresh_pops[index].cell == first {
                let popped = self.through(self.fresh_pops[index], sibling);
                self.tasks.push(Task::Pop(popped));
            }
        }
        None
    }

    /// Ends a reduction on the first of its stacks, and leaves tasks for the others.
    #[inline(always)]
    fn pop(&mut self, mut popping: Popping, terminal: Terminal) -> Option<Reading> {
        while popping.remaining > 0 {
            let is_fresh = self.is_forked && popping.cell.0 >= self.first_fresh.0;
            if is_fresh || self.stacks.sibling(popping.cell).is_some() {
                self.pop_siblings(popping, is_fresh)?;
            }
            popping = self.through(popping, popping.cell);
        }

        let from = Reduced {
            uncovered: self.stacks.frame(popping.cell).state(),
            lhs: popping.lhs,
            terminal,
        };
        let top = match self.visited {
            Some(_) => self.tables.goto(from.uncovered, from.lhs),
            None => self.shortcuts.land(self.tables, from, &|_| true).state,
        };
        let thread = Thread {
            top: top.frame(),
            below: popping.cell,
        };
        Some(Reading {
            thread,
            history: popping.history,
        })
    }

    /// Has `popping` go on through the siblings of its cell, those still to come included. `None`
    /// if an equal reduction has been here before.
    fn pop_siblings(&mut self, popping: Popping, is_fresh: bool) -> Option<()> {
        self.is_forked = true;
        let key = [popping.lhs.0, popping.cell.0, popping.remaining];
        if !self.is_best_yet(key, popping.history) {
            return None;
        }
        if is_fresh {
            self.fresh_pops.push(popping);
        }

        let mut next = self.stacks.sibling(popping.cell);
        while let Some(sibling) = next {
            self.work += 1;
            let popped = self.through(popping, sibling);
            self.tasks.push(Task::Pop(popped));
            next = self.stacks.sibling(sibling);
        }
        Some(())
    }

    /// `popping` once it has popped `sibling`, which is its cell or has been merged into that.
    #[inline(always)]
    fn through(&mut self, popping: Popping, sibling: CellId) -> Popping {
        let earlier = self.stacks.history(sibling);
        Popping {
            cell: self.stacks.parent(sibling),
            remaining: popping.remaining - 1,
            lhs: popping.lhs,
            history: self.histories.join(earlier, popping.history),
        }
    }

    /// Whether nothing has got to `key` for this token with a history as good as this one.
    ///
    /// Two that get there have read the same text in two ways. Whatever the first has led to is
    /// then done again for the better one, which replaces it everywhere.
    fn is_best_yet(&mut self, key: [u32; 3], history: History) -> bool {
        let Some(known) = self.seen.add(key, history.0).map(History) else {
            return true;
        };
        let is_better = self.histories.is_preferred(history, known);
        if is_better {
            self.seen.replace(key, history.0);
        }
        is_better
    }

    /// Pops `length` symbols from the first stack of `thread`, and reads `lhs`.
    pub fn reduce(&mut self, thread: Thread, lhs: Nonterminal, length: usize) -> Thread {
        let mut below = match length {
            0 => self.stacks.push_shared(thread.top, thread.below),
            _ => thread.below,
        };
        for _ in 1..length {
            below = self.stacks.parent(below);
        }

        let uncovered = self.stacks.frame(below).state();
        Thread {
            top: self.tables.goto(uncovered, lhs).frame(),
            below,
        }
    }
}
