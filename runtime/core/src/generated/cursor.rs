//! The lexer of the fast path: a position that generated scanners move, with the tables to fall
//! back on.
//!
//! The cursor always stands at the start of a token, with its first byte loaded. Scanning has no
//! effect but on a cache.

use super::byte_runs::{self, Test};
use crate::tables::Terminal;
use crate::tokens::lexer::{Blocks, Change, GuidedLexer, Input, Keywords, Lexicon, ModeStack};
use crate::tokens::lexer::{Reader, SKIP, first_offset};
use crate::tokens::{Token, TokenStream};
use crate::values::{Mark, Span};
use alloc::{boxed::Box, vec::Vec};

/// The number of [`Terminal::END`]. Generated code knows terminals by their numbers.
pub const END: u32 = Terminal::END.0;

/// The number of [`Terminal::INVALID`].
pub const INVALID: u32 = Terminal::INVALID.0;

/// What a scanner gives for skipped text that moves between modes.
pub const MODAL_SKIP: u32 = SKIP - 1;

/// The terminal and the end of the text at the cursor.
pub type Lexeme = (u32, usize);

/// What stands for a byte after the end of the input. UTF-8 never has it.
const PAST_END: u8 = 0xFF;

/// How many tokens the cold path gets at a time.
const BATCH: usize = 32;

/// The modes of a lexer: a [`ModeStack`], or `()` if it never leaves the default.
pub trait Modes: Clone + Default {
    /// The stack, if there is one.
    #[inline(always)]
    fn stack(&self) -> Option<&ModeStack> {
        None
    }

    /// The same, to change.
    #[inline(always)]
    fn stack_mut(&mut self) -> Option<&mut ModeStack> {
        None
    }
}

impl Modes for () {}

impl Modes for ModeStack {
    #[inline(always)]
    fn stack(&self) -> Option<&ModeStack> {
        Some(self)
    }

    #[inline(always)]
    fn stack_mut(&mut self) -> Option<&mut ModeStack> {
        Some(self)
    }
}

/// The generated part of a lexer.
pub trait Scan: Sized {
    /// `str` or `[u8]`.
    type Input: Input + ?Sized + 'static;

    /// What the cursor keeps of modes.
    type Modes: Modes;

    /// The same lexer as tables.
    fn lexicon() -> &'static Lexicon;

    /// Moves the cursor to the first token at or after `at`.
    fn resume(cursor: &mut Cursor<'_, Self>, at: usize);

    /// Scans what is at the cursor, whatever its first byte.
    fn scan(cursor: &mut Cursor<'_, Self>) -> Lexeme;

    /// How taking `terminal` in `mode` moves between modes, as the tables would hold it.
    #[inline(always)]
    fn change(_mode: usize, _terminal: u32) -> usize {
        0
    }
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
    pub(super) kept: Lexeme,
    modes: L::Modes,
    peeked: Peeked<L::Modes>,
    pub(super) reader: Reader<'src>,
}

/// The furthest token that has been looked at, so that a look at the one after starts from there.
#[derive(Clone, Copy, Default)]
struct Peeked<M> {
    /// Where the cursor stood.
    from: usize,
    /// How many places after the next token it comes, or 0 if there has been no look.
    ahead: usize,
    lexeme: Lexeme,
    /// The modes in which it was read.
    modes: M,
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
            modes: L::Modes::default(),
        };
        L::resume(&mut cursor, first_offset(input.bytes()));
        cursor
    }

    /// The first byte of the next token, or 0xFF at the end.
    #[inline(always)]
    pub fn first(&self) -> u8 {
        self.first
    }

    /// The number of the mode in which the next token is read.
    #[inline(always)]
    pub fn mode(&self) -> usize {
        self.modes.stack().map_or(0, ModeStack::current)
    }

    /// The terminal of the next token, in any mode.
    #[inline]
    pub fn terminal(&mut self) -> u32 {
        self.lexeme().0
    }

