//! The public front: a grammar as a value.

mod grammar;
pub mod source;

pub use grammar::{Entry, Grammar, external_grammar, grammar, unfinished_grammar};
