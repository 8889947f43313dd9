//! What the automaton as a whole says about how to write each state.

use crate::emit::emitter::Emitter;
use crate::emit::recipes;
use sentential_analysis::lr::{Automaton, StateId};
use sentential_analysis::sorted::SortedSet;
use sentential_analysis::{Symbol, graph};
use std::collections::{HashMap, HashSet};

/// States that act alike share a function once there are more than this many. Fewer are worth a
/// function each, in which the state under a reduction is known.
pub(super) const UNSHARED_LIMIT: usize = 4;

/// An automaton, with what its code must keep on the stacks and which states share code.
pub(super) struct Shape<'a> {
    pub automaton: &'a Automaton,
    predecessors: Vec<Vec<StateId>>,
    /// The state whose function each state uses.
    representatives: Vec<StateId>,
    /// Whether every state is put on the stack, for the sake of run-time decisions.
    pub is_full: bool,
    /// Otherwise, whether each is. Only a goto ever looks there.
    pushed: Vec<bool>,
    /// The symbols that keep the gap before them, for spans.
    marked: HashSet<Symbol>,
}

/// The state whose function each state uses.
pub(super) fn representatives(automaton: &Automaton) -> Vec<StateId> {
    let mut alike: HashMap<_, Vec<StateId>> = HashMap::new();
    let mut representatives = Vec::new();
    for (index, state) in automaton.states.iter().enumerate() {
        let id = StateId::new(index);
        alike.entry(&state.actions).or_default().push(id);
        representatives.push(id);
    }

    for group in alike.values().filter(|group| group.len() > UNSHARED_LIMIT) {
        for member in group {
            representatives[member.index()] = group[0];
        }
    }
    representatives
}

impl<'a> Shape<'a> {
    pub fn new(emitter: &Emitter, automaton: &'a Automaton) -> Self {
        let mut shape = Self {
            automaton,
            predecessors: automaton.predecessors(),
            representatives: representatives(automaton),
            is_full: automaton.is_dynamic(),
            pushed: Vec::new(),
            marked: marked_symbols(emitter),
        };
        shape.pushed = shape.pushed_states(emitter);
        shape
    }

    /// The state whose function `state` uses.
    pub fn representative(&self, state: StateId) -> StateId {
        self.representatives[state.index()]
    }

    /// The states that use the function of `representative`.
    pub fn members(&self, representative: StateId) -> SortedSet<StateId> {
        (0..self.representatives.len())
            .map(StateId::new)
            .filter(|&state| self.representative(state) == representative)
            .collect()
    }

    /// Whether `state` is put on the stack of states.
    pub fn is_pushed(&self, state: StateId) -> bool {
        self.is_full || self.pushed[state.index()]
    }

    /// Whether the mark before `symbol` is put on the stack of marks.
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

    /// A state with a goto is pushed. A reduction must pop the same number of states on every
    /// path, so the states that can stand at one position of it are all pushed if any is.
    fn pushed_states(&self, emitter: &Emitter) -> Vec<bool> {
        let states = &self.automaton.states;
        let representatives: SortedSet<_> = self.representatives.iter().copied().collect();

        let mut ties = vec![Vec::new(); states.len()];
        for representative in representatives {
            let longest_reduction = states[representative.index()]
                .kernel
                .iter()
                .filter(|&&item| emitter.lowered.grammar.rest(item).is_empty())
                .map(|item| item.dot as usize)
                .max()
                .unwrap_or(0);

            // States that share a function are tied even if it reduces nothing itself, since it
            // may run ahead to a reduction.
            let mut level = self.members(representative);
            let depth = longest_reduction.max(usize::from(level.len() > 1));
            for _ in 0..depth {
                for pair in level.windows(2) {
                    ties[pair[0].index()].push(pair[1].index());
                    ties[pair[1].index()].push(pair[0].index());
                }
                level = self.under(&level);
            }
        }

        let with_gotos = (0..states.len()).filter(|&index| states[index].gotos().next().is_some());
        graph::reachable(&ties, with_gotos)
    }
}

/// The symbols before which some recipe needs a mark.
fn marked_symbols(emitter: &Emitter) -> HashSet<Symbol> {
    let grammar = &emitter.lowered.grammar;
    let mut pending = Vec::new();
    for &id in &emitter.slots.live {
        for gap in recipes::marks_needed(emitter, id) {
            pending.extend(grammar.production(id).rhs.get(gap));
        }
    }

    // A production's left side starts where its first symbol does, so that symbol keeps its mark
    // if the left side needs one.
    let mut marked = HashSet::new();
    while let Some(&symbol) = pending.pop() {
        if marked.insert(symbol)
            && let Symbol::Nonterminal(nonterminal) = symbol
        {
            for &id in grammar.productions_of(nonterminal) {
                pending.extend(grammar.production(id).rhs.first());
            }
        }
    }
    marked
}
