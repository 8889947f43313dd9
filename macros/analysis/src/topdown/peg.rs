//! Fills in the cases of a draft so that it runs as a parsing expression grammar does (Ford, 2004).
//!
//! A decision lists, for each token, the branches that could succeed, up to the first that must. It
//! is static if only one is left. A branch that can only succeed by returning before a token that
//! no caller takes is **doomed**, and is dropped from the end of the list: failing at once
//! backtracks to the same place as failing later. That is not so where the return would commit a
//! pending `Try` or answer a predicate, and such decisions are **exposed**.
//!
//! A non-associative `e "<" e` means `e "<" e !"<"`. If the operand failed at the second operator
//! instead, it would backtrack to a shorter match, and `a < b + c < d` would be read as `(a < b) +
//! c < d`.

use super::draft::Draft;
use super::flow::Flow;
use super::settle::{Settlement, assign_floors, operand_of};
use super::{Case, RoutineId, Step, StepId};
use crate::sorted::Arrange;
use crate::terminal_set::propagate;
use crate::{Associativity, Grammar, Reason, Ruling, Sets, TerminalId, TerminalSet};

/// Makes every decision of a draft in which all sugar still has routines of its own.
pub(super) fn decide(grammar: &Grammar, sets: &Sets, mut draft: Draft) -> Draft {
    let flow = Flow::new(grammar, sets, &draft);
    assign_floors(grammar, &mut draft, &flow);
    let chooser = Chooser::new(grammar, &draft, &flow);
    let mut settlements = Vec::new();
    let mut tables = vec![Vec::new(); draft.origins.len()];
    let mut pending = Vec::new();
    for (index, step) in draft.plan.steps.iter().enumerate() {
        match step {
            Step::Choose { branches, .. } => {
                tables[index] = chooser.cases(branches, false, &mut pending, &mut settlements);
            }
            Step::Require { routine, .. } => pending.push(draft.body(*routine)),
            _ => {}
        }
    }
    let mut exposed = vec![false; tables.len()];
    while let Some(step) = pending.pop() {
        if std::mem::replace(&mut exposed[step.index()], true) {
            continue;
        }
        match *draft.plan.step(step) {
            Step::Call { routine, next, .. } => {
                pending.push(next);
                pending.extend(flow.ends[next.index()].then(|| draft.body(routine)));
            }
            Step::Choose { ref branches, .. } => {
                tables[step.index()] =
                    chooser.cases(branches, true, &mut pending, &mut settlements);
                pending.extend(branches);
            }
            Step::Match { next, .. } => pending.push(next),
            _ => pending.extend(
                flow.silent[step.index()]
                    .iter()
                    .map(|&next| StepId::new(next)),
            ),
        }
    }
    for (step, table) in draft.plan.steps.iter_mut().zip(tables) {
        if let Step::Choose { cases, .. } = step {
            *cases = table;
        }
    }
    settlements.arrange();
    settlements.dedup();
    (draft.plan.conflicts, draft.plan.settlements) = (flow.cycles(&draft), settlements);
    draft
}

fn refusals(grammar: &Grammar, draft: &Draft, flow: &Flow) -> Vec<Vec<TerminalId>> {
    let mut refused = vec![Vec::new(); draft.origins.len()];
    for step in &draft.plan.steps {
        let Step::Call {
            routine,
            floor: 1..,
            next,
        } = step
        else {
            continue;
        };
        let operand = draft.plan.routines[routine.index()];
        let operators = &flow.first[draft.plan.corner(operand.body, operand.nonterminal).index()];
        for way in draft.ways(next) {
            if let Step::Reduce { production, .. } = *draft.plan.step(*way) {
                let rejected =
                    |&operator: &_| grammar.ruling(operator, production) == Some(Ruling::Reject);
                refused[way.index()].extend(operators.iter().filter(rejected));
            }
        }
    }
    refused
}

struct Chooser<'a> {
    grammar: &'a Grammar,
    draft: &'a Draft,
    flow: &'a Flow,
    /// By step: the operators that a non-associative production does not end before.
    refused: Vec<Vec<TerminalId>>,
    /// By step: whether its routine returns, whatever the input is.
    infallible: Vec<bool>,
    /// By step: tokens on which its routine returns, whatever comes after them.
    sure: Vec<TerminalSet>,
}

impl<'a> Chooser<'a> {
    fn new(grammar: &'a Grammar, draft: &'a Draft, flow: &'a Flow) -> Self {
        let steps = &draft.plan.steps;
        let refused = refusals(grammar, draft, flow);
        let mut users = vec![Vec::new(); steps.len()];
        for (index, successors) in flow.silent.iter().enumerate() {
            successors.iter().for_each(|&next| users[next].push(index));
        }
        let mut infallible = vec![false; steps.len()];
        let mut pending: Vec<_> = (0..steps.len())
            .filter(|&index| steps[index] == Step::Return)
            .collect();
        while let Some(index) = pending.pop() {
            let holds = match steps[index] {
                Step::Call { routine, next, .. } => {
                    infallible[draft.body(routine).index()] && infallible[next.index()]
                }
                Step::Require { .. } => false,
                _ => refused[index].is_empty(),
            };
            if holds && !std::mem::replace(&mut infallible[index], true) {
                pending.extend(&users[index]);
            }
        }
        let mut sure = vec![TerminalSet::new(grammar.terminal_count()); steps.len()];
        let mut includes = vec![Vec::new(); steps.len()];
        for (index, step) in steps.iter().enumerate() {
            match *step {
                Step::Match { terminal, next } if infallible[next.index()] => {
                    _ = sure[index].insert(terminal)
                }
                Step::Call { routine, next, .. } if infallible[next.index()] => {
                    includes[index].push(draft.body(routine).index());
                }
                Step::Match { .. } | Step::Call { .. } | Step::Require { .. } => {}
                _ if refused[index].is_empty() => includes[index].clone_from(&flow.silent[index]),
                _ => {}
            }
        }
        propagate(&mut sure, &includes);
        Self {
            grammar,
            draft,
            flow,
            refused,
            infallible,
            sure,
        }
    }

