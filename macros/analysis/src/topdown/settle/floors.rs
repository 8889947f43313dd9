//! Gives calls their floors.
//!
//! ```text
//! left "+";                                    // level 1
//! left "*";                                    // level 2
//! e ::= e "+" e | e "*" e | NUM;
//! ```
//!
//! An LR parser that sees `"+"` after `e "*" e` reduces. Top-down, the token is seen one call
//! deeper, by the routine that reads the second `e`, which knows nothing of the `"*"`. So the call
//! passes the level of its production, 2, as a **floor**, and the callee's loop returns at any
//! operator against which that level would reduce. This is the minimum precedence of precedence
//! climbing. Every other call has the floor 0, which stops nothing.

use crate::topdown::draft::Draft;
use crate::topdown::flow::{Flow, Site};
use crate::topdown::{Step, StepId};
use crate::{
    Associativity, Grammar, NonterminalKind, Precedence, ProductionId, Ruling, TerminalSet,
};

/// A `Reduce` of a production with a level, right after the call that reads its last symbol.
#[derive(Clone, Copy)]
pub(in crate::topdown) struct OperandReduction {
    pub step: StepId,
    pub production: ProductionId,
    pub level: u32,
}

/// Gives a floor to each call that reads the last operand of a production with a level, where that
/// stops an operator.
pub(in crate::topdown) fn assign_floors(grammar: &Grammar, draft: &mut Draft, flow: &Flow) {
    for (decision, branches) in draft.decisions() {
        // The loop of a left-recursive rule is the decision whose last branch returns.
        let is_loop = branches
            .last()
            .is_some_and(|&last| *draft.plan.step(last) == Step::Return);
        if !is_loop || grammar.kind(draft.owner(decision)) != NonterminalKind::Rule {
            continue;
        }

        let operators = &flow.first[decision.index()];
        for site in &flow.sites[draft.routine_of(decision).index()] {
            if let Some(level) = floor_for(grammar, draft, flow, site, operators)
                && let Step::Call { floor, .. } = &mut draft.plan.steps[site.call.index()]
            {
                *floor = level;
            }
        }
    }
}

/// The floor for a call of a routine whose loop takes `operators`, if it needs one and may have
/// one.
fn floor_for(
    grammar: &Grammar,
    draft: &Draft,
    flow: &Flow,
    site: &Site,
    operators: &TerminalSet,
) -> Option<u32> {
    let reduction = operand_reduction(grammar, draft, site.next)?;

    let mut stops_any = false;
    for operator in operators.iter() {
        let ruling = grammar.ruling(operator, reduction.production);
        if !matches!(ruling, Some(Ruling::Reduce | Ruling::Reject)) {
            continue;
        }

        // Stopping is only right if somebody takes the operator afterwards. Where it cannot follow
        // the reduction, an LR parser has no conflict, and shifts it whatever the levels say.
        if grammar.bars(reduction.production, operator)
            || !flow.always_allows(draft, reduction.step, operator)
        {
            return None;
        }
        stops_any = true;
    }
    stops_any.then_some(reduction.level)
}

/// The reduction of a production with a level that can come right at `step`, which follows a call.
pub(in crate::topdown) fn operand_reduction(
    grammar: &Grammar,
    draft: &Draft,
    step: StepId,
) -> Option<OperandReduction> {
    let item_set = draft.origins[step.index()].item_set;
    draft.ways(&step).iter().find_map(|&way| {
        let Step::Reduce { production, .. } = *draft.plan.step(way) else {
            return None;
        };

        // An empty production that begins here has no operand.
        let origin = draft.origins[way.index()];
        if origin.item_set != item_set || origin.item.dot == 0 {
            return None;
        }
        Some(OperandReduction {
            step: way,
            production,
            level: grammar.production(production).precedence?,
        })
    })
}

/// Whether the call at `site` passes a floor.
pub(in crate::topdown) fn has_floor(draft: &Draft, site: &Site) -> bool {
    matches!(draft.plan.step(site.call), Step::Call { floor: 1.., .. })
}

/// Whether `level` is that of a `nonassoc` line.
pub(in crate::topdown) fn is_nonassociative(grammar: &Grammar, level: u32) -> bool {
    let nonassociative = Some(Precedence {
        level,
        associativity: Associativity::NonAssociative,
    });
    grammar
        .terminal_ids()
        .any(|terminal| grammar.precedence(terminal) == nonassociative)
}
