//! How a table-driven parser drives a grammar's actions.

use crate::tables::Symbol;
use crate::tokens::Token;
use crate::values::Mark;

/// The parse cannot go on. Why is worked out afterwards, so that success pays nothing for it.
#[derive(Clone, Copy, Debug)]
pub struct Stop;

/// A stack of typed values, which generated code implements.
pub trait Builder {
    /// Pushes the value of `token`, if it has one.
    fn shift(&mut self, token: Token) -> Result<(), Stop>;

    /// Replaces the values of a production's symbols with its own. `marks` holds the gap before
    /// each symbol, and then the gap after the last.
    fn reduce(&mut self, production: u32, marks: &[Mark]) -> Result<(), Stop>;

    /// Drops the value of `symbol`, which lies under those of the symbols `above`. It is called
    /// only after an action has failed.
    fn discard(&mut self, _symbol: Symbol, _above: &[Symbol]) {}

    /// Whether [`Builder::reduce`] ever looks at its marks. If not, it is given none.
    fn needs_marks(&self) -> bool {
        true
    }

    /// By production, 1 if reducing it does nothing, so that the parser need not call for it.
    fn ignored(&self) -> &'static [u8] {
        &[]
    }
}
