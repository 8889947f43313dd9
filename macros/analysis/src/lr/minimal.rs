//! Minimal LR(k): the LALR automaton, with states split and tokens peeked at only where that
//! changes a result.
//!
//! ```text
//! s = "a" x "c" | "a" y "d" | "b" y "c" | "b" x "d";
//! x = "e";
//! y = "e";
//! ```
//!
//! LALR has one state after `"e"`, in which both `x` and `y` want `"c"`. That contest is a
//! question. `lanes` follows it back and finds that its answer depends on whether `"a"` or `"b"`
//! came before, and `split` makes a copy of the state for each. Had both wanted `"c"` on one path,
//! `peek` would go on to the token after it.

use super::budget::Budget;
use super::contest::Contest;
use super::cores::{CoreId, Cores};
use super::lanes::{Alike, Lanes, Question, Until, take_alike};
use super::layout::Layout;
use super::lookaheads::{self, Lookaheads};
use super::origins::{Lookahead, Tracer};
use super::settle::Demand;
use super::split::split;
use super::{Automaton, StateId, peek, settle};
use crate::Exhausted;

/// Some seconds of unoptimised work, and about sixty times what PostgreSQL's grammar takes.
const STEP_LIMIT: usize = 5_000_000;

/// Refines `layout`, which has one state for each core.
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
        layout = finer;
        lookaheads = lookaheads::exact(cores, &layout);
    }
    let mut automaton = settle::automaton(cores, &layout, &lookaheads);

    // Later tokens can depend on the path too, which calls for more copies and another try.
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
    let mut questions = Vec::new();
    for (index, lookaheads) in lookaheads.iter().enumerate() {
        let core = CoreId::new(index);
        let mut contested = Demand::new(tracer.cores, tracer.cores.get(core), lookaheads).contested;

        let lookaheads: Vec<_> = lookaheads.iter().collect();
        while let Some(alike) = take_alike(&mut contested, &lookaheads) {
            questions.append(&mut questions_about(tracer, core, &alike)?);
        }
    }
    Ok(questions)
}

/// The questions about some tokens that the same reductions of a core want. There can be several,
/// since the tokens may differ in precedence, and in whether they can be shifted.
fn questions_about(
    tracer: &mut Tracer,
    id: CoreId,
    alike: &Alike,
) -> Result<Vec<Question>, Exhausted> {
    let cores = tracer.cores;
    let core = cores.get(id);

    let mut productions = Vec::new();
    let mut origins = Vec::new();
    for (reduction, &wants_them) in core.reductions.iter().zip(&alike.within) {
        if wants_them {
            productions.push(reduction.production);
            origins.push(tracer.origin(id, Lookahead::first(reduction.slot))?);
        }
    }

    let mut questions: Vec<Question> = Vec::new();
    for terminal in alike.tokens.iter() {
        let contest = Contest::new(cores, core, terminal, &productions);
        if let Some(known) = questions.iter_mut().find(|known| known.contest == contest) {
            known.tokens.insert(terminal);
            continue;
        }

        let mut tokens = tracer.no_tokens();
        tokens.insert(terminal);
        questions.push(Question {
            // No state has been split yet, so each has the number of its core.
            state: StateId(id.0),
            contest,
            tokens,
            origins: origins.clone(),
        });
    }
    Ok(questions)
}
