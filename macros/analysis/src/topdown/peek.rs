//! Looks past the next token, for just those decisions and tokens that need it.
//!
//! ```text
//! s ::= label | call;
//! label ::= NAME ":";   call ::= NAME "(" ")";
//! ```
//!
//! Both branches of `s` allow `NAME`. They are run side by side over it, after which one allows
//! `":"` and the other `"("`. So the case for `NAME` is a `Peek` with those two cases.
//!
//! A configuration that leaves the deciding routine goes on in every caller, which is strong LL(k).
//! It remembers when it left, so that callers can be told apart afterwards. The draft must have no
//! cycle that takes no token.

use super::draft::Draft;
use super::flow::Flow;
use super::{Case, Step, StepId};
use crate::sorted::{Arrange, SortedSet};
use crate::{Grammar, Preferences, ProductionId, Sets, TerminalId, TerminalSet};
use std::collections::{HashMap, HashSet};

/// Stands for the step that takes `END` after an entry.
const ACCEPT: StepId = StepId(u32::MAX);
/// What a look-up in a hash table costs, next to a plain step.
const HASHING: usize = 8;

/// Several branches of one decision that allow one token.
#[derive(Clone, Copy)]
pub(super) struct Rivalry<'a> {
    pub decision: StepId,
    pub branches: &'a [StepId],
    /// Positions in `branches`.
    pub candidates: &'a [u32],
    pub terminal: TerminalId,
}

/// Tokens that several branches allow.
pub(super) struct Tie {
    pub lookahead: Vec<TerminalId>,
    /// Sorted.
    pub ways: Vec<Way>,
    /// Whether a declaration would have a say here in an LR(1) parser, so that reading on could
    /// contradict it.
    pub declared: bool,
}

/// How a branch allows the tokens of a tie.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Way {
    pub branch: u32,
    /// How many of the tokens its routine takes, if it leaves some to the caller.
    pub returns_after: Option<u8>,
}

impl Tie {
    /// The branches that tie, in order.
    pub fn branches(&self) -> Vec<u32> {
        let mut branches: Vec<_> = self.ways.iter().map(|way| way.branch).collect();
        branches.dedup();
        branches
    }

    /// Two branches that tie whoever the caller is, as long as it allows either.
    pub fn inevitable(&self) -> Option<[u32; 2]> {
        for one in &self.ways {
            for other in self.ways.iter().filter(|other| one.branch < other.branch) {
                // Only if both leave tokens to the caller, and not the same ones, can a caller
                // allow one way without the other.
                let caller_may_tell = one.returns_after.is_some()
                    && other.returns_after.is_some()
                    && one.returns_after != other.returns_after;
                if self.declared || !caller_may_tell {
                    return Some([one.branch, other.branch]);
                }
            }
        }
        None
    }
}

/// Where one way through the steps has got to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Configuration {
    /// The branch that it started with.
    branch: u32,
    step: StepId,
    /// The steps to return to.
    stack: StackId,
    /// The first reduction on the way to the last token, if the grammar has declarations.
    reduced: Option<ProductionId>,
    /// Whether a declaration might rule on any reduction on that way.
    declared: bool,
    /// The highest rank among the reductions on that way.
    rank: u32,
    /// How many tokens had been taken when the deciding routine returned.
    returned_after: Option<u8>,
}

impl Configuration {
    fn start(branch: u32, step: StepId) -> Self {
        Self {
            branch,
            step,
            stack: StackId::EMPTY,
            reduced: None,
            declared: false,
            rank: 0,
            returned_after: None,
        }
    }

    #[inline(always)]
    fn at(self, step: StepId) -> Self {
        Self { step, ..self }
    }
}

/// One of [`Stacks`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct StackId(u32);

impl StackId {
    const EMPTY: Self = Self(0);
}

/// A stack that is not empty.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Frame {
    top: StepId,
    below: StackId,
}

/// Stacks with shared bottoms, where equal stacks have equal ids.
#[derive(Default)]
struct Stacks {
    frames: Vec<Frame>,
    ids: HashMap<Frame, StackId>,
}

impl Stacks {
    fn push(&mut self, top: StepId, below: StackId) -> StackId {
        let frame = Frame { top, below };
        *self.ids.entry(frame).or_insert_with(|| {
            self.frames.push(frame);
            StackId(self.frames.len() as u32)
        })
    }

    fn pop(&self, stack: StackId) -> Option<Frame> {
        (stack != StackId::EMPTY).then(|| self.frames[stack.0 as usize - 1])
    }
}

/// Runs the steps of a draft over strings of tokens.
pub(super) struct Peeker<'a> {
    grammar: &'a Grammar,
    draft: &'a Draft,
    flow: &'a Flow,
    preferences: &'a Preferences,
    stacks: Stacks,
    /// The tokens that a greedy item could take, if the grammar has any declaration.
    greedy_tokens: Option<TerminalSet>,
    /// How much more work may be done. An answer that would take more is `None`.
    pub fuel: usize,
}

