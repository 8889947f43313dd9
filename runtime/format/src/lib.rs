//! The format of the tables that the compiler writes and the runtime reads. None of it is stable.

#![no_std]
#![forbid(unsafe_code)]

pub mod lexicon;
