//! Generated actions under the table-driven parsers.

use super::{Failure, recover};
use crate::drive::Guard;
use crate::drive::{Builder, Stop};
use crate::front::Grammar;
use crate::judge::error::{Error, Reporter};
use crate::judge::recovery::Recovery;
use crate::tokens::{Input, TokenSlice};
use crate::tokens::{Token, TokenStream};
use crate::values::Mark;
use alloc::vec::Vec;

/// One call of a `Builder`.
pub enum Event<'a> {
    /// `Builder::shift`.
    Shift(Token),
    /// `Builder::reduce`.
    Reduce(u32, &'a [Mark]),
}

/// A closure as a `Builder`. Unlike a struct, it can hold extra arguments without naming their
/// lifetimes.
pub struct Events<F: FnMut(Event<'_>) -> Option<()>, const NEEDS_MARKS: bool> {
    /// By production, 1 if reducing it does nothing.
    ignored: &'static [u8],
    handle: F,
}

/// A builder that hands each event to `handle`.
#[inline(always)]
pub fn events<const NEEDS_MARKS: bool, F: FnMut(Event<'_>) -> Option<()>>(
    ignored: &'static [u8],
    handle: F,
) -> Events<F, NEEDS_MARKS> {
    Events { ignored, handle }
}

impl<F: FnMut(Event<'_>) -> Option<()>, const NEEDS_MARKS: bool> Builder
    for Events<F, NEEDS_MARKS>
{
    #[inline(always)]
    fn shift(&mut self, token: Token) -> Result<(), Stop> {
        (self.handle)(Event::Shift(token)).ok_or(Stop)
    }

    #[inline(always)]
    fn reduce(&mut self, production: u32, marks: &[Mark]) -> Result<(), Stop> {
        (self.handle)(Event::Reduce(production, marks)).ok_or(Stop)
    }

    #[inline(always)]
    fn needs_marks(&self) -> bool {
        NEEDS_MARKS
    }

    fn ignores(&self, production: u32) -> bool {
        self.ignored[production as usize] != 0
    }
}

/// Repairs the input without running actions, and then lets `build` run them once on the repaired
/// tokens.
pub fn parse_partial<Source, T>(
    grammar: &Grammar<Source>,
    input: Input<'_>,
    build: impl FnOnce(&mut dyn TokenStream, &mut Guard<'_>) -> Result<T, Failure>,
) -> (Option<T>, Vec<Error>) {
    let Recovery { mut errors, tokens } = recover(grammar, 0, input, true);
    let Some(tokens) = tokens else {
        return (None, errors);
    };
    let mut guard = Guard::new(grammar, 0, Input::External(&tokens));
    match build(&mut TokenSlice::new(&tokens), &mut guard) {
        Ok(value) => (Some(value), errors),
        Err(Failure(action)) => {
            let error = match action {
                Some(action) => Reporter::new(grammar.parts(), input).action(action),
                None => guard.explain(None),
            };
            errors.insert(
                errors.partition_point(|earlier| earlier.span().start <= error.span().start),
                error,
            );
            (None, errors)
        }
    }
}
