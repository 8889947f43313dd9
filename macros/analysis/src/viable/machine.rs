//! An LR automaton as the searches run it: every way that its conflicts allow.

use crate::lr::{Action, Automaton, StateId};
use crate::{Grammar, NonterminalId, ProductionId, Sets, Symbol, TerminalId};

pub(super) struct Machine<'a> {
    pub grammar: &'a Grammar,
    pub sets: &'a Sets,
    pub automaton: &'a Automaton,
    /// By state, those with a transition to it.
    pub predecessors: Vec<Vec<StateId>>,
}

/// What a parser may do in one state on one token. Only a conflict leaves it a choice.
#[derive(Default)]
pub(super) struct Moves {
    pub shift: Option<StateId>,
    pub reductions: Vec<ProductionId>,
}

impl Machine<'_> {
    /// All that the parser may do in `state` on `token`.
    pub fn moves(&self, state: StateId, token: TerminalId) -> Moves {
        let conflicts = &self.automaton.conflicts;
        let row = &self.automaton.states[state.index()];
        let mut moves = Moves::default();

        if let Ok(found) =
            conflicts.binary_search_by_key(&(state, token), |it| (it.state, it.terminal))
        {
            let shift = row.transition(Symbol::Terminal(token));
            moves.shift = shift.filter(|_| conflicts[found].shift);
            moves.reductions.clone_from(&conflicts[found].reductions);
        } else if let Ok(found) = row.actions.binary_search_by_key(&token, |&(on, _)| on) {
            match row.actions[found].1 {
                Action::Shift(target) => moves.shift = Some(target),
                Action::Reduce(production) => moves.reductions.push(production),
                _ => {}
            }
        }
        moves
    }

    pub fn acts_on(&self, state: StateId, token: TerminalId) -> bool {
        let moves = self.moves(state, token);
        moves.shift.is_some() || !moves.reductions.is_empty()
    }

    pub fn goto(&self, state: StateId, lhs: NonterminalId) -> StateId {
        self.automaton.states[state.index()]
            .transition(Symbol::Nonterminal(lhs))
            .expect("a reduction uncovers a state that awaits its left side")
    }

    /// The symbol that leads to `state`. A start state has none.
    pub fn entered_by(&self, state: StateId) -> Option<Symbol> {
        self.automaton.states[state.index()].entered_by(self.grammar)
    }
}
