//! The cursor as a stream of whole tokens, for looks ahead and for the parsers that run from
//! tables.

use super::{Cursor, END, INVALID, Lexeme, Peeked, Scan};
use crate::tables::Terminal;
use crate::tokens::lexer::{Input, Lexicon};
use crate::tokens::{Token, TokenStream};
use crate::values::{Mark, Span};
use alloc::{boxed::Box, vec::Vec};

/// How many tokens the cold path gets at a time.
const BATCH: usize = 32;

impl<L: Scan> Cursor<'_, L> {
    /// The terminal of the token `ahead` places after `next`, which is at the cursor.
    #[inline(never)]
    fn peek_past(&mut self, next: Lexeme, ahead: usize) -> u32 {
        let at = self.at;
        let first = self.first;
        if self.peeked.from != at || !(1..=ahead).contains(&self.peeked.ahead) {
            self.peeked = Peeked {
                from: at,
                ahead: 0,
                lexeme: next,
                modes: self.modes.clone(),
            };
        }

        core::mem::swap(&mut self.modes, &mut self.peeked.modes);
        while self.peeked.ahead < ahead {
            let (terminal, end) = self.peeked.lexeme;
            self.change_mode(terminal);
            L::resume(self, end);
            self.peeked.lexeme = self.lexeme();
            self.peeked.ahead += 1;
        }
        core::mem::swap(&mut self.modes, &mut self.peeked.modes);

        self.stand(at, first);
        self.kept = next;
        self.peeked.lexeme.0
    }
}

impl<L: Scan> TokenStream for Cursor<'_, L> {
    #[inline]
    fn peek(&mut self, ahead: usize) -> Terminal {
        let next = self.lexeme();
        Terminal(match ahead {
            0 => next.0,
            _ => self.peek_past(next, ahead),
        })
    }

    #[inline]
    fn advance(&mut self) -> Token {
        let (terminal, end) = self.lexeme();
        let span = if terminal == END {
            Span { start: end, end }
        } else {
            self.change_mode(terminal);
            self.consume(end)
        };
        Token {
            terminal: Terminal(terminal),
            ordinal: 0,
            span,
        }
    }

    #[inline(always)]
    fn mark(&self) -> Mark {
        Mark {
            before: self.before,
            after: self.at,
        }
    }

    fn advance_into(&mut self, tokens: &mut Vec<Token>) {
        for _ in 0..BATCH {
            let token = self.advance();
            tokens.push(token);

            // Text that is no token may be costly to get past, and most readers stop there.
            if matches!(token.terminal.0, END | INVALID) {
                break;
            }
        }
    }
}

impl Lexicon {
    /// Lets the cold path read its tokens with the generated lexer `L`.
    #[must_use]
    pub const fn with_scan<L: Scan + 'static>(mut self) -> Self {
        self.generated_tokens = Some(|bytes| {
            let cursor = Cursor::<L>::new(L::Input::of_bytes(bytes)?);
            Some(Box::new(cursor))
        });
        self
    }
}
