//! The lexer of the fast path for a grammar with modes, where a token must be read before it can be
//! chosen on.

use crate::tables::Terminal;
use crate::tokens::lexer::{Input, Lexicon, Tokens};
use crate::tokens::{Token, TokenStream};
use crate::values::{Mark, Span};

/// [`Tokens`] that know the type of their input.
pub struct ModalCursor<'src, T: ?Sized> {
    input: &'src T,
    tokens: Tokens<'src>,
}

impl<'src, T: Input + ?Sized> ModalCursor<'src, T> {
    /// Stands before the first token.
    pub fn new(lexicon: &'src Lexicon, input: &'src T) -> Self {
        Self {
            input,
            tokens: Tokens::new(lexicon, input.bytes()),
        }
    }

    /// The terminal of the next token.
    #[inline]
    pub fn terminal(&self) -> u32 {
        self.tokens.terminal()
    }

    /// Takes the next token if it is `terminal`.
    #[inline]
    pub fn take(&mut self, terminal: u32) -> Option<Span> {
        if self.terminal() == terminal {
            Some(self.tokens.advance().span)
        } else {
            None
        }
    }

    /// The text of `span`.
    #[inline]
    pub fn text(&self, span: Span) -> &'src T {
        self.input.part(span)
    }
}

impl<T: ?Sized> TokenStream for ModalCursor<'_, T> {
    fn peek(&mut self, ahead: usize) -> Terminal {
        self.tokens.peek(ahead)
    }

    fn advance(&mut self) -> Token {
        self.tokens.advance()
    }

    #[inline]
    fn mark(&self) -> Mark {
        self.tokens.mark()
    }
}
