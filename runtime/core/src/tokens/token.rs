//! Tokens, as every lexer hands them to the table-driven parsers.

use crate::tables::{StateAddress, Terminal};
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

/// Tells whether some terminals, one or two, can come next in that order.
pub type CanCome<'a> = dyn FnMut(&[u32]) -> bool + 'a;

/// A position in a sequence of tokens that ends in endless `END`s.
pub trait TokenStream {
    /// The terminal of the token `ahead` places after the next one. A run-time decision asks for
    /// 0, 1, 2 and so on without end, and each of those must cost no more than one token.
    fn peek(&mut self, ahead: usize) -> Terminal;

    /// The same, for a parser that can tell what can come there. It must have asked so for each
    /// earlier token. Some streams give no token in any other way.
    #[inline(always)]
    fn peek_guided(&mut self, ahead: usize, _can_come: &mut CanCome<'_>) -> Terminal {
        self.peek(ahead)
    }

    /// The same for the next token of an automaton in `state`, which alone tells much.
    #[inline(always)]
    fn peek_in(&mut self, _state: StateAddress, can_come: &mut CanCome<'_>) -> Terminal {
        self.peek_guided(0, can_come)
    }

    /// The ids of the productions whose ends it must hear of.
    #[inline(always)]
    fn marked_productions(&self) -> &'static [u32] {
        &[]
    }

    /// Whether `production` is one of them.
    #[inline(always)]
    fn is_marked(&self, _production: u32) -> bool {
        false
    }

    /// Hears of that, and forgets the next token.
    fn pass_mark(&mut self, _production: u32) {}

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

    fn peek_guided(&mut self, ahead: usize, can_come: &mut CanCome<'_>) -> Terminal {
        T::peek_guided(self, ahead, can_come)
    }

    fn marked_productions(&self) -> &'static [u32] {
        T::marked_productions(self)
    }

    fn is_marked(&self, production: u32) -> bool {
        T::is_marked(self, production)
    }

    fn pass_mark(&mut self, production: u32) {
        T::pass_mark(self, production);
    }

    fn advance(&mut self) -> Token {
        T::advance(self)
    }

    fn mark(&self) -> Mark {
        T::mark(self)
    }
}
