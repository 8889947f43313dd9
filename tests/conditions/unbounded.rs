//! What `lr(*)` says when it is compiled, and which of two preferences it follows.

use crate::{check_headlines, messages, tree};
use sentential_tests::suite;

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

suite!(opposite_preferences_before_different_tokens [adaptive, star] {
    mod g;
    pub s ::=
        | #[prefer] a "?" => A
        | b "?" => B
        | a t => LateA
        | #[prefer] b t => LateB;
    a: () ::= "n";
    b: () ::= "n";
    t: () ::= "!" "." | "1" "." | "2" ".";
} {
    assert!(tree(g::parse("n ?")).unwrap().starts_with('A'));
    for input in ["n ! .", "n 1 .", "n 2 ."] {
        assert!(tree(g::parse(input)).unwrap().starts_with("LateB"), "{input}");
    }
});

fn with_two_names(parser: &str, rules: &str) -> String {
    format!(r#"#[parser({parser})] mod g; {rules} a ::= "n"; b ::= "n";"#)
}

#[test]
fn each_preference_between_the_same_rules_is_credited() {
    for rules in [
        r#"s ::= #[prefer] a "?" | b "?" | a "!" | #[prefer] b "!";"#,
        r#"s ::= #[prefer] a "?" | b "?" | #[prefer] a "!" | b "!";"#,
        r#"s ::= a "!" "1" | #[prefer] b "!" "1" | a "!" "2" | #[prefer] b "!" "2";"#,
    ] {
        check_headlines(&with_two_names("lr(*)", rules), &[]);

        let reports = messages(&with_two_names("adaptive", rules));
        assert!(
            !reports.iter().any(|it| it.starts_with("`#[prefer]`")),
            "{reports:#?}"
        );
    }
}

#[test]
fn opposite_preferences_at_one_choice_are_an_error() {
    let rules = r#"s ::= #[prefer] a "!" "1" | b "!" "1" | a "!" "2" | #[prefer] b "!" "2";"#;
    check_headlines(
        &with_two_names("lr(*)", rules),
        &["`#[prefer]` cannot be followed in `n ! 2`"],
    );

    // The way out that the error names.
    let inlined =
        format!(r#"#[parser(lr(*))] mod g; {rules} #[inline] a ::= "n"; #[inline] b ::= "n";"#);
    check_headlines(&inlined, &[]);

    let rules = r#"s ::= x | y; x ::= #[prefer] a "?" | a "!"; y ::= b "?" | #[prefer] b "!";"#;
    check_headlines(&with_two_names("lr(*)", rules), &[]);
    check_headlines(
        &with_two_names("adaptive", rules),
        &["`#[prefer]` cannot be followed in `n !`"],
    );
}
