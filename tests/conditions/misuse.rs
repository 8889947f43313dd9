//! `#[prefix]` and the lexer's state, where they are declared wrongly.

use crate::check_headlines;

/// Each grammar has one mistake, and must get one error.
#[track_caller]
fn check_each(cases: &[(&str, &str)]) {
    for (text, headline) in cases {
        check_headlines(&format!("mod g; {text}"), &[headline]);
    }
}

#[test]
fn a_prefix_is_the_start_of_a_text_from_an_entry() {
    check_each(&[
        (
            r#"pub s ::= t; #[prefix] t ::= "a";"#,
            "`#[prefix]` needs an entry rule",
        ),
        (
            "tokens Tok { A = Tok::A } #[prefix] pub s ::= A;",
            "`#[prefix]` needs the built-in lexer",
        ),
        (
            r#"#[prefix] pub s ::= "a" $;"#,
            "a `#[prefix]` rule need not reach the end",
        ),
    ]);
}

#[test]
fn a_state_lists_tokens_of_the_built_in_lexer() {
    check_each(&[
        (
            r#"token A = r"a+"; state S { A: u8 = () } s ::= A;"#,
            "`A` is not made by the state",
        ),
        (
            r#"state S { "a" = 1, "a" = 2 } s ::= "a";"#,
            r#"`"a"` is listed twice"#,
        ),
        (
            r#"state S { "b" = () } s ::= "a";"#,
            r#"`"b"` is not a token of this grammar"#,
        ),
        (r#"state S { s = () } s ::= "a";"#, "`s` is defined twice"),
        (
            "tokens Tok { A = Tok::A } state S { A = () } s ::= A;",
            "external tokens take no state",
        ),
        (
            r#"state S { "a" = () } state T { "a" = () } s ::= "a";"#,
            "a lexer has one state",
        ),
    ]);
}

#[test]
fn twins_need_a_pattern_and_a_state_that_knows_both() {
    check_each(&[
        (
            r#"token A = r"a+"; token B = A; state S { A = () } s ::= A B;"#,
            "the state does not know `B`",
        ),
        (
            "token B = A; state S { A = 1, B = 2 } s ::= A B;",
            "`A` is not a token with a pattern",
        ),
        (
            r#"token A = r"a+"; token B = A; s ::= A B;"#,
            "expected a literal or a pattern",
        ),
    ]);
}

#[test]
fn a_mark_is_one_expression_for_a_state() {
    check_each(&[
        (
            r#"s ::= #[mark(1)] "a";"#,
            "there is no `state` to hear of this mark",
        ),
        (
            r#"#[mark(1)] s ::= "a" | "b";"#,
            "there is no `state` to hear of this mark",
        ),
        (
            r#"state S { "a" = () } #[mark(1)] s ::= #[mark(2)] "a";"#,
            "this alternative has two marks",
        ),
        (
            r#"state S { "a" = () } s ::= #[mark()] "a";"#,
            "expected a Rust expression after this",
        ),
    ]);
}

#[test]
fn indentation_takes_three_names_and_pairs_of_brackets() {
    check_each(&[
        (
            r#"indentation NL IN; s ::= "a";"#,
            "expected a name for the token that closes a block, found `;`",
        ),
        (
            r#"indentation NL IN OUT brackets "("; s ::= "(" NL IN OUT;"#,
            r#"expected the bracket that closes `"("`, found `;`"#,
        ),
    ]);
}
