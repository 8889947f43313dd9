//! The lexer of a grammar whose tokens depend on the parser.
//!
//! It keeps no position of its own. The caller holds a [`Bookmark`], and says what can come there.
//! So a look ahead, or a search for a repair, can follow several readings of one text with one
//! lexer.

use super::automaton::Mode;
use super::contest::{Contest, Scratch, Verdict, is_in_word};
use super::expectation::{Answer, CanCome, Expectation};
use super::fault::{self, Fault};
use super::lexicon::Lexicon;
use super::modes::ModeStack;
use super::reader::{Matched, Reader, first_offset};
use crate::tables::Terminal;
use crate::tokens::{END, INVALID, Token};
use crate::values::Span;
use alloc::vec::Vec;
use sentential_format::lexicon::flag;

/// A place just after a token, with all that the lexer knows there. A clone is cheap.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bookmark {
    /// The end of the token.
    pub offset: usize,
    modes: ModeStack,
}

impl Bookmark {
    /// Equal for two bookmarks at one offset from which the lexer goes on alike.
    pub fn fingerprint(&self) -> u64 {
        self.modes.fingerprint()
    }
}

/// Reads one input, from wherever it is asked to.
#[derive(Clone, Debug)]
pub(crate) struct GuidedLexer<'a> {
    reader: Reader<'a>,
    /// The mode that was last used, which saves finding it in the tables again.
    mode: Mode,
    answers: Vec<Answer>,
    scratch: Scratch,
}

/// A piece of text, as far as the patterns tell.
enum Piece {
    Rule(Matched),
    /// One byte for the implied skip.
    Space,
    /// Text that is no token, up to this offset.
    Invalid(usize),
}

impl<'a> GuidedLexer<'a> {
    pub fn new(lexicon: &'a Lexicon, input: &'a [u8]) -> Self {
        Self {
            reader: Reader::of_bytes(lexicon, input),
            mode: lexicon.default_mode,
            answers: Vec::new(),
            scratch: Scratch::default(),
        }
    }

    /// The place before the first token.
    pub fn start(&self) -> Bookmark {
        Bookmark::default()
    }

    /// The token after `at`. If none that can come is there, it is what all the tokens together
    /// make of the text, and the parser cannot take it.
    pub fn read(&mut self, at: &Bookmark, can_come: &mut CanCome<'_>) -> Token {
        let mut answers = core::mem::take(&mut self.answers);
        answers.clear();
        let mut expectation = Expectation {
            lexicon: self.reader.lexicon,
            input: self.reader.input,
            gap: empty_span(at.offset),
            modes: at.modes.clone(),
            can_come: &mut |terminals| can_come(terminals),
            answers: &mut answers,
        };

        if at.offset == 0 {
            self.pass_byte_order_mark(&mut expectation);
        }
        let token = self.next_token(&mut expectation);

        drop(expectation);
        self.answers = answers;
        token
    }

    /// Moves `at` over `token`, which the parser takes. It was read there, or is inserted there.
    pub fn take(&mut self, at: &mut Bookmark, token: Token) {
        let lexicon = self.reader.lexicon;
        self.pass(at, token);
        if lexicon.has(flag::MODAL) && token.terminal != INVALID {
            self.enter(at.modes.current());
            let change = self.mode.change(lexicon.base(token.terminal.0));
            at.modes.change(change);
        }
    }

    /// Moves `at` over `token`, which the parser does not get.
    pub fn pass(&mut self, at: &mut Bookmark, token: Token) {
        if self.reader.lexicon.has(flag::MODAL_SKIPS) {
            self.follow_skips(at, token.span.start);
        }
        at.offset = at.offset.max(token.span.end);
    }

    /// What is wrong with `token`, which was read after `at`. `previous` is the token before it,
    /// with the place after which that one was read.
    pub fn fault(
        &mut self,
        previous: Option<(&Bookmark, Token)>,
        at: &Bookmark,
        token: Token,
    ) -> Option<Fault> {
        let previous = previous.map(|(at, token)| self.with_mode(at, token));
        let token = self.with_mode(at, token);
        fault::of_token(&mut self.reader, previous, token)
    }

    fn with_mode(&mut self, at: &Bookmark, token: Token) -> fault::Lexed {
        let mut at = at.clone();
        self.pass(&mut at, token);
        fault::Lexed {
            terminal: token.terminal.0,
            mode: at.modes.current() as u16,
            span: token.span,
        }
    }

    /// In bytes, the mark may be data. It is, if a token that can come matches there.
    fn pass_byte_order_mark(&mut self, expectation: &mut Expectation<'_>) {
        let lexicon = self.reader.lexicon;
        let after = first_offset(self.reader.input);
        let may_be_data = after > 0 && lexicon.has(flag::BYTES) && lexicon.has(flag::CONTEXTUAL);
        if !may_be_data || self.contest(expectation).token(0).is_none() {
            expectation.gap = empty_span(after);
        }
    }

