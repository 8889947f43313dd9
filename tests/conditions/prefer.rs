//! `#[prefer]`.

use crate::{check_headlines, tree};
use sentential_tests::suite;

suite!(a_longer_operator [auto, lalr, adaptive, star] {
    mod g;
    token N = r"[a-z]";
    left "is";
    left "+";
    precedence NOT;
    pub e ::=
        | e "is" e => Is
        | #[prec(NOT)] "not" e => Not
        | #[prefer] #[prec("is")] e "is" "not" e => IsNot
        | e "+" e => Add
        | N => N;
} {
    assert_eq!(tree(g::parse("a is not b")).unwrap(), "IsNot(N(a), N(b))");
    assert_eq!(tree(g::parse("a is not not b")).unwrap(), "IsNot(N(a), Not(N(b)))");

    // `not` binds tighter than `+`, but the reading in which it is an operator is out by then.
    assert_eq!(tree(g::parse("a is not b + c")).unwrap(), "IsNot(N(a), Add(N(b), N(c)))");
});

suite!(on_the_rule_that_ends_or_on_its_user [ll, lalr, adaptive, star] {
    mod g;
    token N = r"[a-z]";
    pub inner ::= group => Group | cast => Cast;
    group ::= "(" (N | "1") ")";
    cast ::= #[prefer] "(" N ")";

    pub outer ::= call => Call | #[prefer] declaration => Declaration;
    call ::= N (N | "!");
    declaration ::= N N;
} {
    assert_eq!(tree(g::parse_inner("(a)")).unwrap(), "Cast(Cast(a))");
    assert_eq!(tree(g::parse_inner("(1)")).unwrap(), "Group(Group(1))");
    assert_eq!(tree(g::parse_outer("a b")).unwrap(), "Declaration(Declaration(a, b))");
    assert!(matches!(g::parse_outer("a !"), Ok(g::Outer::Call(_))));
});

suite!(far_from_the_choice [adaptive, star] {
    mod g;
    token N = r"[a-z]";
    pub with ::=
        | "with" item+ % "," ":" => Bare
        | #[prefer] "with" "(" item+ %% "," ")" ":" => Enclosed;
    item: () ::= e ("as" N)?;
    e: () ::= N | "(" e ")" | "(" e "," e* %% "," ")";
} {
    assert_eq!(tree(g::parse("with (a):")).unwrap(), "Enclosed(1)");
    assert_eq!(tree(g::parse("with (a, b):")).unwrap(), "Enclosed(2)");
    assert_eq!(tree(g::parse("with (a, b as c):")).unwrap(), "Enclosed(2)");
    assert_eq!(tree(g::parse("with (a, b) as c:")).unwrap(), "Bare(1)");
    assert_eq!(tree(g::parse("with (a), b:")).unwrap(), "Bare(2)");
});

#[test]
fn one_that_settles_nothing_is_a_warning() {
    for parser in ["ll", "lalr", "lr(*)", "adaptive", "peg"] {
        let text = format!(r#"#[parser({parser})] mod g; s ::= "a" | #[prefer] "b";"#);
        check_headlines(&text, &["`#[prefer]` settles nothing"]);
    }
}

#[test]
fn it_settles_no_choice_between_two_preferred_readings() {
    for parser in ["lr(1)", "lr(*)"] {
        let text = format!(
            r#"#[parser({parser})] mod g; s ::= a | b; a ::= #[prefer] "x"; b ::= #[prefer] "x";"#
        );
        check_headlines(
            &text,
            &["ambiguous grammar: `s` can read this input in two ways"],
        );
    }
}

#[test]
fn an_alternative_that_always_loses_is_an_error() {
    let text = r#"mod g; s ::= a | b; a ::= #[prefer] "x"; b ::= "x" | "y";"#;
    check_headlines(
        text,
        &[r#"unusable alternative: `b ::= "x"` can never be used"#],
    );
}

#[test]
fn equal_productions_that_it_settles_leave_other_options_to_be_written_out() {
    for plain in [r#""x" "y"?"#, r#""x" "y"? | "x" "z"?"#] {
        let rules = format!(r#"s ::= "a"? "b"? "c" "d" | "a" "c" "e" | {plain} | #[prefer] "x";"#);
        check_headlines(&format!("mod g; {rules}"), &[]);
    }
}
