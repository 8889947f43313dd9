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
    run_automaton_within(grammar, automaton, entry, tokens, BUDGET)
}

/// Like [`run_automaton`], but gives up after `budget` steps.
pub(crate) fn run_automaton_within(
    grammar: &Grammar,
    automaton: &Automaton,
    entry: usize,
    tokens: &[TerminalId],
    budget: usize,
) -> Option<Vec<Event>> {
    let mut current = Branch {
        stack: vec![StateId::new(entry)],
        events: Vec::new(),
        position: 0,
    };
    // The later actions of each `Try` that has been met, with the run as it was there.
    let mut untried: Vec<(Branch, &Action)> = Vec::new();

    for _ in 0..budget {
        let ahead = &tokens[current.position..];
        if ahead.is_empty() {
            return Some(current.events);
        }

        let state = &automaton.states[current.stack.last()?.index()];
        let mut next = action(&state.actions, ahead);
        if let Some(Action::Try(tried)) = next {
            let later = tried[1..].iter().rev();
            untried.extend(later.map(|action| (current.clone(), action)));
            next = tried.first();
        }

        // At an error the run goes back to the latest action that is still untried.
        let next = match next {
            Some(next @ (Action::Shift(_) | Action::Reduce(_))) => next,
            _ => {
                let (earlier, action) = untried.pop()?;
                current = earlier;
                action
            }
        };
        match *next {
            Action::Shift(target) => {
                current.stack.push(target);
                current.events.push(Event::Shift(tokens[current.position]));
                current.position += 1;
            }
            Action::Reduce(id) => {
                let production = grammar.production(id);
                let stack = &mut current.stack;
                stack.truncate(stack.len() - production.rhs.len());

                let uncovered = &automaton.states[stack.last()?.index()];
                stack.push(uncovered.transition(Symbol::Nonterminal(production.lhs))?);
                current.events.push(Event::Reduce(id));
            }
            _ => unreachable!("a `Try` holds only shifts and reductions"),
        }
    }
    None
}

/// A run of an automaton, as far as it has got.
#[derive(Clone)]
struct Branch {
    stack: Vec<StateId>,
    events: Vec<Event>,
    /// How many tokens it has taken.
    position: usize,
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
struct Attempt {
    step: StepId,
    position: usize,
    events: Vec<Event>,
    /// The routines under way, but for the first.
    calls: Vec<OpenCall>,
}

#[derive(Clone, Copy)]
struct OpenCall {
    /// Where to go on after it.
    next: StepId,
    /// The level that an operator must beat to be taken inside it.
    floor: u32,
}

/// The events of the first full parse that backtracking finds, which is an adaptive parser's choice
/// too.
pub fn run_plan(
    grammar: &Grammar,
    plan: &Plan,
    entry: usize,
    tokens: &[TerminalId],
) -> Option<Vec<Event>> {
    run_plan_within(grammar, plan, entry, tokens, BUDGET)
}

/// Like [`run_plan`], but gives up after `budget` steps.
pub(crate) fn run_plan_within(
    grammar: &Grammar,
    plan: &Plan,
    entry: usize,
    tokens: &[TerminalId],
    budget: usize,
) -> Option<Vec<Event>> {
    let step = plan.routines[plan.entries[entry].index()].body;
    let mut attempts = vec![Attempt {
        step,
        position: 0,
        events: Vec::new(),
        calls: Vec::new(),
    }];

    // An attempt that fails is dropped, which brings up the latest choice that is still open.
    for _ in 0..budget {
        let mut attempt = attempts.pop()?;
        let ahead = &tokens[attempt.position..];
        attempt.step = match *plan.step(attempt.step) {
            Step::Match { terminal, next } if ahead[0] == terminal => {
                attempt.events.push(Event::Shift(terminal));
                attempt.position += 1;
                next
            }
            Step::Match { .. } | Step::Require { .. } => continue,
            Step::Call {
                routine,
                floor,
                next,
            } => {
                attempt.calls.push(OpenCall { next, floor });
                plan.routines[routine.index()].body
            }
            Step::Choose {
                ref branches,
                ref cases,
            } => {
                let floor = attempt.calls.last().map_or(0, |call| call.floor);
                for &branch in choose(cases, ahead, floor).iter().rev() {
                    attempts.push(Attempt {
                        step: branches[branch as usize],
                        ..attempt.clone()
                    });
                }
                continue;
            }
            Step::Scope { body, .. } => body,
            Step::Reduce { production, scope } => {
                attempt.events.push(Event::Reduce(production));
                plan.corner(scope, grammar.production(production).lhs)
            }
            Step::Return => match attempt.calls.pop() {
                Some(call) => call.next,
                None if ahead[0] == TerminalId::END => {
                    attempt.events.push(Event::Shift(TerminalId::END));
                    return Some(attempt.events);
                }
                None => continue,
            },
        };
        attempts.push(attempt);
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