    /// Takes the next token if it starts with `byte`, which is a token of the default mode and
    /// begins no other.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take_byte(&mut self, byte: u8) -> Option<Span> {
        if self.first == byte && self.mode() == 0 {
            Some(self.consume(self.at + 1))
        } else {
            None
        }
    }

    /// Takes `text` if it comes next. It is a literal that has no rival.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take_literal(&mut self, text: &[u8]) -> Option<Span> {
        if self.has(self.at, text) {
            Some(self.consume(self.at + text.len()))
        } else {
            None
        }
    }

    /// Takes the next token if `scan`, a scanner of the default mode, finds it to be `terminal`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take(&mut self, terminal: u32, scan: fn(&mut Self) -> Lexeme) -> Option<Span> {
        let (found, end) = scan(self);
        if found == terminal && self.mode() == 0 {
            Some(self.consume(end))
        } else {
            None
        }
    }

    /// The same as [`Self::take`] and then [`Self::text`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take_text(
        &mut self,
        terminal: u32,
        scan: fn(&mut Self) -> Lexeme,
    ) -> Option<&'src L::Input> {
        let (found, end) = scan(self);
        if found == terminal && self.mode() == 0 {
            Some(self.consume_text(end))
        } else {
            None
        }
    }

    /// Takes the next token if it is `terminal`, which is not `END`, and makes its move between
    /// modes.
    pub fn take_in_any_mode(&mut self, terminal: u32) -> Option<Span> {
        let (found, end) = self.lexeme();
        (found == terminal).then(|| {
            self.change_mode(terminal);
            self.consume(end)
        })
    }

    /// The same for a token that only the default mode has. In another mode, a decision may have
    /// mistaken some text for it.
    #[inline]
    pub fn take_leaving_default_mode(&mut self, terminal: u32) -> Option<Span> {
        match self.mode() {
            0 => self.take_in_any_mode(terminal),
            _ => None,
        }
    }

    /// The empty span at the end of the input, if no token is left.
    #[inline]
    pub fn take_end(&self) -> Option<Span> {
        (self.at == self.blocks.input().bytes().len()).then_some(Span {
            start: self.at,
            end: self.at,
        })
    }

    /// The text of `span`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn text(&self, span: Span) -> &'src L::Input {
        self.blocks.input().part(span)
    }

    /// Slicing first shares its tests with those of moving on.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn consume_text(&mut self, end: usize) -> &'src L::Input {
        let text = self.text(Span {
            start: self.at,
            end,
        });
        self.consume(end);
        text
    }

    /// Moves past a token that ends at `end`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn consume(&mut self, end: usize) -> Span {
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
        self.at = at;
        self.first = first;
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
        let keyword = keywords.terminal(&self.blocks.erased(), self.at, end);
        (keyword.unwrap_or(terminal), end)
    }

    /// The same under the contextual lexer, where a keyword may not end in the middle of a word.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn whole_word(&self, keywords: &Keywords, terminal: u32, end: usize) -> Lexeme {
        match keywords.terminal(&self.blocks.erased(), self.at, end) {
            Some(keyword) => self.unless_in_word(keyword, end),
            None => (terminal, end),
        }
    }

    /// The literal `terminal`, unless the tables must judge whether it can end at `end`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn unless_in_word(&self, terminal: u32, end: usize) -> Lexeme {
        match may_be_in_word(self.byte(end)) && !self.is_end(end) {
            true => (INVALID, 0),
            false => (terminal, end),
        }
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

            match cursor.read_by_table() {
                Ok((SKIP, Change::Pop | Change::Push(_), end)) => (MODAL_SKIP, end),
                Ok((terminal, _, end)) => (terminal, end),
                Err(end) => (INVALID, end),
            }
        })
    }

    /// Looks for a skip by the tables of a contextual lexer.
    ///
    /// If its `with` function refuses it, no token may be read there. The skip then leads beyond
    /// the end of the input, where there is none.
    #[cold]
    #[inline(never)]
    pub fn contextual_skip(&mut self) -> Lexeme {
        if self.is_end(self.at) {
            return (INVALID, 0);
        }

        let mut lexer = GuidedLexer::with_reader(self.reader.clone());
        let skip = lexer.skip_at(self.at);
        self.reader = lexer.reader;

        match skip {
            Ok(Some(end)) => (SKIP, end),
            Ok(None) => (INVALID, 0),
            Err(()) => (SKIP, self.reader.input.len() + 1),
        }
    }

    /// The end of what `scan` finds, if that is skipped. If it moves between modes too, the cursor
    /// goes on to the next token by itself.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn skipped(&mut self, scan: fn(&mut Self) -> Lexeme) -> Option<usize> {
        let (terminal, end) = scan(self);
        if terminal == MODAL_SKIP && self.modes.stack().is_some() {
            self.skip_across_modes();
        }
        if terminal == SKIP { Some(end) } else { None }
    }
}

impl<L: Scan> Cursor<'_, L> {
    /// The next token, whatever the mode.
    #[inline(always)]
    fn lexeme(&mut self) -> Lexeme {
        let (terminal, end) = self.once(L::scan);
        let is_impossible = |modes: &ModeStack| {
            let change = Change::decode(L::change(modes.current(), terminal));
            terminal == MODAL_SKIP || !modes.allows(change)
        };
        match self.modes.stack().is_some_and(is_impossible) {
            true => (INVALID, end),
            false => (terminal, end),
        }
    }

    #[inline(always)]
    fn change_mode(&mut self, terminal: u32) {
        if let Some(modes) = self.modes.stack_mut() {
            modes.change(Change::decode(L::change(modes.current(), terminal)));
        }
    }

    /// The terminal, the move between modes and the end of what is at the cursor, or else the end of
    /// text that is no token.
    fn read_by_table(&mut self) -> Result<(u32, Change, usize), usize> {
        let read = match self.mode() {
            0 => self.reader.read(&L::lexicon().default_mode, self.at),
            mode => self.reader.read(&L::lexicon().mode(mode), self.at),
        };
        let matched = read.map_err(|fault| fault.span.end)?;
        Ok((matched.rule.terminal(), matched.rule.change(), matched.end))
    }

    /// Moves to the next token by the tables, which know how skips change the mode.
    #[cold]
    #[inline(never)]
    fn skip_across_modes(&mut self) {
        while !self.is_end(self.at)
            && let Ok((SKIP, change, end)) = self.read_by_table()
            && self.modes.stack_mut().is_some_and(|it| it.change(change))
        {
            self.stand(end, self.byte(end));
        }
    }

    /// Keeps the scanners from text in which `reader` has met dead ends.
    #[inline]
    pub(super) fn heed(&mut self, reader: &Reader<'_>) {
        let memo = &mut self.reader.memo;
        memo.furthest = memo.furthest.max(reader.memo.furthest);
    }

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

/// Whether `byte` is a letter, a digit or `_`, or may be the start of one beyond ASCII.
#[inline(always)]
pub(super) fn may_be_in_word(byte: u8) -> bool {
    const IN_WORD: [bool; 256] = {
        let mut table = [true; 256];
        let mut byte = 0_u8;
        while byte.is_ascii() {
            table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
            byte += 1;
        }
        table
    };
    IN_WORD[byte as usize]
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
