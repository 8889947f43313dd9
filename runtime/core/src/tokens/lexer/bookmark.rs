//! A place in the input, with all that a guided lexer knows there.

use super::binding::{AnyState, Bound, StateBinding};
use super::modes::ModeStack;
use crate::tables::Terminal;
use crate::tokens::TokenStream;
use crate::values::Span;
use alloc::rc::Rc;
use core::any::Any;
use core::fmt;

/// A place just after a token.
///
/// A clone is cheap, since it shares the grammar's state. The state itself is cloned only when one
/// of the two goes on to change it.
#[derive(Clone, Default)]
pub(crate) struct Bookmark {
    /// The end of the last token that had text.
    pub offset: usize,
    pub(super) modes: ModeStack,
    pub(super) state: Option<Rc<dyn AnyState>>,
    /// How many empty tokens have come since `offset`.
    pub empty_tokens: usize,
    /// The terminal of an empty token that has just been passed over, and so must not come again.
    pub(super) refused: Option<u32>,
}

impl Bookmark {
    /// The place after a token that ends at `offset`, in the default mode and with no state.
    #[inline]
    pub fn at(offset: usize) -> Self {
        Self {
            offset,
            ..Self::default()
        }
    }

    /// The same place, and apart from it the state, as the type that `B` names.
    pub fn split<B: StateBinding>(&self) -> (Self, Bound<B>) {
        let state = self.state.as_deref().map(|state| state as &dyn Any);
        let state = state.map_or_else(Bound::first, |state| {
            Bound::clone(state.downcast_ref().expect("a lexicon has one binding"))
        });
        let place = Self {
            state: None,
            ..self.clone()
        };
        (place, state)
    }

    /// Undoes [`Self::split`].
    pub fn joined<B: StateBinding>(&self, state: &Bound<B>) -> Self {
        Self {
            state: B::HAS_STATE.then(|| state.duplicate()),
            ..self.clone()
        }
    }

    #[inline(always)]
    pub fn mode(&self) -> usize {
        self.modes.current()
    }

    /// Whether an empty token has just been passed over.
    pub fn has_refused(&self) -> bool {
        self.refused.is_some()
    }

    /// Moves past the text of a token, which is at `span`.
    #[inline(always)]
    pub fn move_over(&mut self, span: Span) {
        if span.start == span.end {
            self.empty_tokens += 1;
        } else {
            self.offset = span.end;
            self.empty_tokens = 0;
        }
    }

    /// Equal for two bookmarks at one offset from which the lexer goes on alike, as far as can be
    /// told without looking into the grammar's state.
    pub fn fingerprint(&self) -> u64 {
        let refused = self.refused.map_or(0, |terminal| u64::from(terminal) + 1);
        self.modes.fingerprint() ^ (self.empty_tokens as u64) << 40 ^ refused << 24
    }

    /// Whether the end of the production with this id is a place that the state hears of.
    pub fn is_marked(&self, production: u32) -> bool {
        self.state
            .as_ref()
            .is_some_and(|state| state.is_marked(production))
    }

    /// Tells the state that the production with this id has ended.
    pub fn pass_mark(&mut self, production: u32) {
        if let Some(state) = self.state_mut() {
            state.passed(production);
        }
    }

    #[inline]
    pub(super) fn state_mut(&mut self) -> Option<&mut (dyn AnyState + 'static)> {
        let state = self.state.as_mut()?;
        if Rc::strong_count(state) > 1 {
            *state = state.duplicate();
        }
        Rc::get_mut(state)
    }
}

/// The tokens of a generated guided lexer, which can go on from any bookmark.
pub(crate) trait ResumableTokens: TokenStream {
    /// Stands at `bookmark`, which is just after a token that the parser has taken as `previous`.
    fn go_to(&mut self, bookmark: &Bookmark, previous: Terminal);

    /// The place after the last token that was taken.
    fn bookmark(&self) -> Bookmark;

    /// Whether it has read a token that is yet to be taken.
    fn has_read_ahead(&self) -> bool;
}

impl fmt::Debug for Bookmark {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Bookmark")
            .field("offset", &self.offset)
            .finish_non_exhaustive()
    }
}
