//! `#[ignore_case]`, which lets ASCII letters match in either case.

use super::syntax::children;
use crate::language::{LexRule, Matcher};
use regex_syntax::ast::{self, Ast, ClassSet, ClassSetItem};
use regex_syntax::hir::{Class, ClassBytes, ClassBytesRange, Hir};

/// The expression of a literal.
pub(super) fn literal(text: &[u8], ignore_case: bool) -> Hir {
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

/// A letter that `rule` spells in one case only, although it was told to ignore case.
pub fn unfolded_letter(rule: &LexRule) -> Option<char> {
    let letters: Vec<char> = match &rule.matcher {
        _ if !rule.ignore_case => return None,
        Matcher::Literal(text) => std::str::from_utf8(text).ok()?.chars().collect(),
        Matcher::Pattern(pattern) if pattern.contains("(?i") => return None,
        Matcher::Pattern(pattern) => pattern.chars().collect(),
    };

    // A pattern that has both cases of a letter has taken care of it.
    let is_pattern = rule.literal().is_none();
    letters.iter().copied().find(|&letter| {
        let mut cases = letter.to_lowercase().chain(letter.to_uppercase());
        let other = cases.find(|&other| other != letter && !other.is_ascii());
        !letter.is_ascii() && other.is_some_and(|other| !is_pattern || !letters.contains(&other))
    })
}

/// Lets each ASCII letter stand for both its cases. `(?i)` would also fold other letters, and take
/// `K` (kelvin) for `k`.
pub(super) fn fold(ast: &mut Ast) {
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
        _ => children(ast).iter_mut().for_each(fold),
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
