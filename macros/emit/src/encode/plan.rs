//! Writes a top-down parser. Scopes leave no step of their own, since each reduction knows where it
//! jumps.

use super::context::{Context, Starts, distinct};
use super::step_facts::{StepFacts, past_scopes};
use super::writer::RowCell;
use sentential_analysis::topdown::{self, Plan, RoutineId, Step, StepId};
use sentential_analysis::{Ruling, TerminalId};
use sentential_format::{
    Branch, CallStep, Case, ChooseStep, ClimbRecord, Frame, Header, MatchStep, Nonterminal,
    Operation, Record, ReduceStep, StepAddress, StepHead, Terminal,
};

/// The `next` of a step that has none.
const NOWHERE: StepAddress = StepAddress(0);

pub(super) fn encode(context: &mut Context<'_>, plan: &Plan) -> Starts {
    let mut encoder = StepEncoder {
        facts: StepFacts::new(&context.lowered.grammar, plan),
        context,
        plan,
        addresses: step_addresses(plan),
    };
    for index in 0..plan.steps.len() {
        encoder.step(StepId::new(index));
    }

    let routines = plan.routines.iter();
    Starts {
        entries: encoder.entries(),
        routines: routines
            .map(|routine| encoder.address(routine.body))
            .collect(),
    }
}

/// Where each step is written. They come straight after the header, in order.
pub(crate) fn step_addresses(plan: &Plan) -> Vec<StepAddress> {
    let mut addresses = Vec::new();
    let mut next = Header::WORDS;
    for step in &plan.steps {
        addresses.push(StepAddress(next));
        next += size(step);
    }
    addresses
}

/// How many words all the steps take.
pub(super) fn words(plan: &Plan) -> u32 {
    plan.steps.iter().map(size).sum()
}

/// In words.
fn size(step: &Step) -> u32 {
    match step {
        Step::Scope { .. } => 0,
        Step::Return => StepHead::WORDS,
        Step::Match { .. } => StepHead::WORDS + MatchStep::WORDS,
        Step::Choose { .. } => StepHead::WORDS + ChooseStep::WORDS,
        Step::Reduce { .. } => StepHead::WORDS + ReduceStep::WORDS,
        Step::Call { .. } | Step::Require { .. } => StepHead::WORDS + CallStep::WORDS,
    }
}

struct StepEncoder<'a, 'tables> {
    context: &'a mut Context<'tables>,
    plan: &'a Plan,
    facts: StepFacts,
    /// By step.
    addresses: Vec<StepAddress>,
}

impl StepEncoder<'_, '_> {
    fn address(&self, step: StepId) -> StepAddress {
        self.addresses[past_scopes(self.plan, step).index()]
    }

    fn step(&mut self, id: StepId) {
        let address = self.addresses[id.index()];
        let (operation, next) = match *self.plan.step(id) {
            Step::Scope { .. } => return,
            Step::Return => (Operation::Return, NOWHERE),
            Step::Match { terminal, next } => {
                let terminal = Terminal(terminal.0);
                self.fill_rest(address, MatchStep { terminal });
                (Operation::Match, self.address(next))
            }
            Step::Call {
                routine,
                floor,
                next,
            } => {
                let call = CallStep {
                    floor,
                    part_of: self.facts.part_of[id.index()].map_or(0, |production| production.0),
                    nests: !self.facts.returns[next.index()],
                    leads: self.facts.leads[id.index()],
                    ..self.plain_call(routine)
                };
                self.fill_rest(address, call);
                (Operation::Call, self.address(next))
            }
            Step::Require {
                routine,
                negated,
                next,
            } => {
                self.context.is_dynamic = true;
                self.fill_rest(address, self.plain_call(routine));
                match negated {
                    true => (Operation::Forbid, self.address(next)),
                    false => (Operation::Require, self.address(next)),
                }
            }
            Step::Choose {
                ref branches,
                ref cases,
            } => {
                let mut outcomes = Vec::new();
                let cells = self.cells(branches, cases, &mut outcomes);
                let choice = ChooseStep {
                    cases: self.context.terminal_row(&cells),
                    branches: self.context.writer.list(&distinct(outcomes)),
                };
                self.fill_rest(address, choice);
                (Operation::Choose, NOWHERE)
            }
            Step::Reduce { production, scope } => {
                let lhs = self.context.lowered.grammar.production(production).lhs;
                let production = self.context.productions[production.index()];
                self.fill_rest(address, ReduceStep { production });
                (
                    Operation::Reduce,
                    self.address(self.plan.corner(scope, lhs)),
                )
            }
        };

        let head = StepHead {
            operation,
            next,
            begins: self.context.writer.list(&self.facts.begins[id.index()]),
        };
        self.context.writer.fill(address.0, head);
    }

