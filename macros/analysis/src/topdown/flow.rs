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
    /// By routine: the tokens that can come after it, for some caller.
    pub follow: Vec<TerminalSet>,
    /// By routine: the calls of it.
    pub sites: Vec<Vec<Site>>,
}

/// A call.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub call: StepId,
    /// The step that it returns to.
    pub next: StepId,
}

impl Flow {
    pub fn new(grammar: &Grammar, sets: &Sets, draft: &Draft) -> Self {
        let plan = &draft.plan;
        let none = TerminalSet::new(grammar.terminal_count());
        let mut first = vec![none.clone(); plan.steps.len()];
        let mut sites = vec![Vec::new(); plan.routines.len()];
        let mut returns = Vec::new();
        let mut silent = Vec::new();
        let mut silently_before = vec![Vec::new(); plan.steps.len()];

        for (index, step) in plan.steps.iter().enumerate() {
            let mut after = Vec::new();
            match *step {
                Step::Match { terminal, .. } => _ = first[index].insert(terminal),
                Step::Call { routine, next, .. } => {
                    let call = StepId::new(index);
                    sites[routine.index()].push(Site { call, next });
                    if sets.nullable(plan.routines[routine.index()].nonterminal) {
                        after.push(next.index());
                    }
                }
                Step::Require { next, .. } | Step::Scope { body: next, .. } => {
                    after.push(next.index());
                }
                Step::Choose { ref branches, .. } => {
                    after.extend(branches.iter().map(|branch| branch.index()));
                }
                Step::Reduce { production, scope } => {
                    let corner = plan.corner(scope, grammar.production(production).lhs);
                    after.push(corner.index());
                }
                Step::Return => returns.push(index),
            }

            // A callee's tokens can come next, but its return is not this routine's. So the edge
            // to its body counts for `first` and not for `ends`.
            for &next in &after {
                silently_before[next].push(index);
            }
            if let Step::Call { routine, .. } = *step {
                after.push(draft.body(routine).index());
            }
            silent.push(after);
        }
        propagate(&mut first, &silent);

        let mut flow = Self {
            first,
            ends: graph::reachable(&silently_before, returns),
            silent,
            follow: vec![none; sites.len()],
            sites,
        };
        flow.fill_follow(draft);
        flow
    }

    fn fill_follow(&mut self, draft: &Draft) {
        for entry in &draft.plan.entries {
            self.follow[entry.index()].insert(TerminalId::END);
        }

        let mut inherits_from = vec![Vec::new(); self.sites.len()];
        for (routine, sites) in self.sites.iter().enumerate() {
            for site in sites {
                self.follow[routine].union_with(&self.first[site.next.index()]);
                if self.ends[site.next.index()] {
                    inherits_from[routine].push(draft.routine_of(site.call).index());
                }
            }
        }
        propagate(&mut self.follow, &inherits_from);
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
        let mut pending = vec![step];
        let mut seen: Vec<RoutineId> = Vec::new();
        while let Some(step) = pending.pop() {
            if self.first[step.index()].contains(terminal) {
                continue;
            }

            // The token is left to the callers, so there must be a way to them, and all of them
            // must allow it. The end of the input is a caller that does not.
            let routine = draft.routine_of(step);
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
        for members in &components.members {
            if !components.cyclic[members[0]] {
                continue;
            }

            let is_member = |step: usize| components.of[step] == components.of[members[0]];
            let conflict = self.conflict_of_cycle(draft, members, &is_member, &edges);
            if !conflicts.contains(&conflict) {
                conflicts.push(conflict);
            }
        }
        conflicts
    }

    /// The choice between going round the cycle of `members` again and leaving it.
    fn conflict_of_cycle(
        &self,
        draft: &Draft,
        members: &[usize],
        is_member: &dyn Fn(usize) -> bool,
        edges: &[Vec<usize>],
    ) -> Conflict {
        // A recursive call names the fault best, and failing that the end of a loop's turn.
        let rank = |&step: &usize| match draft.plan.steps[step] {
            Step::Call { routine, .. } | Step::Require { routine, .. }
                if is_member(draft.body(routine).index()) =>
            {
                0
            }
            Step::Reduce { .. } if draft.origins[step].item.dot > 0 => 1,
            _ => 2,
        };
        let again = members.iter().copied().min_by_key(rank);
        let again = again.expect("a component has a member");

        let way_out = members
            .iter()
            .filter(|&&step| matches!(draft.plan.steps[step], Step::Choose { .. }))
            .flat_map(|&step| &edges[step])
            .copied()
            .find(|&step| !is_member(step));

        let terminal = self.ahead(draft, StepId::new(again)).iter().next();
        Conflict {
            first: draft.origins[again].item,
            second: draft.origins[way_out.unwrap_or(again)].item,
            lookahead: vec![terminal.unwrap_or(TerminalId::END)],
        }
    }
}
