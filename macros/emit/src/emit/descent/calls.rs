//! What the calls between routines say about how to write each one.
//!
//! ```text
//! value ::= NUMBER | "[" value* "]";
//! ```
//!
//! `value` calls itself, so it must check how deep it is. Only its second branch recurses, so that
//! branch becomes a function of its own, behind the check, and the rest is written into the
//! callers. A number then costs neither a call nor a check.

use super::decisions::taken;
use sentential_analysis::sorted::SortedSet;
use sentential_analysis::topdown::{Case, Plan, Step, StepId};
use sentential_analysis::{Grammar, graph};

/// A routine of at most this many steps is written into its callers.
const SMALL: usize = 12;

/// A routine with more callers than this is not split in order to be written into them.
const FEW_USES: usize = 8;

/// Facts about each routine, unless they say otherwise.
pub(super) struct Calls {
    /// Whether the fast path calls it. Predicates are tried from the tables.
    pub live: Vec<bool>,
    /// Whether it has operators to compare with its floor.
    pub climbs: Vec<bool>,
    /// Whether it can come to a run-time decision, which needs to know the calls that lead to it.
    pub decides: Vec<bool>,
    /// Whether it checks the depth. Every cycle of calls has one that does.
    pub guarded: Vec<bool>,
    /// Whether it is written into its callers.
    pub inlined: Vec<bool>,
    /// Its branches that are functions of their own. They hold its guard.
    pub outlined: Vec<Vec<StepId>>,
    /// By step, whether a call just before it is in tail position.
    pub returning: Vec<bool>,
}

impl Calls {
    pub fn new(plan: &Plan, grammar: &Grammar) -> Self {
        let graph = CallGraph::new(plan, grammar);
        let entries = plan.entries.iter().map(|entry| entry.index());
        let live = graph::reachable(&graph.callees, entries);
        let guarded = graph.cycle_breakers(&live);
        let mut inlined = graph.small_routines(&guarded);

        let component = graph::components(&graph.callees).of;
        let mut outlined = vec![Vec::new(); plan.routines.len()];
        for (index, routine) in plan.routines.iter().enumerate() {
            if !guarded[index] || graph.uses[index] > FEW_USES {
                continue;
            }

            let recurses = |step: &Step| match step {
                Step::Call { routine, .. } => component[routine.index()] == component[index],
                _ => false,
            };
            outlined[index] =
                recursive_branches(plan, grammar, routine.body, &recurses).unwrap_or_default();
            inlined[index] = !outlined[index].is_empty();
        }

        Self {
            live,
            decides: graph.leads_to_decision(),
            climbs: graph.climbs,
            guarded,
            inlined,
            outlined,
            returning: plan.returning_steps(grammar),
        }
    }
}

/// What one walk over the steps finds, by routine.
struct CallGraph {
    /// One entry for each call that it makes.
    callees: Vec<Vec<usize>>,
    /// How many calls of it there are.
    uses: Vec<usize>,
    /// How many steps it has.
    sizes: Vec<usize>,
    climbs: Vec<bool>,
    /// Whether it has a run-time decision of its own.
    tries: Vec<bool>,
}

impl CallGraph {
    fn new(plan: &Plan, grammar: &Grammar) -> Self {
        let count = plan.routines.len();
        let mut graph = Self {
            callees: vec![Vec::new(); count],
            uses: vec![0; count],
            sizes: vec![0; count],
            climbs: vec![false; count],
            tries: vec![false; count],
        };

        for (index, routine) in plan.routines.iter().enumerate() {
            for step in steps_from(plan, grammar, routine.body) {
                graph.sizes[index] += 1;
                match step {
                    Step::Call { routine, .. } => {
                        graph.callees[index].push(routine.index());
                        graph.uses[routine.index()] += 1;
                    }
                    Step::Choose { cases, .. } => {
                        graph.climbs[index] |= cases
                            .iter()
                            .any(|(_, case)| matches!(case, Case::Climb { .. }));
                        graph.tries[index] |= cases.iter().any(|(_, case)| case.tries());
                    }
                    Step::Require { .. } => graph.tries[index] = true,
                    _ => {}
                }
            }
        }
        graph
    }

