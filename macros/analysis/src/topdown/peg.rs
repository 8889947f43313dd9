//! Fills in the cases of a draft so that it runs as a parsing expression grammar does (Ford, 2004).
//!
//! ```text
//! s ::= pair | NAME | NUM;
//! pair ::= NAME ":" NUM;
//! ```
//!
//! A decision lists, for each token, the branches that could succeed, up to the first that must. On
//! `NUM` that is one branch, so the case is static. On `NAME` it is a `Try` of the first two.
//!
//! A branch that can only succeed by returning before a token that no caller takes is **doomed**,
//! and is dropped from the end of the list: failing at once backtracks to the same place as failing
//! later. That is not so where the return would commit a pending `Try` or answer a predicate, and
//! such decisions are **exposed**.
//!
//! A non-associative `e "<" e` means `e "<" e !"<"`. If the operand failed at the second operator
//! instead, it would backtrack to a shorter match, and `a < b + c < d` would be read as
//! `(a < b) + c < d`.

use super::draft::Draft;
use super::flow::Flow;
use super::settle::{Settlement, assign_floors, has_floor, operand_reduction};
use super::{Case, RoutineId, Step, StepId};
use crate::sorted::Arrange;
use crate::terminal_set::propagate;
use crate::{Associativity, Grammar, Reason, Ruling, Sets, TerminalId, TerminalSet};

/// The cases of one decision.
type Cases = Vec<(TerminalId, Case)>;

/// Makes every decision of a draft in which all sugar still has routines of its own.
pub(super) fn decide(grammar: &Grammar, sets: &Sets, mut draft: Draft) -> Draft {
    let flow = Flow::new(grammar, sets, &draft);
    assign_floors(grammar, &mut draft, &flow);

    let mut chooser = Chooser {
        grammar,
        draft: &draft,
        flow: &flow,
        certainty: Certainty::new(grammar, &draft, &flow),
        newly_exposed: Vec::new(),
        settlements: Vec::new(),
    };
    let tables = chooser.tables();
    let mut settlements = chooser.settlements;
    settlements.arrange();
    settlements.dedup();

    for (step, table) in draft.plan.steps.iter_mut().zip(tables) {
        if let Step::Choose { cases, .. } = step {
            *cases = table;
        }
    }
    draft.plan.conflicts = flow.cycles(&draft);
    draft.plan.settlements = settlements;
    draft
}

/// What is known of each step without running it.
struct Certainty {
    /// The operators that a non-associative production does not end before.
    refused: Vec<Vec<TerminalId>>,
    /// Whether its routine returns, whatever the input is.
    infallible: Vec<bool>,
    /// Tokens on which its routine returns, whatever comes after them.
    sure: Vec<TerminalSet>,
}

impl Certainty {
    fn new(grammar: &Grammar, draft: &Draft, flow: &Flow) -> Self {
        let refused = refusals(grammar, draft, flow);
        let infallible = infallible_steps(draft, flow, &refused);

        let steps = &draft.plan.steps;

        let mut sure = vec![TerminalSet::new(grammar.terminal_count()); steps.len()];
        let mut includes = vec![Vec::new(); steps.len()];
        for (index, step) in steps.iter().enumerate() {
            match *step {
                Step::Match { terminal, next } if infallible[next.index()] => {
                    sure[index].insert(terminal);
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
            refused,
            infallible,
            sure,
        }
    }

    fn refuses(&self, step: StepId, terminal: TerminalId) -> bool {
        self.refused[step.index()].contains(&terminal)
    }

    fn must_succeed(&self, step: StepId, terminal: TerminalId) -> bool {
        self.infallible[step.index()] || self.sure[step.index()].contains(terminal)
    }
}

/// By step, for a `Reduce`: the operators of its last operand that `nonassoc` forbids after it.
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
        let its_loop = draft.plan.corner(operand.body, operand.nonterminal);
        let operators = &flow.first[its_loop.index()];
        for way in draft.ways(next) {
            if let Step::Reduce { production, .. } = *draft.plan.step(*way) {
                let is_rejected =
                    |&operator: &_| grammar.ruling(operator, production) == Some(Ruling::Reject);
                refused[way.index()].extend(operators.iter().filter(is_rejected));
            }
        }
    }
    refused
}

