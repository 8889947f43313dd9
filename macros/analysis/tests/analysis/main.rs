//! Checks every analysis against textbook facts, and against slow references on seeded random grammars.

mod sets;
pub mod support;
