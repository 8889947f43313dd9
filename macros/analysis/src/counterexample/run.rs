//! Which tree a parser picks for an example, found by running it. Each run takes an input that ends
//! in `END`, and the position of an entry.

use super::Event;
use crate::lr::{Action, Automaton, StateId};
use crate::topdown::{Case, Plan, Step, StepId};
use crate::{Grammar, Ruling, Symbol, TerminalId};

/// How many steps a run may take.
const BUDGET: usize = 50_000;

/// The events of an automaton's parse, if it accepts.
pub fn run_automaton(
    grammar: &Grammar,
    automaton: &Automaton,
    entry: usize,
    tokens: &[TerminalId],
) -> Option<Vec<Event>> {
    let (mut stack, mut events, mut ahead) = (vec![StateId::new(entry)], Vec::new(), tokens);
    while let ([next, later @ ..], true) = (ahead, events.len() < BUDGET) {
        match *action(&automaton.states[stack.last()?.index()].actions, ahead)? {
            Action::Shift(target) => {
                stack.push(target);
                events.push(Event::Shift(*next));
                ahead = later;
            }
            Action::Reduce(id) => {
                let production = grammar.production(id);
                stack.truncate(stack.len() - production.rhs.len());
                stack.push(
                    automaton.states[stack.last()?.index()]
                        .transition(Symbol::Nonterminal(production.lhs))?,
                );
                events.push(Event::Reduce(id));
            }
            Action::Reject | Action::Peek(_) => return None,
        }
    }
    ahead.is_empty().then_some(events)
}

fn action<'a>(actions: &'a [(TerminalId, Action)], ahead: &[TerminalId]) -> Option<&'a Action> {
    match actions
        .iter()
        .find(|(terminal, _)| Some(terminal) == ahead.first())?
    {
        (_, Action::Peek(later)) => action(later, &ahead[1..]),
        (_, action) => Some(action),
    }
}

/// A run of a plan, as far as it has got.
#[derive(Clone)]
struct Thread {
    step: StepId,
    position: usize,
    events: Vec<Event>,
    /// For each routine under way but the first, where to go on after it, and its floor.
    calls: Vec<(StepId, u32)>,
}

/// The events of the first full parse that backtracking finds, which is an adaptive parser's choice
/// too.
pub fn run_plan(
    grammar: &Grammar,
    plan: &Plan,
    entry: usize,
    tokens: &[TerminalId],
) -> Option<Vec<Event>> {
    let step = plan.routines[plan.entries[entry].index()].body;
    let mut threads = vec![Thread {
        step,
        position: 0,
        events: Vec::new(),
        calls: Vec::new(),
    }];
    for _ in 0..BUDGET {
        let mut thread = threads.pop()?;
        let ahead = &tokens[thread.position..];
        thread.step = match *plan.step(thread.step) {
            Step::Match { terminal, next } if ahead[0] == terminal => {
                thread.events.push(Event::Shift(terminal));
                thread.position += 1;
                next
            }
            Step::Match { .. } | Step::Require { .. } => continue,
            Step::Call {
                routine,
                floor,
                next,
            } => {
                thread.calls.push((next, floor));
                plan.routines[routine.index()].body
            }
            Step::Choose {
                ref branches,
                ref cases,
            } => {
                let floor = thread.calls.last().map_or(0, |&(_, floor)| floor);
                for &branch in choose(cases, ahead, floor).iter().rev() {
                    threads.push(Thread {
                        step: branches[branch as usize],
                        ..thread.clone()
                    });
                }
                continue;
            }
            Step::Scope { body, .. } => body,
            Step::Reduce { production, scope } => {
                thread.events.push(Event::Reduce(production));
                plan.corner(scope, grammar.production(production).lhs)
            }
            Step::Return => match thread.calls.pop() {
                Some((next, _)) => next,
                None if ahead[0] == TerminalId::END => {
                    thread.events.push(Event::Shift(TerminalId::END));
                    return Some(thread.events);
                }
                None => continue,
            },
        };
        threads.push(thread);
    }
    None
}

/// The branches to try, in order.
fn choose<'a>(cases: &'a [(TerminalId, Case)], ahead: &[TerminalId], floor: u32) -> &'a [u32] {
    let Some((_, first)) = cases
        .iter()
        .find(|(terminal, _)| Some(terminal) == ahead.first())
    else {
        return &[];
    };
    let mut case = first;
    loop {
        case = match case {
            Case::Branch(branch) => return std::slice::from_ref(branch),
            Case::Reject => return &[],
            Case::Try(branches) => return branches,
            Case::Peek(later) => return choose(later, &ahead[1..], floor),
            Case::Climb {
                precedence,
                shift,
                exit,
            } => match precedence.against(floor) {
                Some(Ruling::Reduce) => return std::slice::from_ref(exit),
                Some(Ruling::Reject) => return &[],
                Some(Ruling::Shift) | None => shift,
            },
        };
    }
}
