//! Lists while they are being read.

use crate::input::Input;
use alloc::vec::Vec;

/// In an input up to this long, a stack would cost more than it saves.
const SHORT_INPUT: usize = 32;

/// The items of all unfinished lists of one type, so that each finished list is one allocation of just its size.
pub struct Gather<T> {
    items: Vec<T>,
    /// The length of a short input, which no list in it can exceed. The outermost list then keeps the stack's
    /// allocation, so that a parse makes none but the tree's own.
    short: Option<usize>,
}

impl<T> Gather<T> {
    /// Allocates nothing yet.
    #[inline]
    pub fn new(input: Input<'_>) -> Self {
        let length = match input {
            Input::Text(bytes) => bytes.len(),
            Input::External(tokens) => tokens.len(),
        };
        Self { items: Vec::new(), short: (length <= SHORT_INPUT).then_some(length) }
    }

    /// Starts a list, and returns where.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn open(&mut self, first: T) -> usize {
        let start = self.items.len();
        self.push(first);
        start
    }

    /// Adds to the innermost list.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, item: T) {
        if self.items.len() == self.items.capacity() {
            self.grow();
        }
        self.items.push(item);
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self) {
        self.items.reserve(self.short.unwrap_or(SHORT_INPUT));
    }

    /// Ends the innermost list.
    #[inline]
    pub fn finish(&mut self, start: usize) -> Vec<T> {
        if start == 0 && self.short.is_some() { core::mem::take(&mut self.items) } else { self.items.split_off(start) }
    }

    /// Ends the innermost list in an arena.
    #[cfg(feature = "bumpalo")]
    #[inline]
    pub fn finish_in<'a>(&mut self, start: usize, arena: &'a bumpalo::Bump) -> &'a [T] {
        arena.alloc_slice_fill_iter(self.items.drain(start..))
    }
}

/// `items` with one more.
#[inline]
pub fn with_item<T>(mut items: Vec<T>, item: T) -> Vec<T> {
    items.push(item);
    items
}

/// An empty list for an arena.
#[inline(always)]
pub fn no_items<'a, T>() -> &'a [T] {
    &[]
}
