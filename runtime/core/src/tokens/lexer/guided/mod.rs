//! The lexer of a grammar whose tokens depend on the parser, or on a state of the grammar's own.
//!
//! It keeps no position. The caller holds a [`Bookmark`], and says what can come there. So a look
//! ahead, or a search for a repair, can follow several readings of one text with one lexer.
//!
//! Reading a token has three steps. First the gap is skipped. Then the state, if there is one, may
//! make a token. If it does not, the patterns find one.

mod state;

use super::automaton::Mode;
use super::binding::AnyState;
use super::bookmark::Bookmark;
use super::contest::{Contest, Scratch, Skipped, is_in_word};
use super::expectation::{Answer, Expectation};
use super::fault::{self, Fault, Lexed};
use super::lexicon::Lexicon;
use super::modes::ModeStack;
use super::reader::{Matched, Reader, first_offset};
use crate::tables::Terminal;
use crate::tokens::{CanCome, END, INSERTED, INVALID, Token};
use crate::values::Span;
use alloc::vec::Vec;
use sentential_format::lexicon::flag;

/// Reads one input, from wherever it is asked to.
#[derive(Clone, Debug)]
pub(crate) struct GuidedLexer<'a> {
    pub reader: Reader<'a>,
    /// Whether the input ends wherever it may and cannot go on.
    pub reads_prefix: bool,
    /// The mode that was last used, which saves finding it in the tables again.
    mode: Mode,
    /// The gap that was last skipped. An empty token does not tell where its gap ends.
    gap: Span,
    /// The text that the state last called invalid, with its reason.
    refusal: Option<Fault>,
    answers: Vec<Answer>,
    scratch: Scratch,
}

/// A rule's match, or else the end of text that is no token.
type Piece = Result<Matched, usize>;

impl<'a> GuidedLexer<'a> {
    pub fn new(lexicon: &'a Lexicon, input: &'a [u8]) -> Self {
        Self::with_reader(Reader::of_bytes(lexicon, input))
    }

    #[inline]
    pub fn with_reader(reader: Reader<'a>) -> Self {
        Self {
            mode: reader.lexicon.default_mode,
            reader,
            reads_prefix: false,
            gap: empty_span(usize::MAX),
            refusal: None,
            answers: Vec::new(),
            scratch: Scratch::default(),
        }
    }

    /// The place before the first token.
    pub fn start(&self) -> Bookmark {
        Bookmark {
            state: self.reader.lexicon.first_state.map(|first| first()),
            ..Bookmark::default()
        }
    }

    /// The token after `at`. If none that can come is there, it is what all the tokens together
    /// make of the text, and the parser cannot take it.
    ///
    /// An empty token sits at the end of the token before.
    pub fn read(&mut self, at: &Bookmark, can_come: &mut CanCome<'_>) -> Token {
        self.read_with(at, at.state.as_deref(), can_come)
    }

    /// The same for a caller that keeps the state apart from the bookmark.
    pub fn read_with(
        &mut self,
        at: &Bookmark,
        state: Option<&dyn AnyState>,
        can_come: &mut CanCome<'_>,
    ) -> Token {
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

        let piece = self.skip_gap(&mut expectation);
        let mut token = match state {
            Some(state) => self.ask_state(state, at, piece, &mut expectation),
            None => self.find_token(None, piece, &mut expectation),
        };
        if self.reads_prefix && ends_prefix(token, &mut expectation) {
            token.terminal = END;
            token.span = empty_span(at.offset);
        }

        drop(expectation);
        self.answers = answers;
        token
    }

    /// Whether the move between modes that `terminal` would make after `at` is possible.
    #[inline]
    pub fn can_take(&mut self, at: &Bookmark, terminal: u32) -> bool {
        self.enter(at.modes.current());
        at.modes.allows(self.mode.change(terminal))
    }

