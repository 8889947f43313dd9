//! The states of Knuth's LR(1) automaton (1965): a copy of a core for each choice of lookaheads for
//! its kernel.

use super::StateId;
use super::budget::Budget;
use super::cores::{CoreId, Cores, STATE_COST, SlotId};
use super::layout::{CoreCopy, Layout};
use super::origins::{Lookahead, Tracer};
use crate::{Exhausted, TerminalSet};
use std::collections::HashMap;
use std::hash::Hash;

/// A few seconds of unoptimised work.
const ITEM_LIMIT: usize = 2_500_000;

crate::id! {
    /// A set of lookaheads. Equal sets have one id, so states compare quickly.
    SetId
}

/// What tells one state from another.
#[derive(Clone, PartialEq, Eq, Hash)]
struct StateKey {
    core: CoreId,
    /// By kernel item.
    lookaheads: Vec<SetId>,
}

pub(super) fn layout(cores: &Cores) -> Result<Layout, Exhausted> {
    let mut tracer = Tracer::new(cores, Budget::new(cores.grammar, ITEM_LIMIT, "items"));
    let mut sets = Interner::new();
    let mut keys = Interner::new();

    // An entry's production ends in `END`, so nothing follows it.
    let no_tokens = SetId::new(sets.intern(&tracer.no_tokens()));
    for entry in 0..cores.grammar.entries().len() {
        keys.intern(&StateKey {
            core: CoreId::new(entry),
            lookaheads: vec![no_tokens],
        });
    }

    let mut states = Vec::new();
    // One key serves every look-up, since most of them find a state that is known.
    let mut target = StateKey {
        core: CoreId(0),
        lookaheads: Vec::new(),
    };
    while let Some(key) = keys.values.get(states.len()) {
        let id = key.core;
        let core = cores.get(id);
        let slots = fill_slots(&mut tracer, &mut sets, key)?;

        // The tokens of a reduction become actions, which are what fills the memory.
        let actions: usize = core
            .reductions
            .iter()
            .map(|reduction| sets.values[slots[reduction.slot.index()].index()].len())
            .sum();
        tracer.spend(id, STATE_COST + slots.len() + core.sources.len() + actions)?;

        let mut targets = Vec::with_capacity(core.transitions.len());
        for (position, transition) in core.transitions.iter().enumerate() {
            target.core = transition.target;
            target.lookaheads.clear();
            for (_, slot) in cores.moved(core, position) {
                target.lookaheads.push(slots[slot.index()]);
            }
            targets.push(StateId::new(keys.intern(&target)));
        }
        states.push(CoreCopy {
            core: id,
            targets: targets.into(),
        });
    }

    Ok(Layout::new(states))
}

/// The lookaheads in every slot of a state, given those of its kernel.
fn fill_slots(
    tracer: &mut Tracer,
    sets: &mut Interner<TerminalSet>,
    key: &StateKey,
) -> Result<Vec<SetId>, Exhausted> {
    let mut slots = key.lookaheads.clone();
    for slot in slots.len()..tracer.cores.get(key.core).slot_count() {
        let origin = tracer.origin(key.core, Lookahead::first(SlotId::new(slot)))?;
        let mut set = origin.always.clone();
        for inherited in &origin.inherited {
            set.union_with(&sets.values[slots[inherited.slot.index()].index()]);
        }
        slots.push(SetId::new(sets.intern(&set)));
    }
    Ok(slots)
}

/// Numbers values in the order in which they are first seen.
struct Interner<T> {
    values: Vec<T>,
    numbers: HashMap<T, usize>,
}

impl<T: Clone + Eq + Hash> Interner<T> {
    fn new() -> Self {
        Self {
            values: Vec::new(),
            numbers: HashMap::new(),
        }
    }

    fn intern(&mut self, value: &T) -> usize {
        if let Some(&known) = self.numbers.get(value) {
            return known;
        }

        let number = self.values.len();
        self.numbers.insert(value.clone(), number);
        self.values.push(value.clone());
        number
    }
}
