//! Finds the grammar that the command line names, and takes it through the compiler as far as a
//! command needs.

use crate::arguments::GrammarChoice;
use crate::snippet::reject_all;
use crate::source::Source;
use anyhow::{Result, bail};
use proc_macro2::{LexError, TokenStream, TokenTree};
use sentential_compiler::choose::{self, Analysis};
use sentential_compiler::diagnostic::{Diagnostic, Diagnostics, Severity};
use sentential_compiler::language::Language;
use sentential_compiler::syntax::Configuration;
use sentential_compiler::{Checked, diagnose, resolve, syntax, usefulness};
use std::cell::OnceCell;
use std::path::Path;

/// One grammar, which may have any mistake.
pub struct Subject {
    pub source: Source,
    pub file: syntax::File,
    /// The mistakes of syntax.
    diagnostics: Diagnostics,
    /// `None` if the text is not made of Rust tokens at all.
    body: Option<TokenStream>,
    language: OnceCell<Language>,
}

impl Subject {
    pub fn load(choice: &GrammarChoice) -> Result<Self> {
        let kind = FileKind::of(&choice.file)?;
        let source = Source::read(&choice.file, false)?;

        let mut subject = match source.text.parse() {
            Ok(tokens) => {
                let mut grammars = kind.grammars(tokens, &choice.settings.configuration());
                let position = pick(&source, &grammars, choice.grammar.as_deref())?;
                Self::new(source, grammars.swap_remove(position))
            }
            Err(error) => Self::unreadable(source, &error),
        };

        if let Some(parser) = choice.parser {
            subject.file.options.parser = parser;
        }
        Ok(subject)
    }

    /// A grammar that a command has written.
    pub fn from_text(text: &str) -> Self {
        Self::from_source(Source::new("<output>", text))
    }

    fn from_source(source: Source) -> Self {
        match source.text.parse() {
            Ok(tokens) => Self::new(source, Written::parse(tokens, &Configuration::default())),
            Err(error) => Self::unreadable(source, &error),
        }
    }

    fn new(source: Source, written: Written) -> Self {
        Self {
            source,
            file: written.file,
            diagnostics: written.diagnostics,
            body: Some(written.body),
            language: OnceCell::new(),
        }
    }

    fn unreadable(source: Source, error: &LexError) -> Self {
        let mut diagnostics = Diagnostics::default();
        diagnostics.push(not_tokens(&source, error));

        let file = syntax::File {
            incomplete: true,
            ..syntax::File::default()
        };
        Self {
            source,
            file,
            diagnostics,
            body: None,
            language: OnceCell::new(),
        }
    }

    /// The same text, with these answers to its `#[cfg]` conditions in turn. Later ones fail.
    pub fn with_answers(&self, answers: &[bool]) -> Self {
        let Some(body) = self.body.clone() else {
            return Self::from_source(self.source.clone());
        };

        let decide = |number: usize, _: &TokenStream| answers.get(number) == Some(&true);
        Self::new(self.source.clone(), Written::parse_with(body, &decide))
    }

    /// The name of the module, or else of the file.
    pub fn name(&self) -> String {
        match &self.file.header.name {
            Some(name) => name.to_string(),
            None => self.source.name.clone(),
        }
    }

    /// Everything that the macro finds out, with its diagnostics in the order of their places.
    pub fn check(&self) -> (Option<Checked>, Vec<Diagnostic>) {
        let mut diagnostics = self.diagnostics.clone();
        let checked = self
            .body
            .is_some()
            .then(|| sentential_compiler::check(&self.file, &mut diagnostics));
        (checked, diagnostics.into_sorted())
    }

    /// The rules as written, if their syntax and names are in order. They may have conflicts, and
    /// useless rules.
    pub fn language(&self) -> Result<&Language> {
        if let Some(language) = self.language.get() {
            return Ok(language);
        }

        // The check for usefulness removes what is of no use, so it gets a copy.
        let mut diagnostics = self.diagnostics.clone();
        let language = resolve::resolve(&self.file, &mut diagnostics);
        if diagnostics.error_count() > 0
            || !usefulness::check(&mut language.clone(), &mut diagnostics)
        {
            return Err(reject_all(&self.source, &diagnostics.into_sorted()));
        }

        Ok(self.language.get_or_init(|| language))
    }

    /// The parser for `language`, which may have conflicts.
    pub fn analyse(&self, language: &Language) -> Result<Analysis> {
        choose::analyse(language)
            .map_err(|error| reject_all(&self.source, &[diagnose::exhausted(language, error)]))
    }
}

pub fn error_count(diagnostics: &[Diagnostic]) -> usize {
    diagnostics
        .iter()
        .filter(|diagnostic| diagnostic.severity == Severity::Error)
        .count()
}

