//! Grammars to test with, and slow references that the tests of several crates share.

mod bnf;
mod grammars;
mod program;
mod random;
mod recogniser;
mod textbook;

pub use bnf::{Named, bnf};
pub use grammars::{Shape, random_grammar};
pub use program::run_program;
pub use random::{Random, seeds};
pub use recogniser::{all_strings, recognises, sentences};
pub use textbook::{Example, textbook};
