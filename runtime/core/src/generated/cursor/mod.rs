//! The lexer of the fast path: a position that generated scanners move, with the tables to fall
//! back on.
//!
//! The cursor always stands at the start of a token, with its first byte loaded. Scanning has no
//! effect but on a cache.

mod scanning;
mod stream;

pub(super) use scanning::may_be_in_word;

use crate::tables::Terminal;
use crate::tokens::lexer::{Blocks, Change, Input, Lexicon, ModeStack, Reader, SKIP, first_offset};
use crate::values::Span;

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
}