/// Says why a text is not made of Rust tokens. The lexer gives only the place.
pub fn not_tokens(source: &Source, error: &LexError) -> Diagnostic {
    let rest = source.text.get(error.span().byte_range().start..);
    let headline = match rest.and_then(|rest| rest.chars().next()) {
        Some(bracket @ ('(' | '[' | '{')) => format!("this `{bracket}` is never closed"),
        Some(bracket @ (')' | ']' | '}')) => format!("this `{bracket}` closes nothing"),
        Some('"') => "this literal is not closed, or has an unknown escape; \
                      a pattern is written `r\"…\"`"
            .to_owned(),
        Some('\'') => {
            "single quotes hold one character; a longer literal takes double quotes".to_owned()
        }
        Some('/') => "this comment is never closed".to_owned(),
        Some(other) if !other.is_alphanumeric() => {
            format!("{other:?} can stand only in a literal or a comment")
        }
        _ => "this is not a Rust token".to_owned(),
    };

    Diagnostic::error(error.span(), headline)
}

/// One grammar of a file, as it is written.
pub struct Written {
    body: TokenStream,
    file: syntax::File,
    /// The mistakes of syntax.
    diagnostics: Diagnostics,
}

impl Written {
    fn parse(body: TokenStream, configuration: &Configuration) -> Self {
        Self::parse_with(body, &|_, predicate| configuration.holds(predicate))
    }

    fn parse_with(body: TokenStream, decide: &dyn Fn(usize, &TokenStream) -> bool) -> Self {
        let mut diagnostics = Diagnostics::default();
        let file = syntax::parse_with(body.clone(), decide, &mut diagnostics);
        Self {
            body,
            file,
            diagnostics,
        }
    }

    /// All that the macro would report, in the order of their places, for `fix` to work on.
    pub fn into_diagnostics(mut self) -> Vec<Diagnostic> {
        sentential_compiler::check(&self.file, &mut self.diagnostics);
        let mut diagnostics = self.diagnostics.into_sorted();

        // What is of no use under these conditions may be needed under others.
        if !self.file.conditions.is_empty() {
            for diagnostic in &mut diagnostics {
                if diagnostic.severity == Severity::Warning {
                    diagnostic.fixes.clear();
                }
            }
        }
        diagnostics
    }

    fn name(&self) -> String {
        match &self.file.header.name {
            Some(name) => name.to_string(),
            None => "_".to_owned(),
        }
    }

    /// What tells it from another grammar of the same name.
    fn name_with_line(&self) -> String {
        format!("{}:{}", self.name(), self.file.header.place().line())
    }
}

/// How a file holds its grammars.
#[derive(Clone, Copy)]
pub enum FileKind {
    /// In any number of `grammar!` calls.
    Rust,
    /// The whole file is the body of one.
    Body,
}

impl FileKind {
    pub fn of(path: &Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        if extension == "y" || extension == "yy" {
            let path = path.display();
            bail!("{path} is a yacc file: convert it with `cargo sentential import {path}`");
        }

        Ok(if extension == "rs" {
            Self::Rust
        } else {
            Self::Body
        })
    }

    /// The grammars among the tokens of a file, in the order written.
    pub fn grammars(self, tokens: TokenStream, configuration: &Configuration) -> Vec<Written> {
        let bodies = match self {
            Self::Rust => macro_bodies(tokens),
            Self::Body => vec![tokens],
        };
        bodies
            .into_iter()
            .map(|body| Written::parse(body, configuration))
            .collect()
    }
}

/// The body of each `grammar!`, however deep and under whatever path.
fn macro_bodies(tokens: TokenStream) -> Vec<TokenStream> {
    let is_bang = |tree: &_| matches!(tree, TokenTree::Punct(mark) if mark.as_char() == '!');
    let mut bodies = Vec::new();

    // The rest of each bracket that is open, outermost first.
    let mut open = vec![tokens.into_iter().peekable()];
    while let Some(trees) = open.last_mut() {
        match trees.next() {
            Some(TokenTree::Ident(name)) if name == "grammar" => {
                if trees.next_if(is_bang).is_some()
                    && let Some(TokenTree::Group(body)) = trees.next()
                {
                    bodies.push(body.stream());
                }
            }
            Some(TokenTree::Group(group)) => open.push(group.stream().into_iter().peekable()),
            Some(_) => {}
            None => _ = open.pop(),
        }
    }
    bodies
}

/// The position of the one grammar that is `wanted` as `NAME`, or as `NAME:LINE` where several
/// share a name.
pub fn pick(source: &Source, grammars: &[Written], wanted: Option<&str>) -> Result<usize> {
    let fits = |grammar: &Written| {
        wanted.is_none_or(|wanted| wanted == grammar.name() || wanted == grammar.name_with_line())
    };
    let fitting: Vec<_> = (0..grammars.len())
        .filter(|&at| fits(&grammars[at]))
        .collect();
    if let [only] = fitting[..] {
        return Ok(only);
    }

    let label = |grammar: &Written| {
        let namesakes = grammars
            .iter()
            .filter(|other| other.name() == grammar.name());
        match namesakes.count() {
            1 => grammar.name(),
            _ => grammar.name_with_line(),
        }
    };
    let labels = grammars.iter().map(label).collect::<Vec<_>>().join(", ");

    let file = &source.name;
    match wanted {
        _ if grammars.is_empty() => bail!("{file} has no `grammar!`"),
        Some(wanted) if fitting.is_empty() => {
            bail!("{file} has no grammar `{wanted}`; it has {labels}")
        }
        _ => bail!("{file} has several grammars; pick one with `--grammar`: {labels}"),
    }
}
