//! The one automaton type, whatever built it.

use crate::{
    Grammar, Item, NonterminalId, Overruled, ProductionId, Reason, Ruling, Symbol, TerminalId,
};

crate::id! {
    /// A state of an [`Automaton`].
    StateId
}

/// A way to build an automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// Reduces whatever comes next.
    Lr0,
    /// Reduces on the FOLLOW set.
    Slr,
    /// LR(0) states with exact merged lookaheads.
    Lalr,
    /// Behaves as canonical LR(k), and splits states or reads further only where that takes it.
    Minimal(u8),
    /// Knuth's LR(1).
    Canonical,
    /// LR(1), and where that conflicts, as many tokens at run time as it takes.
    Unbounded,
}

/// A shift-reduce parser. State `i` starts entry `i` of the grammar, and shifting `END` accepts.
#[derive(Clone, Debug)]
pub struct Automaton {
    /// All states, those that precedence cuts off included.
    pub states: Vec<State>,
    /// What nothing settled. The actions hold yacc's choice: the shift, or else the earliest
    /// production.
    pub conflicts: Vec<Conflict>,
    /// What declarations settled.
    pub settlements: Vec<Settlement>,
    /// The preferred productions that have a say in the order of its [`Action::Try`]s.
    pub preferred: Vec<ProductionId>,
    /// A preference that no such order was found to serve.
    pub overruled: Option<Overruled>,
}

/// One state.
#[derive(Clone, Debug)]
pub struct State {
    /// Sorted. Only a start state has an item with its dot at 0.
    pub kernel: Vec<Item>,
    /// Sorted by symbol, and as they were before any conflict was settled.
    pub transitions: Vec<(Symbol, StateId)>,
    /// Sorted by terminal. A terminal that is not listed is an error.
    pub actions: Vec<(TerminalId, Action)>,
}

/// What to do on seeing a token.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    /// Take the token.
    Shift(StateId),
    /// End a production.
    Reduce(ProductionId),
    /// An error that `nonassoc` or `!x` asked for. Unlike an unlisted terminal, no default
    /// reduction may replace it.
    Reject,
    /// Look at the token after this one. Sorted by terminal.
    Peek(Vec<(TerminalId, Action)>),
    /// Take the first of these that leads to a full parse. Each is a `Shift` or a `Reduce`.
    Try(Vec<Action>),
}

/// A state with several actions for one token.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    /// Where.
    pub state: StateId,
    /// On which token.
    pub terminal: TerminalId,
    /// Whether a shift is among the actions.
    pub shift: bool,
    /// The reductions among the actions, sorted.
    pub reductions: Vec<ProductionId>,
}

/// A choice about a reduction that a declaration made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settlement {
    /// Where.
    pub state: StateId,
    /// The token that could be shifted.
    pub terminal: TerminalId,
    /// The production that could be reduced.
    pub production: ProductionId,
    /// The outcome. Where another production is preferred it is `Shift`, as this one does not end.
    pub ruling: Ruling,
    /// The declaration.
    pub reason: Reason,
}

impl State {
    /// The state after `symbol`.
    pub fn transition(&self, symbol: Symbol) -> Option<StateId> {
        self.transitions
            .binary_search_by_key(&symbol, |&(on, _)| on)
            .ok()
            .map(|index| self.transitions[index].1)
    }

    /// The symbol that leads to this state, which all its kernel items have just read. A start
    /// state has none.
    pub(crate) fn entered_by(&self, grammar: &Grammar) -> Option<Symbol> {
        let item = self.kernel[0];
        let position = item.dot.checked_sub(1)?;
        Some(grammar.production(item.production).rhs[position as usize])
    }

    /// The transitions on nonterminals.
    pub fn gotos(&self) -> impl Iterator<Item = (NonterminalId, StateId)> {
        self.transitions
            .iter()
            .filter_map(|&(symbol, target)| match symbol {
                Symbol::Nonterminal(nonterminal) => Some((nonterminal, target)),
                Symbol::Terminal(_) => None,
            })
    }
}
