//! What can go wrong in the parsers whose choice is ordered, and which so have no conflicts of
//! lookahead.

use super::explain::{self, SHOWN, Verdict};
use super::fix::Workshop;
use super::subject::Subject;
use super::tree::Tree;
use super::{report, structure};
use crate::choose::{Machine, analyse};
use crate::diagnostic::{Diagnostic, Diagnostics, Severity};
use crate::language::{AlternativeId, ParserKind};
use sentential_analysis::counterexample::causes;
use sentential_analysis::lr::{self, Class};
use sentential_analysis::sorted::Arrange;
use sentential_analysis::topdown::{self, Method, Shadowed};
use sentential_analysis::{Item, Symbol};

/// How many causes are searched for an ambiguity that `adaptive` would settle unasked.
const SEARCHED: usize = 40;

/// Reports the left recursion that a top-down parser cannot turn into a loop, and says whether
/// there is any.
pub(super) fn left_recursion(subject: Subject, diagnostics: &mut Diagnostics) -> bool {
    let (parser, grammar) = (&subject.analysis.parser, subject.grammar());
    let (Machine::TopDown(plan), ParserKind::TopDown { method, .. }) =
        (&parser.machine, parser.kind)
    else {
        return false;
    };
    let mut items: Vec<_> = plan
        .conflicts
        .iter()
        .map(|conflict| conflict.first)
        .collect();
    items.arrange();
    items.dedup();
    // An LL parser has conflicts of other kinds too, and rewrites all left recursion but that
    // behind something empty.
    if matches!(method, Method::Ll { .. }) {
        items.retain(|&item| item.dot > 0 && structure::is_left_recursive(subject, item));
    }
    for &item in items.iter().take(SHOWN) {
        let (id, production) = (
            subject.written(item.production),
            grammar.production(item.production),
        );
        let rule = &subject.language.rule(id.rule).name;
        let name = |symbol: &Symbol| {
            if let Symbol::Nonterminal(id) = symbol {
                Some(subject.name(*id))
            } else {
                None
            }
        };
        let skipped: Vec<_> = production.rhs[..item.dot as usize]
            .iter()
            .filter_map(name)
            .collect();
        let next = grammar
            .rest(item)
            .first()
            .and_then(name)
            .filter(|next| next != rule);
        let through = next
            .as_ref()
            .map(|next| format!(" through `{next}`"))
            .unwrap_or_default();
        let (detail, help) = if skipped.is_empty() {
            let help = format!(
                "make it direct, by writing the alternatives that begin with `{rule}` in `{rule}` itself"
            );
            (
                format!("`{rule}` comes back to itself{through} before it takes a token"),
                help,
            )
        } else {
            let skipped = skipped.join(" ");
            let help = format!(
                "write one alternative without `{skipped}`, and one in which it takes a token"
            );
            (
                format!(
                    "`{skipped}` can be empty, and then `{rule}` comes back to itself{through} before it takes a token"
                ),
                help,
            )
        };
        let headline = format!(
            "left recursion in `{rule}` that `{}` cannot rewrite",
            parser.kind
        );
        diagnostics.push(
            Diagnostic::error(subject.place(id), headline)
                .with_detail(detail)
                .with_help(help),
        );
    }
    !items.is_empty()
}

/// Reports each alternative that `peg` never tries, because an earlier one matches wherever it
/// would.
pub(super) fn shadowed(subject: Subject, diagnostics: &mut Diagnostics) {
    let (grammar, sets) = (subject.grammar(), &subject.analysis.sets);
    let found = topdown::shadowed(grammar, sets);
    let Some(automaton) = (!found.is_empty()).then(|| lr::build(grammar, sets, Class::Lalr).ok())
    else {
        return;
    };
    let explainer = automaton
        .as_ref()
        .map(|automaton| subject.explainer(automaton));
    for &Shadowed {
        production,
        by,
        ref example,
    } in found.iter().take(SHOWN)
    {
        let whole = explainer
            .as_ref()
            .and_then(|explainer| explainer.example(Item { production, dot: 0 }, None, &[]));
        let example = whole
            .map(|reading| subject.tree(&reading).example())
            .unwrap_or_else(|| {
                format!(
                    "… • {} …",
                    example
                        .iter()
                        .map(|&terminal| subject.sample(terminal))
                        .collect::<Vec<_>>()
                        .join(" ")
                )
            });
        let (lhs, [loser, winner]) = (
            grammar.production(production).lhs,
            [production, by].map(|id| subject.written(id)),
        );
        let mut error =
            Diagnostic::error(subject.place(loser), "").with_detail(format!("example: {example}"));
        if subject.is_rule(lhs) {
            error.headline = format!(
                "shadowed alternative: {} can never be used",
                subject.quote(loser)
            );
            let label = format!(
                "{} comes first, and matches wherever it would",
                subject.quote(winner)
            );
            error = error.with_related(subject.place(winner), label).with_help(
                if reordering_works(subject, loser, winner) {
                    format!(
                        "move it before {} (checked: neither is then shadowed)",
                        subject.quote(winner)
                    )
                } else {
                    "remove it, or make the earlier one match less".to_owned()
                },
            );
        } else {
            let [loser, winner] =
                [production, by].map(|id| symbols_text(subject, &grammar.production(id).rhs));
            error.headline = format!(
                "shadowed alternative: `{loser}` in `{}` can never be used",
                subject.name(lhs)
            );
            let detail = format!("`{winner}` is tried first, and matches wherever it would");
            error = error
                .with_detail(detail)
                .with_help("remove it, or put the choice that matches less first");
        }
        diagnostics.push(error);
    }
}

