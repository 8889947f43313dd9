//! Parses a pattern, with the two things that the `regex` crate lacks: `{NAME}` and `(?!…)`.
//!
//! Both are errors to that crate's parser, which is what tells them from `[{A}]`, `\p{Greek}` or a
//! comment. Where the parser stops at one, it is disguised as a group of the same length, and the
//! parser runs again. So no pattern of the crate changes its meaning, and errors keep their columns.

use crate::diagnostic::{Diagnostic, Place};
use regex_syntax::ast::{self, Ast, ErrorKind, GroupKind};

/// The index of the group that stands for a look-ahead. No pattern has so many groups.
pub(super) const LOOK_AHEAD: u32 = u32::MAX;
/// How many names and look-aheads one pattern may hold. Each costs a run of the parser.
const ADDITION_LIMIT: usize = 500;

/// A pattern in which names are not replaced yet.
pub(super) struct Written {
    pub ast: Ast,
    pub references: Vec<Reference>,
}

/// `{NAME}`, which is a group in the tree.
pub(super) struct Reference {
    pub name: String,
    /// Of its opening brace.
    pub offset: usize,
}

pub(super) fn parse(pattern: &str, place: Place) -> Result<Written, Box<Diagnostic>> {
    let mut disguised = pattern.to_owned();
    let mut references = Vec::new();
    let mut look_aheads = Vec::new();

    for _ in 0..=ADDITION_LIMIT {
        let error = match ast::parse::Parser::new().parse(&disguised) {
            Ok(mut ast) => {
                mark_look_aheads(&mut ast, &look_aheads);
                return Ok(Written { ast, references });
            }
            Err(error) => error,
        };

        let offset = error.span().start.offset;
        if *error.kind() == ErrorKind::UnsupportedLookAround && pattern[offset..].starts_with("(?!")
        {
            disguised.replace_range(offset..offset + 3, "(?:");
            look_aheads.push(offset);
        } else if let Some(reference) = reference_at(&disguised, &error) {
            let group = format!("({})", reference.name);
            disguised.replace_range(reference.offset..reference.offset + group.len(), &group);
            references.push(reference);
        } else {
            let mut invalid = invalid(place, error.kind(), pattern, error.span());
            if let Some(help) = help(error.kind()) {
                invalid = invalid.with_help(help);
            }
            return Err(invalid.into());
        }
    }

    let headline = format!("this pattern uses names more than {ADDITION_LIMIT} times");
    let help = "make a fragment of what it repeats, or write a count such as `{HEX}{8}`";
    Err(Diagnostic::error(place, headline).with_help(help).into())
}

/// The name in braces at which the parser stopped, taking it for a count.
fn reference_at(pattern: &str, error: &ast::Error) -> Option<Reference> {
    let stop = error.span().start.offset;
    let offset = match error.kind() {
        ErrorKind::RepetitionMissing => stop,
        ErrorKind::RepetitionCountDecimalEmpty => stop.checked_sub(1)?,
        _ => return None,
    };

    let (name, _) = pattern.get(offset..)?.strip_prefix('{')?.split_once('}')?;
    let is_name = name.starts_with(|first: char| !first.is_numeric())
        && name.chars().all(|it| it.is_alphanumeric() || it == '_');
    is_name.then(|| Reference {
        name: name.to_owned(),
        offset,
    })
}

fn mark_look_aheads(ast: &mut Ast, offsets: &[usize]) {
    if let Ast::Group(group) = ast
        && offsets.contains(&group.span.start.offset)
    {
        group.kind = GroupKind::CaptureIndex(LOOK_AHEAD);
    }
    for child in children(ast) {
        mark_look_aheads(child, offsets);
    }
}

/// The parts directly inside `ast`. A class counts as one piece.
pub(super) fn children(ast: &mut Ast) -> &mut [Ast] {
    match ast {
        Ast::Repetition(repetition) => std::slice::from_mut(&mut *repetition.ast),
        Ast::Group(group) => std::slice::from_mut(&mut *group.ast),
        Ast::Alternation(choice) => &mut choice.asts,
        Ast::Concat(sequence) => &mut sequence.asts,
        _ => &mut [],
    }
}

fn help(kind: &ErrorKind) -> Option<&'static str> {
    match kind {
        ErrorKind::UnsupportedLookAround => Some(
            "a pattern may end in one `(?!…)` with a class of characters, such as `(?![0-9])`\n\
             for more, match how the token opens, and leave the rest to a function: \
             `token T = r\"…\" with scan;`",
        ),
        ErrorKind::UnsupportedBackreference => Some(
            "match how the token opens, and leave the rest to a function: \
             `token T = r\"…\" with scan;`",
        ),
        ErrorKind::RepetitionMissing | ErrorKind::GroupUnclosed | ErrorKind::GroupUnopened => Some(
            "for the character itself, put `\\` before it, or write a literal: `\"…\"` with no `r`",
        ),
        _ => None,
    }
}

/// The error for `span` of `pattern`. A macro cannot underline a part of a literal, so the message
/// repeats the line and draws its own carets.
pub(super) fn invalid(
    place: Place,
    why: &dyn std::fmt::Display,
    pattern: &str,
    span: &ast::Span,
) -> Diagnostic {
    let line = pattern.lines().nth(span.start.line - 1).unwrap_or_default();
    let width = if span.is_one_line() {
        span.end.column.saturating_sub(span.start.column).max(1)
    } else {
        1
    };
    let carets = " ".repeat(span.start.column - 1) + &"^".repeat(width);

    Diagnostic::error(place, format!("invalid pattern: {why}"))
        .with_detail(line)
        .with_detail(carets)
}
