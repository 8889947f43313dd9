//! Turns each rule into steps, leaving the cases of every decision empty.
//!
//! ```text
//! e ::= e "[" e "]" | e "[" "]" | NAME;
//! ```
//!
//! At the start of `e`, the first two items wait for an `e`, so they go to the **corner** for `e`.
//! The third takes `NAME`, reduces, and jumps to that corner. There both items move over `"["`
//! together, which is left factoring, and only then part. Each ends in a reduction that jumps to
//! the same corner again, which is the loop that replaces left recursion.
//!
//! So a routine is a left-corner parser (Rosenkrantz and Lewis, 1970) for the nonterminals that it
//! reads in place, unrolled into a tree. Any other nonterminal is a call.

mod closure;

use super::draft::{Draft, Origin};
use super::style::{Rewriter, Style};
use super::{Corner, RoutineId, Step, StepId};
use crate::{Exhausted, Grammar, Item, NonterminalId, NonterminalKind, Sets, Symbol};
use closure::{Closer, Position, ScopedItem};

/// Makes a routine for each nonterminal that an entry leads to a call of, in at most `limit` steps.
pub(super) fn unroll(
    grammar: &Grammar,
    sets: &Sets,
    style: Style,
    limit: usize,
) -> Result<Draft, Exhausted> {
    let rewriter = &Rewriter::new(grammar, sets, style);
    let mut unroller = Unroller {
        rewriter,
        closer: Closer::new(rewriter),
        draft: Draft::new(Vec::new()),
        routines: vec![None; grammar.nonterminal_count()],
        pending: Vec::new(),
    };
    for entry in grammar.entries() {
        let routine = unroller.routine(entry.nonterminal);
        unroller.draft.plan.entries.push(routine);
    }

    // Making the steps of one routine announces those that it calls.
    let mut done = 0;
    while done < unroller.draft.plan.routines.len() {
        unroller.start(RoutineId::new(done));
        while let Some(visit) = unroller.pending.pop() {
            unroller.visit(visit);
            unroller.draft.check_size(limit)?;
        }
        done += 1;
    }
    Ok(unroller.draft)
}

/// A step that is still to be made.
struct Visit {
    /// The room that was reserved for it.
    step: StepId,
    /// The items that have just moved over a symbol. There are none at the start of a routine.
    kernel: Vec<ScopedItem>,
    /// Whether the routine's own nonterminal has just been read.
    may_return: bool,
}

struct Unroller<'a> {
    rewriter: &'a Rewriter<'a>,
    closer: Closer<'a>,
    draft: Draft,
    /// By nonterminal.
    routines: Vec<Option<RoutineId>>,
    pending: Vec<Visit>,
}

