//! Checks every analysis against textbook facts, and against slow references on seeded random grammars.

mod lookahead;
mod counterexample;
mod lr;
mod sets;
pub mod support;
mod topdown;
