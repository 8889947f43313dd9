//! Proves that no two branches of a run-time decision can both work out.
//!
//! ```text
//! s ::= a "!" | b "?";
//! a ::= "(" a ")" | X;
//! b ::= "(" b ")" | X;
//! ```
//!
//! No fixed lookahead picks an alternative of `s`, but no text begins with both. Where every
//! decision of a plan is like that, an input has one parse at most. The order of alternatives then
//! means nothing, and the plan may be factored as freely as an LL one.
//!
//! Both branches are followed over the same tokens, with stacks that forget their middle so that
//! there are finitely many. The proof fails if one can leave the routine while the other is still
//! alive. Where both call one routine at one place they skip it together, as in Schmitz,
//! "Conservative ambiguity detection in context-free grammars" (2007). That is sound since its own
//! decisions are proved exclusive too, and so it ends at one place for both.

use super::{Case, Plan, RoutineId, Step, StepId};
use crate::sorted::SortedSet;
use crate::{Grammar, TerminalId, graph};
use std::collections::HashSet;

/// How many moves the proof may make.
const FUEL: usize = 200_000;

/// How many calls a stack remembers.
const REMEMBERED_CALLS: usize = 4;

/// Where one branch has got to.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Side {
    step: StepId,
    /// The calls made since the decision that have not returned, outermost first.
    calls: Vec<StepId>,
    /// Whether calls have been forgotten just above the first.
    has_gap: bool,
}

/// A side that has just taken a token.
struct Moved {
    side: Side,
    /// How many of its calls were made before that token.
    older_calls: usize,
}

/// All that a side can do on one token.
#[derive(Default)]
struct Moves {
    taking: Vec<Moved>,
    /// Whether it can return from the routine of the decision.
    leaves: bool,
}

/// Whether `plan` has no conflict, and each of its run-time decisions is proved to have one way on
/// at most.
pub fn is_unambiguous(grammar: &Grammar, plan: &Plan) -> bool {
    plan.conflicts.is_empty() && Prover::new(grammar, plan).prove().is_some()
}

struct Prover<'a> {
    grammar: &'a Grammar,
    plan: &'a Plan,
    /// The routine of each step.
    routines: Vec<RoutineId>,
    /// By routine, the steps that call it.
    sites: Vec<Vec<StepId>>,
    /// By routine, those that it calls.
    callees: Vec<Vec<usize>>,
    seen: HashSet<[Side; 2]>,
    pending: Vec<[Side; 2]>,
    fuel: usize,
}

/// Each method gives `None` if the proof fails.
impl<'a> Prover<'a> {
    fn new(grammar: &'a Grammar, plan: &'a Plan) -> Self {
        // The steps of a routine lie together, with its body first.
        let mut routines = vec![RoutineId(0); plan.steps.len()];
        for (index, routine) in plan.routines.iter().enumerate() {
            let next = plan.routines.get(index + 1);
            let end = next.map_or(plan.steps.len(), |next| next.body.index());
            routines[routine.body.index()..end].fill(RoutineId::new(index));
        }

        let mut sites = vec![Vec::new(); plan.routines.len()];
        let mut callees = vec![Vec::new(); plan.routines.len()];
        for (index, step) in plan.steps.iter().enumerate() {
            if let Step::Call { routine, .. } = step {
                sites[routine.index()].push(StepId::new(index));
                callees[routines[index].index()].push(routine.index());
            }
        }

        Self {
            grammar,
            plan,
            routines,
            sites,
            callees,
            seen: HashSet::new(),
            pending: Vec::new(),
            fuel: FUEL,
        }
    }

    fn prove(&mut self) -> Option<()> {
        for step in &self.plan.steps {
            if let Step::Choose { branches, cases } = step {
                for (terminal, case) in cases {
                    self.begin(branches, *terminal, case)?;
                }
            }
        }

        while let Some([one, other]) = self.pending.pop() {
            for terminal in self.grammar.terminal_ids() {
                self.advance(&one, &other, terminal)?;
            }
        }
        Some(())
    }

    /// Moves each pair of branches that `case` tries over the `terminal` that it is for.
    fn begin(&mut self, branches: &[StepId], terminal: TerminalId, case: &Case) -> Option<()> {
        let start = |position: u32| Side {
            step: branches[position as usize],
            calls: Vec::new(),
            has_gap: false,
        };
        match case {
            Case::Branch(_) | Case::Reject => {}
            Case::Climb { shift, .. } => self.begin(branches, terminal, shift)?,
            Case::Peek(later) => {
                for (_, case) in later {
                    self.begin(branches, terminal, case)?;
                }
            }
            Case::Try(tried) => {
                for (index, &one) in tried.iter().enumerate() {
                    for &other in &tried[..index] {
                        self.advance(&start(one), &start(other), terminal)?;
                    }
                }
            }
        }
        Some(())
    }

