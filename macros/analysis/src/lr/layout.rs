//! The shape of an automaton: which copies of the cores it has, and how they are joined.

use super::cores::Cores;
use std::cell::OnceCell;

/// States without lookaheads or actions. State `i` starts entry `i`, and the rest are numbered
/// breadth first.
pub(super) struct Layout {
    pub states: Box<[Node]>,
    incoming: OnceCell<Box<[Vec<Incoming>]>>,
}

/// A copy of a core.
#[derive(Clone)]
pub(super) struct Node {
    pub core: usize,
    /// The state that each of the core's transitions leads to.
    pub targets: Box<[u32]>,
}

/// A transition, seen from its target.
#[derive(Clone, Copy)]
pub(super) struct Incoming {
    pub state: u32,
    /// Its position among the transitions of `state`.
    pub transition: u32,
}

impl Layout {
    pub fn new(states: Vec<Node>) -> Self {
        Self {
            states: states.into(),
            incoming: OnceCell::new(),
        }
    }

    /// One state for each core.
    pub fn unsplit(cores: &Cores) -> Self {
        let states = cores.list.iter().enumerate().map(|(index, core)| Node {
            core: index,
            targets: core
                .transitions
                .iter()
                .map(|transition| transition.target)
                .collect(),
        });
        Self::new(states.collect())
    }

    /// Those of `nodes` that the first `entries` of them lead to, numbered afresh.
    pub fn reachable(nodes: &[Node], entries: usize) -> Self {
        let mut numbers: Box<[_]> = (0..nodes.len())
            .map(|node| (node < entries).then_some(node as u32))
            .collect();
        let mut states = nodes[..entries].to_vec();
        let mut next = 0;
        while next < states.len() {
            let mut targets = std::mem::take(&mut states[next].targets);
            for target in &mut targets {
                let old = *target as usize;
                *target = *numbers[old].get_or_insert_with(|| {
                    states.push(nodes[old].clone());
                    states.len() as u32 - 1
                });
            }
            states[next].targets = targets;
            next += 1;
        }
        Self::new(states)
    }

    /// The transitions that lead to `state`.
    pub fn incoming(&self, state: usize) -> &[Incoming] {
        let all = self.incoming.get_or_init(|| {
            let mut all: Box<[_]> = vec![Vec::new(); self.states.len()].into();
            for (state, node) in self.states.iter().enumerate() {
                let mut index = 0;
                while index < node.targets.len() {
                    all[node.targets[index] as usize].push(Incoming {
                        state: state as u32,
                        transition: index as u32,
                    });
                    index += 1;
                }
            }
            all
        });
        &all[state]
    }
}
