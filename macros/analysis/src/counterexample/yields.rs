//! The shortest phrase of each nonterminal that fits a stretch of a given lookahead.
//!
//! ```text
//! e ::= "-" e | "(" e ")" | "1";
//! ```
//!
//! The shortest `e` is `1`, and the shortest that begins with `( -` is `( - 1 )`.
//!
//! This is the product of the grammar with the automaton of "the lookahead, then anything"
//! (Bar-Hillel, Perles and Shamir, 1961). A position counts the lookahead's tokens that have gone
//! by, and the last position takes any token.

use super::Event;
use crate::{Grammar, NonterminalId, ProductionId, Symbol, TerminalId};

/// The cost of a token. A node of a tree costs 1, so shorter inputs win, and among those smaller
/// trees.
pub(super) const TOKEN: u32 = 16;
/// The cost of a token that the author cannot type, so that an example holds it only where it must.
const UNWRITABLE_TOKEN: u32 = 20 * TOKEN;
/// The cost of what is impossible, or too long to show.
pub(super) const NEVER: u32 = 1000 * TOKEN;
/// How many tokens of a lookahead are heeded.
pub(super) const MAX_LOOKAHEAD: usize = crate::MAX_K as usize;

/// A cost for each position.
pub(super) type Costs = [u32; MAX_LOOKAHEAD + 1];

pub(super) struct Yields<'a> {
    pub grammar: &'a Grammar,
    pub lookahead: Vec<TerminalId>,
    pub unwritable: Option<TerminalId>,
    /// By nonterminal and the positions before and after it, its shortest phrase.
    best: Vec<Shortest>,
}

#[derive(Clone, Copy)]
struct Shortest {
    cost: u32,
    /// The production at its root.
    production: ProductionId,
}

impl<'a> Yields<'a> {
    pub fn new(
        grammar: &'a Grammar,
        lookahead: &[TerminalId],
        unwritable: Option<TerminalId>,
    ) -> Self {
        let lookahead = lookahead[..lookahead.len().min(MAX_LOOKAHEAD)].to_vec();
        let width = lookahead.len() + 1;
        let none = Shortest {
            cost: NEVER,
            production: ProductionId(0),
        };
        let best = vec![none; grammar.nonterminal_count() * width * width];
        let mut yields = Self {
            grammar,
            lookahead,
            unwritable,
            best,
        };

        let mut users = vec![Vec::new(); grammar.nonterminal_count()];
        for id in grammar.production_ids() {
            for symbol in &grammar.production(id).rhs {
                if let Symbol::Nonterminal(used) = symbol {
                    users[used.index()].push(id);
                }
            }
        }

        // A production is looked at again whenever a symbol in it gets a shorter phrase.
        let mut pending: std::collections::VecDeque<_> = grammar.production_ids().collect();
        let mut queued = vec![true; pending.len()];
        while let Some(id) = pending.pop_front() {
            queued[id.index()] = false;
            if yields.improve(id) {
                for &user in &users[grammar.production(id).lhs.index()] {
                    if !std::mem::replace(&mut queued[user.index()], true) {
                        pending.push_back(user);
                    }
                }
            }
        }
        yields
    }

    /// The same table for another lookahead.
    pub fn beginning_with(&self, lookahead: &[TerminalId]) -> Self {
        Self::new(self.grammar, lookahead, self.unwritable)
    }

    /// The positions around a phrase on which the lookahead makes no demand.
    pub fn free(&self) -> (usize, usize) {
        (self.lookahead.len(), self.lookahead.len())
    }

    /// The cost of the shortest phrase of `symbols`.
    pub fn least(&self, symbols: &[Symbol]) -> u32 {
        let end = self.lookahead.len();
        let mut total = 0;
        for &symbol in symbols {
            total = NEVER.min(total + self.cost(symbol, end, end));
        }
        total
    }

    /// The cost of getting from position `from` to each other one by a phrase of `symbols`.
    pub fn across(&self, symbols: &[Symbol], from: usize) -> Costs {
        let mut costs = [NEVER; MAX_LOOKAHEAD + 1];
        costs[from] = 0;

        for &symbol in symbols {
            // Going down, each position is overwritten only after the later ones have read it.
            let mut to = self.lookahead.len() + 1;
            while to > from {
                to -= 1;
                let mut least = NEVER;
                let mut middle = from;
                while middle <= to {
                    if costs[middle] < least {
                        least = least.min(costs[middle] + self.cost(symbol, middle, to));
                    }
                    middle += 1;
                }
                costs[to] = least;
            }
        }
        costs
    }

