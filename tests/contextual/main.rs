//! Tokens that depend on the parser: the contextual lexer, conditions on gaps, and lexer state.

mod competition;
mod gaps;
mod random;
mod sprints;
mod state;
