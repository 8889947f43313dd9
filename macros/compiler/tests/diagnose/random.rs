//! Seeded random grammars with sugar and declarations, under every parser.

use crate::{compile, messages};
use sentential_compiler::diagnose::{self, NodeKind, Verdict};
use sentential_compiler::diagnostic::{Diagnostic, Severity};
use sentential_test_support::{Random, seeds};

const PARSERS: [&str; 12] = [
    "",
    "",
    "",
    "ll",
    "ll(2), strong",
    "ll, as_written",
    "lr(0)",
    "slr",
    "lalr",
    "lr(1), canonical",
    "lr(2)",
    "adaptive",
];

fn symbol(random: &mut Random, rules: usize) -> String {
    match random.below(5) {
        0 | 1 => format!("r{}", random.below(rules)),
        _ => ["\"a\"", "\"+\"", "\"*\"", "\"(\""][random.below(4)].to_owned(),
    }
}

fn term(random: &mut Random, rules: usize) -> String {
    let [symbol, other] = [(); 2].map(|()| symbol(random, rules));
    match random.below(16) {
        0 => format!("{symbol}?"),
        1 => format!("{symbol}*"),
        2 => format!("{symbol}+ % {other}"),
        3 => format!("({symbol} | {other})"),
        _ => symbol,
    }
}

/// It has one alternative on each line, and no rule that is unproductive.
fn random_grammar(seed: u64) -> String {
    let mut random = Random(seed);
    let parser = random.pick(&PARSERS);
    let rules = 1 + random.below(3);

    let mut text = if parser.is_empty() {
        "mod m;".to_owned()
    } else {
        format!("#[parser({parser})] mod m;")
    };
    text += [
        "",
        "",
        "",
        "\nleft \"+\";",
        "\nprecedence \"*\";\nright \"a\";",
    ][random.below(5)];
    for rule in 0..rules {
        text += &format!("\nr{rule}: () ::= ");
        for alternative in 0..1 + random.below(2) {
            let terms: Vec<_> = (0..random.below(4).max(random.below(2)))
                .map(|_| term(&mut random, rules))
                .collect();
            text += if alternative > 0 { "\n| " } else { "" };
            text += if random.below(12) == 0 {
                "#[greedy] "
            } else {
                ""
            };
            text += &if terms.is_empty() {
                "ε".to_owned()
            } else {
                terms.join(" ")
            };
        }
        text += &format!("\n| \"z{rule}\";");
    }
    text
}

#[test]
fn every_checked_fix_does_what_it_says_when_applied() {
    let mut applied = 0;
    for grammar in seeds(300).map(random_grammar) {
        let (checked, diagnostics) = compile(&grammar);
        let errors: Vec<_> = diagnostics
            .iter()
            .filter(|diagnostic| diagnostic.severity == Severity::Error)
            .collect();
        let has_conflicts = checked
            .analysis
            .is_some_and(|analysis| analysis.parser.machine.has_conflicts());
        assert!(!has_conflicts || !errors.is_empty(), "{grammar}");
        assert!(
            diagnostics
                .iter()
                .all(|diagnostic| !diagnostic.help.is_empty()),
            "{grammar}\n{}",
            messages(&diagnostics)
        );

        let fixes = diagnostics.iter().flat_map(|error| &error.fixes);
        for fix in fixes.filter(|fix| fix.help().contains("no conflict remains")) {
            let help = fix.help();
            let mended = fix.apply(&grammar);
            let (_, left) = compile(&mended);
            // The grammar's own declarations may have ruled out an alternative, which is told once
            // conflicts are gone.
            let is_declared = ["left", "right", "greedy"]
                .iter()
                .any(|word| grammar.contains(word));
            let is_new = |it: &Diagnostic| {
                it.severity == Severity::Error
                    && !(is_declared && it.headline.starts_with("unusable"))
            };
            let left: Vec<_> = left.into_iter().filter(is_new).collect();
            assert_eq!(messages(&left), "", "{grammar}\n\n{help}\n\n{mended}");
            applied += 1;
        }
    }
    assert!(applied >= 20, "{applied}");
}

#[test]
fn an_ambiguity_shows_two_different_readings_of_one_input() {
    let mut shown = 0;
    for grammar in seeds(150).map(random_grammar) {
        let (checked, diagnostics) = compile(&grammar);
        let Some(analysis) = checked
            .analysis
            .filter(|_| messages(&diagnostics).contains("ambiguous"))
        else {
            continue;
        };
        for explanation in
            diagnose::explain(&checked.language, &analysis, checked.lexer.as_ref()).shown
        {
            let report = &explanation.diagnostic;
            assert_eq!(
                explanation.verdict == Verdict::Ambiguous,
                report.headline.starts_with("ambiguous grammar")
            );
            let (Verdict::Ambiguous, Some([first, second])) =
                (explanation.verdict, &explanation.readings)
            else {
                continue;
            };
            let shape = |tree: &diagnose::Tree| -> Vec<(NodeKind, _)> {
                tree.nodes
                    .iter()
                    .map(|node| (node.kind, node.tokens.clone()))
                    .collect()
            };
            assert_eq!(first.example(), second.example(), "{grammar}");
            assert_ne!(shape(first), shape(second), "{grammar}");
            assert_ne!(
                report.details[1].replace("reading 1", "reading 2"),
                report.details[2],
                "{grammar}"
            );
            shown += 1;
        }
    }
    assert!(shown >= 20, "{shown}");
}

#[test]
fn a_declaration_is_called_idle_just_when_the_grammar_does_without_it() {
    let mut idle = 0;
    let mut needed = 0;

    for seed in seeds(150) {
        let mut random = Random(seed);
        let shapes = [
            "e \"+\" e",
            "e \"*\" e",
            "e (\"+\" | \"*\") e",
            "\"+\" e",
            "e \"*\"",
            "\"(\" e \"+\" \")\"",
            "\"if\" \"c\" (\"else\" e)?",
        ];
        let first = random.below(shapes.len());
        let second = (first + 1 + random.below(shapes.len() - 1)) % shapes.len();
        let parser = ["", "#[parser(ll)]", "#[parser(ll(2))]", "#[parser(lalr)]"][random.below(4)];
        let greedy = ["", "", "#[greedy]"][random.below(3)];
        let grammar = format!(
            "{parser} mod m;\nleft \"+\";\nright \"*\";\n{greedy}\ne: () ::= {} | {} | \"x\" \"+\" \"*\" \"x\";",
            shapes[first], shapes[second]
        );
        let is_error = |diagnostic: &Diagnostic| diagnostic.severity == Severity::Error;
        let (_, diagnostics) = compile(&grammar);
        for line in
            (2..4 + usize::from(!greedy.is_empty())).filter(|_| !diagnostics.iter().any(is_error))
        {
            let kept = grammar
                .lines()
                .enumerate()
                .map(|(index, text)| if index + 1 == line { "" } else { text });
            let does_without = !compile(&kept.collect::<Vec<_>>().join("\n"))
                .1
                .iter()
                .any(is_error);
            let called_idle = diagnostics
                .iter()
                .any(|warning| warning.place.line() == line);
            // Greed can step in for precedence that is taken away.
            assert!(
                called_idle == does_without || does_without && !greedy.is_empty(),
                "line {line} of\n{grammar}"
            );
            *if called_idle { &mut idle } else { &mut needed } += 1;
        }
    }
    assert!(idle >= 20 && needed >= 20, "{idle} {needed}");
}
