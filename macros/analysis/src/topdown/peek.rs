//! Looks past the next token, for just those decisions and tokens that need it.
//!
//! All branches are run side by side over each string that several of them allow. A run that leaves
//! the deciding routine goes on in every caller, which is strong LL(k). It remembers when it left,
//! so that callers can be told apart afterwards. The draft must have no cycle that takes no token.

use super::draft::Draft;
use super::flow::Flow;
use super::{Case, Step, StepId};
use crate::sorted::{Arrange, SortedSet};
use crate::{Grammar, ProductionId, Sets, TerminalId, TerminalSet};
use std::collections::{HashMap, HashSet};

/// Stands for the step that takes `END` after an entry.
const ACCEPT: StepId = StepId(u32::MAX);
/// The empty stack.
const EMPTY: u32 = 0;
/// What a look-up in a hash table costs, next to a plain step.
const HASHING: usize = 8;

/// One way through the steps.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Run {
    branch: u32,
    step: StepId,
    /// The steps to return to.
    stack: u32,
    /// The first reduction on the way to the last token, if the grammar has declarations.
    reduced: Option<ProductionId>,
    /// Whether a declaration might rule on any reduction on that way.
    declared: bool,
    /// How many tokens had been taken when the deciding routine returned.
    left: Option<u8>,
}

/// Stacks with shared bottoms, where equal stacks have equal numbers.
#[derive(Default)]
struct Stacks {
    cells: Vec<(StepId, u32)>,
    numbers: HashMap<(StepId, u32), u32>,
}

impl Stacks {
    fn push(&mut self, top: StepId, below: u32) -> u32 {
        *self.numbers.entry((top, below)).or_insert_with(|| {
            self.cells.push((top, below));
            self.cells.len() as u32
        })
    }

    fn pop(&self, stack: u32) -> Option<(StepId, u32)> {
        (stack != EMPTY).then(|| self.cells[stack as usize - 1])
    }
}

/// Tokens that several branches allow.
pub(super) struct Tie {
    pub lookahead: Vec<TerminalId>,
    /// Each branch, with how many of the tokens its routine takes if it leaves some to the caller.
    /// Sorted.
    pub ways: Vec<(u32, Option<u8>)>,
    /// Whether a declaration would have a say here in an LR(1) parser, so that reading on could
    /// contradict it.
    pub declared: bool,
}

impl Tie {
    pub fn branches(&self) -> Vec<u32> {
        let mut branches: Vec<_> = self.ways.iter().map(|way| way.0).collect();
        branches.dedup();
        branches
    }

    /// Two branches that tie whoever the caller is, as long as it allows either.
    pub fn inevitable(&self) -> Option<(u32, u32)> {
        let mut pairs = self
            .ways
            .iter()
            .flat_map(|&one| self.ways.iter().map(move |&other| (one, other)));
        let clash = |one: Option<u8>, other: Option<u8>| {
            self.declared || one == other || one.and(other).is_none()
        };
        pairs
            .find(|(one, other)| one.0 < other.0 && clash(one.1, other.1))
            .map(|(one, other)| (one.0, other.0))
    }
}

pub(super) struct Peeker<'a> {
    grammar: &'a Grammar,
    draft: &'a Draft,
    flow: &'a Flow,
    stacks: Stacks,
    /// The tokens that a greedy item could take, if the grammar has any declaration.
    coveted: Option<TerminalSet>,
    /// How much more work may be done. An answer that would take more is `None`.
    pub fuel: usize,
}

impl<'a> Peeker<'a> {
    pub fn new(
        grammar: &'a Grammar,
        sets: &Sets,
        draft: &'a Draft,
        flow: &'a Flow,
        fuel: usize,
    ) -> Self {
        let mut coveted = None;
        for production in grammar
            .productions()
            .iter()
            .filter(|it| it.greedy || it.precedence.is_some())
        {
            let coveted = coveted.get_or_insert_with(|| TerminalSet::new(grammar.terminal_count()));
            for &symbol in production.rhs.iter().filter(|_| production.greedy) {
                sets.add_first_of(&[symbol], coveted);
            }
        }
        Self {
            grammar,
            draft,
            flow,
            stacks: Stacks::default(),
            coveted,
            fuel,
        }
    }