impl<'a> Peeker<'a> {
    pub fn new(
        grammar: &'a Grammar,
        sets: &Sets,
        preferences: &'a Preferences,
        draft: &'a Draft,
        flow: &'a Flow,
        fuel: usize,
    ) -> Self {
        let mut has_declarations = preferences.is_declared();
        let mut greedy_tokens = TerminalSet::new(grammar.terminal_count());
        for production in grammar.productions() {
            has_declarations |= production.greedy || production.precedence.is_some();
            if production.greedy {
                for &symbol in &production.rhs {
                    sets.add_first_of(&[symbol], &mut greedy_tokens);
                }
            }
        }

        Self {
            grammar,
            draft,
            flow,
            preferences,
            stacks: Stacks::default(),
            greedy_tokens: has_declarations.then_some(greedy_tokens),
            fuel,
        }
    }

    /// Tells the candidates of `rivalry` apart with at most `k` tokens. `on_tie` gives the case
    /// where that is not enough, or `None` to give up.
    pub fn case(
        &mut self,
        rivalry: Rivalry,
        k: usize,
        on_tie: &mut dyn FnMut(Tie) -> Option<Case>,
    ) -> Option<Case> {
        let start = |&branch: &u32| Configuration::start(branch, rivalry.branches[branch as usize]);
        let starts: Vec<_> = rivalry.candidates.iter().map(start).collect();
        self.split(&starts, &mut vec![rivalry.terminal], k, on_tie)
    }

    /// The ways in which `tokens` can come next at `step`: how many of them its routine takes, or
    /// `None` for all.
    pub fn ways(&mut self, step: StepId, tokens: &[TerminalId]) -> Option<Vec<Option<u8>>> {
        let mut alive = vec![Configuration::start(0, step)];
        for (taken, &terminal) in tokens.iter().enumerate() {
            alive = self.take(&alive, terminal, taken)?;
        }

        let mut ways: Vec<_> = alive.iter().map(|it| it.returned_after).collect();
        ways.arrange();
        ways.dedup();
        Some(ways)
    }

    /// The case for the last token of `lookahead`, which configurations of several branches are
    /// about to take.
    fn split(
        &mut self,
        before: &[Configuration],
        lookahead: &mut Vec<TerminalId>,
        k: usize,
        on_tie: &mut dyn FnMut(Tie) -> Option<Case>,
    ) -> Option<Case> {
        let taken = lookahead.len() - 1;
        let terminal = lookahead[taken];
        let alive = self.take(before, terminal, taken)?;

        // The sets of tokens know nothing of `!x`, so fewer branches may be left than they say.
        match (alive.first(), alive.last()) {
            (Some(first), Some(last)) if first.branch != last.branch => {}
            (Some(only), _) => return Some(Case::Branch(only.branch)),
            (None, _) => return Some(Case::Branch(before[0].branch)),
        }

        let declared =
            self.greedy_tokens.is_some() && (is_declared(&alive) || is_preferred(&alive));
        if declared || lookahead.len() == k || terminal == TerminalId::END {
            return on_tie(Tie {
                lookahead: lookahead.clone(),
                ways: ways_of(&alive),
                declared,
            });
        }

        // A token that just one branch allows decides at once. Only a shared one is run through the
        // steps.
        let mut all = TerminalSet::new(self.grammar.terminal_count());
        let mut allowed = Vec::new();
        for of_branch in alive.chunk_by(|one, other| one.branch == other.branch) {
            let mut ahead = TerminalSet::new(self.grammar.terminal_count());
            for &configuration in of_branch {
                self.add_ahead(configuration, &mut ahead);
            }
            all.union_with(&ahead);
            allowed.push((of_branch[0].branch, ahead));
        }

        let mut cases = Vec::new();
        for next in all.iter() {
            self.spend(1)?;

            let mut takers = allowed.iter().filter(|(_, ahead)| ahead.contains(next));
            if let (Some(&(branch, _)), None) = (takers.next(), takers.next()) {
                cases.push((next, Case::Branch(branch)));
                continue;
            }

            lookahead.push(next);
            cases.push((next, self.split(&alive, lookahead, k, on_tie)?));
            lookahead.pop();
        }
        Some(peek_if_needed(cases))
    }

    #[inline(always)]
    fn spend(&mut self, amount: usize) -> Option<()> {
        self.fuel = self.fuel.saturating_sub(amount);
        if self.fuel == 0 { None } else { Some(()) }
    }

    /// Adds the tokens that `configuration` can take next.
    fn add_ahead(&self, configuration: Configuration, ahead: &mut TerminalSet) {
        let mut step = configuration.step;
        let mut stack = configuration.stack;
        loop {
            ahead.union_with(&self.flow.first[step.index()]);
            if !self.flow.ends[step.index()] {
                return;
            }

            let Some(frame) = self.stacks.pop(stack) else {
                break;
            };
            step = frame.top;
            stack = frame.below;
        }
        ahead.union_with(&self.flow.follow[self.draft.routine_of(step).index()]);
    }

