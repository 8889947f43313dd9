//! `#[prefer]`, `lr(*)`, switches and `!x`: what decides between readings, or rules some out.

mod exclusions;
mod misuse;
mod prefer;
mod random;
mod switches;
mod unbounded;

use sentential_compiler::diagnostic::Diagnostics;
use sentential_compiler::syntax;

/// The errors and warnings of a grammar, each in full.
fn messages(text: &str) -> Vec<String> {
    let mut diagnostics = Diagnostics::default();
    let file = syntax::parse(text.parse().expect("Rust tokens"), &mut diagnostics);
    sentential_compiler::check(&file, &mut diagnostics);

    let sorted = diagnostics.into_sorted();
    sorted.iter().map(|it| it.message()).collect()
}

/// Checks the first line of each of the [`messages`].
#[track_caller]
fn check_headlines(text: &str, expected: &[&str]) {
    let messages = messages(text);
    let headlines: Vec<_> = messages.iter().filter_map(|it| it.lines().next()).collect();
    assert_eq!(headlines, expected, "{text}\n{messages:#?}");
}

/// The tree that a parse gave, or `None` for an error.
fn tree<T: std::fmt::Debug>(parsed: Result<T, sentential::Error>) -> Option<String> {
    parsed
        .ok()
        .map(|value| format!("{value:?}").replace('"', ""))
}
