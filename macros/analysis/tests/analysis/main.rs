//! Checks every analysis against textbook facts, and against slow references on seeded random
//! grammars.

mod counterexample;
mod lookahead;
mod lr;
mod sets;
mod sorted;
mod topdown;
mod viable;
