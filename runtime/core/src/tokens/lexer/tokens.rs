//! The table-driven lexer: longest match, with a stack of modes.

use super::fault::{self, Fault, FaultKind};
use super::lexicon::{Change, Lexicon, Mode, SKIP, Scanners};
use super::reader::{Reader, first_offset, valid_prefix};
use crate::tokens::{END, INVALID, Token, TokenStream};
use crate::values::{Mark, Span};
use alloc::rc::Rc;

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
    mode: Mode,
    outer_modes: ModeStack,
    /// A ring of `count` tokens from `first`. It is never empty.
    ahead: [Lexed; LOOKAHEAD],
    first: usize,
    count: usize,
    previous: Lexed,
}

#[derive(Clone, Copy, Debug, Default)]
struct Lexed {
    terminal: u32,
    mode: u16,
    span: Span,
}

impl<'a> Tokens<'a> {
    /// Stands before the first token of `input`, which need not be UTF-8.
    pub fn new(lexicon: &'a Lexicon, input: &'a [u8]) -> Self {
        let text = if let Scanners::Text(_) = lexicon.scanners {
            valid_prefix(input)
        } else {
            ""
        };
        let mut tokens = Self {
            reader: Reader::new(lexicon, input, text),
            at: first_offset(input),
            mode: lexicon.default_mode,
            outer_modes: ModeStack::default(),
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
        let (lexicon, input, next) = (
            self.reader.lexicon,
            self.reader.input,
            self.ahead[self.first],
        );
        if next.terminal == INVALID {
            return Some(
                match self
                    .reader
                    .read(&lexicon.mode(next.mode.into()), next.span.start)
                {
                    Ok((rule, _)) => Fault::whole(FaultKind::NothingToPop, rule, next.span),
                    Err(fault) => fault,
                },
            );
        }
        let touching = Some(self.previous)
            .filter(|previous| previous.terminal != END && previous.span.end == next.span.start);
        let unclosed = |token: Lexed| {
            fault::unclosed(
                lexicon,
                &lexicon.mode(token.mode.into()),
                input,
                token.span.start,
            )
        };
        touching
            .into_iter()
            .chain([next])
            .filter_map(unclosed)
            .find(|fault| fault.at > next.span.start)
    }

    /// The terminal of the next token.
    #[inline]
    pub(crate) fn terminal(&self) -> u32 {
        self.ahead[self.first % LOOKAHEAD].terminal
    }

    fn lex(&mut self) -> Lexed {
        loop {
            let (start, mode) = (self.at, self.mode.index as u16);
            if start == self.reader.input.len() {
                return Lexed {
                    terminal: END,
                    mode,
                    span: Span { start, end: start },
                };
            }
            let (terminal, end) = match self.reader.read(&self.mode, start) {
                Ok((rule, end)) => (
                    if self.change_mode(rule.change) {
                        rule.terminal
                    } else {
                        INVALID
                    },
                    end,
                ),
                Err(fault) => (INVALID, fault.span.end),
            };
            self.at = end;
            if terminal != SKIP {
                return Lexed {
                    terminal,
                    mode,
                    span: Span { start, end },
                };
            }
        }
    }

    /// Whether the change is possible.
    #[inline]
    fn change_mode(&mut self, change: Change) -> bool {
        let next = match change {
            Change::Stay => return true,
            Change::Pop => self.outer_modes.pop(),
            Change::Push(mode) => {
                self.outer_modes.push(self.mode.index);
                Some(mode)
            }
        };
        next.map(|mode| self.mode = self.reader.lexicon.mode(mode))
            .is_some()
    }
}

impl TokenStream for Tokens<'_> {
    fn peek(&mut self, ahead: usize) -> u32 {
        assert!(
            ahead < LOOKAHEAD,
            "a parser looks at no more than four tokens"
        );
        while self.count <= ahead {
            self.ahead[(self.first + self.count) % LOOKAHEAD] = self.lex();
            self.count += 1;
        }
        self.ahead[(self.first + ahead) % LOOKAHEAD].terminal
    }

    fn advance(&mut self) -> Token {
        let Lexed { terminal, span, .. } = self.ahead[self.first];
        if terminal != END {
            self.previous = self.ahead[self.first];
            if self.count == 1 {
                self.ahead[self.first] = self.lex();
            } else {
                (self.first, self.count) = ((self.first + 1) % LOOKAHEAD, self.count - 1);
            }
        }
        Token {
            terminal,
            ordinal: 0,
            span,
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

/// The modes to return to. The innermost few are held in place, and clones share the others.
#[derive(Clone, Debug, Default)]
struct ModeStack {
    top: [u16; Self::CHUNK],
    len: usize,
    below: Option<Rc<ModeStack>>,
}

impl ModeStack {
    const CHUNK: usize = 16;

    fn push(&mut self, mode: usize) {
        if self.len == Self::CHUNK {
            self.below = Some(Rc::new(core::mem::take(self)));
        }
        self.top[self.len] = mode as u16;
        self.len += 1;
    }

    fn pop(&mut self) -> Option<usize> {
        if self.len == 0 {
            *self = Rc::unwrap_or_clone(self.below.take()?);
        }
        self.len -= 1;
        Some(self.top[self.len].into())
    }
}

impl Drop for ModeStack {
    /// Unlinks the chunks one at a time, so that a deep stack does not recurse.
    fn drop(&mut self) {
        let mut below = self.below.take();
        while let Some(mut chunk) = below.and_then(Rc::into_inner) {
            below = chunk.below.take();
        }
    }
}
