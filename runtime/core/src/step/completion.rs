//! Finds the cheapest way to finish an input, by Dijkstra's algorithm over the productions that are
//! still open.

use super::graph::{Graph, Thread};
use super::map::Map;
use crate::tables::moves::step;
use crate::tables::{List, Symbol, Tables};
use crate::tokens::END;
use alloc::{collections::BinaryHeap, vec, vec::Vec};
use core::cmp::Reverse;

/// The cost of what cannot be written.
pub(crate) const NEVER: u32 = 1 << 20;

/// The cheapest sentence of each symbol.
pub(crate) struct Completer {
    tables: Tables,
    terminals: Vec<u32>,
    /// The cost, and the address of the production to use.
    nonterminals: Vec<(u32, u32)>,
}

/// A way from one configuration to another.
struct Leg {
    from: usize,
    symbol: Option<Symbol>,
    symbols: Option<List>,
    /// `None` once the input has ended.
    to: Option<Thread>,
}

impl Completer {
    /// `terminals` holds the cost of each.
    pub fn new(tables: Tables, terminals: Vec<u32>) -> Self {
        let mut completer = Self {
            tables,
            terminals,
            nonterminals: vec![(NEVER, 0); tables.nonterminal_count()],
        };
        let mut improved = true;
        while core::mem::take(&mut improved) {
            for address in tables.productions() {
                let production = tables.production(address);
                let cost = completer.cost_of_all(production.rhs);
                if cost < completer.nonterminals[production.lhs as usize].0 {
                    (completer.nonterminals[production.lhs as usize], improved) =
                        ((cost, address), true);
                }
            }
        }
        completer
    }

    /// Terminals that lead from `thread` to the end, `END` included. Precedence and predicates may
    /// yet refuse them.
    pub fn complete(&self, graph: &mut Graph, thread: Thread) -> Option<Vec<u32>> {
        let mut legs = vec![Leg {
            from: 0,
            symbol: None,
            symbols: None,
            to: Some(thread),
        }];
        let (mut queue, mut seen) = (BinaryHeap::new(), Map::default());
        queue.push(Reverse((0, 0)));
        while let Some(Reverse((cost, index))) = queue.pop() {
            let Some(thread) = legs[index].to else {
                return Some(self.spell(&legs, index));
            };
            if seen.add([thread.top, thread.below, 0], 0).is_some() {
                continue;
            }
            graph.work += 1;
            let known = legs.len();
            add_legs(graph, thread, index, &mut legs);
            for (index, leg) in legs.iter().enumerate().skip(known) {
                let first = leg.symbol.map_or(0, |symbol| self.cost(symbol));
                let total = cost
                    + first
                    + leg
                        .symbols
                        .clone()
                        .map_or(0, |symbols| self.cost_of_all(symbols));
                if total < NEVER {
                    queue.push(Reverse((total, index)));
                }
            }
        }
        None
    }

    /// The terminals along the way that ends in the leg at `index`.
    fn spell(&self, legs: &[Leg], mut index: usize) -> Vec<u32> {
        let (mut terminals, mut unread) = (Vec::new(), Vec::new());
        while index != 0 {
            unread.extend(legs[index].symbol);
            let mut symbols = legs[index].symbols.clone();
            loop {
                unread.extend(symbols.take().into_iter().flatten().map(Symbol::decode));
                match unread.pop() {
                    Some(Symbol::Terminal(terminal)) => terminals.push(terminal),
                    Some(Symbol::Nonterminal(id)) => {
                        symbols =
                            Some(self.tables.production(self.nonterminals[id as usize].1).rhs);
                    }
                    None => break,
                }
            }
            index = legs[index].from;
        }
        terminals.reverse();
        terminals
    }

    fn cost(&self, symbol: Symbol) -> u32 {
        match symbol {
            Symbol::Terminal(END) => 0,
            Symbol::Terminal(id) => self.terminals[id as usize],
            Symbol::Nonterminal(id) => self.nonterminals[id as usize].0,
        }
    }

    fn cost_of_all(&self, symbols: List) -> u32 {
        symbols.fold(0, |sum, word| {
            NEVER.min(sum + self.cost(Symbol::decode(word)))
        })
    }
}

fn add_legs(graph: &mut Graph, thread: Thread, from: usize, legs: &mut Vec<Leg>) {
    let (tables, Thread { top, below }) = (graph.tables, thread);
    if !tables.is_top_down() {
        let mut items = tables.items(top);
        while let Some([address, dot]) = items.group() {
            let mut production = tables.production(address);
            let accepts =
                production.rhs.clone().last().map(Symbol::decode) == Some(Symbol::Terminal(END));
            production.rhs.by_ref().take(dot as usize).for_each(drop);
            let to = (!accepts).then(|| graph.reduce(thread, production.lhs, dot as usize));
            legs.push(Leg {
                from,
                symbol: None,
                symbols: Some(production.rhs),
                to,
            });
        }
        return;
    }
    let mut add = |symbol, top, below| {
        let to = (symbol != Some(Symbol::Terminal(END))).then_some(Thread { top, below });
        legs.push(Leg {
            from,
            symbol,
            symbols: None,
            to,
        });
    };
    match tables.word(top) {
        step::MATCH => add(
            Some(Symbol::Terminal(tables.word(top + step::OPERAND))),
            tables.next(top),
            below,
        ),
        step::CALL => add(
            Some(Symbol::Nonterminal(tables.word(top + step::NONTERMINAL))),
            tables.next(top),
            below,
        ),
        step::CHOOSE => tables
            .list(top + step::NEXT)
            .for_each(|branch| add(None, branch, below)),
        step::REQUIRE | step::REDUCE => add(None, tables.next(top), below),
        _ => add(None, tables.next(graph.frame(below)), graph.parent(below)),
    }
}
