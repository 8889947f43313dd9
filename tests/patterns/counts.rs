//! `x{4}`, `x{1,3}` and `x{2,}`.

use crate::errors;
use sentential_tests::suite;

/// Checks that `parse` takes a list of numbers just where `allowed` holds its length, and that the
/// value has them in order.
#[track_caller]
fn check_lengths(
    parse: fn(&str) -> Result<Vec<u8>, sentential::Error>,
    separator: &str,
    end: &str,
    allowed: std::ops::Range<u8>,
) {
    for length in 0..7 {
        let items: Vec<u8> = (0..length).collect();
        let texts: Vec<_> = items.iter().map(u8::to_string).collect();
        let input = texts.join(separator) + end;
        let expected = allowed.contains(&length).then_some(items);
        assert_eq!(parse(&input).ok(), expected, "{input:?}");
    }
}

suite!(lengths [ll, table, lalr, adaptive, peg] {
    mod g;
    token N: u8 = r"[0-9]";
    pub exact: Vec<u8> ::= N{3};
    pub few: Vec<u8> ::= N{0,2} % ",";
    pub some: Vec<u8> ::= N{2,4} %% ",";
    pub many: Vec<u8> ::= N{3,} %% ",";
    pub wide: Vec<u8> ::= N+ % ","{2};
} {
    check_lengths(g::parse_exact, " ", "", 3..4);
    check_lengths(g::parse_few, ",", "", 0..3);
    check_lengths(g::parse_few, ",", ",", 0..0);
    check_lengths(g::parse_some, ",", "", 2..5);
    check_lengths(g::parse_some, ",", ",", 2..5);
    check_lengths(g::parse_many, ",", "", 3..7);
    check_lengths(g::parse_many, ",", ",", 3..7);
    check_lengths(g::parse_wide, ",,", "", 1..7);
    assert_eq!(g::parse_few("1,2,3").unwrap_err().span().start, 3);
});

suite!(values {
    #[arena]
    mod g;
    token N: u8 = r"[0-9]";
    pub line ::= marks:"#"{1,6} pairs:(N{2} ";"){1,2} ":" rest:N*;
    pub tree ::= "(" tree{0,2} ")";
} {
    let arena = bumpalo::Bump::new();
    let line = g::parse("### 1 2; 3 4; : 5 6 7", &arena);
    assert_eq!(format!("{line:?}"), "Ok(Line { marks: 3, pairs: [[1, 2], [3, 4]], rest: [5, 6, 7] })");
    assert_eq!(g::parse_tree("(() (()))", &arena).unwrap().0[1].0.len(), 1);
}
);

#[test]
fn a_count_has_no_conflict_that_its_symbols_written_out_lack() {
    sentential::grammar! {
        mod g;
        token N: u8 = r"[0-9]";
        pub s ::= N{2} "a" => Counted | N N "a" "b" => Written | N{3,4} "a" => Longer;
    }
    assert_eq!(g::parse("1 2 a").unwrap(), g::S::Counted(vec![1, 2]));
    assert_eq!(g::parse("1 2 a b").unwrap(), g::S::Written(1, 2));
    assert_eq!(g::parse("1 2 3 a").unwrap(), g::S::Longer(vec![1, 2, 3]));
}

#[test]
fn braces_with_symbols_still_repeat_them() {
    sentential::grammar! {
        mod g;
        pub s ::= "x" { "y" };
    }
    assert_eq!(g::parse("x y y").unwrap().0, 2);
}

#[test]
fn a_bad_count_is_an_error() {
    assert_eq!(errors(r#"s ::= "a"{257};"#), ["a count can be at most 256"]);
    assert_eq!(
        errors(r#"s ::= "a"{1,99999999999};"#),
        ["a count can be at most 256"]
    );
    assert_eq!(errors(r#"s ::= "a"{0};"#), ["a count of 0 matches nothing"]);
    assert_eq!(
        errors(r#"s ::= "a"{3,2};"#),
        ["no count is at least 3 and at most 2"]
    );
    assert_eq!(
        errors(r#"s ::= "a"{,2};"#),
        ["a count starts with its least number"]
    );
    assert!(errors(r#"left "+"; s ::= "a"{1,256} % "+";"#).is_empty());
}
