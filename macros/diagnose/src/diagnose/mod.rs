//! Says what is wrong with a grammar whose names and types are in order, in the author's own rules.
//!
//! It takes the parser that was built, conflicts and all. If it reports no error, that parser is
//! fit to emit. A grammar with nothing to report costs a few linear passes: no search runs, and no
//! second parser is built unless `lalr` relies on declarations or `adaptive` has to predict.

mod budget;
mod conditions;
mod explain;
mod finding;
mod fix;
mod idle;
mod marks;
mod misleading;
mod ordered;
mod overruled;
mod report;
mod search;
mod structure;
mod subject;
mod tree;
mod unusable;
mod yacc;

pub use budget::exhausted;
pub use explain::{Explanation, Explanations};
pub use finding::Verdict;
pub use tree::{NodeKind, Tree, TreeNode};

use crate::choose::Analysis;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::language::{Language, ParserKind};
use crate::lexer::Lexer;
use crate::wording::count;
use sentential_analysis::topdown::Method;
use subject::Subject;

/// Reports conflicts and the mistakes related to them. Examples use the names of tokens where there
/// is no `lexer`.
pub fn check(
    language: &Language,
    analysis: &Analysis,
    lexer: Option<&Lexer>,
    diagnostics: &mut Diagnostics,
) {
    let subject = Subject {
        language,
        analysis,
        lexer,
    };

    conditions::check(subject, diagnostics);
    marks::check(language, analysis, diagnostics);

    let accepted = yacc::check_counts(subject, diagnostics);
    let errors = diagnostics.error_count();
    if !accepted {
        structure::duplicates(subject, diagnostics);
    }
    structure::cycles(subject, diagnostics);

    // Each of these mistakes causes conflicts, which would say the same thing less clearly.
    if diagnostics.error_count() > errors || ordered::left_recursion(subject, diagnostics) {
        return;
    }
    if analysis.parser.machine.has_conflicts() && !accepted {
        return report_conflicts(subject, diagnostics);
    }

    if overruled::check(subject, diagnostics) {
        return;
    }

    match analysis.parser.kind {
        ParserKind::TopDown {
            method: Method::Peg,
            ..
        } => {
            ordered::shadowed(subject, diagnostics);
            ordered::starved(subject, diagnostics);
        }
        ParserKind::TopDown {
            method: Method::Adaptive,
            ..
        } => ordered::ambiguities(subject, diagnostics),
        _ => yacc::check_merging(subject, diagnostics),
    }

    // What declarations do or fail to do is judged only on a parser that is otherwise right.
    if diagnostics.error_count() == errors {
        unusable::check(subject, diagnostics);
    }
    if diagnostics.error_count() == errors {
        misleading::check(subject, diagnostics);
        idle::check(subject, diagnostics);
    }
}

/// The causes of a parser's conflicts as data, whether or not `#[conflicts]` accepts them.
pub fn explain(language: &Language, analysis: &Analysis, lexer: Option<&Lexer>) -> Explanations {
    explain::conflicts(Subject {
        language,
        analysis,
        lexer,
    })
}

fn report_conflicts(subject: Subject, diagnostics: &mut Diagnostics) {
    let Explanations {
        shown,
        other_causes,
        other_conflicts,
    } = explain::conflicts(subject);

    // Errors print in the order of their places, and the count belongs after those that are shown.
    let last = shown
        .iter()
        .map(|explanation| explanation.diagnostic.place)
        .max_by_key(|place| place.position());
    for explanation in shown {
        diagnostics.push(explanation.diagnostic);
    }

    if other_causes > 0 {
        let causes = count(other_causes, "more cause");
        let conflicts = count(other_conflicts, "conflict");
        let place = last.unwrap_or(subject.language.header.place());
        let error = Diagnostic::error(place, format!("not shown: {causes}, of {conflicts}"));
        diagnostics.push(error.with_help("mend the conflicts that are shown, and compile again"));
    }
}
