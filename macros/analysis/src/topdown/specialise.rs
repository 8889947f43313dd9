//! Full LL(k): copies of a routine for callers that need it to decide differently.
//!
//! Aho and Ullman (1972) make a table for each nonterminal and set of strings that can follow it.
//! Here only the strings that break a tie count. Each is a **question** for the routine's callers,
//! who answer it or pass what is left of it on to theirs. A routine is copied once for each set of
//! answers, so one with no questions is never copied.

use super::draft::{Draft, STEP_LIMIT};
use super::flow::Flow;
use super::peek::{Peeker, Tie, peek_if_needed};
use super::{Case, Conflict, RoutineId, Step, StepId};
use crate::{Exhausted, Item, TerminalId};
use std::collections::HashMap;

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
        self.tie
            .ways
            .iter()
            .map(|way| &self.tie.lookahead[way.1.unwrap_or(0).into()..])
    }
}

/// What each routine needs to know, and how each call finds out.
pub(super) struct Questions {
    /// By routine: the strings that may or may not follow it, and their numbers.
    asked: Vec<HashMap<Vec<TerminalId>, usize>>,
    /// By step, and then by question of the routine that it calls.
    answers: Vec<Vec<Answer>>,
}

struct Answer {
    always: bool,
    /// The caller's own questions, of which any one will do.
    provided: Vec<usize>,
}

/// Passes questions up to callers until none is new. Fails at a step if the fuel runs out.
pub(super) fn ask(
    draft: &Draft,
    flow: &Flow,
    peeker: &mut Peeker,
    deferred: &[Deferred],
) -> Result<Questions, StepId> {
    let mut asked = vec![HashMap::new(); draft.plan.routines.len()];
    let mut answers: Vec<_> = draft.origins.iter().map(|_| Vec::new()).collect();
    let mut number = |queue: &mut Vec<(RoutineId, Vec<TerminalId>)>,
                      routine: RoutineId,
                      question: &[TerminalId]| {
        let count = asked[routine.index()].len();
        *asked[routine.index()]
            .entry(question.to_vec())
            .or_insert_with(|| {
                queue.push((routine, question.to_vec()));
                count
            })
    };
    let (mut queue, mut done) = (Vec::new(), 0);
    for tie in deferred {
        for question in tie.questions() {
            number(&mut queue, draft.routine_of(tie.decision), question);
        }
    }
    while let Some((routine, question)) = queue.get(done).cloned() {
        for site in &flow.sites[routine.index()] {
            let (ways, caller) = (
                peeker.ways(site.next, &question).ok_or(site.call)?,
                draft.routine_of(site.call),
            );
            let always = ways.contains(&None);
            let left = ways.into_iter().flatten().filter(|_| !always);
            let provided = left
                .map(|taken| number(&mut queue, caller, &question[taken.into()..]))
                .collect();
            answers[site.call.index()].push(Answer { always, provided });
        }
        done += 1;
    }
    Ok(Questions { asked, answers })
}

