//! Lets declarations choose among branches, just as they would choose for a canonical LR(1) parser.
//!
//! ```text
//! left "+";                                    // level 1
//! left "*";                                    // level 2
//! e ::= e "+" e | e "*" e | NUM;
//! ```
//!
//! The routine for `e` reads `NUM` and then loops: take `"+"` and call `e`, take `"*"` and call
//! `e`, or return. On `"*"` two branches are open, since a caller that has just read `e "+" e`
//! could take the token too.
//!
//! Declarations are defined for LR parsers, as a choice between shifting a token and reducing a
//! production. So each open branch is followed to the first thing that an LR parser would do on it
//! (`moves`). Here one branch shifts `"*"`. The other returns, and then the caller reduces either
//! `e "+" e` or `e "*" e`. Each such reduction is put to the declarations:
//!
//! - **The shift wins**, as `"*"` does against `e "+" e`. This is safe to follow whoever the caller
//!   is: one that would not reduce on the token shifts it anyway. A branch is dropped if the shift
//!   wins against all its reductions. Greed (`greed`) only ever rules this way.
//! - **The shift loses to a caller's reduction**, as `"*"` does against `e "*" e`. That holds for
//!   some callers only, so the call passes its level along as a floor (`floors`), and the case
//!   becomes a [`Case::Climb`], which compares the two at run time.
//! - **The shift loses to a reduction of this routine**, which is the branch itself. That is
//!   followed only if the token can come after the reduction for every chain of callers. Otherwise
//!   some caller's LR state has no conflict there and shifts, and reducing would lose its input.
//!
//! Before any of that, a branch is dropped if `!x` bars all its first moves, or if `#[prefer]`
//! ranks all of them below those of another branch.
//!
//! In any other situation both branches stay, and more lookahead or a conflict follows. So a plan
//! either agrees with the LR(1) parser or has conflicts, in which case the default parser is LR.

mod floors;
mod greed;
mod moves;

pub(super) use floors::{assign_floors, has_floor, is_nonassociative, operand_reduction};

use super::draft::Draft;
use super::flow::Flow;
use super::{Case, Step, StepId};
use crate::{Grammar, Item, Preferences, ProductionId, Reason, Ruling, Sets, TerminalId};
use greed::Greed;
use moves::{FirstMoves, Reduction};

/// A token, a production that could have ended before it, and the declaration that chose.
pub(super) type Settlement = (TerminalId, ProductionId, Reason);

/// What declarations leave of the branches that allow a token.
pub(super) struct Verdict {
    /// Positions among the branches of the decision. None is left if the token is rejected.
    pub branches: Vec<u32>,
    /// The branch that returns, if the floor decides whether it is taken. It is then not among
    /// `branches`, unless some caller is left on whom nothing rules.
    pub exit: Option<u32>,
}

impl Verdict {
    /// Puts `case`, the choice among the remaining branches, under the floor's ruling.
    pub fn under_floor(&self, grammar: &Grammar, terminal: TerminalId, case: Case) -> Case {
        match (self.exit, grammar.precedence(terminal)) {
            (Some(exit), Some(precedence)) => Case::Climb {
                precedence,
                shift: Box::new(case),
                exit,
            },
            _ => case,
        }
    }
}

/// The side of the shift, in one decision on one token.
struct Shift {
    terminal: TerminalId,
    /// Whether the branches that shift can do nothing else with the token. If one could also reduce
    /// first, a ruling against the shift would not be a ruling against that branch.
    is_pure: bool,
    /// How many branches it is up against.
    rivals: usize,
    /// The greedy items on the way to it.
    greedy: Vec<Item>,
}

/// What the declarations say about the shift against one reduction.
enum Judgement {
    /// The shift wins, for these reasons.
    ShiftWins(Vec<Reason>),
    /// The reduction wins or the token is refused, for just the callers that pass its level as the
    /// floor.
    FloorDecides,
    /// The reduction wins or the token is refused, for every caller.
    ShiftLoses(Ruling),
    /// Nothing rules, or the ruling holds for some callers only and no floor tells which.
    Open,
}

/// Applies the declarations to the decisions of one draft.
pub(super) struct Settler<'a> {
    grammar: &'a Grammar,
    draft: &'a Draft,
    flow: &'a Flow,
    greed: Greed<'a>,
    preferences: &'a Preferences,
    /// The tokens before which some production does not end.
    barred: Vec<TerminalId>,
    moves: FirstMoves<'a>,
    /// The rulings that were followed, with repeats.
    pub settlements: Vec<Settlement>,
}

impl<'a> Settler<'a> {
    pub fn new(
        grammar: &'a Grammar,
        sets: &'a Sets,
        preferences: &'a Preferences,
        draft: &'a Draft,
        flow: &'a Flow,
    ) -> Self {
        let greed = Greed::new(grammar, sets, draft, flow);
        let productions = grammar.productions().iter();
        let barred = productions.flat_map(|production| &production.not_before);

        Self {
            grammar,
            draft,
            flow,
            greed,
            preferences,
            barred: barred.copied().collect(),
            moves: FirstMoves::new(grammar, draft, flow, greed),
            settlements: Vec::new(),
        }
    }

