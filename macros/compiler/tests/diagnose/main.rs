//! Reads the reports on broken grammars as their authors would, and does what they say.

mod budgets;
mod docs;
mod editor;
mod edits;
mod language;
mod mistakes;
mod offers;
mod operators;
mod random;

use sentential_compiler::diagnostic::{Diagnostic, Diagnostics};
use sentential_compiler::{Checked, check, syntax};

/// What the compiler makes of the text of a grammar.
fn compile(text: &str) -> (Checked, Vec<Diagnostic>) {
    let mut diagnostics = Diagnostics::default();
    let file = syntax::parse(text.parse().expect("Rust tokens"), &mut diagnostics);
    (check(&file, &mut diagnostics), diagnostics.into_sorted())
}

fn messages(diagnostics: &[Diagnostic]) -> String {
    diagnostics
        .iter()
        .map(Diagnostic::message)
        .collect::<Vec<_>>()
        .join("\n")
}