    /// Adds the events of the shortest phrase of `symbols` between two positions. There must be
    /// one.
    pub fn spell(&self, symbols: &[Symbol], positions: (usize, usize), events: &mut Vec<Event>) {
        // Post-order is the reverse of a pre-order that takes the last child first.
        let start = events.len();
        let mut pending = Vec::new();
        self.split(symbols, positions, &mut pending);

        while let Some((symbol, from, to)) = pending.pop() {
            match symbol {
                Symbol::Terminal(terminal) => events.push(Event::Shift(terminal)),
                Symbol::Nonterminal(nonterminal) => {
                    let production = self.best[self.slot(nonterminal, from, to)].production;
                    events.push(Event::Reduce(production));
                    self.split(
                        &self.grammar.production(production).rhs,
                        (from, to),
                        &mut pending,
                    );
                }
            }
        }

        events[start..].reverse();
    }

    /// By nonterminal, the cost of the shortest whole input with a hole for it.
    pub fn around(&self) -> Vec<u32> {
        let grammar = self.grammar;
        let mut around = vec![NEVER; grammar.nonterminal_count()];
        let mut pending = std::collections::VecDeque::new();
        for entry in grammar.entries() {
            let start = grammar.production(entry.production).lhs;
            around[start.index()] = 0;
            pending.push_back(start);
        }

        while let Some(outer) = pending.pop_front() {
            for &id in grammar.productions_of(outer) {
                let rhs = &grammar.production(id).rhs;
                let whole = self.least(rhs);
                for &symbol in rhs {
                    if let Symbol::Nonterminal(inner) = symbol
                        && whole < NEVER
                    {
                        let cost = around[outer.index()] + 1 + whole - self.least(&[symbol]);
                        if cost < around[inner.index()] {
                            around[inner.index()] = cost;
                            pending.push_back(inner);
                        }
                    }
                }
            }
        }
        around
    }

    /// Records the phrases of a production that beat the best so far, and says whether any does.
    fn improve(&mut self, id: ProductionId) -> bool {
        let production = self.grammar.production(id);
        let mut improved = false;

        for from in 0..self.lookahead.len() + 1 {
            let costs = self.across(&production.rhs, from);
            for (to, &cost) in costs[..self.lookahead.len() + 1].iter().enumerate() {
                let slot = self.slot(production.lhs, from, to);
                if cost + 1 < self.best[slot].cost {
                    self.best[slot] = Shortest {
                        cost: cost + 1,
                        production: id,
                    };
                    improved = true;
                }
            }
        }
        improved
    }

    /// Adds each symbol with the positions around it in the shortest phrase.
    fn split(
        &self,
        symbols: &[Symbol],
        (from, mut to): (usize, usize),
        parts: &mut Vec<(Symbol, usize, usize)>,
    ) {
        let start = parts.len();
        for (index, &symbol) in symbols.iter().enumerate().rev() {
            let before = self.across(&symbols[..index], from);
            let middle =
                (from..=to).min_by_key(|&middle| before[middle] + self.cost(symbol, middle, to));
            let middle = middle.expect("positions never go back");
            parts.push((symbol, middle, to));
            to = middle;
        }
        parts[start..].reverse();
    }

    #[inline(always)]
    fn cost(&self, symbol: Symbol, from: usize, to: usize) -> u32 {
        match symbol {
            Symbol::Nonterminal(nonterminal) => self.best[self.slot(nonterminal, from, to)].cost,
            Symbol::Terminal(terminal) if from == self.lookahead.len() => match self.unwritable {
                Some(unwritable) if unwritable.0 == terminal.0 => UNWRITABLE_TOKEN,
                _ => TOKEN,
            },
            Symbol::Terminal(terminal)
                if to == from + 1 && self.lookahead[from].0 == terminal.0 =>
            {
                TOKEN
            }
            Symbol::Terminal(_) => NEVER,
        }
    }

    #[inline(always)]
    fn slot(&self, nonterminal: NonterminalId, from: usize, to: usize) -> usize {
        let width = self.lookahead.len() + 1;
        (nonterminal.index() * width + from) * width + to
    }
}
