//! Grammars to test with, and slow references that several topics share.

mod bnf;
mod random;
mod recogniser;
mod textbook;

pub use bnf::{Named, bnf};
pub use random::{Random, Shape, random_grammar};
pub use recogniser::{all_strings, recognises, sentences};
pub use textbook::{Example, textbook};
