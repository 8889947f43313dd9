//! Passes over the reductions that only rename a value.
//!
//! ```text
//! sum  ::= sum "+" term | term;
//! term ::= term "*" atom | atom;
//! atom ::= NUM | "(" sum ")";
//! ```
//!
//! In `(1)`, the `atom` becomes a `term` and then a `sum` before `)` is shifted. Real languages have
//! fifteen such layers, so these reductions are most of what an automaton does. None of them pops a
//! state, so where they end depends only on the state under the `atom` and on the next token. That
//! is too much to list in the tables, but an input uses few of the combinations, and those are
//! remembered as they come up.

use crate::tables::{Action, Nonterminal, StateAddress, Tables, Terminal};
use alloc::vec;
use alloc::vec::Vec;
use sentential_format::{Case, Word};

/// How many entries there are at first, and at most.
const LEAST_ENTRIES: usize = 32;
const MOST_ENTRIES: usize = 1 << 14;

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
    pub action: Action,
}

#[derive(Clone, Copy)]
struct Shortcut {
    /// In a free entry the state is 0.
    from: Reduced,
    state: StateAddress,
    /// The word of the state's case.
    case: u32,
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
            action: tables.action(state, self.terminal),
        }
    }

    #[inline(always)]
    fn hash(self) -> usize {
        let key = (self.uncovered.0 << 8) ^ (self.lhs.0 << 21) ^ self.terminal.0;
        (key.wrapping_mul(0x9e37_79b1) >> (32 - MOST_ENTRIES.ilog2())) as usize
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
        is_silent: impl Fn(u32) -> bool,
    ) -> Landing {
        let place = from.hash() & self.entries.len().wrapping_sub(1);
        let shortcut = match self.entries.get(place) {
            Some(known)
                if known.from.uncovered.0 == from.uncovered.0
                    && known.from.lhs.0 == from.lhs.0
                    && known.from.terminal.0 == from.terminal.0 =>
            {
                *known
            }
            _ => self.find(tables, from, &is_silent),
        };
        Landing {
            state: shortcut.state,
            action: Action::of(Case::from_word(shortcut.case), from.terminal),
        }
    }

    #[inline(never)]
    fn find(&mut self, tables: Tables, from: Reduced, is_silent: &dyn Fn(u32) -> bool) -> Shortcut {
        let mut state = tables.goto(from.uncovered, from.lhs);
        let mut case = tables.case_of(state, from.terminal);
        for _ in 0..LONGEST_CHAIN {
            let Case::Reduce(production) = case else {
                break;
            };
            let reduction = tables.reduction(production);
            if reduction.length != 1 || !is_silent(reduction.id) {
                break;
            }
            state = tables.goto(from.uncovered, reduction.lhs);
            case = tables.case_of(state, from.terminal);
        }

        let shortcut = Shortcut {
            from,
            state,
            case: case.to_word(),
        };
        self.misses += 1;
        if 2 * self.misses > self.entries.len().max(LEAST_ENTRIES)
            && self.entries.len() < MOST_ENTRIES
        {
            self.grow(shortcut);
        }
        self.insert(shortcut);
        shortcut
    }

    /// A short input never gets here, and so allocates nothing.
    #[cold]
    fn grow(&mut self, filler: Shortcut) {
        let length = (8 * self.entries.len()).clamp(8 * LEAST_ENTRIES, MOST_ENTRIES);
        let mut free = filler;
        free.from.uncovered = StateAddress(0);

        self.misses = 0;
        for old in core::mem::replace(&mut self.entries, vec![free; length]) {
            if old.from.uncovered.0 != 0 {
                self.insert(old);
            }
        }
    }

    #[inline]
    fn insert(&mut self, shortcut: Shortcut) {
        let place = shortcut.from.hash() & self.entries.len().wrapping_sub(1);
        if let Some(entry) = self.entries.get_mut(place) {
            *entry = shortcut;
        }
    }
}
