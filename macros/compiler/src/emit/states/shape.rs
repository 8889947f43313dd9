//! What the automaton as a whole says about how to write each state.

use crate::emit::{Emitter, grouped, recipes};
use sentential_analysis::lr::{Automaton, StateId};
use sentential_analysis::sorted::SortedSet;
use sentential_analysis::{Symbol, graph};
use std::collections::{HashMap, HashSet};

/// States that act alike share a function once there are more than this many. Fewer are worth a
/// function each, in which the state under a reduction is known.
pub(super) const UNSHARED_LIMIT: usize = 4;

pub(super) struct Shape<'a> {
    pub automaton: &'a Automaton,
    predecessors: Vec<Vec<StateId>>,
    /// The state whose function each state uses.
    spokesmen: Vec<StateId>,
    /// Whether each state is put on the stack. Only a goto ever looks there.
    pushed: Vec<bool>,
    /// The symbols that keep the gap before them, for spans.
    marked: HashSet<Symbol>,
    /// The number of distinct actions in all states that have a function of their own.
    pub action_count: usize,
}

impl<'a> Shape<'a> {
    pub fn new(emitter: &Emitter, automaton: &'a Automaton) -> Self {
        let mut alike: HashMap<_, Vec<StateId>> = HashMap::new();
        for (index, state) in automaton.states.iter().enumerate() {
            alike
                .entry(&state.actions)
                .or_default()
                .push(StateId::new(index));
        }
        let (mut spokesmen, mut action_count) = (Vec::new(), 0);
        for (index, state) in automaton.states.iter().enumerate() {
            let group = &alike[&state.actions];
            spokesmen.push(if group.len() > UNSHARED_LIMIT {
                group[0]
            } else {
                StateId::new(index)
            });
            if spokesmen[index].index() == index {
                action_count += grouped(&state.actions).len();
            }
        }
        let (predecessors, marked) = (automaton.predecessors(), marked_symbols(emitter));
        let mut shape = Self {
            automaton,
            predecessors,
            spokesmen,
            pushed: Vec::new(),
            marked,
            action_count,
        };
        shape.pushed = shape.pushed_states(emitter);
        shape
    }

    pub fn spokesman(&self, state: StateId) -> StateId {
        self.spokesmen[state.index()]
    }

    /// The states that use the function of `spokesman`.
    pub fn members(&self, spokesman: StateId) -> SortedSet<StateId> {
        (0..self.spokesmen.len())
            .map(StateId::new)
            .filter(|&state| self.spokesman(state) == spokesman)
            .collect()
    }

    pub fn is_pushed(&self, state: StateId) -> bool {
        self.pushed[state.index()]
    }

    pub fn is_marked(&self, symbol: Symbol) -> bool {
        self.marked.contains(&symbol)
    }

    /// Whether just one transition leads to `state`, and it has a function of its own.
    pub fn has_one_way_in(&self, state: StateId) -> bool {
        self.predecessors[state.index()].len() == 1 && self.members(state).len() == 1
    }

    /// The states that can lie just under any of `states`.
    pub fn under(&self, states: &SortedSet<StateId>) -> SortedSet<StateId> {
        states
            .iter()
            .flat_map(|state| &self.predecessors[state.index()])
            .copied()
            .collect()
    }

    /// A reduction must pop the same number of states on every path, so the states that can stand
    /// at one position of it are all pushed if any is.
    fn pushed_states(&self, emitter: &Emitter) -> Vec<bool> {
        let states = &self.automaton.states;
        let mut ties = vec![Vec::new(); states.len()];
        for spokesman in self.spokesmen.iter().copied().collect::<SortedSet<_>>() {
            let longest = states[spokesman.index()]
                .kernel
                .iter()
                .filter(|&&item| emitter.lowered.grammar.rest(item).is_empty());
            let mut level = self.members(spokesman);
            let shared = usize::from(level.len() > 1);
            for _ in 0..longest
                .map(|item| item.dot as usize)
                .max()
                .unwrap_or(0)
                .max(shared)
            {
                for (a, b) in level.iter().zip(level.iter().skip(1)) {
                    ties[a.index()].push(b.index());
                    ties[b.index()].push(a.index());
                }
                level = self.under(&level);
            }
        }
        graph::reachable(
            &ties,
            (0..states.len()).filter(|&index| states[index].gotos().next().is_some()),
        )
    }
}

/// A production's left side starts where its first symbol does, so that keeps its mark if the left
/// side needs one.
fn marked_symbols(emitter: &Emitter) -> HashSet<Symbol> {
    let grammar = &emitter.lowered.grammar;
    let mut pending = Vec::new();
    for &id in &emitter.slots.live {
        pending.extend(
            recipes::marks_needed(emitter, id)
                .into_iter()
                .filter_map(|gap| grammar.production(id).rhs.get(gap)),
        );
    }
    let mut marked = HashSet::new();
    while let Some(&symbol) = pending.pop() {
        if marked.insert(symbol)
            && let Symbol::Nonterminal(nonterminal) = symbol
        {
            pending.extend(
                grammar
                    .productions_of(nonterminal)
                    .iter()
                    .filter_map(|&id| grammar.production(id).rhs.first()),
            );
        }
    }
    marked
}
