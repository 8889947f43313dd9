//! Constructions that would explode stop, and name the rule and a way out.

use crate::{compile, messages};

/// `count` copies of `text`, with `#` replaced by their numbers.
fn numbered(text: &str, count: usize, separator: &str) -> String {
    (0..count)
        .map(|number| text.replace('#', &number.to_string()))
        .collect::<Vec<_>>()
        .join(separator)
}

#[track_caller]
fn check(grammar: &str, headline: &str, way_out: &str) {
    let report = messages(&compile(grammar).1);
    assert!(
        report.starts_with(headline) && report.contains(way_out),
        "{report}"
    );
}

#[test]
fn canonical_lr() {
    let (nested, words) = (
        numbered(r#""o#" e c#"#, 24, "|"),
        numbered(r#""w#""#, 200, "|"),
    );
    let closers = numbered(r#"c# ::= "c#" | ;"#, 24, "");
    let grammar = format!("#[parser(lr(1), canonical)] mod g; e ::= {nested} | {words}; {closers}");
    check(
        &grammar,
        "`e` makes `lr(1), canonical` too large to build",
        "use `#[parser(lr(1))]`",
    );
}

#[test]
fn long_lookahead() {
    let words = numbered(r#""w#""#, 200, "|");
    let grammar = format!(
        r#"#[parser(ll(4))] mod g; s ::= t t t "x" | u u u "y"; t ::= {words}; u ::= {words};"#
    );
    check(
        &grammar,
        "`s` makes `ll(4)` too large to build",
        "use `#[parser(ll)]`",
    );
}

#[test]
fn nested_counts() {
    check(
        r#"#[parser(ll)] mod g; s ::= ("a"{1,200} ";"){1,200};"#,
        "`s` makes `ll(1)` too large to build",
        "nested counts multiply",
    );
}
