//! The phases in order.

use crate::arrows;
use crate::choose::{self, Analysis};
use crate::conditional::Call;
use crate::diagnostic::{Diagnostic, Diagnostics, Severity};
use crate::language::{Language, Lexing};
use crate::lexer::{self, Lexer};
use crate::types::{self, Types};
use crate::{diagnose, emit, lower, misread, resolve, syntax, usefulness};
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

/// The program that expands the macro.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Host {
    /// rustc, or anything else that builds the code.
    Compiler,
    /// rust-analyzer, which only reads it, and gets more of it to read.
    Editor,
}

/// Runs every phase before emitting.
pub fn check(file: &syntax::File, diagnostics: &mut Diagnostics) -> Checked {
    let before = arrows::may_be_missing(file).then(|| diagnostics.clone());
    let mut checked = run_phases(file, diagnostics);

    if let Some(mut with_arrows) = before
        && diagnostics.error_count() > with_arrows.error_count()
    {
        let mended = arrows::insert(file);
        let checked_with_arrows = run_phases(&mended.file, &mut with_arrows);
        if with_arrows.error_count() < diagnostics.error_count() {
            checked = checked_with_arrows;
            *diagnostics = with_arrows;
            for error in mended.errors {
                diagnostics.push(error);
            }
        }
    }
    checked
}

/// Each phase goes on past the mistakes of those before, where that misleads nobody.
fn run_phases(file: &syntax::File, diagnostics: &mut Diagnostics) -> Checked {
    let mut language = resolve::resolve(file, diagnostics);
    lower::declare_variants(&mut language);
    lower::declare_decoys(&mut language);
    let mut types = types::infer(&language, !file.incomplete, diagnostics);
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
    types.cover_stand_ins(&language);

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
    expand_for(Host::Compiler, body)
}

/// Compiles the body of a `grammar!` for one host.
pub fn expand_for(host: Host, body: TokenStream) -> Expansion {
    let call = Call::new(body);
    let mut diagnostics = Diagnostics::default();
    let answer = |number: usize, _: &TokenStream| call.answers.get(number) == Some(&true);
    let file = syntax::parse_with(call.grammar.clone(), &answer, &mut diagnostics);
    if let Some(code) = call.ask_next(&file) {
        let errors = Vec::new();
        return Expansion { code, errors };
    }

    if file.header.name.is_none() && !file.incomplete {
        let error = Diagnostic::error(Span::call_site(), "a grammar starts by naming its module");
        diagnostics.push(error.with_help("add a first line such as `pub mod parser;`"));
    }

    let Checked {
        language,
        mut types,
        lexer,
        analysis,
    } = check(&file, &mut diagnostics);
    if host == Host::Editor {
        types.detach_made_up_names(&language);
    }

    let parser = analysis
        .filter(|_| diagnostics.error_count() == 0)
        .map(|analysis| emit::parser(&language, &types, &analysis, lexer.as_ref()));
    let mut code = match host {
        Host::Compiler => parser.unwrap_or_else(|| emit::outline(&language, &types)),
        Host::Editor => emit::for_editor(&file, &language, &types, parser),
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
