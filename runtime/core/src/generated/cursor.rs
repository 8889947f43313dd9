//! The lexer of the fast path: a position that generated scanners move, with the tables to fall
//! back on.
//!
//! The cursor always stands at the start of a token, with its first byte loaded. Scanning has no
//! effect but on a cache.

use super::byte_runs::{self, Test};
use crate::tables::Terminal;
use crate::tokens::lexer::Keywords;
use crate::tokens::lexer::{Blocks, Input};
use crate::tokens::lexer::{Lexicon, SKIP};
use crate::tokens::lexer::{Reader, first_offset};
use crate::tokens::{Token, TokenStream};
use crate::values::{Mark, Span};
use alloc::{boxed::Box, vec::Vec};
use core::marker::PhantomData;

/// The number of [`Terminal::END`]. Generated code knows terminals by their numbers.
pub const END: u32 = Terminal::END.0;

/// The number of [`Terminal::INVALID`].
pub const INVALID: u32 = Terminal::INVALID.0;

/// The terminal and the end of the text at the cursor.
pub type Lexeme = (u32, usize);

/// What stands for a byte after the end of the input. UTF-8 never has it.
const PAST_END: u8 = 0xFF;

/// How many tokens the cold path gets at a time.
const BATCH: usize = 32;

/// The generated part of a lexer with one mode.
pub trait Scan: Sized {
    /// `str` or `[u8]`.
    type Input: Input + ?Sized + 'static;

    /// The same lexer as tables.
    fn lexicon() -> &'static Lexicon;

    /// Moves the cursor to the first token at or after `at`.
    fn resume(cursor: &mut Cursor<'_, Self>, at: usize);

    /// Scans what is at the cursor, whatever its first byte.
    fn scan(cursor: &mut Cursor<'_, Self>) -> Lexeme;
}

/// A position in the input of the lexer `L`.
pub struct Cursor<'src, L: Scan> {
    blocks: Blocks<'src, L::Input>,
    /// The start of the next token, and its first byte.
    at: usize,
    first: u8,
    /// The end of the token before.
    before: usize,
    /// The last scan worth keeping. It is of the next token if it ends after `at`, so moving on
    /// need not clear it.
    kept: Lexeme,
    peeked: Peeked,
    reader: Reader<'src>,
    lexer: PhantomData<L>,
}

/// The furthest token that has been looked at, so that a look at the one after starts from there.
#[derive(Clone, Copy, Default)]
struct Peeked {
    /// Where the cursor stood.
    from: usize,
    /// How many places after the next token it comes, or 0 if there has been no look.
    ahead: usize,
    lexeme: Lexeme,
}

/// What parsers call.
impl<'src, L: Scan> Cursor<'src, L> {
    /// Stands before the first token.
    #[inline]
    pub fn new(input: &'src L::Input) -> Self {
        let reader = Reader::new(L::lexicon(), input.bytes(), input.known_text());
        let mut cursor = Self {
            blocks: Blocks::new(input),
            at: 0,
            first: PAST_END,
            before: 0,
            kept: (INVALID, 0),
            peeked: Peeked::default(),
            reader,
            lexer: PhantomData,
        };
        L::resume(&mut cursor, first_offset(input.bytes()));
        cursor
    }

    /// The first byte of the next token, or 0xFF at the end.
    #[inline(always)]
    pub fn first(&self) -> u8 {
        self.first
    }

    /// Takes the next token if it starts with `byte`, which is a token and begins no other.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take_byte(&mut self, byte: u8) -> Option<Span> {
        if self.first == byte {
            Some(self.consume(self.at + 1))
        } else {
            None
        }
    }

    /// Takes the next token if `scan` finds it to be `terminal`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take(&mut self, terminal: u32, scan: fn(&mut Self) -> Lexeme) -> Option<Span> {
        let (found, end) = scan(self);
        if found == terminal {
            Some(self.consume(end))
        } else {
            None
        }
    }

    /// The same as [`Self::take`] and then [`Self::text`]. Slicing first shares its tests with
    /// those of moving on.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take_text(
        &mut self,
        terminal: u32,
        scan: fn(&mut Self) -> Lexeme,
    ) -> Option<&'src L::Input> {
        let (found, end) = scan(self);
        if found != terminal {
            return None;
        }
        let text = self.text(Span {
            start: self.at,
            end,
        });
        self.consume(end);
        Some(text)
    }

    /// The empty span at the end of the input, if no token is left.
    #[inline]
    pub fn take_end(&self) -> Option<Span> {
        self.is_end(self.at).then_some(Span {
            start: self.at,
            end: self.at,
        })
    }

    /// The text of `span`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn text(&self, span: Span) -> &'src L::Input {
        self.blocks.input().part(span)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn consume(&mut self, end: usize) -> Span {
        let span = Span {
            start: self.at,
            end,
        };
        self.before = end;
        L::resume(self, end);
        span
    }
}

