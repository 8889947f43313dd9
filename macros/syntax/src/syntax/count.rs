//! How often a symbol repeats: `*`, `+`, `{4}`, `{1,3}` or `{2,}`.
//!
//! Braces after a symbol can also be EBNF's repetition, as in `x { y }`. No symbol is a number, so
//! only braces that hold nothing but numbers and a comma are a count.

use super::cursor::{Cursor, Parsed};
use crate::diagnostic::Diagnostic;
use crate::language::Count;
use proc_macro2::{Delimiter, Span, TokenTree};

/// The greatest number in a count. Each repeat costs a rule, and later phases recurse over those.
const COUNT_LIMIT: u32 = 256;

/// Reads a count, if one comes next.
pub(super) fn count(cursor: &mut Cursor) -> Parsed<Option<Count>> {
    if cursor.eat("*") {
        return Ok(Some(Count::ANY));
    }
    if cursor.eat("+") {
        return Ok(Some(Count::SOME));
    }

    let Some(braces) = cursor.clone().group(Delimiter::Brace) else {
        return Ok(None);
    };
    let mut inside = Cursor::inside(&braces);
    let low = digits(&mut inside);
    let has_comma = inside.eat(",");
    let high = if has_comma { digits(&mut inside) } else { low };
    if !inside.is_at_end() || low.is_none() && high.is_none() {
        return Ok(None);
    }

    cursor.bump();
    checked(low, high, braces.span()).map(Some)
}

/// Reads a number in decimal digits. One that does not fit counts as the greatest that does.
fn digits(cursor: &mut Cursor) -> Option<u32> {
    let Some(TokenTree::Literal(literal)) = cursor.peek() else {
        return None;
    };
    let text = literal.to_string().replace('_', "");
    if !text.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }

    cursor.bump();
    Some(text.parse().unwrap_or(u32::MAX))
}

fn checked(low: Option<u32>, max: Option<u32>, place: Span) -> Parsed<Count> {
    let error = match (low, max) {
        _ if low.max(max) > Some(COUNT_LIMIT) => {
            Diagnostic::error(place, format!("a count can be at most {COUNT_LIMIT}"))
                .with_detail("the parser has a state for each repeat")
                .with_help("write `+` or `*` for the count, and check the length in `=>? { … }`")
        }
        (_, Some(0)) => Diagnostic::error(place, "a count of 0 matches nothing")
            .with_help("if these braces are an action, put `=>` before them")
            .with_help("otherwise remove the symbol and its count"),
        (Some(min), Some(max)) if min > max => Diagnostic::error(
            place,
            format!("no count is at least {min} and at most {max}"),
        )
        .with_help(format!("the least comes first: `{{{max},{min}}}`")),
        (Some(min), max) => return Ok(Count { min, max }),
        (None, max) => Diagnostic::error(place, "a count starts with its least number")
            .with_help(format!("write `{{0,{}}}`", max.unwrap_or_default())),
    };
    Err(error.into())
}