impl Unroller<'_> {
    /// The routine that reads `nonterminal`, which is announced if it is new.
    fn routine(&mut self, nonterminal: NonterminalId) -> RoutineId {
        *self.routines[nonterminal.index()]
            .get_or_insert_with(|| self.draft.add_routine(nonterminal))
    }

    /// Reserves the first step of `routine`.
    fn start(&mut self, routine: RoutineId) {
        // Visiting the step fills in its origin. This item stays only for a nonterminal with no
        // production, which has none of its own.
        let item = Item {
            production: self.rewriter.grammar.entries()[0].production,
            dot: 0,
        };
        let step = self.draft.reserve(Origin {
            routine,
            item,
            item_set: 0,
            kernel: None,
        });

        self.draft.plan.routines[routine.index()].body = step;
        self.pending.push(Visit {
            step,
            kernel: Vec::new(),
            may_return: false,
        });
    }

    /// Makes the steps for one item set: a `Scope` if it reads anything in place, a `Choose` if it
    /// has several ways on, and the first step of each way.
    fn visit(&mut self, visit: Visit) {
        let position = Position {
            step: visit.step,
            root: self.draft.owner(visit.step),
            at_start: visit.kernel.is_empty() && !visit.may_return,
        };
        let closure = self.closer.close(position, &visit.kernel);

        let origin = &mut self.draft.origins[visit.step.index()];
        origin.item_set = self.draft.item_sets.len();
        origin.kernel = (!position.at_start).then_some(origin.item_set);
        if let Some(first) = visit.kernel.first().or(closure.items.first()) {
            origin.item = first.item;
        }
        let origin = *origin;
        let items = closure.items.iter().map(|scoped| scoped.item);
        self.draft.item_sets.push(items.collect());

        let groups = self.closer.group(position, &closure);
        let mut step = visit.step;
        if !closure.expanded.is_empty() {
            let body = self.draft.reserve(origin);
            let mut corners = Vec::new();
            for (&nonterminal, waiting) in closure.expanded.iter().zip(groups.corners) {
                let may_return = position.at_start && nonterminal == position.root;
                let next = self.advance(waiting, origin, may_return);
                corners.push(Corner { nonterminal, next });
            }

            self.draft.plan.steps[step.index()] = Step::Scope { body, corners };
            step = body;
        }
        self.choose(step, origin, groups.branches, visit.may_return);
    }

    /// Puts at `step` the choice among `groups` and perhaps returning, or the one way on.
    fn choose(
        &mut self,
        step: StepId,
        origin: Origin,
        groups: Vec<Vec<ScopedItem>>,
        may_return: bool,
    ) {
        let count = groups.len() + usize::from(may_return);
        let may_refuse = |group: &Vec<ScopedItem>| self.rewriter.may_refuse(group[0].item);

        let mut branches = vec![step];
        if count != 1 || groups.first().is_some_and(may_refuse) {
            branches = (0..count).map(|_| self.draft.reserve(origin)).collect();
            self.draft.plan.steps[step.index()] = Step::Choose {
                branches: branches.clone(),
                cases: Vec::new(),
            };
        }

        // A last branch that is left over stays a `Return`.
        for (group, branch) in groups.into_iter().zip(branches) {
            let origin = Origin {
                item: group[0].item,
                ..origin
            };
            self.draft.origins[branch.index()] = origin;
            self.draft.plan.steps[branch.index()] = self.branch(group, origin);
        }
    }

    /// The step for items that all go on with one symbol, or for one that is complete.
    fn branch(&mut self, group: Vec<ScopedItem>, origin: Origin) -> Step {
        match group[0].next_symbol(self.rewriter.grammar) {
            Some(Symbol::Terminal(terminal)) => Step::Match {
                terminal,
                next: self.advance(group, origin, false),
            },
            Some(Symbol::Nonterminal(callee)) => Step::Call {
                routine: self.routine(callee),
                floor: 0,
                next: self.advance(group, origin, false),
            },
            None => self.reduce(group[0], origin),
        }
    }

    /// The step for a complete item. The empty production of a predicate tries its operand first.
    fn reduce(&mut self, complete: ScopedItem, origin: Origin) -> Step {
        let grammar = self.rewriter.grammar;
        let production = complete.item.production;
        let reduce = Step::Reduce {
            production,
            scope: complete.scope,
        };

        let kind = grammar.kind(grammar.production(production).lhs);
        let NonterminalKind::Predicate { operand, negated } = kind else {
            return reduce;
        };

        let next = self.draft.reserve(origin);
        self.draft.plan.steps[next.index()] = reduce;
        Step::Require {
            routine: self.routine(operand),
            negated,
            next,
        }
    }

    /// The step after `kernel` has moved over its next symbol.
    fn advance(&mut self, mut kernel: Vec<ScopedItem>, origin: Origin, may_return: bool) -> StepId {
        for scoped in &mut kernel {
            scoped.item.dot += 1;
        }

        let step = self.draft.reserve(origin);
        self.pending.push(Visit {
            step,
            kernel,
            may_return,
        });
        step
    }
}
