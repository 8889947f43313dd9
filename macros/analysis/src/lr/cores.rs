//! The LR(0) automaton. Every other automaton is made of copies of its states, which are called
//! cores.
//!
//! Items that always share their lookaheads share a **slot**. A core has one for each kernel item,
//! and then one for each nonterminal of its closure, in the order of its gotos. Productions that
//! can never be finished are left out.

use super::budget::Budget;
use crate::{
    Exhausted, Grammar, Item, NonterminalId, NonterminalKind, ProductionId, Sets, Symbol,
    TerminalSet,
};
use std::collections::HashMap;

/// About ten times what PostgreSQL's grammar takes.
const ITEM_LIMIT: usize = 6_000_000;
/// What it costs to make a state, in items.
pub(super) const STATE_COST: usize = 30;

/// A grammar with its LR(0) states. Core `i` starts entry `i`.
pub(super) struct Cores<'a> {
    pub grammar: &'a Grammar,
    pub sets: &'a Sets,
    pub list: Box<[Core]>,
}

/// An LR(0) state.
pub(super) struct Core {
    /// Sorted.
    pub kernel: Box<[Item]>,
    /// Sorted by symbol, so the gotos come last.
    pub transitions: Box<[Transition]>,
    /// The position of the first goto among the transitions.
    pub first_goto: usize,
    /// The terminals with a transition.
    pub shifts: TerminalSet,
    /// The finished productions, sorted, each with its slot.
    pub reductions: Box<[(ProductionId, usize)]>,
    /// For each transition, and each kernel item of its target, the slot that the item had here.
    pub sources: Box<[u32]>,
}

/// An edge between cores.
#[derive(Clone, Copy)]
pub(super) struct Transition {
    pub symbol: Symbol,
    pub target: u32,
    /// Where its run of [`Core::sources`] begins.
    pub sources: u32,
}

impl<'a> Cores<'a> {
    pub fn new(grammar: &'a Grammar, sets: &'a Sets) -> Result<Self, Exhausted> {
        let items = Items::new(grammar, sets);
        let mut explorer = Explorer {
            grammar,
            items: &items,
            kernels: Vec::new(),
            of_one_item: vec![None; items.list.len()].into(),
            of_several_items: HashMap::new(),
            marks: vec![0; items.list.len().div_ceil(128)].into(),
            kernel_slot: vec![0; items.list.len()].into(),
            closure_slot: vec![None; grammar.nonterminal_count()].into(),
        };
        for entry in grammar.entries() {
            explorer
                .kernels
                .push(vec![items.starts[entry.production.index()]]);
        }
        let mut budget = Budget::new(grammar, ITEM_LIMIT, "items");
        let mut list = Vec::new();
        while list.len() < explorer.kernels.len() {
            let core = explorer.explore(list.len());
            budget.spend(core.kernel[0].production, STATE_COST + core.sources.len())?;
            list.push(core);
        }
        Ok(Self {
            grammar,
            sets,
            list: list.into(),
        })
    }

    /// The items that one transition of `core` leads to, each with the slot that it had in `core`.
    pub fn moved(&self, core: &'a Core, transition: usize) -> impl Iterator<Item = (Item, u32)> {
        let Transition {
            target, sources, ..
        } = core.transitions[transition];
        let kernel = self.list[target as usize].kernel.iter();
        kernel
            .zip(&core.sources[sources as usize..])
            .map(|(&item, &slot)| (item, slot))
    }
}

impl Core {
    pub fn slot_count(&self) -> usize {
        self.kernel.len() + self.transitions.len() - self.first_goto
    }

    /// The position of the transition on `symbol`.
    pub fn transition_on(&self, symbol: Symbol) -> Option<usize> {
        self.transitions
            .binary_search_by_key(&symbol, |transition| transition.symbol)
            .ok()
    }
}

