//! Lets precedence and greed choose among branches, just as they would choose for a canonical LR(1)
//! parser.
//!
//! Each branch is traced to the first thing that an LR parser would do: a shift or a reduction. A
//! ruling for the shift is right even for callers that would never reduce on the token. A ruling
//! against it is only followed where every caller would, and is otherwise left as a conflict.

use super::draft::Draft;
use super::flow::Flow;
use super::{Case, RoutineId, Step, StepId};
use crate::sorted::Arrange;
use crate::{
    Associativity, Grammar, Item, NonterminalKind, Precedence, ProductionId, Reason, Ruling, Sets,
    TerminalId, TerminalSet,
};

pub(super) type Settlement = (TerminalId, ProductionId, Reason);

/// Gives a floor to each call that reads the last operand of a production with a level, where that
/// stops an operator.
pub(super) fn assign_floors(grammar: &Grammar, draft: &mut Draft, flow: &Flow) {
    for (decision, branches) in draft.decisions() {
        let loops = branches
            .last()
            .is_some_and(|&last| *draft.plan.step(last) == Step::Return);
        if !loops || grammar.kind(draft.owner(decision)) != NonterminalKind::Rule {
            continue;
        }
        for site in &flow.sites[draft.routine_of(decision).index()] {
            let Some((reduce, production)) = operand_of(grammar, draft, site.next) else {
                continue;
            };
            let level = grammar.production(production).precedence.unwrap_or(0);
            let stopped: Vec<_> = flow.first[decision.index()]
                .iter()
                .filter(|&operator| {
                    matches!(
                        grammar.ruling(operator, production),
                        Some(Ruling::Reduce | Ruling::Reject)
                    )
                })
                .collect();
            if !stopped.is_empty()
                && stopped
                    .iter()
                    .all(|&operator| flow.always_allows(draft, reduce, operator))
                && let Step::Call { floor, .. } = &mut draft.plan.steps[site.call.index()]
            {
                *floor = level;
            }
        }
    }
}

/// The reduction of a production with a level that can come right at `step`, which follows a call.
pub(super) fn operand_of(
    grammar: &Grammar,
    draft: &Draft,
    step: StepId,
) -> Option<(StepId, ProductionId)> {
    let place = draft.origins[step.index()].place;
    draft.ways(&step).iter().find_map(|&branch| {
        match (draft.plan.step(branch), draft.origins[branch.index()]) {
            (&Step::Reduce { production, .. }, origin)
                if origin.place == place && origin.item.dot > 0 =>
            {
                grammar
                    .production(production)
                    .precedence
                    .map(|_| (branch, production))
            }
            _ => None,
        }
    })
}

pub(super) fn is_nonassociative(grammar: &Grammar, level: u32) -> bool {
    let nonassociative = Some(Precedence {
        level,
        associativity: Associativity::NonAssociative,
    });
    grammar
        .terminal_ids()
        .any(|terminal| grammar.precedence(terminal) == nonassociative)
}

/// What declarations leave of the branches that allow a token.
pub(super) struct Verdict {
    /// None is left if the token is rejected.
    pub branches: Vec<u32>,
    /// The branch that returns, if the floor has a say.
    pub exit: Option<u32>,
}

impl Verdict {
    /// Puts the choice among the remaining branches under the floor's ruling.
    pub fn wrap(&self, grammar: &Grammar, terminal: TerminalId, case: Case) -> Case {
        match (self.exit, grammar.precedence(terminal)) {
            (Some(exit), Some(precedence)) => Case::Climb {
                precedence,
                shift: Box::new(case),
                exit,
            },
            _ => case,
        }
    }
}

/// What an LR parser could do first on the way that a branch takes.
struct Moves {
    shifts: TerminalSet,
    /// Each `Reduce`, and whether the floor stands for its level.
    reductions: Vec<(StepId, ProductionId, bool)>,
    /// The greedy items that were met.
    greedy: Vec<Item>,
}

pub(super) struct Settler<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    draft: &'a Draft,
    flow: &'a Flow,
    has_greed: bool,
    /// By step, for those that are branches.
    moves: Vec<Option<Box<Moves>>>,
    /// By step: the last branch whose trace came by.
    traced_for: Vec<Option<StepId>>,
    pub settlements: Vec<Settlement>,
}

