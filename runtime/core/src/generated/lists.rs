//! Lists while they are being read.

use crate::tokens::Input;
use alloc::vec::Vec;

/// In an input up to this long, no list outgrows the first allocation of its stack.
const SHORT_INPUT: usize = super::stacks::FIRST_CAPACITY;

/// A longer list is not worth copying to keep the stack's allocation for the next one.
const LONG_LIST: usize = 1024;

/// The items of all unfinished lists of one type, so that each finished list is one allocation of
/// just its size.
pub struct Gather<T> {
    items: Vec<T>,
    /// Whether the input is short. The outermost list then keeps the stack's allocation, so that a
    /// parse makes none but the tree's own.
    short: bool,
}

impl<T> Gather<T> {
    /// Allocates nothing yet.
    #[inline]
    pub fn new(input: Input<'_>) -> Self {
        let length = match input {
            Input::Text(bytes) => bytes.len(),
            Input::External(tokens) => tokens.len(),
            Input::Recorded(tokens) => tokens.size(),
        };
        Self {
            items: Vec::new(),
            short: length <= SHORT_INPUT,
        }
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
        super::push(&mut self.items, item);
    }

    /// Ends the innermost list.
    #[inline]
    pub fn finish(&mut self, start: usize) -> Vec<T> {
        if start == 0 && (self.short || self.items.len() > LONG_LIST) {
            self.take_all()
        } else {
            self.items.split_off(start)
        }
    }

    /// Ends the only list, with no copy of its items.
    #[cold]
    fn take_all(&mut self) -> Vec<T> {
        let mut items = core::mem::take(&mut self.items);
        if !self.short {
            items.shrink_to_fit();
        }
        items
    }

    /// Ends the innermost list in an arena.
    #[cfg(feature = "bumpalo")]
    #[allow(unsafe_code)]
    #[inline]
    pub fn finish_in<'a>(&mut self, start: usize, arena: &'a bumpalo::Bump) -> &'a [T] {
        let items = &self.items[start..];
        let count = items.len();
        let layout = core::alloc::Layout::for_value(items);
        let target = arena.alloc_layout(layout).cast::<T>();

        // SAFETY: `target` is new, fits the items and lasts for `'a`. Cutting the stack makes the
        // copy a move.
        unsafe {
            target
                .as_ptr()
                .copy_from_nonoverlapping(items.as_ptr(), count);
            self.items.set_len(start);
            core::slice::from_raw_parts(target.as_ptr(), count)
        }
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
