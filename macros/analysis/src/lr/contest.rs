//! Who gets a token that several actions want. Precedence rules exactly as in bison, and then greed
//! does.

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

/// What the declarations say of one reduction against the shift, if there is one.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Claim {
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
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Winner {
    Shift,
    Claim(usize),
    Reject,
}

/// What becomes of a claim that is made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fate {
    Ruled(Ruling),
    LostToGreed,
    Unsettled,
}

impl Fate {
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
        let (grammar, shift) = (cores.grammar, core.shifts.contains(terminal));
        let claim = |&reduced: &ProductionId| {
            if !shift {
                return Claim::default();
            }
            let precedence = grammar.ruling(terminal, reduced);
            let greedy = if precedence.is_none() {
                greedy(cores, core, terminal, reduced)
            } else {
                Vec::new()
            };
            Claim { precedence, greedy }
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
        let beats_shift = |index: usize| {
            matches!(
                self.claims[index].precedence,
                Some(Ruling::Reduce | Ruling::Reject)
            )
        };
        let decisive = (0..made.len()).find(|&index| made[index] && beats_shift(index));
        let winner = (self.shift && decisive.is_none()).then_some(Winner::Shift);
        let mut outcome = Outcome {
            winner,
            conflict: false,
            decisive,
        };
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
        match (self.claims[claim].precedence, outcome.decisive) {
            (_, Some(decisive)) if claim > decisive => Fate::Unsettled,
            (Some(ruling), _) => Fate::Ruled(ruling),
            (None, None) if !self.claims[claim].greedy.is_empty() => Fate::LostToGreed,
            (None, _) => Fate::Unsettled,
        }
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
    let siblings = core
        .transition_on(Symbol::Nonterminal(lhs))
        .map_or(&[][..], |_| grammar.productions_of(lhs));
    let mut found = Vec::from_iter(grammar.production(reduced).greedy.then_some(reduced));
    let mut consider = |item: Item| {
        if grammar.production(item.production).greedy
            && !found.contains(&item.production)
            && cores.sets.all_productive(grammar.rest(item))
            && cores.sets.first_of(grammar.rest(item)).0.contains(terminal)
        {
            found.push(item.production);
        }
    };
    core.kernel.iter().for_each(|&item| consider(item));
    siblings
        .iter()
        .for_each(|&production| consider(Item { production, dot: 0 }));
    found
}
