//! From token declarations to a minimal automaton.

mod spec;

pub use spec::{LexRule, LexerSpec, Matcher, ModeChange};
