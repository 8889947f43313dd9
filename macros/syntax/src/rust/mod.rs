//! The Rust code inside a grammar, read just far enough to generate code around it.
//!
//! Actions and patterns stay token trees. Parsing them would take syn's `full`, which every user
//! would compile, and would fail on half-written code just when an editor is asked to complete it.

mod depth;
mod fragments;
mod mentions;
mod patterns;

pub use depth::is_modest;
pub use fragments::{keep_grouping, rebuilt};
pub use mentions::find_mention;
pub use patterns::{Extraction, TokenPattern};
