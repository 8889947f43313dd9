//! The shape of an automaton: which copies of the cores it has, and how they are joined.

use super::StateId;
use super::cores::{CoreId, Cores};
use std::cell::OnceCell;

/// States without lookaheads or actions. State `i` starts entry `i`, and the rest are numbered
/// breadth first.
pub(super) struct Layout {
    pub states: Box<[CoreCopy]>,
    /// By state. Only the constructions that split states need it.
    incoming: OnceCell<Box<[Vec<Incoming>]>>,
}

/// A state of a [`Layout`].
#[derive(Clone)]
pub(super) struct CoreCopy {
    pub core: CoreId,
    /// The state that each of the core's transitions leads to.
    pub targets: Box<[StateId]>,
}

/// A transition, seen from its target.
#[derive(Clone, Copy)]
pub(super) struct Incoming {
    pub source: StateId,
    /// Its position among the transitions of `source`.
    pub transition: u32,
}

impl Layout {
    pub fn new(states: Vec<CoreCopy>) -> Self {
        Self {
            states: states.into(),
            incoming: OnceCell::new(),
        }
    }

    /// One state for each core, with the core's number.
    pub fn unsplit(cores: &Cores) -> Self {
        let states = cores.list.iter().enumerate().map(|(index, core)| CoreCopy {
            core: CoreId::new(index),
            targets: core
                .transitions
                .iter()
                .map(|transition| StateId(transition.target.0))
                .collect(),
        });
        Self::new(states.collect())
    }

    /// Those of `copies` that the first `entries` of them lead to, numbered afresh.
    pub fn reachable(copies: &[CoreCopy], entries: usize) -> Self {
        let mut new_ids: Box<[_]> = (0..copies.len())
            .map(|old| (old < entries).then_some(StateId::new(old)))
            .collect();
        let mut states = copies[..entries].to_vec();

        // The states before `next` point at new ids, and the rest still at old ones.
        let mut next = 0;
        while next < states.len() {
            let mut targets = std::mem::take(&mut states[next].targets);
            for target in &mut targets {
                let old = target.index();
                *target = *new_ids[old].get_or_insert_with(|| {
                    states.push(copies[old].clone());
                    StateId::new(states.len() - 1)
                });
            }
            states[next].targets = targets;
            next += 1;
        }

        Self::new(states)
    }

    /// The core that `state` is a copy of.
    #[inline(always)]
    pub fn core(&self, state: StateId) -> CoreId {
        self.states[state.index()].core
    }

    /// The transitions that lead to `state`.
    pub fn incoming(&self, state: StateId) -> &[Incoming] {
        &self.incoming.get_or_init(|| self.find_incoming())[state.index()]
    }

    fn find_incoming(&self) -> Box<[Vec<Incoming>]> {
        let mut all: Box<[_]> = vec![Vec::new(); self.states.len()].into();
        for (source, state) in self.states.iter().enumerate() {
            let mut transition = 0;
            while transition < state.targets.len() {
                all[state.targets[transition].index()].push(Incoming {
                    source: StateId::new(source),
                    transition: transition as u32,
                });
                transition += 1;
            }
        }
        all
    }
}
