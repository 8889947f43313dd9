//! Translates a branch into the terms in which declarations are defined: what would an LR parser do
//! first, if the input went that way?
//!
//! Calls and choices are no moves of an LR parser, so they are passed through. The first `Match` on
//! each way is a shift, and the first `Reduce` a reduction. A branch that returns goes on in all
//! the callers of its routine.

use super::floors::{has_floor, operand_reduction};
use super::greed::Greed;
use crate::topdown::draft::Draft;
use crate::topdown::flow::Flow;
use crate::topdown::{Step, StepId};
use crate::{Grammar, Item, ProductionId, TerminalId, TerminalSet};

/// What an LR parser could do first on the ways that one branch takes.
pub(super) struct Moves {
    pub shifts: TerminalSet,
    pub reductions: Vec<Reduction>,
    /// The greedy items that those ways pass.
    pub greedy: Vec<Item>,
}

/// A `Reduce` that can be the first move of a branch.
#[derive(Clone, Copy)]
pub(super) struct Reduction {
    pub step: StepId,
    pub production: ProductionId,
    /// Whether it is a caller's, who passes the level of `production` as the floor.
    pub is_behind_floor: bool,
}

/// The moves of each branch, found when they are first needed.
pub(super) struct FirstMoves<'a> {
    grammar: &'a Grammar,
    draft: &'a Draft,
    flow: &'a Flow,
    greed: Greed<'a>,
    /// By step, for the branches that have been traced.
    known: Vec<Option<Box<Moves>>>,
    /// By step: the last branch whose trace came by. It spares each trace a set of its own.
    last_traced_for: Vec<Option<StepId>>,
}

impl<'a> FirstMoves<'a> {
    pub fn new(grammar: &'a Grammar, draft: &'a Draft, flow: &'a Flow, greed: Greed<'a>) -> Self {
        Self {
            grammar,
            draft,
            flow,
            greed,
            known: draft.origins.iter().map(|_| None).collect(),
            last_traced_for: vec![None; draft.origins.len()],
        }
    }

    /// The moves of a branch that has been traced.
    pub fn of(&self, branch: StepId) -> &Moves {
        self.known[branch.index()].as_ref().expect("it was traced")
    }

    /// The first reductions of a traced branch that `terminal` can follow.
    pub fn reductions_on(&self, branch: StepId, terminal: TerminalId) -> Vec<Reduction> {
        let mut reductions = self.of(branch).reductions.clone();
        reductions.retain(|reduction| {
            self.flow.allows(self.draft, reduction.step, terminal)
                && !self.grammar.bars(reduction.production, terminal)
        });
        reductions
    }

    /// Finds the moves of `branch`, unless they are known.
    pub fn trace(&mut self, branch: StepId) {
        if self.known[branch.index()].is_some() {
            return;
        }

        let draft = self.draft;
        let mut shifts = TerminalSet::new(self.grammar.terminal_count());
        let mut pending = vec![branch];
        let mut behind_floors = Vec::new();
        if *draft.plan.step(branch) == Step::Return {
            let routine = draft.routine_of(branch);
            if draft.plan.entries.contains(&routine) {
                shifts.insert(TerminalId::END);
            }
            for site in &self.flow.sites[routine.index()] {
                pending.push(site.next);
                if has_floor(draft, site) {
                    let reduction = operand_reduction(self.grammar, draft, site.next);
                    behind_floors.extend(reduction.map(|reduction| reduction.step));
                }
            }
        }

        let mut reductions = Vec::new();
        let mut item_sets = Vec::new();
        while let Some(step) = pending.pop() {
            if self.last_traced_for[step.index()].replace(branch) == Some(branch) {
                continue;
            }
            if self.greed.is_declared() {
                let origin = draft.origins[step.index()];
                item_sets.push(origin.item_set);
                item_sets.extend(origin.kernel);
            }

            match *draft.plan.step(step) {
                Step::Match { terminal, .. } => _ = shifts.insert(terminal),
                Step::Reduce { production, .. } => reductions.push(Reduction {
                    step,
                    production,
                    is_behind_floor: behind_floors.contains(&step),
                }),
                Step::Call { routine, .. } => pending.push(draft.body(routine)),
                Step::Require { next, .. } | Step::Scope { body: next, .. } => pending.push(next),
                Step::Choose { ref branches, .. } => pending.extend(branches),
                Step::Return => {}
            }
        }

        item_sets.sort_unstable();
        item_sets.dedup();
        let greedy = item_sets.into_iter().flat_map(|set| self.greed.items(set));
        self.known[branch.index()] = Some(Box::new(Moves {
            shifts,
            reductions,
            greedy: greedy.collect(),
        }));
    }
}
