//! Finds fixes by trying them.
//!
//! ```text
//! s ::= "if" "c" s ("else" s)? | "x";
//! ```
//!
//! `candidates` suggests `#[greedy]` for this. A `trial` makes that `change` on a copy of the
//! grammar and builds its parser. The `workshop` calls the fix checked if the conflict is gone,
//! none is added, every alternative can still be used, and no sentence is found that it loses.

mod candidates;
mod change;
mod customs;
mod levels;
mod lists;
mod meaning;
mod operators;
mod parsers;
mod precedence;
mod realign;
mod trial;
mod workshop;

pub(super) use change::{same_source, set_option};
pub(super) use meaning::Sample;
pub(super) use realign::Realignment;
pub(super) use trial::Baseline;
pub(super) use workshop::Workshop;