    /// Tells apart the `candidates` among `branches`, which all allow `terminal`, with at most `k`
    /// tokens. `on_tie` gives the case where that is not enough, or `None` to give up.
    pub fn case(
        &mut self,
        branches: &[StepId],
        candidates: &[u32],
        terminal: TerminalId,
        k: usize,
        on_tie: &mut dyn FnMut(Tie) -> Option<Case>,
    ) -> Option<Case> {
        let runs: Vec<_> = candidates
            .iter()
            .map(|&branch| start(branch, branches[branch as usize]))
            .collect();
        self.split(&runs, &mut vec![terminal], k, on_tie)
    }

    /// The ways in which `tokens` can come next at `step`: how many of them its routine takes, or
    /// `None` for all.
    pub fn ways(&mut self, step: StepId, tokens: &[TerminalId]) -> Option<Vec<Option<u8>>> {
        let mut runs = vec![start(0, step)];
        for (taken, &terminal) in tokens.iter().enumerate() {
            runs = self.take(&runs, terminal, taken)?;
        }
        let mut ways: Vec<_> = runs.iter().map(|run| run.left).collect();
        ways.arrange();
        ways.dedup();
        Some(ways)
    }

    /// The case for the last token of `lookahead`, which `runs` of several branches are about to
    /// take.
    fn split(
        &mut self,
        runs: &[Run],
        lookahead: &mut Vec<TerminalId>,
        k: usize,
        on_tie: &mut dyn FnMut(Tie) -> Option<Case>,
    ) -> Option<Case> {
        let terminal = lookahead[lookahead.len() - 1];
        let runs = self.take(runs, terminal, lookahead.len() - 1)?;
        let declared = self.coveted.is_some() && is_declared(&runs);
        if declared || lookahead.len() == k || terminal == TerminalId::END {
            let mut ways: Vec<_> = runs.iter().map(|run| (run.branch, run.left)).collect();
            ways.arrange();
            ways.dedup();
            return on_tie(Tie {
                lookahead: lookahead.clone(),
                ways,
                declared,
            });
        }
        let mut all = TerminalSet::new(self.grammar.terminal_count());
        let mut allowed = Vec::new();
        for runs in runs.chunk_by(|one, other| one.branch == other.branch) {
            let mut ahead = TerminalSet::new(self.grammar.terminal_count());
            runs.iter().for_each(|&run| self.add_ahead(run, &mut ahead));
            all.union_with(&ahead);
            allowed.push((runs[0].branch, ahead));
        }
        let mut cases = Vec::new();
        for next in all.iter() {
            self.spend(1)?;
            let mut takers = allowed.iter().filter(|(_, ahead)| ahead.contains(next));
            let case = match (takers.next(), takers.next()) {
                (Some(&(branch, _)), None) => Case::Branch(branch),
                _ => {
                    lookahead.push(next);
                    let case = self.split(&runs, lookahead, k, on_tie)?;
                    lookahead.pop();
                    case
                }
            };
            cases.push((next, case));
        }
        Some(peek_if_needed(cases))
    }

    #[inline(always)]
    fn spend(&mut self, amount: usize) -> Option<()> {
        self.fuel = self.fuel.saturating_sub(amount);
        if self.fuel == 0 { None } else { Some(()) }
    }

    fn add_ahead(
        &self,
        Run {
            mut step,
            mut stack,
            ..
        }: Run,
        ahead: &mut TerminalSet,
    ) {
        loop {
            ahead.union_with(&self.flow.first[step.index()]);
            if !self.flow.ends[step.index()] {
                return;
            }
            let Some((next, below)) = self.stacks.pop(stack) else {
                break;
            };
            (step, stack) = (next, below);
        }
        ahead.union_with(&self.flow.follow[self.draft.routine_of(step).index()]);
    }

