//! Takes a scout back, to tell of an earlier token or to let a repair happen in its place.
//!
//! It starts again at the last anchor before that token, and replays the events since.

use super::{Anchor, Scout, TokenEvent};
use crate::tokens::Token;
use crate::tokens::lexer::{Bookmark, Fault};
use alloc::vec::Vec;

/// How many tokens after an edit the next anchor comes, from which the scout can sprint again.
const SHORT_INTERVAL: usize = 8;

/// What [`Scout::replace_from`] has taken away, so that it can be put back.
pub(crate) struct Replaced {
    kept_events: usize,
    events: Vec<TokenEvent>,
}

/// The place before a token.
#[derive(Clone, Copy)]
pub(crate) struct ScoutedGap {
    /// Where the text goes on after it.
    pub end: usize,
    /// The lexer's mode there.
    pub mode: usize,
}

impl Scout<'_> {
    /// The place at which the token at `position` was read.
    pub fn bookmark_before(&self, position: usize) -> Bookmark {
        if self.lexer.reader.lexicon.has_marks() {
            return self.as_it_was(position).bookmark;
        }

        // Without marks, the state hears of nothing that takes a parser to tell.
        let mut lexer = self.lexer.clone();
        let mut bookmark = self.anchor_before(position).bookmark.clone();
        for &event in self.events_since_anchor(position) {
            match event {
                TokenEvent::Take(token) => lexer.take(&mut bookmark, token),
                TokenEvent::Drop(token) => lexer.pass(&mut bookmark, token),
            }
        }
        bookmark
    }

    /// What is wrong with the token at `position`.
    pub fn fault(&self, position: usize) -> Option<Fault> {
        let earlier = position.saturating_sub(1).max(self.anchors[0].position);
        let before = self.bookmark_before(earlier);
        let previous = self.taken_at(earlier).filter(|_| earlier < position);
        let previous = previous.map(|previous| (&before, previous));

        // Only by being asked again can the state tell why it refused some text.
        let mut scout = self.as_it_was(position);
        scout.read();
        let token = self.taken_at(position)?;
        scout.lexer.fault(previous, &scout.bookmark, token)
    }

    /// The gap in which the token at `position` was found.
    pub fn gap(&self, position: usize) -> ScoutedGap {
        let mut scout = self.as_it_was(position);
        scout.read();
        ScoutedGap {
            end: scout.lexer.gap_end(),
            mode: scout.lexer.mode(),
        }
    }

    /// Lets `events` happen in place of all that did from the token at `position` on.
    pub fn replace_from(&mut self, position: usize, events: &[TokenEvent]) -> Replaced {
        let kept_events = self.event_of(position);
        let replaced = Replaced {
            kept_events,
            events: self.go_back(kept_events),
        };
        self.replay(events);
        if self.sprinter.is_some() {
            let depth = self.graph.stacks.real.len();
            self.next_anchor = self
                .next_anchor
                .min(self.position + SHORT_INTERVAL.max(depth / 8));
        }
        replaced
    }

    /// Undoes [`Self::replace_from`], and all that has been read since.
    pub fn restore(&mut self, replaced: &Replaced) {
        self.go_back(replaced.kept_events);
        self.replay(&replaced.events);
    }

    fn taken_at(&self, position: usize) -> Option<Token> {
        let index = self.event_of(position) - self.anchors[0].events;
        match self.events.get(index)? {
            TokenEvent::Take(token) | TokenEvent::Drop(token) => Some(*token),
        }
    }

    /// Another scout, which is about to read the token at `position`.
    fn as_it_was(&self, position: usize) -> Self {
        let anchor = self.anchor_before(position).clone();
        let mut scout = Self::starting_at(anchor, self.graph.tables, self.lexer.clone());
        scout.replay(self.events_since_anchor(position));
        scout
    }

    /// All that happens between the anchor before `position` and the taking of that token.
    fn events_since_anchor(&self, position: usize) -> &[TokenEvent] {
        let oldest = self.anchors[0].events;
        &self.events[self.anchor_before(position).events - oldest..self.event_of(position) - oldest]
    }

    fn anchor_before(&self, position: usize) -> &Anchor {
        let later = self.anchors.partition_point(|it| it.position <= position);
        &self.anchors[later - 1]
    }

    /// How many events come before the token at `position` is taken.
    fn event_of(&self, position: usize) -> usize {
        let anchor = self.anchor_before(position);
        let since = &self.events[anchor.events - self.anchors[0].events..];
        let is_take = |&index: &usize| matches!(since[index], TokenEvent::Take(_));
        let mut takes = (0..since.len()).filter(is_take);
        anchor.events + takes.nth(position - anchor.position).unwrap_or(since.len())
    }

    /// Goes back to where `kept` events had happened, and returns the later ones.
    fn go_back(&mut self, kept: usize) -> Vec<TokenEvent> {
        self.anchors.retain(|anchor| anchor.events <= kept);
        let oldest = self.anchors[0].events;
        let last = self.anchors[self.anchors.len() - 1].events;
        let later = self.events.split_off(kept - oldest);
        let since_anchor = self.events.split_off(last - oldest);

        self.return_to_last_anchor();
        self.replay(&since_anchor);
        later
    }

    fn replay(&mut self, events: &[TokenEvent]) {
        for &event in events {
            match event {
                TokenEvent::Take(token) => {
                    for production in self.marks_before(token.terminal) {
                        self.bookmark.pass_mark(production);
                    }
                    self.take(token);
                }
                TokenEvent::Drop(token) => {
                    self.lexer.pass(&mut self.bookmark, token);
                    self.events.push(event);
                }
            }
        }
    }
}
