//! Reports on tokens that do not suit the rules. What grammars read after their fixes is tested in
//! `tests/fixed`.

mod cases;
mod random;

use sentential_compiler::diagnostic::{Diagnostic, Diagnostics};
use sentential_compiler::{check, syntax};

fn diagnostics(grammar: &str) -> Vec<Diagnostic> {
    let mut diagnostics = Diagnostics::default();
    let file = syntax::parse(grammar.parse().unwrap(), &mut diagnostics);
    check(&file, &mut diagnostics);
    diagnostics.into_sorted()
}
