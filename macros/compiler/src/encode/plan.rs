//! Writes a top-down parser. Scopes leave no step of their own, since each reduction knows where it
//! jumps.

use super::{Context, Encoded, Tag};
use sentential_analysis::sorted::Arrange;
use sentential_analysis::topdown::{Case, Plan, Step, StepId};
use sentential_analysis::{
    Grammar, NonterminalId, NonterminalKind, ProductionId, Ruling, TerminalId,
};

// The operations of steps, as the runtime's `machine::step` reads them.
const MATCH: u32 = 0;
const CALL: u32 = 1;
const REQUIRE: u32 = 2;
const CHOOSE: u32 = 3;
const REDUCE: u32 = 4;
const RETURN: u32 = 5;

pub(super) fn encode(context: &mut Context<'_>, plan: &Plan) -> Encoded {
    let (grammar, productions) = (&context.lowered.grammar, context.productions);
    let (facts, returns) = (Facts::new(grammar, plan), plan.returning_steps(grammar));
    let size = |step: &Step| match step {
        Step::Scope { .. } => 0,
        Step::Return => 2,
        Step::Match { .. } | Step::Choose { .. } | Step::Reduce { .. } => 4,
        Step::Call { .. } | Step::Require { .. } => 7,
    };
    let addresses = plan
        .steps
        .iter()
        .map(|step| context.writer.reserve(size(step)))
        .collect();
    let mut encoder = Encoder {
        context,
        plan,
        addresses,
        dynamic: false,
    };
    let routines: Vec<u32> = plan
        .routines
        .iter()
        .map(|routine| encoder.address(routine.body))
        .collect();
    for (index, step) in plan.steps.iter().enumerate() {
        let begins = encoder.context.writer.list(&facts.begins[index]);
        let record = match *step {
            Step::Scope { .. } => continue,
            Step::Return => vec![RETURN, begins],
            Step::Match { terminal, next } => {
                vec![MATCH, begins, terminal.0, encoder.address(next)]
            }
            Step::Call {
                routine,
                floor,
                next,
            } => {
                let (nests, leads) = (
                    u32::from(!returns[next.index()]),
                    u32::from(facts.leads[index]),
                );
                let place = facts.part_of[index].map_or(0, |production| production.0) << 2
                    | leads << 1
                    | nests;
                let nonterminal = plan.routines[routine.index()].nonterminal.0;
                vec![
                    CALL,
                    begins,
                    routines[routine.index()],
                    encoder.address(next),
                    floor,
                    nonterminal,
                    place,
                ]
            }
            Step::Require {
                routine,
                negated,
                next,
            } => {
                encoder.dynamic = true;
                vec![
                    REQUIRE,
                    begins,
                    routines[routine.index()],
                    encoder.address(next),
                    0,
                    0,
                    u32::from(negated),
                ]
            }
            Step::Choose {
                ref branches,
                ref cases,
            } => {
                let mut outcomes = Vec::new();
                let cases = encoder.cases(branches, cases, &mut outcomes);
                outcomes.arrange();
                outcomes.dedup();
                let named: Vec<u32> = outcomes
                    .iter()
                    .map(|outcome| outcome[1] >> Tag::BITS)
                    .collect();
                vec![
                    CHOOSE,
                    begins,
                    encoder.context.terminal_row(&cases),
                    encoder.context.writer.list(&named),
                ]
            }
            Step::Reduce { production, scope } => {
                let next = plan.corner(scope, grammar.production(production).lhs);
                vec![
                    REDUCE,
                    begins,
                    productions[production.index()],
                    encoder.address(next),
                ]
            }
        };
        encoder
            .context
            .writer
            .fill(encoder.addresses[index], &record);
    }
    let writer = &mut encoder.context.writer;
    let none = writer.list(&[]);
    let end = writer.share(&[MATCH, none, TerminalId::END.0, 0]);
    let entries = grammar
        .entries()
        .iter()
        .zip(&plan.entries)
        .map(|(entry, routine)| {
            writer.share(&[
                CALL,
                none,
                routines[routine.index()],
                end,
                0,
                entry.nonterminal.0,
                entry.production.0 << 2,
            ])
        });
    Encoded {
        entries: entries.collect(),
        routines,
        dynamic: encoder.dynamic,
    }
}

struct Encoder<'a, 'tables> {
    context: &'a mut Context<'tables>,
    plan: &'a Plan,
    addresses: Vec<u32>,
    dynamic: bool,
}