    /// Whether each routine, or one that it calls, has a run-time decision.
    fn leads_to_decision(&self) -> Vec<bool> {
        let mut callers = vec![Vec::new(); self.callees.len()];
        for (caller, callees) in self.callees.iter().enumerate() {
            for &callee in callees {
                callers[callee].push(caller);
            }
        }
        let trying = (0..self.tries.len()).filter(|&index| self.tries[index]);
        graph::reachable(&callers, trying)
    }

    /// Picks routines until no cycle is left without one. The most called come first, as they lie
    /// on the most cycles.
    fn cycle_breakers(&self, live: &[bool]) -> Vec<bool> {
        let mut edges = self.callees.clone();
        let mut picked = vec![false; edges.len()];
        loop {
            let components = graph::components(&edges);
            let most_called: Vec<usize> = components
                .members
                .iter()
                .filter(|members| components.cyclic[members[0]] && live[members[0]])
                .filter_map(|members| members.iter().max_by_key(|&&member| self.uses[member]))
                .copied()
                .collect();
            if most_called.is_empty() {
                return picked;
            }

            for routine in most_called {
                picked[routine] = true;
                edges[routine].clear();
            }
        }
    }

    /// Marks the unguarded routines that are small, counting what is written into them.
    fn small_routines(&self, guarded: &[bool]) -> Vec<bool> {
        let mut unguarded_callees = self.callees.clone();
        for callees in &mut unguarded_callees {
            callees.retain(|&callee| !guarded[callee]);
        }

        // Components come callees first, so each size is final before a caller adds it to its own.
        let order = graph::components(&unguarded_callees).members;
        let mut sizes = self.sizes.clone();
        let mut small = vec![false; sizes.len()];
        for routine in order.into_iter().flatten() {
            for &callee in &unguarded_callees[routine] {
                if small[callee] {
                    sizes[routine] += sizes[callee];
                }
            }
            small[routine] = !guarded[routine] && sizes[routine] <= SMALL;
        }
        small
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
    let Step::Choose { branches, cases } = plan.step(*body) else {
        return None;
    };
    if !matches!(corners[..], [only] if *plan.step(only.next) == Step::Return) {
        return None;
    }

    // The table machine starts a routine afresh, so it must be able to make this choice again.
    if cases.iter().any(|(_, case)| case.tries()) {
        return None;
    }

    let mut recursive = Vec::new();
    let mut flat_size = 0;
    for position in taken(cases) {
        let branch = branches[position as usize];
        if steps_from(plan, grammar, branch).any(recurses) {
            recursive.push(branch);
        } else {
            flat_size += steps_from(plan, grammar, branch).count();
        }
    }
    (1..=2 * SMALL).contains(&flat_size).then_some(recursive)
}

/// The steps of the tree under `root` that can run. A corner that only dead branches lead to is not
/// among them.
pub(super) fn steps_from<'a>(
    plan: &'a Plan,
    grammar: &'a Grammar,
    root: StepId,
) -> impl Iterator<Item = &'a Step> {
    let mut pending = vec![root];
    let mut unreached_corners = SortedSet::new();

    std::iter::from_fn(move || {
        let step = plan.step(pending.pop()?);
        match step {
            Step::Match { next, .. } | Step::Call { next, .. } | Step::Require { next, .. } => {
                pending.push(*next);
            }
            Step::Choose { branches, cases } => {
                for position in taken(cases) {
                    pending.push(branches[position as usize]);
                }
            }
            Step::Scope { body, corners } => {
                unreached_corners.extend(corners.iter().map(|corner| corner.next));
                pending.push(*body);
            }
            &Step::Reduce { production, scope } => {
                let corner = plan.corner(scope, grammar.production(production).lhs);
                pending.extend(unreached_corners.take(&corner));
            }
            Step::Return => {}
        }
        Some(step)
    })
}
