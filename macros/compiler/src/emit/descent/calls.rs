//! What the calls between routines say about how to write each one.

use sentential_analysis::sorted::SortedSet;
use sentential_analysis::topdown::{Case, Plan, Step, StepId};
use sentential_analysis::{Grammar, graph};

/// A routine of at most this many steps is written into its callers.
const SMALL: usize = 12;

/// A routine with more callers than this is not split in order to be written into them.
const FEW_USES: usize = 8;

/// Facts about each routine, unless they say otherwise.
pub(super) struct Calls {
    /// Whether the fast path calls it. Only the survey tries predicates.
    pub live: Vec<bool>,
    /// Whether it has operators to compare with its floor.
    pub climbs: Vec<bool>,
    /// Whether it checks the depth. Every cycle of calls has one that does.
    pub guarded: Vec<bool>,
    /// Whether it is written into its callers.
    pub inlined: Vec<bool>,
    /// Its branches that are functions of their own. They hold its guard, and the rest of it is
    /// written into its callers, so that in `value ::= NUMBER | "[" value* "]"` a number costs
    /// neither a call nor a check.
    pub outlined: Vec<Vec<StepId>>,
    /// By step, whether a call just before it is in tail position.
    pub returning: Vec<bool>,
}

impl Calls {
    pub fn new(plan: &Plan, grammar: &Grammar) -> Self {
        let count = plan.routines.len();
        let (mut callees, mut climbs, mut sizes) =
            (vec![Vec::new(); count], vec![false; count], vec![0; count]);
        let mut uses = vec![0; count];
        for (index, routine) in plan.routines.iter().enumerate() {
            for step in steps_from(plan, grammar, routine.body) {
                sizes[index] += 1;
                match step {
                    Step::Call { routine, .. } => {
                        callees[index].push(routine.index());
                        uses[routine.index()] += 1;
                    }
                    Step::Choose { cases, .. } => {
                        climbs[index] |= cases
                            .iter()
                            .any(|(_, case)| matches!(case, Case::Climb { .. }))
                    }
                    _ => {}
                }
            }
        }
        let live = graph::reachable(&callees, plan.entries.iter().map(|entry| entry.index()));
        let guarded = cycle_breakers(&callees, &uses, &live);
        let mut inlined = vec![false; count];
        // Callees come first, so that a routine's size counts what is written into it.
        let open: Vec<Vec<_>> = callees
            .iter()
            .map(|all| {
                all.iter()
                    .copied()
                    .filter(|&callee| !guarded[callee])
                    .collect()
            })
            .collect();
        for routine in graph::components(&open).members.into_iter().flatten() {
            sizes[routine] += open[routine]
                .iter()
                .filter(|&&callee| inlined[callee])
                .map(|&callee| sizes[callee])
                .sum::<usize>();
            inlined[routine] = !guarded[routine] && sizes[routine] <= SMALL;
        }
        let component = graph::components(&callees).of;
        let mut outlined = vec![Vec::new(); count];
        for index in (0..count).filter(|&index| guarded[index] && uses[index] <= FEW_USES) {
            let recurses = |step: &Step| matches!(step, Step::Call { routine, .. } if component[routine.index()] == component[index]);
            outlined[index] =
                recursive_branches(plan, grammar, plan.routines[index].body, &recurses)
                    .unwrap_or_default();
            inlined[index] = !outlined[index].is_empty();
        }
        Self {
            live,
            climbs,
            guarded,
            inlined,
            outlined,
            returning: plan.returning_steps(grammar),
        }
    }
}

/// The branches that recurse, if the routine is one choice, and the others are some but small.
fn recursive_branches(
    plan: &Plan,
    grammar: &Grammar,
    body: StepId,
    recurses: &dyn Fn(&Step) -> bool,
) -> Option<Vec<StepId>> {
    let Step::Scope { body, corners } = plan.step(body) else {
        return None;
    };
    let (Step::Choose { branches, cases }, [only]) = (plan.step(*body), &corners[..]) else {
        return None;
    };
    let taken = super::decisions::taken(cases)
        .into_iter()
        .map(|branch| branches[branch as usize]);
    let (deep, flat): (Vec<_>, Vec<_>) =
        taken.partition(|&branch| steps_from(plan, grammar, branch).any(recurses));
    let flat_size: usize = flat
        .iter()
        .map(|&branch| steps_from(plan, grammar, branch).count())
        .sum();
    // The table machine starts a routine afresh, so it must be able to make this choice again.
    let is_static = cases.iter().all(|(_, case)| !case.tries());
    (*plan.step(only.next) == Step::Return && is_static && (1..=2 * SMALL).contains(&flat_size))
        .then_some(deep)
}

/// Picks routines until no cycle is left without one. The most called come first, as they lie on
/// the most cycles.
fn cycle_breakers(callees: &[Vec<usize>], uses: &[usize], live: &[bool]) -> Vec<bool> {
    let (mut edges, mut picked) = (callees.to_vec(), vec![false; callees.len()]);
    loop {
        let components = graph::components(&edges);
        let cycles = components
            .members
            .iter()
            .filter(|members| components.cyclic[members[0]] && live[members[0]]);
        let best: Vec<_> = cycles
            .filter_map(|members| members.iter().copied().max_by_key(|&member| uses[member]))
            .collect();
        if best.is_empty() {
            return picked;
        }
        for routine in best {
            picked[routine] = true;
            edges[routine].clear();
        }
    }
}

/// The steps of the tree under `root` that can run. A corner that only dead branches lead to is not
/// among them.
pub(super) fn steps_from<'a>(
    plan: &'a Plan,
    grammar: &'a Grammar,
    root: StepId,
) -> impl Iterator<Item = &'a Step> {
    let (mut pending, mut waiting) = (vec![root], SortedSet::new());
    std::iter::from_fn(move || {
        let step = plan.step(pending.pop()?);
        match step {
            Step::Match { next, .. } | Step::Call { next, .. } | Step::Require { next, .. } => {
                pending.push(*next)
            }
            Step::Choose { branches, cases } => pending.extend(
                super::decisions::taken(cases)
                    .iter()
                    .map(|&it| branches[it as usize]),
            ),
            Step::Scope { body, corners } => {
                waiting.extend(corners.iter().map(|corner| corner.next));
                pending.push(*body);
            }
            &Step::Reduce { production, scope } => {
                pending
                    .extend(waiting.take(&plan.corner(scope, grammar.production(production).lhs)));
            }
            Step::Return => {}
        }
        Some(step)
    })
}
