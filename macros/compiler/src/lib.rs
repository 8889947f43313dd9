//! The grammar compiler. This crate is internal to `sentential` and has no stable interface.

#![forbid(unsafe_code)]

pub mod diagnostic;
pub mod lexer;
