//! Times the reports on grammars with conflicts. Macros run unoptimised, so run it without
//! `--release`:
//!
//! `cargo run -p sentential-tests --example conflict_reports`

use sentential_compiler::choose::Machine;
use sentential_compiler::diagnostic::Diagnostics;
use sentential_compiler::{check, syntax};
use std::time::{Duration, Instant};

const MODULES: &str = include_str!("../../macros/compiler/tests/diagnose/modules.bnf");
const RUNS: usize = 3;

fn main() {
    let operators =
        ["+", "-", "*", "/", "^", "==", "&&", "||"].map(|operator| format!("e {operator:?} e | "));
    let (tokens, rules) = MODULES
        .split_once("pub file")
        .expect("the entry rule comes first");
    let unranked: String = tokens
        .lines()
        .filter(|line| line.starts_with("token"))
        .collect();
    let rules = format!("file{rules}");
    let without_precedence = rules.replace("#[prec(PREFIX)]", "");
    let with_places = without_precedence.replace(
        "assignment ::= postfix",
        "place ::= NAME | place \".\" NAME; assignment ::= place",
    );
    println!(
        "{:<44} {:>6} {:>10} {:>7} {:>9}",
        "grammar", "rules", "conflicts", "errors", "seconds"
    );
    measure(
        "eight operators",
        &format!("e ::= {} \"1\";", operators.concat()),
    );
    measure(
        "palindromes, undecided",
        r#"p ::= "a" p "a" | "b" p "b" | ε;"#,
    );
    measure(
        "no ll(k)",
        r#"#[parser(ll)] mod m; s ::= a | b; a ::= "(" a ")" | "0"; b ::= "(" b "]" | "1";"#,
    );
    measure("a language, no mistake", MODULES);
    measure(
        "a language, no precedence",
        &format!("{unranked} {without_precedence}"),
    );
    measure(
        "six languages, no mistake",
        &format!("{tokens} {}", dialects(&rules)),
    );
    measure(
        "six languages, no precedence",
        &format!("{unranked} {}", dialects(&without_precedence)),
    );
    measure(
        "six languages, and undecided conflicts too",
        &format!("{unranked} {}", dialects(&with_places)),
    );
}

/// Six copies of `rules` with names of their own, of which a first token picks one.
fn dialects(rules: &str) -> String {
    let renamed = |copy: usize| {
        let pieces = rules.split('"').enumerate().map(|(index, piece)| {
            let is_name = |c: char| c.is_ascii_lowercase() || c == '_';
            let words = piece.split_inclusive(|c| !is_name(c));
            let rename = |word: &str| {
                index % 2 == 0 && word.starts_with(is_name) && !word.starts_with("prec(")
            };
            words
                .map(|word| {
                    if rename(word) {
                        format!("d{copy}_{word}")
                    } else {
                        word.to_owned()
                    }
                })
                .collect::<String>()
        });
        pieces.collect::<Vec<_>>().join("\"")
    };
    let choices: Vec<_> = (0..6)
        .map(|copy| format!("\"@{copy}\" d{copy}_file"))
        .collect();
    format!(
        "any ::= {}; {}",
        choices.join(" | "),
        (0..6).map(renamed).collect::<String>()
    )
}

/// Prints the least time of a few runs, from tokens to finished diagnostics.
fn measure(name: &str, grammar: &str) {
    let (mut least, mut counts) = (Duration::MAX, (0, 0, 0));
    for _ in 0..RUNS {
        let (tokens, mut diagnostics) = (
            grammar.parse().expect("Rust tokens"),
            Diagnostics::default(),
        );
        let (start, busy) = (Instant::now(), processor_time());
        let checked = check(&syntax::parse(tokens, &mut diagnostics), &mut diagnostics);
        least = least.min(
            processor_time()
                .zip(busy)
                .map_or(start.elapsed(), |(after, before)| after - before),
        );
        let conflicts = match checked
            .analysis
            .expect("the grammar resolves")
            .parser
            .machine
        {
            Machine::BottomUp(automaton) => automaton.conflicts.len(),
            Machine::TopDown(plan) => plan.conflicts.len(),
        };
        counts = (
            checked.language.rules.len(),
            conflicts,
            diagnostics.error_count(),
        );
    }
    println!(
        "{name:<44} {:>6} {:>10} {:>7} {:>9.3}",
        counts.0,
        counts.1,
        counts.2,
        least.as_secs_f64()
    );
}

/// How long this thread has run, where Linux tells. Unlike the clock, it leaves out waiting on a
/// busy machine.
fn processor_time() -> Option<Duration> {
    std::thread::yield_now();
    let statistics = std::fs::read_to_string("/proc/thread-self/schedstat").ok()?;
    Some(Duration::from_nanos(
        statistics
            .split(' ')
            .next()?
            .parse()
            .ok()
            .filter(|&nanoseconds| nanoseconds > 0)?,
    ))
}
