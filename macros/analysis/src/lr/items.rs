//! Numbers all the items of a grammar, so that a set of them is a bit set.
//!
//! They are numbered by the symbol after the dot and then by production, with the finished ones
//! last. Walking a bit set of these numbers yields a state's transitions and their kernels in
//! order, with no sorting.

use crate::{Grammar, Item, NonterminalId, ProductionId, Sets, Symbol};

crate::id! {
    /// A position in [`Items::list`].
    ItemNumber
}

/// Every item of a grammar.
pub(super) struct Items {
    pub list: Box<[NumberedItem]>,
    /// The first item of each production.
    pub starts: Box<[ItemNumber]>,
    /// For each nonterminal, the first items of its productive productions.
    pub predicted: Box<[Box<[ItemNumber]>]>,
}

/// An item, with what exploring a state would otherwise look up in the grammar.
#[derive(Clone, Copy)]
pub(super) struct NumberedItem {
    pub item: Item,
    pub lhs: NonterminalId,
    /// The symbol after the dot.
    pub symbol: Option<Symbol>,
    /// One past the number of the last item with the same symbol.
    pub group_end: u32,
    /// The item with the dot moved on. It means nothing for a finished item.
    pub advanced: ItemNumber,
}

impl Items {
    pub fn new(grammar: &Grammar, sets: &Sets) -> Self {
        let ends = group_ends(grammar);
        let blank = NumberedItem {
            item: Item {
                production: ProductionId(0),
                dot: 0,
            },
            lhs: NonterminalId(0),
            symbol: None,
            group_end: 0,
            advanced: ItemNumber(0),
        };
        let mut list = vec![blank; ends[group_of(grammar, None)] as usize];
        let mut starts = vec![ItemNumber(0); grammar.productions().len()];

        // This is a counting sort that fills each group from its end. Going backwards also means
        // that an item's successor has its number by the time that it is needed.
        let mut free = ends.clone();
        for id in grammar.production_ids().rev() {
            let production = grammar.production(id);
            let mut advanced = ItemNumber(0);
            for dot in (0..=production.rhs.len()).rev() {
                let symbol = production.rhs.get(dot).copied();
                let group = group_of(grammar, symbol);
                free[group] -= 1;

                let number = ItemNumber::new(free[group] as usize);
                list[number.index()] = NumberedItem {
                    item: Item {
                        production: id,
                        dot: dot as u32,
                    },
                    lhs: production.lhs,
                    symbol,
                    group_end: ends[group],
                    advanced,
                };
                advanced = number;
            }
            starts[id.index()] = advanced;
        }

        let predicted = grammar.nonterminal_ids().map(|nonterminal| {
            grammar
                .productions_of(nonterminal)
                .iter()
                .filter(|&&id| sets.all_productive(&grammar.production(id).rhs))
                .map(|id| starts[id.index()])
                .collect()
        });
        Self {
            predicted: predicted.collect(),
            list: list.into(),
            starts: starts.into(),
        }
    }
}

/// The group of the items that have `symbol` after the dot.
fn group_of(grammar: &Grammar, symbol: Option<Symbol>) -> usize {
    match symbol {
        Some(Symbol::Terminal(terminal)) => terminal.index(),
        Some(Symbol::Nonterminal(nonterminal)) => grammar.terminal_count() + nonterminal.index(),
        None => grammar.terminal_count() + grammar.nonterminal_count(),
    }
}

/// For each group, how many items it and the groups before it hold.
fn group_ends(grammar: &Grammar) -> Vec<u32> {
    let finished = group_of(grammar, None);
    let mut ends = vec![0; finished + 1];
    for production in grammar.productions() {
        for dot in 0..=production.rhs.len() {
            ends[group_of(grammar, production.rhs.get(dot).copied())] += 1;
        }
    }

    for group in 0..finished {
        ends[group + 1] += ends[group];
    }
    ends
}
