//! `(?!…)` at the end of a pattern.

use crate::errors;
use sentential_tests::suite;

suite!(a_shorter_match_competes {
    mod g;
    token INT: i64 = r"[0-9]+";
    token FLOAT: f64 = r"[0-9]+\.[0-9]*(?![.\p{L}])";
    pub e ::= INT ".." INT => Range
            | INT "." r"\p{L}+" => Method
            | INT => Int
            | FLOAT => Float;
} {
    assert_eq!(g::parse("7.").unwrap(), g::E::Float(7.0));
    assert_eq!(g::parse("7.5 ").unwrap(), g::E::Float(7.5));
    assert_eq!(g::parse("1..2").unwrap(), g::E::Range(1, 2));
    assert_eq!(g::parse("1.é").unwrap(), g::E::Method(1, "é"));
    assert!(g::GRAMMAR.check("1..2").is_empty());
});

#[test]
fn a_lower_rank_takes_the_same_text() {
    sentential::grammar! {
        mod g;
        #[priority(1)] token LAST = r"[a-z](?![a-z])";
        token LETTER = r"[a-z]";
        pub words ::= (LETTER* LAST)*;
    }
    assert_eq!(
        g::parse("abc d").unwrap().0,
        [(vec!["a", "b"], "c"), (vec![], "d")]
    );
}

#[test]
fn anything_but_one_class_at_the_end_is_an_error() {
    for misplaced in ["a(?!b)c", "a(?!b)|c", "(a(?!b))+", "a(?!b)(?!c)"] {
        let found = errors(&format!(r#"s ::= r"{misplaced}";"#));
        assert_eq!(found, ["a look-ahead can only end a whole pattern"]);
    }
    for too_long in ["a(?!bc)", "a(?!b*)", "a(?!)", "a(?!$)"] {
        let found = errors(&format!(r#"s ::= r"{too_long}";"#));
        assert_eq!(found, ["a look-ahead sees one character"]);
    }
    assert!(errors(r#"fragment END = r"(?!b|[0-9])"; s ::= r"a{END}";"#).is_empty());
}