    /// The end of the skip at `start` in the default mode, where no token has a claim on it. It is
    /// an error if the skip's `with` function refuses it.
    pub fn skip_at(&mut self, start: usize) -> Result<Option<usize>, ()> {
        let mut expectation = Expectation {
            lexicon: self.reader.lexicon,
            input: self.reader.input,
            gap: empty_span(start),
            modes: ModeStack::default(),
            can_come: &mut |_| false,
            answers: &mut Vec::new(),
        };

        let Some(skip) = self.contest(&mut expectation).any_skip(start) else {
            return Ok(None);
        };
        let whole = self.extend(start, skip).map_err(drop)?;
        Ok(Some(whole.end))
    }

    /// Where the text goes on after the gap of the last [`Self::read`].
    #[inline]
    pub fn gap_end(&self) -> usize {
        self.gap.end
    }

    /// The mode that the lexer was in there.
    pub fn mode(&self) -> usize {
        self.mode.index
    }

    /// Moves `at` over `token`, which the parser takes. It was read there, or is inserted there.
    pub fn take(&mut self, at: &mut Bookmark, token: Token) {
        if token.terminal == END {
            return;
        }

        let lexicon = self.reader.lexicon;
        let terminal = lexicon.base(token.terminal.0);
        let taken = at.state.is_some().then(|| self.describe(at, token));
        if let Some((state, taken)) = at.state_mut().zip(taken) {
            state.took(lexicon, terminal, taken);
        }

        self.move_over(at, token);
        at.refused = None;
        if lexicon.has(flag::MODAL) {
            self.enter(at.modes.current());
            at.modes.change(self.mode.change(terminal));
        }
    }

    /// Moves `at` over `token`, which the parser does not get.
    pub fn pass(&mut self, at: &mut Bookmark, token: Token) {
        let lexicon = self.reader.lexicon;
        let terminal = lexicon.base(token.terminal.0);
        let taken = at.state.is_some().then(|| self.describe(at, token));
        if let Some((state, taken)) = at.state_mut().zip(taken) {
            state.dropped(lexicon, terminal, taken);
        }

        self.move_over(at, token);
        at.refused = token.span.range().is_empty().then_some(terminal);
    }

    /// What is wrong with `token`, which [`Self::read`] has just found after `at`. `previous` is
    /// the token before it, with the place after which that one was read.
    pub fn fault(
        &mut self,
        previous: Option<(&Bookmark, Token)>,
        at: &Bookmark,
        token: Token,
    ) -> Option<Fault> {
        if let Some(refusal) = self.refusal.filter(|refusal| refusal.span == token.span) {
            return Some(refusal);
        }
        if token.span.range().is_empty() && token.terminal != END {
            return None;
        }

        let previous = previous.filter(|(_, token)| !token.span.range().is_empty());
        let previous = previous.map(|(at, token)| self.with_mode(at, token));
        let token = self.with_mode(at, token);
        fault::of_token(&mut self.reader, previous, token)
    }

    fn with_mode(&mut self, at: &Bookmark, token: Token) -> Lexed {
        let mut at = at.clone();
        self.move_over(&mut at, token);
        Lexed {
            terminal: token.terminal.0,
            mode: at.modes.current() as u16,
            span: token.span,
        }
    }

    #[inline]
    fn move_over(&mut self, at: &mut Bookmark, token: Token) {
        if token.ordinal == INSERTED {
            return;
        }

        if self.reader.lexicon.has(flag::MODAL_SKIPS) {
            self.follow_skips(at, token.span.start);
        }
        at.move_over(token.span);
    }