    /// Skips what it can, which makes the gap of `expectation` grow, and reads the token after.
    fn next_token(&mut self, expectation: &mut Expectation<'_>) -> Token {
        loop {
            let start = expectation.gap.end;
            if start == self.reader.input.len() {
                let terminal = expectation.conditional_variant(END.0).unwrap_or(END.0);
                return token(terminal, start, start);
            }

            match self.piece(expectation) {
                Piece::Space => expectation.gap.end += 1,
                Piece::Invalid(end) => return token(INVALID.0, start, end),
                Piece::Rule(Matched { rule, end }) if !expectation.modes.allows(rule.change()) => {
                    return token(INVALID.0, start, end);
                }
                Piece::Rule(Matched { rule, end }) if rule.is_skip() => {
                    expectation.modes.change(rule.change());
                    expectation.gap.end = end;
                }
                Piece::Rule(Matched { rule, end }) => {
                    let variant = expectation.conditional_variant(rule.terminal());
                    return token(variant.unwrap_or(rule.terminal()), start, end);
                }
            }
        }
    }

    /// The piece of text at the end of the gap.
    fn piece(&mut self, expectation: &mut Expectation<'_>) -> Piece {
        let start = expectation.gap.end;
        let read = if self.reader.lexicon.has(flag::CONTEXTUAL) {
            match self.contest(expectation).decide(start) {
                Verdict::Rule(matched) => self.reader.extend(start, matched),
                Verdict::Space => return Piece::Space,
                Verdict::Stuck => return self.misfit(expectation),
            }
        } else {
            self.enter(expectation.modes.current());
            self.reader.read(&self.mode, start)
        };
        read.map_or_else(|fault| Piece::Invalid(fault.span.end), Piece::Rule)
    }

    /// What to call the text at the end of the gap, where no token that can come matches.
    #[cold]
    fn misfit(&mut self, expectation: &mut Expectation<'_>) -> Piece {
        let Reader { lexicon, input, .. } = self.reader;
        let start = expectation.gap.end;
        let Some(found) = self.contest(expectation).any_token(start) else {
            return Piece::Invalid(fault::no_match(lexicon, &self.mode, input, start).span.end);
        };

        // It lost although it can come, so it is a literal at the front of a longer word.
        if expectation.variant(found.rule.terminal()).is_some() {
            let mut end = found.end;
            while is_in_word(&self.reader, end) {
                end += (input[end].leading_ones() as usize).max(1);
            }
            return Piece::Invalid(end);
        }

        let read = self.reader.extend(start, found);
        read.map_or_else(|fault| Piece::Invalid(fault.span.end), Piece::Rule)
    }

    /// Makes the moves between modes of the skips that lie between `at` and `end`.
    fn follow_skips(&mut self, at: &mut Bookmark, end: usize) {
        let mut expectation = Expectation {
            lexicon: self.reader.lexicon,
            input: self.reader.input,
            gap: empty_span(at.offset),
            modes: at.modes.clone(),
            can_come: &mut |_| false,
            answers: &mut Vec::new(),
        };

        let mut start = at.offset;
        while start < end {
            let piece = if self.reader.lexicon.has(flag::CONTEXTUAL) {
                let skip = self.contest(&mut expectation).any_skip(start);
                skip.and_then(|skip| self.reader.extend(start, skip).ok())
            } else {
                self.enter(expectation.modes.current());
                self.reader.read(&self.mode, start).ok()
            };
            match piece.filter(|piece| piece.rule.is_skip()) {
                Some(skip) => {
                    expectation.modes.change(skip.rule.change());
                    start = skip.end;
                }
                // This is a space that the implied skip took, or part of a byte-order mark.
                None => start += 1,
            }
        }
        at.modes = expectation.modes.clone();
    }

    fn contest<'c, 'e>(&'c mut self, expectation: &'c mut Expectation<'e>) -> Contest<'c, 'a, 'e> {
        self.enter(expectation.modes.current());
        Contest {
            reader: &mut self.reader,
            mode: &self.mode,
            expectation,
            scratch: &mut self.scratch,
        }
    }

    #[inline]
    fn enter(&mut self, mode: usize) {
        if self.mode.index != mode {
            self.mode = self.reader.lexicon.mode(mode);
        }
    }
}

fn token(terminal: u32, start: usize, end: usize) -> Token {
    Token {
        terminal: Terminal(terminal),
        ordinal: 0,
        span: Span { start, end },
    }
}

fn empty_span(at: usize) -> Span {
    Span { start: at, end: at }
}
