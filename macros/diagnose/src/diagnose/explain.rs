//! Finds the true cause of each group of conflicts, with examples and the fixes that work.

use super::finding::{Finding, SHOWN, Verdict};
use super::fix::Workshop;
use super::search::{SEARCHED, search};
use super::subject::Subject;
use super::tree::Tree;
use super::{report, structure};

use crate::diagnostic::Diagnostic;
use crate::language::ParserKind;
use sentential_analysis::counterexample::{Cause, Clash, Explainer, causes};
use sentential_analysis::lr::{Class, StateId};
use sentential_analysis::sorted::Arrange;
use sentential_analysis::topdown::Method;

/// The causes of a parser's conflicts.
#[derive(Clone, Debug)]
pub struct Explanations {
    /// The first ten.
    pub shown: Vec<Explanation>,
    /// How many more there are.
    pub other_causes: usize,
    /// How many conflicts those give.
    pub other_conflicts: usize,
}

/// One cause of conflicts.
#[derive(Clone, Debug)]
pub struct Explanation {
    /// What it is.
    pub verdict: Verdict,
    /// The two readings, of one input if the grammar is ambiguous and else of two. There are none
    /// where the shortest example would be too long to show.
    pub readings: Option<[Tree; 2]>,
    /// The state of a bottom-up parser in which such readings part.
    pub state: Option<StateId>,
    /// The positions of its conflicts among the parser's.
    pub conflicts: Vec<usize>,
    /// All of it in words, with the fixes.
    pub diagnostic: Diagnostic,
}

pub(super) fn conflicts(subject: Subject) -> Explanations {
    let grammar = subject.grammar();
    let sets = &subject.analysis.sets;

    let borrowed = subject.borrowed_automaton();
    let automaton = subject.automaton().or(borrowed.as_ref());
    let explainer = automaton.map(|automaton| subject.explainer(automaton));
    let explainer = explainer.as_ref();

    let causes = causes(grammar, sets, subject.clashes());
    let cause_count = causes.len();
    let conflict_count: usize = causes.iter().map(|it| it.conflicts.len()).sum();
    let mut findings = findings_to_show(subject, explainer, causes);

    // An ambiguity takes the fewest trials, so a large grammar's go there first.
    let mut workshop = Workshop::new(subject, explainer, !findings.iter().any(is_ambiguous));
    for finding in findings.iter_mut().filter(|it| is_ambiguous(it)) {
        workshop.settle(finding);
    }
    for finding in findings.iter_mut().filter(|it| !is_ambiguous(it)) {
        judge(subject, explainer, &mut workshop, finding);
    }

    let explanation = |finding: Finding| Explanation {
        diagnostic: report::conflict(subject, &finding),
        verdict: finding.verdict,
        readings: finding.readings,
        state: finding.clash.state,
        conflicts: finding.cause.conflicts,
    };
    let shown: Vec<_> = findings.into_iter().map(explanation).collect();
    let shown_conflicts: usize = shown.iter().map(|it| it.conflicts.len()).sum();

    Explanations {
        other_causes: cause_count - shown.len(),
        other_conflicts: conflict_count - shown_conflicts,
        shown,
    }
}

/// The first causes, unless they are no ambiguities and later ones are. Those must be mended before
/// another parser can be offered for the rest.
fn findings_to_show(
    subject: Subject,
    explainer: Option<&Explainer>,
    mut causes: Vec<Cause>,
) -> Vec<Finding> {
    causes.truncate(SEARCHED);
    let later = causes.split_off(causes.len().min(SHOWN));
    let mut findings = search(subject, explainer, causes);

    if !findings.iter().any(is_ambiguous) {
        let later = search(subject, explainer, later).into_iter();
        let ambiguities: Vec<_> = later.filter(is_ambiguous).take(SHOWN).collect();
        findings.truncate(SHOWN - ambiguities.len());
        findings.extend(ambiguities);
    }

    findings
}

fn is_ambiguous(finding: &Finding) -> bool {
    finding.verdict == Verdict::Ambiguous
}

