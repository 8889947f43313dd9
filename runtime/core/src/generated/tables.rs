//! Generated actions under the table-driven parsers.

use super::Discard;
use crate::drive::{Builder, Stop};
use crate::tables::Symbol;
use crate::tokens::Token;
use crate::values::Mark;

/// One call of a `Builder`.
pub enum Event<'a> {
    /// `Builder::shift`.
    Shift(Token),
    /// `Builder::reduce`.
    Reduce(u32, &'a [Mark]),
    /// `Builder::discard`.
    Discard(Discard<'a>),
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

    fn discard(&mut self, symbol: Symbol, above: &[Symbol]) {
        (self.handle)(Event::Discard(Discard { symbol, above }));
    }

    fn ignored(&self) -> &'static [u8] {
        self.ignored
    }
}