impl<'a> Settler<'a> {
    pub fn new(grammar: &'a Grammar, sets: &'a Sets, draft: &'a Draft, flow: &'a Flow) -> Self {
        let has_greed = grammar
            .productions()
            .iter()
            .any(|production| production.greedy);
        let moves = draft.origins.iter().map(|_| None).collect();
        let traced_for = vec![None; draft.origins.len()];
        Self {
            grammar,
            sets,
            draft,
            flow,
            has_greed,
            moves,
            traced_for,
            settlements: Vec::new(),
        }
    }

    /// Narrows down the `candidates`, which are positions in `branches`.
    pub fn settle(
        &mut self,
        branches: &[StepId],
        candidates: Vec<u32>,
        terminal: TerminalId,
    ) -> Verdict {
        let mut verdict = Verdict {
            branches: candidates,
            exit: None,
        };
        if !self.has_greed && self.grammar.precedence(terminal).is_none() {
            return verdict;
        }
        for &candidate in &verdict.branches {
            self.trace(branches[candidate as usize]);
        }
        let Self {
            grammar,
            draft,
            flow,
            ..
        } = *self;
        let moves = |candidate: u32| {
            self.moves[branches[candidate as usize].index()]
                .as_ref()
                .expect("it was traced")
        };
        let reductions = |candidate: u32| {
            moves(candidate)
                .reductions
                .iter()
                .filter(|reduction| flow.allows(draft, reduction.0, terminal))
        };
        // What a caller does with the token is no shift of ours: other callers may not.
        let (shifting, others): (Vec<u32>, Vec<u32>) =
            verdict.branches.iter().partition(|&&candidate| {
                moves(candidate).shifts.contains(terminal)
                    && *draft.plan.step(branches[candidate as usize]) != Step::Return
            });
        if shifting.is_empty() {
            return verdict;
        }
        let only_shifts = shifting
            .iter()
            .all(|&candidate| reductions(candidate).next().is_none());
        let greedy: Vec<Item> = shifting
            .iter()
            .flat_map(|&candidate| &moves(candidate).greedy)
            .copied()
            .collect();
        let mut settled = Vec::new();
        for &candidate in &others {
            let branch = branches[candidate as usize];
            let (mut loses, mut provided) =
                (!moves(candidate).shifts.contains(terminal), Vec::new());
            for &(reduce, production, floored) in reductions(candidate) {
                let by_precedence = (terminal, production, Reason::Precedence);
                match grammar.ruling(terminal, production) {
                    Some(Ruling::Shift) => provided.push(by_precedence),
                    Some(_) if only_shifts && floored => {
                        verdict.exit = Some(candidate);
                        settled.push(by_precedence);
                    }
                    Some(ruling)
                        if only_shifts
                            && others.len() == 1
                            && reduce == branch
                            && flow.always_allows(draft, reduce, terminal) =>
                    {
                        verdict
                            .branches
                            .retain(|&kept| kept == candidate && ruling == Ruling::Reduce);
                        settled.push(by_precedence);
                        loses = false;
                    }
                    Some(_) => loses = false,
                    None => {
                        let reasons = self.greed(branch, reduce, production, &greedy, terminal);
                        loses &= !reasons.is_empty();
                        provided.extend(
                            reasons
                                .into_iter()
                                .map(|by| (terminal, production, Reason::Greedy(by))),
                        );
                    }
                }
            }
            if loses {
                verdict.branches.retain(|&kept| kept != candidate);
                settled.append(&mut provided);
            }
        }
        self.settlements.append(&mut settled);
        verdict
    }

