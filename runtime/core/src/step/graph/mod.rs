//! Follows every reading of some tokens at once.
//!
//! This is how the cold path asks "what if": which tokens could come next, which branch leads on,
//! whether a repair works. A **thread** is one reading: a top, and a stack among [`Stacks`].
//! [`Graph::after`] gives the threads that some threads become by taking a token, and leaves the
//! old ones as they were. Where a parser would look further ahead, a thread forks instead, and the
//! wrong branches die on later tokens.

mod bottom_up;
mod stacks;
mod top_down;

pub(crate) use stacks::CellId;

use super::history::Histories;
use super::map::{Map, mix};
use super::nesting::Nesting;
use super::shortcuts::Shortcuts;
use crate::tables::{Frame, Tables, Terminal};
use alloc::vec::Vec;
use bottom_up::{Popping, Task};
use stacks::Stacks;

/// One configuration, or several with one top.
#[derive(Clone, Copy)]
pub(crate) struct Thread {
    pub top: Frame,
    /// The frames below it.
    pub below: CellId,
}

impl Thread {
    /// What is left once `END` has been taken.
    const ACCEPTED: Self = Self {
        top: Frame::BOTTOM,
        below: CellId::BOTTOM,
    };

    /// What stands for it in a [`Map`].
    #[inline(always)]
    pub fn key(self) -> [u32; 3] {
        [self.top.0, self.below.0, 0]
    }
}

/// The threads of one branch of a decision.
pub(super) struct Rival {
    /// The index of the branch.
    pub branch: usize,
    pub threads: Vec<Thread>,
}

/// Stacks, and the means to move threads on them.
pub(crate) struct Graph {
    pub tables: Tables,
    pub stacks: Stacks,
    /// The lowest cell of the real stack that a return has uncovered.
    pub lowest: CellId,
    /// How many moves have been made, for budgets.
    pub work: usize,
    /// The tops that have been passed through, if someone wants them.
    pub visited: Option<Vec<Frame>>,
    /// The branches that an automaton's threads have taken, if someone wants them.
    pub(super) histories: Histories,
    /// Whether more than one thread is moving to this token. A lone thread cannot meet another, so
    /// until then neither of the maps below is kept.
    is_forked: bool,
    /// The threads that have been followed for this token.
    seen: Map,
    /// The cell of each frame pushed for this token.
    pushed: Map,
    /// Whether a thread also runs the operand of each predicate, until that ends. The tokens in it
    /// then count as ones that can come.
    pub enters_predicates: bool,
    /// The threads of a plan that have yet to be followed to this token.
    waiting: Vec<Thread>,
    /// Room for the threads of a rival, so that a prediction does not allocate at each token.
    spare: Vec<Thread>,
    /// The tasks of an automaton that have yet to be done for this token.
    tasks: Vec<Task>,
    /// The first cell that an automaton has made for this token. From there on, cells can still get
    /// siblings.
    first_fresh: CellId,
    /// The reductions that have popped such a cell.
    fresh_pops: Vec<Popping>,
    shortcuts: Shortcuts,
}

impl Graph {
    pub fn new(tables: Tables) -> Self {
        Self {
            tables,
            stacks: Stacks::new(),
            lowest: CellId::BOTTOM,
            work: 0,
            visited: None,
            histories: Histories::new(false),
            is_forked: false,
            seen: Map::default(),
            pushed: Map::default(),
            enters_predicates: false,
            waiting: Vec::new(),
            spare: Vec::new(),
            tasks: Vec::new(),
            first_fresh: CellId::BOTTOM,
            fresh_pops: Vec::new(),
            shortcuts: Shortcuts::default(),
        }
    }

    /// Drops all threads, and returns one for the real stack under `top`.
    pub fn restart(&mut self, top: Frame) -> Thread {
        self.lowest = self.stacks.clear();
        Thread {
            top,
            below: self.lowest,
        }
    }

    /// The threads that `threads` become by taking `terminal`.
    pub fn after(&mut self, threads: &[Thread], terminal: Terminal) -> Vec<Thread> {
        let mut survivors = Vec::new();
        self.step(threads, terminal, &mut survivors);
        survivors
    }

    /// The same as [`Graph::after`], into a list that can be used again.
    pub fn step(&mut self, threads: &[Thread], terminal: Terminal, survivors: &mut Vec<Thread>) {
        let first_new = self.stacks.next_cell();
        survivors.clear();

        self.seen.clear();
        self.is_forked = threads.len() > 1;
        self.advance(threads, terminal, survivors);

        if survivors.is_empty() {
            self.stacks.release(first_new);
        }
    }

    /// Advances each rival by `terminal`. A thread that an earlier rival also has is dropped from a
    /// later one, which could never win by it.
    pub(super) fn advance_rivals(&mut self, rivals: &mut [Rival], terminal: Terminal) {
        self.seen.clear();
        self.is_forked = true;
        for rival in rivals {
            let mut survivors = core::mem::take(&mut self.spare);
            survivors.clear();
            self.advance(&rival.threads, terminal, &mut survivors);
            self.spare = core::mem::replace(&mut rival.threads, survivors);
        }
    }

    fn advance(&mut self, threads: &[Thread], terminal: Terminal, survivors: &mut Vec<Thread>) {
        self.pushed.clear();
        match self.tables.is_top_down() {
            true => self.advance_top_down(threads, terminal, survivors),
            false => self.advance_bottom_up(threads, terminal, survivors),
        }
    }

    /// Takes note of one move from `top`.
    #[inline(always)]
    fn visit(&mut self, top: Frame) {
        self.work += 1;
        if let Some(visited) = &mut self.visited {
            visited.push(top);
        }
    }

    /// Equal for threads that stand for the same configurations.
    pub fn hash(&self, threads: &[Thread]) -> u64 {
        let mut sum = 0_u64;
        for thread in threads {
            sum = sum.wrapping_add(mix(self.stacks.hash(thread.below), thread.top.0));
        }
        sum
    }

    /// Whether the first stack of `thread` nests too deep.
    pub fn is_too_deep(&self, thread: Thread) -> bool {
        if (self.stacks.depth(thread.below) as usize) < self.tables.max_depth() {
            return false;
        }

        let mut stack = self.stacks.frames(thread.below);
        Nesting::default().is_too_deep(self.tables, &mut stack, thread.top)
    }
}
