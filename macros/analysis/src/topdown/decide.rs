//! Fills in the cases of a draft from lookahead: one token, then declarations, then more tokens.

use super::draft::{Draft, OpenDecision};
use super::flow::Flow;
use super::peek::{Peeker, Rivalry, Tie};
use super::settle::{Settler, assign_floors, has_floor};
use super::specialise::{self, Deferred};
use super::{Case, Conflict, Step, StepId};
use crate::sorted::Arrange;
use crate::{Exhausted, Grammar, Item, NonterminalId, Preferences, Sets, TerminalId, TerminalSet};

/// How decisions are made.
#[derive(Clone, Copy)]
pub(super) struct Policy {
    /// How many tokens a decision may look at.
    pub k: usize,
    pub on_tie: OnTie,
    /// How much work may go into looking past the first token.
    pub fuel: usize,
    /// Whether to go on after the first conflict.
    pub finds_all_conflicts: bool,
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
    policy: Policy,
) -> Result<Decided, Exhausted> {
    let flow = Flow::new(grammar, sets, &draft);
    assign_floors(grammar, &mut draft, &flow);
    let cycles = flow.cycles(&draft);
    let preferences = &Preferences::new(grammar);

    let mut decider = Decider {
        grammar,
        draft: &draft,
        flow: &flow,
        settler: Settler::new(grammar, sets, preferences, &draft, &flow),
        peeker: Peeker::new(grammar, sets, preferences, &draft, &flow, policy.fuel),
        // Looking further would go round a cycle for ever.
        k: if cycles.is_empty() { policy.k } else { 1 },
        on_tie: policy.on_tie,
        open: Vec::new(),
        troubled: Vec::new(),
        deferred: Vec::new(),
    };
    let exhausted = |step| Exhausted {
        culprit: draft.owner(step),
        limit: policy.fuel,
        unit: "steps of lookahead",
    };

    let mut tables = Vec::new();
    for (decision, branches) in draft.decisions() {
        let cases = decider.cases(decision, &branches);
        tables.push((decision, cases.ok_or_else(|| exhausted(decision))?));
        if !policy.finds_all_conflicts && !decider.open.is_empty() {
            break;
        }
    }

    let Decider {
        settler,
        mut peeker,
        mut open,
        mut troubled,
        deferred,
        ..
    } = decider;
    let mut settlements = settler.settlements;
    settlements.arrange();
    settlements.dedup();

    // Copying routines for their callers is only worth it if that can leave no conflict.
    let questions = if open.is_empty() && !deferred.is_empty() {
        Some(specialise::ask(&draft, &flow, &mut peeker, &deferred).map_err(exhausted)?)
    } else {
        None
    };
    for (decision, cases) in tables {
        *draft.cases_mut(decision) = cases;
    }
    match questions {
        Some(questions) => {
            (draft, open) = specialise::copy_routines(draft, &deferred, &questions)?;
        }
        None => specialise::abandon(&mut draft, &deferred),
    }

    troubled.extend(open.iter().map(|open| draft.owner(open.decision)));
    let conflicts = open.into_iter().map(|open| open.conflict).collect();
    draft.plan.conflicts = with_cycles(conflicts, cycles, policy.k);
    draft.plan.settlements = settlements;
    Ok(Decided { draft, troubled })
}

/// What to report of the `conflicts` of decisions and of the `cycles` that take no token.
fn with_cycles(mut conflicts: Vec<Conflict>, cycles: Vec<Conflict>, k: usize) -> Vec<Conflict> {
    // No lookahead gets past a cycle, so whatever else one token left open says nothing about `k`
    // of them.
    if !cycles.is_empty() && (k > 1 || conflicts.is_empty()) {
        return cycles;
    }

    // Recursion behind an empty prefix shows up as a choice within that prefix, which does not
    // name it.
    conflicts.extend(cycles.into_iter().filter(|cycle| cycle.first.dot > 0));
    conflicts
}

/// The positions of the branches that allow a token, in order. Nearly always there is one, which
/// needs no allocation.
#[derive(Clone)]
enum Candidates {
    One(u32),
    Several(Vec<u32>),
}

/// Each terminal that some of the `allowed` sets hold, with the positions of those sets.
fn candidates(grammar: &Grammar, allowed: &[TerminalSet]) -> Vec<(TerminalId, Candidates)> {
    let mut table = vec![None; grammar.terminal_count()];
    let mut all = TerminalSet::new(table.len());
    for (branch, terminals) in (0..).zip(allowed) {
        all.union_with(terminals);
        for terminal in terminals.iter() {
            let entry = &mut table[terminal.index()];
            match entry {
                None => *entry = Some(Candidates::One(branch)),
                Some(Candidates::One(earlier)) => {
                    *entry = Some(Candidates::Several(vec![*earlier, branch]));
                }
                Some(Candidates::Several(branches)) => branches.push(branch),
            }
        }
    }

    all.iter()
        .filter_map(|terminal| Some((terminal, table[terminal.index()].take()?)))
        .collect()
}

/// The decisions of one draft, while they are being made.
struct Decider<'a> {
    grammar: &'a Grammar,
    draft: &'a Draft,
    flow: &'a Flow,
    settler: Settler<'a>,
    peeker: Peeker<'a>,
    k: usize,
    on_tie: OnTie,
    open: Vec<OpenDecision>,
    /// The owners of decisions that were left open for lack of fuel.
    troubled: Vec<NonterminalId>,
    deferred: Vec<Deferred>,
}

