//! Takes `(?!…)` off the end of a pattern, as the set of units that must not come next.

use super::syntax::LOOK_AHEAD;
use crate::alphabet::UnitSet;
use crate::diagnostic::Diagnostic;
use crate::language::LexRule;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

/// `whole` without its look-ahead, and the units that the look-ahead forbids.
pub(super) fn split(
    whole: Hir,
    rule: &LexRule,
    bytes: bool,
) -> Result<(Hir, Option<UnitSet>), Box<Diagnostic>> {
    if !has_look_ahead(&whole) {
        return Ok((whole, None));
    }

    let mut ahead = None;
    let body = without_tail(whole, &mut ahead);
    let Some(ahead) = ahead.filter(|it| !has_look_ahead(it) && !has_look_ahead(&body)) else {
        let error = Diagnostic::error(rule.place, "a look-ahead can only end a whole pattern")
            .with_help("if it is meant for every choice, group them: `(?:a|b)(?!c)`")
            .with_help("to keep some words from a token, put `#[except(\"…\")]` before it");
        return Err(error.into());
    };

    let mut units = ClassUnicode::empty();
    if add_units(&ahead, bytes, &mut units) {
        let ranges = units.iter().map(|it| (it.start().into(), it.end().into()));
        return Ok((body, Some(ranges.collect())));
    }

    let error = if bytes {
        Diagnostic::error(rule.place, "under `#[bytes]`, a look-ahead sees one byte")
            .with_help(r"write a class of bytes, such as `(?![0-9a-z])` or `(?!(?-u:\w))`")
    } else {
        Diagnostic::error(rule.place, "a look-ahead sees one character")
            .with_help("write a class, such as `(?![0-9a-z])`")
    };
    let help = "to see further, leave the end of the token to a function: \
                `token T = r\"…\" with scan;`";
    Err(error.with_help(help).into())
}

fn has_look_ahead(hir: &Hir) -> bool {
    match hir.kind() {
        _ if hir.properties().explicit_captures_len() == 0 => false,
        HirKind::Capture(group) if group.index == LOOK_AHEAD => true,
        kind => kind.subs().iter().any(has_look_ahead),
    }
}

/// `hir` without a look-ahead at its very end, whose inside goes to `ahead`.
fn without_tail(hir: Hir, ahead: &mut Option<Hir>) -> Hir {
    if !matches!(hir.kind(), HirKind::Capture(_) | HirKind::Concat(_)) {
        return hir;
    }

    match hir.into_kind() {
        HirKind::Capture(group) if group.index == LOOK_AHEAD => {
            *ahead = Some(*group.sub);
            Hir::empty()
        }
        HirKind::Capture(group) => without_tail(*group.sub, ahead),
        HirKind::Concat(mut parts) => {
            let last = parts.pop().map(|last| without_tail(last, ahead));
            parts.extend(last);
            Hir::concat(parts)
        }
        _ => unreachable!("it is a group or a sequence"),
    }
}

/// Adds what `hir` matches to `units`, in which a byte is the character of that number. Tells
/// whether every match is one unit.
fn add_units(hir: &Hir, bytes: bool, units: &mut ClassUnicode) -> bool {
    let mut add = |low: char, high: char| units.push(ClassUnicodeRange::new(low, high));
    match hir.kind() {
        HirKind::Literal(literal) => {
            let characters: Vec<char> = match std::str::from_utf8(&literal.0) {
                Ok(text) if !bytes => text.chars().collect(),
                _ => literal.0.iter().map(|&byte| byte.into()).collect(),
            };
            add(characters[0], characters[0]);
            characters.len() == 1
        }
        HirKind::Class(Class::Bytes(class)) => {
            for range in class.iter() {
                add(range.start().into(), range.end().into());
            }
            true
        }
        HirKind::Class(Class::Unicode(class)) => {
            units.union(class);
            !bytes || class.is_ascii()
        }
        HirKind::Capture(group) => add_units(&group.sub, bytes, units),
        HirKind::Alternation(choices) => choices.iter().all(|it| add_units(it, bytes, units)),
        _ => false,
    }
}
