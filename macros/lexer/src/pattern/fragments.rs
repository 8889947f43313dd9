//! Replaces each `{NAME}` in a pattern by the fragment or the token of that name.
//!
//! This is done on the syntax tree, so the part is a group that takes the flags around it, and yet
//! `(?x)` in one pattern cannot eat the spaces of another.

use super::case::fold;
use super::syntax::{self, Reference, children};
use crate::diagnostic::{Diagnostic, Diagnostics, Place};
use crate::language::{LexerSpec, Matcher};
use crate::spelling::closest;
use regex_syntax::ast::{self, Ast, GroupKind};
use regex_syntax::hir::{self, Hir};

/// How many parts the names in one pattern may add to it. Fragments that each use the one before
/// twice would otherwise double it without end.
const GROWTH_LIMIT: usize = 10_000;
/// How deep a pattern may nest, which is the `regex` crate's limit. Later steps recurse over it.
const DEPTH_LIMIT: usize = 250;
/// How long a chain of names may be.
const CHAIN_LIMIT: usize = 50;

/// Reads the patterns of one lexer, each only once.
pub(crate) struct PatternReader<'a> {
    pub(super) spec: &'a LexerSpec,
    /// The lexer's rules, and then its fragments.
    definitions: Vec<Definition<'a>>,
    /// The definitions that are being expanded, the outermost first.
    chain: Vec<usize>,
}

struct Definition<'a> {
    name: &'a str,
    place: Place,
    matcher: &'a Matcher,
    ignore_case: bool,
    /// Whether another pattern names it.
    is_used: bool,
    /// Once it has been read, its tree, or nothing if it has a mistake.
    expanded: Option<Option<Expanded>>,
}

/// A pattern with no name left in it.
#[derive(Clone)]
pub(super) struct Expanded {
    pub ast: Ast,
    /// The number of its parts.
    size: usize,
    /// Whether some of it was written elsewhere, so that its spans mean nothing.
    has_names: bool,
}

impl<'a> PatternReader<'a> {
    pub fn new(spec: &'a LexerSpec) -> Self {
        let define = |name: &'a String, place, matcher, ignore_case| Definition {
            name,
            place,
            matcher,
            ignore_case,
            is_used: false,
            expanded: None,
        };

