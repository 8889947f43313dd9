//! A plan under construction, which still knows the items behind each step.
//!
//! The steps of a routine are contiguous, its body first, and just one of them is a `Return`.

use super::{Case, Plan, Routine, RoutineId, Step, StepId};
use crate::{Exhausted, Item, NonterminalId, TerminalId};
use std::ops::Range;

/// Steps become Rust code, and a compiler would not cope with more.
pub(super) const STEP_LIMIT: usize = 200_000;

pub(super) struct Draft {
    pub plan: Plan,
    /// By step.
    pub origins: Vec<Origin>,
    /// The item sets, closures included, that the routines pass through.
    pub places: Vec<Vec<Item>>,
}

/// Where a step comes from.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    pub routine: RoutineId,
    /// An item that the step goes on with, or ends.
    pub item: Item,
    /// The item set that the step acts on.
    pub place: usize,
    /// The item set that the last symbol led to, unless the routine has only just begun.
    pub kernel: Option<usize>,
}

impl Draft {
    pub fn new(places: Vec<Vec<Item>>) -> Self {
        let (routines, steps, entries) = (Vec::new(), Vec::new(), Vec::new());
        let plan = Plan {
            routines,
            steps,
            entries,
            conflicts: Vec::new(),
            settlements: Vec::new(),
        };
        Self {
            plan,
            origins: Vec::new(),
            places,
        }
    }

    /// Announces a routine whose steps come later.
    pub fn add_routine(&mut self, nonterminal: NonterminalId) -> RoutineId {
        self.plan.routines.push(Routine {
            nonterminal,
            body: StepId(u32::MAX),
        });
        RoutineId::new(self.plan.routines.len() - 1)
    }

    /// Makes room for a step.
    pub fn reserve(&mut self, origin: Origin) -> StepId {
        self.plan.steps.push(Step::Return);
        self.origins.push(origin);
        StepId::new(self.origins.len() - 1)
    }

    #[inline(always)]
    pub fn body(&self, routine: RoutineId) -> StepId {
        self.plan.routines[routine.index()].body
    }

    #[inline(always)]
    pub fn routine_of(&self, step: StepId) -> RoutineId {
        self.origins[step.index()].routine
    }

    /// The nonterminal of the routine that holds `step`.
    pub fn owner(&self, step: StepId) -> NonterminalId {
        self.plan.routines[self.routine_of(step).index()].nonterminal
    }

    pub fn steps_of(&self, routine: RoutineId) -> Range<usize> {
        let end = self
            .plan
            .routines
            .get(routine.index() + 1)
            .map_or(self.origins.len(), |next| next.body.index());
        self.body(routine).index()..end
    }

    /// Every `Choose`, with its branches.
    pub fn decisions(&self) -> Vec<(StepId, Vec<StepId>)> {
        let mut decisions = Vec::new();
        for (index, step) in self.plan.steps.iter().enumerate() {
            if let Step::Choose { branches, .. } = step {
                decisions.push((StepId::new(index), branches.clone()));
            }
        }
        decisions
    }

    /// The branches of the decision at `step`, or the one way on if there is none.
    pub fn ways<'a>(&'a self, step: &'a StepId) -> &'a [StepId] {
        match self.plan.step(*step) {
            Step::Scope { body, .. } => self.ways(body),
            Step::Choose { branches, .. } => branches,
            _ => std::slice::from_ref(step),
        }
    }

    pub fn cases_mut(&mut self, decision: StepId) -> &mut Vec<(TerminalId, Case)> {
        match &mut self.plan.steps[decision.index()] {
            Step::Choose { cases, .. } => cases,
            _ => unreachable!("a decision is a `Choose`"),
        }
    }

    /// Fails if there are more than `limit` steps.
    pub fn check_size(&self, limit: usize) -> Result<(), Exhausted> {
        if self.origins.len() <= limit {
            return Ok(());
        }
        let mut shares = Vec::new();
        for index in 0..self.origins.len() {
            let owner = self.owner(StepId::new(index)).index();
            shares.resize(shares.len().max(owner + 1), 0);
            shares[owner] += 1;
        }
        let culprit = (0..shares.len())
            .max_by_key(|&owner| shares[owner])
            .unwrap_or(0);
        Err(Exhausted {
            culprit: NonterminalId::new(culprit),
            limit,
            unit: "steps",
        })
    }

