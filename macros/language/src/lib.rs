//! A grammar with its names looked up, the parser that is chosen for it, and reports about it.
//!
//! This crate is internal to `sentential` and has no stable interface.

#![forbid(unsafe_code)]

pub mod choose;
pub mod diagnostic;
pub mod language;
pub mod lower;
pub mod spelling;
pub mod wording;
