//! Questions about finished automata.

use super::{Action, Automaton, State, StateId};
use crate::sorted::Arrange;
use crate::{Grammar, ProductionId, TerminalId, graph};
use std::collections::HashSet;

impl Automaton {
    /// The numbers of shift/reduce and of reduce/reduce conflicts, as bison counts them.
    pub fn conflict_counts(&self) -> (usize, usize) {
        let mut shift_reduce = 0;
        let mut reduce_reduce = 0;
        for conflict in &self.conflicts {
            shift_reduce += usize::from(conflict.shift);
            reduce_reduce += conflict.reductions.len() - 1;
        }
        (shift_reduce, reduce_reduce)
    }

    /// For each state, those with a transition to it, in ascending order.
    pub fn predecessors(&self) -> Vec<Vec<StateId>> {
        let mut predecessors = vec![Vec::new(); self.states.len()];
        for (index, state) in self.states.iter().enumerate() {
            for &(_, target) in &state.transitions {
                predecessors[target.index()].push(StateId::new(index));
            }
        }
        predecessors
    }

    /// How many more states there are than in the LR(0) automaton. Under `Minimal(1)`, 0 means that
    /// this is the LALR automaton.
    pub fn split_states(&self) -> usize {
        let kernels: HashSet<_> = self.states.iter().map(|state| &state.kernel).collect();
        self.states.len() - kernels.len()
    }

    /// The most tokens that any state looks at, and at least 1.
    pub fn lookahead(&self) -> usize {
        fn depth(actions: &[(TerminalId, Action)]) -> usize {
            let mut most = 1;
            for (_, action) in actions {
                if let Action::Peek(later) = action {
                    most = most.max(1 + depth(later));
                }
            }
            most
        }

        self.states
            .iter()
            .map(|state| depth(&state.actions))
            .max()
            .unwrap_or(1)
    }

    /// Whether anything is decided at run time.
    pub fn is_dynamic(&self) -> bool {
        let tries = |(_, action): &(TerminalId, Action)| matches!(action, Action::Try(_));
        self.states
            .iter()
            .any(|state| state.actions.iter().any(tries))
    }

    /// For each state, whether the gotos and the shifts that won their conflicts still lead to it.
    pub fn reachable_states(&self, grammar: &Grammar) -> Vec<bool> {
        let successors = self.states.iter().map(|state| {
            let mut targets: Vec<usize> = state.gotos().map(|(_, target)| target.index()).collect();
            for_each_leaf(&state.actions, &mut |action| {
                if let Action::Shift(target) = action {
                    targets.push(target.index());
                }
            });
            targets
        });

        graph::reachable(&successors.collect::<Vec<_>>(), 0..grammar.entries().len())
    }
}

impl State {
    /// What to do on seeing `terminal`.
    pub fn action(&self, terminal: TerminalId) -> Option<&Action> {
        self.actions
            .binary_search_by_key(&terminal, |&(on, _)| on)
            .ok()
            .map(|index| &self.actions[index].1)
    }
}

/// For each production, whether a state that is still reachable once conflicts are settled reduces
/// it. The entries' own productions count as usable.
pub fn usable_productions(grammar: &Grammar, automaton: &Automaton) -> Vec<bool> {
    let mut usable = vec![false; grammar.productions().len()];
    for entry in grammar.entries() {
        usable[entry.production.index()] = true;
    }

    let reachable = automaton.reachable_states(grammar);
    for (state, reachable) in automaton.states.iter().zip(reachable) {
        for_each_leaf(&state.actions, &mut |action| {
            if let Action::Reduce(production) = action {
                usable[production.index()] |= reachable;
            }
        });
    }
    usable
}

/// A place where merging states makes an LALR parser act otherwise than an LR(1) parser.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Divergence {
    /// The state of the LALR automaton.
    pub state: StateId,
    /// The next token.
    pub terminal: TerminalId,
    /// The production that wins the token there, by being reduced or through `nonassoc`, though on
    /// some paths to the state the token cannot follow it.
    pub production: ProductionId,
}

/// Compares the `Lalr` automaton of a grammar with its `Minimal(1)` one, in the states that are
/// still reachable. With no divergence, both parse every input alike. The result is sorted.
pub fn divergences(grammar: &Grammar, lalr: &Automaton, minimal: &Automaton) -> Vec<Divergence> {
    // A state's twin is the LALR state that it is a copy of. A state is numbered after one of its
    // predecessors, so its twin is known by its turn.
    let mut twins: Vec<StateId> = (0..minimal.states.len()).map(StateId::new).collect();
    let mut found = Vec::new();
    for (index, reachable) in minimal.reachable_states(grammar).into_iter().enumerate() {
        let state = twins[index];
        let exact = &minimal.states[index];
        let merged = &lalr.states[state.index()];
        for (&(_, target), &(_, twin)) in exact.transitions.iter().zip(&merged.transitions) {
            twins[target.index()] = twin;
        }
        if !reachable {
            continue;
        }

        // Merging only adds tokens, so one pass over the merged actions meets every exact one.
        let mut merged_actions = merged.actions.iter();
        for &(terminal, ref action) in &exact.actions {
            let production = match merged_actions.find(|(on, _)| *on == terminal) {
                Some((_, other)) if other == action => continue,
                Some(&(_, Action::Reduce(production))) => production,
                Some((_, Action::Reject)) => rejecting_production(lalr, state, terminal),
                _ => continue,
            };
            found.push(Divergence {
                state,
                terminal,
                production,
            });
        }
    }

    found.arrange_by(|divergence| (divergence.state, divergence.terminal));
    found.dedup();
    found
}

/// The production whose `nonassoc` makes `terminal` an error in `state`.
fn rejecting_production(
    automaton: &Automaton,
    state: StateId,
    terminal: TerminalId,
) -> ProductionId {
    // The ruling that removes the shift is the last one.
    let end = automaton
        .settlements
        .partition_point(|settled| (settled.state, settled.terminal) <= (state, terminal));
    automaton.settlements[end - 1].production
}

/// Visits the actions, and in place of each `Peek` or `Try` those within it.
fn for_each_leaf(actions: &[(TerminalId, Action)], visit: &mut dyn FnMut(&Action)) {
    for (_, action) in actions {
        match action {
            Action::Peek(further) => for_each_leaf(further, visit),
            Action::Try(tried) => tried.iter().for_each(&mut *visit),
            _ => visit(action),
        }
    }
}
