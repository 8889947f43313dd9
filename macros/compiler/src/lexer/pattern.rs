//! Reads one rule into a regular expression that has no anchors and does not match the empty text.

use super::{LexRule, Matcher};
use crate::diagnostic::Diagnostic;
use regex_syntax::ast::{self, Ast, ClassSet, ClassSetItem};
use regex_syntax::hir::{self, Class, ClassBytes, ClassBytesRange, Hir};

/// What one rule matches.
#[derive(Clone, Debug)]
pub(super) struct Expression {
    /// Its position among the lexer's rules.
    pub rule: usize,
    pub hir: Hir,
}

/// The expression of `rule`, for input that is `bytes` or text.
pub(super) fn read(rule: &LexRule, bytes: bool) -> Result<Hir, Box<Diagnostic>> {
    let hir = match &rule.matcher {
        Matcher::Literal(text) => literal(text, rule.ignore_case),
        Matcher::Pattern(pattern) => parse(rule, pattern, bytes)?,
    };

    if !hir.properties().look_set().is_empty() {
        return Err(has_anchor(rule).into());
    }
    if hir.properties().minimum_len() == Some(0) {
        return Err(matches_empty_text(rule).into());
    }
    Ok(hir)
}

fn has_anchor(rule: &LexRule) -> Diagnostic {
    let headline = format!("{} has an anchor, which a token cannot have", rule.label());
    Diagnostic::error(rule.place, headline)
        .with_detail("a token starts where the last one ended, and takes the longest text it can")
        .with_help(
            "remove `^`, `$`, `\\b` and the like; \
             for the characters themselves, write `\\^` and `\\$`",
        )
}

fn matches_empty_text(rule: &LexRule) -> Diagnostic {
    let help = match rule.matcher {
        Matcher::Literal(_) => {
            "for an alternative that matches nothing, write `ε` or leave it empty"
        }
        Matcher::Pattern(_) if rule.terminal.is_none() => {
            "write `+` for `*`: skipped text is optional already"
        }
        Matcher::Pattern(_) => {
            "make it take a character (`+` for `*`), and put `?` after the token where it is used"
        }
    };
    let headline = format!("{} matches the empty text", rule.label());
    Diagnostic::error(rule.place, headline).with_help(help)
}

fn literal(text: &[u8], ignore_case: bool) -> Hir {
    if !ignore_case {
        return Hir::literal(text);
    }

    let either_case = |&byte: &u8| {
        if !byte.is_ascii_alphabetic() {
            return Hir::literal([byte]);
        }
        let cases = [byte, byte ^ 0x20].map(|case| ClassBytesRange::new(case, case));
        Hir::class(Class::Bytes(ClassBytes::new(cases)))
    };
    Hir::concat(text.iter().map(either_case).collect())
}

fn parse(rule: &LexRule, pattern: &str, bytes: bool) -> Result<Hir, Box<Diagnostic>> {
    let mut ast = ast::parse::Parser::new().parse(pattern).map_err(|error| {
        let why = error.kind().to_string();
        invalid(rule, pattern, &why, error.span(), syntax_help(error.kind()))
    })?;

    if rule.ignore_case {
        fold(&mut ast);
    }

    let mut translator = hir::translate::TranslatorBuilder::new()
        .utf8(!bytes)
        .build();
    translator.translate(pattern, &ast).map_err(|error| {
        let why = error.kind().to_string();
        let help = matches!(error.kind(), hir::ErrorKind::InvalidUtf8)
            .then_some("to parse `&[u8]`, add `#[bytes]`");
        invalid(rule, pattern, &why, error.span(), help)
    })
}

fn syntax_help(kind: &ast::ErrorKind) -> Option<&'static str> {
    match kind {
        ast::ErrorKind::UnsupportedLookAround | ast::ErrorKind::UnsupportedBackreference => Some(
            "match how the token opens, and leave the rest to a function: \
             `token T = r\"…\" with scan;`",
        ),
        ast::ErrorKind::RepetitionMissing
        | ast::ErrorKind::GroupUnclosed
        | ast::ErrorKind::GroupUnopened => Some(
            "for the character itself, put `\\` before it, or write a literal: `\"…\"` with no `r`",
        ),
        _ => None,
    }
}

/// The error for `span` of `pattern`. A macro cannot underline a part of a literal, so the message
/// repeats the line and draws its own carets.
fn invalid(
    rule: &LexRule,
    pattern: &str,
    why: &str,
    span: &ast::Span,
    help: Option<&str>,
) -> Box<Diagnostic> {
    let line = pattern.lines().nth(span.start.line - 1).unwrap_or_default();
    let width = if span.is_one_line() {
        span.end.column.saturating_sub(span.start.column).max(1)
    } else {
        1
    };
    let carets = " ".repeat(span.start.column - 1) + &"^".repeat(width);

    let error = Diagnostic::error(rule.place, format!("invalid pattern: {why}"))
        .with_detail(line)
        .with_detail(carets);
    Box::new(match help {
        Some(help) => error.with_help(help),
        None => error,
    })
}

/// Lets each ASCII letter stand for both its cases. `(?i)` would also fold other letters, and take
/// `K` (kelvin) for `k`.
fn fold(ast: &mut Ast) {
    match ast {
        Ast::Literal(letter) if letter.c.is_ascii_alphabetic() => {
            let mut kind = ClassSet::Item(ClassSetItem::Literal((**letter).clone()));
            fold_set(&mut kind);
            *ast = Ast::class_bracketed(ast::ClassBracketed {
                span: letter.span,
                negated: false,
                kind,
            });
        }
        Ast::ClassBracketed(class) => fold_set(&mut class.kind),
        Ast::Repetition(repetition) => fold(&mut repetition.ast),
        Ast::Group(group) => fold(&mut group.ast),
        Ast::Alternation(choice) => choice.asts.iter_mut().for_each(fold),
        Ast::Concat(sequence) => sequence.asts.iter_mut().for_each(fold),
        _ => {}
    }
}

fn fold_set(set: &mut ClassSet) {
    match set {
        ClassSet::Item(item) => fold_item(item),
        ClassSet::BinaryOp(operation) => {
            fold_set(&mut operation.lhs);
            fold_set(&mut operation.rhs);
        }
    }
}

fn fold_item(item: &mut ClassSetItem) {
    let range = match item {
        ClassSetItem::Literal(literal) => literal.c..=literal.c,
        ClassSetItem::Range(range) => range.start.c..=range.end.c,
        ClassSetItem::Ascii(ast::ClassAscii {
            kind: kind @ (ast::ClassAsciiKind::Lower | ast::ClassAsciiKind::Upper),
            ..
        }) => {
            *kind = ast::ClassAsciiKind::Alpha;
            return;
        }
        ClassSetItem::Bracketed(class) => return fold_set(&mut class.kind),
        ClassSetItem::Union(union) => return union.items.iter_mut().for_each(fold_item),
        _ => return,
    };

    // The item becomes a union of itself and the other case of each letter in it.
    let span = *item.span();
    let mut items = vec![item.clone()];
    let letters = (b'A'..=b'Z').chain(b'a'..=b'z');
    for letter in letters.filter(|&letter| range.contains(&letter.into())) {
        items.push(ClassSetItem::Literal(ast::Literal {
            span,
            kind: ast::LiteralKind::Verbatim,
            c: (letter ^ 0x20).into(),
        }));
    }
    *item = ClassSetItem::Union(ast::ClassSetUnion { span, items });
}
