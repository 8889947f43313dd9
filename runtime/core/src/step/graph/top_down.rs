//! Moves the threads of a plan, as in Scott and Johnstone, "GLL parsing" (2010).
//!
//! ```text
//! item ::= list "=" list | list ";";
//! list ::= "(" item* ")";
//! ```
//!
//! On `(((`, both branches of each `item` stay alive, so there are eight stacks. But all that call
//! `list` from the same step at the same token will read the same. So such calls are merged into
//! one cell, whose **siblings** remember the different stacks below. The routine is run once, and
//! returns to all of them. That keeps the work from growing exponentially.

use super::{CellId, Graph, Thread};
use crate::step::progress::{PATIENCE, ProgressCheck};
use crate::tables::{Branches, Frame, Move, Operation, StepAddress, Terminal};
use alloc::vec::Vec;
use sentential_format::{Case, ChooseStep};

/// A forked thread is recorded at least once in this many moves.
const MOST_UNRECORDED: usize = 8;

impl Graph {
    /// Follows each of `threads` until it has matched `terminal` or died.
    pub(super) fn advance_top_down(
        &mut self,
        threads: &[Thread],
        terminal: Terminal,
        survivors: &mut Vec<Thread>,
    ) {
        // The last to wait is followed first, so survivors come in order of preference.
        for &thread in threads.iter().rev() {
            self.waiting.push(thread);
        }

        let mut progress = ProgressCheck::new();
        while let Some(thread) = self.waiting.pop() {
            let mut next = Some(thread);
            let mut unrecorded = 0;
            while let Some(thread) = next {
                let floor = || self.tables.floor(self.stacks.frame(thread.below));
                let its_move = self.tables.next_move(thread.top.step(), terminal, floor);

                // Once records are kept, they end every loop. Threads that meet inside a routine
                // are noticed at its next call, token or return, which spares most records.
                let stays_inside = match its_move {
                    Move::Go(_) | Move::Reduce(_) => true,
                    Move::Fail => !self.enters_predicates,
                    _ => false,
                };
                unrecorded += 1;
                let is_futile = match self.is_forked {
                    true if stays_inside && unrecorded < MOST_UNRECORDED => false,
                    true => {
                        unrecorded = 0;
                        self.seen.add(thread.key(), 0).is_some()
                    }
                    false => progress.is_stalled(|| self.stacks.depth(thread.below) as usize),
                };
                if is_futile {
                    break;
                }
                next = self.make_move(thread, its_move, terminal, survivors);
            }
        }
    }

    /// Returns what `thread` becomes, unless it survives, dies or leaves others waiting.
    #[inline(always)]
    fn make_move(
        &mut self,
        thread: Thread,
        its_move: Move,
        terminal: Terminal,
        survivors: &mut Vec<Thread>,
    ) -> Option<Thread> {
        let tables = self.tables;
        let step = thread.top.step();
        self.visit(thread.top);

        let is_unlisted = || {
            tables.operation(step) == Operation::Choose
                && matches!(
                    tables.case(tables.read(step, ChooseStep::cases), terminal),
                    Case::Unlisted
                )
        };
        match its_move {
            Move::Go(next) => return Some(thread.at(next)),
            Move::Reduce(_) => return Some(thread.at(tables.next(step))),
            Move::Call(body) => return self.call(thread, body),
            Move::Require(body) => {
                if self.enters_predicates {
                    self.is_forked = true;
                    if let Some(inside) = self.call(thread, body) {
                        self.waiting.push(inside);
                    }
                }

                // A predicate that needs more than this token is given the benefit of the doubt.
                if self.verdict(body, terminal) != Some(tables.is_negated(step)) {
                    return Some(thread.at(tables.next(step)));
                }
            }
            Move::Return if self.enters_predicates && self.ends_predicate(thread) => {}
            Move::Return => self.return_to_all(thread.below),
            Move::Peek(record) => self.follow_branches(thread, tables.outcomes(record)),
            Move::Try(branches) => self.follow_branches(thread, branches),
            Move::Match(next) => survivors.push(thread.at(next)),
            Move::Accept => survivors.push(Thread::ACCEPTED),
            // A choice does not list the tokens that only a predicate in some branch looks for.
            Move::Fail if self.enters_predicates && tables.is_peg() && is_unlisted() => {
                self.follow_branches(thread, tables.read(step, ChooseStep::branches));
            }
            Move::Fail => {}
        }
        None
    }

