//! A `#[prefer]` that a parser which decides at run time cannot follow.

use super::subject::Subject;
use crate::choose::Machine;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::language::AlternativeId;
use sentential_analysis::ProductionId;

/// Reports such a preference, and tells whether there is one.
pub(super) fn check(subject: Subject, diagnostics: &mut Diagnostics) -> bool {
    let overruled = match &subject.analysis.parser.machine {
        Machine::TopDown(plan) => &plan.overruled,
        Machine::BottomUp(automaton) => &automaton.overruled,
    };
    let Some(overruled) = overruled else {
        return false;
    };

    let alternative = preferred_alternative(subject, overruled.production);
    let input = subject.input_text(&overruled.input[..overruled.input.len() - 1]);
    let mut error = Diagnostic::error(
        subject.place(alternative),
        format!("`#[prefer]` cannot be followed in `{input}`"),
    )
    .with_detail("where two readings part, the parser tries them in one order for all inputs");

    if let Some(rival) = overruled.rival {
        let rival = subject.quote(preferred_alternative(subject, rival));
        error = error.with_detail(format!(
            "the `#[prefer]` on {rival} needs the opposite order"
        ));
    }

    let error = error
        .with_help("remove the reading that should lose")
        .with_help("or let the readings part later: share one rule, or use `#[inline]`");
    diagnostics.push(error);
    true
}

/// Inlining may have put several alternatives into one production.
fn preferred_alternative(subject: Subject, production: ProductionId) -> AlternativeId {
    let rules = &subject.language.rules;
    let within = subject.analysis.lowered.alternatives_in(production);
    within
        .into_iter()
        .find(|id| {
            rules[id.rule.index()].alternatives[id.index]
                .prefer
                .is_some()
        })
        .unwrap_or_else(|| subject.written(production))
}
