//! The shape of an automaton: which copies of the cores it has, and how they are joined.

use super::cores::Cores;

/// States without lookaheads or actions. State `i` starts entry `i`, and every state is reachable.
pub(super) struct Layout {
    pub states: Box<[Node]>,
}

/// A copy of a core.
#[derive(Clone)]
pub(super) struct Node {
    pub core: usize,
    /// The state that each of the core's transitions leads to.
    pub targets: Box<[u32]>,
}

impl Layout {
    /// One state for each core.
    pub fn unsplit(cores: &Cores) -> Self {
        let states = cores.list.iter().enumerate().map(|(index, core)| Node {
            core: index,
            targets: core.transitions.iter().map(|transition| transition.target).collect(),
        });
        Self { states: states.collect() }
    }
}
