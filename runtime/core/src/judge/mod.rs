//! Says what is wrong with an input, and mends it.

pub(crate) mod error;
pub(crate) mod recovery;
