//! Writes a parser, as tables and as Rust.
//!
//! This crate is internal to `sentential` and has no stable interface.

#![forbid(unsafe_code)]

pub mod emit;
pub mod encode;

use sentential_language::{choose, diagnostic, language, lower};
use sentential_lexer as lexer;
use sentential_syntax::{rust, syntax, types};
