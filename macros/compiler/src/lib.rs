//! The grammar compiler. This crate is internal to `sentential` and has no stable interface.

#![forbid(unsafe_code)]

mod arrows;
pub mod choose;
mod conditional;
pub mod diagnose;
pub mod diagnostic;
mod driver;
pub mod emit;
pub mod encode;
pub mod language;
pub mod lexer;
pub mod lower;
pub mod mend;
mod misread;
pub mod resolve;
mod rust;
mod spelling;
pub mod syntax;
pub mod types;
pub mod usefulness;
mod wording;

pub use driver::{Checked, Expansion, Host, check, expand, expand_for};
