//! What `lr(*)` says when it is compiled.

use crate::{check_headlines, messages};

#[test]
fn a_conflict_that_is_no_ambiguity_is_accepted() {
    let rules = r#"
        e: () ::= "(" "x"+ % "," ")" "=>" e | "(" e+ % "," ")" | "x";
    "#;
    assert!(!messages(&format!("mod g; {rules}")).is_empty());
    check_headlines(&format!("#[parser(lr(*))] mod g; {rules}"), &[]);
}

#[test]
fn a_proved_ambiguity_is_an_error_until_it_is_settled() {
    let rules = r#"e: () ::= e "+" e | "(" "x"+ % "," ")" "=>" "x" | "(" e+ % "," ")" | "x";"#;
    check_headlines(
        &format!("#[parser(lr(*))] mod g; {rules}"),
        &["ambiguous grammar: `e` can read this input in two ways"],
    );
    check_headlines(
        &format!(r#"#[parser(lr(*))] mod g; left "+"; {rules}"#),
        &[],
    );
}

#[test]
fn only_lr_takes_a_star() {
    check_headlines(
        r#"#[parser(ll(*))] mod g; s ::= "a";"#,
        &["there is no parser `ll(*)`"],
    );
}
