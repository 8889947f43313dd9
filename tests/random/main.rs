//! Seeded random grammars and the textbook's, through the whole compiler.
//!
//! Each seed is slow to compile, so `SENTENTIAL_SEEDS=107..108` runs just the one that showed a
//! fault.

mod by_hand;
mod compiled;
mod generate;
mod program;
mod reference;
mod textbook;
mod written;

use sentential_compiler::choose::{self, Analysis};
use sentential_compiler::diagnostic::Diagnostics;
use sentential_compiler::language::Language;
use sentential_compiler::{diagnose, resolve, syntax, usefulness};
use std::ops::Range;

/// The seeds that the environment picks, or else the usual ones.
fn seeds(usual: u64) -> Range<u64> {
    let Ok(asked) = std::env::var("SENTENTIAL_SEEDS") else {
        return sentential_test_support::seeds(usual);
    };
    let (first, end) = asked
        .split_once("..")
        .expect("SENTENTIAL_SEEDS is a range, such as 100..400");
    first.parse().expect("a first seed")..end.parse().expect("an end")
}

fn read(parser: &str, text: &str, diagnostics: &mut Diagnostics) -> syntax::File {
    syntax::parse(
        under(parser, text).parse().expect("Rust tokens"),
        diagnostics,
    )
}

/// A grammar's text with the option that asks for `parser`.
fn under(parser: &str, text: &str) -> String {
    if parser == "default" {
        text.to_owned()
    } else {
        format!("#[parser({parser})] {text}")
    }
}

/// The grammar, unless it has a mistake other than a conflict.
fn resolved(parser: &str, text: &str) -> Option<Language> {
    let diagnostics = &mut Diagnostics::default();
    let mut language = resolve::resolve(&read(parser, text, diagnostics), diagnostics);
    (usefulness::check(&mut language, diagnostics) && diagnostics.error_count() == 0)
        .then_some(language)
}

/// The parser, if it has no conflict. This is much faster than a full check, which would explain
/// each one.
fn without_conflicts(parser: &str, text: &str) -> Option<(Language, Analysis)> {
    let language = resolved(parser, text)?;
    let analysis = choose::analyse(&language)
        .ok()
        .filter(|analysis| !analysis.parser.machine.has_conflicts())?;
    Some((language, analysis))
}

/// The parser, if the macro would build it, and without a warning that it loses sentences which
/// `lr(1)` keeps.
fn accepted(parser: &str, text: &str) -> Option<Analysis> {
    let ((language, analysis), diagnostics) = (
        without_conflicts(parser, text)?,
        &mut Diagnostics::default(),
    );
    diagnose::check(&language, &analysis, None, diagnostics);
    let loses_sentences = diagnostics
        .all()
        .iter()
        .any(|warning| warning.message().contains("lr(1)"));
    (diagnostics.error_count() == 0 && !loses_sentences).then_some(analysis)
}
