//! Makes a run-time decision where the fast path meets it.
//!
//! The decision reads on from the parser's own tokens, and takes none of them. It needs the
//! parser's stack, which it borrows as the real stack of a [`Graph`].

use crate::step::{Decider, Graph, Terminals};
use crate::tables::{Branches, Frame, StepAddress, Tables, Terminal};
use crate::tokens::{Input, TokenStream};
use alloc::vec::Vec;

/// How many tokens all decisions together may look at, for each byte or token of the input.
const LOOKS_PER_UNIT: usize = 4;
const FREE_LOOKS: usize = 1024;

/// The decisions of one parse.
pub(super) struct LocalChoices {
    graph: Graph,
    pub decider: Decider,
    /// The terminals that the current decision has looked at, from the next token on.
    ahead: Vec<Terminal>,
    /// How many more tokens may be looked at.
    ///
    /// Each decision starts afresh. That takes quadratic time where many of them each read to the
    /// end of one long list, and for ever where they loop. A survey has neither fault, so it takes
    /// over once this is spent.
    looks_left: usize,
}

impl LocalChoices {
    pub fn new(tables: Tables, input: Input<'_>) -> Self {
        let length = match input {
            Input::Text(bytes) => bytes.len(),
            Input::External(tokens) => tokens.len(),
            Input::Recorded(tokens) => tokens.size(),
        };
        Self {
            graph: Graph::new(tables),
            decider: Decider::default(),
            ahead: Vec::new(),
            looks_left: FREE_LOOKS.saturating_add(length.saturating_mul(LOOKS_PER_UNIT)),
        }
    }

    pub fn is_spent(&self) -> bool {
        self.looks_left == 0
    }

    /// The index of the branch to take from `top`, over `stack`.
    pub fn choose(
        &mut self,
        stack: &mut Vec<Frame>,
        top: Frame,
        branches: Branches,
        tokens: &mut dyn TokenStream,
    ) -> Option<usize> {
        if !self.graph.tables.is_top_down() {
            let (index, looks) = self.decider.settle_on(&mut self.graph, stack, top, tokens);
            self.looks_left = self.looks_left.saturating_sub(looks + 1);
            return index;
        }

        let mut index = None;
        self.look_ahead(stack, tokens, &mut |decider, graph, terminals| {
            index = decider.choose(graph, terminals, top, branches, 0);
        });
        index
    }

    /// Whether `predicate` holds, over `stack`.
    pub fn holds(
        &mut self,
        stack: &mut Vec<Frame>,
        predicate: StepAddress,
        tokens: &mut dyn TokenStream,
    ) -> bool {
        let mut holds = false;
        self.look_ahead(stack, tokens, &mut |decider, graph, terminals| {
            holds = decider.holds(graph, terminals, predicate, 0);
        });
        holds
    }

    /// Runs `decide` with positions that count from the next token.
    fn look_ahead(
        &mut self,
        stack: &mut Vec<Frame>,
        tokens: &mut dyn TokenStream,
        decide: &mut dyn FnMut(&mut Decider, &mut Graph, &mut Terminals<'_>),
    ) {
        let ahead = &mut self.ahead;
        ahead.clear();
        self.decider.forget_positions();

        core::mem::swap(stack, &mut self.graph.stacks.real);
        decide(&mut self.decider, &mut self.graph, &mut |position| {
            while ahead.len() <= position {
                ahead.push(tokens.peek(ahead.len()));
            }
            ahead[position]
        });
        core::mem::swap(stack, &mut self.graph.stacks.real);

        self.looks_left = self.looks_left.saturating_sub(self.ahead.len() + 1);
    }
}