/// The kernel, and after it every item that it predicts, in the order of their productions.
///
/// An automaton has no transitions for the items of a production that can never be finished.
pub fn closure(grammar: &Grammar, kernel: &[Item]) -> Vec<Item> {
    let mut items = kernel.to_vec();
    let mut predicted = vec![false; grammar.nonterminal_count()];
    let mut next = 0;
    while let Some(&item) = items.get(next) {
        if let Some(&Symbol::Nonterminal(nonterminal)) = grammar.rest(item).first()
            && !std::mem::replace(&mut predicted[nonterminal.index()], true)
        {
            let added = grammar
                .productions_of(nonterminal)
                .iter()
                .map(|&production| Item { production, dot: 0 });
            items.extend(added.filter(|item| !kernel.contains(item)));
        }
        next += 1;
    }
    items[kernel.len()..].sort_unstable();
    items
}

/// All items, numbered by the symbol after the dot and then by production, with the finished ones
/// last. Walking a bit set of these numbers yields a state's transitions and their kernels in
/// order, with no sorting.
struct Items {
    list: Box<[NumberedItem]>,
    /// The first item of each production.
    starts: Box<[u32]>,
    /// For each nonterminal, the first items of its productive productions.
    predicted: Box<[Box<[u32]>]>,
}

#[derive(Clone, Copy)]
struct NumberedItem {
    item: Item,
    lhs: NonterminalId,
    symbol: Option<Symbol>,
    /// One past the last item with the same symbol.
    group_end: u32,
    /// The item with the dot moved on.
    advanced: u32,
}

impl Items {
    fn new(grammar: &Grammar, sets: &Sets) -> Self {
        let finished = grammar.terminal_count() + grammar.nonterminal_count();
        let group = |symbol: Option<&Symbol>| match symbol {
            Some(Symbol::Terminal(terminal)) => terminal.index(),
            Some(Symbol::Nonterminal(nonterminal)) => {
                grammar.terminal_count() + nonterminal.index()
            }
            None => finished,
        };
        let mut ends = vec![0u32; finished + 1];
        for production in grammar.productions() {
            (0..=production.rhs.len()).for_each(|dot| ends[group(production.rhs.get(dot))] += 1);
        }
        (0..finished).for_each(|group| ends[group + 1] += ends[group]);

        let item = Item {
            production: ProductionId(0),
            dot: 0,
        };
        let blank = NumberedItem {
            item,
            lhs: NonterminalId(0),
            symbol: None,
            group_end: 0,
            advanced: 0,
        };
        let mut list = vec![blank; ends[finished] as usize];
        let mut starts = vec![0; grammar.productions().len()];
        let mut free = ends.clone();
        for id in grammar.production_ids().rev() {
            let (production, start) = (grammar.production(id), &mut starts[id.index()]);
            for dot in (0..=production.rhs.len()).rev() {
                let (item, symbol) = (
                    Item {
                        production: id,
                        dot: dot as u32,
                    },
                    production.rhs.get(dot),
                );
                let group = group(symbol);
                free[group] -= 1;
                let (lhs, symbol, group_end) = (production.lhs, symbol.copied(), ends[group]);
                list[free[group] as usize] = NumberedItem {
                    item,
                    lhs,
                    symbol,
                    group_end,
                    advanced: *start,
                };
                *start = free[group];
            }
        }
        let predicted = grammar.nonterminal_ids().map(|nonterminal| {
            let productions = grammar.productions_of(nonterminal).iter();
            let productive =
                productions.filter(|&&id| sets.all_productive(&grammar.production(id).rhs));
            productive.map(|id| starts[id.index()]).collect()
        });
        Self {
            predicted: predicted.collect(),
            list: list.into(),
            starts: starts.into(),
        }
    }
}

/// The kernels found so far, as item numbers, and scratch space.
struct Explorer<'a> {
    grammar: &'a Grammar,
    items: &'a Items,
    kernels: Vec<Vec<u32>>,
    /// Most kernels have one item, and need no hashing.
    of_one_item: Box<[Option<u32>]>,
    of_several_items: HashMap<Vec<u32>, u32>,
    /// The items of the state at hand.
    marks: Box<[u128]>,
    /// By item.
    kernel_slot: Box<[u32]>,
    /// By nonterminal.
    closure_slot: Box<[Option<u32>]>,
}