    fn ends_predicate(&self, thread: Thread) -> bool {
        let caller = self.stacks.frame(thread.below);
        self.tables.is_predicate(caller.step())
    }

    fn follow_branches(&mut self, thread: Thread, branches: Branches) {
        let count = self.tables.list(branches).len();
        self.is_forked |= count > 1;
        for index in (0..count).rev() {
            if let Some(step) = self.tables.branch_step(branches, index) {
                self.waiting.push(thread.at(step));
            }
        }
    }

    /// Returns the thread that runs `body`, unless one for the same call is running already.
    fn call(&mut self, caller: Thread, body: StepAddress) -> Option<Thread> {
        let called = |below| Thread {
            top: body.frame(),
            below,
        };

        // A reading that stays on the real stack can be seen to be the same as a rival's.
        if !self.is_forked || self.stacks.is_real(caller.top, caller.below) {
            return Some(called(self.stacks.push_shared(caller.top, caller.below)));
        }

        let cell = self.stacks.push(caller.top, caller.below);
        let Some(first) = self.pushed.add([caller.top.0, 0, 0], cell.0).map(CellId) else {
            return Some(called(cell));
        };
        self.stacks.merge(first, cell);

        // The routine may have read nothing and returned before this caller came.
        let next = self.tables.next(caller.top.step());
        self.stacks.was_popped(first).then(|| caller.at(next))
    }

    fn return_to_all(&mut self, call: CellId) {
        let top = self.tables.next(self.stacks.frame(call).step()).frame();
        self.is_forked |= self.stacks.sibling(call).is_some();

        let mut next = Some(call);
        while let Some(cell) = next {
            let below = self.stacks.parent(cell);
            self.lowest = CellId(self.lowest.0.min(below.0));
            self.waiting.push(Thread { top, below });
            self.stacks.mark_popped(cell);
            next = self.stacks.sibling(cell);
        }
    }

    /// The thread after the first of the calls that `thread` is inside.
    pub fn returned(&self, thread: Thread) -> Thread {
        let call = self.stacks.frame(thread.below).step();
        Thread {
            top: self.tables.next(call).frame(),
            below: self.stacks.parent(thread.below),
        }
    }

    /// Whether the routine that starts at `step` matches, if its first token is enough to tell.
    fn verdict(&self, mut step: StepAddress, terminal: Terminal) -> Option<bool> {
        let tables = self.tables;
        let mut calls: Vec<Frame> = Vec::new();
        let mut is_taken = false;
        for _ in 0..PATIENCE {
            if is_taken && matches!(tables.operation(step), Operation::Match | Operation::Choose) {
                return None;
            }

            let floor = || calls.last().map_or(0, |&call| tables.floor(call));
            step = match tables.next_move(step, terminal, floor) {
                Move::Fail => return Some(false),
                Move::Match(next) => {
                    is_taken = true;
                    next
                }
                Move::Go(next) => next,
                Move::Reduce(_) => tables.next(step),
                Move::Call(body) => {
                    calls.push(step.frame());
                    body
                }
                Move::Return => match calls.pop() {
                    Some(call) => tables.next(call.step()),
                    None => return Some(true),
                },
                Move::Require(_) | Move::Peek(_) | Move::Try(_) | Move::Accept => return None,
            };
        }
        None
    }
}

impl Thread {
    /// The same stack under another step.
    #[inline(always)]
    pub fn at(self, step: StepAddress) -> Self {
        Self {
            top: step.frame(),
            below: self.below,
        }
    }
}