    /// Gives `routine` a copy of the steps of `original`, which still call the routines of
    /// `source`.
    pub fn copy_routine(
        &mut self,
        routine: RoutineId,
        source: &Draft,
        original: RoutineId,
    ) -> StepId {
        let body = self.reserve(Origin {
            routine,
            ..source.origins[source.body(original).index()]
        });
        self.plan.routines[routine.index()].body = body;
        self.graft(source, original, body, None);
        body
    }

    /// Reads each routine that is `wanted` in place, with no call.
    pub fn inline(mut self, wanted: &[bool]) -> Result<Self, Exhausted> {
        let mut inlined = Self::new(std::mem::take(&mut self.places));
        let (mut copies, mut originals) = (vec![None; wanted.len()], Vec::new());
        let mut copy_of =
            |inlined: &mut Self, originals: &mut Vec<RoutineId>, original: RoutineId| {
                *copies[original.index()].get_or_insert_with(|| {
                    originals.push(original);
                    inlined.add_routine(self.plan.routines[original.index()].nonterminal)
                })
            };
        for &entry in &self.plan.entries {
            let copy = copy_of(&mut inlined, &mut originals, entry);
            inlined.plan.entries.push(copy);
        }
        let mut done = 0;
        while let Some(&original) = originals.get(done) {
            let mut index = inlined
                .copy_routine(RoutineId::new(done), &self, original)
                .index();
            while let Some(step) = inlined.plan.steps.get(index) {
                match *step {
                    Step::Call { routine, next, .. } if wanted[routine.index()] => {
                        inlined.graft(&self, routine, StepId::new(index), Some(next));
                        inlined.check_size(STEP_LIMIT)?;
                    }
                    Step::Call {
                        routine,
                        floor,
                        next,
                    } => {
                        let routine = copy_of(&mut inlined, &mut originals, routine);
                        inlined.plan.steps[index] = Step::Call {
                            routine,
                            floor,
                            next,
                        };
                    }
                    Step::Require {
                        routine,
                        negated,
                        next,
                    } => {
                        let routine = copy_of(&mut inlined, &mut originals, routine);
                        inlined.plan.steps[index] = Step::Require {
                            routine,
                            negated,
                            next,
                        };
                    }
                    _ => {}
                }
                index += 1;
            }
            done += 1;
        }
        (inlined.plan.conflicts, inlined.plan.settlements) =
            (self.plan.conflicts, self.plan.settlements);
        Ok(inlined)
    }

    /// Copies the body of `original` into `slot` and appends its other steps. `exit` stands in for
    /// its `Return`.
    fn graft(&mut self, source: &Draft, original: RoutineId, slot: StepId, exit: Option<StepId>) {
        let (range, outer) = (source.steps_of(original), self.origins[slot.index()]);
        let mut copies = vec![slot];
        for index in range.clone().skip(1) {
            let origin = source.origins[index];
            copies.push(match (&source.plan.steps[index], exit) {
                (Step::Return, Some(exit)) => exit,
                _ => self.reserve(Origin {
                    routine: outer.routine,
                    kernel: origin.kernel.or(outer.kernel),
                    ..origin
                }),
            });
        }
        let renumber = |id: &mut StepId| *id = copies[id.index() - range.start];
        for (step, copy) in source.plan.steps[range.clone()].iter().zip(&copies) {
            let mut step = step.clone();
            match &mut step {
                Step::Match { next, .. } | Step::Call { next, .. } | Step::Require { next, .. } => {
                    renumber(next)
                }
                Step::Choose { branches, .. } => branches.iter_mut().for_each(renumber),
                Step::Scope { body, corners } => {
                    renumber(body);
                    corners
                        .iter_mut()
                        .for_each(|corner| renumber(&mut corner.next));
                }
                Step::Reduce { scope, .. } => renumber(scope),
                Step::Return => continue,
            }
            self.plan.steps[copy.index()] = step;
        }
    }
}
