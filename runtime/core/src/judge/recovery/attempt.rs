//! A repair in the making.

use super::layout::{Debt, Indents};
use super::reading::Reading;
use crate::tokens::Token;

/// Some edits, and where they have led.
#[derive(Clone)]
pub(super) struct Attempt {
    pub reading: Reading,
    /// The position at which they begin.
    pub start: usize,
    /// The last of them, in the search's trail.
    pub last_edit: Option<usize>,
    /// With that of the misfits before `reading`.
    pub cost: u32,
    pub indents: Indents,
    /// Whether some line before `reading` does not fit, or could not be judged for want of view.
    pub is_doubtful: bool,
    /// How many tokens they remove.
    pub removed: u32,
    /// At how many places they lie.
    pub places: u8,
    /// If at several, the offset of the second.
    pub second_place: Option<usize>,
    /// How many inserted tokens are no part of an ending.
    pub guesses: u8,
    pub latest: Latest,
    /// If a guess has just opened something, the debt before that.
    pub opened_from: Option<Debt>,
}

impl Attempt {
    /// Whether it only finishes what is open, and all the lines around it then fit. Nothing further
    /// away is likely to tell against such a repair.
    pub fn is_beyond_doubt(&self) -> bool {
        !self.is_doubtful && self.guesses == 0 && self.removed == 0
    }

    /// Whether its last edit has removed an empty token, such as an indent.
    pub fn has_changed_layout(&self) -> bool {
        matches!(self.latest, Latest::Removed { token, .. } if token.span.is_empty())
    }
}

/// The last edit of an attempt, at the place where it now stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Latest {
    Nothing,
    Inserted,
    Removed { token: Token, is_first: bool },
}
