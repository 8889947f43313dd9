//! Many stacks that share the real one, and as much else as they can.
//!
//! A stack is named by its topmost cell. The first cells are the frames of the real stack, and each
//! later one holds a frame and names the cell below it. Nothing is ever changed by a pop, so trying
//! something out leaves every earlier stack as it was.

use crate::step::history::History;
use crate::step::map::mix;
use crate::tables::Frame;
use alloc::{vec, vec::Vec};

/// One cell, and so the stack that ends in it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct CellId(pub u32);

impl CellId {
    /// The cell of [`Frame::BOTTOM`].
    pub const BOTTOM: Self = Self(0);
}

/// A cell that is not part of the real stack.
#[derive(Clone, Copy)]
struct Cell {
    frame: Frame,
    parent: CellId,
    /// The next cell that has been merged into this one, or [`CellId::BOTTOM`].
    sibling: CellId,
    depth: u32,
    /// Whether it has been popped. That matters only during the token at which it was made.
    was_popped: bool,
    /// The branches taken between the pushes of `parent` and of this cell.
    history: History,
    hash: u64,
}

/// The real stack and what has grown from it.
pub(crate) struct Stacks {
    /// Changing it makes all other cells meaningless.
    pub real: Vec<Frame>,
    grown: Vec<Cell>,
}

impl Stacks {
    pub fn new() -> Self {
        Self {
            real: vec![Frame::BOTTOM],
            grown: Vec::new(),
        }
    }

    /// Drops all but the real stack, and returns that.
    pub fn clear(&mut self) -> CellId {
        self.grown.clear();
        CellId(self.real.len() as u32 - 1)
    }

    /// The cell that the next push will make.
    #[inline(always)]
    pub fn next_cell(&self) -> CellId {
        CellId((self.real.len() + self.grown.len()) as u32)
    }

    /// Drops `cell` and all made after it.
    pub fn release(&mut self, cell: CellId) {
        self.grown.truncate(cell.0 as usize - self.real.len());
    }

    /// A new cell.
    pub fn push(&mut self, frame: Frame, parent: CellId) -> CellId {
        let cell = self.next_cell();
        self.grown.push(Cell {
            frame,
            parent,
            sibling: CellId::BOTTOM,
            depth: self.depth(parent) + 1,
            was_popped: false,
            history: History::EMPTY,
            hash: mix(self.hash(parent), frame.0),
        });
        cell
    }

    /// Stays within the real stack where it can, so that equal stacks hash alike.
    pub fn push_shared(&mut self, frame: Frame, parent: CellId) -> CellId {
        if self.is_real(frame, parent) {
            CellId(parent.0 + 1)
        } else {
            self.push(frame, parent)
        }
    }

    /// Whether the real stack has `frame` on `parent`.
    #[inline(always)]
    pub fn is_real(&self, frame: Frame, parent: CellId) -> bool {
        let above = parent.0 as usize + 1;
        above < self.real.len() && self.real[above].0 == frame.0
    }

    /// Makes `first` stand for the stacks of `sibling` too. Both hold the same frame.
    pub fn merge(&mut self, first: CellId, sibling: CellId) {
        debug_assert!(self.frame(first) == self.frame(sibling));
        let first_index = first.0 as usize - self.real.len();
        let sibling_index = sibling.0 as usize - self.real.len();

        let sibling_hash = self.grown[sibling_index].hash;
        let merged = &mut self.grown[first_index];
        merged.hash = merged.hash.wrapping_add(sibling_hash);
        self.grown[sibling_index].sibling = core::mem::replace(&mut merged.sibling, sibling);
    }

    /// The next of the cells that have been merged with `cell`.
    #[inline(always)]
    pub fn sibling(&self, cell: CellId) -> Option<CellId> {
        match self.grown(cell) {
            Some(cell) if cell.sibling.0 != CellId::BOTTOM.0 => Some(cell.sibling),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn history(&self, cell: CellId) -> History {
        match self.grown(cell) {
            Some(cell) => cell.history,
            None => History::EMPTY,
        }
    }

    #[inline(always)]
    pub fn set_history(&mut self, cell: CellId, history: History) {
        self.grown[cell.0 as usize - self.real.len()].history = history;
    }

    pub fn was_popped(&self, cell: CellId) -> bool {
        self.grown(cell).is_some_and(|cell| cell.was_popped)
    }

    #[inline(always)]
    pub fn mark_popped(&mut self, cell: CellId) {
        if cell.0 as usize >= self.real.len() {
            self.grown[cell.0 as usize - self.real.len()].was_popped = true;
        }
    }

    #[inline(always)]
    pub fn frame(&self, cell: CellId) -> Frame {
        match self.grown(cell) {
            Some(cell) => cell.frame,
            None => self.real[cell.0 as usize],
        }
    }

    /// The cell below. Each sibling has another.
    #[inline(always)]
    pub fn parent(&self, cell: CellId) -> CellId {
        match self.grown(cell) {
            Some(cell) => cell.parent,
            None => CellId(cell.0 - 1),
        }
    }

    /// How many frames lie below `cell`.
    #[inline(always)]
    pub fn depth(&self, cell: CellId) -> u32 {
        match self.grown(cell) {
            Some(cell) => cell.depth,
            None => cell.0,
        }
    }

    /// Equal for cells that stand for the same stacks.
    #[inline(always)]
    pub fn hash(&self, cell: CellId) -> u64 {
        match self.grown(cell) {
            Some(cell) => cell.hash,
            None => mix(0, cell.0),
        }
    }

    /// Whether `cell` stands for just one stack.
    pub fn is_single(&self, mut cell: CellId) -> bool {
        while self.grown(cell).is_some() {
            if self.sibling(cell).is_some() {
                return false;
            }
            cell = self.parent(cell);
        }
        true
    }

    /// The first of the stacks that `cell` stands for, from the bottom up.
    pub fn frames(&self, mut cell: CellId) -> Vec<Frame> {
        let mut frames = vec![self.frame(cell)];
        while cell != CellId::BOTTOM {
            cell = self.parent(cell);
            frames.push(self.frame(cell));
        }
        frames.reverse();
        frames
    }

    #[inline(always)]
    fn grown(&self, cell: CellId) -> Option<&Cell> {
        let index = cell.0 as usize;
        if index < self.real.len() {
            None
        } else {
            Some(&self.grown[index - self.real.len()])
        }
    }
}
