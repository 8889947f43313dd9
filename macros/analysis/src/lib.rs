//! Grammar theory on dense ids. This crate is internal to `sentential` and has no stable interface.
//!
//! - A **terminal** is a kind of token, a **nonterminal** a kind of phrase, and a **symbol** is
//!   either.
//! - A **production** is one way to make a nonterminal from a sequence of symbols.
//! - An **item** is a production with a dot in it, and a **state** is a set of items.
//! - An **automaton** is a bottom-up parser, and a **plan** is a top-down one.
//!
//! Macros run unoptimised, so everything here works on flat arrays and bit sets, and never recurses
//! as deep as a grammar is large.

#![forbid(unsafe_code)]

pub mod counterexample;
mod grammar;
pub mod graph;
mod ids;
pub mod lookahead;
pub mod lr;
mod preference;
mod sets;
pub mod sorted;
mod terminal_set;
pub mod topdown;
pub mod unbounded;
pub mod viable;

pub use grammar::{
    Associativity, Entry, Grammar, Item, NonterminalKind, Precedence, Production, Reason, Ruling,
    Symbol,
};
pub use ids::{NonterminalId, ProductionId, TerminalId};
pub use preference::{Overruled, Preferences};
pub use sets::Sets;
pub use terminal_set::TerminalSet;

/// The most tokens that a parser with fixed lookahead looks at.
pub const MAX_K: u8 = 4;

/// A construction reached its budget.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exhausted {
    /// The nonterminal that took the largest share.
    pub culprit: NonterminalId,
    /// The budget, in `unit`s.
    pub limit: usize,
    /// What was counted, in the plural, such as "states".
    pub unit: &'static str,
}