/// Works back from each `Return`, through the steps that take no token and cannot fail.
fn infallible_steps(draft: &Draft, flow: &Flow, refused: &[Vec<TerminalId>]) -> Vec<bool> {
    let steps = &draft.plan.steps;
    let mut predecessors = vec![Vec::new(); steps.len()];
    for (index, successors) in flow.silent.iter().enumerate() {
        for &next in successors {
            predecessors[next].push(index);
        }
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
            pending.extend(&predecessors[index]);
        }
    }
    infallible
}

/// The branches of one decision that could succeed on one token.
#[derive(Clone, Default)]
struct Candidates {
    positions: Vec<u32>,
    /// Whether the last of them must succeed, so that no later branch is ever tried.
    is_closed: bool,
}

/// The decisions of one draft, while they are being made.
struct Chooser<'a> {
    grammar: &'a Grammar,
    draft: &'a Draft,
    flow: &'a Flow,
    certainty: Certainty,
    /// Steps that were found to be exposed, and whose successors have yet to be marked.
    newly_exposed: Vec<StepId>,
    settlements: Vec<Settlement>,
}

impl Chooser<'_> {
    /// By step. All decisions are first made as if none were exposed. Those that turn out to be are
    /// made again, which can add a `Try` and so expose more.
    fn tables(&mut self) -> Vec<Cases> {
        let Self { draft, flow, .. } = *self;
        let mut tables = vec![Vec::new(); draft.origins.len()];
        for (index, step) in draft.plan.steps.iter().enumerate() {
            match step {
                Step::Choose { branches, .. } => tables[index] = self.cases(branches, false),
                Step::Require { routine, .. } => self.newly_exposed.push(draft.body(*routine)),
                _ => {}
            }
        }

        let mut is_exposed = vec![false; tables.len()];
        while let Some(step) = self.newly_exposed.pop() {
            if std::mem::replace(&mut is_exposed[step.index()], true) {
                continue;
            }

            match *draft.plan.step(step) {
                Step::Call { routine, next, .. } => {
                    self.newly_exposed.push(next);

                    // The callee's return is exposed too if the caller can then return without a
                    // token.
                    if flow.ends[next.index()] {
                        self.newly_exposed.push(draft.body(routine));
                    }
                }
                Step::Choose { ref branches, .. } => {
                    tables[step.index()] = self.cases(branches, true);
                    self.newly_exposed.extend(branches);
                }
                Step::Match { next, .. } => self.newly_exposed.push(next),
                _ => {
                    let successors = flow.silent[step.index()].iter().copied();
                    self.newly_exposed.extend(successors.map(StepId::new));
                }
            }
        }
        tables
    }

    /// The cases of a decision. The branches that run with a `Try` pending become exposed.
    fn cases(&mut self, branches: &[StepId], is_exposed: bool) -> Cases {
        let Self { draft, flow, .. } = *self;
        let Some(&last) = branches.last() else {
            return Vec::new();
        };
        let routine = draft.routine_of(last);
        let is_loop = *draft.plan.step(last) == Step::Return;

        let follow = &flow.follow[routine.index()];
        let follow_after_failure = if is_loop {
            &self.outer_follow(routine)
        } else {
            follow
        };

        let mut cases = Vec::new();
        for (terminal, candidates) in self.grammar.terminal_ids().zip(self.candidates(branches)) {
            let mut positions = candidates.positions;
            let last_taker = positions.iter().rposition(|&position| {
                flow.first[branches[position as usize].index()].contains(terminal)
            });

            // The candidates after the last one that takes the token leave it to the caller.
            let caller_takes = match last_taker {
                Some(_) => follow_after_failure.contains(terminal),
                None => follow.contains(terminal),
            };
            if !is_exposed && !caller_takes {
                positions.truncate(last_taker.map_or(0, |taker| taker + 1));
            }

            let Some(mut case) = self.case(branches, positions, terminal) else {
                continue;
            };
            if is_loop && last_taker.is_some() {
                case = self.under_floor(routine, terminal, case, branches.len() as u32 - 1);
            }
            cases.push((terminal, case));
        }
        cases
    }

    /// By terminal.
    fn candidates(&self, branches: &[StepId]) -> Vec<Candidates> {
        let mut table = vec![Candidates::default(); self.grammar.terminal_count()];
        for (position, &branch) in (0..).zip(branches) {
            let add = |terminal: TerminalId| {
                let candidates = &mut table[terminal.index()];
                if !candidates.is_closed && !self.certainty.refuses(branch, terminal) {
                    candidates.positions.push(position);
                    candidates.is_closed = self.certainty.must_succeed(branch, terminal);
                }
            };

            // A branch that can return without a token could succeed before any token.
            if self.flow.ends[branch.index()] {
                self.grammar.terminal_ids().for_each(add);
            } else {
                self.flow.first[branch.index()].iter().for_each(add);
            }
        }
        table
    }

    /// The case that tries the branches at `positions`, unless the token needs none.
    fn case(
        &mut self,
        branches: &[StepId],
        positions: Vec<u32>,
        terminal: TerminalId,
    ) -> Option<Case> {
        match positions[..] {
            [] => {
                let refuses = |&branch: &StepId| self.certainty.refuses(branch, terminal);
                branches.iter().any(refuses).then_some(Case::Reject)
            }
            [only] => Some(Case::Branch(only)),
            [ref fallible @ .., _] => {
                let tried = fallible.iter().map(|&position| branches[position as usize]);
                self.newly_exposed.extend(tried);
                Some(Case::Try(positions))
            }
        }
    }

    /// Makes `case`, which takes `operator` in the loop of `routine`, yield to the floor if some
    /// caller's floor stops that operator.
    fn under_floor(
        &mut self,
        routine: RoutineId,
        operator: TerminalId,
        case: Case,
        exit: u32,
    ) -> Case {
        let Some(mut precedence) = self.grammar.precedence(operator) else {
            return case;
        };
        if !self.some_floor_stops(routine, operator) {
            return case;
        }

        // The operand only stops. It is the reduction after it that refuses the operator.
        if precedence.associativity == Associativity::NonAssociative {
            precedence.associativity = Associativity::Left;
        }
        Case::Climb {
            precedence,
            shift: Box::new(case),
            exit,
        }
    }

    /// What can follow a left-recursive routine, leaving out calls that return straight into its
    /// own loop. An operator that has just failed would fail again there.
    fn outer_follow(&self, routine: RoutineId) -> TerminalSet {
        let Self { draft, flow, .. } = *self;
        let enters_own_loop = |way: StepId| match *draft.plan.step(way) {
            Step::Reduce { scope, .. } => scope == draft.body(routine),
            _ => false,
        };

        let mut follow = TerminalSet::new(self.grammar.terminal_count());
        for site in &flow.sites[routine.index()] {
            for &way in draft.ways(&site.next) {
                if !enters_own_loop(way) {
                    follow.union_with(&flow.ahead(draft, way));
                }
            }
        }
        follow
    }

    /// Whether the floor of some call of `routine` stops `operator`. Records every ruling on it.
    fn some_floor_stops(&mut self, routine: RoutineId, operator: TerminalId) -> bool {
        let Self { draft, flow, .. } = *self;
        let mut is_stopped = false;
        for site in &flow.sites[routine.index()] {
            let Some(reduction) = operand_reduction(self.grammar, draft, site.next) else {
                continue;
            };

            match self.grammar.ruling(operator, reduction.production) {
                Some(Ruling::Shift) if flow.allows(draft, reduction.step, operator) => {}
                Some(Ruling::Reduce | Ruling::Reject) if has_floor(draft, site) => {
                    is_stopped = true;
                }
                _ => continue,
            }
            let settlement = (operator, reduction.production, Reason::Precedence);
            self.settlements.push(settlement);
        }
        is_stopped
    }
}
