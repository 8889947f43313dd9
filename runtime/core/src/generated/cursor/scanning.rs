//! What generated scanners read the input with, and the tables that they fall back on.

use super::{Cursor, END, INVALID, Lexeme, MODAL_SKIP, Modes, PAST_END, Scan};
use crate::generated::byte_runs::{self, Test};
use crate::tokens::lexer::{Change, GuidedLexer, Input, Keywords, Reader, SKIP};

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

    /// The terminal, the move between modes and the end of what is at the cursor, or else the end
    /// of text that is no token.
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
    pub(crate) fn heed(&mut self, reader: &Reader<'_>) {
        let memo = &mut self.reader.memo;
        memo.furthest = memo.furthest.max(reader.memo.furthest);
    }
}

/// Whether `byte` is a letter, a digit or `_`, or may be the start of one beyond ASCII.
#[inline(always)]
pub(crate) fn may_be_in_word(byte: u8) -> bool {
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
