//! Makes the decisions that no fixed number of tokens can make, in the way that the parser asks
//! for.

use super::Graph;
use super::adaptive::Predictor;
use super::packrat::Packrat;
use super::unbounded::Settler;
use crate::tables::{Branches, Frame, StepAddress, Terminal};
use crate::tokens::TokenStream;
use alloc::vec::Vec;

/// Gives the terminal of the token at a position.
pub(crate) type Terminals<'a> = dyn FnMut(usize) -> Terminal + 'a;

/// What has been worked out for earlier decisions. Each is made for the real stack of a graph.
#[derive(Default)]
pub(crate) struct Decider {
    predictor: Predictor,
    packrat: Packrat,
    settler: Settler,
}

impl Decider {
    /// The index of the branch to take at the next decision, if an earlier one has passed it.
    #[inline]
    pub fn settled(&mut self) -> Option<usize> {
        self.settler
            .next_branch()
            .or_else(|| self.packrat.next_branch())
    }

    /// The index of the branch to take from `top`, before the token at `position`.
    pub fn choose(
        &mut self,
        graph: &mut Graph,
        terminals: &mut Terminals<'_>,
        top: Frame,
        branches: Branches,
        mut position: usize,
    ) -> Option<usize> {
        if graph.tables.is_peg() {
            self.packrat.choose(graph, terminals, top.step(), position)
        } else if graph.tables.is_top_down() {
            self.predictor.predict(graph, terminals, branches, position)
        } else {
            self.settler.settle(graph, top.state(), &mut |_, _| {
                position += 1;
                terminals(position - 1)
            })
        }
    }

    /// The same for an automaton in `top` over `stack`, whose readings may have a say in the next
    /// `tokens`. Also tells how many of those it has looked at, each once.
    pub fn settle_on(
        &mut self,
        graph: &mut Graph,
        stack: &mut Vec<Frame>,
        top: Frame,
        tokens: &mut dyn TokenStream,
    ) -> (Option<usize>, usize) {
        let mut looks = 0;
        core::mem::swap(stack, &mut graph.stacks.real);
        let index = self
            .settler
            .settle(graph, top.state(), &mut |graph, threads| {
                looks += 1;
                tokens.peek_guided(looks - 1, &mut |it| graph.can_take(threads, it))
            });
        core::mem::swap(stack, &mut graph.stacks.real);
        (index, looks)
    }

    /// Whether `predicate` holds before the token at `position`.
    pub fn holds(
        &mut self,
        graph: &mut Graph,
        terminals: &mut Terminals<'_>,
        predicate: StepAddress,
        position: usize,
    ) -> bool {
        self.packrat.holds(graph, terminals, predicate, position)
    }

    /// Forgets what it knows by position, but not the branches that it has settled.
    pub fn forget_positions(&mut self) {
        self.packrat.clear();
    }

    /// Forgets all that depends on the input, for a parser that has gone back.
    pub fn rewind(&mut self) {
        self.forget_positions();
        while self.settled().is_some() {}
    }
}
