//! The lexer for the table machine, where tokens depend on the parser or on a state.
//!
//! It gives the tokens of a [`GuidedLexer`], and uses one for all that is out of the ordinary. The
//! ordinary token it finds with generated scanners, and mostly without asking the parser anything.

mod finder;
mod guide;

pub use guide::{Guide, Outlooks};

use super::cursor::{END, INVALID};
use crate::tables::{StateAddress, Terminal};
use crate::tokens::lexer::{
    AnyState, Bookmark, Bound, Input, Lexicon, ResumableTokens, StateBinding,
};
use crate::tokens::{CanCome, Token, TokenStream};
use crate::values::Mark;
use alloc::{boxed::Box, collections::VecDeque};
use finder::{Finder, Found, Progress};
use guide::Outlook;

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

impl<'src, L: Guide> GuidedCursor<'src, L> {
    /// Stands before the first token.
    #[inline]
    pub fn new(input: &'src L::Input) -> Self {
        Self {
            finder: Finder::new(input),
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
    fn set_next(&mut self, mut found: Found, can_come: &mut CanCome<'_>) -> Terminal {
        let has_marks = !L::Binding::MARKED.is_empty();
        if has_marks && self.is_provisional {
            found.terminal = INVALID;
        } else if has_marks && L::lexicon().is_twin(found.base) && !can_come(&[found.terminal]) {
            self.find_provisional_twin(&mut found, can_come);
        }

        self.next = Some(found);
        Terminal(found.terminal)
    }

    /// It does not return what it finds, which would make the ordinary token go through memory too.
    #[inline(never)]
    fn read_by_tables(&mut self, can_come: &mut CanCome<'_>) -> Terminal {
        let found = self.finder.by_tables(&self.progress, can_come);
        self.set_next(found, can_come)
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
        self.later
            .push_back(self.finder.read_after(frontier, can_come));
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
    fn peek_in(&mut self, state: StateAddress, can_come: &mut CanCome<'_>) -> Terminal {
        match self.next {
            Some(next) => Terminal(next.terminal),
            None => {
                let outlook = Outlook::in_state(state);
                match self.finder.by_scanners(&self.progress, outlook, can_come) {
                    Some(found) => self.set_next(found, can_come),
                    None => self.read_by_tables(can_come),
                }
            }
        }
    }

    fn peek_guided(&mut self, ahead: usize, can_come: &mut CanCome<'_>) -> Terminal {
        match self.next {
            None => {
                let found = self.finder.read_after(&self.progress, can_come);
                self.set_next(found, can_come);
            }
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

impl<L: Guide> ResumableTokens for GuidedCursor<'_, L> {
    fn go_to(&mut self, bookmark: &Bookmark, previous: Terminal) {
        let (at, state) = bookmark.split();
        self.progress = Progress {
            at,
            state,
            previous: previous.0,
        };

        self.finder.forget_place();
        self.next = None;
        self.later.clear();
        self.frontier = None;
        self.is_provisional = false;
    }

    fn bookmark(&self) -> Bookmark {
        self.progress.at.joined(&self.progress.state)
    }

    fn has_read_ahead(&self) -> bool {
        self.next.is_some()
    }
}

impl Lexicon {
    /// Lets the cold path read valid stretches with the generated lexer `L`.
    #[must_use]
    pub const fn with_guide<L: Guide + 'static>(mut self) -> Self {
        self.resumable_tokens = Some(|bytes| {
            let cursor = GuidedCursor::<L>::new(L::Input::of_bytes(bytes)?);
            Some(Box::new(cursor))
        });
        self
    }
}
