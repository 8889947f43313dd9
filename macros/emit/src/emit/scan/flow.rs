//! Finds the blocks and loops that an automaton's states can be written as, since Rust has no
//! `goto` (Ramsey, "Beyond Relooper", 2022).
//!
//! In `r"-?[0-9]+(\.[0-9]+)?"` the state for the first digits is entered from two places. Its code
//! stands after a block that both of them break out of, inside the code of their *dominator*: the
//! last state that every way to it passes. A step back to a state that dominates the current one
//! continues a loop. Any other step back has no such form. It gets a copy of its target, as the
//! escape in `r"'([^'\\]|\\.)+'"` does, and if a few copies do not do, it is left to the tables.

use super::families::Family;
use crate::lexer::{DEAD, Dfa, LEAD_BYTES, Lexer, START};

/// Stands for the start state, as far as it leads into the family. The start state proper may be
/// reached again.
pub(super) const ROOT: usize = DEAD;

/// The most blocks that are copied for one family.
const MOST_COPIES: usize = 24;

/// What some bytes do in a state.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Edge {
    Byte(usize),
    /// Reads a whole character beyond ASCII.
    Character(usize),
    /// Leaves the token to the tables.
    Table,
}

impl Edge {
    pub fn target(self) -> Option<usize> {
        match self {
            Self::Byte(state) | Self::Character(state) => Some(state),
            Self::Table => None,
        }
    }
}

/// One state, and its place in the code.
#[derive(Clone, Default)]
pub(super) struct Block {
    /// The state of the automaton. Unless the block is a copy, that is its own index.
    pub origin: usize,
    /// The bytes that lead back to the state.
    pub run: Vec<u8>,
    /// Where the other bytes lead that do not end the token.
    pub edges: Vec<(Edge, Vec<u8>)>,
    /// Its position in [`Flow::order`].
    pub rank: usize,
    /// The number of edges to it from earlier states.
    pub entries: usize,
    pub dominator: usize,
    pub heads_loop: bool,
}

impl Block {
    /// Whether every byte ends the token.
    pub fn is_leaf(&self) -> bool {
        self.run.is_empty() && self.edges.is_empty()
    }
}

/// The states of one family that become code.
pub(super) struct Flow {
    /// By state, and then the copies.
    pub blocks: Vec<Block>,
    /// In reverse postorder.
    pub order: Vec<usize>,
}

impl Flow {
    /// Takes up to `room` states of `dfa`, the nearest to the start first.
    pub fn new(family: &Family, dfa: &Dfa, lexer: &Lexer, room: usize) -> Self {
        let explorer = Explorer {
            family,
            dfa,
            lexer,
            room,
        };

        // In bytes, a Unicode class is hundreds of states. They must not crowd out those for ASCII.
        let (mut blocks, is_complete) = explorer.explore(true);
        if !is_complete {
            blocks = explorer.explore(false).0;
        }

        let plain = Self::structured(blocks);
        plain.without_stray_edges().unwrap_or(plain)
    }

    fn structured(mut blocks: Vec<Block>) -> Self {
        for block in &mut blocks {
            block.entries = 0;
            block.heads_loop = false;
        }

        let mut seen = vec![false; blocks.len()];
        let mut flow = Self {
            blocks,
            order: Vec::new(),
        };
        flow.add_in_postorder(ROOT, &mut seen);
        flow.order.reverse();
        flow.find_structure();
        flow
    }

    /// The same flow with copies that make every step back a loop, if it needs some and few will
    /// do.
    fn without_stray_edges(&self) -> Option<Self> {
        let mut flow = self.with_copy(self.stray_edge()?);
        for _ in 1..MOST_COPIES {
            match flow.stray_edge() {
                Some(edge) => flow = flow.with_copy(edge),
                None => return Some(flow),
            }
        }
        None
    }

    /// A step back to a block that does not dominate the one that it comes from.
    fn stray_edge(&self) -> Option<(usize, usize)> {
        self.order.iter().find_map(|&from| {
            let is_stray = |&to: &usize| {
                self.blocks[to].rank < self.blocks[from].rank && !self.dominates(to, from)
            };
            Some((from, self.targets(from).into_iter().find(is_stray)?))
        })
    }

