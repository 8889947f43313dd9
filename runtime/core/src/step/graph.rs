//! Many stacks at once, all sharing the survey's real stack and as much else as they can.
//!
//! This is how the cold path asks "what if": which tokens could come next, which branch leads on,
//! whether a repair works. Where a parser would look further ahead, every outcome is followed.
//! Calls made at one token are merged, as in Scott and Johnstone, "GLL parsing" (2010), so the work
//! is never exponential.

use super::map::{Map, mix};
use super::nesting::Nesting;
use crate::tables::Tables;
use crate::tables::moves::{Move, step};
use crate::tokens::END;
use alloc::{vec, vec::Vec};

/// How many moves may pass with no token taken and no old frame popped. Only a settled conflict can
/// loop like that.
pub(crate) const PATIENCE: u32 = 1 << 14;

/// One configuration, or several with one top.
#[derive(Clone, Copy)]
pub(crate) struct Thread {
    pub top: u32,
    /// The frame below: an index into the real stack, or past its end a node.
    pub below: u32,
}

impl Thread {
    /// What is left once `END` has been taken.
    const ACCEPTED: Self = Self { top: 0, below: 0 };
}

#[derive(Clone, Copy)]
struct Node {
    frame: u32,
    parent: u32,
    /// A node that stands for this frame over another parent, or 0.
    twin: u32,
    depth: u32,
    /// Whether its call has returned. It matters only during the token at which it was made.
    returned: bool,
    hash: u64,
}

/// The real stack and what has grown from it.
pub(crate) struct Graph {
    pub tables: Tables,
    /// The real stack. Changing it makes all threads meaningless.
    pub base: Vec<u32>,
    nodes: Vec<Node>,
    pending: Vec<(Thread, Option<Move>)>,
    /// The threads that have been followed for this token.
    seen: Map,
    /// The node of each call made for this token.
    calls: Map,
    /// The lowest frame of the real stack that a return has uncovered.
    pub lowest: u32,
    /// How many moves have been made, for budgets.
    pub work: usize,
    /// The tops that have been passed through, if someone wants them.
    pub visited: Option<Vec<u32>>,
}

impl Graph {
    pub fn new(tables: Tables) -> Self {
        let (seen, calls) = (Map::default(), Map::default());
        Self {
            tables,
            base: vec![0],
            nodes: vec![],
            pending: vec![],
            seen,
            calls,
            lowest: 0,
            work: 0,
            visited: None,
        }
    }

    /// Drops all threads, and returns one for the real stack under `top`.
    pub fn restart(&mut self, top: u32) -> Thread {
        self.nodes.clear();
        self.lowest = self.base.len() as u32 - 1;
        Thread {
            top,
            below: self.lowest,
        }
    }

    /// The threads that `threads` become by taking `terminal`.
    pub fn after(&mut self, threads: &[Thread], terminal: u32) -> Vec<Thread> {
        let (mut survivors, node_count) = (Vec::new(), self.nodes.len());
        self.seen.clear();
        self.advance(threads, terminal, threads.len() > 1, &mut survivors);
        if survivors.is_empty() {
            self.nodes.truncate(node_count);
        }
        survivors
    }

    /// Advances each group by `terminal`. A thread that an earlier group also has is dropped from a
    /// later one.
    pub fn advance_rivals(&mut self, groups: &mut [(usize, Vec<Thread>)], terminal: u32) {
        self.seen.clear();
        for (_, threads) in groups {
            self.advance(&core::mem::take(threads), terminal, true, threads);
        }
    }

