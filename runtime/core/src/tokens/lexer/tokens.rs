//! The plain lexer, driven by its tables: longest match, with a stack of modes.

use super::automaton::Mode;
use super::fault::{self, Fault, Lexed};
use super::lexicon::Lexicon;
use super::modes::ModeStack;
use super::reader::{Matched, Reader, first_offset};
use crate::tables::Terminal;
use crate::tokens::{END, INVALID, Token, TokenStream};
use crate::values::{Mark, Span};

/// How many tokens a parser can look at before it takes the first.
const LOOKAHEAD: usize = 4;

/// The tokens of one input. Text that is no token gives an [`INVALID`] one, and lexing goes on
/// after it.
///
/// A clone costs the same wherever it stands.
#[derive(Clone, Debug)]
pub struct Tokens<'a> {
    reader: Reader<'a>,
    /// Where lexing stands, after the last token of `ahead`.
    at: usize,
    modes: ModeStack,
    /// The automaton of the current mode.
    mode: Mode,
    /// A ring of `count` tokens from `first`. It is never empty.
    ahead: [Lexed; LOOKAHEAD],
    first: usize,
    count: usize,
    previous: Lexed,
}

impl<'a> Tokens<'a> {
    /// Stands before the first token of `input`, which need not be UTF-8.
    pub fn new(lexicon: &'a Lexicon, input: &'a [u8]) -> Self {
        let mut tokens = Self {
            reader: Reader::of_bytes(lexicon, input),
            at: first_offset(input),
            modes: ModeStack::default(),
            mode: lexicon.default_mode,
            ahead: [Lexed::default(); LOOKAHEAD],
            first: 0,
            count: 1,
            previous: Lexed::default(),
        };
        tokens.ahead[0] = tokens.lex();
        tokens
    }

    /// What is wrong with the next token. An [`INVALID`] one always has a fault.
    ///
    /// A valid one has a fault if it, or the token that touches it from the left, is the start of
    /// something that is never closed, as `/` and `*` are of a comment. Finding that may read
    /// the rest of the input.
    pub fn fault(&mut self) -> Option<Fault> {
        let previous = Some(self.previous).filter(|previous| previous.terminal != END.0);
        fault::of_token(&mut self.reader, previous, self.ahead[self.first])
    }

    /// The terminal of the next token.
    #[inline]
    pub(crate) fn terminal(&self) -> u32 {
        self.ahead[self.first % LOOKAHEAD].terminal
    }

    /// Passes skipped text, and then one token.
    fn lex(&mut self) -> Lexed {
        loop {
            let start = self.at;
            let mode = self.mode.index as u16;
            let lexed = |terminal, end| Lexed {
                terminal,
                mode,
                span: Span { start, end },
            };
            if start == self.reader.input.len() {
                return lexed(END.0, start);
            }

            let Matched { rule, end } = match self.reader.read(&self.mode, start) {
                Ok(matched) => matched,
                Err(fault) => {
                    self.at = fault.span.end;
                    return lexed(INVALID.0, self.at);
                }
            };
            self.at = end;

            if !self.modes.change(rule.change()) {
                return lexed(INVALID.0, end);
            }
            if self.modes.current() != self.mode.index {
                self.mode = self.reader.lexicon.mode(self.modes.current());
            }
            if !rule.is_skip() {
                return lexed(rule.terminal(), end);
            }
        }
    }
}

impl TokenStream for Tokens<'_> {
    fn peek(&mut self, ahead: usize) -> Terminal {
        assert!(
            ahead < LOOKAHEAD,
            "a parser looks at no more than four tokens"
        );
        while self.count <= ahead {
            self.ahead[(self.first + self.count) % LOOKAHEAD] = self.lex();
            self.count += 1;
        }
        Terminal(self.ahead[(self.first + ahead) % LOOKAHEAD].terminal)
    }

    fn advance(&mut self) -> Token {
        let next = self.ahead[self.first];
        if next.terminal != END.0 {
            self.previous = next;
            if self.count == 1 {
                self.ahead[self.first] = self.lex();
            } else {
                self.first = (self.first + 1) % LOOKAHEAD;
                self.count -= 1;
            }
        }

        Token {
            terminal: Terminal(next.terminal),
            ordinal: 0,
            span: next.span,
        }
    }

    #[inline]
    fn mark(&self) -> Mark {
        Mark {
            before: self.previous.span.end,
            after: self.ahead[self.first % LOOKAHEAD].span.start,
        }
    }
}