impl Explorer<'_> {
    fn explore(&mut self, index: usize) -> Core {
        let items = &*self.items.list;
        let kernel = std::mem::take(&mut self.kernels[index]);
        let predicted = self.mark_closure(&kernel);
        let marked = &*self.take_marks();

        let mut shifts = TerminalSet::new(self.grammar.terminal_count());
        let (mut transitions, mut reductions) = (Vec::new(), Vec::new());
        let (mut sources, mut advanced) = (vec![0; marked.len()], vec![0; marked.len()]);
        let (sources, advanced) = (&mut sources[..], &mut advanced[..]);
        let (mut group_start, mut position) = (0, 0);
        while position < marked.len() {
            let number = marked[position] as usize;
            let entry = &items[number];
            sources[position] = match self.closure_slot[entry.lhs.index()] {
                Some(slot) if entry.item.dot == 0 => slot,
                _ => self.kernel_slot[number],
            };
            advanced[position] = entry.advanced;
            position += 1;
            match entry.symbol {
                None if self.grammar.kind(entry.lhs) == NonterminalKind::Start => {}
                None => reductions.push((entry.item.production, sources[position - 1] as usize)),
                Some(_) if position < marked.len() && marked[position] < entry.group_end => {}
                Some(symbol) => {
                    if let Symbol::Terminal(terminal) = symbol {
                        shifts.insert(terminal);
                    }
                    let target = match self.of_one_item[entry.advanced as usize] {
                        Some(target) if position == group_start + 1 => target,
                        _ => self.intern(&advanced[group_start..position]),
                    };
                    transitions.push(Transition {
                        symbol,
                        target,
                        sources: group_start as u32,
                    });
                    group_start = position;
                }
            }
        }
        predicted
            .iter()
            .for_each(|&nonterminal| self.closure_slot[nonterminal] = None);
        Core {
            kernel: kernel
                .iter()
                .map(|&number| items[number as usize].item)
                .collect(),
            first_goto: transitions.len() - predicted.len(),
            transitions: transitions.into(),
            shifts,
            reductions: reductions.into(),
            sources: sources[..group_start].into(),
        }
    }

    /// Marks the closure of `kernel`, gives out slots, and returns the nonterminals that it
    /// predicts.
    fn mark_closure(&mut self, kernel: &[u32]) -> Vec<usize> {
        for (slot, &number) in kernel.iter().enumerate() {
            self.kernel_slot[number as usize] = slot as u32;
        }
        let mut predicted = Vec::new();
        let (mut batch, mut done) = (kernel, 0);
        loop {
            while let [number, rest @ ..] = batch {
                batch = rest;
                self.marks[*number as usize / 128] |= 1 << (*number % 128);
                if let Some(Symbol::Nonterminal(next)) = self.items.list[*number as usize].symbol
                    && self.closure_slot[next.index()].replace(0).is_none()
                {
                    predicted.push(next.index());
                }
            }
            let Some(&next) = predicted.get(done) else {
                break;
            };
            (batch, done) = (&self.items.predicted[next], done + 1);
        }
        predicted.sort_unstable();
        for (position, &nonterminal) in predicted.iter().enumerate() {
            self.closure_slot[nonterminal] = Some((kernel.len() + position) as u32);
        }
        predicted
    }

    fn take_marks(&mut self) -> Vec<u32> {
        let (mut marked, mut index) = (Vec::new(), 0);
        while index < self.marks.len() {
            while self.marks[index] != 0 {
                marked.push(index as u32 * 128 + self.marks[index].trailing_zeros());
                self.marks[index] &= self.marks[index] - 1;
            }
            index += 1;
        }
        marked
    }

    fn intern(&mut self, kernel: &[u32]) -> u32 {
        let new = self.kernels.len() as u32;
        if let [only] = kernel {
            self.of_one_item[*only as usize] = Some(new);
        } else if let Some(&known) = self.of_several_items.get(kernel) {
            return known;
        } else {
            self.of_several_items.insert(kernel.to_vec(), new);
        }
        self.kernels.push(kernel.to_vec());
        new
    }
}
