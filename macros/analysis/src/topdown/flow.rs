//! FIRST and FOLLOW over the steps of a draft. They take no notice of cases, so every branch
//! counts.

use super::draft::Draft;
use super::{Conflict, RoutineId, Step, StepId};
use crate::terminal_set::propagate;
use crate::{Grammar, Sets, TerminalId, TerminalSet, graph};

/// What can come next at each step.
pub(super) struct Flow {
    /// By step: the tokens that can be taken next, before its routine returns.
    pub first: Vec<TerminalSet>,
    /// By step: whether its routine can return without taking a token.
    pub ends: Vec<bool>,
    /// By step: the steps that can run next with no token taken, the bodies of callees included.
    pub silent: Vec<Vec<usize>>,
    /// By routine.
    pub follow: Vec<TerminalSet>,
    /// By routine.
    pub sites: Vec<Vec<Site>>,
}

/// A call.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub call: StepId,
    pub next: StepId,
}

impl Flow {
    pub fn new(grammar: &Grammar, sets: &Sets, draft: &Draft) -> Self {
        let (plan, none) = (&draft.plan, TerminalSet::new(grammar.terminal_count()));
        let mut first = vec![none.clone(); plan.steps.len()];
        let (mut silent, mut before) = (Vec::new(), vec![Vec::new(); plan.steps.len()]);
        let (mut sites, mut returns) = (vec![Vec::new(); plan.routines.len()], Vec::new());
        for (index, step) in plan.steps.iter().enumerate() {
            let mut after = Vec::new();
            match *step {
                Step::Match { terminal, .. } => _ = first[index].insert(terminal),
                Step::Call { routine, next, .. } => {
                    sites[routine.index()].push(Site {
                        call: StepId::new(index),
                        next,
                    });
                    if sets.nullable(plan.routines[routine.index()].nonterminal) {
                        after.push(next.index());
                    }
                }
                Step::Require { next, .. } | Step::Scope { body: next, .. } => {
                    after.push(next.index())
                }
                Step::Choose { ref branches, .. } => {
                    after.extend(branches.iter().map(|branch| branch.index()))
                }
                Step::Reduce { production, scope } => {
                    after.push(
                        plan.corner(scope, grammar.production(production).lhs)
                            .index(),
                    );
                }
                Step::Return => returns.push(index),
            }
            for &next in &after {
                before[next].push(index);
            }
            if let Step::Call { routine, .. } = *step {
                after.push(draft.body(routine).index());
            }
            silent.push(after);
        }
        propagate(&mut first, &silent);
        let ends = graph::reachable(&before, returns);

        let (mut follow, mut inherits) = (vec![none; sites.len()], vec![Vec::new(); sites.len()]);
        for entry in &plan.entries {
            follow[entry.index()].insert(TerminalId::END);
        }
        for (routine, sites) in sites.iter().enumerate() {
            for site in sites {
                follow[routine].union_with(&first[site.next.index()]);
                if ends[site.next.index()] {
                    inherits[routine].push(draft.routine_of(site.call).index());
                }
            }
        }
        propagate(&mut follow, &inherits);
        Self {
            first,
            ends,
            silent,
            follow,
            sites,
        }
    }

    /// The tokens that can come next at `step`, for some caller.
    pub fn ahead(&self, draft: &Draft, step: StepId) -> TerminalSet {
        let mut ahead = self.first[step.index()].clone();
        if self.ends[step.index()] {
            ahead.union_with(&self.follow[draft.routine_of(step).index()]);
        }
        ahead
    }

    /// Whether `terminal` can come next at `step`, for some caller.
    pub fn allows(&self, draft: &Draft, step: StepId, terminal: TerminalId) -> bool {
        self.first[step.index()].contains(terminal)
            || self.ends[step.index()]
                && self.follow[draft.routine_of(step).index()].contains(terminal)
    }

    /// Whether `terminal` can come next at `step`, for every chain of callers.
    pub fn always_allows(&self, draft: &Draft, step: StepId, terminal: TerminalId) -> bool {
        let (mut pending, mut seen) = (vec![step], Vec::<RoutineId>::new());
        while let Some(step) = pending.pop() {
            let routine = draft.routine_of(step);
            if self.first[step.index()].contains(terminal) {
                continue;
            }
            if !self.ends[step.index()] || draft.plan.entries.contains(&routine) {
                return false;
            }
            if !seen.contains(&routine) {
                seen.push(routine);
                pending.extend(self.sites[routine.index()].iter().map(|site| site.next));
            }
        }
        true
    }

    /// One conflict for each way to go round without taking a token: left recursion that is still
    /// there, or a loop over something empty.
    pub fn cycles(&self, draft: &Draft) -> Vec<Conflict> {
        let mut edges = self.silent.clone();
        for (index, step) in draft.plan.steps.iter().enumerate() {
            if let Step::Require { routine, .. } = *step {
                edges[index].push(draft.body(routine).index());
            }
        }
        let components = graph::components(&edges);
        let mut conflicts = Vec::new();
        for members in components
            .members
            .iter()
            .filter(|members| components.cyclic[members[0]])
        {
            let within = |step: usize| components.of[step] == components.of[members[0]];
            let rank = |step: usize| match draft.plan.steps[step] {
                Step::Call { routine, .. } | Step::Require { routine, .. }
                    if within(draft.body(routine).index()) =>
                {
                    0
                }
                Step::Reduce { .. } if draft.origins[step].item.dot > 0 => 1,
                _ => 2,
            };
            let again = members
                .iter()
                .copied()
                .min_by_key(|&step| rank(step))
                .unwrap_or(members[0]);
            let choices = members
                .iter()
                .filter(|&&step| matches!(draft.plan.steps[step], Step::Choose { .. }));
            let way_out = choices
                .flat_map(|&step| &edges[step])
                .copied()
                .find(|&step| !within(step));
            let terminal = self
                .ahead(draft, StepId::new(again))
                .iter()
                .next()
                .unwrap_or(TerminalId::END);
            let (first, second) = (
                draft.origins[again].item,
                draft.origins[way_out.unwrap_or(again)].item,
            );
            let conflict = Conflict {
                first,
                second,
                lookahead: vec![terminal],
            };
            if !conflicts.contains(&conflict) {
                conflicts.push(conflict);
            }
        }
        conflicts
    }
}
