//! The contextual lexer, for a parser that is code.
//!
//! Such a parser scans for the tokens that a decision has arms for, which may be more than can
//! come. Nearly always that makes no difference. Where generated code cannot be sure, it comes
//! here.

use super::cursor::{Cursor, END, Lexeme, Scan, may_be_in_word};
use crate::drive::Guard;
use crate::step::ScoutedTokens;
use crate::tables::Terminal;
use crate::tokens::lexer::{Bookmark, GuidedLexer};
use crate::tokens::{Input, Parts, Token, TokenStream};
use crate::values::{Mark, Span};
use alloc::{boxed::Box, vec::Vec};

/// A position in the input of the contextual lexer `L`.
pub struct ContextualCursor<'src, L: Scan> {
    /// What scanners move.
    pub scanner: Cursor<'src, L>,
    parts: Parts,
    entry: usize,
    arbiter: Option<Box<Arbiter<'src>>>,
}

/// What settles a token that no scanner can.
struct Arbiter<'src> {
    parts: Parts,
    entry: usize,
    lexer: GuidedLexer<'src>,
    /// The exact tokens. They are read only as far as one has been asked for.
    scouted: Option<ScoutedTokens<'src>>,
}

/// One terminal of a decision: its number, its arm as a `u16`, and 1 if it is sure to be able to
/// come.
type Contender = [u8; 8];

impl<'src, L: Scan> ContextualCursor<'src, L> {
    /// Stands before the first token of `input`, which is that of `guard`.
    #[inline]
    pub fn new(guard: &Guard<'_>, input: &'src L::Input) -> Self {
        Self {
            scanner: Cursor::new(input),
            parts: guard.parts,
            entry: guard.entry,
            arbiter: None,
        }
    }

    /// Takes the next token if `scan` finds `terminal` there. If `SHARED`, a decision may have
    /// found it already.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take<const SHARED: bool>(
        &mut self,
        terminal: u32,
        scan: fn(&mut Cursor<'src, L>) -> Lexeme,
    ) -> Option<Span> {
        let end = self.end_of::<SHARED>(terminal, scan)?;
        Some(self.scanner.consume(end))
    }

    /// The same, but it gives the token's text.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take_text<const SHARED: bool>(
        &mut self,
        terminal: u32,
        scan: fn(&mut Cursor<'src, L>) -> Lexeme,
    ) -> Option<&'src L::Input> {
        let end = self.end_of::<SHARED>(terminal, scan)?;
        Some(self.scanner.consume_text(end))
    }

    /// Takes `terminal`, a literal that must not end in the middle of a word.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take_word(&mut self, terminal: u32, text: &[u8]) -> Option<Span> {
        let at = self.scanner.at();
        let mut end = at + text.len();
        if !self.scanner.has(at, text) {
            return None;
        }

        if may_be_in_word(self.scanner.byte(end)) && !self.scanner.is_end(end) {
            end = self.end_by_table(terminal)?;
        }
        Some(self.scanner.consume(end))
    }

    /// Takes the next token if the tables find `terminal` there.
    pub fn take_by_table(&mut self, terminal: u32) -> Option<Span> {
        let end = self.end_by_table(terminal)?;
        Some(self.scanner.consume(end))
    }

    /// The arm that the next token leads to, among these [`Contender`]s.
    #[cold]
    #[inline(never)]
    pub fn settle(&mut self, contenders: &[u8]) -> Option<usize> {
        let mark = self.mark();
        let settled = self.arbiter().settle(mark, contenders.as_chunks().0);
        self.heed_rewinds();

        let (arm, token) = settled?;
        self.scanner.kept = (token.terminal.0, token.span.end);
        Some(arm)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end_of<const SHARED: bool>(
        &mut self,
        terminal: u32,
        scan: fn(&mut Cursor<'src, L>) -> Lexeme,
    ) -> Option<usize> {
        let (kept, kept_end) = self.scanner.kept;
        if SHARED && kept_end > self.scanner.at() && kept == terminal {
            return Some(kept_end);
        }

        match scan(&mut self.scanner) {
            (found, end) if found == terminal => Some(end),
            _ => self.end_by_table(terminal),
        }
    }

    #[cold]
    #[inline(never)]
    fn end_by_table(&mut self, terminal: u32) -> Option<usize> {
        let before = self.mark().before;
        let token = self
            .arbiter()
            .read(before, &mut |asked| asked[0] == terminal);
        self.heed_rewinds();
        (token.terminal.0 == terminal).then_some(token.span.end)
    }

    fn arbiter(&mut self) -> &mut Arbiter<'src> {
        self.arbiter.get_or_insert_with(|| {
            Box::new(Arbiter {
                parts: self.parts,
                entry: self.entry,
                lexer: GuidedLexer::with_reader(self.scanner.reader.clone()),
                scouted: None,
            })
        })
    }

    /// Keeps the scanners from text in which the tables have met dead ends.
    fn heed_rewinds(&mut self) {
        if let Some(arbiter) = &self.arbiter {
            self.scanner.heed(&arbiter.lexer.reader);
        }
    }
}