/// Reports each alternative that fails under `peg` because a repetition in it leaves nothing for
/// what follows.
pub(super) fn starved(subject: Subject, diagnostics: &mut Diagnostics) {
    let grammar = subject.grammar();
    for item in topdown::starved(grammar, &subject.analysis.sets)
        .into_iter()
        .take(SHOWN)
    {
        let (id, (repetition, rest)) = (
            subject.written(item.production),
            grammar.rest(item).split_at(1),
        );
        let [repetition, rest] = [repetition, rest].map(|symbols| symbols_text(subject, symbols));
        let headline = format!(
            "greedy repetition: `{repetition} {rest}` in {} can never match",
            subject.quote(id)
        );
        let detail =
            format!("`{repetition}` takes what `{rest}` begins with, and never gives it back");
        let help = "make the repetition stop sooner with `!`, as in `(!end item)* end`";
        diagnostics.push(
            Diagnostic::error(subject.place(id), headline)
                .with_detail(detail)
                .with_help(help),
        );
    }
}

fn symbols_text(subject: Subject, symbols: &[Symbol]) -> String {
    let text = |symbol: &Symbol| match *symbol {
        Symbol::Terminal(terminal) => subject.token_name(terminal),
        Symbol::Nonterminal(nonterminal) => subject.name(nonterminal),
    };
    let texts: Vec<_> = symbols.iter().map(text).collect();
    if texts.is_empty() {
        "ε".to_owned()
    } else {
        texts.join(" ")
    }
}

/// Whether moving `loser` before `winner` leaves both usable.
fn reordering_works(subject: Subject, loser: AlternativeId, winner: AlternativeId) -> bool {
    let mut language = subject.language.clone();
    language.rules[loser.rule.index()].alternatives[winner.index..=loser.index].rotate_right(1);
    let both = [
        winner,
        AlternativeId {
            index: winner.index + 1,
            ..winner
        },
    ];
    analyse(&language).is_ok_and(|analysis| {
        let left = topdown::shadowed(&analysis.lowered.grammar, &analysis.sets);
        !left.iter().any(|shadowed| {
            both.contains(&analysis.lowered.origin(shadowed.production).alternative)
        })
    })
}

/// Warns of each input that is proved to have two trees, of which `adaptive` picks one.
pub(super) fn ambiguities(subject: Subject, diagnostics: &mut Diagnostics) {
    let Machine::TopDown(plan) = &subject.analysis.parser.machine else {
        return;
    };
    if !plan.is_dynamic() {
        return;
    }
    // Two trees for one input part ways at a conflict of any bottom-up parser.
    let mut language = subject.language.clone();
    language.options.parser = ParserKind::BottomUp(Class::Minimal(1));
    let Ok(analysis) = analyse(&language) else {
        return;
    };
    let judge = Subject {
        language: &language,
        analysis: &analysis,
        ..subject
    };
    let mut causes = causes(
        judge.grammar(),
        &analysis.sets,
        explain::all_clashes(judge.grammar(), &analysis.parser.machine),
    );
    causes.truncate(SEARCHED);
    let explainer = judge
        .automaton()
        .map(|automaton| judge.explainer(automaton));
    let (findings, mut workshop) = (
        explain::search(judge, explainer.as_ref(), causes),
        Workshop::new(judge, false),
    );
    for mut finding in findings
        .into_iter()
        .filter(|finding| finding.verdict == Verdict::Ambiguous)
        .take(SHOWN)
    {
        workshop.settle(&mut finding);
        let mut warning = report::conflict(judge, &finding);
        warning.severity = Severity::Warning;
        // The example and its readings are all that holds of this parser.
        warning.details.truncate(3);
        if let Some(readings) = &finding.readings
            && let Some(winner) = subject.parse(&readings[0])
        {
            warning.details.push(
                match readings.iter().position(|reading| reading.is_same(&winner)) {
                    Some(side) => format!("`adaptive` picks reading {}", side + 1),
                    None => {
                        format!(
                            "`adaptive` picks a third reading: {}",
                            Tree::contrast(&[winner, readings[0].clone()])[0]
                        )
                    }
                },
            );
        }
        diagnostics.push(warning);
    }
}
