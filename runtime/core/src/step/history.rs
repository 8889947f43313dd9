//! The branches that a reading has taken at run-time decisions, in order.
//!
//! The history of a phrase is joined from those of its parts, and readings share most of theirs. So
//! a history is a tree, whose leaves are the branches.

use alloc::{vec, vec::Vec};

/// A sequence of branches, each given by its index.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct History(pub u32);

impl History {
    pub const EMPTY: Self = Self(0);
}

/// A history that is not empty. Neither are its parts.
#[derive(Clone, Copy)]
enum Piece {
    Branch(u32),
    Join(History, History),
}

/// All the histories of one look-ahead.
pub(crate) struct Histories {
    /// While this is off, every history is empty.
    pub is_recording: bool,
    /// That of the reading which has taken `END`.
    pub accepted: History,
    pieces: Vec<Piece>,
}

impl Histories {
    pub fn new(is_recording: bool) -> Self {
        Self {
            is_recording,
            accepted: History::EMPTY,
            pieces: Vec::new(),
        }
    }

    /// Forgets all, and starts or stops recording.
    pub fn reset(&mut self, is_recording: bool) {
        self.is_recording = is_recording;
        self.pieces.clear();
    }

    pub fn with_branch(&mut self, history: History, index: usize) -> History {
        if !self.is_recording {
            return history;
        }
        let branch = self.add(Piece::Branch(index as u32));
        self.join(history, branch)
    }

    #[inline(always)]
    pub fn join(&mut self, earlier: History, later: History) -> History {
        match (earlier, later) {
            (History::EMPTY, only) | (only, History::EMPTY) => only,
            _ => self.add(Piece::Join(earlier, later)),
        }
    }

    /// Whether `one` takes the earlier branch at the first conflict where the two part. Both start
    /// in the same configuration.
    pub fn is_preferred(&self, one: History, other: History) -> bool {
        if one == other || one == History::EMPTY || other == History::EMPTY {
            return false;
        }

        // What is left of each, with the earliest part on top.
        let mut ones = vec![one];
        let mut others = vec![other];
        while let (Some(one), Some(other)) = (ones.pop(), others.pop()) {
            if one == other {
                continue;
            }
            match (self.piece(one), self.piece(other)) {
                (Piece::Branch(index), Piece::Branch(rival)) if index == rival => {}
                (Piece::Branch(index), Piece::Branch(rival)) => return index < rival,
                // A shared part is older than what holds it, so opening the newer one finds it.
                (Piece::Join(earlier, later), rival)
                    if one.0 > other.0 || matches!(rival, Piece::Branch(_)) =>
                {
                    ones.extend([later, earlier]);
                    others.push(other);
                }
                (_, Piece::Join(earlier, later)) => {
                    ones.push(one);
                    others.extend([later, earlier]);
                }
                (Piece::Join(..), Piece::Branch(_)) => unreachable!("it was opened above"),
            }
        }
        false
    }

    /// Adds the branches of `history` to `branches`, the last first.
    pub fn list_backwards(&self, history: History, branches: &mut Vec<u32>) {
        if history == History::EMPTY {
            return;
        }

        let mut unread = Vec::new();
        let mut next = Some(history);
        while let Some(history) = next {
            next = match self.piece(history) {
                Piece::Branch(index) => {
                    branches.push(index);
                    unread.pop()
                }
                Piece::Join(earlier, later) => {
                    unread.push(earlier);
                    Some(later)
                }
            };
        }
    }

    fn add(&mut self, piece: Piece) -> History {
        self.pieces.push(piece);
        History(self.pieces.len() as u32)
    }

    fn piece(&self, history: History) -> Piece {
        self.pieces[history.0 as usize - 1]
    }
}