impl Arbiter<'_> {
    fn read(&mut self, before: usize, can_come: &mut dyn FnMut(&[u32]) -> bool) -> Token {
        self.lexer.read(&Bookmark::at(before), can_come)
    }

    /// The token in the gap `mark`, with its arm. If it cannot really come, then the one that can
    /// has the same arm.
    ///
    /// We suppose that all contenders can come, and then rule out each unsure winner in turn. Only
    /// if that leads to another arm does it matter which is true.
    fn settle(&mut self, mark: Mark, contenders: &[Contender]) -> Option<(usize, Token)> {
        let find = |terminal: u32| {
            let mut all = contenders.iter();
            let found = all.find(|it| it[..4] == terminal.to_le_bytes())?;
            let arm = u16::from_le_bytes([found[4], found[5]]);
            Some((usize::from(arm), found[6] == 1))
        };

        let mut best: Option<(usize, Token)> = None;
        let mut ruled_out = Vec::new();
        loop {
            let mut has_supposed = false;
            let token = self.read(mark.before, &mut |asked| {
                let contender = find(asked[0]).filter(|_| !ruled_out.contains(&asked[0]));
                has_supposed |= contender.is_some_and(|(_, is_sure)| !is_sure || asked.len() > 1);
                contender.is_some()
            });

            let winner = find(token.terminal.0).filter(|_| !ruled_out.contains(&token.terminal.0));
            match winner {
                Some((arm, _)) if best.get_or_insert((arm, token)).0 != arm => break,
                Some(_) if has_supposed => ruled_out.push(token.terminal.0),
                // A pattern that excepts the text may have stood in the way of shorter tokens.
                None if has_supposed => break,
                _ => return best,
            }
        }

        let token = self.exact(mark);
        Some((find(token.terminal.0)?.0, token))
    }

    /// The token in the gap `mark`, as a parser that follows every reading finds it.
    fn exact(&mut self, mark: Mark) -> Token {
        let tokens = self.scouted.get_or_insert_with(|| {
            let input = Input::Text(self.lexer.reader.input);
            let scout = self.parts.scout(self.entry, input);
            ScoutedTokens::new(scout.expect("a contextual lexer is guided"))
        });

        while tokens.mark().before < mark.before && tokens.terminal().0 != END {
            tokens.advance();
        }
        tokens.token()
    }
}

/// This serves the table machine, to which code leaves input that nests deep.
impl<L: Scan> TokenStream for ContextualCursor<'_, L> {
    fn peek(&mut self, ahead: usize) -> Terminal {
        debug_assert!(ahead == 0, "a parser that looks further has another cursor");
        let mark = self.mark();
        self.arbiter().exact(mark).terminal
    }

    fn advance(&mut self) -> Token {
        let mark = self.mark();
        let token = self.arbiter().exact(mark);
        if token.terminal.0 != END {
            self.scanner.consume(token.span.end);
        }
        token
    }

    #[inline(always)]
    fn mark(&self) -> Mark {
        self.scanner.mark()
    }
}
