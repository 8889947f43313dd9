//! What a cold pass reads.

use crate::tables::Terminal;
use crate::tokens::{END, Recording, Token, TokenStream};
use crate::values::{Mark, Span};

/// A whole input.
#[derive(Clone, Copy, Debug)]
pub enum Input<'a> {
    /// Text for the grammar's own lexer.
    Text(&'a [u8]),
    /// Tokens that end in `END`.
    External(&'a [Token]),
    /// Tokens that recovery has mended.
    Recorded(&'a Recording),
}

impl<'a> Input<'a> {
    pub(crate) fn text(self) -> Option<&'a [u8]> {
        match self {
            Self::Text(text) => Some(text),
            Self::External(_) | Self::Recorded(_) => None,
        }
    }
}

/// A stream of tokens that are already in memory.
#[derive(Clone, Debug)]
pub struct TokenSlice<'a> {
    rest: &'a [Token],
    /// The end of the last token taken.
    before: usize,
}

impl<'a> TokenSlice<'a> {
    /// Reads `tokens` from the first.
    pub fn new(tokens: &'a [Token]) -> Self {
        Self {
            rest: tokens,
            before: 0,
        }
    }
}

impl TokenStream for TokenSlice<'_> {
    fn peek(&mut self, ahead: usize) -> Terminal {
        self.rest.get(ahead).map_or(END, |token| token.terminal)
    }

    fn advance(&mut self) -> Token {
        match self.rest {
            [] => Token {
                terminal: END,
                ordinal: 0,
                span: Span {
                    start: self.before,
                    end: self.before,
                },
            },
            [token, ..] if token.terminal == END => *token,
            [token, rest @ ..] => {
                (self.rest, self.before) = (rest, token.span.end);
                *token
            }
        }
    }

    fn mark(&self) -> Mark {
        Mark {
            before: self.before,
            after: self
                .rest
                .first()
                .map_or(self.before, |token| token.span.start),
        }
    }
}
