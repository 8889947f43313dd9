//! What stands inside `#[parser(…)]`: a name, perhaps a `k`, and flags.

use super::cursor::{Cursor, Parsed};
use crate::diagnostic::{Diagnostic, Place};
use crate::language::ParserKind;
use crate::spelling::closest;
use proc_macro2::{Delimiter, Ident, TokenStream};
use sentential_analysis::{MAX_K, lr::Class, topdown::Method};

const PARSERS: [&str; 6] = ["ll", "lr", "slr", "lalr", "adaptive", "peg"];
const FLAGS: [&str; 4] = ["strong", "as_written", "table", "canonical"];

/// Reads what stands inside `#[parser(…)]`.
pub fn parser_kind(tokens: TokenStream) -> Result<ParserKind, Box<Diagnostic>> {
    let mut cursor = Cursor::new(tokens);
    let kind = read_parser(&mut cursor)?;
    cursor.finish()?;
    Ok(kind)
}

pub(super) fn read_parser(cursor: &mut Cursor) -> Parsed<ParserKind> {
    let name = cursor
        .ident()
        .ok_or_else(|| cursor.expected("the name of a parser"))?;
    let mut kind = if eat_star(cursor) {
        if name != "lr" {
            return Err(no_star(&name.to_string(), cursor.since(name.span())).into());
        }
        ParserKind::BottomUp(Class::Unbounded)
    } else {
        let k = lookahead(cursor)?;
        parser_named(&name.to_string(), k)
            .ok_or_else(|| unknown_parser(&name.to_string(), k, cursor.since(name.span())))?
    };

    while cursor.eat(",") && !cursor.is_at_end() {
        let flag = cursor.ident().ok_or_else(|| cursor.expected("a flag"))?;
        kind = with_flag(kind, &flag.to_string()).ok_or_else(|| unknown_flag(kind, &flag))?;
    }
    Ok(kind)
}

/// Reads `(*)`, if that comes next.
fn eat_star(cursor: &mut Cursor) -> bool {
    let mut ahead = cursor.clone();
    let Some(parentheses) = ahead.group(Delimiter::Parenthesis) else {
        return false;
    };

    let mut inside = Cursor::inside(&parentheses);
    let is_star = inside.eat("*") && inside.is_at_end();
    if is_star {
        *cursor = ahead;
    }
    is_star
}

fn no_star(name: &str, place: Place) -> Diagnostic {
    Diagnostic::error(place, format!("there is no parser `{name}(*)`"))
        .with_help("`lr(*)` looks as far as it needs bottom-up, and `adaptive` does so top-down")
}

/// Reads the `(k)` after a parser's name, if there is one.
fn lookahead(cursor: &mut Cursor) -> Parsed<Option<u8>> {
    let Some(parentheses) = cursor.group(Delimiter::Parenthesis) else {
        return Ok(None);
    };

    let mut inside = Cursor::inside(&parentheses);
    let k = inside.number()?;
    inside.finish()?;
    Ok(Some(k))
}

fn parser_named(name: &str, k: Option<u8>) -> Option<ParserKind> {
    let top_down = |method| ParserKind::TopDown {
        method,
        table: false,
    };
    Some(match (name, k) {
        ("ll", None | Some(1..=MAX_K)) => ParserKind::ll(k.unwrap_or(1)),
        ("lr", Some(0)) => ParserKind::BottomUp(Class::Lr0),
        ("lr", None | Some(1..=MAX_K)) => ParserKind::BottomUp(Class::Minimal(k.unwrap_or(1))),
        ("slr", None | Some(1)) => ParserKind::BottomUp(Class::Slr),
        ("lalr", None | Some(1)) => ParserKind::BottomUp(Class::Lalr),
        ("adaptive", None) => top_down(Method::Adaptive),
        ("peg", None) => top_down(Method::Peg),
        _ => return None,
    })
}

/// `kind` with `flag` set, if it has such a flag.
fn with_flag(mut kind: ParserKind, flag: &str) -> Option<ParserKind> {
    match &mut kind {
        ParserKind::TopDown {
            method: Method::Ll {
                strong, as_written, ..
            },
            table,
        } => match flag {
            "strong" => *strong = true,
            "as_written" => *as_written = true,
            "table" => *table = true,
            _ => return None,
        },
        ParserKind::BottomUp(class @ Class::Minimal(1)) if flag == "canonical" => {
            *class = Class::Canonical;
        }
        _ => return None,
    }
    Some(kind)
}

fn unknown_parser(name: &str, k: Option<u8>, place: Place) -> Diagnostic {
    let written = k.map_or_else(|| name.to_owned(), |k| format!("{name}({k})"));
    let mut error = Diagnostic::error(place, format!("there is no parser `{written}`"));
    if matches!(name, "ll" | "lr") && k > Some(MAX_K) {
        let help =
            format!("`k` is at most {MAX_K}; `lr(*)` and `adaptive` look as far as they need");
        return error.with_help(help);
    }

    if let Some(similar) = closest(name, PARSERS) {
        error = error.with_help(format!("did you mean `{similar}`?"));
    }
    error.with_help(
        "the parsers are `ll`, `ll(k)`, `lr(0)`, `slr`, `lalr`, `lr(1)`, `lr(k)`, `lr(*)`, \
         `adaptive` and `peg`",
    )
}

fn unknown_flag(kind: ParserKind, flag: &Ident) -> Diagnostic {
    let mut error = Diagnostic::error(flag.span(), format!("`{kind}` has no flag `{flag}`"));
    if let Some(similar) = closest(&flag.to_string(), FLAGS) {
        error = error.with_help(format!("did you mean `{similar}`?"));
    }
    error.with_help(
        "`ll` and `ll(k)` take `strong`, `as_written` and `table`, and `lr(1)` takes `canonical`",
    )
}
