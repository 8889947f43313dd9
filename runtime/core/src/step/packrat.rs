//! Runs ahead under ordered choice, in linear time, after Ford, "Packrat parsing" (2002).
//!
//! ```text
//! statement ::= place "=" value | value;
//! ```
//!
//! On `a[i] + 1` the first branch is run until `+` fails it, and then the second. Any choice inside
//! `i` is met twice, but is worked out only once.
//!
//! It runs only from a `Try` or a predicate, so the rest of a grammar pays nothing. What it
//! remembers is how a routine ends from a given choice and position. That is kept for every `Try`,
//! and for one other choice in each block of tokens, which is enough to stop a loop from being run
//! again from each of its items. A choice that succeeds also gives the branches of all the
//! decisions on its way, so the parser gets those for nothing.

use super::Terminals;
use super::graph::{CellId, Graph, Thread};
use super::history::{Histories, History};
use super::map::Map;
use super::progress::PATIENCE;
use super::site::Arrival;
use crate::tables::{Branches, Move, Operation, StepAddress};
use alloc::{vec, vec::Vec};

/// The tokens in a block.
const BLOCK: usize = 8;

/// What the memo holds for a routine that fails.
const FAILED: u32 = u32::MAX;

/// What is known so far.
pub(super) struct Packrat {
    /// From a choice and a position, to [`FAILED`] or an index into `successes`.
    memo: Map,
    successes: Vec<Success>,
    /// In these, a predicate that holds counts as a decision with one branch.
    histories: Histories,
    /// The index of the branch for each decision that the parser will meet, the next one last.
    ahead: Vec<u32>,
    /// Innermost last.
    pending: Vec<Pending>,
    /// Each configuration in which a position was reached outside predicates, if someone wants
    /// them.
    arrivals: Option<Vec<Arrival>>,
}

/// How a routine ends from some choice.
#[derive(Clone, Copy)]
struct Success {
    /// The position at which it returns.
    end: usize,
    /// The branches that get there.
    history: History,
}

/// A choice or a predicate whose outcome is not known yet.
#[derive(Clone, Copy)]
struct Pending {
    thread: Thread,
    position: usize,
    /// What there is to try, if it is a `Try`.
    branches: Option<Branches>,
    /// The index of the branch that is being tried.
    branch: usize,
    /// The trial's history when it got here.
    history: History,
}

/// Where a run has got to.
#[derive(Clone, Copy)]
struct Trial {
    thread: Thread,
    position: usize,
    /// How many predicates it is inside.
    predicates: usize,
    /// The block of tokens in which it last made a choice.
    block: usize,
    /// The branches taken since the innermost pending choice or predicate.
    history: History,
}

impl Trial {
    fn new(thread: Thread, position: usize) -> Self {
        Self {
            thread,
            position,
            predicates: 0,
            block: position / BLOCK,
            history: History::EMPTY,
        }
    }

    /// The place that it is at, as one to come back to. Its history starts again from there.
    fn pending(&mut self, branches: Option<Branches>) -> Pending {
        Pending {
            thread: self.thread,
            position: self.position,
            branches,
            branch: 0,
            history: core::mem::replace(&mut self.history, History::EMPTY),
        }
    }

    fn call(&mut self, graph: &mut Graph, body: StepAddress) {
        self.thread = Thread {
            top: body.frame(),
            below: graph.stacks.push(self.thread.top, self.thread.below),
        };
    }
}

impl Default for Packrat {
    fn default() -> Self {
        Self {
            memo: Map::default(),
            successes: Vec::new(),
            histories: Histories::new(true),
            ahead: Vec::new(),
            pending: Vec::new(),
            arrivals: None,
        }
    }
}

impl Packrat {
    /// Forgets the memo.
    pub fn clear(&mut self) {
        self.memo.clear();
        self.successes.clear();
        self.histories.reset(true);
    }

    /// The index of the branch to take at the next decision, if it has been settled.
    #[inline]
    pub fn next_branch(&mut self) -> Option<usize> {
        self.ahead.pop().map(|index| index as usize)
    }