    /// While there is just one thread, and so not `forked`, nothing can meet and no records are
    /// kept.
    fn advance(
        &mut self,
        threads: &[Thread],
        terminal: u32,
        mut forked: bool,
        survivors: &mut Vec<Thread>,
    ) {
        let (tables, top_down) = (self.tables, self.tables.is_top_down());
        let (mut patience, mut shallowest) = (PATIENCE, u32::MAX);
        self.calls.clear();
        for &thread in threads.iter().rev() {
            self.pending.push((thread, None));
        }
        while let Some((Thread { mut top, mut below }, mut forced)) = self.pending.pop() {
            loop {
                self.work += 1;
                if forked && top_down {
                    if forced.is_none() && self.seen.add([top, below, 0], 0).is_some() {
                        break;
                    }
                } else if self.depth(below) < shallowest {
                    (patience, shallowest) = (PATIENCE, self.depth(below));
                } else if patience == 0 {
                    break;
                } else {
                    patience -= 1;
                }
                if let Some(visited) = &mut self.visited {
                    visited.push(top);
                }
                let next = match forced.take() {
                    Some(forced) => forced,
                    None => tables.decide(top, self.frame(below), terminal),
                };
                match next {
                    Move::Fail => {}
                    Move::Accept => survivors.push(Thread::ACCEPTED),
                    Move::Shift(_) if terminal == END => survivors.push(Thread::ACCEPTED),
                    Move::Match(top) => survivors.push(Thread { top, below }),
                    Move::Shift(state) => {
                        let shifted = Thread {
                            top: state,
                            below: self.push_shared(top, below),
                        };
                        if !forked || self.seen.is_new(self.hash(&[shifted]), 0) {
                            survivors.push(shifted);
                        }
                    }
                    Move::Reduce(production) => {
                        let (_, lhs, length) = tables.reduction(production);
                        Thread { top, below } = self.reduce(Thread { top, below }, lhs, length);
                        continue;
                    }
                    Move::Go(step) => {
                        top = step;
                        continue;
                    }
                    Move::Require(body)
                        if self.verdict(body, terminal) == Some(tables.is_negated(top)) => {}
                    Move::Require(_) => {
                        top = tables.next(top);
                        continue;
                    }
                    // A reading that stays on the real stack can be seen to be the same as a
                    // rival's.
                    Move::Call(body) if !forked || self.is_real(top, below) => {
                        (top, below) = (body, self.push_shared(top, below));
                        continue;
                    }
                    Move::Call(body) => self.merge_call(top, body, below),
                    Move::Return => forked |= self.return_to_all(below),
                    Move::Peek(record) => {
                        forked |= self.fork(Thread { top, below }, tables.outcomes(record))
                    }
                    Move::Try(branches) => forked |= self.fork(Thread { top, below }, branches),
                }
                break;
            }
        }
    }

    /// Follows every branch, and tells whether there are several.
    fn fork(&mut self, thread: Thread, branches: u32) -> bool {
        let count = self.tables.list_at(branches).len() / 2;
        for index in (0..count).rev() {
            self.pending.push((
                thread,
                self.tables
                    .branch(branches, index)
                    .map(|(_, chosen)| chosen),
            ));
        }
        count > 1
    }

    fn merge_call(&mut self, call: u32, body: u32, below: u32) {
        let node = self.push(call, below);
        let Some(first) = self.calls.add([call, 0, 0], node) else {
            return self.pending.push((
                Thread {
                    top: body,
                    below: node,
                },
                None,
            ));
        };
        let (first, added) = (first as usize - self.base.len(), self.nodes.len() - 1);
        self.nodes[added].twin = core::mem::replace(&mut self.nodes[first].twin, node);
        self.nodes[first].hash = self.nodes[first].hash.wrapping_add(self.nodes[added].hash);
        if self.nodes[first].returned {
            self.pending.push((
                Thread {
                    top: self.tables.next(call),
                    below,
                },
                None,
            ));
        }
    }

    /// Returns to every caller, and tells whether there are several.
    fn return_to_all(&mut self, mut node: u32) -> bool {
        let (top, before) = (self.tables.next(self.frame(node)), self.pending.len());
        while node != 0 {
            let below = self.parent(node);
            self.lowest = self.lowest.min(below);
            self.pending.push((Thread { top, below }, None));
            let Some(index) = (node as usize).checked_sub(self.base.len()) else {
                break;
            };
            self.nodes[index].returned = true;
            node = self.nodes[index].twin;
        }
        self.pending.len() > before + 1
    }

