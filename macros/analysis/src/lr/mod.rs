//! Bottom-up parsers. Every construction yields the same [`Automaton`].

mod automaton;

pub use automaton::{Action, Automaton, Class, Conflict, Reason, Settlement, State, StateId};
