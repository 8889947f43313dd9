//! Passes over the reductions that only rename a value.
//!
//! ```text
//! sum  ::= sum "+" term | term;
//! term ::= term "*" atom | atom;
//! atom ::= NUM | "(" sum ")";
//! ```
//!
//! In `(1)`, the `atom` becomes a `term` and then a `sum` before `)` is shifted. Real languages
//! have fifteen such layers, so these reductions are most of what an automaton does. None of them
//! pops a state, so where they end depends only on the state under the `atom` and on the next
//! token. That is too much to list in the tables, but an input uses few of the combinations, and
//! those are remembered as they come up.

use crate::tables::{Nonterminal, StateAddress, Tables, Terminal};
use alloc::{vec, vec::Vec};
use sentential_format::PackedCase;

/// How many entries there are at first, and at most.
const LEAST_ENTRIES: usize = 512;
const MOST_ENTRIES: usize = 1 << 15;

/// How many reductions come before there is a cache, so that a short input allocates none.
const UNCACHED: usize = 32;

/// A longer chain is taken in several goes, so that a cycle is left to the check for progress.
const LONGEST_CHAIN: usize = 64;

/// A nonterminal that has been read, with all that decides what becomes of it.
#[derive(Clone, Copy)]
pub(crate) struct Reduced {
    /// The state under it.
    pub uncovered: StateAddress,
    pub lhs: Nonterminal,
    /// The next token.
    pub terminal: Terminal,
}

/// Where a nonterminal leads.
#[derive(Clone, Copy)]
pub(crate) struct Landing {
    pub state: StateAddress,
    /// What that state does on the next token.
    pub case: PackedCase,
}

#[derive(Clone, Copy)]
struct Shortcut {
    /// [`Reduced::key`], or 0 in a free entry.
    key: u64,
    landing: Landing,
}

/// A cache in which each key has one place. It grows while it misses often.
#[derive(Default)]
pub(crate) struct Shortcuts {
    /// Its length is 0 or a power of two.
    entries: Vec<Shortcut>,
    /// Since it last grew.
    misses: usize,
}

impl Reduced {
    /// The state that it leads to in one move.
    #[inline(always)]
    pub fn land(self, tables: Tables) -> Landing {
        let state = tables.goto(self.uncovered, self.lhs);
        Landing {
            state,
            case: tables.case_of(state, self.terminal),
        }
    }

    /// All of it in one number. An address has 29 bits, which leaves 18 for the nonterminal and 17
    /// for the terminal. The budgets of the compiler keep both far below that.
    #[inline(always)]
    fn key(self) -> u64 {
        debug_assert!(self.lhs.0 < 1 << 18);
        let terminal = self.terminal.0 & ((1 << 17) - 1);
        (self.uncovered.0 as u64) << 35 | (self.lhs.0 as u64) << 17 | terminal as u64
    }
}

impl Shortcuts {
    /// The first state that `from` leads to which does more than reduce a production of one symbol
    /// that `is_silent`. That is asked by id, and must always give the same answer.
    #[inline(always)]
    pub fn land(
        &mut self,
        tables: Tables,
        from: Reduced,
        is_silent: &dyn Fn(u32) -> bool,
    ) -> Landing {
        let key = from.key();
        match self.entries.get(self.place(key)) {
            Some(known) if known.key == key => known.landing,
            _ => self.find(tables, from.uncovered, from.lhs, from.terminal, is_silent),
        }
    }

    #[inline(always)]
    fn place(&self, key: u64) -> usize {
        let hash = key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - MOST_ENTRIES.ilog2());
        hash as usize & self.entries.len().wrapping_sub(1)
    }

    /// It takes the parts of a [`Reduced`], so that a hit need not put them together in memory.
    #[inline(never)]
    fn find(
        &mut self,
        tables: Tables,
        uncovered: StateAddress,
        lhs: Nonterminal,
        terminal: Terminal,
        is_silent: &dyn Fn(u32) -> bool,
    ) -> Landing {
        let from = Reduced {
            uncovered,
            lhs,
            terminal,
        };
        let mut landing = from.land(tables);
        for _ in 0..LONGEST_CHAIN {
            match landing.case.reduction().map(|it| tables.reduction(it)) {
                Some(next) if next.length == 1 && is_silent(next.id) => {
                    landing = Reduced {
                        lhs: next.lhs,
                        ..from
                    }
                    .land(tables);
                }
                _ => break,
            }
        }

        let shortcut = Shortcut {
            key: from.key(),
            landing,
        };
        self.misses += 1;
        if self.misses > UNCACHED.max(self.entries.len() / 2) && self.entries.len() < MOST_ENTRIES {
            self.grow(landing);
        }
        self.insert(shortcut);
        landing
    }

    #[cold]
    fn grow(&mut self, landing: Landing) {
        let length = (4 * self.entries.len()).clamp(LEAST_ENTRIES, MOST_ENTRIES);
        let free = Shortcut { key: 0, landing };

        self.misses = 0;
        for old in core::mem::replace(&mut self.entries, vec![free; length]) {
            if old.key != free.key {
                self.insert(old);
            }
        }
    }

    #[inline(always)]
    fn insert(&mut self, shortcut: Shortcut) {
        let place = self.place(shortcut.key);
        if let Some(entry) = self.entries.get_mut(place) {
            *entry = shortcut;
        }
    }
}
