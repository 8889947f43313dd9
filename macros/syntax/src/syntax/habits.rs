//! Messages for what other notations write in place of a symbol. Each is an error here in any case,
//! and the message says how we write the same.

use super::cursor::{Cursor, any_case};
use crate::diagnostic::Diagnostic;
use proc_macro2::TokenTree;

/// Explains what comes next, if it is another notation's.
pub(super) fn foreign_symbol(cursor: &Cursor) -> Option<Diagnostic> {
    prefixed_count(cursor)
        .or_else(|| prefixed_literal(cursor))
        .or_else(|| character_code(cursor))
}

/// A number, and the name that Rust reads as its suffix: `4DIGIT` is one token.
struct Number {
    digits: String,
    suffix: String,
}

fn number(cursor: &mut Cursor) -> Option<Number> {
    let TokenTree::Literal(literal) = cursor.peek()? else {
        return None;
    };
    let text = literal.to_string();
    let suffix = text.trim_start_matches(|character: char| character.is_ascii_digit());
    let digits = &text[..text.len() - suffix.len()];

    // Nor is `0x1f` or `1.5` a count.
    let is_name = suffix.starts_with(char::is_alphabetic) && !text.starts_with("0x");
    if digits.is_empty() || !suffix.is_empty() && !is_name {
        return None;
    }

    let number = Number {
        digits: digits.to_owned(),
        suffix: suffix.to_owned(),
    };
    cursor.bump();
    Some(number)
}

/// ABNF's `4DIGIT`, `1*DIGIT`, `2*4DIGIT`, `*DIGIT` and `3(a b)`.
fn prefixed_count(cursor: &Cursor) -> Option<Diagnostic> {
    let mut ahead = cursor.clone();
    let least = number(&mut ahead);
    let has_symbol = least.as_ref().is_some_and(|least| !least.suffix.is_empty());
    let is_range = !has_symbol && ahead.eat("*");
    let most = if is_range { number(&mut ahead) } else { None };

    let count = match (&least, &most) {
        (None, _) if !is_range => return None,
        (Some(exact), _) if !is_range => format!("{{{}}}", exact.digits),
        (None, None) => "*".to_owned(),
        (Some(least), None) if least.digits == "1" => "+".to_owned(),
        (Some(least), None) => format!("{{{},}}", least.digits),
        (None, Some(most)) => format!("{{0,{}}}", most.digits),
        (Some(least), Some(most)) => format!("{{{},{}}}", least.digits, most.digits),
    };

    let attached = most
        .or(least)
        .map(|last| last.suffix)
        .filter(|suffix| !suffix.is_empty());
    let symbol = match (attached, ahead.peek()) {
        (Some(name), _) => name,
        (None, Some(TokenTree::Group(_))) => "(…)".to_owned(),
        // A number before a name is more likely a literal that lacks its quotes.
        (None, Some(next @ (TokenTree::Ident(_) | TokenTree::Literal(_)))) if is_range => {
            next.to_string()
        }
        _ => return None,
    };

    let headline = "a repetition is written after its symbol, not before it as in ABNF";
    let mut error = Diagnostic::error(ahead.since(cursor.span()), headline)
        .with_help(format!("write `{symbol}{count}`"));
    if count == "*" {
        error = error.with_help("to match this character, quote it: `\"*\"`");
    }
    Some(error)
}

/// pest's `^"quit"`, and ABNF's `%i "quit"`.
fn prefixed_literal(cursor: &Cursor) -> Option<Diagnostic> {
    let mut ahead = cursor.clone();
    let prefix = if ahead.eat("^") {
        "^"
    } else if ahead.eat("%") && ahead.eat_word("i") {
        "%i"
    } else {
        return None;
    };

    let literal = ahead.text().ok()??.name;
    Some(any_case(
        &format!("{prefix}{literal}"),
        &literal,
        ahead.since(cursor.span()),
    ))
}

/// ABNF's `%x41` and `%x30-39`.
fn character_code(cursor: &Cursor) -> Option<Diagnostic> {
    let mut ahead = cursor.clone();
    let word = ahead.eat("%").then(|| ahead.ident())??.to_string();
    let first = word
        .strip_prefix('x')
        .filter(|digits| u32::from_str_radix(digits, 16).is_ok())?;

    let pattern = match ahead.eat("-").then(|| ahead.bump()).flatten() {
        Some(last) => format!("[\\x{{{first}}}-\\x{{{last}}}]"),
        None => format!("\\x{{{first}}}"),
    };
    let headline = "characters are given by number in a pattern, not with `%x` as in ABNF";
    let error = Diagnostic::error(ahead.since(cursor.span()), headline);
    Some(error.with_help(format!("write `r\"{pattern}\"`")))
}
