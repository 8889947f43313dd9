//! The LR(0) automaton. Every other automaton is made of copies of its states, which are called
//! **cores**.
//!
//! ```text
//! call = NAME "(" args ")";
//! args = expr | args "," expr;
//! expr = NAME | call;
//! ```
//!
//! The core after `NAME "("` has the kernel item `call = NAME "(" · args ")"`, which predicts
//! `args`, `expr` and `call`. Whatever can follow one predicted item of `expr` can follow the other
//! too, so they need one set of lookaheads between them. The place for such a set is a **lookahead
//! slot**. A core has one for each kernel item, and then one for each nonterminal that it predicts,
//! in the order of its gotos: four in all, here.
//!
//! Productions that can never be finished are left out.

use super::budget::Budget;
use super::items::{ItemNumber, Items};
use crate::{
    Exhausted, Grammar, Item, NonterminalKind, Preferences, ProductionId, Sets, Symbol, TerminalSet,
};
use std::collections::HashMap;

/// About ten times what PostgreSQL's grammar takes.
const ITEM_LIMIT: usize = 6_000_000;
/// What it costs to make a state, in items.
pub(super) const STATE_COST: usize = 30;

crate::id! {
    /// A state of the LR(0) automaton.
    CoreId
}

crate::id! {
    /// A lookahead slot of one core. Slot `i` belongs to kernel item `i`, if there is one.
    SlotId
}

/// A grammar with its LR(0) states. Core `i` starts entry `i`.
pub(super) struct Cores<'a> {
    pub grammar: &'a Grammar,
    pub sets: &'a Sets,
    pub preferences: Preferences,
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
    /// Sorted by production.
    pub reductions: Box<[Reduction]>,
    /// For each transition, and each kernel item of its target, the slot that the item had here.
    pub sources: Box<[SlotId]>,
}

/// An edge between cores.
#[derive(Clone, Copy)]
pub(super) struct Transition {
    pub symbol: Symbol,
    pub target: CoreId,
    /// Where its part of [`Core::sources`] begins.
    pub first_source: u32,
}

/// A production that is finished in a core.
#[derive(Clone, Copy)]
pub(super) struct Reduction {
    pub production: ProductionId,
    /// Holds the tokens on which it may be reduced.
    pub slot: SlotId,
}

impl<'a> Cores<'a> {
    pub fn new(grammar: &'a Grammar, sets: &'a Sets) -> Result<Self, Exhausted> {
        let items = Items::new(grammar, sets);
        let mut explorer = Explorer::new(grammar, &items);
        let mut budget = Budget::new(grammar, ITEM_LIMIT, "items");

        // Exploring a core adds the kernels that it leads to, so this ends when none is new.
        let mut list = Vec::new();
        while list.len() < explorer.kernels.len() {
            let core = explorer.explore(CoreId::new(list.len()));
            budget.spend(core.kernel[0].production, STATE_COST + core.sources.len())?;
            list.push(core);
        }

        Ok(Self {
            grammar,
            sets,
            preferences: Preferences::new(grammar),
            list: list.into(),
        })
    }

    #[inline(always)]
    pub fn get(&self, core: CoreId) -> &Core {
        &self.list[core.index()]
    }

    /// The items that one transition of `core` leads to, each with the slot that it had in `core`.
    pub fn moved(&self, core: &'a Core, transition: usize) -> impl Iterator<Item = (Item, SlotId)> {
        let kernel = &self.get(core.transitions[transition].target).kernel;
        kernel
            .iter()
            .zip(core.sources_of(transition))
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

    /// The position of the goto on the nonterminal that `slot` belongs to, or `None` for the slot
    /// of a kernel item.
    #[inline(always)]
    pub fn goto_of(&self, slot: SlotId) -> Option<usize> {
        if slot.index() < self.kernel.len() {
            None
        } else {
            Some(self.first_goto + slot.index() - self.kernel.len())
        }
    }

    /// The slots that the kernel items after `transition` had here. The slice may run on past them.
    #[inline(always)]
    pub fn sources_of(&self, transition: usize) -> &[SlotId] {
        &self.sources[self.transitions[transition].first_source as usize..]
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
        next += 1;
        let Some(&Symbol::Nonterminal(nonterminal)) = grammar.rest(item).first() else {
            continue;
        };
        if std::mem::replace(&mut predicted[nonterminal.index()], true) {
            continue;
        }

        for &production in grammar.productions_of(nonterminal) {
            let added = Item { production, dot: 0 };
            if !kernel.contains(&added) {
                items.push(added);
            }
        }
    }

    items[kernel.len()..].sort_unstable();
    items
}

/// The kernels found so far, and scratch space for the core that is being explored.
struct Explorer<'a> {
    grammar: &'a Grammar,
    items: &'a Items,
    /// By core. A kernel is taken out when its core is explored.
    kernels: Vec<Vec<ItemNumber>>,
    /// By item: the core whose whole kernel it is. Most kernels have one item, and need no hashing.
    of_one_item: Box<[Option<CoreId>]>,
    of_several_items: HashMap<Vec<ItemNumber>, CoreId>,
    /// A bit for each item of the core at hand.
    marks: Box<[u128]>,
    /// By item. Only the entries for the kernel at hand mean anything.
    kernel_slot: Box<[SlotId]>,
    /// By nonterminal: its slot, if the core at hand predicts it.
    predicted_slot: Box<[Option<SlotId>]>,
}

