//! What is said about bad token sets.

use sentential_compiler::diagnostic::Diagnostics;
use sentential_compiler::lexer;

#[track_caller]
fn check(rules: &[&str], headlines: &[&str]) {
    let mut diagnostics = Diagnostics::default();
    let lexer = lexer::build(&crate::spec(false, rules), &mut diagnostics);
    assert_eq!(
        diagnostics
            .all()
            .iter()
            .map(|diagnostic| &diagnostic.headline)
            .collect::<Vec<_>>(),
        headlines
    );
    assert_eq!(lexer.is_none(), diagnostics.error_count() > 0);
}

#[test]
fn each_bad_pattern_is_reported() {
    check(
        &[
            "r:[a-z",
            "r:a*",
            "l:",
            r"r:\bif",
            "r:a(?=b)",
            r"r:(?-u:\xFF)",
        ],
        &[
            "invalid pattern: unclosed character class",
            "token `T2` matches the empty text",
            "token `T3` matches the empty text",
            "token `T4` has an anchor, which a token cannot have",
            "invalid pattern: look-around, including look-ahead and look-behind, is not supported",
            "invalid pattern: pattern can match invalid UTF-8",
        ],
    );
}

#[test]
fn a_tie_shows_a_text() {
    check(
        &["r:[a-z0-9]+", "r:[0-9]{2,}"],
        &[r#"token `T1` and token `T2` tie: both match "11""#],
    );
    check(
        &["r:[a-zA-Z]+", "nocase l:if", "l:IF"],
        &[r#"token `T2` and token `T3` tie: both match "IF""#],
    );
    check(
        &[r"skip r:\s+", r"r:\n+"],
        &[r#"skip `T1` and token `T2` tie: both match "\n""#],
    );
    check(&[r"skip r:\s+", r"skip r:\n+", "l:a"], &[]);
    check(&["r:[a-z]+", "r:if|0", "l:if"], &[]);
}

#[test]
fn a_rule_must_win_something() {
    check(
        &["priority=1 r:[a-z]+", "l:if"],
        &["token `T2` can never win"],
    );
    check(&["r:if|in", "l:if", "l:in"], &["token `T1` can never win"]);
    check(&[r"r:a[^\s\S]"], &["token `T1` can never win"]);
}

#[test]
fn a_literal_that_looks_like_a_pattern_is_a_warning() {
    for text in [
        "[0-9]+", r"\s+", r"\d", "//.*", "[ \t]+", "#[^\n]*", " +", "[a-z]",
    ] {
        check(
            &[&format!("l:{text}")],
            &[&format!("the literal {text:?} looks like a pattern")],
        );
    }
    for text in [
        "*",
        "[[",
        "...",
        "[]",
        ".*",
        "++",
        "**",
        r"\section",
        "(*",
        "[*]",
        "a-z",
        "[^",
        "..*",
        "?.",
        "|",
    ] {
        check(&[&format!("l:{text}")], &[]);
    }
}

#[test]
fn an_exploding_automaton_names_its_cause() {
    check(
        &["r:[c-z]+", "r:[ab]*a[ab]{20}", "l:;"],
        &["token `T2` makes the lexer too large"],
    );
    check(
        &["l:;", "r:((a{1000}){1000}){1000}"],
        &["token `T2` makes the lexer too large"],
    );
    check(&["r:a((|){4000000000}){4000000000}"], &[]);
}
