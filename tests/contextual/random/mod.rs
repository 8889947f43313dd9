//! Random grammars with overlapping tokens, compiled under several parsers, against a slow
//! reference.

mod grammars;
mod reference;

use grammars::{Condition, Matcher, RandomGrammar};
use reference::Recogniser;
use sentential_compiler::diagnostic::Diagnostics;
use sentential_compiler::{choose, lower, resolve, syntax};
use sentential_test_support::{Random, run_program, seeds};
use std::fmt::Write;

/// Each grammar gets the default parser, and the next two of these that accept it.
const PARSERS: &[&str] = &[
    "#[parser(lalr)]",
    "#[parser(ll, table)]",
    "#[parser(lr(*))]",
    "#[parser(ll(2))]",
    "#[parser(slr)]",
    "#[parser(adaptive)]",
    "#[parser(lr(1), canonical)]",
];

/// Prints one line for an input, and checks that the tables alone come to the same.
const REPORT: &str = r#"
type Parse = fn(&str) -> Result<String, sentential::Error>;

fn report(parse: Parse, grammar: &sentential::Grammar, inputs: &[&str]) {
    let by_tables = sentential::__private::Entry::new(grammar, 0).by_tables_alone();
    for input in inputs {
        assert_eq!(grammar.check(input), by_tables.check(input.as_bytes()), "{input:?}");
        let parsed = parse(input);
        let first = grammar.check(input).first().map(|error| error.span());
        assert_eq!(first, parsed.as_ref().err().map(|error| error.span()), "{input:?}");
        assert_eq!(grammar.tree(input).is_ok(), parsed.is_ok(), "{input:?}");
        match parsed {
            Ok(value) => println!("{value}"),
            Err(error) => println!("error {} {}", error.span().start, error.expected().join(",")),
        }
    }
}"#;

/// One grammar, with the parsers and inputs that are tried on it.
struct Trial {
    grammar: RandomGrammar,
    parsers: Vec<&'static str>,
    inputs: Vec<String>,
}

#[test]
fn every_parser_reads_the_tokens_of_the_reference() {
    let trials: Vec<_> = seeds(10).map(trial).collect();

    let mut modules = String::new();
    let mut calls = String::new();
    for (number, trial) in trials.iter().enumerate() {
        let _ = writeln!(calls, "let inputs = {:?};", trial.inputs);
        for (index, parser) in trial.parsers.iter().enumerate() {
            let text = trial.grammar.text(parser);
            let name = format!("m{number}_{index}");
            let _ = writeln!(
                modules,
                "mod {name} {{ sentential::grammar! {{ {text} }} }}"
            );
            let _ = writeln!(
                calls,
                "report({name}::g::parse, &{name}::g::GRAMMAR, &inputs);"
            );
        }
    }
    let lints = "#![deny(warnings)] #![allow(deprecated)]";
    let source = format!("{lints}\n{REPORT}\n{modules}\nfn main() {{\n{calls}}}");
    let printed = run_program(env!("CARGO_TARGET_TMPDIR"), "contextual", &source, &[]);

    let mut lines = printed.lines();
    let mut valid = 0;
    for trial in &trials {
        let outcomes: Vec<Vec<_>> = (trial.parsers.iter())
            .map(|_| lines.by_ref().take(trial.inputs.len()).collect())
            .collect();
        for (index, input) in trial.inputs.iter().enumerate() {
            let context = |parser| format!("{input:?} by\n{}", trial.grammar.text(parser));
            for (parser, outcome) in trial.parsers.iter().zip(&outcomes) {
                assert_eq!(outcome[index], outcomes[0][index], "{}", context(parser));
            }
            valid += usize::from(check(
                &trial.grammar,
                input,
                outcomes[0][index],
                &context(""),
            ));
        }
    }
    assert!(valid > 10 * trials.len(), "only {valid} inputs were valid");
}

/// Compares what a parser has printed with the reference, and tells whether the input is valid.
fn check(grammar: &RandomGrammar, input: &str, printed: &str, context: &str) -> bool {
    match reference::read(grammar, input) {
        Ok(tokens) => {
            let parts = printed.split_inclusive(';');
            let found: String = parts.filter(|part| !part.starts_with('@')).collect();
            assert_eq!(found, tokens, "{context}");
            true
        }
        Err((offset, expected)) => {
            let names = Vec::from_iter(expected).join(",");
            assert_eq!(printed, format!("error {offset} {names}"), "{context}");
            false
        }
    }
}

/// The first grammar for `seed` that compiles.
fn trial(seed: u64) -> Trial {
    let mut random = Random(seed);
    let grammar = loop {
        let grammar = RandomGrammar::new(&mut random);
        if uses_every_rule(&grammar) && compiles(&grammar.text("")) {
            break grammar;
        }
    };

    let others = PARSERS
        .iter()
        .cycle()
        .skip(2 * seed as usize % PARSERS.len());
    let others = others
        .take(PARSERS.len())
        .filter(|it| compiles(&grammar.text(it)));
    Trial {
        parsers: [""].into_iter().chain(others.copied().take(2)).collect(),
        inputs: (0..120).map(|_| input(&grammar, &mut random)).collect(),
        grammar,
    }
}

fn uses_every_rule(grammar: &RandomGrammar) -> bool {
    let uses = |rule: usize, other| {
        let mut terms = grammar.rules[rule].iter().flat_map(|it| &it.terms);
        terms.any(|term| term.atom == grammars::Atom::Rule(other))
    };
    uses(0, 1) && (uses(0, 2) || uses(1, 2))
}

fn compiles(text: &str) -> bool {
    let mut diagnostics = Diagnostics::default();
    let file = syntax::parse(text.parse().unwrap(), &mut diagnostics);

    // Explaining a conflict takes much longer than finding one.
    let mut language = resolve::resolve(&file, &mut diagnostics);
    lower::declare_variants(&mut language);
    if choose::analyse(&language)
        .unwrap()
        .parser
        .machine
        .has_conflicts()
    {
        return false;
    }

    sentential_compiler::check(&file, &mut diagnostics);
    diagnostics.error_count() == 0
}

/// Tokens in an order that the rules allow, which the lexer may well read otherwise, and some
/// slips.
fn input(grammar: &RandomGrammar, random: &mut Random) -> String {
    let mut text = String::new();
    let mut recogniser = Recogniser::new(grammar);
    for _ in 0..12 {
        let expected = Vec::from_iter(recogniser.expected());
        if expected.is_empty() || recogniser.can_end && random.below(3) == 0 {
            break;
        }

        let variant = random.pick(&expected);
        if variant.1 != Condition::Touching && grammar.skips != grammars::Skips::Nothing {
            text += random.pick(&["", "", " ", " ", " ", "  ", "\n"]);
        }
        if random.below(24) == 0 {
            text += random.pick(&["a", "ab", "1", "-", "=", " ", "#a ", "é", "?"]);
        }
        text += &sample(grammar.tokens[variant.0].matcher, random);
        recogniser = recogniser.after(variant);
    }
    text
}

fn sample(matcher: Matcher, random: &mut Random) -> String {
    let runs = match matcher {
        Matcher::Literal(text) => return text.to_owned(),
        Matcher::Pattern(runs) => runs,
    };

    let mut text = String::new();
    for &(characters, least, most) in runs {
        let characters: Vec<_> = characters.chars().collect();
        let more = random.pick(&[0, 0, 0, 1, 1, 1, 2, 3, 3, 70]);
        text.extend((0..most.min(least + more)).map(|_| random.pick(&characters)));
    }
    text
}