    fn trace(&mut self, branch: StepId) {
        if self.moves[branch.index()].is_some() {
            return;
        }
        let Self {
            grammar,
            draft,
            flow,
            ..
        } = *self;
        let shifts = TerminalSet::new(grammar.terminal_count());
        let mut moves = Moves {
            shifts,
            reductions: Vec::new(),
            greedy: Vec::new(),
        };
        let (mut pending, mut floored, mut places) = (vec![branch], Vec::new(), Vec::new());
        if *draft.plan.step(branch) == Step::Return {
            let routine = draft.routine_of(branch);
            if draft.plan.entries.contains(&routine) {
                moves.shifts.insert(TerminalId::END);
            }
            for site in &flow.sites[routine.index()] {
                pending.push(site.next);
                if matches!(draft.plan.step(site.call), Step::Call { floor: 1.., .. }) {
                    floored.extend(operand_of(grammar, draft, site.next).map(|operand| operand.0));
                }
            }
        }
        while let Some(step) = pending.pop() {
            if self.traced_for[step.index()].replace(branch) == Some(branch) {
                continue;
            }
            if self.has_greed {
                let origin = draft.origins[step.index()];
                places.extend([origin.place, origin.kernel.unwrap_or(origin.place)]);
            }
            match *draft.plan.step(step) {
                Step::Match { terminal, .. } => _ = moves.shifts.insert(terminal),
                Step::Call { routine, .. } => pending.push(draft.body(routine)),
                Step::Require { next, .. } | Step::Scope { body: next, .. } => pending.push(next),
                Step::Choose { ref branches, .. } => pending.extend(branches),
                Step::Reduce { production, .. } => {
                    moves
                        .reductions
                        .push((step, production, floored.contains(&step)))
                }
                Step::Return => {}
            }
        }
        places.arrange();
        places.dedup();
        moves.greedy = places
            .into_iter()
            .flat_map(|place| self.greedy_items(place))
            .collect();
        self.moves[branch.index()] = Some(Box::new(moves));
    }

    fn greedy_items(&self, place: usize) -> impl Iterator<Item = Item> {
        self.draft.places[place]
            .iter()
            .copied()
            .filter(|item| self.grammar.production(item.production).greedy)
    }

    fn goes_on_with(&self, item: Item, terminal: TerminalId) -> bool {
        self.sets
            .first_of(self.grammar.rest(item))
            .0
            .contains(terminal)
    }

    /// The greedy productions that make `terminal` win over ending `production`, given the greedy
    /// `items` on its way.
    fn greed(
        &self,
        branch: StepId,
        reduce: StepId,
        production: ProductionId,
        items: &[Item],
        terminal: TerminalId,
    ) -> Vec<ProductionId> {
        let (ended, origin) = (
            self.grammar.production(production),
            self.draft.origins[reduce.index()],
        );
        let items = items
            .iter()
            .copied()
            .chain(self.greedy_items(origin.kernel.unwrap_or(origin.place)));
        let mut reasons: Vec<_> = items
            .filter(|item| {
                item.dot > 0 || self.grammar.production(item.production).lhs == ended.lhs
            })
            .filter(|&item| self.goes_on_with(item, terminal))
            .map(|item| item.production)
            .collect();
        reasons.extend(ended.greedy.then_some(production));
        if self.has_greed && self.draft.origins[branch.index()].kernel.is_none() {
            let (found, everywhere) = self.greedy_callers(branch, terminal);
            if everywhere || !reasons.is_empty() {
                reasons.extend(found);
            }
        }
        reasons
    }

    /// At the start of a routine, the kernel items are its callers'. Finds the greedy ones that go
    /// on with `terminal`, and tells whether there is one wherever `branch` could be taken on
    /// it.
    fn greedy_callers(&self, branch: StepId, terminal: TerminalId) -> (Vec<ProductionId>, bool) {
        let Self { draft, flow, .. } = *self;
        let (mut found, mut everywhere) = (Vec::new(), true);
        // Each routine goes with whether the token is known to be allowed, whatever follows the
        // routine.
        let mut routines: Vec<(RoutineId, bool)> = vec![(
            draft.routine_of(branch),
            flow.first[branch.index()].contains(terminal),
        )];
        let mut done = 0;
        while let Some(&(routine, allowed)) = routines.get(done) {
            everywhere &= !(allowed && draft.plan.entries.contains(&routine));
            for site in &flow.sites[routine.index()] {
                if !allowed && !flow.allows(draft, site.next, terminal) {
                    continue;
                }
                let origin = draft.origins[site.call.index()];
                let caller = (
                    origin.routine,
                    allowed || flow.first[site.next.index()].contains(terminal),
                );
                if let Some(kernel) = origin.kernel {
                    let before = found.len();
                    let items = self.greedy_items(kernel).filter(|&item| item.dot > 0);
                    found.extend(
                        items
                            .filter(|&item| self.goes_on_with(item, terminal))
                            .map(|item| item.production),
                    );
                    everywhere &= found.len() > before;
                } else if !routines.contains(&caller) {
                    routines.push(caller);
                }
            }
            done += 1;
        }
        (found, everywhere)
    }
}
