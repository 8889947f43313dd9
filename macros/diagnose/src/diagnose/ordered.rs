//! What can go wrong in the parsers whose choice is ordered, and which so have no conflicts of
//! lookahead.

use super::finding::SHOWN;
use super::fix::Workshop;
use super::search;
use super::subject::Subject;
use super::tree::Tree;
use super::{report, structure};
use crate::choose::{Machine, analyse};
use crate::diagnostic::{Diagnostic, Diagnostics, Severity};
use crate::language::{AlternativeId, ParserKind};
use sentential_analysis::counterexample::Explainer;
use sentential_analysis::lr::{self, Class};
use sentential_analysis::sorted::Arrange;
use sentential_analysis::topdown::{self, Method, Shadowed};
use sentential_analysis::{Item, Symbol};

/// Reports the left recursion that a top-down parser cannot turn into a loop, and says whether
/// there is any.
pub(super) fn left_recursion(subject: Subject, diagnostics: &mut Diagnostics) -> bool {
    let parser = &subject.analysis.parser;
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
        diagnostics.push(left_recursion_error(subject, item));
    }
    !items.is_empty()
}

/// The symbol after the dot of `item` leads back to its rule, and those before it can be empty.
fn left_recursion_error(subject: Subject, item: Item) -> Diagnostic {
    let grammar = subject.grammar();
    let id = subject.written(item.production);
    let rule = &subject.language.rule(id.rule).name;
    let parser = subject.analysis.parser.kind;
    let headline = format!("left recursion in `{rule}` that `{parser}` cannot rewrite");
    let error = Diagnostic::error(subject.place(id), headline);

    let through = match grammar.rest(item).first() {
        Some(&Symbol::Nonterminal(next)) if subject.name(next) != *rule => {
            format!(" through `{}`", subject.name(next))
        }
        _ => String::new(),
    };
    let comes_back = format!("`{rule}` comes back to itself{through} before it takes a token");

    if item.dot == 0 {
        return error.with_detail(comes_back).with_help(format!(
            "make it direct, by writing the alternatives that begin with `{rule}` in `{rule}` \
             itself"
        ));
    }

    let skipped = &grammar.production(item.production).rhs[..item.dot as usize];
    let skipped = subject.symbols_text(skipped);
    error
        .with_detail(format!("`{skipped}` can be empty, and then {comes_back}"))
        .with_help(format!(
            "write one alternative without `{skipped}`, and one in which it takes a token"
        ))
}

/// Reports each alternative that `peg` never tries, because an earlier one matches wherever it
/// would.
pub(super) fn shadowed(subject: Subject, diagnostics: &mut Diagnostics) {
    let grammar = subject.grammar();
    let sets = &subject.analysis.sets;
    let found = topdown::shadowed(grammar, sets);
    if found.is_empty() {
        return;
    }

    // Whole examples come from an automaton, and any one of the same grammar will do.
    let automaton = lr::build(grammar, sets, Class::Lalr).ok();
    let explainer = automaton
        .as_ref()
        .map(|automaton| subject.explainer(automaton));

    for shadowed in found.iter().take(SHOWN) {
        diagnostics.push(shadowed_error(subject, explainer.as_ref(), shadowed));
    }
}

fn shadowed_error(
    subject: Subject,
    explainer: Option<&Explainer>,
    shadowed: &Shadowed,
) -> Diagnostic {
    let grammar = subject.grammar();
    let start = Item {
        production: shadowed.production,
        dot: 0,
    };
    let example = match explainer.and_then(|explainer| explainer.example(start, None, &[])) {
        Some(reading) => format!("example: {}", Tree::of(subject, &reading).example()),
        None => format!("example: … • {} …", subject.input_text(&shadowed.example)),
    };

    let production = grammar.production(shadowed.production);
    let loser = subject.written(shadowed.production);
    if !subject.is_rule(production.lhs) {
        let choice = subject.symbols_text(&production.rhs);
        let earlier = subject.symbols_text(&grammar.production(shadowed.by).rhs);
        let sugar = subject.name(production.lhs);

        let headline = format!("shadowed alternative: `{choice}` in `{sugar}` can never be used");
        return Diagnostic::error(subject.place(loser), headline)
            .with_detail(example)
            .with_detail(format!(
                "`{earlier}` is tried first, and matches wherever it would"
            ))
            .with_help("remove it, or put the choice that matches less first");
    }

    let winner = subject.written(shadowed.by);
    let earlier = subject.quote(winner);
    let help = if reordering_works(subject, loser, winner) {
        format!("move it before {earlier}, so that neither is shadowed")
    } else {
        "remove it, or make the earlier one match less".to_owned()
    };

    let headline = format!(
        "shadowed alternative: {} can never be used",
        subject.quote(loser)
    );
    let label = format!("{earlier} comes first, and matches wherever it would");
    Diagnostic::error(subject.place(loser), headline)
        .with_detail(example)
        .with_related(subject.place(winner), label)
        .with_help(help)
}

/// Reports each alternative that fails under `peg` because a repetition in it leaves nothing for
/// what follows.
pub(super) fn starved(subject: Subject, diagnostics: &mut Diagnostics) {
    let grammar = subject.grammar();
    for item in topdown::starved(grammar, &subject.analysis.sets)
        .into_iter()
        .take(SHOWN)
    {
        let id = subject.written(item.production);
        let repetition = subject.symbols_text(&grammar.rest(item)[..1]);
        let rest = subject.symbols_text(&grammar.rest(item)[1..]);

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
    // Only `lr(*)` knows of every ambiguity that `#[prefer]` settles.
    let class = if plan.preferred.is_empty() {
        Class::Minimal(1)
    } else {
        Class::Unbounded
    };
    let mut language = subject.language.clone();
    language.options.parser = ParserKind::BottomUp(class);
    let Ok(analysis) = analyse(&language) else {
        return;
    };
    let judge = Subject {
        language: &language,
        analysis: &analysis,
        ..subject
    };

    let explainer = judge
        .automaton()
        .map(|automaton| judge.explainer(automaton));
    let findings = search::ambiguities(judge, explainer.as_ref());
    let mut workshop = Workshop::new(judge, explainer.as_ref(), false);

    for mut finding in findings.into_iter().take(SHOWN) {
        workshop.settle(&mut finding);
        let mut warning = report::conflict(judge, &finding);
        warning.severity = Severity::Warning;
        // The example and its readings are all that holds of this parser.
        warning.details.truncate(3);

        let readings = finding.readings.as_ref();
        warning
            .details
            .extend(readings.and_then(|readings| adaptive_choice(subject, readings)));
        diagnostics.push(warning);
    }
}

/// Says which tree the parser builds for an input that has two.
fn adaptive_choice(subject: Subject, readings: &[Tree; 2]) -> Option<String> {
    let winner = readings[0].reparse(subject)?;

    Some(
        match readings.iter().position(|reading| reading.is_same(&winner)) {
            Some(side) => format!("`adaptive` picks reading {}", side + 1),
            None => {
                let [third, _] = Tree::contrast(&[winner, readings[0].clone()]);
                format!("`adaptive` picks a third reading: {third}")
            }
        },
    )
}
