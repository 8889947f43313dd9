//! Tells a guided lexer what a parser can take next, without moving the parser.

use super::{Graph, Landing, Reduced, Thread};
use crate::tables::{Frame, StateAddress, Tables, Terminal};
use alloc::{boxed::Box, vec::Vec};
use sentential_format::Case;

/// After this many reductions a walk gives way to the graph, which notices if they never end.
const LONGEST_WALK: usize = 1 << 10;

/// Answers for a parser with a plain stack. It holds only room to work in.
#[derive(Default)]
pub(crate) struct StackOracle {
    /// The frames that a walk has pushed, above what it has left of the real stack.
    pushed: Vec<Frame>,
    graph: Option<Box<Graph>>,
}

impl StackOracle {
    /// Whether `terminals` can come next, in that order, in `top` over `stack`. `land` tells where
    /// an automaton goes after a reduction.
    #[inline(never)]
    pub fn can_come(
        &mut self,
        tables: Tables,
        stack: &mut Vec<Frame>,
        top: Frame,
        terminals: &[u32],
        land: &mut dyn FnMut(Reduced) -> Landing,
    ) -> bool {
        if let (&[only], false) = (terminals, tables.is_top_down())
            && let Some(answer) = self.walk(tables, stack, top.state(), Terminal(only), land)
        {
            return answer;
        }

        let graph = self
            .graph
            .get_or_insert_with(|| Box::new(Graph::new(tables)));
        core::mem::swap(stack, &mut graph.stacks.real);
        let thread = graph.restart(top);
        let answer = graph.can_take(&[thread], terminals);
        core::mem::swap(stack, &mut graph.stacks.real);
        answer
    }

    /// Makes an automaton's reductions before `terminal`, on the side. `None` if it would have to
    /// look further ahead.
    #[inline]
    fn walk(
        &mut self,
        tables: Tables,
        mut stack: &[Frame],
        mut top: StateAddress,
        terminal: Terminal,
        land: &mut dyn FnMut(Reduced) -> Landing,
    ) -> Option<bool> {
        self.pushed.clear();
        let mut case = tables.case_of(top, terminal);
        for _ in 0..LONGEST_WALK {
            let Some(production) = case.reduction() else {
                let is_open = matches!(case.unpack(), Case::Peek(_) | Case::Try(_));
                return (!is_open).then(|| case.shift().is_some());
            };
            let reduction = tables.reduction(production);

            // The top is the first of the states that are popped.
            match reduction.length.checked_sub(1) {
                None => self.pushed.push(top.frame()),
                Some(below) => {
                    let own = below.min(self.pushed.len());
                    self.pushed.truncate(self.pushed.len() - own);
                    stack = &stack[..stack.len() - (below - own)];
                }
            }

            let uncovered = self.pushed.last().or(stack.last())?.state();
            let landing = land(Reduced {
                uncovered,
                lhs: reduction.lhs,
                terminal,
            });
            top = landing.state;
            case = landing.case;
        }
        None
    }
}

impl Graph {
    /// Whether some of `threads` can take `terminals` in that order. It leaves no cell behind.
    pub fn can_take(&mut self, threads: &[Thread], terminals: &[u32]) -> bool {
        let first_new = self.stacks.next_cell();
        let mut survivors = self.after(threads, Terminal(terminals[0]));
        for &terminal in &terminals[1..] {
            survivors = self.after(&survivors, Terminal(terminal));
        }

        self.stacks.release(first_new);
        !survivors.is_empty()
    }
}
