//! The plain lexer, driven by its tables: longest match, with a stack of modes.

use super::automaton::Mode;
use super::fault::{self, Fault, Lexed};
use super::lexicon::Lexicon;
use super::modes::ModeStack;
use super::reader::{Matched, Reader, first_offset};
use crate::tables::Terminal;
use crate::tokens::{END, INVALID, Token, TokenStream};
use crate::values::{Mark, Span};
use alloc::collections::VecDeque;
use sentential_format::lexicon::flag;

/// The tokens of one input. Text that is no token gives an `INVALID` one, and lexing goes on
/// after it.
///
/// A clone costs the same wherever it stands.
#[derive(Clone, Debug)]
pub struct Tokens<'a> {
    reader: Reader<'a>,
    /// Where lexing stands, after the last token that has been looked at.
    at: usize,
    modes: ModeStack,
    /// The automaton of the current mode.
    mode: Mode,
    next: Lexed,
    /// The tokens after that one which have been looked at.
    later: VecDeque<Lexed>,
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
            next: Lexed::default(),
            later: VecDeque::new(),
            previous: Lexed::default(),
        };
        tokens.next = tokens.lex();
        tokens
    }

    /// What is wrong with the next token. An `INVALID` one always has a fault.
    ///
    /// A valid one has a fault if it, or the token that touches it from the left, is the start of
    /// something that is never closed, as `/` and `*` are of a comment. Finding that may read
    /// the rest of the input.
    pub fn fault(&mut self) -> Option<Fault> {
        let previous = Some(self.previous).filter(|previous| previous.terminal != END.0);
        fault::of_token(&mut self.reader, previous, self.next)
    }

    /// The mode in which the next token was read.
    pub(crate) fn mode(&self) -> usize {
        self.next.mode.into()
    }

    /// Goes on at `start`, where a later token begins, unless the modes there would not be known.
    pub(crate) fn jump_if_modeless(&mut self, start: usize) {
        if start > self.at && !self.reader.lexicon.has(flag::MODAL) {
            self.at = start;
            self.later.clear();
            self.previous = Lexed::default();
            self.next = self.lex();
        }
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
        if ahead == 0 {
            return Terminal(self.next.terminal);
        }
        while self.later.len() < ahead {
            let token = self.lex();
            self.later.push_back(token);
        }
        Terminal(self.later[ahead - 1].terminal)
    }

    fn advance(&mut self) -> Token {
        let next = self.next;
        if next.terminal != END.0 {
            self.previous = next;
            self.next = self.later.pop_front().unwrap_or_else(|| self.lex());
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
            after: self.next.span.start,
        }
    }
}