    /// Moves `runs` past `terminal`, which comes after `taken` others. The result is sorted by
    /// branch.
    fn take(&mut self, runs: &[Run], terminal: TerminalId, taken: usize) -> Option<Vec<Run>> {
        let Self { draft, flow, .. } = *self;
        let (mut after, mut seen) = (Vec::new(), HashSet::new());
        let mut pending: Vec<_> = runs
            .iter()
            .rev()
            .map(|&run| Run {
                reduced: None,
                declared: false,
                ..run
            })
            .collect();
        while let Some(run) = pending.pop() {
            self.spend(1)?;
            if run.step == ACCEPT {
                after.extend((terminal == TerminalId::END).then_some(run));
                continue;
            }
            if !flow.allows(draft, run.step, terminal) {
                continue;
            }
            let at = |step: StepId| Run { step, ..run };
            match *draft.plan.step(run.step) {
                Step::Match { next, .. } => after.push(at(next)),
                Step::Require { next, .. } | Step::Scope { body: next, .. } => {
                    pending.push(at(next))
                }
                Step::Choose { ref branches, .. } => {
                    pending.extend(branches.iter().map(|&branch| at(branch)))
                }
                // The steps form trees, so ways only meet by these three.
                _ if !seen.insert(run) => {}
                Step::Call { routine, next, .. } => {
                    self.spend(HASHING)?;
                    pending.push(Run {
                        stack: self.stacks.push(next, run.stack),
                        ..at(draft.body(routine))
                    });
                }
                Step::Reduce { production, .. } => {
                    self.spend(HASHING)?;
                    let mut run = at(StepId::new(flow.silent[run.step.index()][0]));
                    if let Some(coveted) = &self.coveted {
                        run.reduced = run.reduced.or(Some(production));
                        run.declared |= coveted.contains(terminal)
                            || self.grammar.production(production).greedy
                            || self.grammar.ruling(terminal, production).is_some();
                    }
                    pending.push(run);
                }
                Step::Return => match self.stacks.pop(run.stack) {
                    Some((next, stack)) => pending.push(Run { stack, ..at(next) }),
                    None => {
                        let (routine, left) =
                            (draft.routine_of(run.step), run.left.or(Some(taken as u8)));
                        pending.extend(flow.sites[routine.index()].iter().map(|site| Run {
                            left,
                            ..at(site.next)
                        }));
                        pending.extend(
                            draft
                                .plan
                                .entries
                                .contains(&routine)
                                .then(|| Run { left, ..at(ACCEPT) }),
                        );
                    }
                },
            }
        }
        Some(after)
    }
}

/// Whether a declaration might rule on a reduction against a shift, at once or after a reduction
/// that branches share. Nothing rules between different reductions.
fn is_declared(runs: &[Run]) -> bool {
    let kinds: SortedSet<_> = runs
        .iter()
        .map(|run| (run.branch, run.reduced, run.declared))
        .collect();
    kinds.iter().any(|&(branch, reduced, declared)| {
        declared
            && kinds
                .iter()
                .any(|other| other.1.is_none() || other.0 != branch && other.1 == reduced)
    })
}

fn start(branch: u32, step: StepId) -> Run {
    Run {
        branch,
        step,
        stack: EMPTY,
        reduced: None,
        declared: false,
        left: None,
    }
}

/// Looks at the next token, unless that makes no difference.
pub(super) fn peek_if_needed(mut cases: Vec<(TerminalId, Case)>) -> Case {
    match cases.first() {
        Some((_, first))
            if !matches!(first, Case::Peek(_)) && cases.iter().all(|case| case.1 == *first) =>
        {
            cases.swap_remove(0).1
        }
        _ => Case::Peek(cases),
    }
}
