//! Bit sets of terminals, and the fixed point that every lookahead computation ends in.

use crate::{TerminalId, graph};
use std::fmt;

/// Unoptimised code pays for each turn of a loop, so words are as wide as they come.
type Word = u128;
const BITS: usize = Word::BITS as usize;

/// A set of terminals. Sets that meet in one operation must have been made with the same count.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct TerminalSet {
    words: Box<[Word]>,
}

impl TerminalSet {
    /// An empty set with room for `count` terminals.
    pub fn new(count: usize) -> Self {
        Self {
            words: vec![0; count.div_ceil(BITS)].into_boxed_slice(),
        }
    }

    /// Adds `terminal`, and tells whether it is new.
    #[inline(always)]
    pub fn insert(&mut self, terminal: TerminalId) -> bool {
        let grew = !self.contains(terminal);
        self.words[terminal.index() / BITS] |= 1 << (terminal.index() % BITS);
        grew
    }

    /// Takes `terminal` out.
    #[inline(always)]
    pub fn remove(&mut self, terminal: TerminalId) {
        self.words[terminal.index() / BITS] &= !(1 << (terminal.index() % BITS));
    }

    /// Whether `terminal` is a member.
    #[inline(always)]
    pub fn contains(&self, terminal: TerminalId) -> bool {
        self.words[terminal.index() / BITS] >> (terminal.index() % BITS) & 1 == 1
    }

    /// Adds the members of `other`, and tells whether any is new.
    pub fn union_with(&mut self, other: &Self) -> bool {
        let mut added = 0;
        let mut index = self.words.len();
        while index > 0 {
            index -= 1;
            added |= other.words[index] & !self.words[index];
            self.words[index] |= other.words[index];
        }
        added != 0
    }

    /// Adds what `first` and `second` have in common, and tells whether any of it is new.
    pub fn union_with_common(&mut self, first: &Self, second: &Self) -> bool {
        let mut grew = false;
        let mut index = self.words.len();
        while index > 0 {
            index -= 1;
            let added = first.words[index] & second.words[index] & !self.words[index];
            self.words[index] |= added;
            grew |= added != 0;
        }
        grew
    }

    /// Keeps only the members of `other`.
    pub fn intersect_with(&mut self, other: &Self) {
        let mut index = self.words.len();
        while index > 0 {
            index -= 1;
            self.words[index] &= other.words[index];
        }
    }

    /// Takes out the members of `other`.
    pub fn subtract(&mut self, other: &Self) {
        let mut index = self.words.len();
        while index > 0 {
            index -= 1;
            self.words[index] &= !other.words[index];
        }
    }

    /// Whether the sets have a member in common.
    pub fn intersects(&self, other: &Self) -> bool {
        let mut index = 0;
        while index < self.words.len() && self.words[index] & other.words[index] == 0 {
            index += 1;
        }
        index < self.words.len()
    }

    /// Whether there is no member.
    pub fn is_empty(&self) -> bool {
        !self.intersects(self)
    }

    /// The number of members.
    pub fn len(&self) -> usize {
        self.words
            .iter()
            .map(|word| word.count_ones() as usize)
            .sum()
    }

    /// The members, in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = TerminalId> + Clone + '_ {
        // How many words have been started, and the bits of the last that are still to come.
        let mut loaded = 0;
        let mut word = 0;

        std::iter::from_fn(move || {
            while word == 0 {
                if loaded == self.words.len() {
                    return None;
                }
                word = self.words[loaded];
                loaded += 1;
            }

            let bit = word.trailing_zeros() as usize;
            word &= word - 1;
            Some(TerminalId::new((loaded - 1) * BITS + bit))
        })
    }
}

impl fmt::Debug for TerminalSet {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_set()
            .entries(self.iter().map(TerminalId::index))
            .finish()
    }
}

/// Grows each set until it includes all those that its edges lead to, with one union for each edge:
/// the "digraph" algorithm of DeRemer and Pennello (1982).
pub(crate) fn propagate(sets: &mut [TerminalSet], edges: &[Vec<usize>]) {
    // All nodes of a component end up with one set, and those that it leads to are already final.
    for members in graph::components(edges).members {
        let leader = members[0];
        let mut all = std::mem::take(&mut sets[leader]);

        // In a component of several nodes, each is the target of an edge from within.
        for &member in &members {
            for &next in &edges[member] {
                if next != leader {
                    all.union_with(&sets[next]);
                }
            }
        }

        for &member in &members[1..] {
            sets[member].clone_from(&all);
        }
        sets[leader] = all;
    }
}
