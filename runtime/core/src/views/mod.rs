//! Ways to look at a grammar or a parse that need no actions: trees, traces and random text.

mod generate;
mod trace;
mod tree;

pub(crate) use generate::generate;
pub use trace::{Trace, TraceStep};
pub use tree::{Derivation, Node, Tree};