/// Tells the cause of a conflict that is not known to be an ambiguity from the weakest parser that
/// is free of it.
fn judge(
    subject: Subject,
    explainer: Option<&Explainer>,
    workshop: &mut Workshop,
    finding: &mut Finding,
) {
    let (stronger, beyond_lookahead) = workshop.stronger_parser(finding);
    finding.verdict = match stronger {
        Some(stronger) => verdict(subject, &finding.clash, stronger),
        None => Verdict::Undecided { beyond_lookahead },
    };
    finding.readings = explainer.and_then(|explainer| two_inputs(subject, explainer, finding));

    workshop.rewrite(finding);
    if matches!(finding.verdict, Verdict::Undecided { .. }) {
        if finding.offers.is_empty() {
            workshop.settle(finding);
        } else {
            finding.verdict = Verdict::Premature;
        }
    }
    workshop.change_parser(finding, stronger);

    // Where the grammar is fine and only the parser is too weak, the better fix is another parser.
    if !matches!(
        finding.verdict,
        Verdict::NeedsLookahead(_) | Verdict::Premature | Verdict::Undecided { .. }
    ) {
        finding.offers.arrange_by(|offer| offer.edits_rules);
    }
}

fn verdict(subject: Subject, clash: &Clash, stronger: ParserKind) -> Verdict {
    use ParserKind::{BottomUp, TopDown};

    // Whatever the stronger parser has over the chosen one is what the grammar needed.
    match (subject.analysis.parser.kind, stronger) {
        (
            TopDown {
                method: Method::Ll {
                    as_written: true, ..
                },
                ..
            },
            _,
        ) if clash
            .items
            .iter()
            .any(|&item| structure::is_left_recursive(subject, item)) =>
        {
            Verdict::LeftRecursion
        }
        (
            TopDown {
                method:
                    Method::Ll {
                        k: now,
                        as_written: was,
                        ..
                    },
                ..
            },
            TopDown {
                method: Method::Ll { k, as_written, .. },
                ..
            },
        ) => {
            if k > now {
                Verdict::NeedsLookahead(k)
            } else if was && !as_written {
                Verdict::CommonPrefix
            } else {
                Verdict::Strong
            }
        }
        (TopDown { .. }, _) => Verdict::TopDown,
        (_, BottomUp(Class::Minimal(k @ 2..))) => Verdict::NeedsLookahead(k),
        (BottomUp(Class::Lr0), _) => Verdict::NoLookahead,
        (BottomUp(Class::Slr), _) => Verdict::FollowSets,
        _ => Verdict::MergedStates,
    }
}

/// Two inputs that agree for as long as is worth showing. Where only the class of parser confuses
/// them, they agree in nothing but the lookahead, and `lr(0)` ignores even that.
fn two_inputs(subject: Subject, explainer: &Explainer, finding: &Finding) -> Option<[Tree; 2]> {
    let Clash {
        items,
        state,
        ref lookahead,
        ..
    } = finding.clash;

    let most = match (finding.verdict, subject.analysis.parser.kind) {
        (Verdict::NeedsLookahead(k), _) => k - 1,
        (Verdict::Undecided { .. } | Verdict::TopDown, _) => u8::MAX,
        (
            _,
            ParserKind::TopDown {
                method: Method::Ll { k, .. },
                ..
            },
        ) => k,
        _ => 1,
    };
    let lookahead = &lookahead[..lookahead.len().min(most.into())];

    let sharing = |length: usize| {
        explainer.shared_prefix(&Clash {
            lookahead: lookahead[..length].to_vec(),
            ..finding.clash.clone()
        })
    };

    // Where no input serves both items, each gets its own. It is looked for in the state and with
    // the lookahead, then in any state, and then without the lookahead.
    let alone = |item| {
        let elsewhere = || {
            explainer
                .example(item, None, lookahead)
                .filter(|_| finding.verdict != Verdict::NoLookahead)
        };
        explainer
            .example(item, state, lookahead)
            .or_else(elsewhere)
            .or_else(|| explainer.example(item, state, &[]))
    };

    let readings = sharing(lookahead.len())
        .or_else(|| sharing(1).filter(|_| finding.verdict != Verdict::Strong))
        .or_else(|| Some([alone(items[0])?, alone(items[1])?]))?;
    Some(readings.map(|reading| Tree::of(subject, &reading)))
}
