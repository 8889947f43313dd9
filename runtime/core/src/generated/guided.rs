//! The lexer for the table machine, where tokens depend on the parser or on a state.
//!
//! It gives the tokens of a [`GuidedLexer`], and uses one for all that is out of the ordinary. The
//! ordinary token it finds with generated scanners, and mostly without asking the parser anything.

use super::cursor::{Cursor, END, INVALID, Scan};
use crate::tables::Terminal;
use crate::tokens::lexer::{AnyState, Bookmark, Bound, GuidedLexer, StateBinding, first_offset};
use crate::tokens::state::internal::{self, MadeKind, Question};
use crate::tokens::{CanCome, Token, TokenStream};
use crate::values::{Mark, Span};
use alloc::collections::VecDeque;

/// From this many empty tokens in a row on, the tables judge whether there may be more.
const FEW_EMPTY_TOKENS: usize = 256;

/// The generated part of a guided lexer. Its scanners are those of the default mode.
pub trait Guide: Scan {
    /// The grammar's state, or else `Stateless`.
    type Binding: StateBinding;

    /// Whether some token moves between modes.
    const IS_MODAL: bool;

    /// Where the parser must be asked about what a scanner has found.
    const DISPUTES: Disputes = Disputes::NONE;

    /// Where it must be asked about one of the [`Self::intruders`], since that may come.
    const INTRUSIONS: Disputes = Disputes::NONE;

    /// The patterns that can begin with the byte `first`, and that [`Scan::scan`] leaves out.
    #[inline(always)]
    fn intruders(_first: u8) -> &'static [u32] {
        &[]
    }

    /// Whether the state must tell `terminal` from others with its pattern.
    #[inline(always)]
    fn has_twins(_terminal: u32) -> bool {
        false
    }
}

/// For each pair of terminals, whether the parser must be asked about the second after the first.
/// As the first, `END` stands for the start of the input. As the second, for skipped text.
#[derive(Clone, Copy, Debug)]
pub struct Disputes {
    /// Where each terminal's row starts among the `bits`.
    pub rows: &'static [u32],
    /// A bit for each terminal of each row.
    pub bits: &'static [u8],
}

impl Disputes {
    const NONE: Self = Self {
        rows: &[],
        bits: &[],
    };

    #[inline(always)]
    fn has(self, previous: u32, terminal: u32) -> bool {
        let row = self.rows.get(previous as usize);
        let bits = row.and_then(|&row| self.bits.get(row as usize + terminal as usize / 8));
        bits.is_some_and(|bits| bits >> (terminal % 8) & 1 != 0)
    }
}

/// A place after a token, with the state there.
struct Progress<B: StateBinding> {
    at: Bookmark,
    state: Bound<B>,
    /// The terminal of that token.
    previous: u32,
}

/// A token that has been read and not yet taken.
#[derive(Clone, Copy)]
struct Found {
    terminal: u32,
    /// The same without any condition on its gap.
    base: u32,
    /// The end of its gap, which is where its text starts, and the end of that.
    start: usize,
    end: usize,
}

/// A position in the input of the guided lexer `L`.
pub struct GuidedCursor<'src, L: Guide> {
    finder: Finder<'src, L>,
    progress: Progress<L::Binding>,
    next: Option<Found>,
    /// The tokens after the next that a look ahead has read, and the place before the last of them.
    later: VecDeque<Found>,
    frontier: Option<Progress<L::Binding>>,
    /// Whether the next token is only standing in for a twin of it, until a mark is passed. If it
    /// is taken all the same, nothing can come after it.
    is_provisional: bool,
}

/// Reads tokens at ever later places.
struct Finder<'src, L: Scan> {
    scanner: Cursor<'src, L>,
    /// The offset from which the scanner last skipped.
    skipped_from: usize,
    lexer: GuidedLexer<'src>,
}

impl<'src, L: Guide> GuidedCursor<'src, L> {
    /// Stands before the first token.
    #[inline]
    pub fn new(input: &'src L::Input) -> Self {
        let scanner = Cursor::new(input);
        Self {
            finder: Finder {
                lexer: GuidedLexer::with_reader(scanner.reader.clone()),
                skipped_from: usize::MAX,
                scanner,
            },
            progress: Progress {
                at: Bookmark::at(0),
                state: Bound::first(),
                previous: END,
            },
            next: None,
            later: VecDeque::new(),
            frontier: None,
            is_provisional: false,
        }
    }

