//! Grammars compiled through the macro and run.

mod actions;
mod external;
mod header;
mod hygiene;
mod limits;
mod longest_match;
mod mended;
mod partial;
mod precedence;
mod spans;
#[path = "../strict/src/grammars.rs"]
#[forbid(
    unsafe_code,
    unused_variables,
    unused_mut,
    unreachable_code,
    unreachable_patterns
)]
#[deny(clippy::pedantic)]
pub mod strict;
mod sugar;
mod templates;
mod tokens;
mod trees;

use sentential_tests::suite;

/// What a parse prints as: the value's `Debug`, or the error's `Display`.
fn show<T: std::fmt::Debug>(result: Result<T, sentential::Error>) -> String {
    result.map_or_else(|error| error.to_string(), |value| format!("{value:?}"))
}
