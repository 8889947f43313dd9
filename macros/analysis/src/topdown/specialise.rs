//! Full LL(k): copies of a routine for callers that need it to decide differently.
//!
//! ```text
//! s ::= "x" a "a" "b" | "y" a "b" "b";
//! a ::= "a" | ε;
//! ```
//!
//! On `"a" "b"`, the first caller needs `a` to be empty, and the second needs it to take the `"a"`.
//! So `a` asks each caller: can `"a" "b"` follow me? Can `"b"`? The two answer differently, and
//! each gets a copy of `a` in which the tie is broken its way.
//!
//! Aho and Ullman (1972) make a table for each nonterminal and set of strings that can follow it.
//! Here only the strings that break a tie count. Each is a **question** for the routine's callers,
//! who answer it or pass what is left of it on to theirs. A routine is copied once for each set of
//! answers, so one with no questions is never copied.

use super::draft::{Draft, OpenDecision, STEP_LIMIT};
use super::flow::Flow;
use super::peek::{Peeker, Tie, peek_if_needed};
use super::{Case, Conflict, RoutineId, Step, StepId};
use crate::{Exhausted, Item, TerminalId};
use std::collections::HashMap;

/// How many cases and answers all the copies together may hold.
const CASE_LIMIT: usize = 2_000_000;

/// A tie that callers may break.
pub(super) struct Deferred {
    pub decision: StepId,
    /// Each of its ways leaves tokens to the caller.
    pub tie: Tie,
    /// By way.
    pub items: Vec<Item>,
}

impl Deferred {
    /// Stands for the tie at `index` until callers are known. An LL(k) plan has no other use for a
    /// `Try`.
    pub fn mark(index: usize) -> Case {
        Case::Try(vec![index as u32])
    }

    /// What must follow the routine for each way to be open.
    fn questions(&self) -> impl Iterator<Item = &[TerminalId]> {
        self.tie.ways.iter().map(|way| {
            let taken = way.returns_after.expect("the caller takes some tokens");
            &self.tie.lookahead[taken.into()..]
        })
    }
}

/// What each routine needs to know, and how each call finds out.
pub(super) struct Questions {
    /// By routine: the strings that may or may not follow it, and their numbers.
    asked: Vec<HashMap<Vec<TerminalId>, usize>>,
    /// By step, and then by question of the routine that it calls.
    answers: Vec<Vec<Answer>>,
    /// Every question, in the order in which it was first asked.
    queue: Vec<(RoutineId, Vec<TerminalId>)>,
}

/// Whether a string can follow one call.
struct Answer {
    /// It can, within the calling routine.
    always: bool,
    /// Otherwise the caller's own questions, of which any one will do.
    provided: Vec<usize>,
}

impl Questions {
    /// The number of a question of `routine`. A new one joins the queue.
    fn number(&mut self, routine: RoutineId, question: &[TerminalId]) -> usize {
        let asked = &mut self.asked[routine.index()];
        if let Some(&number) = asked.get(question) {
            return number;
        }

        asked.insert(question.to_vec(), asked.len());
        self.queue.push((routine, question.to_vec()));
        asked.len() - 1
    }
}

/// Passes questions up to callers until none is new. Fails at a step if the fuel runs out.
pub(super) fn ask(
    draft: &Draft,
    flow: &Flow,
    peeker: &mut Peeker,
    deferred: &[Deferred],
) -> Result<Questions, StepId> {
    let mut questions = Questions {
        asked: vec![HashMap::new(); draft.plan.routines.len()],
        answers: draft.origins.iter().map(|_| Vec::new()).collect(),
        queue: Vec::new(),
    };
    for tie in deferred {
        for question in tie.questions() {
            questions.number(draft.routine_of(tie.decision), question);
        }
    }

    let mut done = 0;
    while let Some((routine, question)) = questions.queue.get(done).cloned() {
        done += 1;

        // The queue has each routine's questions in the order of their numbers, so the answers of a
        // call line up with them.
        for site in &flow.sites[routine.index()] {
            let ways = peeker.ways(site.next, &question).ok_or(site.call)?;
            let always = ways.contains(&None);

            let mut provided = Vec::new();
            if !always {
                let caller = draft.routine_of(site.call);
                for taken in ways.into_iter().flatten() {
                    provided.push(questions.number(caller, &question[taken.into()..]));
                }
            }
            questions.answers[site.call.index()].push(Answer { always, provided });
        }
    }
    Ok(questions)
}

/// What one copy of a routine is for.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Context {
    original: RoutineId,
    /// By question: whether that string can follow.
    follows: Vec<bool>,
}

/// Copies routines by their answers and breaks the ties. Those that stay are given back with their
/// decisions.
pub(super) fn copy_routines(
    mut source: Draft,
    deferred: &[Deferred],
    questions: &Questions,
) -> Result<(Draft, Vec<OpenDecision>), Exhausted> {
    let mut copier = Copier {
        draft: Draft::new(std::mem::take(&mut source.item_sets)),
        source: &source,
        deferred,
        questions,
        copies: HashMap::new(),
        contexts: Vec::new(),
        open: Vec::new(),
        is_reported: vec![false; deferred.len()],
        work: 0,
    };

    // Nothing but the end of the input follows an entry.
    for &entry in &source.plan.entries {
        let asked = &questions.asked[entry.index()];
        let mut follows = vec![false; asked.len()];
        if let Some(&question) = asked.get(&[TerminalId::END][..]) {
            follows[question] = true;
        }

        let copy = copier.announce(entry, follows);
        copier.draft.plan.entries.push(copy);
    }

    let mut done = 0;
    while done < copier.contexts.len() {
        copier.copy(RoutineId::new(done))?;
        done += 1;
    }
    Ok((copier.draft, copier.open))
}