    /// Moves configurations past `terminal`, which comes after `taken` others. The result is sorted
    /// by branch.
    fn take(
        &mut self,
        before: &[Configuration],
        terminal: TerminalId,
        taken: usize,
    ) -> Option<Vec<Configuration>> {
        let Self { draft, flow, .. } = *self;

        // A declaration rules on the reductions right before one token, so earlier ones are
        // forgotten.
        let afresh = |&configuration: &Configuration| Configuration {
            reduced: None,
            declared: false,
            rank: 0,
            ..configuration
        };
        let mut pending: Vec<_> = before.iter().rev().map(afresh).collect();
        let mut seen = HashSet::new();
        let mut after = Vec::new();

        while let Some(mut current) = pending.pop() {
            self.spend(1)?;
            if current.step == ACCEPT {
                after.extend((terminal == TerminalId::END).then_some(current));
                continue;
            }
            if !flow.allows(draft, current.step, terminal) {
                continue;
            }

            match *draft.plan.step(current.step) {
                Step::Match { next, .. } => after.push(current.at(next)),
                Step::Require { next, .. } | Step::Scope { body: next, .. } => {
                    pending.push(current.at(next));
                }
                Step::Choose { ref branches, .. } => {
                    pending.extend(branches.iter().map(|&branch| current.at(branch)));
                }
                // The steps form trees, so ways only meet by the three kinds below.
                _ if !seen.insert(current) => {}
                Step::Call { routine, next, .. } => {
                    self.spend(HASHING)?;
                    current.stack = self.stacks.push(next, current.stack);
                    pending.push(current.at(draft.body(routine)));
                }
                Step::Reduce { production, .. } if self.grammar.bars(production, terminal) => {}
                Step::Reduce { production, .. } => {
                    self.spend(HASHING)?;
                    self.note_reduction(&mut current, production, terminal);

                    let corner = flow.silent[current.step.index()][0];
                    pending.push(current.at(StepId::new(corner)));
                }
                Step::Return => self.return_from(current, taken, &mut pending),
            }
        }
        Some(after)
    }

    /// Records that `configuration` reduces `production` before it takes `terminal`.
    fn note_reduction(
        &self,
        configuration: &mut Configuration,
        production: ProductionId,
        terminal: TerminalId,
    ) {
        if let Some(greedy_tokens) = &self.greedy_tokens {
            configuration.reduced.get_or_insert(production);
            configuration.rank = configuration.rank.max(self.preferences.rank(production));
            configuration.declared |= greedy_tokens.contains(terminal)
                || self.grammar.production(production).greedy
                || self.grammar.ruling(terminal, production).is_some();
        }
    }

    /// Goes on in the caller that is on the stack, or with none there, in every caller.
    fn return_from(
        &self,
        mut configuration: Configuration,
        taken: usize,
        pending: &mut Vec<Configuration>,
    ) {
        if let Some(frame) = self.stacks.pop(configuration.stack) {
            configuration.stack = frame.below;
            pending.push(configuration.at(frame.top));
            return;
        }

        configuration.returned_after.get_or_insert(taken as u8);
        let routine = self.draft.routine_of(configuration.step);
        for site in &self.flow.sites[routine.index()] {
            pending.push(configuration.at(site.next));
        }
        if self.draft.plan.entries.contains(&routine) {
            pending.push(configuration.at(ACCEPT));
        }
    }
}

/// The distinct ways among `configurations`, sorted.
fn ways_of(configurations: &[Configuration]) -> Vec<Way> {
    let way = |configuration: &Configuration| Way {
        branch: configuration.branch,
        returns_after: configuration.returned_after,
    };

    let mut ways: Vec<_> = configurations.iter().map(way).collect();
    ways.arrange();
    ways.dedup();
    ways
}

/// Whether a declaration might rule on a reduction against a shift, at once or after a reduction
/// that branches share. Precedence and greed do not rule between different reductions.
fn is_declared(configurations: &[Configuration]) -> bool {
    let kinds: SortedSet<_> = configurations
        .iter()
        .map(|it| (it.branch, it.reduced, it.declared))
        .collect();

    kinds.iter().any(|&(branch, reduced, declared)| {
        declared
            && kinds.iter().any(|&(other_branch, other_reduced, _)| {
                let shifts = other_reduced.is_none();
                shifts || other_branch != branch && other_reduced == reduced
            })
    })
}

/// Whether `#[prefer]` might rule between the reductions of two branches.
fn is_preferred(configurations: &[Configuration]) -> bool {
    let reducing = configurations.iter().filter(|it| it.reduced.is_some());
    let kinds: SortedSet<_> = reducing.map(|it| (it.branch, it.rank)).collect();

    kinds.iter().any(|&(branch, rank)| {
        kinds
            .iter()
            .any(|&(other_branch, other_rank)| other_branch != branch && other_rank != rank)
    })
}

/// Looks at the next token, unless that makes no difference.
pub(super) fn peek_if_needed(mut cases: Vec<(TerminalId, Case)>) -> Case {
    if let Some((_, first)) = cases.first()
        && !matches!(first, Case::Peek(_))
        && cases.iter().all(|(_, case)| case == first)
    {
        let (_, only) = cases.swap_remove(0);
        return only;
    }
    Case::Peek(cases)
}
