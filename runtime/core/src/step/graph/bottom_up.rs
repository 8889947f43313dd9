//! Moves the threads of an automaton.
//!
//! They fork only where it looks at a fixed number of tokens, so there are never many.

use super::{Graph, Thread, Waiting};
use crate::step::progress::ProgressCheck;
use crate::tables::{Action, Branches, Nonterminal, StateAddress, Terminal};
use alloc::vec::Vec;

impl Graph {
    /// Follows each waiting thread until it has shifted `terminal` or died.
    pub(super) fn advance_bottom_up(&mut self, terminal: Terminal, survivors: &mut Vec<Thread>) {
        let tables = self.tables;
        let mut progress = ProgressCheck::new();
        while let Some(Waiting {
            mut thread,
            mut action,
        }) = self.waiting.pop()
        {
            while !progress.is_stalled(|| self.stacks.depth(thread.below) as usize) {
                self.visit(thread.top);
                let next = match action.take() {
                    Some(forced) => forced,
                    None => tables.action(thread.top.state(), terminal),
                };
                match next {
                    Action::Reduce(production) => {
                        let reduction = tables.reduction(production);
                        thread = self.reduce(thread, reduction.lhs, reduction.length);
                        continue;
                    }
                    Action::Shift(state) => survivors.extend(self.shift(thread, state)),
                    Action::Peek(record) => self.fork(thread, tables.outcomes(record), terminal),
                    Action::Try(branches) => self.fork(thread, branches, terminal),
                    Action::Accept => survivors.push(Thread::ACCEPTED),
                    Action::Fail => {}
                }
                break;
            }
        }
    }

    /// The thread after a shift, unless another has got there already.
    fn shift(&mut self, thread: Thread, state: StateAddress) -> Option<Thread> {
        let shifted = Thread {
            top: state.frame(),
            below: self.stacks.push_shared(thread.top, thread.below),
        };
        let is_new = !self.is_forked || self.seen.is_new(self.hash(&[shifted]), 0);
        is_new.then_some(shifted)
    }

    fn fork(&mut self, thread: Thread, branches: Branches, terminal: Terminal) {
        let count = self.tables.list(branches).len();
        self.is_forked |= count > 1;
        for index in (0..count).rev() {
            let action = Some(self.tables.branch_action(branches, index, terminal));
            self.waiting.push(Waiting { thread, action });
        }
    }

    /// Pops `length` symbols and reads `lhs`.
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
