//! Finds the greedy productions that make a token win over a reduction.
//!
//! ```text
//! #[greedy] stmt ::= "if" COND stmt | "if" COND stmt "else" stmt | OTHER;
//! ```
//!
//! After `"if" COND stmt`, an `"else"` could go on with the second production, or follow the first.
//! The second is greedy and under way, so it takes the token.
//!
//! An LR parser asks three kinds of production, and so does this: the one that would end, one that
//! is under way and can go on with the token, and a sibling of the first that can begin with it.
//! The LR state has all their items at hand. Here they may be spread over a routine and its
//! callers.

use super::moves::Reduction;
use crate::topdown::draft::Draft;
use crate::topdown::flow::Flow;
use crate::topdown::{RoutineId, StepId};
use crate::{Grammar, Item, ProductionId, Sets, TerminalId};

/// Answers questions about greed in one draft.
#[derive(Clone, Copy)]
pub(super) struct Greed<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    draft: &'a Draft,
    flow: &'a Flow,
    is_declared: bool,
}

/// The greed among the callers of a routine that has read nothing yet.
struct GreedyCallers {
    /// Their greedy productions that can go on with the token.
    productions: Vec<ProductionId>,
    /// Whether there is one wherever the branch could be taken on the token.
    are_everywhere: bool,
}

/// A routine that has read nothing, on the way up from a branch to the items that are under way.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Unstarted {
    routine: RoutineId,
    /// Whether the token can come within the routine, so that it matters not what follows it.
    takes_token: bool,
}

impl<'a> Greed<'a> {
    pub fn new(grammar: &'a Grammar, sets: &'a Sets, draft: &'a Draft, flow: &'a Flow) -> Self {
        let mut productions = grammar.productions().iter();
        Self {
            grammar,
            sets,
            draft,
            flow,
            is_declared: productions.any(|production| production.greedy),
        }
    }

    /// Whether any production is greedy.
    pub fn is_declared(self) -> bool {
        self.is_declared
    }

    /// The items of greedy productions in one of the draft's item sets.
    pub fn items(self, item_set: usize) -> impl Iterator<Item = Item> {
        self.draft.item_sets[item_set]
            .iter()
            .copied()
            .filter(move |item| self.grammar.production(item.production).greedy)
    }

    /// The greedy productions that make `terminal` win over `reduction`, a first move of `branch`.
    /// `shifting` has the greedy items on the way to the shift.
    pub fn reasons(
        self,
        branch: StepId,
        reduction: Reduction,
        shifting: &[Item],
        terminal: TerminalId,
    ) -> Vec<ProductionId> {
        let ended = self.grammar.production(reduction.production);
        let origin = self.draft.origins[reduction.step.index()];
        let at_reduction = self.items(origin.kernel.unwrap_or(origin.item_set));

        let mut reasons = Vec::new();
        for item in shifting.iter().copied().chain(at_reduction) {
            let is_under_way = item.dot > 0;
            let is_sibling = self.grammar.production(item.production).lhs == ended.lhs;
            if (is_under_way || is_sibling) && self.goes_on_with(item, terminal) {
                reasons.push(item.production);
            }
        }
        if ended.greedy {
            reasons.push(reduction.production);
        }

        // The decision is made once for all callers, so their greed counts only if they all have
        // it. If the shift wins anyway, they are listed so that none is said to settle nothing.
        if self.is_declared && self.draft.origins[branch.index()].kernel.is_none() {
            let callers = self.greedy_callers(branch, terminal);
            if callers.are_everywhere || !reasons.is_empty() {
                reasons.extend(callers.productions);
            }
        }
        reasons
    }

    fn goes_on_with(self, item: Item, terminal: TerminalId) -> bool {
        let (first, _) = self.sets.first_of(self.grammar.rest(item));
        first.contains(terminal)
    }

    /// At the start of a routine, the items that are under way are its callers', or theirs if they
    /// have read nothing either.
    fn greedy_callers(self, branch: StepId, terminal: TerminalId) -> GreedyCallers {
        let Self { draft, flow, .. } = self;
        let mut callers = GreedyCallers {
            productions: Vec::new(),
            are_everywhere: true,
        };

        let mut queue = vec![Unstarted {
            routine: draft.routine_of(branch),
            takes_token: flow.first[branch.index()].contains(terminal),
        }];
        let mut done = 0;
        while let Some(&callee) = queue.get(done) {
            done += 1;

            // Nothing is under way at the start of the input.
            if callee.takes_token && draft.plan.entries.contains(&callee.routine) {
                callers.are_everywhere = false;
            }

            for site in &flow.sites[callee.routine.index()] {
                if !callee.takes_token && !flow.allows(draft, site.next, terminal) {
                    continue;
                }

                let origin = draft.origins[site.call.index()];
                if let Some(kernel) = origin.kernel {
                    let known = callers.productions.len();
                    for item in self.items(kernel) {
                        if item.dot > 0 && self.goes_on_with(item, terminal) {
                            callers.productions.push(item.production);
                        }
                    }
                    callers.are_everywhere &= callers.productions.len() > known;
                    continue;
                }

                let caller = Unstarted {
                    routine: origin.routine,
                    takes_token: callee.takes_token
                        || flow.first[site.next.index()].contains(terminal),
                };
                if !queue.contains(&caller) {
                    queue.push(caller);
                }
            }
        }
        callers
    }
}
