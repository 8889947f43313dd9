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
use sentential_compiler::{Checked, diagnose, resolve, syntax, usefulness};
use std::cell::OnceCell;

/// One grammar, which may have any mistake.
pub struct Subject {
    pub source: Source,
    pub file: syntax::File,
    /// The mistakes of syntax.
    diagnostics: Diagnostics,
    /// Whether the text is made of Rust tokens at all.
    has_tokens: bool,
    language: OnceCell<Language>,
}

impl Subject {
    pub fn load(choice: &GrammarChoice) -> Result<Self> {
        let extension = choice
            .file
            .extension()
            .unwrap_or_default()
            .to_ascii_lowercase();
        if extension == "y" || extension == "yy" {
            bail!(
                "{0} is a yacc file: convert it with `cargo sentential import {0}`",
                choice.file.display()
            );
        }
        let source = Source::read(&choice.file, false)?;
        let mut subject = match source.text.parse::<TokenStream>() {
            Ok(tokens) => {
                let bodies = if extension == "rs" {
                    macro_bodies(tokens)
                } else {
                    vec![tokens]
                };
                let (file, diagnostics) = pick(&source, bodies, choice.grammar.as_deref())?;
                Self {
                    source,
                    file,
                    diagnostics,
                    has_tokens: true,
                    language: OnceCell::new(),
                }
            }
            Err(error) => Self::unreadable(source, &error),
        };
        subject.file.options.parser = choice.parser.unwrap_or(subject.file.options.parser);
        Ok(subject)
    }

    /// A grammar that a command has written.
    pub fn from_text(text: &str) -> Self {
        let source = Source {
            name: "<output>".to_owned(),
            text: text.to_owned(),
        };
        match text.parse() {
            Ok(tokens) => {
                let (file, diagnostics) = parse(tokens);
                Self {
                    source,
                    file,
                    diagnostics,
                    has_tokens: true,
                    language: OnceCell::new(),
                }
            }
            Err(error) => Self::unreadable(source, &error),
        }
    }

    fn unreadable(source: Source, error: &LexError) -> Self {
        let headline = match source.text.get(error.span().byte_range().start..).and_then(|rest| rest.chars().next()) {
            Some(bracket @ ('(' | '[' | '{')) => format!("this `{bracket}` is never closed"),
            Some(bracket @ (')' | ']' | '}')) => format!("this `{bracket}` closes nothing"),
            Some('"') => "this literal is not closed, or has an unknown escape; a pattern is written `r\"…\"`".into(),
            Some('\'') => "single quotes hold one character; a longer literal takes double quotes".to_owned(),
            Some('/') => "this comment is never closed".to_owned(),
            Some(other) if !other.is_alphanumeric() => format!("{other:?} can stand only in a literal or a comment"),
            _ => "this is not a Rust token".to_owned(),
        };
        let mut diagnostics = Diagnostics::default();
        diagnostics.push(Diagnostic::error(error.span(), headline));
        let file = syntax::File {
            incomplete: true,
            ..syntax::File::default()
        };
        Self {
            source,
            file,
            diagnostics,
            has_tokens: false,
            language: OnceCell::new(),
        }
    }

    /// The name of the module, or else of the file.
    pub fn name(&self) -> String {
        self.file
            .header
            .name
            .as_ref()
            .map_or_else(|| self.source.name.clone(), ToString::to_string)
    }

    /// Everything that the macro finds out, with its diagnostics in the order of their places.
    pub fn check(&self) -> (Option<Checked>, Vec<Diagnostic>) {
        let mut diagnostics = self.diagnostics.clone();
        let checked = self
            .has_tokens
            .then(|| sentential_compiler::check(&self.file, &mut diagnostics));
        (checked, diagnostics.into_sorted())
    }

    /// The rules as written, if their syntax and names are in order. They may have conflicts, and
    /// useless rules.
    pub fn language(&self) -> Result<&Language> {
        if let Some(language) = self.language.get() {
            return Ok(language);
        }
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

fn parse(body: TokenStream) -> (syntax::File, Diagnostics) {
    let mut diagnostics = Diagnostics::default();
    (syntax::parse(body, &mut diagnostics), diagnostics)
}

/// The body of each `grammar!`, however deep and under whatever path, in the order written.
fn macro_bodies(tokens: TokenStream) -> Vec<TokenStream> {
    let (mut bodies, mut open) = (Vec::new(), vec![tokens.into_iter().peekable()]);
    while let Some(trees) = open.last_mut() {
        match trees.next() {
            Some(TokenTree::Ident(name)) if name == "grammar" => {
                if trees
                    .next_if(|tree| matches!(tree, TokenTree::Punct(mark) if mark.as_char() == '!'))
                    .is_some()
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

/// The one grammar that is `wanted` as `NAME`, or as `NAME:LINE` where several share a name.
fn pick(
    source: &Source,
    bodies: Vec<TokenStream>,
    wanted: Option<&str>,
) -> Result<(syntax::File, Diagnostics)> {
    let mut grammars: Vec<_> = bodies.into_iter().map(parse).collect();
    let name = |file: &syntax::File| {
        file.header
            .name
            .as_ref()
            .map_or("_".to_owned(), ToString::to_string)
    };
    let names: Vec<_> = grammars.iter().map(|(file, _)| name(file)).collect();
    let with_line = |index: usize| {
        format!(
            "{}:{}",
            names[index],
            grammars[index].0.header.place().line()
        )
    };
    let fits = |&index: &usize| {
        wanted.is_none_or(|wanted| wanted == names[index] || wanted == with_line(index))
    };
    let fitting: Vec<_> = (0..names.len()).filter(fits).collect();
    if let [only] = fitting[..] {
        return Ok(grammars.swap_remove(only));
    }
    let is_shared = |index: usize| names.iter().filter(|&name| *name == names[index]).count() > 1;
    let labels = (0..names.len()).map(|index| {
        if is_shared(index) {
            with_line(index)
        } else {
            names[index].clone()
        }
    });
    let (file, labels) = (&source.name, labels.collect::<Vec<_>>().join(", "));
    match wanted {
        _ if names.is_empty() => bail!("{file} has no `grammar!`"),
        Some(wanted) if fitting.is_empty() => {
            bail!("{file} has no grammar `{wanted}`; it has {labels}")
        }
        _ => bail!("{file} has several grammars; pick one with `--grammar`: {labels}"),
    }
}
