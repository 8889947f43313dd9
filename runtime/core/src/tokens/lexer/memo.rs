//! Remembers where reading on has led to no token, which keeps longest match linear (Reps,
//! "Maximal-munch tokenization in linear time", 1998).
//!
//! With the tokens `"a"` and `r"a+b"`, each `a` of a long run is read to the end of the run in the
//! hope of a `b`. The first scan that is let down leaves *dead ends* behind, and later ones stop
//! there.
//!
//! Reps marks every pair of a state and an offset. We mark one offset in each block, and only after
//! a long rewind, so ordinary input allocates nothing, and a scan repeats at most a block of an
//! earlier one.

use alloc::{rc::Rc, vec::Vec};
use core::cell::RefCell;

/// The bytes in a block.
pub(super) const BLOCK: usize = 32;

/// The dead ends of one input. They hold wherever a lexer stands, so clones share them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Memo {
    /// No dead end lies beyond this offset.
    pub furthest: usize,
    lists: Option<Rc<RefCell<BlockLists>>>,
}

/// A linked list of dead ends for each block. A link is one more than an index in `links`, or 0.
#[derive(Debug, Default)]
struct BlockLists {
    heads: Vec<usize>,
    links: Vec<Link>,
}

#[derive(Debug)]
struct Link {
    search: Search,
    next: usize,
}

/// A scan in progress, and what it is looking for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Search {
    pub mode: u16,
    pub state: u16,
    /// The one rule that it hopes to match, or `None` if any will do.
    pub rule: Option<u16>,
}

impl Memo {
    /// Whether `search` finds no match that ends at or after `at`, which is the first boundary
    /// between units in its block.
    pub(super) fn is_dead_end(&self, at: usize, search: Search) -> bool {
        let Some(lists) = &self.lists else {
            return false;
        };

        let lists = lists.borrow();
        let mut link = lists.heads.get(at / BLOCK).copied().unwrap_or(0);
        while link != 0 && lists.links[link - 1].search != search {
            link = lists.links[link - 1].next;
        }
        link != 0
    }

    pub(super) fn add_dead_end(&mut self, at: usize, search: Search) {
        self.furthest = self.furthest.max(at);
        if self.is_dead_end(at, search) {
            return;
        }

        let block = at / BLOCK;
        let BlockLists { heads, links } = &mut *self.lists.get_or_insert_default().borrow_mut();
        heads.resize(heads.len().max(block + 1), 0);
        links.push(Link {
            search,
            next: heads[block],
        });
        heads[block] = links.len();
    }
}
