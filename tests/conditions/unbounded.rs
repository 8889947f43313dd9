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

#[test]
fn a_settled_ambiguity_hides_no_other_between_the_same_rules() {
    for alternatives in [
        r#"#[prefer] a "?" | b "?" | a "!" "2" | b "!" "2""#,
        r#"#[prefer] a "!" | b "!" | a "!" "2" | b "!" "2""#,
        r#"#[prefer] a "?" t | b "?" t | a "!" t | b "!" t"#,
        r#"#[prefer] a "?" | b "?" | #[prefer] a "!" t | #[prefer] b "!" t"#,
    ] {
        let reports = messages(&format!(
            r#"#[parser(lr(*))] mod g; s ::= {alternatives} | t; a ::= "n"; b ::= "n"; t ::= "2";"#
        ));
        let shows_it = |it: &String| it.starts_with("ambiguous grammar") && it.contains("! 2");
        assert!(reports.iter().any(shows_it), "{alternatives}\n{reports:#?}");
    }
}

#[test]
fn two_settled_ambiguities_in_one_input_are_no_error() {
    let rules =
        r#"s: () ::= #[prefer] a "?" | b "?"; a: () ::= "n" | s "x"; b: () ::= "n" | s "x";"#;
    check_headlines(&format!("#[parser(lr(*))] mod g; {rules}"), &[]);
}