struct Copier<'a> {
    source: &'a Draft,
    deferred: &'a [Deferred],
    questions: &'a Questions,
    draft: Draft,
    copies: HashMap<Context, RoutineId>,
    /// By copy.
    contexts: Vec<Context>,
    open: Vec<OpenDecision>,
    /// By deferred tie: whether some copy has already failed to break it.
    is_reported: Vec<bool>,
    /// Counts up to `CASE_LIMIT`.
    work: usize,
}

impl Copier<'_> {
    /// The copy of `original` for these answers. If it is new, its steps are still to be copied.
    fn announce(&mut self, original: RoutineId, follows: Vec<bool>) -> RoutineId {
        let context = Context { original, follows };
        if let Some(&copy) = self.copies.get(&context) {
            return copy;
        }

        let nonterminal = self.source.plan.routines[original.index()].nonterminal;
        let copy = self.draft.add_routine(nonterminal);
        self.copies.insert(context.clone(), copy);
        self.contexts.push(context);
        copy
    }

    /// Makes the steps of an announced copy.
    fn copy(&mut self, copy: RoutineId) -> Result<(), Exhausted> {
        let context = self.contexts[copy.index()].clone();
        let body = self.draft.copy_routine(copy, self.source, context.original);

        for (index, old) in (body.index()..).zip(self.source.steps_of(context.original)) {
            // The step is taken out while it is changed, since announcing a copy needs the draft.
            let mut step = std::mem::replace(&mut self.draft.plan.steps[index], Step::Return);
            match &mut step {
                Step::Call { routine, .. } => {
                    let answers = &self.questions.answers[old];
                    let holds = |answer: &Answer| {
                        answer.always || answer.provided.iter().any(|&own| context.follows[own])
                    };
                    self.work += answers.len();
                    *routine = self.announce(*routine, answers.iter().map(holds).collect());
                }
                // Anything may follow the operand of a predicate.
                Step::Require { routine, .. } => {
                    let count = self.questions.asked[routine.index()].len();
                    *routine = self.announce(*routine, vec![true; count]);
                }
                Step::Choose { cases, .. } => {
                    let decision = StepId::new(index);
                    let work = resolve(cases, &mut |tie| self.winner(tie, decision, &context));
                    self.work += work;
                }
                _ => {}
            }
            self.draft.plan.steps[index] = step;
        }

        self.draft.check_size(STEP_LIMIT)?;
        if self.work > CASE_LIMIT {
            return Err(Exhausted {
                culprit: self.draft.owner(body),
                limit: CASE_LIMIT,
                unit: "table entries",
            });
        }
        Ok(())
    }

    /// The earliest branch of a deferred tie that `context` leaves open. A second is a conflict.
    fn winner(&mut self, number: usize, decision: StepId, context: &Context) -> Option<u32> {
        let deferred = &self.deferred[number];
        let asked = &self.questions.asked[context.original.index()];
        let ways = &deferred.tie.ways;
        let mut open_ways = deferred
            .questions()
            .enumerate()
            .filter(|&(_, question)| context.follows[asked[question]])
            .map(|(way, _)| way);

        let first = open_ways.next()?;
        if let Some(second) = open_ways.find(|&way| ways[way].branch != ways[first].branch)
            && !std::mem::replace(&mut self.is_reported[number], true)
        {
            let conflict = Conflict {
                first: deferred.items[first],
                second: deferred.items[second],
                lookahead: deferred.tie.lookahead.clone(),
            };
            self.open.push(OpenDecision { decision, conflict });
        }
        Some(ways[first].branch)
    }
}

/// Gives each tie to its earliest branch.
pub(super) fn abandon(draft: &mut Draft, deferred: &[Deferred]) {
    let earliest = &mut |number: usize| Some(deferred[number].tie.ways[0].branch);
    for ties in deferred.chunk_by(|one, other| one.decision == other.decision) {
        resolve(draft.cases_mut(ties[0].decision), earliest);
    }
}

/// Gives the branch that wins the deferred tie with some number, if any is open.
type Winner<'a> = dyn FnMut(usize) -> Option<u32> + 'a;

/// Replaces each marked tie by its winner, or drops it if it has none. Returns how many cases it
/// went through.
fn resolve(cases: &mut Vec<(TerminalId, Case)>, winner: &mut Winner) -> usize {
    let mut work = cases.len();
    cases.retain_mut(|(_, case)| resolve_case(case, &mut work, winner));
    work
}

/// Returns whether anything is left of `case`.
fn resolve_case(case: &mut Case, work: &mut usize, winner: &mut Winner) -> bool {
    match case {
        Case::Branch(_) | Case::Reject => {}
        Case::Try(mark) => {
            let Some(branch) = winner(mark[0] as usize) else {
                return false;
            };
            *case = Case::Branch(branch);
        }
        Case::Peek(cases) => {
            *work += resolve(cases, winner);
            if cases.is_empty() {
                return false;
            }
            *case = peek_if_needed(std::mem::take(cases));
        }
        Case::Climb { shift, .. } => return resolve_case(shift, work, winner),
    }
    true
}
