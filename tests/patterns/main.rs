//! Counted repetition, and what patterns add to the syntax of the `regex` crate.

mod counts;
mod fragments;
mod look_ahead;

use sentential_compiler::expand;

/// The headlines of the errors in `grammar`.
fn errors(grammar: &str) -> Vec<String> {
    let expansion = expand(format!("mod g; {grammar}").parse().unwrap());
    expansion.errors.into_iter().map(|it| it.headline).collect()
}
