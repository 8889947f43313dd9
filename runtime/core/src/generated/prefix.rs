//! Runs the actions of a `#[prefix]` entry.
//!
//! Where a prefix ends depends on all that the parser could take there, and the fast path does not
//! know that. So these tokens come from the tables.

use super::Failure;
use crate::drive::Guard;
use crate::front::Grammar;
use crate::judge::error::Error;
use crate::tokens::{Input, TokenStream};

/// What `build` makes of the tokens of the prefix.
pub fn parse_prefix<T>(
    grammar: &Grammar,
    entry: usize,
    input: Input<'_>,
    build: impl FnOnce(&mut dyn TokenStream, &mut Guard<'_>) -> (Option<T>, Failure),
) -> Result<T, Error> {
    let mut tokens = grammar.parts().tokens(entry, input);
    let mut guard = Guard::new(grammar, entry, input);

    let (value, mut failure) = build(&mut *tokens, &mut guard);
    value.ok_or_else(|| failure.explain(&mut guard))
}