    fn advance(&mut self, one: &Side, other: &Side, terminal: TerminalId) -> Option<()> {
        let ones = self.moves(one, terminal)?;
        if ones.is_dead() {
            return Some(());
        }
        let others = self.moves(other, terminal)?;
        if others.is_dead() {
            return Some(());
        }

        // What comes after the routine is not followed, so it might be just what the other takes.
        if ones.leaves || others.leaves {
            return None;
        }

        for one in &ones.taking {
            for other in &others.taking {
                self.fuel = self.fuel.checked_sub(1)?;
                let pair = self.past_common_call(one, other).map(Side::shortened);
                if self.seen.insert(pair.clone()) {
                    self.pending.push(pair);
                }
            }
        }
        Some(())
    }

    /// The two sides after the outermost routine that both have called at this token, if any.
    fn past_common_call(&self, one: &Moved, other: &Moved) -> [Side; 2] {
        for own in one.older_calls..one.side.calls.len() {
            for theirs in other.older_calls..other.side.calls.len() {
                if self.callee(one.side.calls[own]) == self.callee(other.side.calls[theirs]) {
                    return [self.after(&one.side, own), self.after(&other.side, theirs)];
                }
            }
        }
        [one.side.clone(), other.side.clone()]
    }

    /// `side` once the call at `depth` has returned.
    fn after(&self, side: &Side, depth: usize) -> Side {
        Side {
            step: self.next(side.calls[depth]),
            calls: side.calls[..depth].to_vec(),
            has_gap: side.has_gap && depth > 0,
        }
    }

    fn moves(&mut self, side: &Side, terminal: TerminalId) -> Option<Moves> {
        let mut moves = Moves::default();
        let mut returned = HashSet::new();
        let mut pending = vec![Moved {
            side: side.clone(),
            older_calls: side.calls.len(),
        }];

        while let Some(mut moved) = pending.pop() {
            self.fuel = self.fuel.checked_sub(1)?;
            let side = &mut moved.side;
            side.step = match *self.plan.step(side.step) {
                Step::Match { terminal: own, .. } if own != terminal => continue,
                Step::Match { next, .. } => {
                    side.step = next;
                    moves.taking.push(moved);
                    continue;
                }
                Step::Call { routine, .. } => {
                    side.calls.push(side.step);
                    self.plan.routines[routine.index()].body
                }
                Step::Scope { body, .. } => body,
                // A predicate is taken to hold. That only adds ways, so the proof stays sound.
                Step::Require { next, .. } => next,
                Step::Reduce { production, scope } => {
                    let lhs = self.grammar.production(production).lhs;
                    self.plan.corner(scope, lhs)
                }
                Step::Choose {
                    ref branches,
                    ref cases,
                } => {
                    let mut open = SortedSet::new();
                    if let Ok(index) = cases.binary_search_by_key(&terminal, |case| case.0) {
                        cases[index].1.add_branches(&mut open);
                    }
                    for position in open {
                        let mut side = side.clone();
                        side.step = branches[position as usize];
                        pending.push(Moved { side, ..moved });
                    }
                    continue;
                }
                Step::Return => {
                    moves.leaves |= side.calls.is_empty();
                    for side in self.callers(side) {
                        let older_calls = moved.older_calls.min(side.calls.len());

                        // A stack with a gap can return without getting shorter, and so in a
                        // circle.
                        if returned.insert((side.clone(), older_calls)) {
                            pending.push(Moved { side, older_calls });
                        }
                    }
                    continue;
                }
            };
            pending.push(moved);
        }
        Some(moves)
    }

    /// Where `side` can be once its routine has returned, short of leaving that of the decision.
    fn callers(&self, side: &Side) -> Vec<Side> {
        let outermost = match side.calls[..] {
            [] => return Vec::new(),
            [only] if side.has_gap => self.callee(only).0,
            _ => return vec![self.after(side, side.calls.len() - 1)],
        };

        // The forgotten caller is any that the outermost call can lead to, or there is none left.
        let routine = self.routines[side.step.index()];
        let inside = graph::reachable(&self.callees, [outermost.index()]);
        let mut callers = Vec::from_iter((routine == outermost).then(|| self.after(side, 0)));
        for &site in &self.sites[routine.index()] {
            if inside[self.routines[site.index()].index()] {
                callers.push(Side {
                    step: self.next(site),
                    ..side.clone()
                });
            }
        }
        callers
    }

    /// The routine that `call` runs, and its floor.
    fn callee(&self, call: StepId) -> (RoutineId, u32) {
        match *self.plan.step(call) {
            Step::Call { routine, floor, .. } => (routine, floor),
            _ => unreachable!("a stack holds calls"),
        }
    }

    fn next(&self, call: StepId) -> StepId {
        match *self.plan.step(call) {
            Step::Call { next, .. } => next,
            _ => unreachable!("a stack holds calls"),
        }
    }
}

impl Moves {
    fn is_dead(&self) -> bool {
        self.taking.is_empty() && !self.leaves
    }
}

impl Side {
    /// The same with no more calls than are remembered.
    fn shortened(mut self) -> Self {
        if self.calls.len() > REMEMBERED_CALLS {
            // The outermost call is kept, since it tells when the side is back in the routine of
            // the decision.
            self.calls.drain(1..=self.calls.len() - REMEMBERED_CALLS);
            self.has_gap = true;
        }
        self
    }
}
