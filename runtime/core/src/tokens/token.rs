//! Tokens, as every lexer hands them to the table-driven parsers.

use crate::tables::Terminal;
use crate::values::{Mark, Span};
use alloc::vec::Vec;

/// One token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    /// Its kind.
    pub terminal: Terminal,
    /// For an external token, its position in the caller's sequence, by which its value is found.
    /// Otherwise 0.
    pub ordinal: u32,
    /// Its text.
    pub span: Span,
}

/// A position in a sequence of tokens that ends in endless [`END`](crate::tables::END)s.
pub trait TokenStream {
    /// The terminal of the token `ahead` places after the next one. A run-time decision asks for
    /// 0, 1, 2 and so on without end, and each of those must cost no more than one token.
    fn peek(&mut self, ahead: usize) -> Terminal;

    /// Takes the next token.
    fn advance(&mut self) -> Token;

    /// The gap before the next token.
    fn mark(&self) -> Mark;

    /// Takes one or more tokens and adds them to `tokens`. Behind `dyn`, that saves a call for each.
    fn advance_into(&mut self, tokens: &mut Vec<Token>) {
        tokens.push(self.advance());
    }
}

impl<T: TokenStream + ?Sized> TokenStream for &mut T {
    fn peek(&mut self, ahead: usize) -> Terminal {
        T::peek(self, ahead)
    }

    fn advance(&mut self) -> Token {
        T::advance(self)
    }

    fn mark(&self) -> Mark {
        T::mark(self)
    }
}
