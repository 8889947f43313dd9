//! A place from which a search can read tokens that the survey has not chosen.

use super::map::mix;
use super::scout::TokenEvent;
use crate::tokens::Token;
use crate::tokens::lexer::Bookmark;
use alloc::{rc::Rc, vec::Vec};

/// A place between two tokens, which some edits may have led to. A clone is cheap.
#[derive(Clone)]
pub(crate) struct Spot {
    /// Where edits cannot change the tokens after them, the position of the next of the window's
    /// tokens. Elsewhere, the position that the next token would have with the edits made.
    pub(super) position: usize,
    pub(super) offset: usize,
    /// What a guided lexer knows there.
    pub(super) bookmark: Option<Bookmark>,
    /// The tokens that a guided lexer has passed over on the way, the last first.
    pub(super) dropped: Option<Rc<Dropped>>,
}

/// A token that was passed over, where the one at `position` was due.
pub(super) struct Dropped {
    pub token: Token,
    pub position: usize,
    pub earlier: Option<Rc<Dropped>>,
}

impl Spot {
    /// The end of the last token that was read or passed over.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// Equal for spots after which the same tokens come.
    pub fn key(&self) -> u64 {
        match &self.bookmark {
            Some(bookmark) => mix(mix(bookmark.fingerprint(), 0), self.offset as u32),
            None => mix(0, self.position as u32),
        }
    }

    /// All that leads here from `position`, where `tokens` are those that the parser gets.
    pub(super) fn events_from(&self, position: usize, tokens: &[Token]) -> Vec<TokenEvent> {
        let mut events = Vec::new();
        let mut dropped = self.dropped.as_deref();
        for taken in (0..=tokens.len()).rev() {
            events.extend(tokens.get(taken).copied().map(TokenEvent::Take));
            while let Some(last) = dropped.filter(|last| last.position >= position + taken) {
                events.push(TokenEvent::Drop(last.token));
                dropped = last.earlier.as_deref();
            }
        }
        events.reverse();
        events
    }
}

impl Drop for Dropped {
    /// Unlinks the tokens one at a time, so that a long skip does not recurse.
    fn drop(&mut self) {
        let mut earlier = self.earlier.take();
        while let Some(mut link) = earlier.and_then(Rc::into_inner) {
            earlier = link.earlier.take();
        }
    }
}
