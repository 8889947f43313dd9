//! Checks every analysis against textbook facts, and against slow references on seeded random grammars.

mod lr;
mod sets;
pub mod support;
