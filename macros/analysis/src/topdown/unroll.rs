//! Turns each rule into steps, leaving the cases of every decision empty.
//!
//! A routine is a left-corner parser (Rosenkrantz and Lewis, 1970) for the nonterminals that it
//! reads in place, unrolled into a tree. Items with the same next symbol move together, which is
//! left factoring. A complete item jumps to a corner of the scope where it began, and left
//! recursion is a corner that leads back to itself.

use super::draft::{Draft, Origin};
use super::style::{Rewriter, Style};
use super::{Corner, RoutineId, Step, StepId};
use crate::sorted::Arrange;
use crate::{
    Exhausted, Grammar, Item, NonterminalId, NonterminalKind, ProductionId, Sets, Symbol,
    TerminalSet,
};

/// How many items may be looked through in search of rules to open.
const OPENING_FUEL: usize = 20_000;

/// Makes a routine for each nonterminal that an entry leads to a call of, in at most `limit` steps.
pub(super) fn unroll(
    grammar: &Grammar,
    sets: &Sets,
    style: Style,
    limit: usize,
) -> Result<Draft, Exhausted> {
    let mut unroller = Unroller {
        rewriter: Rewriter::new(grammar, sets, style),
        draft: Draft::new(Vec::new()),
        routines: vec![None; grammar.nonterminal_count()],
        pending: Vec::new(),
        expansions: Vec::new(),
        fuel: OPENING_FUEL,
        corner_of: vec![0; grammar.nonterminal_count()],
        branch_of: vec![0; grammar.terminal_count() + grammar.nonterminal_count()],
    };
    for entry in grammar.entries() {
        let routine = unroller.routine(entry.nonterminal);
        unroller.draft.plan.entries.push(routine);
    }
    let mut done = 0;
    while done < unroller.draft.plan.routines.len() {
        // Visiting a step fills in its origin. A nonterminal with no production has no item of its
        // own.
        let item = Item {
            production: grammar.entries()[0].production,
            dot: 0,
        };
        let slot = unroller.draft.reserve(Origin {
            routine: RoutineId::new(done),
            item,
            place: 0,
            kernel: None,
        });
        unroller.draft.plan.routines[done].body = slot;
        unroller.pending.push(Visit {
            slot,
            kernel: Vec::new(),
            may_return: false,
        });
        while let Some(visit) = unroller.pending.pop() {
            unroller.visit(visit);
            unroller.draft.check_size(limit)?;
        }
        done += 1;
    }
    Ok(unroller.draft)
}

/// An item, and where its production began.
#[derive(Clone, Copy)]
struct Thread {
    item: Item,
    scope: StepId,
    /// The entry of `Unroller::expansions` that brought it in.
    expansion: usize,
}

/// A step that is still to be made.
struct Visit {
    slot: StepId,
    /// Empty at the start of a routine.
    kernel: Vec<Thread>,
    /// Whether the routine's own nonterminal has just been read.
    may_return: bool,
}

/// A kernel with the productions of the nonterminals that are read in place.
#[derive(Default)]
struct Closure {
    /// In order of preference. An item that waits for a nonterminal comes after those that begin
    /// it.
    threads: Vec<Thread>,
    expanded: Vec<NonterminalId>,
}

struct Unroller<'a> {
    rewriter: Rewriter<'a>,
    draft: Draft,
    routines: Vec<Option<RoutineId>>,
    pending: Vec<Visit>,
    /// The component of each nonterminal that was read in place, and the expansion around it.
    expansions: Vec<(usize, Option<usize>)>,
    /// How much of `OPENING_FUEL` is left.
    fuel: usize,
    /// These two are sparse sets (Briggs and Torczon, 1993): an entry only counts if what it
    /// points to agrees.
    corner_of: Vec<usize>,
    branch_of: Vec<usize>,
}

