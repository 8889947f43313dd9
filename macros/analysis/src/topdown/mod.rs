//! Top-down parsers. Every construction yields the same [`Plan`].
//!
//! Rules are first unrolled into steps, in a style that says what may be rewritten. The decisions
//! among those steps are then made from lookahead, or by the rules of ordered choice.

mod decide;
mod draft;
mod flow;
mod peek;
mod peg;
mod plan;
mod settle;
mod shadowed;
mod specialise;
mod style;
mod unroll;

pub use plan::{Case, Conflict, Corner, Method, Plan, Routine, RoutineId, Step, StepId};
pub use shadowed::{Shadowed, shadowed, starved};

use crate::{Exhausted, Grammar, NonterminalKind, Sets, graph};
use decide::{Decided, OnTie, Rules, decide};
use draft::{Draft, STEP_LIMIT};
use style::Style;
use unroll::unroll;

/// How much work the lookahead of an LL(k) parser may take.
const FUEL: usize = 16_000_000;
/// The same for a second attempt, which every fix that is tried on a conflict pays for again.
const RETRY_FUEL: usize = 2_000_000;
/// The same where lookahead only saves backtracking.
const SPARE_FUEL: usize = 400_000;

/// Builds a top-down parser. Productions that derive no sentence are left out.
///
/// An LL plan with no conflicts accepts the same texts, with the same reductions, as a canonical
/// LR(1) parser with no conflicts. The only conflicts of the other methods are left recursion that
/// they cannot rewrite, and loops over something empty.
pub fn build(grammar: &Grammar, sets: &Sets, method: Method) -> Result<Plan, Exhausted> {
    let draft = match method {
        Method::Ll {
            k,
            strong,
            as_written,
        } => {
            let on_tie = if strong {
                OnTie::Report
            } else {
                OnTie::Specialise
            };
            let rules = Rules {
                k: k.into(),
                on_tie,
                fuel: FUEL,
                thorough: true,
            };
            if as_written {
                decide(
                    grammar,
                    sets,
                    in_written_order(grammar, sets, Style::AsWritten)?,
                    rules,
                )?
                .draft
            } else {
                rewritten(grammar, sets, rules)?.draft
            }
        }
        Method::Adaptive => adaptive(grammar, sets)?,
        Method::Peg => {
            let draft = peg::decide(
                grammar,
                sets,
                unroll(grammar, sets, Style::Peg, STEP_LIMIT)?,
            );
            // A `Try` commits at the end of its routine, so sugar that holds one keeps its own.
            let mut inlined = sugar(grammar, &draft);
            for (step, origin) in draft.plan.steps.iter().zip(&draft.origins) {
                if matches!(step, Step::Choose { cases, .. } if cases.iter().any(|(_, case)| case.tries()))
                {
                    inlined[origin.routine.index()] = false;
                }
            }
            draft.inline(&inlined)?
        }
    };
    Ok(draft.plan)
}

/// Factors all it can. If conflicts are left, tries once more with overlapping rules read in place.
fn rewritten(grammar: &Grammar, sets: &Sets, rules: Rules) -> Result<Decided, Exhausted> {
    let draft = unroll(grammar, sets, Style::Factored { troubled: &[] }, STEP_LIMIT)?;
    // Steps become Rust code, so opening rules must not multiply them.
    let limit = STEP_LIMIT.min(draft.origins.len() * 2 + 400);
    let first = decide(grammar, sets, draft, rules)?;
    if first.troubled.is_empty() {
        return Ok(first);
    }
    let mut troubled = vec![false; grammar.nonterminal_count()];
    for nonterminal in &first.troubled {
        troubled[nonterminal.index()] = true;
    }
    let second = unroll(
        grammar,
        sets,
        Style::Factored {
            troubled: &troubled,
        },
        limit,
    )
    .and_then(|draft| {
        decide(
            grammar,
            sets,
            draft,
            Rules {
                thorough: false,
                fuel: rules.fuel.min(RETRY_FUEL),
                ..rules
            },
        )
    });
    Ok(second
        .ok()
        .filter(|second| second.draft.plan.conflicts.is_empty())
        .unwrap_or(first))
}

fn adaptive(grammar: &Grammar, sets: &Sets) -> Result<Draft, Exhausted> {
    let mut settled = vec![false; grammar.nonterminal_count()];
    let rules = Rules {
        k: 2,
        on_tie: OnTie::Try,
        fuel: SPARE_FUEL,
        thorough: true,
    };
    for k in [1, 2] {
        match rewritten(
            grammar,
            sets,
            Rules {
                k,
                on_tie: OnTie::Report,
                ..rules
            },
        ) {
            Ok(Decided { draft, .. }) if draft.plan.conflicts.is_empty() => return Ok(draft),
            Ok(decided) => settled = free_of_conflicts(grammar, &decided),
            Err(_) => break,
        }
    }
    let draft = in_written_order(grammar, sets, Style::Backtracking { settled: &settled })?;
    Ok(decide(grammar, sets, draft, rules)?.draft)
}

/// Marks the nonterminals whose routines run into no conflict, nor call any that do.
fn free_of_conflicts(grammar: &Grammar, decided: &Decided) -> Vec<bool> {
    let mut users = vec![Vec::new(); grammar.nonterminal_count()];
    for (index, step) in decided.draft.plan.steps.iter().enumerate() {
        if let Step::Call { routine, .. } = step {
            let callee = decided.draft.plan.routines[routine.index()].nonterminal;
            users[callee.index()].push(decided.draft.owner(StepId::new(index)).index());
        }
    }
    let troubled = graph::reachable(
        &users,
        decided
            .troubled
            .iter()
            .map(|nonterminal| nonterminal.index()),
    );
    let mut free = vec![false; users.len()];
    for routine in &decided.draft.plan.routines {
        free[routine.nonterminal.index()] = !troubled[routine.nonterminal.index()];
    }
    free
}

fn in_written_order(grammar: &Grammar, sets: &Sets, style: Style) -> Result<Draft, Exhausted> {
    let draft = unroll(grammar, sets, style, STEP_LIMIT)?;
    let inlined = sugar(grammar, &draft);
    draft.inline(&inlined)
}

/// Marks the routines that stand for no written rule.
fn sugar(grammar: &Grammar, draft: &Draft) -> Vec<bool> {
    draft
        .plan
        .routines
        .iter()
        .map(|routine| grammar.kind(routine.nonterminal) != NonterminalKind::Rule)
        .collect()
}
