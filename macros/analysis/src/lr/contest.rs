//! Who gets a token that several actions want.
//!
//! ```text
//! left "+";
//! left "*";
//! e = e "+" e | e "*" e | NUMBER;
//! ```
//!
//! After `e "+" e`, the token `"*"` can be shifted, and the sum can be reduced before it. That is a
//! **contest**, and the reduction's part in it is a **claim**. Here precedence rules for the shift.
//! A contest that no declaration settles is a conflict.
//!
//! First the claims go that `!x` bars, and then those that `#[prefer]` ranks below another. Between
//! the rest and the shift, precedence rules exactly as in bison, and then greed does.

use super::cores::{Core, Cores};
use crate::{Item, ProductionId, Ruling, Symbol, TerminalId};

/// The actions that may want one token in one core. Which of the claims are made depends on the
/// path to the core.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Contest {
    /// Whether the token can be shifted.
    pub shift: bool,
    /// Earliest production first.
    pub claims: Vec<Claim>,
}

/// What the declarations say of one reduction.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Claim {
    /// Whether the production may not end before this token.
    pub is_barred: bool,
    /// Its [rank](crate::Preferences::rank) against other claims.
    pub rank: u32,
    /// The ruling between it and the shift, if there is one.
    pub precedence: Option<Ruling>,
    /// The productions whose greed speaks for the shift.
    pub greedy: Vec<ProductionId>,
}

/// The result of a contest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Outcome {
    /// `None` if nothing wants the token.
    pub winner: Option<Winner>,
    /// Whether several actions still stand.
    pub conflict: bool,
    /// The claim whose precedence removed the shift.
    decisive: Option<usize>,
    /// The first claim of the highest rank, among those that are made and not barred.
    best: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Winner {
    Shift,
    /// The claim at this position.
    Claim(usize),
    /// `nonassoc` makes the token an error.
    Reject,
}

/// What becomes of a claim that is made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fate {
    /// Precedence chose between it and the shift.
    Ruled(Ruling),
    LostToGreed,
    /// The claim at this position is preferred.
    Outranked(usize),
    Barred,
    /// No declaration speaks of it.
    Unsettled,
}

impl Fate {
    /// Whether the claim is still in the running.
    pub fn stands(self) -> bool {
        matches!(self, Self::Unsettled | Self::Ruled(Ruling::Reduce))
    }
}

impl Contest {
    /// The contest for `terminal` among the shift, if `core` has one, and the given reductions.
    pub fn new(
        cores: &Cores,
        core: &Core,
        terminal: TerminalId,
        reductions: &[ProductionId],
    ) -> Self {
        let shift = core.shifts.contains(terminal);
        let claim = |&reduced: &ProductionId| {
            let mut claim = Claim {
                is_barred: cores.grammar.bars(reduced, terminal),
                rank: cores.preferences.rank(reduced),
                ..Claim::default()
            };
            if shift {
                claim.precedence = cores.grammar.ruling(terminal, reduced);
                if claim.precedence.is_none() {
                    claim.greedy = greedy(cores, core, terminal, reduced);
                }
            }
            claim
        };

        Self {
            shift,
            claims: reductions.iter().map(claim).collect(),
        }
    }

    /// Decides among the shift and the claims that are `made`.
    ///
    /// If two choices of claims have the same winner, so has their union. Merging states relies on
    /// that.
    pub fn outcome(&self, made: &[bool]) -> Outcome {
        debug_assert_eq!(made.len(), self.claims.len());

        let mut best: Option<usize> = None;
        for (index, claim) in self.claims.iter().enumerate() {
            let outranks = |best: usize| claim.rank > self.claims[best].rank;
            if made[index] && !claim.is_barred && best.is_none_or(outranks) {
                best = Some(index);
            }
        }

        let beats_shift = |index: usize| {
            let ruling = self.claims[index].precedence;
            matches!(ruling, Some(Ruling::Reduce | Ruling::Reject))
                && self.disqualification(index, best).is_none()
        };
        let decisive = (0..made.len()).find(|&index| made[index] && beats_shift(index));
        let winner = (self.shift && decisive.is_none()).then_some(Winner::Shift);
        let mut outcome = Outcome {
            winner,
            conflict: false,
            decisive,
            best,
        };

        // As in yacc, the shift wins a conflict, or else the earliest production does.
        for (index, &made) in made.iter().enumerate() {
            if made && self.fate(index, outcome).stands() {
                outcome.conflict = outcome.winner.is_some();
                outcome.winner = outcome.winner.or(Some(Winner::Claim(index)));
            }
        }

        if decisive.is_some_and(|index| self.claims[index].precedence == Some(Ruling::Reject)) {
            outcome.winner = Some(Winner::Reject);
        }
        outcome
    }

    /// Whether making both choices of claims at once keeps the winner of each, and adds no
    /// conflict. Where nothing wants the token, a reduction only puts off the error.
    pub fn can_merge(&self, first: &[bool], second: &[bool]) -> bool {
        let both: Vec<bool> = first
            .iter()
            .zip(second)
            .map(|(first, second)| first | second)
            .collect();
        let [first, second, both] = [first, second, &both].map(|made| self.outcome(made));

        let keeps_winner = |alone: Outcome| alone.winner.is_none() || alone.winner == both.winner;
        keeps_winner(first)
            && keeps_winner(second)
            && both.conflict == (first.conflict || second.conflict)
    }

    /// Claims meet the shift in turn, so those after the one that removes it are not ruled on.
    pub fn fate(&self, claim: usize, outcome: Outcome) -> Fate {
        if let Some(fate) = self.disqualification(claim, outcome.best) {
            return fate;
        }

        match (self.claims[claim].precedence, outcome.decisive) {
            (_, Some(decisive)) if claim > decisive => Fate::Unsettled,
            (Some(ruling), _) => Fate::Ruled(ruling),
            (None, None) if !self.claims[claim].greedy.is_empty() => Fate::LostToGreed,
            (None, _) => Fate::Unsettled,
        }
    }

    /// The fate of a claim that is out before it meets the shift.
    fn disqualification(&self, claim: usize, best: Option<usize>) -> Option<Fate> {
        if self.claims[claim].is_barred {
            return Some(Fate::Barred);
        }
        best.filter(|&best| self.claims[best].rank > self.claims[claim].rank)
            .map(Fate::Outranked)
    }
}

/// The greedy productions that take `terminal` rather than let `reduced` end: `reduced` itself, one
/// that is under way and can go on with the token, or a sibling of `reduced` that can begin with it
/// here.
fn greedy(
    cores: &Cores,
    core: &Core,
    terminal: TerminalId,
    reduced: ProductionId,
) -> Vec<ProductionId> {
    let grammar = cores.grammar;
    let lhs = grammar.production(reduced).lhs;
    let siblings = match core.transition_on(Symbol::Nonterminal(lhs)) {
        Some(_) => grammar.productions_of(lhs),
        None => &[],
    };

    let mut found = Vec::new();
    if grammar.production(reduced).greedy {
        found.push(reduced);
    }

    let predicted = siblings
        .iter()
        .map(|&production| Item { production, dot: 0 });
    for item in core.kernel.iter().copied().chain(predicted) {
        if !grammar.production(item.production).greedy || found.contains(&item.production) {
            continue;
        }

        let rest = grammar.rest(item);
        let (first, _) = cores.sets.first_of(rest);
        if cores.sets.all_productive(rest) && first.contains(terminal) {
            found.push(item.production);
        }
    }
    found
}
