//! Rows of symbols that share their tails, each knowing at a glance how it can begin.
//!
//! Sets of tokens are folded into 128 bits. They only prune the search, so tokens that share a bit
//! cost time alone.

use crate::counterexample::frontier::mix;
use crate::counterexample::yields::{NEVER, TOKEN, Yields};
use crate::{Grammar, Item, NonterminalKind, Sets, Symbol, TerminalId, TerminalSet};

/// A position in [`Rows`].
pub(super) type Row = usize;
pub(super) const EMPTY: Row = 0;

/// What a token adds to the cost of a candidate. A move adds only 1, so that long chains of layers
/// are followed before any operator is put in.
pub(super) const TOKEN_WEIGHT: u32 = 12;

pub(super) fn bit(terminal: TerminalId) -> u128 {
    1 << (terminal.0 % 128)
}

/// What the search asks about a grammar at every step.
pub(in crate::counterexample) struct Outlook {
    /// By nonterminal.
    first: Vec<u128>,
    nullable: Vec<bool>,
    weights: Vec<u32>,
    pub(super) follow: Vec<u128>,
    /// By nonterminal, the items that wait for it, each with the tokens that can then follow it.
    pub(super) uses: Vec<Vec<(Item, u128)>>,
    /// By production. It is empty for one that no input can use.
    pub(super) production_first: Vec<u128>,
}

impl Outlook {
    pub fn new(grammar: &Grammar, sets: &Sets, shortest: &Yields) -> Self {
        let fold = |set: &TerminalSet| set.iter().fold(0, |bits, terminal| bits | bit(terminal));
        let mut outlook = Self {
            first: Vec::new(),
            nullable: Vec::new(),
            weights: Vec::new(),
            follow: Vec::new(),
            uses: vec![Vec::new(); grammar.nonterminal_count()],
            production_first: Vec::new(),
        };

        for id in grammar.nonterminal_ids() {
            outlook.first.push(fold(sets.first(id)));
            outlook.follow.push(fold(sets.follow(id)));
            outlook.nullable.push(sets.nullable(id));

            // A long phrase is no harder to find than a short one, as both sides take it whole.
            let tokens = shortest.least(&[Symbol::Nonterminal(id)]) / TOKEN;
            outlook
                .weights
                .push((tokens * TOKEN_WEIGHT).clamp(2, 3 * TOKEN_WEIGHT));
        }

        for id in grammar.production_ids() {
            let production = grammar.production(id);
            let usable = shortest.least(&production.rhs) < NEVER
                && grammar.kind(production.lhs) != NonterminalKind::Start;

            // Going from the right, these can begin what has been passed, and can come next.
            let mut first = 0;
            let mut next = outlook.follow[production.lhs.index()];
            for (dot, &symbol) in production.rhs.iter().enumerate().rev().filter(|_| usable) {
                if let Symbol::Nonterminal(used) = symbol {
                    outlook.uses[used.index()].push((
                        Item {
                            production: id,
                            dot: dot as u32,
                        },
                        next,
                    ));
                }

                let (begins, nullable) = outlook.beginning(symbol);
                if !nullable {
                    first = 0;
                    next = 0;
                }
                first |= begins;
                next |= begins;
            }
            outlook.production_first.push(first);
        }
        outlook
    }

    /// What a symbol adds to the cost of a candidate.
    pub(super) fn weight(&self, symbol: Symbol) -> u32 {
        match symbol {
            Symbol::Terminal(_) => TOKEN_WEIGHT,
            Symbol::Nonterminal(nonterminal) => self.weights[nonterminal.index()],
        }
    }

    /// The tokens that can begin a symbol, and whether it can be empty.
    fn beginning(&self, symbol: Symbol) -> (u128, bool) {
        match symbol {
            Symbol::Terminal(terminal) => (bit(terminal), false),
            Symbol::Nonterminal(nonterminal) => (
                self.first[nonterminal.index()],
                self.nullable[nonterminal.index()],
            ),
        }
    }
}

/// The first symbol of a row. The other fields speak of the whole row.
pub(super) struct Cell {
    pub symbol: Symbol,
    pub next: Row,
    pub first: u128,
    pub nullable: bool,
    pub length: usize,
    pub weight: u32,
    pub fingerprint: u64,
}

pub(super) struct Rows<'a> {
    outlook: &'a Outlook,
    cells: Vec<Cell>,
}

impl<'a> Rows<'a> {
    pub fn new(outlook: &'a Outlook) -> Self {
        let symbol = Symbol::Terminal(TerminalId::END);
        let empty = Cell {
            symbol,
            next: EMPTY,
            first: 0,
            nullable: true,
            length: 0,
            weight: 0,
            fingerprint: 0,
        };
        Self {
            outlook,
            cells: vec![empty],
        }
    }

    pub fn head(&self, row: Row) -> Option<Symbol> {
        if row == EMPTY {
            None
        } else {
            Some(self.cells[row].symbol)
        }
    }

    pub fn symbols(&self, mut row: Row) -> Vec<Symbol> {
        let mut symbols = Vec::new();
        while let Some(symbol) = self.head(row) {
            symbols.push(symbol);
            row = self.cells[row].next;
        }
        symbols
    }

    pub fn prepend(&mut self, mut symbols: &[Symbol], mut next: Row) -> Row {
        while let [ref earlier @ .., symbol] = *symbols {
            let tail = &self.cells[next];
            let (first, nullable) = self.outlook.beginning(symbol);
            let code = match symbol {
                Symbol::Terminal(terminal) => terminal.0 as u64 * 2,
                Symbol::Nonterminal(nonterminal) => nonterminal.0 as u64 * 2 + 1,
            };

            self.cells.push(Cell {
                symbol,
                next,
                first: if nullable { first | tail.first } else { first },
                nullable: nullable && tail.nullable,
                length: tail.length + 1,
                weight: tail.weight + self.outlook.weight(symbol),
                fingerprint: mix(tail.fingerprint, code),
            });
            symbols = earlier;
            next = self.cells.len() - 1;
        }
        next
    }
}

impl std::ops::Index<Row> for Rows<'_> {
    type Output = Cell;

    #[inline(always)]
    fn index(&self, row: Row) -> &Cell {
        &self.cells[row]
    }
}
