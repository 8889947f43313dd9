//! Which tokens can come where, with an input that shows it.
//!
//! ```text
//! file ::= (KEY "=" VALUE "\n")*
//! ```
//!
//! If `KEY` and `VALUE` match the same texts, it matters that no input can go on with both, and if
//! `VALUE` swallows `a=`, that `KEY "="` begins a valid input. A run of tokens that begins a valid
//! input is a **viable prefix**, and the questions here are all about those:
//!
//! - [`Recogniser`] tells what can follow one prefix, and how to finish it.
//! - [`StackSearch`] finds a prefix that some tokens can follow and others cannot, or proves that
//!   there is none.
//! - [`refusals`] finds the prefixes that a finite automaton over tokens does not accept.

mod forks;
mod machine;
mod product;
mod recogniser;
mod shortest;
mod stacks;

pub use product::{Refusal, refusals};
pub use recogniser::Recogniser;
pub use shortest::Shortest;
pub use stacks::{Meeting, StackSearch};

use crate::TerminalId;

/// The first tokens of an input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Opening {
    /// The position of the entry that reads it.
    pub entry: usize,
    /// Its tokens.
    pub tokens: Vec<TerminalId>,
}