    #[inline(always)]
    fn read_next(&mut self, can_come: &mut CanCome<'_>) -> Terminal {
        let mut found = self.finder.read(&self.progress, can_come);
        let has_marks = !L::Binding::MARKED.is_empty();
        if has_marks && self.is_provisional {
            found.terminal = INVALID;
        } else if has_marks && L::lexicon().is_twin(found.base) && !can_come(&[found.terminal]) {
            self.find_provisional_twin(&mut found, can_come);
        }

        self.next = Some(found);
        Terminal(found.terminal)
    }

    /// The marks that the parser would pass before a twin may yet make the text that twin.
    #[cold]
    fn find_provisional_twin(&mut self, found: &mut Found, can_come: &mut CanCome<'_>) {
        let mut twins = L::lexicon().all_twins(found.base);
        if let Some(twin) = twins.find(|&twin| can_come(&[twin])) {
            found.terminal = twin;
            self.is_provisional = true;
        }
    }

    /// Reads one token more than it has, with a copy of the state that hears of those before.
    #[inline(never)]
    fn read_later(&mut self, can_come: &mut CanCome<'_>) {
        let last = self.later.back().copied().or(self.next);
        let frontier = self.frontier.get_or_insert_with(|| Progress {
            at: self.progress.at.clone(),
            state: self.progress.state.clone(),
            previous: self.progress.previous,
        });

        if let Some(last) = last {
            self.finder.take(frontier, last);
        }
        self.later.push_back(self.finder.read(frontier, can_come));
    }
}

impl<L: Guide> Finder<'_, L> {
    #[inline(always)]
    fn read(&mut self, progress: &Progress<L::Binding>, can_come: &mut CanCome<'_>) -> Found {
        match self.by_scanners(progress, can_come) {
            Some(found) => found,
            None => self.by_tables(progress, can_come),
        }
    }

    /// The next token, unless it is out of the ordinary.
    #[inline(always)]
    fn by_scanners(
        &mut self,
        progress: &Progress<L::Binding>,
        can_come: &mut CanCome<'_>,
    ) -> Option<Found> {
        // A byte-order mark may come first.
        let offset = progress.at.offset;
        if offset == 0 || L::IS_MODAL && progress.at.mode() != 0 {
            return None;
        }

        // After an empty token or a mark, the same gap comes again.
        if !L::Binding::HAS_STATE || self.skipped_from != offset {
            L::resume(&mut self.scanner, offset);
            self.skipped_from = offset;
        }
        let gap = Span {
            start: offset,
            end: self.scanner.at(),
        };
        if L::DISPUTES.has(progress.previous, END) && gap.end != offset {
            return None;
        }

        if L::Binding::HAS_STATE
            && let Some(made) = self.made(progress, gap, can_come)?
        {
            return Some(made);
        }
        self.scan(progress, gap, can_come)
    }

    /// What the state makes in `gap`, if that is nothing or else an ordinary empty token.
    #[inline(always)]
    fn made(
        &mut self,
        progress: &Progress<L::Binding>,
        gap: Span,
        can_come: &mut CanCome<'_>,
    ) -> Option<Option<Found>> {
        let input = self.lexer.reader.input;
        input.get(gap.range())?;

        let mut is_ordinary = true;
        let mut answer = |question| {
            let answer = self.answer(question, progress, gap, can_come);
            is_ordinary &= answer.is_some();
            answer.unwrap_or(false)
        };
        let shown = internal::gap(input, gap.start, gap.end);
        let made = progress.state.make(L::lexicon(), shown, &mut answer);

        match made {
            _ if !is_ordinary => None,
            None => Some(None),
            Some(MadeKind::Token(terminal, 0))
                if progress.at.empty_tokens < FEW_EMPTY_TOKENS
                    && !L::DISPUTES.has(progress.previous, terminal) =>
            {
                Some(Some(Found {
                    terminal,
                    base: terminal,
                    start: gap.end,
                    end: gap.end,
                }))
            }
            Some(_) => None,
        }
    }

    #[inline(never)]
    fn answer(
        &mut self,
        question: Question<u32>,
        progress: &Progress<L::Binding>,
        gap: Span,
        can_come: &mut CanCome<'_>,
    ) -> Option<bool> {
        Some(match question {
            Question::Allows(terminal) => self.lexer.variant(terminal, gap, can_come).is_some(),
            Question::IsStuck => {
                let found = self.scan(progress, gap, can_come)?;
                !can_come(&[found.terminal])
            }
        })
    }

    /// The token that the patterns find after `gap`, if the scanners can tell.
    #[inline(always)]
    fn scan(
        &mut self,
        progress: &Progress<L::Binding>,
        gap: Span,
        can_come: &mut CanCome<'_>,
    ) -> Option<Found> {
        let input = self.lexer.reader.input;
        let previous = progress.previous;
        for &intruder in L::intruders(self.scanner.first()) {
            if L::INTRUSIONS.has(previous, intruder) && self.lexer.competes(intruder, gap, can_come)
            {
                return None;
            }
        }

        let (pattern, end) = L::scan(&mut self.scanner);
        let mut found = Found {
            terminal: pattern,
            base: pattern,
            start: gap.end,
            end,
        };
        if pattern == INVALID || pattern == END {
            found.terminal = END;
            found.end = gap.end;
            return (gap.end == input.len()).then_some(found);
        }

        if L::has_twins(pattern) {
            let text = &input[gap.end..end];
            found.base = progress.state.classify(L::lexicon(), pattern, text);
            found.terminal = found.base;
        }
        if L::DISPUTES.has(previous, pattern) {
            found.terminal = self.lexer.variant(found.base, gap, can_come)?;
        }
        (!L::IS_MODAL || self.lexer.can_take(&progress.at, pattern)).then_some(found)
    }

    #[inline(never)]
    fn by_tables(&mut self, progress: &Progress<L::Binding>, can_come: &mut CanCome<'_>) -> Found {
        let state = L::Binding::HAS_STATE.then_some(&progress.state as &dyn AnyState);
        let token = self.lexer.read_with(&progress.at, state, can_come);

        // The token may end short of one that a scanner has kept.
        self.scanner.kept = (INVALID, 0);
        self.scanner.heed(&self.lexer.reader);

        let start = self.lexer.gap_end();
        Found {
            terminal: token.terminal.0,
            base: L::lexicon().base(token.terminal.0),
            start,
            end: token.span.end.max(start),
        }
    }

    /// Moves `progress` over `found`, and gives that as a token.
    #[inline(always)]
    fn take(&mut self, progress: &mut Progress<L::Binding>, found: Found) -> Token {
        let offset = progress.at.offset;
        let Found { start, end, .. } = found;
        let is_empty = L::Binding::HAS_STATE && start == end && found.terminal != END;
        let token = Token {
            terminal: Terminal(found.terminal),
            ordinal: 0,
            span: match is_empty {
                true => Span {
                    start: offset,
                    end: offset,
                },
                false => Span { start, end },
            },
        };
        if found.terminal == END {
            return token;
        }

        if L::Binding::HAS_STATE {
            let input = self.lexer.reader.input;
            let gap_start = match offset {
                0 => first_offset(input).min(start),
                _ => offset,
            };
            let taken = internal::taken(internal::gap(input, gap_start, start), end - start, false);
            progress.state.took(L::lexicon(), found.base, taken);
        }

        progress.previous = found.terminal;
        if L::IS_MODAL {
            self.lexer.take(&mut progress.at, token);
        } else {
            progress.at.move_over(token.span);
        }
        token
    }
}