    /// Narrows down the `candidates`, which are the positions of those `branches` that allow
    /// `terminal`.
    pub fn settle(
        &mut self,
        branches: &[StepId],
        candidates: Vec<u32>,
        terminal: TerminalId,
    ) -> Verdict {
        let mut verdict = Verdict {
            branches: candidates,
            exit: None,
        };
        let may_be_ruled_on = self.greed.is_declared()
            || self.preferences.is_declared()
            || self.grammar.precedence(terminal).is_some()
            || self.barred.contains(&terminal);
        if !may_be_ruled_on {
            return verdict;
        }

        for &position in &verdict.branches {
            self.moves.trace(branches[position as usize]);
        }
        if self.barred.contains(&terminal) {
            verdict.branches.retain(|&position| {
                let branch = branches[position as usize];
                self.moves.of(branch).shifts.contains(terminal)
                    || !self.moves.reductions_on(branch, terminal).is_empty()
            });
        }
        if self.preferences.is_declared() {
            self.drop_outranked(branches, &mut verdict.branches, terminal);
        }

        // Precedence and greed rule only between a shift and a reduction.
        let mut shifting = Vec::new();
        let mut rivals = Vec::new();
        for &position in &verdict.branches {
            let branch = branches[position as usize];

            // What a caller does with the token is no shift of ours: other callers may not.
            let returns = *self.draft.plan.step(branch) == Step::Return;
            if !returns && self.moves.of(branch).shifts.contains(terminal) {
                shifting.push(branch);
            } else {
                rivals.push(position);
            }
        }
        if shifting.is_empty() {
            return verdict;
        }

        let mut shift = Shift {
            terminal,
            is_pure: true,
            rivals: rivals.len(),
            greedy: Vec::new(),
        };
        for branch in shifting {
            shift.is_pure &= self.moves.reductions_on(branch, terminal).is_empty();
            shift.greedy.extend(&self.moves.of(branch).greedy);
        }

        for position in rivals {
            self.settle_rival(&shift, position, branches[position as usize], &mut verdict);
        }
        verdict
    }

    /// Drops each candidate that can only reduce, if another is sure to reduce something that is
    /// preferred to all of that.
    fn drop_outranked(
        &mut self,
        branches: &[StepId],
        candidates: &mut Vec<u32>,
        terminal: TerminalId,
    ) {
        let mut reducing = Vec::new();
        for &position in candidates.iter() {
            let branch = branches[position as usize];
            if !self.moves.of(branch).shifts.contains(terminal) {
                reducing.push((branch, self.moves.reductions_on(branch, terminal)));
            }
        }

        let rank = |reduction: &Reduction| self.preferences.rank(reduction.production);
        for (loser, lost) in &reducing {
            let highest = lost.iter().map(rank).max();

            // For callers that leave the winner closed there is no choice, and dropping the loser
            // would lose their input.
            let winner = reducing.iter().find(|(winner, won)| {
                won.iter().map(rank).min() > highest && self.is_open_with(*winner, *loser, terminal)
            });
            let Some((_, won)) = winner else {
                continue;
            };

            candidates.retain(|&position| branches[position as usize] != *loser);
            for loss in lost {
                for win in won {
                    let reason = Reason::Preferred(win.production);
                    self.settlements.push((terminal, loss.production, reason));
                }
            }
        }
    }

    /// Whether `branch` allows `terminal` for every chain of callers for which `other` does.
    fn is_open_with(&self, branch: StepId, other: StepId, terminal: TerminalId) -> bool {
        let both_leave_it_to_the_caller =
            self.flow.ends[branch.index()] && !self.flow.first[other.index()].contains(terminal);
        both_leave_it_to_the_caller || self.flow.always_allows(self.draft, branch, terminal)
    }

    /// Rules between the shift and `branch`, which is at `position` in its decision.
    fn settle_rival(
        &mut self,
        shift: &Shift,
        position: u32,
        branch: StepId,
        verdict: &mut Verdict,
    ) {
        let terminal = shift.terminal;

        // If some caller takes the token with no reduction in between, two shifts compete. An LR
        // parser would follow both, so no declaration speaks about that.
        let mut is_dropped = !self.moves.of(branch).shifts.contains(terminal);
        let mut won_by_shift = Vec::new();
        for reduction in self.moves.reductions_on(branch, terminal) {
            let production = reduction.production;
            let by_precedence = (terminal, production, Reason::Precedence);
            match self.judge(shift, branch, reduction) {
                Judgement::ShiftWins(reasons) => {
                    for reason in reasons {
                        won_by_shift.push((terminal, production, reason));
                    }
                }
                Judgement::FloorDecides => {
                    verdict.exit = Some(position);
                    self.settlements.push(by_precedence);
                }
                Judgement::ShiftLoses(ruling) => {
                    verdict.branches.clear();
                    if ruling == Ruling::Reduce {
                        verdict.branches.push(position);
                    }
                    self.settlements.push(by_precedence);
                    is_dropped = false;
                }
                Judgement::Open => is_dropped = false,
            }
        }

        // A win for the shift settles nothing while another reduction keeps the branch open.
        if is_dropped {
            verdict.branches.retain(|&kept| kept != position);
            self.settlements.append(&mut won_by_shift);
        }
    }

    /// Puts one of the first reductions of `branch` to the declarations. Precedence comes first,
    /// and greed only where it is silent.
    fn judge(&self, shift: &Shift, branch: StepId, reduction: Reduction) -> Judgement {
        let terminal = shift.terminal;
        let Some(ruling) = self.grammar.ruling(terminal, reduction.production) else {
            let greedy = self
                .greed
                .reasons(branch, reduction, &shift.greedy, terminal);
            if greedy.is_empty() {
                return Judgement::Open;
            }
            return Judgement::ShiftWins(greedy.into_iter().map(Reason::Greedy).collect());
        };

        if ruling == Ruling::Shift {
            return Judgement::ShiftWins(vec![Reason::Precedence]);
        }
        if !shift.is_pure {
            return Judgement::Open;
        }
        if reduction.is_behind_floor {
            return Judgement::FloorDecides;
        }

        let holds_everywhere = shift.rivals == 1
            && reduction.step == branch
            && self.flow.always_allows(self.draft, branch, terminal);
        if holds_everywhere {
            Judgement::ShiftLoses(ruling)
        } else {
            Judgement::Open
        }
    }
}
