//! An automaton seen backwards, and with every action of its unsettled conflicts still open.

use super::yields::{NEVER, Yields};
use super::{Event, Reading};
use crate::lr::{Action, Automaton, Conflict, Settlement, StateId};
use crate::{Grammar, Item, ProductionId, Ruling, Symbol, TerminalId};

pub(super) struct Routes<'a> {
    grammar: &'a Grammar,
    pub automaton: &'a Automaton,
    /// By state, those with a transition to it.
    pub predecessors: Vec<Vec<StateId>>,
    /// By state.
    conflicts: Vec<Vec<&'a Conflict>>,
    /// By state, what declarations have settled there.
    rulings: Vec<Vec<&'a Settlement>>,
}

impl<'a> Routes<'a> {
    pub fn new(grammar: &'a Grammar, automaton: &'a Automaton) -> Self {
        let mut rulings = vec![Vec::new(); automaton.states.len()];
        for settled in &automaton.settlements {
            rulings[settled.state.index()].push(settled);
        }

        let mut conflicts = vec![Vec::new(); automaton.states.len()];
        for conflict in &automaton.conflicts {
            conflicts[conflict.state.index()].push(conflict);
        }

        Self {
            grammar,
            automaton,
            predecessors: automaton.predecessors(),
            conflicts,
            rulings,
        }
    }

    /// The action in the table, and those that it is in conflict with.
    pub fn actions(&self, state: StateId, terminal: TerminalId) -> Vec<Action> {
        let Some(chosen) = self.automaton.states[state.index()].action(terminal) else {
            return Vec::new();
        };
        if let Action::Try(tried) = chosen {
            return tried.clone();
        }
        let mut actions = vec![chosen.clone()];

        // Where a conflict has a shift, the table holds it, so only reductions can be missing.
        let conflict = self.conflicts[state.index()]
            .iter()
            .find(|conflict| conflict.terminal == terminal);
        for &production in conflict.map_or(&[][..], |conflict| &conflict.reductions) {
            if actions[0] != Action::Reduce(production) && actions[0] != Action::Reject {
                actions.push(Action::Reduce(production));
            }
        }
        actions
    }

    pub fn states(&self, wanted: impl Fn(StateId) -> bool) -> Vec<StateId> {
        (0..self.automaton.states.len())
            .map(StateId::new)
            .filter(|&state| wanted(state))
            .collect()
    }

    pub fn transition(&self, state: StateId, symbol: Symbol) -> Option<StateId> {
        self.automaton.states[state.index()].transition(symbol)
    }

    /// Whether `item` is in the closure of `state`.
    pub fn holds(&self, state: StateId, item: Item) -> bool {
        let lhs = Symbol::Nonterminal(self.grammar.production(item.production).lhs);
        self.automaton.states[state.index()].kernel.contains(&item)
            || item.dot == 0 && self.transition(state, lhs).is_some()
    }

    /// By state, the cost of the shortest input that leads to it.
    pub fn distances(&self, yields: &Yields) -> Vec<u32> {
        let states = &self.automaton.states;
        let entry_costs: Vec<_> = states
            .iter()
            .map(|state| yields.least(state.entered_by(self.grammar).as_slice()))
            .collect();

        // The start states come first, one for each entry.
        let mut distances = vec![NEVER; states.len()];
        let mut frontier = super::frontier::Frontier::default();
        for (start, distance) in distances[..self.grammar.entries().len()]
            .iter_mut()
            .enumerate()
        {
            *distance = 0;
            frontier.push(0, start);
        }

        while let Some(state) = frontier.pop() {
            for (_, target) in &states[state].transitions {
                let distance = distances[state] + entry_costs[target.index()];
                if distance < distances[target.index()] {
                    distances[target.index()] = distance;
                    frontier.push(distance, target.index());
                }
            }
        }
        distances
    }

    /// Whether no declaration rules out any of the events of a whole parse.
    pub fn allows(&self, reading: &Reading) -> bool {
        let mut stack = vec![StateId::new(reading.entry(self.grammar))];
        // The reductions since the last shift, which can be judged once the next token is known.
        let mut reductions = Vec::new();

        for &event in &reading.events {
            let state = stack[stack.len() - 1];
            let symbol = match event {
                Event::Reduce(id) => {
                    reductions.push((state, id));
                    let production = self.grammar.production(id);
                    stack.truncate(stack.len() - production.rhs.len());
                    Symbol::Nonterminal(production.lhs)
                }
                Event::Shift(terminal) => {
                    let forbidden = |(state, id)| self.forbids(state, terminal, Some(id));
                    if self.forbids(state, terminal, None) || reductions.drain(..).any(forbidden) {
                        return false;
                    }
                    Symbol::Terminal(terminal)
                }
            };

            let Some(next) = self.transition(stack[stack.len() - 1], symbol) else {
                return false;
            };
            stack.push(next);
        }
        true
    }

    /// Whether a declaration rules out a reduction, or with none the shift, when `terminal` is
    /// next.
    pub fn forbids(
        &self,
        state: StateId,
        terminal: TerminalId,
        reduction: Option<ProductionId>,
    ) -> bool {
        if reduction.is_some_and(|production| self.grammar.bars(production, terminal)) {
            return true;
        }

        self.rulings[state.index()].iter().any(|settled| {
            settled.terminal == terminal
                && match settled.ruling {
                    Ruling::Shift => reduction == Some(settled.production),
                    Ruling::Reduce => reduction.is_none(),
                    Ruling::Reject => true,
                }
        })
    }
}
