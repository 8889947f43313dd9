//! Fills in the cases of a draft from lookahead: one token, then declarations, then more tokens.

use super::draft::Draft;
use super::flow::Flow;
use super::peek::{Peeker, Tie};
use super::settle::{Settler, assign_floors};
use super::specialise::{self, Deferred};
use super::{Case, Conflict, Step, StepId};
use crate::sorted::Arrange;
use crate::{Exhausted, Grammar, Item, NonterminalId, Sets, TerminalId, TerminalSet};

/// How decisions are made.
#[derive(Clone, Copy)]
pub(super) struct Rules {
    pub k: usize,
    pub on_tie: OnTie,
    /// How much work may go into looking past the first token.
    pub fuel: usize,
    /// Whether to go on after the first conflict.
    pub thorough: bool,
}

/// What to do where `k` tokens do not tell branches apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum OnTie {
    /// Report a conflict.
    Report,
    /// Tell the callers apart, and report what is left.
    Specialise,
    /// Find out at run time.
    Try,
}

/// A draft with all its cases.
pub(super) struct Decided {
    pub draft: Draft,
    /// The nonterminals whose routines have conflicts.
    pub troubled: Vec<NonterminalId>,
}

/// Makes every decision from lookahead.
pub(super) fn decide(
    grammar: &Grammar,
    sets: &Sets,
    mut draft: Draft,
    rules: Rules,
) -> Result<Decided, Exhausted> {
    let Rules {
        k,
        on_tie,
        fuel,
        thorough,
    } = rules;
    let flow = Flow::new(grammar, sets, &draft);
    assign_floors(grammar, &mut draft, &flow);
    let cycles = flow.cycles(&draft);
    let mut decider = Decider {
        grammar,
        draft: &draft,
        flow: &flow,
        settler: Settler::new(grammar, sets, &draft, &flow),
        peeker: Peeker::new(grammar, sets, &draft, &flow, fuel),
        k: if cycles.is_empty() { k } else { 1 },
        on_tie,
        conflicts: Vec::new(),
        troubled: Vec::new(),
        deferred: Vec::new(),
    };
    let exhausted = |step| Exhausted {
        culprit: draft.owner(step),
        limit: fuel,
        unit: "steps of lookahead",
    };
    let mut tables = Vec::new();
    for (decision, branches) in draft.decisions() {
        tables.push((
            decision,
            decider
                .cases(decision, &branches)
                .ok_or_else(|| exhausted(decision))?,
        ));
        if !thorough && !decider.conflicts.is_empty() {
            break;
        }
    }
    let Decider {
        settler,
        mut peeker,
        mut conflicts,
        mut troubled,
        deferred,
        ..
    } = decider;
    let mut settlements = settler.settlements;
    settlements.arrange();
    settlements.dedup();

    let questions = match conflicts.is_empty() && !deferred.is_empty() {
        true => Some(specialise::ask(&draft, &flow, &mut peeker, &deferred).map_err(exhausted)?),
        false => None,
    };
    for (decision, cases) in tables {
        *draft.cases_mut(decision) = cases;
    }
    if let Some(questions) = questions {
        (draft, conflicts) = specialise::clone_routines(draft, &deferred, &questions)?;
    } else {
        specialise::abandon(&mut draft, &deferred);
    }
    troubled.extend(conflicts.iter().map(|&(decision, _)| draft.owner(decision)));
    draft.plan.conflicts = conflicts
        .into_iter()
        .map(|(_, conflict)| conflict)
        .collect();
    // No lookahead gets past a cycle, so whatever else one token left open says nothing about `k`
    // of them.
    if !cycles.is_empty() && (k > 1 || draft.plan.conflicts.is_empty()) {
        draft.plan.conflicts = cycles;
    } else {
        // Recursion behind an empty prefix shows up as a choice within that prefix, which does not
        // name it.
        draft
            .plan
            .conflicts
            .extend(cycles.into_iter().filter(|cycle| cycle.first.dot > 0));
    }
    draft.plan.settlements = settlements;
    Ok(Decided { draft, troubled })
}

/// Each terminal that some of the `allowed` sets hold, with the positions of those sets.
fn candidates(grammar: &Grammar, allowed: &[TerminalSet]) -> Vec<(TerminalId, Candidates)> {
    let mut table = vec![None; grammar.terminal_count()];
    let mut all = TerminalSet::new(table.len());
    for (branch, terminals) in (0..).zip(allowed) {
        all.union_with(terminals);
        for terminal in terminals.iter() {
            match &mut table[terminal.index()] {
                slot @ None => *slot = Some(Candidates::One(branch)),
                &mut Some(Candidates::One(earlier)) => {
                    table[terminal.index()] = Some(Candidates::Several(vec![earlier, branch]));
                }
                Some(Candidates::Several(branches)) => branches.push(branch),
            }
        }
    }
    all.iter()
        .filter_map(|terminal| Some((terminal, table[terminal.index()].take()?)))
        .collect()
}

