//! Runs a grammar's actions on an input that has errors.

use super::Failure;
use crate::drive::{Builder, Guard, Salvager, Start, Stop, drive};
use crate::front::Grammar;
use crate::judge::error::{Error, Reporter};
use crate::judge::recovery::{ERROR_LIMIT, Purpose, recover};
use crate::tables::Symbol;
use crate::tokens::{Input, Parts, TokenStream};
use alloc::vec::Vec;
use sentential_format::Word;

/// Mends the input without running actions, and then lets `build` run them once on the mended
/// tokens. It gives the value, and the actions that failed.
pub fn parse_partial<Source, T>(
    grammar: &Grammar<Source>,
    entry: usize,
    input: Input<'_>,
    build: impl FnOnce(&mut dyn TokenStream, &mut Guard<'_>) -> (Option<T>, Failure),
) -> (Option<T>, Vec<Error>) {
    let parts = grammar.parts();
    let recovery = recover(parts, entry, input, Purpose::Actions);
    if !recovery.is_complete {
        return (None, recovery.errors);
    }

    let mut guard = Guard::from_parts(parts, entry, Input::Recorded(&recovery.tokens));
    let (value, failure) = build(&mut recovery.tokens.replay(), &mut guard);
    (value, merge(parts, input, recovery.errors, failure))
}

/// The syntax errors and those of the actions, in order of their places.
fn merge(parts: Parts, input: Input<'_>, mut errors: Vec<Error>, failure: Failure) -> Vec<Error> {
    let mut reporter = Reporter::new(parts, input);
    for action in failure.0.into_iter().take(ERROR_LIMIT) {
        let start = action.span.start;
        let place = errors.partition_point(|earlier| earlier.span().start <= start);
        errors.insert(place, reporter.action(action));
    }
    errors
}

/// Parses mended `tokens`, and lets `error` alternatives stand in where an action fails.
pub fn salvage(
    start: Start,
    tokens: &mut dyn TokenStream,
    builder: &mut dyn Builder,
    guard: &mut Guard<'_>,
) -> Result<(), Stop> {
    let tables = guard.parts.tables;
    let mut salvager = Salvager::new(tables, builder);
    drive(tables, start, tokens, &mut salvager, guard)?;
    salvager.finish()
}

/// A value that must be dropped, because the phrase that it is part of will have none.
pub struct Discard<'a> {
    pub(super) symbol: Symbol,
    /// The later symbols, whose values stay.
    pub(super) above: &'a [Symbol],
}

impl Discard<'_> {
    /// The kind of the value, if there is one. `kind_of` knows symbols as the tables store them.
    pub fn kind(&self, kind_of: fn(u32) -> Option<usize>) -> Option<usize> {
        kind_of(self.symbol.to_word())
    }

    /// Drops the value from `stack`, which is that of its kind.
    pub fn remove_from<T>(&self, stack: &mut Vec<T>, kind_of: fn(u32) -> Option<usize>) {
        stack.remove(stack.len() - 1 - self.depth(kind_of));
    }

    fn depth(&self, kind_of: fn(u32) -> Option<usize>) -> usize {
        let shares_stack = |symbol: &&Symbol| kind_of(symbol.to_word()) == self.kind(kind_of);
        self.above.iter().filter(shares_stack).count()
    }
}