    /// The index of the first branch that matches, for the `Try` at `choice`.
    pub fn choose(
        &mut self,
        graph: &mut Graph,
        terminals: &mut Terminals<'_>,
        choice: StepAddress,
        position: usize,
    ) -> Option<usize> {
        let thread = graph.restart(choice.frame());
        let key = key(graph, thread, position, 0);
        if self.memo.get(key).is_none() {
            self.run(graph, terminals, Trial::new(thread, position), thread.below);
        }

        let success = self.successes.get(self.memo.get(key)? as usize)?;
        debug_assert!(self.ahead.is_empty(), "the parser has caught up");
        self.histories
            .list_backwards(success.history, &mut self.ahead);
        self.next_branch()
    }

    /// Whether `predicate` holds at `position`.
    pub fn holds(
        &mut self,
        graph: &mut Graph,
        terminals: &mut Terminals<'_>,
        predicate: StepAddress,
        position: usize,
    ) -> bool {
        let tables = graph.tables;
        let mut trial = Trial::new(graph.restart(predicate.frame()), position);
        trial.call(graph, tables.body(predicate));
        trial.predicates = 1;

        let matches = self.run(graph, terminals, trial, trial.thread.below);
        matches != tables.is_negated(predicate)
    }

    /// Runs the rest of a parse, and returns its arrivals.
    pub fn explore(
        graph: &mut Graph,
        terminals: &mut Terminals<'_>,
        thread: Thread,
        position: usize,
    ) -> Vec<Arrival> {
        let mut packrat = Self {
            arrivals: Some(vec![Arrival { position, thread }]),
            histories: Histories::new(false),
            ..Self::default()
        };
        packrat.run(
            graph,
            terminals,
            Trial::new(thread, position),
            CellId::BOTTOM,
        );
        packrat.arrivals.unwrap_or_default()
    }

    /// Whether the routine whose call is at `goal` returns.
    fn run(
        &mut self,
        graph: &mut Graph,
        terminals: &mut Terminals<'_>,
        mut trial: Trial,
        goal: CellId,
    ) -> bool {
        let tables = graph.tables;
        self.pending.clear();
        loop {
            graph.work += 1;
            let mut goes_on = true;
            match self.decide(graph, terminals, &mut trial) {
                Move::Go(step) => trial.thread = trial.thread.at(step),
                Move::Reduce(_) => {
                    trial.thread = trial.thread.at(tables.next(trial.thread.top.step()));
                }
                Move::Match(step) => {
                    trial.thread = trial.thread.at(step);
                    trial.position += 1;
                    self.arrive(&trial, trial.thread);
                }
                Move::Call(body) => trial.call(graph, body),
                Move::Require(body) => {
                    self.pending.push(trial.pending(None));
                    trial.call(graph, body);
                    trial.predicates += 1;
                }
                Move::Return => {
                    self.settle_choices(graph, &mut trial);
                    if trial.thread.below == goal {
                        return true;
                    }
                    goes_on = self.leave_routine(graph, &mut trial);
                }
                Move::Accept => return true,
                Move::Fail | Move::Peek(_) | Move::Try(_) => goes_on = false,
            }
            if !goes_on && !self.backtrack(graph, &mut trial) {
                return false;
            }
        }
    }

    /// Remembers that the choices of the routine that is returning have succeeded. They are never
    /// tried again, which is what sets ordered choice apart.
    fn settle_choices(&mut self, graph: &Graph, trial: &mut Trial) {
        let call = trial.thread.below;
        while let Some(choice) = self.pending.pop_if(|choice| choice.thread.below == call) {
            let key = key(graph, choice.thread, choice.position, trial.predicates);
            self.memo.add(key, self.successes.len() as u32);
            self.successes.push(Success {
                end: trial.position,
                history: trial.history,
            });
            trial.history = self.histories.join(choice.history, trial.history);
        }
    }

    /// Returns to the caller, and tells whether it can go on there.
    fn leave_routine(&mut self, graph: &mut Graph, trial: &mut Trial) -> bool {
        let call = trial.thread.below;
        let caller = graph.stacks.frame(call).step();
        trial.thread = graph.returned(trial.thread);

        // Only arrivals can refer to a call that has ended.
        if self.arrivals.is_none() {
            graph.stacks.release(call);
        }

        if !graph.tables.is_predicate(caller) {
            return true;
        }
        let predicate = self.pending.pop();
        let predicate = predicate.expect("a predicate is pending until it ends");
        trial.position = predicate.position;
        trial.history = self.histories.with_branch(predicate.history, 0);
        trial.predicates -= 1;
        !graph.tables.is_negated(caller)
    }

