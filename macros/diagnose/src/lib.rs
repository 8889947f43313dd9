//! Explains conflicts and misread tokens, and finds their fixes.
//!
//! This crate is internal to `sentential` and has no stable interface.

#![forbid(unsafe_code)]

pub mod diagnose;
pub mod misread;

use sentential_language::{choose, diagnostic, language, lower, wording};
use sentential_lexer as lexer;
