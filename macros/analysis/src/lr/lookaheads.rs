//! The tokens on which each state may reduce each of its finished productions.

use super::cores::Cores;
use super::layout::Layout;
use crate::terminal_set::propagate;
use crate::{ProductionId, TerminalSet};

/// For each state, a set for each of its core's reductions.
pub(super) type Lookaheads = Vec<Vec<TerminalSet>>;

/// Lookaheads that depend on the production alone.
pub(super) fn by_production(
    cores: &Cores,
    set: &dyn Fn(ProductionId) -> TerminalSet,
) -> Lookaheads {
    cores
        .list
        .iter()
        .map(|core| {
            core.reductions
                .iter()
                .map(|&(production, _)| set(production))
                .collect()
        })
        .collect()
}

/// Exactly the tokens that can follow each reduction on some path to its state, after DeRemer and
/// Pennello, "Efficient Computation of LALR(1) Look-Ahead Sets" (1982).
///
/// Their Read sets come straight from FIRST. Kernel items are nodes beside the gotos, so `includes`
/// and `lookback` are paths of single steps, and no production is traced through the automaton.
pub(super) fn exact(cores: &Cores, layout: &Layout) -> Lookaheads {
    let empty = TerminalSet::new(cores.grammar.terminal_count());
    let mut first_slots = Vec::new();
    let mut slot_count = 0;
    for state in &layout.states {
        first_slots.push(slot_count);
        slot_count += cores.list[state.core].slot_count();
    }
    let reads: Vec<Reads> = (0..cores.list.len())
        .map(|core| Reads::new(cores, core))
        .collect();
    let (mut sets, mut edges) = (vec![empty; slot_count], vec![Vec::new(); slot_count]);
    let (first_slots, sets, edges) = (&first_slots[..], &mut sets[..], &mut edges[..]);

    for (state, &first_slot) in layout.states.iter().zip(first_slots) {
        let core = &cores.list[state.core];
        let mut index = 0;
        while index < core.transitions.len() {
            let transition = &core.transitions[index];
            let (target, sources) = (transition.target as usize, transition.sources as usize);
            let target_slot = first_slots[state.targets[index] as usize];
            let mut item = 0;
            while item < cores.list[target].kernel.len() {
                edges[target_slot + item].push(first_slot + core.sources[sources + item] as usize);
                item += 1;
            }
            if index >= core.first_goto {
                let slot = first_slot + core.kernel.len() + index - core.first_goto;
                sets[slot].union_with(&reads[target].tokens);
                for &item in &reads[target].nullable_items {
                    edges[slot].push(first_slot + core.sources[sources + item] as usize);
                }
            }
            index += 1;
        }
    }
    propagate(sets, edges);

    let of_state = layout
        .states
        .iter()
        .zip(first_slots)
        .map(|(state, first_slot)| {
            cores.list[state.core]
                .reductions
                .iter()
                .map(|&(_, slot)| sets[first_slot + slot].clone())
                .collect()
        });
    of_state.collect()
}

/// What can come after the symbol that leads to a core.
struct Reads {
    /// The tokens that the kernel items can go on with.
    tokens: TerminalSet,
    /// The kernel items that can end with no further token.
    nullable_items: Vec<usize>,
}

impl Reads {
    fn new(cores: &Cores, core: usize) -> Self {
        let (kernel, mut tokens) = (
            &cores.list[core].kernel,
            TerminalSet::new(cores.grammar.terminal_count()),
        );
        let nullable = |&item: &usize| {
            cores
                .sets
                .add_first_of(cores.grammar.rest(kernel[item]), &mut tokens)
        };
        Self {
            nullable_items: (0..kernel.len()).filter(nullable).collect(),
            tokens,
        }
    }
}
