//! Runs plans and automata on tokens. Each gives the reductions of a whole parse of its first
//! entry, if there is one.

use sentential_analysis::lr::{Action, Automaton, StateId};
use sentential_analysis::topdown::{Case, Method, Plan, RoutineId, Step, StepId};
use sentential_analysis::{Grammar, ProductionId, Ruling, Symbol, TerminalId};
use sentential_test_support::Named;

/// Each production, with how many tokens had been taken when it was reduced.
pub type Reductions = Vec<(ProductionId, usize)>;

/// Runs a plan that `method` built, and checks its use of the stack on the way.
pub fn run_plan(
    grammar: &Grammar,
    plan: &Plan,
    method: Method,
    input: &[TerminalId],
) -> Option<Reductions> {
    Interpreter {
        grammar,
        plan,
        commits: method == Method::Peg,
        input,
    }
    .run(plan.entries[0], 0, true)
}

struct Interpreter<'a> {
    grammar: &'a Grammar,
    plan: &'a Plan,
    commits: bool,
    input: &'a [TerminalId],
}

#[derive(Clone)]
struct State {
    step: StepId,
    position: usize,
    frames: Vec<Frame>,
    reductions: Reductions,
}

#[derive(Clone)]
struct Frame {
    routine: RoutineId,
    floor: u32,
    next: StepId,
    stack: Vec<Symbol>,
    /// Each open scope, with the height of the stack there.
    scopes: Vec<(StepId, usize)>,
    /// How many alternatives were waiting when the routine began.
    waiting: usize,
}

impl Interpreter<'_> {
    fn token(&self, position: usize) -> TerminalId {
        self.input.get(position).copied().unwrap_or(TerminalId::END)
    }

    fn run(&self, routine: RoutineId, position: usize, whole: bool) -> Option<Reductions> {
        let step = self.plan.routines[routine.index()].body;
        let frame = Frame {
            routine,
            floor: 0,
            next: step,
            stack: Vec::new(),
            scopes: Vec::new(),
            waiting: 0,
        };
        let mut waiting = vec![State {
            step,
            position,
            frames: vec![frame],
            reductions: Vec::new(),
        }];
        while let Some(mut state) = waiting.pop() {
            while let Some(next) = self.step(&mut state, &mut waiting) {
                state.step = next;
                if state.frames.is_empty() {
                    if !whole || state.position == self.input.len() {
                        return Some(state.reductions);
                    }
                    break;
                }
            }
        }
        None
    }

    fn step(&self, state: &mut State, waiting: &mut Vec<State>) -> Option<StepId> {
        let frame = state.frames.last_mut().unwrap();
        match *self.plan.step(state.step) {
            Step::Match { terminal, next } => {
                frame.stack.push(Symbol::Terminal(terminal));
                state.position += 1;
                (self.token(state.position - 1) == terminal).then_some(next)
            }
            Step::Call {
                routine,
                floor,
                next,
            } => {
                frame.stack.push(Symbol::Nonterminal(
                    self.plan.routines[routine.index()].nonterminal,
                ));
                let (stack, scopes) = (Vec::new(), Vec::new());
                state.frames.push(Frame {
                    routine,
                    floor,
                    next,
                    stack,
                    scopes,
                    waiting: waiting.len(),
                });
                Some(self.plan.routines[routine.index()].body)
            }
            Step::Require {
                routine,
                negated,
                next,
            } => (self.run(routine, state.position, false).is_some() != negated).then_some(next),
            Step::Choose {
                ref branches,
                ref cases,
            } => {
                assert!(
                    (branches.len() != 1 || self.commits)
                        && cases.is_sorted_by(|one, other| one.0 < other.0)
                );
                let case = &cases
                    .iter()
                    .find(|case| case.0 == self.token(state.position))?
                    .1;
                let (first, others) = self
                    .choose(case, state.position, frame.floor)?
                    .split_first()?;
                waiting.extend(others.iter().rev().map(|&it| State {
                    step: branches[it as usize],
                    ..state.clone()
                }));
                Some(branches[*first as usize])
            }
            Step::Scope { body, .. } => {
                frame.scopes.push((state.step, frame.stack.len()));
                Some(body)
            }
            Step::Reduce {
                production: id,
                scope,
            } => {
                let production = self.grammar.production(id);
                let depth = frame
                    .scopes
                    .iter()
                    .position(|open| open.0 == scope)
                    .expect("an enclosing scope");
                frame.scopes.truncate(depth + 1);
                assert_eq!(frame.stack.split_off(frame.scopes[depth].1), production.rhs);
                frame.stack.push(Symbol::Nonterminal(production.lhs));
                state.reductions.push((id, state.position));
                Some(self.plan.corner(scope, production.lhs))
            }
            Step::Return => {
                assert_eq!(
                    frame.stack,
                    [Symbol::Nonterminal(
                        self.plan.routines[frame.routine.index()].nonterminal
                    )]
                );
                if self.commits {
                    waiting.truncate(frame.waiting);
                }
                state.frames.pop().map(|frame| frame.next)
            }
        }
    }

    fn choose<'a>(&self, case: &'a Case, position: usize, floor: u32) -> Option<&'a [u32]> {
        match case {
            Case::Branch(branch) => Some(std::slice::from_ref(branch)),
            Case::Reject => None,
            Case::Peek(cases) => self.choose(
                &cases
                    .iter()
                    .find(|case| case.0 == self.token(position + 1))?
                    .1,
                position + 1,
                floor,
            ),
            Case::Climb {
                precedence,
                shift,
                exit,
            } => match precedence.against(floor) {
                Some(Ruling::Shift) | None => self.choose(shift, position, floor),
                Some(Ruling::Reduce) => Some(std::slice::from_ref(exit)),
                Some(Ruling::Reject) => None,
            },
            Case::Try(branches) => Some(branches),
        }
    }
}

