//! Where an error is, and what the parser could have been doing there.

use super::Thread;
use alloc::{vec, vec::Vec};

/// One reading of the tokens before a position.
#[derive(Clone, Copy)]
pub(super) struct Arrival {
    pub position: usize,
    pub thread: Thread,
}

/// The place of an error.
pub(crate) struct Site {
    /// The position of the bad token.
    pub position: usize,
    /// The configurations before that token, last, and before the tokens leading up to it. None if
    /// it nests too deep.
    frontiers: Vec<Vec<Thread>>,
}

impl Site {
    pub(super) fn too_deep(position: usize) -> Self {
        Self {
            position,
            frontiers: Vec::new(),
        }
    }

    /// The site of the token at `position`, which knows the `arrivals` from `earliest` on.
    pub(super) fn new(position: usize, earliest: usize, arrivals: Vec<Arrival>) -> Self {
        let mut frontiers = vec![Vec::new(); position + 1 - earliest];
        for arrival in arrivals {
            if arrival.position >= earliest {
                frontiers[arrival.position - earliest].push(arrival.thread);
            }
        }
        Self {
            position,
            frontiers,
        }
    }

    pub fn is_too_deep(&self) -> bool {
        self.frontiers.is_empty()
    }

    /// The first position that [`Site::before`] knows.
    pub fn earliest(&self) -> usize {
        self.position + 1 - self.frontiers.len()
    }

    /// The configurations that the tokens before `position` lead to.
    pub fn before(&self, position: usize) -> &[Thread] {
        &self.frontiers[position - self.earliest()]
    }
}
