//! Settles the conflicts of `lr(*)`, by reading on until one stack is left.
//!
//! ```text
//! expr  ::= "(" param ")" "=>" expr | "(" expr ")" | NAME;
//! param ::= NAME;
//! ```
//!
//! In `(a) => a`, the `)` does not tell whether `a` is a `param` or an `expr`. Both readings are
//! followed on the [`Graph`] until `=>` ends the second. The one that is left has a history of all
//! the branches that it took, so conflicts inside the stretch are settled with the first. No token
//! is looked ahead at twice, however deep undecided brackets nest.

use super::graph::{CellId, Graph, Thread};
use crate::tables::{END, StateAddress, Terminal};
use alloc::vec::Vec;

/// What has been settled ahead of the parser.
#[derive(Default)]
pub(crate) struct Settler {
    /// The index of the branch for each conflict that the parser will meet, the next one last.
    ahead: Vec<u32>,
    /// The readings before and after a token. Only their allocations last, as does the next one's.
    threads: [Vec<Thread>; 2],
    /// For each cell above the real stack, whether it stands for several stacks.
    is_plural: Vec<bool>,
}

/// Gives the terminal of the next token, which the readings before it may have a say in.
pub(crate) type Reader<'a> = dyn FnMut(&mut Graph, &[Thread]) -> Terminal + 'a;

impl Settler {
    /// The index of the branch to take at the next conflict, if it has been settled.
    #[inline]
    pub fn next_branch(&mut self) -> Option<usize> {
        self.ahead.pop().map(|index| index as usize)
    }

    /// Settles the conflict in `top` over the real stack, and returns its branch. `None` if all
    /// readings come to an error.
    pub fn settle(
        &mut self,
        graph: &mut Graph,
        top: StateAddress,
        read: &mut Reader<'_>,
    ) -> Option<usize> {
        debug_assert!(self.ahead.is_empty(), "the parser has caught up");
        let start = graph.restart(top.frame());

        graph.histories.reset(true);
        let outcome = self.follow(graph, start, read);
        graph.histories.reset(false);

        outcome?;
        self.next_branch()
    }

    /// Fills `ahead`.
    fn follow(&mut self, graph: &mut Graph, start: Thread, read: &mut Reader<'_>) -> Option<()> {
        let [threads, survivors] = &mut self.threads;
        threads.clear();
        threads.push(start);
        self.is_plural.clear();

        let first_grown = graph.stacks.next_cell().0;
        loop {
            let terminal = read(graph, threads);
            graph.step(threads, terminal, survivors);
            core::mem::swap(threads, survivors);
            let first = *threads.first()?;

            if terminal == END {
                let histories = &graph.histories;
                histories.list_backwards(histories.accepted, &mut self.ahead);
                return Some(());
            }

            // A cell gets all its siblings during the token at which it is made.
            for id in first_grown + self.is_plural.len() as u32..graph.stacks.next_cell().0 {
                let parent = graph.stacks.parent(CellId(id)).0.checked_sub(first_grown);
                let is_above_plural = parent.is_some_and(|index| self.is_plural[index as usize]);
                let has_sibling = graph.stacks.sibling(CellId(id)).is_some();
                self.is_plural.push(has_sibling || is_above_plural);
            }

            if threads.len() == 1 && !self.is_plural[(first.below.0 - first_grown) as usize] {
                let mut cell = first.below;
                while cell.0 >= first_grown {
                    let history = graph.stacks.history(cell);
                    graph.histories.list_backwards(history, &mut self.ahead);
                    cell = graph.stacks.parent(cell);
                }
                return Some(());
            }
        }
    }
}