    /// The cases of a decision. Adds the branches that run with a `Try` pending to `tried`.
    fn cases(
        &self,
        branches: &[StepId],
        exposed: bool,
        tried: &mut Vec<StepId>,
        settlements: &mut Vec<Settlement>,
    ) -> Vec<(TerminalId, Case)> {
        let Self {
            grammar,
            draft,
            flow,
            ..
        } = *self;
        let Some(&last) = branches.last() else {
            return Vec::new();
        };
        let (routine, loops) = (
            draft.routine_of(last),
            *draft.plan.step(last) == Step::Return,
        );
        let follow = &flow.follow[routine.index()];
        let outer_follow = if loops {
            &self.outer_follow(routine)
        } else {
            follow
        };
        let mut table = vec![(Vec::new(), false); grammar.terminal_count()];
        for (position, &branch) in (0..).zip(branches) {
            let mut add = |terminal: TerminalId| {
                let (candidates, closed) = &mut table[terminal.index()];
                if !*closed && !self.refused[branch.index()].contains(&terminal) {
                    candidates.push(position);
                    *closed = self.infallible[branch.index()]
                        || self.sure[branch.index()].contains(terminal);
                }
            };
            match flow.ends[branch.index()] {
                true => grammar.terminal_ids().for_each(&mut add),
                false => flow.first[branch.index()].iter().for_each(&mut add),
            }
        }
        let mut cases = Vec::new();
        for (terminal, (mut candidates, _)) in grammar.terminal_ids().zip(table) {
            let takes = |&position: &u32| {
                flow.first[branches[position as usize].index()].contains(terminal)
            };
            let last_taker = candidates.iter().rposition(takes);
            if !exposed
                && !if last_taker.is_some() {
                    outer_follow
                } else {
                    follow
                }
                .contains(terminal)
            {
                candidates.truncate(last_taker.map_or(0, |position| position + 1));
            }
            let mut case = match candidates[..] {
                [] if branches
                    .iter()
                    .any(|branch| self.refused[branch.index()].contains(&terminal)) =>
                {
                    Case::Reject
                }
                [] => continue,
                [only] => Case::Branch(only),
                [ref fallible @ .., _] => {
                    tried.extend(fallible.iter().map(|&position| branches[position as usize]));
                    Case::Try(candidates)
                }
            };
            if let Some(mut precedence) = grammar.precedence(terminal)
                && loops
                && last_taker.is_some()
                && self.has_floor_for(routine, terminal, settlements)
            {
                if precedence.associativity == Associativity::NonAssociative {
                    precedence.associativity = Associativity::Left;
                }
                case = Case::Climb {
                    precedence,
                    shift: Box::new(case),
                    exit: branches.len() as u32 - 1,
                };
            }
            cases.push((terminal, case));
        }
        cases
    }

    /// What can follow a left-recursive routine, leaving out calls that return straight into its
    /// own loop. An operator that has just failed would fail again there.
    fn outer_follow(&self, routine: RoutineId) -> TerminalSet {
        let Self { draft, flow, .. } = *self;
        let mut follow = TerminalSet::new(self.grammar.terminal_count());
        for site in &flow.sites[routine.index()] {
            for &way in draft.ways(&site.next) {
                if !matches!(*draft.plan.step(way), Step::Reduce { scope, .. } if scope == draft.body(routine))
                {
                    follow.union_with(&flow.ahead(draft, way));
                }
            }
        }
        follow
    }

    /// Whether some call's floor stops `operator`. Records every ruling on it.
    fn has_floor_for(
        &self,
        routine: RoutineId,
        operator: TerminalId,
        settlements: &mut Vec<Settlement>,
    ) -> bool {
        let Self {
            grammar,
            draft,
            flow,
            ..
        } = *self;
        let mut stopped = false;
        for site in &flow.sites[routine.index()] {
            let Some((reduce, production)) = operand_of(grammar, draft, site.next) else {
                continue;
            };
            let floored = matches!(draft.plan.step(site.call), Step::Call { floor: 1.., .. });
            match grammar.ruling(operator, production) {
                Some(Ruling::Shift) if flow.allows(draft, reduce, operator) => {}
                Some(Ruling::Reduce | Ruling::Reject) if floored => stopped = true,
                _ => continue,
            }
            settlements.push((operator, production, Reason::Precedence));
        }
        stopped
    }
}