/// The branches that allow a token, in order.
#[derive(Clone)]
enum Candidates {
    One(u32),
    Several(Vec<u32>),
}

struct Decider<'a> {
    grammar: &'a Grammar,
    draft: &'a Draft,
    flow: &'a Flow,
    settler: Settler<'a>,
    peeker: Peeker<'a>,
    k: usize,
    on_tie: OnTie,
    conflicts: Vec<(StepId, Conflict)>,
    /// The owners of decisions that were left open for lack of fuel.
    troubled: Vec<NonterminalId>,
    deferred: Vec<Deferred>,
}

impl Decider<'_> {
    /// Gives `None` if the fuel runs out before any conflict is found.
    fn cases(&mut self, decision: StepId, branches: &[StepId]) -> Option<Vec<(TerminalId, Case)>> {
        let allowed: Vec<_> = branches
            .iter()
            .map(|&branch| self.flow.ahead(self.draft, branch))
            .collect();
        let mut cases = Vec::new();
        for (terminal, candidates) in candidates(self.grammar, &allowed) {
            let case = match candidates {
                Candidates::One(branch) => Case::Branch(branch),
                Candidates::Several(candidates) => {
                    let verdict = self.settler.settle(branches, candidates, terminal);
                    let case = match verdict.branches[..] {
                        [] => Case::Reject,
                        [branch] => Case::Branch(branch),
                        _ if self.on_tie == OnTie::Try => {
                            self.try_out(branches, &verdict.branches, terminal)
                        }
                        _ => self.look_further(decision, branches, &verdict.branches, terminal)?,
                    };
                    verdict.wrap(self.grammar, terminal, case)
                }
            };
            cases.push((terminal, case));
        }
        Some(cases)
    }

    fn try_out(&mut self, branches: &[StepId], candidates: &[u32], terminal: TerminalId) -> Case {
        let on_tie = &mut |tie: Tie| Some(Case::Try(tie.branches()));
        let peeked = if self.k > 1 {
            self.peeker
                .case(branches, candidates, terminal, self.k, on_tie)
        } else {
            None
        };
        peeked.unwrap_or_else(|| Case::Try(candidates.to_vec()))
    }

    fn look_further(
        &mut self,
        decision: StepId,
        branches: &[StepId],
        candidates: &[u32],
        terminal: TerminalId,
    ) -> Option<Case> {
        let (mut pair, mut lookahead) = ((candidates[0], candidates[1]), vec![terminal]);
        if self.k > 1 {
            let (known, mut ties) = (self.deferred.len(), Vec::new());
            let case = self
                .peeker
                .case(branches, candidates, terminal, self.k, &mut |tie| {
                    let clash = tie.inevitable().or((self.on_tie == OnTie::Report).then(|| {
                        let tied = tie.branches();
                        (tied[0], tied[1])
                    }));
                    if let Some(clash) = clash {
                        (pair, lookahead) = (clash, tie.lookahead);
                        return None;
                    }
                    ties.push(tie);
                    Some(Deferred::mark(known + ties.len() - 1))
                });
            if self.peeker.fuel == 0 {
                // The conflicts found so far say more than a budget would.
                self.troubled.push(self.draft.owner(decision));
                return (!self.conflicts.is_empty()).then_some(Case::Branch(candidates[0]));
            } else if case.is_some() {
                for tie in ties {
                    let items = tie
                        .ways
                        .iter()
                        .map(|way| self.item(branches[way.0 as usize], terminal))
                        .collect();
                    self.deferred.push(Deferred {
                        decision,
                        tie,
                        items,
                    });
                }
                return case;
            }
        }
        let [first, second] =
            [pair.0, pair.1].map(|branch| self.item(branches[branch as usize], terminal));
        self.conflicts.push((
            decision,
            Conflict {
                first,
                second,
                lookahead,
            },
        ));
        Some(Case::Branch(candidates[0]))
    }

    /// The item behind taking `branch` on `terminal`. For a `Return`, that is a caller's.
    fn item(&self, branch: StepId, terminal: TerminalId) -> Item {
        let Self { draft, flow, .. } = *self;
        let mut step = branch;
        if *draft.plan.step(branch) == Step::Return {
            let routine = draft.routine_of(branch);
            let sites = flow.sites[routine.index()]
                .iter()
                .filter(|site| flow.allows(draft, site.next, terminal));
            let floored = |call| matches!(draft.plan.step(call), Step::Call { floor: 1.., .. });
            let entry = draft
                .plan
                .entries
                .iter()
                .position(|&entry| entry == routine);
            match (
                sites
                    .clone()
                    .find(|site| !floored(site.call))
                    .or(sites.clone().next()),
                entry,
            ) {
                (Some(site), _) => step = site.next,
                (None, Some(entry)) => {
                    return Item {
                        production: self.grammar.entries()[entry].production,
                        dot: 1,
                    };
                }
                (None, None) => {}
            }
        }
        draft.origins[step.index()].item
    }
}