    /// Whether the routine that starts at `top` matches, if its first token is enough to tell.
    fn verdict(&self, mut top: u32, terminal: u32) -> Option<bool> {
        let (tables, mut calls, mut taken) = (self.tables, Vec::new(), false);
        for _ in 0..PATIENCE {
            let caller = calls.last().copied();
            if taken && matches!(tables.word(top), step::MATCH | step::CHOOSE) {
                return None;
            }
            match tables.decide(top, caller.unwrap_or(0), terminal) {
                Move::Fail => return Some(false),
                Move::Match(next) => (top, taken) = (next, true),
                Move::Go(next) => top = next,
                Move::Call(body) => calls.push(core::mem::replace(&mut top, body)),
                Move::Return if caller.is_none() => return Some(true),
                Move::Return => top = tables.next(calls.pop()?),
                _ => return None,
            }
        }
        None
    }

    /// Pops `length` symbols and reads `lhs`, in an automaton.
    pub fn reduce(&mut self, thread: Thread, lhs: u32, length: usize) -> Thread {
        let mut below = if length == 0 {
            self.push_shared(thread.top, thread.below)
        } else {
            thread.below
        };
        for _ in 1..length {
            below = self.parent(below);
        }
        Thread {
            top: self.tables.goto(self.frame(below), lhs),
            below,
        }
    }

    /// A new node.
    pub fn push(&mut self, frame: u32, parent: u32) -> u32 {
        let (depth, hash) = (self.depth(parent) + 1, mix(self.stack_hash(parent), frame));
        self.nodes.push(Node {
            frame,
            parent,
            twin: 0,
            depth,
            returned: false,
            hash,
        });
        (self.base.len() + self.nodes.len() - 1) as u32
    }

    /// Stays within the real stack where it can, so that equal stacks hash alike.
    fn push_shared(&mut self, frame: u32, parent: u32) -> u32 {
        if self.is_real(frame, parent) {
            parent + 1
        } else {
            self.push(frame, parent)
        }
    }

    /// Whether the real stack has `frame` on `parent`.
    #[inline(always)]
    fn is_real(&self, frame: u32, parent: u32) -> bool {
        let above = parent as usize + 1;
        above < self.base.len() && self.base[above] == frame
    }

    /// Drops `node` and all made after it.
    pub fn release(&mut self, node: u32) {
        self.nodes.truncate(node as usize - self.base.len());
    }

    #[inline(always)]
    pub fn frame(&self, id: u32) -> u32 {
        let (id, real) = (id as usize, self.base.len());
        if id < real {
            self.base[id]
        } else {
            self.nodes[id - real].frame
        }
    }

    /// The first of the frames below `id`.
    #[inline(always)]
    pub fn parent(&self, id: u32) -> u32 {
        let real = self.base.len();
        if (id as usize) < real {
            id - 1
        } else {
            self.nodes[id as usize - real].parent
        }
    }

    #[inline(always)]
    fn depth(&self, id: u32) -> u32 {
        let real = self.base.len();
        if (id as usize) < real {
            id
        } else {
            self.nodes[id as usize - real].depth
        }
    }

    fn stack_hash(&self, id: u32) -> u64 {
        let real = self.base.len();
        if (id as usize) < real {
            mix(0, id)
        } else {
            self.nodes[id as usize - real].hash
        }
    }

    /// Equal for threads that stand for the same configurations.
    pub fn hash(&self, threads: &[Thread]) -> u64 {
        let mut sum = 0_u64;
        for thread in threads {
            sum = sum.wrapping_add(mix(self.stack_hash(thread.below), thread.top));
        }
        sum
    }

    /// Whether the first stack of `thread` nests too deep.
    pub fn is_too_deep(&self, thread: Thread) -> bool {
        if (self.depth(thread.below) as usize) < self.tables.max_depth() {
            return false;
        }
        let mut stack = if self.tables.is_top_down() {
            vec![]
        } else {
            vec![thread.top]
        };
        let mut id = thread.below;
        while id != 0 {
            stack.push(self.frame(id));
            id = self.parent(id);
        }
        stack.push(0);
        stack.reverse();
        Nesting::default().is_too_deep(self.tables, &stack, 0)
    }
}
