//! Reads a grammar as it is written, looks up its names, and infers its types.
//!
//! This crate is internal to `sentential` and has no stable interface.

#![forbid(unsafe_code)]

pub mod resolve;
pub mod rust;
pub mod syntax;
pub mod types;

use sentential_language::{diagnostic, language, spelling, wording};