    /// Writes what lies behind the head of `step`.
    fn fill_rest(&mut self, step: StepAddress, rest: impl Record) {
        self.context.writer.fill(step.0 + StepHead::WORDS, rest);
    }

    /// A call with no floor, which adds nothing to the depth.
    fn plain_call(&self, routine: RoutineId) -> CallStep {
        let routine = self.plan.routines[routine.index()];
        CallStep {
            body: self.address(routine.body),
            floor: 0,
            nonterminal: Nonterminal(routine.nonterminal.0),
            part_of: 0,
            nests: false,
            leads: false,
        }
    }

    /// Each entry starts at two steps that the plan does not have: one calls its routine, and the
    /// other matches the end of the input.
    fn entries(&mut self) -> Vec<Frame> {
        let terminal = Terminal::END;
        let end = self.add_step(Operation::Match, NOWHERE, MatchStep { terminal });

        let mut starts = Vec::new();
        let entries = self.context.lowered.grammar.entries();
        for (entry, &routine) in entries.iter().zip(&self.plan.entries) {
            let call = CallStep {
                part_of: entry.production.0,
                ..self.plain_call(routine)
            };
            starts.push(self.add_step(Operation::Call, end, call).frame());
        }
        starts
    }

    fn add_step<T: Record>(
        &mut self,
        operation: Operation,
        next: StepAddress,
        rest: T,
    ) -> StepAddress {
        let writer = &mut self.context.writer;
        let head = StepHead {
            operation,
            next,
            begins: writer.list(&[]),
        };

        let address = StepAddress(writer.reserve(StepHead::WORDS + T::WORDS));
        writer.fill(address.0, head);
        self.fill_rest(address, rest);
        address
    }

    fn cells(
        &mut self,
        branches: &[StepId],
        cases: &[(TerminalId, topdown::Case)],
        outcomes: &mut Vec<Branch>,
    ) -> Vec<RowCell> {
        let mut cells = Vec::new();
        for (terminal, case) in cases {
            cells.push(RowCell::new(
                terminal.0,
                self.case(branches, case, outcomes),
            ));
        }
        cells
    }

    /// Also adds to `outcomes` each branch that the case can come to.
    fn case(
        &mut self,
        branches: &[StepId],
        case: &topdown::Case,
        outcomes: &mut Vec<Branch>,
    ) -> Case {
        match case {
            topdown::Case::Reject => Case::Reject,
            topdown::Case::Branch(number) => self.branch(branches, *number, outcomes),
            topdown::Case::Peek(cases) => {
                let mut own = Vec::new();
                let cells = self.cells(branches, cases, &mut own);
                outcomes.extend_from_slice(&own);
                self.context.peek(&cells, own)
            }
            topdown::Case::Climb {
                precedence,
                shift,
                exit,
            } => {
                let shift = self.case(branches, shift, outcomes);
                let exit = self.branch(branches, *exit, outcomes);
                let record = ClimbRecord {
                    level: precedence.level,
                    above: shift,
                    equal: match precedence.against(precedence.level) {
                        Some(Ruling::Reduce) => exit,
                        Some(Ruling::Reject) => Case::Reject,
                        Some(Ruling::Shift) | None => shift,
                    },
                    below: exit,
                };
                Case::Climb(self.context.writer.record(record))
            }
            topdown::Case::Try(numbers) => {
                self.context.is_dynamic = true;
                let known = outcomes.len();
                for &number in numbers {
                    self.branch(branches, number, outcomes);
                }
                Case::Try(self.context.writer.list(&outcomes[known..]))
            }
        }
    }

    fn branch(&self, branches: &[StepId], number: u32, outcomes: &mut Vec<Branch>) -> Case {
        let case = Case::Go(self.address(branches[number as usize]));
        outcomes.push(Branch { number, case });
        case
    }
}