        let mut definitions = Vec::new();
        for it in &spec.rules {
            definitions.push(define(&it.name, it.place, &it.matcher, it.ignore_case));
        }
        for it in &spec.fragments {
            definitions.push(define(&it.name, it.place, &it.matcher, it.ignore_case));
        }
        Self {
            spec,
            definitions,
            chain: Vec::new(),
        }
    }

    /// Checks the fragments that no rule has led to, and warns of those that nothing names.
    pub fn finish(mut self, diagnostics: &mut Diagnostics) {
        let first = self.spec.rules.len();
        for index in first..self.definitions.len() {
            self.expand(index, diagnostics);
        }

        // A mistake may have hidden a use.
        if diagnostics.error_count() > 0 {
            return;
        }
        for (fragment, definition) in self.spec.fragments.iter().zip(&self.definitions[first..]) {
            if !definition.is_used {
                let name = &fragment.name;
                let headline = format!("fragment `{name}` is never used");
                let help = format!("use it in a pattern, as `{{{name}}}`, or remove it");
                diagnostics
                    .push(Diagnostic::warning(fragment.name_place, headline).with_help(help));
            }
        }
    }

    /// The expression of the pattern of the rule at `index`, with any look-ahead still in it.
    pub(super) fn translate(&mut self, index: usize, diagnostics: &mut Diagnostics) -> Option<Hir> {
        let expanded = self.expand(index, diagnostics)?;
        let rule = &self.spec.rules[index];
        let Matcher::Pattern(pattern) = &rule.matcher else {
            unreachable!("only a pattern is translated")
        };

        let mut translator = hir::translate::TranslatorBuilder::new()
            .utf8(!self.spec.bytes)
            .build();
        let error = match translator.translate(pattern, &expanded.ast) {
            Ok(hir) => return Some(hir),
            Err(error) => error,
        };

        let mut invalid = if expanded.has_names {
            Diagnostic::error(rule.place, format!("invalid pattern: {}", error.kind()))
                .with_detail("the mistake is here, or in a pattern that this one names")
        } else {
            syntax::invalid(rule.place, error.kind(), pattern, error.span())
        };
        if matches!(error.kind(), hir::ErrorKind::InvalidUtf8) {
            invalid = invalid.with_help("to parse `&[u8]`, add `#[bytes]`");
        }
        diagnostics.push(invalid);
        None
    }

    /// The tree of a definition. A mistake in it is reported once, and not for those that name it.
    pub(super) fn expand(
        &mut self,
        index: usize,
        diagnostics: &mut Diagnostics,
    ) -> Option<Expanded> {
        if self.definitions[index].expanded.is_none() {
            self.chain.push(index);
            let expanded = self
                .expand_anew(index, diagnostics)
                .unwrap_or_else(|error| {
                    diagnostics.push(*error);
                    None
                });
            self.chain.pop();
            self.definitions[index].expanded = Some(expanded);
        }
        self.definitions[index].expanded.clone().flatten()
    }

    fn expand_anew(
        &mut self,
        index: usize,
        diagnostics: &mut Diagnostics,
    ) -> Result<Option<Expanded>, Box<Diagnostic>> {
        let Definition {
            place,
            matcher,
            ignore_case,
            ..
        } = self.definitions[index];
        let mut written = match matcher {
            Matcher::Pattern(pattern) => syntax::parse(pattern, place)?,
            Matcher::Literal(text) => syntax::parse(&escaped(text), place)?,
        };

        let mut parts = Vec::new();
        let mut growth = 0;
        for reference in &written.references {
            let named = self.look_up(&reference.name, place)?;
            self.definitions[named].is_used = true;
            let Some(part) = self.expand(named, diagnostics) else {
                return Ok(None);
            };

            growth += part.size;
            if growth > GROWTH_LIMIT {
                return Err(too_large(
                    place,
                    &format!("adds more than {GROWTH_LIMIT} parts"),
                ));
            }
            parts.push(part.ast);
        }
        substitute(&mut written.ast, &written.references, &parts);

        let has_names = !parts.is_empty();
        let Measure { size, depth } = measure(&mut written.ast);
        if has_names && depth > DEPTH_LIMIT {
            return Err(too_large(
                place,
                &format!("nests it more than {DEPTH_LIMIT} deep"),
            ));
        }
        if ignore_case {
            fold(&mut written.ast);
        }
        let ast = written.ast;
        Ok(Some(Expanded {
            ast,
            size,
            has_names,
        }))
    }

    /// The definition that the pattern at `place` means by `name`.
    fn look_up(&self, name: &str, place: Place) -> Result<usize, Box<Diagnostic>> {
        let Some(index) = self.definitions.iter().position(|it| it.name == name) else {
            return Err(self.unknown(name, place).into());
        };

        if let Some(start) = self.chain.iter().position(|&outer| outer == index) {
            let names = self.chain[start..]
                .iter()
                .map(|&it| self.definitions[it].name);
            let cycle: Vec<_> = names.chain([name]).map(|it| format!("`{it}`")).collect();
            let error = Diagnostic::error(place, format!("the pattern of `{name}` uses itself"))
                .with_detail(cycle.join(" uses "))
                .with_help("repeat with `*`; what nests takes a rule, or a `with` function");
            return Err(error.into());
        }
        if self.chain.len() > CHAIN_LIMIT {
            return Err(too_large(
                place,
                &format!("goes through more than {CHAIN_LIMIT} of them"),
            ));
        }
        if self
            .spec
            .rules
            .get(index)
            .is_some_and(|rule| rule.scanner.is_some())
        {
            let headline = format!("`{name}` has a `with` function, so no pattern can use it");
            let help = "make a fragment of its opening, and use that in both";
            return Err(Diagnostic::error(place, headline).with_help(help).into());
        }
        Ok(index)
    }

    fn unknown(&self, name: &str, place: Place) -> Diagnostic {
        let help = match closest(name, self.definitions.iter().map(|it| it.name)) {
            Some(similar) => format!("did you mean `{{{similar}}}`?"),
            None => format!("declare it: `fragment {name} = r\"…\";`"),
        };
        Diagnostic::error(
            place,
            format!("unknown fragment or token `{name}` in this pattern"),
        )
        .with_help(help)
        .with_help(format!(
            "to match the braces themselves, write `\\{{{name}\\}}`"
        ))
    }
}

fn too_large(place: Place, how: &str) -> Box<Diagnostic> {
    Diagnostic::error(place, "this pattern grows too large through its fragments")
        .with_detail(format!("writing out the names in it {how}"))
        .with_help("repeat with `+` or `*`, or move some of the structure into rules")
        .into()
}

/// A pattern that matches just `text`.
fn escaped(text: &[u8]) -> String {
    match std::str::from_utf8(text) {
        Ok(text) => regex_syntax::escape(text),
        Err(_) => text
            .iter()
            .map(|byte| format!(r"(?-u:\x{byte:02X})"))
            .collect(),
    }
}

/// Puts each of `parts` into the group that stands for its reference.
fn substitute(ast: &mut Ast, references: &[Reference], parts: &[Ast]) {
    if let Ast::Group(group) = ast
        && let Some(found) = references
            .iter()
            .position(|it| it.offset == group.span.start.offset)
    {
        *group.ast = parts[found].clone();
        group.kind = GroupKind::NonCapturing(ast::Flags {
            span: group.span,
            items: Vec::new(),
        });
        return;
    }
    for child in children(ast) {
        substitute(child, references, parts);
    }
}

struct Measure {
    size: usize,
    depth: usize,
}

fn measure(ast: &mut Ast) -> Measure {
    let mut whole = Measure { size: 1, depth: 1 };
    for child in children(ast) {
        let part = measure(child);
        whole.size += part.size;
        whole.depth = whole.depth.max(part.depth + 1);
    }
    whole
}