    /// The flow in which that edge leads to a block of the same origin that dominates `from`, or
    /// else to a new copy.
    fn with_copy(&self, (from, to): (usize, usize)) -> Self {
        let mut blocks = self.blocks.clone();
        let is_loop_head = |&&head: &&usize| {
            blocks[head].origin == blocks[to].origin && self.dominates(head, from)
        };
        let copy = self.order.iter().find(is_loop_head).copied();
        let copy = copy.unwrap_or_else(|| {
            blocks.push(self.blocks[to].clone());
            blocks.len() - 1
        });

        for (edge, _) in &mut blocks[from].edges {
            if let Edge::Byte(target) | Edge::Character(target) = edge
                && *target == to
            {
                *target = copy;
            }
        }
        Self::structured(blocks)
    }

    /// Whether every way to `state` passes `other`.
    pub fn dominates(&self, other: usize, state: usize) -> bool {
        self.common_dominator(state, other) == other
    }

    fn targets(&self, state: usize) -> Vec<usize> {
        let edges = self.blocks[state].edges.iter();
        edges.filter_map(|(edge, _)| edge.target()).collect()
    }

    /// Recurses no deeper than a family has states.
    fn add_in_postorder(&mut self, state: usize, seen: &mut [bool]) {
        if std::mem::replace(&mut seen[state], true) {
            return;
        }
        for target in self.targets(state) {
            self.add_in_postorder(target, seen);
        }
        self.order.push(state);
    }

    /// Finds dominators over the forward edges (Cooper, Harvey and Kennedy, 2001), and with them
    /// the loops.
    fn find_structure(&mut self) {
        for (rank, &state) in self.order.iter().enumerate() {
            self.blocks[state].rank = rank;
        }

        for &state in &self.order {
            for target in self.targets(state) {
                let block = &self.blocks[target];
                if block.rank > self.blocks[state].rank {
                    self.blocks[target].dominator = match block.entries {
                        0 => state,
                        _ => self.common_dominator(state, block.dominator),
                    };
                    self.blocks[target].entries += 1;
                } else if self.dominates(target, state) {
                    self.blocks[target].heads_loop = true;
                }
            }
        }
    }

    fn common_dominator(&self, mut one: usize, mut other: usize) -> usize {
        while one != other {
            if self.blocks[one].rank > self.blocks[other].rank {
                one = self.blocks[one].dominator;
            } else {
                other = self.blocks[other].dominator;
            }
        }
        one
    }
}

struct Explorer<'a> {
    family: &'a Family,
    dfa: &'a Dfa,
    lexer: &'a Lexer,
    room: usize,
}

impl Explorer<'_> {
    /// The blocks with their edges filled in, and whether there was room for all.
    fn explore(&self, follows_high_bytes: bool) -> (Vec<Block>, bool) {
        let mut blocks = vec![Block::default(); self.dfa.len()];
        let mut is_complete = true;

        let mut chosen = vec![ROOT];
        let mut done = 0;
        while let Some(&state) = chosen.get(done) {
            done += 1;
            let block = &mut blocks[state];
            block.origin = state;
            for (byte, mut edge) in self.edges_from(state) {
                if edge.target() == Some(state) {
                    block.run.push(byte);
                    continue;
                }

                if let Some(target) = edge.target().filter(|target| !chosen.contains(target)) {
                    if chosen.len() <= self.room && (follows_high_bytes || byte.is_ascii()) {
                        chosen.push(target);
                    } else {
                        edge = Edge::Table;
                        is_complete = false;
                    }
                }
                match block.edges.iter_mut().find(|known| known.0 == edge) {
                    Some((_, bytes)) => bytes.push(byte),
                    None => block.edges.push((edge, vec![byte])),
                }
            }
        }
        (blocks, is_complete)
    }

    /// The bytes that do not end the token in `state`, ascending.
    fn edges_from(&self, state: usize) -> Vec<(u8, Edge)> {
        let from = if state == ROOT { START } else { state };
        let mut edges = Vec::new();
        for byte in 0..=self.lexer.last_single_byte() {
            let next = self.dfa.step(from, byte.into());
            if next != DEAD {
                edges.push((byte, Edge::Byte(next)));
            }
        }

        // Code never decodes a character, so it can only treat all beyond ASCII alike.
        if !self.lexer.bytes {
            match self.dfa.beyond_ascii(from)[..] {
                [DEAD] => {}
                [next] if next == state => {
                    edges.extend((0x80..=0xFF).map(|byte| (byte, Edge::Byte(next))));
                }
                [next] => edges.extend(LEAD_BYTES.map(|byte| (byte, Edge::Character(next)))),
                _ => edges.extend(LEAD_BYTES.map(|byte| (byte, Edge::Table))),
            }
        }

        if state == ROOT {
            edges.retain(|(byte, _)| self.family.first_bytes.binary_search(byte).is_ok());
        }
        edges
    }
}
