//! The states of Knuth's LR(1) automaton (1965): a copy of a core for each choice of lookaheads for
//! its kernel.

use super::budget::Budget;
use super::cores::{Cores, STATE_COST};
use super::layout::{Layout, Node};
use super::origins::{Lookahead, Tracer};
use super::prefixes::PrefixId;
use crate::Exhausted;
use std::collections::HashMap;
use std::hash::Hash;

/// A few seconds of unoptimised work.
const ITEM_LIMIT: usize = 2_500_000;

pub(super) fn layout(cores: &Cores) -> Result<Layout, Exhausted> {
    let mut tracer = Tracer::new(cores, Budget::new(cores.grammar, ITEM_LIMIT, "items"));
    let mut sets = Interner {
        values: Vec::new(),
        ids: HashMap::new(),
    };
    // A state is its core, followed by a set for each kernel item.
    let mut keys = Interner {
        values: Vec::new(),
        ids: HashMap::new(),
    };
    let no_tokens = sets.intern(&tracer.no_tokens());
    for entry in 0..cores.grammar.entries().len() {
        keys.intern(&vec![entry as u32, no_tokens]);
    }
    let (mut states, mut key) = (Vec::new(), Vec::new());
    while let Some(state) = keys.values.get(states.len()) {
        let (index, mut slots) = (state[0] as usize, state[1..].to_vec());
        let core = &cores.list[index];
        for slot in slots.len()..core.slot_count() {
            let origin = tracer.origin(
                index,
                Lookahead {
                    slot: slot as u32,
                    prefix: PrefixId::EMPTY,
                },
            )?;
            let mut set = origin.always.clone();
            for inherited in &origin.inherited {
                set.union_with(&sets.values[slots[inherited.slot as usize] as usize]);
            }
            slots.push(sets.intern(&set));
        }
        // The tokens of a reduction become actions, which are what fills the memory.
        let actions: usize = core
            .reductions
            .iter()
            .map(|&(_, slot)| sets.values[slots[slot] as usize].len())
            .sum();
        tracer.spend(
            index,
            STATE_COST + slots.len() + core.sources.len() + actions,
        )?;
        let targets = core
            .transitions
            .iter()
            .enumerate()
            .map(|(position, transition)| {
                key.clear();
                key.push(transition.target);
                for (_, slot) in cores.moved(core, position) {
                    key.push(slots[slot as usize]);
                }
                keys.intern(&key)
            });
        states.push(Node {
            core: index,
            targets: targets.collect(),
        });
    }
    Ok(Layout::new(states))
}

/// Numbers values in the order in which they are first seen.
struct Interner<T> {
    values: Vec<T>,
    ids: HashMap<T, u32>,
}

impl<T: Clone + Eq + Hash> Interner<T> {
    fn intern(&mut self, value: &T) -> u32 {
        self.ids.get(value).copied().unwrap_or_else(|| {
            self.ids.insert(value.clone(), self.values.len() as u32);
            self.values.push(value.clone());
            self.values.len() as u32 - 1
        })
    }
}
