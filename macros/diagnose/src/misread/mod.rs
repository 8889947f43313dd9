//! Sets the lexer against the rules, and reports where it would misread a valid input.
//!
//! ```text
//! token NAME = r"[a-z]+";
//! #[priority(-1)] token VALUE = r"[^\n]+";
//! pub pair ::= NAME "=" VALUE;
//! ```
//!
//! Tokens and rules are each fine here, and yet `a=b` is one `VALUE`, so no input parses. A
//! **misreading** is such a fault. Each kind has a module that finds it, with an `example` that is
//! split once as it was meant and once as the lexer would. A fix is tried by editing the tokens,
//! building the lexer again and looking for the same faults (`trial`).
//!
//! A grammar with nothing to report costs a few walks over the lexer's automaton. The rules are
//! searched only for what those turn up.

mod example;
mod fusion;
mod overlaps;
mod report;
mod scene;
mod slips;
mod switch;
mod trial;
mod unwritable;
mod whitespace;
mod writer;

use crate::choose::Analysis;
use crate::diagnostic::Diagnostics;
use crate::language::Language;
use crate::lexer::Lexer;
use scene::{Rules, Scene, SearchGrammar};
use std::cell::OnceCell;
use trial::{Faults, Trial};

/// Reports the misreadings of `lexer`, whose ties and losers have not been reported yet.
pub fn check(
    language: &Language,
    analysis: &Analysis,
    lexer: &Lexer,
    diagnostics: &mut Diagnostics,
) {
    let search_grammar: OnceCell<Option<SearchGrammar>> = OnceCell::new();
    let rules = Rules::new(language, analysis, &search_grammar);
    let scene = Scene {
        rules: &rules,
        language,
        lexer,
    };

    // Warnings wait until the rules are right, and each text has one winner.
    let has_mistakes = diagnostics.error_count() > 0;
    if has_mistakes && lexer.ties.is_empty() && lexer.losers.is_empty() {
        return;
    }

    let faults = Faults::find(scene);
    let trial = Trial::new(scene, &faults);
    report::errors(&trial, diagnostics);
    if diagnostics.error_count() == 0 {
        report::warnings(&trial, diagnostics);
        slips::unfolded_letters(scene, diagnostics);
    }
}
