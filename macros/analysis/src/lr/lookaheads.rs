//! The tokens on which each state may reduce each of its finished productions.

use super::cores::{Core, Cores};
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
    let of_core = |core: &Core| {
        core.reductions
            .iter()
            .map(|reduction| set(reduction.production))
            .collect()
    };
    cores.list.iter().map(of_core).collect()
}

/// Exactly the tokens that can follow each reduction on some path to its state, after DeRemer and
/// Pennello, "Efficient Computation of LALR(1) Look-Ahead Sets" (1982).
///
/// Their Read sets come straight from FIRST. Kernel items are nodes beside the gotos, so `includes`
/// and `lookback` are paths of single steps, and no production is traced through the automaton.
pub(super) fn exact(cores: &Cores, layout: &Layout) -> Lookaheads {
    // The graph has a node for each slot of each state. An edge leads to a set that it includes.
    let mut first_nodes = Vec::new();
    let mut node_count = 0;
    for state in &layout.states {
        first_nodes.push(node_count);
        node_count += cores.get(state.core).slot_count();
    }

    let reads: Vec<Reads> = cores
        .list
        .iter()
        .map(|core| Reads::new(cores, core))
        .collect();
    // Unoptimised code indexes a slice much faster than a vector.
    let first_nodes = &first_nodes[..];
    let sets = &mut vec![TerminalSet::new(cores.grammar.terminal_count()); node_count][..];
    let edges = &mut vec![Vec::new(); node_count][..];

    for (state, &first_node) in layout.states.iter().zip(first_nodes) {
        let core = cores.get(state.core);
        let mut index = 0;
        while index < core.transitions.len() {
            let target = core.transitions[index].target;
            let first_source = core.transitions[index].first_source as usize;

            // An item keeps its lookaheads when its dot moves.
            let target_node = first_nodes[state.targets[index].index()];
            let mut item = 0;
            while item < cores.get(target).kernel.len() {
                let source = core.sources[first_source + item];
                edges[target_node + item].push(first_node + source.index());
                item += 1;
            }

            // After a nonterminal comes whatever the items that wait for it go on with. If one of
            // them can end there, what follows that item can come too.
            if index >= core.first_goto {
                let node = first_node + core.kernel.len() + index - core.first_goto;
                let reads = &reads[target.index()];
                sets[node].union_with(&reads.tokens);
                for &item in &reads.nullable_items {
                    edges[node].push(first_node + core.sources[first_source + item].index());
                }
            }
            index += 1;
        }
    }

    propagate(sets, edges);

    let of_state = layout
        .states
        .iter()
        .zip(first_nodes)
        .map(|(state, first_node)| {
            cores
                .get(state.core)
                .reductions
                .iter()
                .map(|reduction| sets[first_node + reduction.slot.index()].clone())
                .collect()
        });
    of_state.collect()
}

/// What can come after the symbol that leads to a core.
struct Reads {
    /// The tokens that the kernel items can go on with.
    tokens: TerminalSet,
    /// The positions of the kernel items that can end with no further token.
    nullable_items: Vec<usize>,
}

impl Reads {
    fn new(cores: &Cores, core: &Core) -> Self {
        let mut tokens = TerminalSet::new(cores.grammar.terminal_count());
        let mut nullable_items = Vec::new();
        for (position, &item) in core.kernel.iter().enumerate() {
            let nullable = cores
                .sets
                .add_first_of(cores.grammar.rest(item), &mut tokens);
            if nullable {
                nullable_items.push(position);
            }
        }

        Self {
            tokens,
            nullable_items,
        }
    }
}