impl<L: Guide> TokenStream for GuidedCursor<'_, L> {
    /// It gives only the tokens that [`TokenStream::peek_guided`] has read.
    #[inline]
    fn peek(&mut self, ahead: usize) -> Terminal {
        let found = match ahead {
            0 => self.next.as_ref(),
            _ => self.later.get(ahead - 1),
        };
        Terminal(found.expect("the parser has said what can come").terminal)
    }

    #[inline(always)]
    fn peek_guided(&mut self, ahead: usize, can_come: &mut CanCome<'_>) -> Terminal {
        match self.next {
            None => return self.read_next(can_come),
            Some(_) if ahead > self.later.len() => self.read_later(can_come),
            Some(_) => {}
        }
        self.peek(ahead)
    }

    #[inline(always)]
    fn advance(&mut self) -> Token {
        let found = self
            .next
            .take()
            .expect("the parser has looked at its token");
        if self.frontier.is_some() {
            self.next = self.later.pop_front();
            self.frontier.take_if(|_| self.later.is_empty());
        }
        self.finder.take(&mut self.progress, found)
    }

    #[inline(always)]
    fn mark(&self) -> Mark {
        let before = self.progress.at.offset;
        Mark {
            before,
            after: self.next.map_or(before, |next| next.start),
        }
    }

    #[inline(always)]
    fn marked_productions(&self) -> &'static [u32] {
        L::Binding::MARKED
    }

    #[inline(always)]
    fn is_marked(&self, production: u32) -> bool {
        self.progress.state.is_marked(production)
    }

    #[inline]
    fn pass_mark(&mut self, production: u32) {
        self.progress.state.passed(production);
        self.next = None;
        self.is_provisional = false;
    }
}
