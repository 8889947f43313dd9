//! The lexer of the fast path for a grammar whose tokens only a parser that runs ahead can tell.

use crate::drive::Guard;
use crate::step::ScoutedTokens;
use crate::tables::Terminal;
use crate::tokens::lexer::Input as Text;
use crate::tokens::{Input, Token, TokenStream};
use crate::values::{Mark, Span};

/// A position in tokens that are found by the tables.
pub struct ScoutedCursor<'src, T: ?Sized> {
    input: &'src T,
    tokens: ScoutedTokens<'src>,
}

impl<'src, T: Text + ?Sized> ScoutedCursor<'src, T> {
    /// Stands before the first token of `input`, which is that of `guard`.
    pub fn new(guard: &Guard<'_>, input: &'src T) -> Self {
        let scout = guard.parts.scout(guard.entry, Input::Text(input.bytes()));
        Self {
            input,
            tokens: ScoutedTokens::new(scout.expect("the grammar's lexer is guided")),
        }
    }

    /// The terminal of the next token.
    #[inline]
    pub fn terminal(&self) -> u32 {
        self.tokens.terminal().0
    }

    /// Takes the next token if it is `terminal`.
    #[inline]
    pub fn take(&mut self, terminal: u32) -> Option<Span> {
        (self.terminal() == terminal).then(|| self.tokens.advance().span)
    }

    /// The text of `span`.
    #[inline]
    pub fn text(&self, span: Span) -> &'src T {
        self.input.part(span)
    }
}

impl<T: ?Sized> TokenStream for ScoutedCursor<'_, T> {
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
