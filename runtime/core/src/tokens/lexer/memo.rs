//! Remembers where reading on has led to no token, which keeps longest match linear (Reps,
//! "Maximal-munch tokenization in linear time", 1998).
//!
//! Reps marks every pair of a state and an offset. We mark one offset in each block, and only after
//! a long rewind, so ordinary input allocates nothing, and a scan repeats at most a block of an
//! earlier one.

use alloc::{rc::Rc, vec::Vec};
use core::cell::RefCell;

/// The bytes in a block.
pub(crate) const BLOCK: usize = 32;

/// The dead ends of one input. They hold wherever a lexer stands, so clones share them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Memo {
    /// No dead end lies beyond this offset.
    pub horizon: usize,
    lists: Option<Rc<RefCell<Lists>>>,
}

/// A linked list for each block. A link is 1 + an index in `nodes`, or 0.
#[derive(Debug, Default)]
struct Lists {
    heads: Vec<usize>,
    nodes: Vec<(Position, usize)>,
}

/// A mode and one of its states.
pub(crate) type Position = (u16, u16);

impl Memo {
    /// Whether no token ends at or after `at`, the first unit boundary of a block, for a scan that
    /// is in `position`.
    pub fn is_dead_end(&self, at: usize, position: Position) -> bool {
        let Some(lists) = &self.lists else {
            return false;
        };
        let lists = lists.borrow();
        let mut link = lists.heads.get(at / BLOCK).copied().unwrap_or(0);
        while link != 0 && lists.nodes[link - 1].0 != position {
            link = lists.nodes[link - 1].1;
        }
        link != 0
    }

    pub fn add_dead_end(&mut self, at: usize, position: Position) {
        self.horizon = self.horizon.max(at);
        if self.is_dead_end(at, position) {
            return;
        }
        let Lists { heads, nodes } = &mut *self.lists.get_or_insert_default().borrow_mut();
        heads.resize(heads.len().max(at / BLOCK + 1), 0);
        nodes.push((position, heads[at / BLOCK]));
        heads[at / BLOCK] = nodes.len();
    }
}
