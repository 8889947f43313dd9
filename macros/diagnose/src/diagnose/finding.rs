//! What is known of one cause of conflicts, as the searches and the trials of fixes fill it in.

use super::subject::Subject;
use super::tree::{NodeKind, Tree};
use crate::diagnostic::Fix;
use crate::language::{AlternativeId, SugarId};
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
    /// The best first.
    pub offers: Vec<Offer>,
    /// A fix that would do, but for a sentence that it loses.
    pub harmful: Option<Fix>,
    /// How many changes to the rules have been tried.
    pub trials: usize,
    /// Whether some fix went untried for want of budget.
    pub untried: bool,
}

/// A fix that removes the conflict of the example, and adds none.
pub(super) struct Offer {
    pub fix: Fix,
    /// Whether it changes the rules or declarations, and not the parser.
    pub edits_rules: bool,
}

impl Finding {
    /// The sugar to blame, if the readings of an ambiguity differ in an empty part that just one of
    /// them has there.
    pub fn empty_item(&self) -> Option<SugarId> {
        let trees = self
            .readings
            .as_ref()
            .filter(|_| self.verdict == Verdict::Ambiguous)?;

        for (tree, other) in [(&trees[0], &trees[1]), (&trees[1], &trees[0])] {
            for node in &tree.nodes {
                let NodeKind::Sugar(sugar, _) = node.kind else {
                    continue;
                };
                let has_empty = node
                    .children
                    .iter()
                    .any(|&it| tree.nodes[it].tokens.is_empty());
                let has_fewer = other.nodes.iter().any(|twin| {
                    twin.kind == node.kind
                        && twin.tokens.start == node.tokens.start
                        && twin.children.len() < node.children.len()
                });

                if has_empty && has_fewer {
                    return Some(sugar);
                }
            }
        }

        None
    }

    /// The written alternative of one reading.
    pub fn alternative(&self, subject: Subject, side: usize) -> AlternativeId {
        match &self.readings {
            Some(trees) => trees[side].alternative(trees[side].focus),
            None => subject.written(self.clash.items[side].production),
        }
    }
}
