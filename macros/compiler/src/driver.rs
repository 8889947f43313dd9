//! The phases in order.

use crate::choose::{self, Analysis};
use crate::diagnostic::{Diagnostic, Diagnostics, Severity};
use crate::language::{Language, Lexing};
use crate::lexer::{self, Lexer};
use crate::types::{self, Types};
use crate::{diagnose, emit, misread, resolve, syntax, usefulness};
use proc_macro2::{Span, TokenStream};

/// All that is known about a grammar, right or wrong.
pub struct Checked {
    /// Its rules and tokens.
    pub language: Language,
    /// Its types.
    pub types: Types,
    /// Its lexer, unless its tokens are external or have errors.
    pub lexer: Option<Lexer>,
    /// Its parser, which may have conflicts, unless a mistake or a budget kept one from being
    /// built.
    pub analysis: Option<Analysis>,
}

/// What one `grammar!` turns into.
pub struct Expansion {
    /// The module and any warnings. After errors, it has types and signatures but no parser.
    pub code: TokenStream,
    /// The errors, in the order of their places.
    pub errors: Vec<Diagnostic>,
}

/// Runs every phase before emitting. Each goes on past the mistakes of those before, where that
/// misleads nobody.
pub fn check(file: &syntax::File, diagnostics: &mut Diagnostics) -> Checked {
    let mut language = resolve::resolve(file, diagnostics);
    let types = types::infer(&language, !file.incomplete, diagnostics);
    let lexer = match &language.lexing {
        Lexing::BuiltIn { spec, .. } => lexer::draft(spec, diagnostics),
        Lexing::External(_) => None,
    };

    // A parser for part of a grammar, or for rules that derive nothing, would only mislead.
    let mut analysis = None;
    if !file.incomplete && usefulness::check(&mut language, diagnostics) {
        match choose::analyse(&language) {
            Ok(built) => {
                diagnose::check(&language, &built, lexer.as_ref(), diagnostics);
                analysis = Some(built);
            }
            Err(exhausted) => diagnostics.push(diagnose::exhausted(&language, exhausted)),
        }
    }

    match (&lexer, &analysis) {
        (Some(lexer), Some(analysis)) => misread::check(&language, analysis, lexer, diagnostics),
        (Some(lexer), None) => lexer.report_overlaps(diagnostics),
        (None, _) => {}
    }
    types::warn(&language, &types, diagnostics);

    Checked {
        language,
        types,
        lexer: lexer.filter(|lexer| !lexer.is_undecided()),
        analysis,
    }
}

/// Compiles the body of a `grammar!`.
pub fn expand(body: TokenStream) -> Expansion {
    let mut diagnostics = Diagnostics::default();
    let file = syntax::parse(body, &mut diagnostics);
    if file.header.name.is_none() && !file.incomplete {
        let error = Diagnostic::error(Span::call_site(), "a grammar starts by naming its module");
        diagnostics.push(error.with_help("add a first line such as `pub mod parser;`"));
    }

    let Checked {
        language,
        types,
        lexer,
        analysis,
    } = check(&file, &mut diagnostics);

    let mut code = match analysis {
        Some(analysis) if diagnostics.error_count() == 0 => {
            emit::parser(&language, &types, &analysis, lexer.as_ref())
        }
        _ => emit::outline(&language, &types),
    };

    // A macro can raise errors, but it can only cause warnings, by the code that it emits.
    let mut errors = Vec::new();
    for diagnostic in diagnostics.into_sorted() {
        match diagnostic.severity {
            Severity::Error => errors.push(diagnostic),
            Severity::Warning => code.extend(emit::warning(&language, &diagnostic)),
        }
    }

    code.extend(file.has_greek.then(emit::deliberate_greek));
    Expansion { code, errors }
}
