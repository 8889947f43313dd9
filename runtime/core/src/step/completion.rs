//! Finds the cheapest way to finish an input, by Dijkstra's algorithm over the productions that are
//! still open.
//!
//! ```text
//! value ::= NUM | "[" value "]" | "(" value "," value ")";
//! ```
//!
//! After `[(1` the stack holds two open productions. The inner one needs `"," value ")"` and the
//! outer one `"]"`. The cheapest `value` is known beforehand, so the ending is `, NUM ) ]`.

use super::graph::{Graph, Thread};
use super::map::Map;
use crate::tables::{END, List, Operation, ProductionAddress, Symbol, Tables, Terminal};
use alloc::{collections::BinaryHeap, vec, vec::Vec};
use core::cmp::Reverse;
use sentential_format::{CallStep, ChooseStep, MatchStep};

/// The cost of what cannot be written.
pub(crate) const NEVER: u32 = 1 << 20;

/// The cheapest sentence of each symbol.
pub(crate) struct Completer {
    tables: Tables,
    /// The cost of each.
    terminals: Vec<u32>,
    nonterminals: Vec<Cheapest>,
}

/// How best to write a nonterminal.
#[derive(Clone, Copy)]
struct Cheapest {
    cost: u32,
    /// Meaningless while the cost is [`NEVER`].
    production: ProductionAddress,
}

/// A way from one configuration to another.
#[derive(Clone)]
pub(crate) struct Leg {
    /// The index of the leg before.
    pub from: usize,
    /// What a step of a plan reads on the way.
    symbol: Option<Symbol>,
    /// What an automaton reads on the way: the rest of a production.
    symbols: Option<List<Symbol>>,
    /// `None` once the input has ended.
    pub to: Option<Thread>,
}

impl Leg {
    /// The first of a way that starts at `thread`.
    pub fn to(thread: Thread) -> Self {
        Self {
            from: 0,
            symbol: None,
            symbols: None,
            to: Some(thread),
        }
    }

    /// Adds each leg that starts at `thread`, where the one with the index `from` ends.
    pub fn add_all(graph: &mut Graph, thread: Thread, from: usize, legs: &mut Vec<Self>) {
        graph.work += 1;
        match graph.tables.is_top_down() {
            true => add_steps(graph, thread, from, legs),
            false => add_items(graph, thread, from, legs),
        }
    }

    /// What is read on the way.
    pub fn symbols(&self) -> impl Iterator<Item = Symbol> + use<> {
        self.symbol
            .into_iter()
            .chain(self.symbols.clone().into_iter().flatten())
    }
}

impl Completer {
    /// `terminals` holds the cost of each.
    pub fn new(tables: Tables, terminals: Vec<u32>) -> Self {
        let unknown = Cheapest {
            cost: NEVER,
            production: ProductionAddress(0),
        };
        let mut completer = Self {
            tables,
            terminals,
            nonterminals: vec![unknown; tables.nonterminal_count()],
        };

        let mut improved = true;
        while core::mem::take(&mut improved) {
            for production in tables.productions() {
                let facts = tables.production(production);
                let cost = completer.cost_of_all(facts.rhs);
                let best = &mut completer.nonterminals[facts.lhs.index()];
                if cost < best.cost {
                    *best = Cheapest { cost, production };
                    improved = true;
                }
            }
        }
        completer
    }

    /// Terminals that lead from `thread` to the end, `END` included. Precedence and predicates may
    /// yet refuse them.
    pub fn complete(&self, graph: &mut Graph, thread: Thread) -> Option<Vec<Terminal>> {
        let mut legs = vec![Leg::to(thread)];
        let mut seen = Map::default();

        // Each entry is the cost of a whole way, and the index of its last leg.
        let mut queue = BinaryHeap::new();
        queue.push(Reverse((0, 0)));
        while let Some(Reverse((cost, index))) = queue.pop() {
            let Some(thread) = legs[index].to else {
                return Some(self.spell(&legs, index));
            };
            if seen.add(thread.key(), 0).is_some() {
                continue;
            }

            let known = legs.len();
            Leg::add_all(graph, thread, index, &mut legs);
            for (index, leg) in legs.iter().enumerate().skip(known) {
                let total = cost + self.cost_of_leg(leg);
                if total < NEVER {
                    queue.push(Reverse((total, index)));
                }
            }
        }
        None
    }

    /// The terminals along the way that ends in the leg at `index`. They are found last first.
    fn spell(&self, legs: &[Leg], mut index: usize) -> Vec<Terminal> {
        let mut terminals = Vec::new();
        let mut unread = Vec::new();
        while index != 0 {
            let leg = &legs[index];
            unread.extend(leg.symbols());
            while let Some(symbol) = unread.pop() {
                match symbol {
                    Symbol::Terminal(terminal) => terminals.push(terminal),
                    Symbol::Nonterminal(nonterminal) => {
                        let production = self.nonterminals[nonterminal.index()].production;
                        unread.extend(self.tables.production(production).rhs);
                    }
                }
            }
            index = leg.from;
        }
        terminals.reverse();
        terminals
    }

    fn cost(&self, symbol: Symbol) -> u32 {
        match symbol {
            Symbol::Terminal(END) => 0,
            Symbol::Terminal(terminal) => self.terminals[terminal.index()],
            Symbol::Nonterminal(nonterminal) => self.nonterminals[nonterminal.index()].cost,
        }
    }

    fn cost_of_all(&self, symbols: List<Symbol>) -> u32 {
        symbols.fold(0, |sum, symbol| NEVER.min(sum + self.cost(symbol)))
    }

    fn cost_of_leg(&self, leg: &Leg) -> u32 {
        let one = leg.symbol.map_or(0, |symbol| self.cost(symbol));
        let several = leg.symbols.clone();
        one + several.map_or(0, |symbols| self.cost_of_all(symbols))
    }
}

/// Adds a leg for each production that is open in an automaton's top state.
fn add_items(graph: &mut Graph, thread: Thread, from: usize, legs: &mut Vec<Leg>) {
    for item in graph.tables.items(thread.top.state()) {
        let production = graph.tables.production(item.production);
        let read = item.dot as usize;
        let accepts = production.rhs.clone().last() == Some(Symbol::Terminal(END));
        legs.push(Leg {
            from,
            symbol: None,
            symbols: Some(production.rhs.after(read)),
            to: (!accepts).then(|| graph.reduce(thread, production.lhs, read)),
        });
    }
}

/// Adds a leg for each way on from a step of a plan. A call is passed over as one symbol.
fn add_steps(graph: &Graph, thread: Thread, from: usize, legs: &mut Vec<Leg>) {
    let tables = graph.tables;
    let step = thread.top.step();
    let onwards = thread.at(tables.next(step));
    let mut add = |symbol, to| {
        legs.push(Leg {
            from,
            symbol,
            symbols: None,
            to: (symbol != Some(Symbol::Terminal(END))).then_some(to),
        });
    };

    match tables.operation(step) {
        Operation::Match => {
            let terminal = tables.read(step, MatchStep::terminal);
            add(Some(Symbol::Terminal(terminal)), onwards);
        }
        Operation::Call => {
            let nonterminal = tables.read(step, CallStep::nonterminal);
            add(Some(Symbol::Nonterminal(nonterminal)), onwards);
        }
        Operation::Choose => {
            let branches = tables.read(step, ChooseStep::branches);
            for branch in (0..).map_while(|index| tables.branch_step(branches, index)) {
                add(None, thread.at(branch));
            }
        }
        Operation::Require | Operation::Forbid | Operation::Reduce => add(None, onwards),
        Operation::Return => add(None, graph.returned(thread)),
    }
}
