//! What is known of one cause of conflicts, as the searches and the trials of fixes fill it in.

use super::subject::Subject;
use super::tree::Tree;
use crate::language::AlternativeId;
use sentential_analysis::counterexample::{Cause, Clash};

/// How many mistakes of one kind are explained.
pub(super) const SHOWN: usize = 10;

/// Why a parser cannot decide.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// One input has two trees.
    Ambiguous,
    /// It takes this many tokens to decide.
    NeedsLookahead(u8),
    /// `lr(0)` does not look at the next token.
    NoLookahead,
    /// `slr` ends a rule before any token that can follow it anywhere.
    FollowSets,
    /// `lalr` merges states that `lr(1)` keeps apart.
    MergedStates,
    /// `strong` makes a rule decide alike wherever it is used.
    Strong,
    /// `as_written` keeps left recursion.
    LeftRecursion,
    /// `as_written` keeps a common prefix.
    CommonPrefix,
    /// A top-down parser must choose too soon, where a bottom-up one can wait.
    TopDown,
    /// The choice comes before the tokens that make it, and an edit puts it off.
    Premature,
    /// The searches ran out.
    Undecided {
        /// Whether it is known that no parser here looks far enough.
        beyond_lookahead: bool,
    },
}

/// A cause, as far as it is understood.
pub(super) struct Finding {
    pub cause: Cause,
    /// The one that the readings pass through.
    pub clash: Clash,
    pub verdict: Verdict,
    pub readings: Option<[Tree; 2]>,
    pub fixes: Vec<Fix>,
    /// Whether some fix went untried for want of budget.
    pub untried: bool,
}

/// An edit that was tried, and worked.
pub(super) struct Fix {
    /// What to do.
    pub summary: String,
    /// Text to paste.
    pub lines: Vec<String>,
    /// Whether it changes the rules or declarations, and not the parser.
    pub edits_rules: bool,
    /// Which reading of an ambiguous example is left.
    pub picks: Option<usize>,
    /// How many conflicts are left of the same cause, and of any.
    pub left_of_cause: usize,
    pub left_in_all: usize,
}

impl Finding {
    /// The written alternative of one reading.
    pub fn alternative(&self, subject: Subject, side: usize) -> AlternativeId {
        match &self.readings {
            Some(trees) => trees[side].alternative(trees[side].focus),
            None => subject.written(self.clash.items[side].production),
        }
    }
}
