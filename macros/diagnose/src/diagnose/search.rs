//! Shares the budget of the search for ambiguity among the causes of conflicts.

use super::finding::{Finding, SHOWN, Verdict};
use super::subject::Subject;
use super::tree::Tree;
use crate::language::ParserKind;
use sentential_analysis::counterexample::{Ambiguity, Cause, Clash, Explainer, causes};
use sentential_analysis::lr::Class;
use sentential_analysis::sorted::Arrange;
use sentential_analysis::{Grammar, Symbol};

/// How many steps the searches may take together: this many, and more for each production up to a
/// limit.
const SEARCH_BUDGET: usize = 40_000;
const STEPS_PER_PRODUCTION: usize = 400;
const SEARCH_LIMIT: usize = 250_000;
/// From how many clashes of one cause a search starts.
const SEEDS: usize = 48;
/// How many causes are searched before a grammar is taken to have no ambiguity.
pub(super) const SEARCHED: usize = 40;

/// The causes of the subject's conflicts that are proved to be ambiguities.
pub(super) fn ambiguities(subject: Subject, explainer: Option<&Explainer>) -> Vec<Finding> {
    let mut causes = causes(subject.grammar(), &subject.analysis.sets, subject.clashes());
    causes.truncate(SEARCHED);

    let mut findings = search(subject, explainer, causes);
    findings.retain(|finding| finding.verdict == Verdict::Ambiguous);
    findings
}

/// Looks for an ambiguity behind each cause, and leaves the others undecided.
pub(super) fn search(
    subject: Subject,
    explainer: Option<&Explainer>,
    causes: Vec<Cause>,
) -> Vec<Finding> {
    let productions = subject.grammar().productions().len();
    let total = SEARCH_LIMIT.min(SEARCH_BUDGET + STEPS_PER_PRODUCTION * productions);
    let budget = total / causes.len().clamp(4, 2 * SHOWN);

    let mut findings = Vec::new();
    for cause in causes {
        let seeds = seeds(subject.grammar(), &cause);
        let outcome = explainer.map(|explainer| {
            despite_preferences(subject, explainer, &cause, budget)
                .unwrap_or_else(|| ambiguity(explainer, &cause, &seeds, budget))
        });
        let mut finding = Finding {
            cause,
            clash: seeds[0].clone(),
            verdict: Verdict::Undecided {
                beyond_lookahead: false,
            },
            readings: None,
            offers: Vec::new(),
            harmful: None,
            trials: 0,
            untried: false,
        };

        match outcome {
            Some(Ambiguity::Proved { clash, readings }) => {
                finding.clash = clash;
                finding.verdict = Verdict::Ambiguous;
                finding.readings = Some(readings.map(|reading| Tree::of(subject, &reading)));
            }
            Some(Ambiguity::NotFound(clash)) => finding.clash = clash,
            None => {}
        }
        findings.push(finding);
    }

    findings
}

/// Under `lr(*)`, the shortest ambiguity of a cause may be one that `#[prefer]` settles, which is
/// not the one to show.
fn despite_preferences(
    subject: Subject,
    explainer: &Explainer,
    cause: &Cause,
    budget: usize,
) -> Option<Ambiguity> {
    let productions = subject.grammar().productions();
    if subject.language.options.parser != ParserKind::BottomUp(Class::Unbounded)
        || !productions.iter().any(|it| it.preferred)
    {
        return None;
    }

    let outcome = explainer.unsettled_ambiguity(&cause.clashes, budget);
    matches!(outcome, Ambiguity::Proved { .. }).then_some(outcome)
}

fn ambiguity(explainer: &Explainer, cause: &Cause, seeds: &[Clash], budget: usize) -> Ambiguity {
    // The shortest example among operators may have two prefix ones. The first seed tells more.
    if cause.between_operators
        && let proved @ Ambiguity::Proved { .. } = explainer.ambiguity(&seeds[..1], budget / 8)
    {
        return proved;
    }

    explainer.ambiguity(seeds, budget)
}

/// A spread of a cause's clashes, the most telling first: among operators, that is an infix one
/// with no precedence against another.
fn seeds(grammar: &Grammar, cause: &Cause) -> Vec<Clash> {
    let mut clashes: Vec<_> = cause.clashes.iter().collect();
    if cause.between_operators {
        clashes.arrange_by(|clash| {
            let [ending, going] = clash.items.map(|item| grammar.production(item.production));
            let is_infix = |rhs: &[Symbol]| {
                matches!(rhs, [Symbol::Nonterminal(_), .., Symbol::Nonterminal(_)])
            };
            (
                ending.precedence.is_some(),
                !is_infix(&ending.rhs),
                !is_infix(&going.rhs),
                ending == going,
            )
        });
    }

    clashes
        .iter()
        .step_by(clashes.len().div_ceil(SEEDS))
        .map(|&clash| clash.clone())
        .collect()
}
