//! Top-down parsers. Every construction yields the same [`Plan`].
//!
//! 1. `unroll` turns rules into steps, in a `style` that says what may be rewritten. The result is
//!    a `draft`, whose decisions have branches but no cases.
//! 2. `flow` finds which tokens can come next at each step.
//! 3. `decide` fills in the cases from one token. Where that leaves several branches it asks the
//!    declarations (`settle`), then more tokens (`peek`), and then the callers (`specialise`).
//!    Under ordered choice, `peg` fills them in instead.

mod decide;
mod draft;
mod exclusive;
mod flow;
mod peek;
mod peg;
mod plan;
mod settle;
mod shadowed;
mod specialise;
mod style;
mod unroll;

pub use exclusive::is_unambiguous;
pub use plan::{Case, Conflict, Corner, Method, Plan, Routine, RoutineId, Step, StepId};
pub use shadowed::{Shadowed, shadowed, starved};

use crate::{Exhausted, Grammar, NonterminalId, NonterminalKind, Sets, graph};
use decide::{Decided, OnTie, Policy, decide};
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
            let policy = Policy {
                k: k.into(),
                on_tie,
                fuel: FUEL,
                finds_all_conflicts: true,
            };

            if as_written {
                let draft = in_written_order(grammar, sets, Style::AsWritten)?;
                decide(grammar, sets, draft, policy)?.draft
            } else {
                rewritten(grammar, sets, policy)?.draft
            }
        }
        Method::Adaptive => adaptive(grammar, sets)?,
        Method::Peg => ordered_choice(grammar, sets)?,
    };
    Ok(draft.plan)
}

/// Factors all it can. If conflicts are left, tries once more with overlapping rules read in place.
fn rewritten(grammar: &Grammar, sets: &Sets, policy: Policy) -> Result<Decided, Exhausted> {
    let draft = unroll(grammar, sets, Style::Factored { troubled: &[] }, STEP_LIMIT)?;
    let size = draft.origins.len();
    let first = decide(grammar, sets, draft, policy)?;
    if first.troubled.is_empty() {
        return Ok(first);
    }

    let retry = Policy {
        fuel: policy.fuel.min(RETRY_FUEL),
        finds_all_conflicts: false,
        ..policy
    };
    let second = opened(grammar, sets, &first.troubled, size)
        .and_then(|draft| decide(grammar, sets, draft, retry));

    // The conflicts of the first attempt are closer to what was written, so those are reported.
    match second {
        Ok(second) if second.draft.plan.conflicts.is_empty() => Ok(second),
        _ => Ok(first),
    }
}

/// A factored draft in which the `troubled` nonterminals read overlapping rules in place. `size` is
/// the number of steps without that.
fn opened(
    grammar: &Grammar,
    sets: &Sets,
    troubled: &[NonterminalId],
    size: usize,
) -> Result<Draft, Exhausted> {
    let mut marks = vec![false; grammar.nonterminal_count()];
    for nonterminal in troubled {
        marks[nonterminal.index()] = true;
    }

    // Steps become Rust code, so opening rules must not multiply them.
    let limit = STEP_LIMIT.min(size * 2 + 400);
    unroll(grammar, sets, Style::Factored { troubled: &marks }, limit)
}

/// An LL(1) or LL(2) plan if there is one, and otherwise one that decides the rest at run time.
fn adaptive(grammar: &Grammar, sets: &Sets) -> Result<Draft, Exhausted> {
    let policy = |k, on_tie| Policy {
        k,
        on_tie,
        fuel: SPARE_FUEL,
        finds_all_conflicts: true,
    };

    let mut settled = vec![false; grammar.nonterminal_count()];
    let mut factored = None;
    for k in [1, 2] {
        match rewritten(grammar, sets, policy(k, OnTie::Report)) {
            Ok(Decided { draft, .. }) if draft.plan.conflicts.is_empty() => return Ok(draft),
            Ok(decided) => {
                settled = free_of_conflicts(grammar, &decided);
                factored = Some(decided);
            }
            Err(_) => break,
        }
    }

    let ordered = in_written_order(grammar, sets, Style::Backtracking { settled: &settled })
        .and_then(|draft| decide(grammar, sets, draft, policy(2, OnTie::Try)))
        .map(|decided| decided.draft);

    // Keeping the written order forbids most factoring around a decision, which makes many more of
    // them. That is needless if no input has two parses. But factoring can also let a declaration
    // decide what was left to run time, and then input that has a reading would be refused.
    let declares_no_more = |plan: &Plan| match &ordered {
        Ok(ordered) => {
            let is_shared = |settlement| ordered.plan.settlements.contains(settlement);
            plan.settlements.iter().all(is_shared)
        }
        Err(_) => true,
    };
    if let Some(Decided { draft, troubled }) = factored
        && let Ok(draft) = opened(grammar, sets, &troubled, draft.origins.len())
        && let Ok(Decided { draft, .. }) = decide(grammar, sets, draft, policy(2, OnTie::Try))
        && declares_no_more(&draft.plan)
        && is_unambiguous(grammar, &draft.plan)
    {
        return Ok(draft);
    }
    ordered
}

/// Marks the nonterminals whose routines run into no conflict, nor call any that do.
fn free_of_conflicts(grammar: &Grammar, decided: &Decided) -> Vec<bool> {
    let draft = &decided.draft;
    let mut callers = vec![Vec::new(); grammar.nonterminal_count()];
    for (index, step) in draft.plan.steps.iter().enumerate() {
        if let Step::Call { routine, .. } = step {
            let callee = draft.plan.routines[routine.index()].nonterminal;
            callers[callee.index()].push(draft.owner(StepId::new(index)).index());
        }
    }

    let with_conflicts = decided.troubled.iter().map(|id| id.index());
    let troubled = graph::reachable(&callers, with_conflicts);

    let mut free = vec![false; callers.len()];
    for routine in &draft.plan.routines {
        free[routine.nonterminal.index()] = !troubled[routine.nonterminal.index()];
    }
    free
}

/// The plan of a parsing expression grammar.
fn ordered_choice(grammar: &Grammar, sets: &Sets) -> Result<Draft, Exhausted> {
    let draft = unroll(grammar, sets, Style::Peg, STEP_LIMIT)?;
    let draft = peg::decide(grammar, sets, draft);

    // A `Try` commits at the end of its routine, so sugar that holds one keeps its own.
    let mut inlined = sugar_routines(grammar, &draft);
    for (step, origin) in draft.plan.steps.iter().zip(&draft.origins) {
        if let Step::Choose { cases, .. } = step
            && cases.iter().any(|(_, case)| case.tries())
        {
            inlined[origin.routine.index()] = false;
        }
    }
    draft.inline(&inlined)
}

/// Unrolls sugar apart from the rules that use it, so that the two are not factored together, and
/// only then puts it in place.
fn in_written_order(grammar: &Grammar, sets: &Sets, style: Style) -> Result<Draft, Exhausted> {
    let draft = unroll(grammar, sets, style, STEP_LIMIT)?;
    let inlined = sugar_routines(grammar, &draft);
    draft.inline(&inlined)
}

/// Marks the routines that stand for no written rule.
fn sugar_routines(grammar: &Grammar, draft: &Draft) -> Vec<bool> {
    let routines = draft.plan.routines.iter();
    routines
        .map(|routine| grammar.kind(routine.nonterminal) != NonterminalKind::Rule)
        .collect()
}
