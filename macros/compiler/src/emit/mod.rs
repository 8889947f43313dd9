//! Writes Rust.

pub mod scan;