impl<'a> Explorer<'a> {
    /// An explorer that knows the kernels of the entries.
    fn new(grammar: &'a Grammar, items: &'a Items) -> Self {
        let mut kernels = Vec::new();
        for entry in grammar.entries() {
            kernels.push(vec![items.starts[entry.production.index()]]);
        }

        Self {
            grammar,
            items,
            kernels,
            of_one_item: vec![None; items.list.len()].into(),
            of_several_items: HashMap::new(),
            marks: vec![0; items.list.len().div_ceil(128)].into(),
            kernel_slot: vec![SlotId(0); items.list.len()].into(),
            predicted_slot: vec![None; grammar.nonterminal_count()].into(),
        }
    }

    /// Works out the transitions and reductions of a core whose kernel is known.
    fn explore(&mut self, core: CoreId) -> Core {
        let items = &*self.items.list;
        let kernel = std::mem::take(&mut self.kernels[core.index()]);
        let predicted = self.mark_closure(&kernel);
        let marked = &*self.take_marks();

        let mut shifts = TerminalSet::new(self.grammar.terminal_count());
        let mut transitions = Vec::new();
        let mut reductions = Vec::new();
        // Unoptimised code indexes a slice much faster than a vector.
        let sources = &mut vec![SlotId(0); marked.len()][..];
        let advanced = &mut vec![ItemNumber(0); marked.len()][..];

        // The items come grouped by their next symbol. Each group, with its dots moved on, is the
        // kernel that the transition on that symbol leads to.
        let mut group_start = 0;
        let mut position = 0;
        while position < marked.len() {
            let number = marked[position];
            let entry = &items[number.index()];
            let slot = match self.predicted_slot[entry.lhs.index()] {
                Some(slot) if entry.item.dot == 0 => slot,
                _ => self.kernel_slot[number.index()],
            };
            sources[position] = slot;
            advanced[position] = entry.advanced;
            position += 1;

            let Some(symbol) = entry.symbol else {
                // An entry's production is never reduced: shifting its `END` accepts.
                if self.grammar.kind(entry.lhs) != NonterminalKind::Start {
                    let production = entry.item.production;
                    reductions.push(Reduction { production, slot });
                }
                continue;
            };
            let group_goes_on = position < marked.len() && marked[position].0 < entry.group_end;
            if group_goes_on {
                continue;
            }

            if let Symbol::Terminal(terminal) = symbol {
                shifts.insert(terminal);
            }
            let target = match self.of_one_item[entry.advanced.index()] {
                Some(target) if position == group_start + 1 => target,
                _ => self.intern(&advanced[group_start..position]),
            };
            transitions.push(Transition {
                symbol,
                target,
                first_source: group_start as u32,
            });
            group_start = position;
        }

        for &nonterminal in &predicted {
            self.predicted_slot[nonterminal] = None;
        }

        Core {
            kernel: kernel
                .iter()
                .map(|number| items[number.index()].item)
                .collect(),
            first_goto: transitions.len() - predicted.len(),
            transitions: transitions.into(),
            shifts,
            reductions: reductions.into(),
            sources: sources[..group_start].into(),
        }
    }

    /// Marks the closure of `kernel`, gives out slots, and returns the indices of the nonterminals
    /// that it predicts.
    fn mark_closure(&mut self, kernel: &[ItemNumber]) -> Vec<usize> {
        for (slot, number) in kernel.iter().enumerate() {
            self.kernel_slot[number.index()] = SlotId::new(slot);
        }

        // The first batch is the kernel, and each later one is what one nonterminal predicts.
        let mut predicted = Vec::new();
        let mut expanded = 0;
        let mut batch = kernel;
        loop {
            while let [number, rest @ ..] = batch {
                batch = rest;
                self.marks[number.index() / 128] |= 1 << (number.index() % 128);

                // Any slot will do to mark it as predicted. The right one is known after sorting.
                if let Some(Symbol::Nonterminal(next)) = self.items.list[number.index()].symbol
                    && self.predicted_slot[next.index()]
                        .replace(SlotId(0))
                        .is_none()
                {
                    predicted.push(next.index());
                }
            }

            let Some(&next) = predicted.get(expanded) else {
                break;
            };
            batch = &self.items.predicted[next];
            expanded += 1;
        }

        predicted.sort_unstable();
        for (position, &nonterminal) in predicted.iter().enumerate() {
            self.predicted_slot[nonterminal] = Some(SlotId::new(kernel.len() + position));
        }
        predicted
    }

    /// The marked items in ascending order. The marks are cleared for the next core.
    fn take_marks(&mut self) -> Vec<ItemNumber> {
        let mut marked = Vec::new();
        let mut word = 0;
        while word < self.marks.len() {
            while self.marks[word] != 0 {
                marked.push(ItemNumber(
                    word as u32 * 128 + self.marks[word].trailing_zeros(),
                ));
                self.marks[word] &= self.marks[word] - 1;
            }
            word += 1;
        }
        marked
    }

    /// The core with this kernel, which is added if it is new. The caller has looked up a kernel of
    /// one item already.
    fn intern(&mut self, kernel: &[ItemNumber]) -> CoreId {
        let new = CoreId::new(self.kernels.len());
        if let [only] = kernel {
            debug_assert!(self.of_one_item[only.index()].is_none());
            self.of_one_item[only.index()] = Some(new);
        } else if let Some(&known) = self.of_several_items.get(kernel) {
            return known;
        } else {
            self.of_several_items.insert(kernel.to_vec(), new);
        }

        self.kernels.push(kernel.to_vec());
        new
    }
}