    /// Skips what it can, which makes the gap of `expectation` grow. If it had to read the piece
    /// that comes after in order to stop, it returns that.
    fn skip_gap(&mut self, expectation: &mut Expectation<'_>) -> Option<Piece> {
        let Reader { lexicon, input, .. } = self.reader;
        if expectation.gap.end == 0 {
            self.pass_byte_order_mark(expectation);
        }

        let mut next = None;
        while expectation.gap.end < input.len() && next.is_none() {
            let start = expectation.gap.end;
            let piece = if lexicon.has(flag::CONTEXTUAL) {
                match self.contest(expectation).skip(start) {
                    Some(Skipped::Rule(skip)) => self.extend(start, skip),
                    Some(Skipped::Space) => {
                        expectation.gap.end += 1;
                        continue;
                    }
                    None => break,
                }
            } else {
                self.plain_piece(expectation.modes.current(), start)
            };

            match piece {
                Ok(Matched { rule, end })
                    if rule.is_skip() && expectation.modes.change(rule.change()) =>
                {
                    expectation.gap.end = end;
                }
                _ => next = Some(piece),
            }
        }

        self.gap = expectation.gap;
        self.enter(expectation.modes.current());
        next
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

    /// The token that the patterns find after the gap. `piece` is what is there, if that is known.
    fn find_token(
        &mut self,
        state: Option<&dyn AnyState>,
        piece: Option<Piece>,
        expectation: &mut Expectation<'_>,
    ) -> Token {
        let Reader { lexicon, input, .. } = self.reader;
        let start = expectation.gap.end;
        if start == input.len() {
            return token(END.0, start, start);
        }

        let piece = piece.unwrap_or_else(|| match self.contest(expectation).token(start) {
            Some(matched) => self.extend(start, matched),
            None => self.misfit(expectation),
        });
        let Matched { rule, end } = match piece {
            Ok(matched) if expectation.modes.allows(matched.rule.change()) => matched,
            Ok(Matched { end, .. }) | Err(end) => return token(INVALID.0, start, end),
        };

        let mut terminal = rule.terminal();
        if let Some(state) = state.filter(|_| lexicon.twin(terminal).is_some()) {
            terminal = state.classify(lexicon, terminal, &input[start..end]);
        }
        let variant = expectation.conditional_variant(terminal);
        token(variant.unwrap_or(terminal), start, end)
    }

    /// What to call the text after the gap, where no token that can come matches.
    #[cold]
    fn misfit(&mut self, expectation: &mut Expectation<'_>) -> Piece {
        let Reader { lexicon, input, .. } = self.reader;
        let start = expectation.gap.end;
        if let Some(end) = self.contest(expectation).unclosed_string(start) {
            return Err(end);
        }

        let Some(found) = self.contest(expectation).any_token(start) else {
            return Err(fault::no_match(lexicon, &self.mode, input, start).span.end);
        };
        if expectation.variant(found.rule.terminal()).is_none() {
            return self.extend(start, found);
        }

        // It lost although it can come, so it is a literal at the front of a longer word.
        let mut end = found.end;
        while is_in_word(&self.reader, end) {
            end += (input[end].leading_ones() as usize).max(1);
        }
        Err(end)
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
                skip.and_then(|skip| self.extend(start, skip).ok())
            } else {
                self.plain_piece(expectation.modes.current(), start).ok()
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

    fn plain_piece(&mut self, mode: usize, start: usize) -> Piece {
        self.enter(mode);
        let read = self.reader.read(&self.mode, start);
        read.map_err(|fault| fault.span.end)
    }

    #[inline]
    fn extend(&mut self, start: usize, matched: Matched) -> Piece {
        let read = self.reader.extend(start, matched);
        read.map_err(|fault| fault.span.end)
    }

    #[inline]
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

/// Whether a prefix is complete, and `next` cannot continue it.
///
/// The parser then gets an `END` just after its last token, so nothing else need know of prefixes.
fn ends_prefix(next: Token, expectation: &mut Expectation<'_>) -> bool {
    if next.terminal != END {
        // A mark that is yet to be passed may make the text one of its twins.
        let lexicon = expectation.lexicon;
        let mut twins = lexicon.all_twins(lexicon.base(next.terminal.0));
        if twins.any(|twin| expectation.variant(twin).is_some()) {
            return false;
        }
    }

    expectation.allows(END.0)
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