impl Unroller<'_> {
    fn routine(&mut self, nonterminal: NonterminalId) -> RoutineId {
        *self.routines[nonterminal.index()]
            .get_or_insert_with(|| self.draft.add_routine(nonterminal))
    }

    #[inline(always)]
    fn next_symbol(&self, thread: Thread) -> Option<Symbol> {
        self.rewriter.grammar.rest(thread.item).first().copied()
    }

    fn visit(&mut self, visit: Visit) {
        let (root, at_start) = (
            self.draft.owner(visit.slot),
            visit.kernel.is_empty() && !visit.may_return,
        );
        let mut opened = Vec::new();
        let mut closure = self.close(&visit, root, at_start, &opened);
        while let Some(component) = self.overlapping(root, &closure) {
            self.fuel = self.fuel.saturating_sub(closure.threads.len());
            opened.push(component);
            closure = self.close(&visit, root, at_start, &opened);
        }

        let origin = &mut self.draft.origins[visit.slot.index()];
        origin.place = self.draft.places.len();
        origin.kernel = (!at_start).then_some(origin.place);
        origin.item = visit
            .kernel
            .first()
            .or(closure.threads.first())
            .map_or(origin.item, |thread| thread.item);
        let origin = *origin;
        self.draft
            .places
            .push(closure.threads.iter().map(|thread| thread.item).collect());

        let (waiting, groups) = self.group(root, at_start, &closure);
        let mut slot = visit.slot;
        if !closure.expanded.is_empty() {
            slot = self.draft.reserve(origin);
            let mut corners = Vec::new();
            for (&nonterminal, threads) in closure.expanded.iter().zip(waiting) {
                let next = self.advance(threads, origin, at_start && nonterminal == root);
                corners.push(Corner { nonterminal, next });
            }
            self.draft.plan.steps[visit.slot.index()] = Step::Scope {
                body: slot,
                corners,
            };
        }
        let count = groups.len() + usize::from(visit.may_return);
        let mut branches = vec![slot];
        if count != 1
            || groups
                .first()
                .is_some_and(|group| self.rewriter.may_refuse(group[0].item))
        {
            branches = (0..count).map(|_| self.draft.reserve(origin)).collect();
            self.draft.plan.steps[slot.index()] = Step::Choose {
                branches: branches.clone(),
                cases: Vec::new(),
            };
        }
        // A last branch that is left over stays a `Return`.
        for (threads, branch) in groups.into_iter().zip(branches) {
            let origin = Origin {
                item: threads[0].item,
                ..origin
            };
            self.draft.origins[branch.index()] = origin;
            self.draft.plan.steps[branch.index()] = self.branch(threads, origin);
        }
    }

    fn branch(&mut self, threads: Vec<Thread>, origin: Origin) -> Step {
        let (grammar, thread) = (self.rewriter.grammar, threads[0]);
        match self.next_symbol(thread) {
            Some(Symbol::Terminal(terminal)) => Step::Match {
                terminal,
                next: self.advance(threads, origin, false),
            },
            Some(Symbol::Nonterminal(callee)) => Step::Call {
                routine: self.routine(callee),
                floor: 0,
                next: self.advance(threads, origin, false),
            },
            None => {
                let reduce = Step::Reduce {
                    production: thread.item.production,
                    scope: thread.scope,
                };
                let kind = grammar.kind(grammar.production(thread.item.production).lhs);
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
        }
    }

    /// The step after `kernel` has moved over its next symbol.
    fn advance(&mut self, mut kernel: Vec<Thread>, origin: Origin, may_return: bool) -> StepId {
        for thread in &mut kernel {
            thread.item.dot += 1;
        }
        let slot = self.draft.reserve(origin);
        self.pending.push(Visit {
            slot,
            kernel,
            may_return,
        });
        slot
    }

    fn corner(&self, closure: &Closure, nonterminal: NonterminalId) -> Option<usize> {
        let index = self.corner_of[nonterminal.index()];
        (closure.expanded.get(index) == Some(&nonterminal)).then_some(index)
    }

    /// Expands what the style reads in place, and the members of the `opened` components.
    fn close(
        &mut self,
        visit: &Visit,
        root: NonterminalId,
        at_start: bool,
        opened: &[usize],
    ) -> Closure {
        let mut closure = Closure::default();
        let mut pending: Vec<Thread> = visit.kernel.iter().rev().copied().collect();
        if at_start {
            self.expand(root, None, visit.slot, &mut closure, &mut pending);
        }
        while let Some(&thread) = pending.last() {
            match self.next_symbol(thread) {
                Some(Symbol::Nonterminal(next))
                    if self.corner(&closure, next).is_none()
                        && (self.rewriter.expands(root, at_start, next)
                            || opened.contains(&self.rewriter.component(next))) =>
                {
                    self.expand(
                        next,
                        Some(thread.expansion),
                        visit.slot,
                        &mut closure,
                        &mut pending,
                    );
                }
                _ => closure.threads.extend(pending.pop()),
            }
        }
        closure
    }

    fn expand(
        &mut self,
        nonterminal: NonterminalId,
        around: Option<usize>,
        scope: StepId,
        closure: &mut Closure,
        pending: &mut Vec<Thread>,
    ) {
        let Rewriter { grammar, sets, .. } = self.rewriter;
        self.corner_of[nonterminal.index()] = closure.expanded.len();
        closure.expanded.push(nonterminal);
        let expansion = self.expansions.len();
        self.expansions
            .push((self.rewriter.component(nonterminal), around));
        let usable = |id: ProductionId| sets.all_productive(&grammar.production(id).rhs);
        for &production in grammar.productions_of(nonterminal).iter().rev() {
            if usable(production) {
                pending.push(Thread {
                    item: Item { production, dot: 0 },
                    scope,
                    expansion,
                });
            }
        }
    }

    /// Sorts threads into those that wait at each corner, and those that take each branch.
    fn group(
        &mut self,
        root: NonterminalId,
        at_start: bool,
        closure: &Closure,
    ) -> (Vec<Vec<Thread>>, Vec<Vec<Thread>>) {
        let (mut waiting, mut groups) = (
            vec![Vec::new(); closure.expanded.len()],
            Vec::<Vec<Thread>>::new(),
        );
        for &thread in &closure.threads {
            let symbol = self.next_symbol(thread);
            let key = match symbol {
                None => {
                    groups.push(vec![thread]);
                    continue;
                }
                Some(Symbol::Terminal(terminal)) => terminal.index(),
                Some(Symbol::Nonterminal(next)) => match self.corner(closure, next) {
                    Some(corner) if next != root || self.rewriter.expands(root, at_start, next) => {
                        waiting[corner].push(thread);
                        continue;
                    }
                    _ => self.rewriter.grammar.terminal_count() + next.index(),
                },
            };
            let index = self.branch_of[key];
            let joins = groups.get(index).is_some_and(|group| {
                let between = groups[index + 1..]
                    .iter()
                    .map(|group| self.next_symbol(group[0]));
                self.next_symbol(group[0]) == symbol
                    && self
                        .rewriter
                        .shares(root, group[0].item, thread.item, between)
            });
            if joins {
                groups[index].push(thread);
            } else {
                self.branch_of[key] = groups.len();
                groups.push(vec![thread]);
            }
        }
        (waiting, groups)
    }

    /// A component of rules to read in place, because one token cannot tell a call of it from the
    /// other branches, or cannot tell when its loop ends. Outer rules go first, since they may
    /// begin with the very rule that they overlap.
    fn overlapping(&self, root: NonterminalId, closure: &Closure) -> Option<usize> {
        let Rewriter {
            grammar,
            sets,
            style: Style::Factored { troubled },
            ..
        } = self.rewriter
        else {
            return None;
        };
        if troubled.is_empty() || self.fuel == 0 {
            return None;
        }
        let (mut calls, mut callees) = (Vec::new(), Vec::new());
        let mut once = TerminalSet::new(grammar.terminal_count());
        let mut twice = once.clone();
        for &thread in &closure.threads {
            match self.next_symbol(thread) {
                Some(Symbol::Terminal(terminal)) => _ = once.insert(terminal),
                Some(Symbol::Nonterminal(next)) if self.corner(closure, next).is_none() => {
                    calls.push((next, thread));
                    callees.push(next);
                }
                _ => {}
            }
        }
        callees.arrange();
        callees.dedup();
        for &callee in &callees {
            twice.union_with_common(&once, sets.first(callee));
            once.union_with(sets.first(callee));
        }
        let wanted = calls.iter().filter(|&&(callee, thread)| {
            troubled[root.index()] && sets.first(callee).intersects(&twice)
                || troubled[callee.index()]
                    && self
                        .rewriter
                        .loop_overlaps(callee, &grammar.rest(thread.item)[1..])
        });
        let mut components: Vec<_> = wanted.map(|call| self.rewriter.component(call.0)).collect();
        components.sort_unstable();
        components.into_iter().rfind(|&component| {
            let mut calls = calls
                .iter()
                .filter(|call| self.rewriter.component(call.0) == component);
            calls.all(|call| !self.lies_within(call.1, component))
        })
    }

    fn lies_within(&self, thread: Thread, component: usize) -> bool {
        let mut around =
            std::iter::successors(Some(thread.expansion), |&inner| self.expansions[inner].1);
        around.any(|expansion| self.expansions[expansion].0 == component)
    }
}
