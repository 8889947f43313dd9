//! Says what is wrong with an input, and mends it.

mod endings;
pub(crate) mod error;
pub(crate) mod recovery;
