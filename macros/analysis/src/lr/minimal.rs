//! Minimal LR(k): the LALR automaton, with states split and tokens peeked at only where that
//! changes a result.

use super::budget::Budget;
use super::contest::Contest;
use super::cores::Cores;
use super::lanes::{Lanes, Question, Until, take_alike};
use super::layout::Layout;
use super::lookaheads::{self, Lookaheads};
use super::origins::{Lookahead, Tracer};
use super::prefixes::PrefixId;
use super::split::split;
use super::{Automaton, peek, settle};
use crate::Exhausted;

/// Some seconds of unoptimised work, and about sixty times what PostgreSQL's grammar takes.
const STEP_LIMIT: usize = 5_000_000;

pub(super) fn automaton(
    cores: &Cores,
    mut layout: Layout,
    k: usize,
) -> Result<Automaton, Exhausted> {
    let mut tracer = Tracer::new(cores, Budget::new(cores.grammar, STEP_LIMIT, "steps"));
    let mut lookaheads = lookaheads::exact(cores, &layout);
    let questions = one_token_questions(&mut tracer, &lookaheads)?;
    let lanes = Lanes::trace(&mut tracer, &layout, &questions, Until::WinnerKnown)?;
    if let Some(finer) = split(&mut tracer, &layout, &lanes)? {
        (lookaheads, layout) = (lookaheads::exact(cores, &finer), finer);
    }
    let mut automaton = settle::automaton(cores, &layout, &lookaheads);
    while k > 1
        && let Some(finer) = peek::resolve(&mut tracer, &layout, &mut automaton, k)?
    {
        layout = finer;
        automaton = settle::automaton(cores, &layout, &lookaheads::exact(cores, &layout));
    }
    Ok(automaton)
}

/// Every contest of the LALR automaton, those that precedence or greed will settle included.
fn one_token_questions(
    tracer: &mut Tracer,
    lookaheads: &Lookaheads,
) -> Result<Vec<Question>, Exhausted> {
    let cores = tracer.cores;
    let mut questions: Vec<Question> = Vec::new();
    for (state, (core, lookaheads)) in cores.list.iter().zip(lookaheads).enumerate() {
        let [_, mut contested] = settle::wanted_and_contested(cores, core, lookaheads);
        let lookaheads: Vec<_> = lookaheads.iter().collect();
        while let Some((tokens, made)) = take_alike(&mut contested, &lookaheads) {
            let (mut reductions, mut origins) = (Vec::new(), Vec::new());
            for (&(production, slot), _) in
                core.reductions.iter().zip(made).filter(|(_, made)| *made)
            {
                reductions.push(production);
                origins.push(tracer.origin(
                    state,
                    Lookahead {
                        slot: slot as u32,
                        prefix: PrefixId::EMPTY,
                    },
                )?);
            }
            let first = questions.len();
            for terminal in tokens.iter() {
                let contest = Contest::new(cores, core, terminal, &reductions);
                let known =
                    (first..questions.len()).find(|&index| questions[index].contest == contest);
                let index = known.unwrap_or_else(|| {
                    questions.push(Question {
                        state,
                        contest,
                        tokens: tracer.no_tokens(),
                        origins: origins.clone(),
                    });
                    questions.len() - 1
                });
                questions[index].tokens.insert(terminal);
            }
        }
    }
    Ok(questions)
}