    /// The next move, with any choice made or recalled.
    #[inline(always)]
    fn decide(&mut self, graph: &Graph, terminals: &mut Terminals<'_>, trial: &mut Trial) -> Move {
        let tables = graph.tables;
        let step = trial.thread.top.step();
        let position = trial.position;

        let floor = || tables.floor(graph.stacks.frame(trial.thread.below));
        let mut next = tables.next_move(step, terminals(position), floor);
        if !matches!(tables.operation(step), Operation::Choose) {
            return next;
        }

        if let Move::Peek(record) = next {
            // How far each branch gets is known only by running it.
            next = match self.arrivals {
                Some(_) => Move::Try(tables.outcomes(record)),
                None => tables.peek_move(record, &mut |ahead| terminals(position + ahead)),
            };
        }

        let is_new_block = core::mem::replace(&mut trial.block, position / BLOCK) != trial.block;
        if is_new_block || matches!(next, Move::Try(_)) {
            self.recall_or_begin(graph, trial, next)
        } else {
            next
        }
    }

    /// The move at a choice that the memo covers, where `next` is what the tables say.
    fn recall_or_begin(&mut self, graph: &Graph, trial: &mut Trial, next: Move) -> Move {
        let key = key(graph, trial.thread, trial.position, trial.predicates);
        match self.memo.get(key) {
            Some(FAILED) => Move::Fail,
            Some(success) => {
                let start = trial.position;
                let success = self.successes[success as usize];
                trial.position = success.end;
                trial.history = self.histories.join(trial.history, success.history);
                if trial.position > start && trial.thread.below != CellId::BOTTOM {
                    self.arrive(trial, graph.returned(trial.thread));
                }
                Move::Return
            }
            None if self.is_stalled(trial.position) => Move::Fail,
            None => {
                let Move::Try(branches) = next else {
                    self.pending.push(trial.pending(None));
                    return next;
                };
                self.pending.push(trial.pending(Some(branches)));
                trial.history = self.histories.with_branch(History::EMPTY, 0);
                let first = graph.tables.branch_step(branches, 0);
                first.map_or(Move::Fail, Move::Go)
            }
        }
    }

    /// Whether a routine is going round without taking a token, and so will never end.
    fn is_stalled(&self, position: usize) -> bool {
        let long_ago = self.pending.iter().rev().nth(PATIENCE as usize);
        long_ago.is_some_and(|choice| choice.position == position)
    }

    /// Moves `trial` to the last place that has another way on, if there is one.
    fn backtrack(&mut self, graph: &Graph, trial: &mut Trial) -> bool {
        let tables = graph.tables;
        while let Some(failed) = self.pending.pop() {
            let step = failed.thread.top.step();
            trial.position = failed.position;

            if tables.is_predicate(step) {
                trial.predicates -= 1;
                if tables.is_negated(step) {
                    trial.thread = failed.thread.at(tables.next(step));
                    trial.history = self.histories.with_branch(failed.history, 0);
                    return true;
                }
                continue;
            }

            let branch = failed.branch + 1;
            if let Some(branches) = failed.branches
                && let Some(alternative) = tables.branch_step(branches, branch)
            {
                self.pending.push(Pending { branch, ..failed });
                trial.thread = failed.thread.at(alternative);
                trial.history = self.histories.with_branch(History::EMPTY, branch);
                return true;
            }

            let key = key(graph, failed.thread, failed.position, trial.predicates);
            self.memo.add(key, FAILED);
        }
        false
    }

    fn arrive(&mut self, trial: &Trial, thread: Thread) {
        if trial.predicates == 0
            && let Some(arrivals) = &mut self.arrivals
        {
            arrivals.push(Arrival {
                position: trial.position,
                thread,
            });
        }
    }
}

/// All that the rest of a routine depends on. What happens inside a predicate is remembered apart,
/// since it leaves no arrivals.
fn key(graph: &Graph, thread: Thread, position: usize, predicates: usize) -> [u32; 3] {
    let floor = graph.tables.floor(graph.stacks.frame(thread.below));
    [
        thread.top.0,
        floor << 1 | u32::from(predicates > 0),
        position as u32,
    ]
}