/// Runs an automaton that looks one token ahead, and checks that it meets no conflict.
pub fn run_automaton(
    named: &Named,
    automaton: &Automaton,
    input: &[TerminalId],
) -> Option<Reductions> {
    let grammar = &named.grammar;
    let (mut stack, mut position, mut reductions) = (vec![StateId(0)], 0, Vec::new());
    // Precedence can send a cyclic grammar round for ever.
    while reductions.len() < 1000 {
        let token = input.get(position).copied().unwrap_or(TerminalId::END);
        let state = *stack.last()?;
        let met = automaton
            .conflicts
            .iter()
            .any(|conflict| (conflict.state, conflict.terminal) == (state, token));
        assert!(
            !met,
            "a conflict was settled silently in {} on {}",
            named.text,
            named.spell(input)
        );
        match automaton.states[state.index()]
            .actions
            .iter()
            .find(|action| action.0 == token)?
            .1
        {
            Action::Shift(_) if token == TerminalId::END => return Some(reductions),
            Action::Shift(state) => {
                stack.push(state);
                position += 1;
            }
            Action::Reduce(id) => {
                let production = grammar.production(id);
                stack.truncate(stack.len() - production.rhs.len());
                stack.push(
                    automaton.states[stack.last()?.index()]
                        .transition(Symbol::Nonterminal(production.lhs))?,
                );
                reductions.push((id, position));
            }
            Action::Reject | Action::Peek(_) | Action::Try(_) => break,
        }
    }
    None
}

/// Writes out a parse, with brackets around each production of several symbols.
pub fn bracket(named: &Named, input: &[TerminalId], reductions: &Reductions) -> String {
    let (mut stack, mut taken) = (Vec::new(), 0);
    for &(production, position) in reductions {
        stack.extend(
            input[taken..position]
                .iter()
                .map(|&token| named.spell(&[token])),
        );
        taken = position;
        let mut parts =
            stack.split_off(stack.len() - named.grammar.production(production).rhs.len());
        parts.retain(|part| !part.is_empty());
        stack.push(if parts.len() > 1 {
            format!("‹{}›", parts.join(" "))
        } else {
            parts.concat()
        });
    }
    stack.concat()
}

/// Checks that each text parses with the brackets that it shows, or not at all if it starts with
/// `✗`.
#[track_caller]
pub fn check_parses(named: &Named, method: Method, texts: &[&str]) -> Plan {
    let plan = super::plan(named, method);
    assert_eq!(plan.conflicts, [], "{method:?} {}", named.text);
    for &text in texts {
        let input = named.tokens(&text.replace(['‹', '›', '✗'], ""));
        let parse = run_plan(&named.grammar, &plan, method, &input)
            .map(|found| bracket(named, &input, &found));
        assert_eq!(
            parse.as_deref(),
            Some(text).filter(|text| !text.starts_with('✗')),
            "{method:?} {text}"
        );
    }
    plan
}