/// Copies routines by their answers and breaks the ties. Those that stay are given back with their
/// decisions.
pub(super) fn clone_routines(
    mut source: Draft,
    deferred: &[Deferred],
    Questions { asked, answers }: &Questions,
) -> Result<(Draft, Vec<(StepId, Conflict)>), Exhausted> {
    let mut draft = Draft::new(std::mem::take(&mut source.places));
    let (mut copies, mut contexts) = (HashMap::new(), Vec::new());
    let mut copy_of =
        |draft: &mut Draft, contexts: &mut Vec<_>, original: RoutineId, follows: Vec<bool>| {
            *copies
                .entry((original, follows.clone()))
                .or_insert_with(|| {
                    contexts.push((original, follows));
                    draft.add_routine(source.plan.routines[original.index()].nonterminal)
                })
        };
    for &entry in &source.plan.entries {
        let mut follows = vec![false; asked[entry.index()].len()];
        if let Some(&question) = asked[entry.index()].get(&[TerminalId::END][..]) {
            follows[question] = true;
        }
        let copy = copy_of(&mut draft, &mut contexts, entry, follows);
        draft.plan.entries.push(copy);
    }
    let (mut conflicts, mut reported) = (Vec::new(), vec![false; deferred.len()]);
    let (mut done, mut work) = (0, 0);
    while let Some((original, follows)) = contexts.get(done).cloned() {
        let body = draft.copy_routine(RoutineId::new(done), &source, original);
        for (index, old) in (body.index()..).zip(source.steps_of(original)) {
            let mut step = std::mem::replace(&mut draft.plan.steps[index], Step::Return);
            match &mut step {
                Step::Call { routine, .. } => {
                    let holds = |answer: &Answer| {
                        answer.always || answer.provided.iter().any(|&own| follows[own])
                    };
                    work += answers[old].len();
                    *routine = copy_of(
                        &mut draft,
                        &mut contexts,
                        *routine,
                        answers[old].iter().map(holds).collect(),
                    );
                }
                Step::Require { routine, .. } => {
                    *routine = copy_of(
                        &mut draft,
                        &mut contexts,
                        *routine,
                        vec![true; asked[routine.index()].len()],
                    );
                }
                Step::Choose { cases, .. } => resolve(cases, &mut work, &mut |number| {
                    let Deferred { tie, items, .. } = &deferred[number];
                    let open = deferred[number]
                        .questions()
                        .map(|question| follows[asked[original.index()][question]]);
                    let mut ways = tie
                        .ways
                        .iter()
                        .zip(items)
                        .zip(open)
                        .filter(|way| way.1)
                        .map(|way| way.0);
                    let (&(branch, _), &first) = ways.next()?;
                    if let Some((_, &second)) = ways.find(|(way, _)| way.0 != branch)
                        && !std::mem::replace(&mut reported[number], true)
                    {
                        let lookahead = tie.lookahead.clone();
                        conflicts.push((
                            StepId::new(index),
                            Conflict {
                                first,
                                second,
                                lookahead,
                            },
                        ));
                    }
                    Some(branch)
                }),
                _ => {}
            }
            draft.plan.steps[index] = step;
        }
        draft.check_size(STEP_LIMIT)?;
        if work > CASE_LIMIT {
            return Err(Exhausted {
                culprit: draft.owner(body),
                limit: CASE_LIMIT,
                unit: "table entries",
            });
        }
        done += 1;
    }
    Ok((draft, conflicts))
}

/// How many cases and answers all the copies together may hold.
const CASE_LIMIT: usize = 2_000_000;

/// Gives each tie to its earliest branch.
pub(super) fn abandon(draft: &mut Draft, deferred: &[Deferred]) {
    for ties in deferred.chunk_by(|one, other| one.decision == other.decision) {
        resolve(draft.cases_mut(ties[0].decision), &mut 0, &mut |number| {
            Some(deferred[number].tie.ways[0].0)
        });
    }
}

/// Replaces each marked tie by its winner, or drops it if it has none.
fn resolve(
    cases: &mut Vec<(TerminalId, Case)>,
    work: &mut usize,
    winner: &mut dyn FnMut(usize) -> Option<u32>,
) {
    *work += cases.len();
    cases.retain_mut(|(_, case)| resolve_case(case, work, winner));
}

fn resolve_case(
    case: &mut Case,
    work: &mut usize,
    winner: &mut dyn FnMut(usize) -> Option<u32>,
) -> bool {
    match case {
        Case::Branch(_) | Case::Reject => {}
        Case::Try(mark) => {
            let Some(branch) = winner(mark[0] as usize) else {
                return false;
            };
            *case = Case::Branch(branch);
        }
        Case::Peek(cases) => {
            resolve(cases, work, winner);
            if cases.is_empty() {
                return false;
            }
            *case = peek_if_needed(std::mem::take(cases));
        }
        Case::Climb { shift, .. } => return resolve_case(shift, work, winner),
    }
    true
}
