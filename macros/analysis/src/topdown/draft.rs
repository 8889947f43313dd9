//! A plan under construction, which still knows the items behind each step.
//!
//! The steps of a routine are contiguous, its body first, and just one of them is a `Return`.

use super::{Case, Conflict, Plan, Routine, RoutineId, Step, StepId};
use crate::{Exhausted, Item, NonterminalId, TerminalId};
use std::ops::Range;

/// Steps become Rust code, and a compiler would not cope with more.
pub(super) const STEP_LIMIT: usize = 200_000;

/// A plan, and where each of its steps comes from.
pub(super) struct Draft {
    pub plan: Plan,
    /// By step.
    pub origins: Vec<Origin>,
    /// The item sets, closures included, that the routines pass through.
    pub item_sets: Vec<Vec<Item>>,
}

/// Where a step comes from.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    pub routine: RoutineId,
    /// An item that the step goes on with, or ends.
    pub item: Item,
    /// The item set that the step acts on, as a position in [`Draft::item_sets`].
    pub item_set: usize,
    /// The item set that the last symbol led to, unless the routine has only just begun.
    pub kernel: Option<usize>,
}

/// A conflict, and the `Choose` that has it.
pub(super) struct OpenDecision {
    pub decision: StepId,
    pub conflict: Conflict,
}

impl Draft {
    /// A draft with no routines yet.
    pub fn new(item_sets: Vec<Vec<Item>>) -> Self {
        let plan = Plan {
            routines: Vec::new(),
            steps: Vec::new(),
            entries: Vec::new(),
            conflicts: Vec::new(),
            settlements: Vec::new(),
            preferred: Vec::new(),
            overruled: None,
        };
        Self {
            plan,
            origins: Vec::new(),
            item_sets,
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

    /// Makes room for a step, which is a `Return` until something else is put there.
    pub fn reserve(&mut self, origin: Origin) -> StepId {
        self.plan.steps.push(Step::Return);
        self.origins.push(origin);
        StepId::new(self.origins.len() - 1)
    }

    /// The first step of `routine`.
    #[inline(always)]
    pub fn body(&self, routine: RoutineId) -> StepId {
        self.plan.routines[routine.index()].body
    }

    /// The routine that holds `step`.
    #[inline(always)]
    pub fn routine_of(&self, step: StepId) -> RoutineId {
        self.origins[step.index()].routine
    }

    /// The nonterminal of the routine that holds `step`.
    pub fn owner(&self, step: StepId) -> NonterminalId {
        self.plan.routines[self.routine_of(step).index()].nonterminal
    }

    /// The positions of the steps of `routine`.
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

    /// The cases of a `Choose`.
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

    /// Reads each routine that is `wanted` in place, with no call. Routines that nothing calls any
    /// more are left out.
    pub fn inline(mut self, wanted: &[bool]) -> Result<Self, Exhausted> {
        let mut inlined = Self::new(std::mem::take(&mut self.item_sets));
        let mut copies = RoutineCopies {
            of: vec![None; wanted.len()],
            originals: Vec::new(),
        };
        for &entry in &self.plan.entries {
            let copy = copies.announce(&mut inlined, &self, entry);
            inlined.plan.entries.push(copy);
        }

        let mut done = 0;
        while let Some(&original) = copies.originals.get(done) {
            let body = inlined.copy_routine(RoutineId::new(done), &self, original);
            done += 1;

            // A graft appends steps, and this loop goes on over those too.
            let mut index = body.index();
            while let Some(step) = inlined.plan.steps.get(index) {
                match *step {
                    Step::Call { routine, next, .. } if wanted[routine.index()] => {
                        inlined.graft(&self, routine, StepId::new(index), Some(next));
                        inlined.check_size(STEP_LIMIT)?;
                    }
                    Step::Call { routine, .. } | Step::Require { routine, .. } => {
                        let copy = copies.announce(&mut inlined, &self, routine);
                        if let Step::Call { routine, .. } | Step::Require { routine, .. } =
                            &mut inlined.plan.steps[index]
                        {
                            *routine = copy;
                        }
                    }
                    _ => {}
                }
                index += 1;
            }
        }

        inlined.plan.conflicts = self.plan.conflicts;
        inlined.plan.settlements = self.plan.settlements;
        Ok(inlined)
    }

    /// Copies the body of `original` into `slot` and appends its other steps. `exit` stands in for
    /// its `Return`.
    fn graft(&mut self, source: &Draft, original: RoutineId, slot: StepId, exit: Option<StepId>) {
        let range = source.steps_of(original);
        let outer = self.origins[slot.index()];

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
                    for corner in corners {
                        renumber(&mut corner.next);
                    }
                }
                Step::Reduce { scope, .. } => renumber(scope),
                Step::Return => continue,
            }
            self.plan.steps[copy.index()] = step;
        }
    }
}

/// The routines of one draft that have a copy in another.
struct RoutineCopies {
    /// By original.
    of: Vec<Option<RoutineId>>,
    /// By copy.
    originals: Vec<RoutineId>,
}

impl RoutineCopies {
    /// The copy of `original` in `target`. If it is new, its steps are still to be copied.
    fn announce(&mut self, target: &mut Draft, source: &Draft, original: RoutineId) -> RoutineId {
        if let Some(copy) = self.of[original.index()] {
            return copy;
        }

        let copy = target.add_routine(source.plan.routines[original.index()].nonterminal);
        self.of[original.index()] = Some(copy);
        self.originals.push(original);
        copy
    }
}
