//! Generated code must compile here without a warning, from rustc or from clippy.
//!
//! The end-to-end tests include this file too, which covers the newer edition.

#![no_std]
#![forbid(
    unsafe_code,
    missing_docs,
    unused,
    unused_lifetimes,
    unused_qualifications,
    rust_2018_idioms
)]
#![forbid(
    nonstandard_style,
    trivial_casts,
    trivial_numeric_casts,
    missing_debug_implementations,
    unreachable_pub
)]
#![deny(warnings, clippy::pedantic)]

mod grammars;

pub use grammars::*;