/// What generated scanners call.
impl<L: Scan> Cursor<'_, L> {
    /// The start of the next token.
    #[inline(always)]
    pub fn at(&self) -> usize {
        self.at
    }

    /// Stands at `at`, where the byte is `first`.
    #[inline(always)]
    pub fn stand(&mut self, at: usize, first: u8) {
        (self.at, self.first) = (at, first);
    }

    /// The byte at `at`, or 0xFF after the end.
    #[inline(always)]
    pub fn byte(&self, at: usize) -> u8 {
        let input = self.blocks.input().bytes();
        if at < input.len() {
            input[at]
        } else {
            PAST_END
        }
    }

    /// Whether `set`, which has a flag for each byte, holds the first byte of the next token.
    #[inline(always)]
    pub fn first_in(&self, set: &[u8; 256]) -> bool {
        set[self.first as usize] != 0
    }

    /// Whether no byte is left at `at`.
    #[inline(always)]
    pub fn is_end(&self, at: usize) -> bool {
        at >= self.blocks.input().bytes().len()
    }

    /// Whether `text` comes at `at`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn has(&self, at: usize, text: &[u8]) -> bool {
        self.blocks.input().bytes().get(at..at + text.len()) == Some(text)
    }

    /// The offset of the last byte of the character beyond ASCII that starts at `at`.
    #[inline]
    pub fn last_byte(&self, at: usize) -> usize {
        at + self.byte(at).leading_ones() as usize - 1
    }

    /// The end of the run from `at` of bytes for which one of `tests` holds.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn run_of(&self, at: usize, tests: &[Test]) -> usize {
        byte_runs::end(&self.blocks.erased(), at, tests, true)
    }

    /// The end of the run from `at` of bytes for which none of `tests` holds.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn run_until(&self, at: usize, tests: &[Test]) -> usize {
        byte_runs::end(&self.blocks.erased(), at, tests, false)
    }

    /// The word that ends at `end`: a keyword, or else `terminal`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn word(&self, keywords: &Keywords, terminal: u32, end: usize) -> Lexeme {
        (
            keywords
                .terminal(&self.blocks.erased(), self.at, end)
                .unwrap_or(terminal),
            end,
        )
    }

    /// What `scan` finds, scanning once however often it is asked.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn once(&mut self, scan: fn(&mut Self) -> Lexeme) -> Lexeme {
        if self.kept.1 > self.at {
            return self.kept;
        }
        self.kept = scan(self);
        self.kept
    }

    /// Whether a scan has read far past here in vain. Only the tables know how not to do so again.
    #[inline(always)]
    pub fn has_rewound(&self) -> bool {
        self.at < self.reader.memo.furthest
    }

    /// Scans by the tables.
    #[cold]
    #[inline(never)]
    pub fn by_table(&mut self) -> Lexeme {
        self.once(|cursor| {
            if cursor.is_end(cursor.at) {
                return (END, cursor.at);
            }
            match cursor.reader.read(&L::lexicon().default_mode, cursor.at) {
                Ok(matched) => (matched.rule.terminal(), matched.end),
                Err(fault) => (INVALID, fault.span.end),
            }
        })
    }

    /// The end of what `scan` finds, if that is skipped.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn skipped(&mut self, scan: fn(&mut Self) -> Lexeme) -> Option<usize> {
        let (terminal, end) = scan(self);
        if terminal == SKIP { Some(end) } else { None }
    }
}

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
            };
        }

        while self.peeked.ahead < ahead {
            L::resume(self, self.peeked.lexeme.1);
            self.peeked.lexeme = self.once(L::scan);
            self.peeked.ahead += 1;
        }

        self.stand(at, first);
        self.kept = next;
        self.peeked.lexeme.0
    }
}

impl<L: Scan> TokenStream for Cursor<'_, L> {
    #[inline]
    fn peek(&mut self, ahead: usize) -> Terminal {
        let next = self.once(L::scan);
        Terminal(match ahead {
            0 => next.0,
            _ => self.peek_past(next, ahead),
        })
    }

    #[inline]
    fn advance(&mut self) -> Token {
        let (terminal, end) = self.once(L::scan);
        let span = if terminal == END {
            Span { start: end, end }
        } else {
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