impl Encoder<'_, '_> {
    fn address(&self, step: StepId) -> u32 {
        self.addresses[past_scopes(self.plan, step).index()]
    }

    fn cases(
        &mut self,
        branches: &[StepId],
        cases: &[(TerminalId, Case)],
        outcomes: &mut Vec<[u32; 2]>,
    ) -> Vec<(u32, u32)> {
        cases
            .iter()
            .map(|(terminal, case)| (terminal.0, self.case(branches, case, outcomes)))
            .collect()
    }

    /// Also adds to `outcomes` each branch that the case can come to.
    fn case(&mut self, branches: &[StepId], case: &Case, outcomes: &mut Vec<[u32; 2]>) -> u32 {
        match case {
            Case::Reject => Tag::Reject.with(0),
            &Case::Branch(number) => {
                let case = Tag::Go.with(self.address(branches[number as usize]));
                outcomes.push([number, case]);
                case
            }
            Case::Peek(cases) => {
                let mut own = Vec::new();
                let cases = self.cases(branches, cases, &mut own);
                outcomes.extend_from_slice(&own);
                self.context.peek(&cases, own)
            }
            Case::Climb {
                precedence,
                shift,
                exit,
            } => {
                let (shift, exit) = (
                    self.case(branches, shift, outcomes),
                    self.case(branches, &Case::Branch(*exit), outcomes),
                );
                let tie = match precedence.against(precedence.level) {
                    Some(Ruling::Reduce) => exit,
                    Some(Ruling::Reject) => Tag::Reject.with(0),
                    Some(Ruling::Shift) | None => shift,
                };
                Tag::Climb.with(
                    self.context
                        .writer
                        .share(&[precedence.level, shift, tie, exit]),
                )
            }
            Case::Try(numbers) => {
                self.dynamic = true;
                let known = outcomes.len();
                for &number in numbers {
                    self.case(branches, &Case::Branch(number), outcomes);
                }
                Tag::Try.with(self.context.writer.list(outcomes[known..].as_flattened()))
            }
        }
    }
}

/// What messages and the judging of depth need to know of each step.
struct Facts {
    /// The rules that can begin there.
    begins: Vec<Vec<u32>>,
    /// Whether its routine has read nothing yet.
    leads: Vec<bool>,
    /// The first production that what it reads can be part of.
    part_of: Vec<Option<ProductionId>>,
}

impl Facts {
    fn new(grammar: &Grammar, plan: &Plan) -> Self {
        let count = plan.steps.len();
        let (mut begins, mut leads, mut part_of) = (
            vec![Vec::new(); count],
            vec![false; count],
            vec![None; count],
        );
        let mut begin = |step: StepId, nonterminal: NonterminalId| {
            if grammar.kind(nonterminal) == NonterminalKind::Rule {
                begins[past_scopes(plan, step).index()].push(nonterminal.0);
            }
        };
        // The step above each in its routine's tree.
        let mut parents = vec![None; count];
        let (mut pending, mut reductions) = (Vec::new(), Vec::new());
        for routine in &plan.routines {
            begin(routine.body, routine.nonterminal);
            pending.push((routine.body, true));
        }
        while let Some((id, is_leading)) = pending.pop() {
            leads[id.index()] = is_leading;
            let mut descend = |child: StepId, reads: bool| {
                parents[child.index()] = Some(id);
                pending.push((child, is_leading && !reads));
            };
            match *plan.step(id) {
                Step::Match { next, .. } | Step::Call { next, .. } => descend(next, true),
                Step::Require { next, .. } => descend(next, false),
                Step::Choose { ref branches, .. } => {
                    branches.iter().for_each(|&branch| descend(branch, false))
                }
                Step::Scope { body, ref corners } => {
                    descend(body, false);
                    for corner in corners {
                        descend(corner.next, true);
                        begin(id, corner.nonterminal);
                    }
                }
                Step::Reduce { production, scope } => reductions.push((production, id, scope)),
                Step::Return => {}
            }
        }
        reductions.arrange();
        for (id, reduction, scope) in reductions {
            let mut step = reduction;
            while let Some(parent) = parents[step.index()].filter(|&parent| parent != scope) {
                part_of[parent.index()].get_or_insert(id);
                step = parent;
            }
        }
        Self {
            begins,
            leads,
            part_of,
        }
    }
}

fn past_scopes(plan: &Plan, mut step: StepId) -> StepId {
    while let Step::Scope { body, .. } = plan.step(step) {
        step = *body;
    }
    step
}