impl Decider<'_> {
    /// The cases of one decision. Gives `None` if the fuel runs out before any conflict is found.
    fn cases(&mut self, decision: StepId, branches: &[StepId]) -> Option<Vec<(TerminalId, Case)>> {
        let allowed: Vec<_> = branches
            .iter()
            .map(|&branch| self.flow.ahead(self.draft, branch))
            .collect();

        let mut cases = Vec::new();
        for (terminal, candidates) in candidates(self.grammar, &allowed) {
            let candidates = match candidates {
                Candidates::One(branch) => {
                    cases.push((terminal, self.only_way(branches, branch, terminal)));
                    continue;
                }
                Candidates::Several(candidates) => candidates,
            };

            let verdict = self.settler.settle(branches, candidates, terminal);
            let rivalry = Rivalry {
                decision,
                branches,
                candidates: &verdict.branches,
                terminal,
            };
            let case = match *rivalry.candidates {
                [] => Case::Reject,
                [branch] => Case::Branch(branch),
                _ if self.on_tie == OnTie::Try => self.try_out(rivalry),
                _ if self.k > 1 => self.look_further(rivalry)?,
                [first, second, ..] => self.report(rivalry, [first, second], vec![terminal]),
            };
            cases.push((terminal, verdict.under_floor(self.grammar, terminal, case)));
        }
        Some(cases)
    }

    /// The case for a token that one branch allows, but for `!x`. A barred production always has a
    /// decision of its own before it, so only the branch itself needs a look.
    fn only_way(&self, branches: &[StepId], position: u32, terminal: TerminalId) -> Case {
        match *self.draft.plan.step(branches[position as usize]) {
            Step::Reduce { production, .. } if self.grammar.bars(production, terminal) => {
                Case::Reject
            }
            _ => Case::Branch(position),
        }
    }

    /// Leaves the choice to run time, as far as more tokens do not make it.
    fn try_out(&mut self, rivalry: Rivalry) -> Case {
        let on_tie = &mut |tie: Tie| Some(Case::Try(tie.branches()));
        if self.k > 1
            && let Some(case) = self.peeker.case(rivalry, self.k, on_tie)
        {
            return case;
        }
        Case::Try(rivalry.candidates.to_vec())
    }

    /// Chooses by up to `k` tokens. A tie that callers might break is deferred, and any other is a
    /// conflict.
    fn look_further(&mut self, rivalry: Rivalry) -> Option<Case> {
        // A tie that no caller can break ends the search, and leaves here what is to be reported.
        let mut clash = [rivalry.candidates[0], rivalry.candidates[1]];
        let mut lookahead = vec![rivalry.terminal];
        let mut ties = Vec::new();
        let case = self.peeker.case(rivalry, self.k, &mut |tie| {
            clash = match tie.inevitable() {
                Some(pair) => pair,
                None if self.on_tie == OnTie::Report => {
                    let tied = tie.branches();
                    [tied[0], tied[1]]
                }
                None => {
                    let mark = Deferred::mark(self.deferred.len() + ties.len());
                    ties.push(tie);
                    return Some(mark);
                }
            };
            lookahead = tie.lookahead;
            None
        });

        // The conflicts found so far say more than a budget would.
        if self.peeker.fuel == 0 {
            self.troubled.push(self.draft.owner(rivalry.decision));
            return (!self.open.is_empty()).then_some(Case::Branch(rivalry.candidates[0]));
        }
        if case.is_none() {
            return Some(self.report(rivalry, clash, lookahead));
        }

        // The marks in `case` were numbered on the promise that the ties join in this order.
        for tie in ties {
            let ways = tie.ways.iter();
            let items = ways.map(|way| self.item(rivalry, way.branch)).collect();
            self.deferred.push(Deferred {
                decision: rivalry.decision,
                tie,
                items,
            });
        }
        case
    }

    /// Records a conflict between two branches, and lets the earliest candidate stand in.
    fn report(&mut self, rivalry: Rivalry, pair: [u32; 2], lookahead: Vec<TerminalId>) -> Case {
        let conflict = Conflict {
            first: self.item(rivalry, pair[0]),
            second: self.item(rivalry, pair[1]),
            lookahead,
        };
        self.open.push(OpenDecision {
            decision: rivalry.decision,
            conflict,
        });
        Case::Branch(rivalry.candidates[0])
    }

    /// The item behind taking the branch at `position`. For a `Return`, that is a caller's.
    fn item(&self, rivalry: Rivalry, position: u32) -> Item {
        let Self { draft, flow, .. } = *self;
        let branch = rivalry.branches[position as usize];
        if *draft.plan.step(branch) != Step::Return {
            return draft.origins[branch.index()].item;
        }

        // A caller that passes a floor has been ruled on, so another is more likely to blame.
        let routine = draft.routine_of(branch);
        let mut sites = flow.sites[routine.index()]
            .iter()
            .filter(|site| flow.allows(draft, site.next, rivalry.terminal));
        let unruled = sites.clone().find(|site| !has_floor(draft, site));
        if let Some(site) = unruled.or(sites.next()) {
            return draft.origins[site.next.index()].item;
        }

        match draft.plan.entries.iter().position(|&id| id == routine) {
            Some(entry) => Item {
                production: self.grammar.entries()[entry].production,
                dot: 1,
            },
            None => draft.origins[branch.index()].item,
        }
    }
}
