//! What counts as nesting, and inputs that a careless parser would never finish.

use crate::{CALC, JSON, compile, every_parser};
use sentential::ErrorKind;

/// 256 levels parse, and far more are too deep at the same level under every parser.
#[track_caller]
fn check_nests(rules: &str, open: &str, middle: &str, close: &str) {
    let mut spans = Vec::new();
    for grammar in every_parser(rules) {
        let nested = |depth: usize| open.repeat(depth) + middle + &close.repeat(depth);
        assert_eq!(grammar.check(nested(256)), [], "{}", grammar.parser());
        let errors = grammar.check(nested(3000));
        assert_eq!(
            Vec::from_iter(errors.iter().map(|error| error.kind())),
            [ErrorKind::TooDeep],
            "{}",
            grammar.parser()
        );
        assert_eq!(
            grammar.tree(open.repeat(3000)).unwrap_err().kind(),
            ErrorKind::TooDeep,
            "{}",
            grammar.parser()
        );
        spans.push(errors[0].span());
    }
    assert!(
        spans
            .iter()
            .all(|span| span.start.abs_diff(spans[0].start) < open.len()),
        "{spans:?}"
    );
}

#[track_caller]
fn check_free(rules: &str, item: &str, last: &str) {
    for grammar in every_parser(rules) {
        assert_eq!(
            grammar.check(item.repeat(3000) + last),
            [],
            "{}",
            grammar.parser()
        );
    }
}

#[test]
fn nesting_is_limited_alike() {
    check_nests(CALC, "(", "1", ")");
    check_nests(CALC, "1<1+1*1^(", "1", ")");
    check_nests(JSON, "[", "", "]");
    check_nests(JSON, "[1,{\"a\":", "1", "}]");
    check_nests(
        r#"e ::= e "+" t | t; t ::= t "*" f | f; f ::= "(" e ")" | "-" f | "1";"#,
        "1+1*-(",
        "1",
        ")",
    );
    check_nests(r#"a ::= b "x"; b ::= "y" a | "z";"#, "y", "zx", "x");
    check_nests(
        r#"s ::= stmt*; stmt ::= "{" stmt* "}" | ";";"#,
        ";{",
        "",
        "}",
    );
}

#[test]
fn recursion_through_a_list_is_nesting() {
    check_nests(r#"#[greedy] v ::= "a" v*;"#, "a", "a", "");
}

#[test]
fn lists_are_not_nesting() {
    check_free(CALC, "1+", "1");
    check_free(CALC, "(1)^", "1");
    check_free(r#"l ::= "a" l | ε;"#, "a", "");
    check_free(
        r#"l ::= item ("," l)?; item ::= "(" l ")" | "a";"#,
        "(a),",
        "a",
    );
    check_free(
        r#"l ::= k v l | ε; k ::= "k"; v ::= v "+" "1" | "1";"#,
        "k1+1",
        "",
    );
    check_free(
        r#"l ::= "a" rest; rest ::= "," again | ε; again ::= l;"#,
        "a,",
        "a",
    );
}

#[test]
fn max_depth_is_obeyed() {
    let grammar = compile("ll", &format!("#[max_depth(4)] mod g; {JSON}"));
    assert_eq!(grammar.check("[[[[1]]]]"), []);
    assert_eq!(
        grammar.check("[[[[[[[1]]]]]]]")[0].to_string(),
        "1:7: the input nests more than 4 levels deep"
    );
}

#[test]
fn endless_reductions_are_an_error() {
    let grammar = compile(
        "lalr",
        r#"#[conflicts(reduce_reduce = 2)] mod g; s ::= a s "x" | b "y"; a ::= ε; b ::= ε;"#,
    );
    assert_eq!(
        grammar.tree("yx").unwrap_err().kind(),
        ErrorKind::UnexpectedToken
    );
    assert_eq!(grammar.check("yx").len(), 1);
    assert!(grammar.trace("yx").error().is_some());
}

#[test]
fn prediction_is_not_exponential() {
    let rules = r#"s ::= a | b; a ::= "a" a "b" | "0"; b ::= "a" b "b" "b" | "1";"#;
    let nested = |depth: usize| "a".repeat(depth) + "1" + &"bb".repeat(depth);
    let grammar = compile("adaptive", rules);
    assert_eq!(grammar.check(nested(250)), []);
    assert_eq!(grammar.check(nested(100_000))[0].kind(), ErrorKind::TooDeep);

    let ambiguous = compile("adaptive", r#"e ::= e "+" e | "1";"#);
    assert_eq!(ambiguous.check("1+".repeat(200) + "1"), []);

    let palindromes = compile("adaptive", r#"s ::= "a" s "a" | "b" s "b" | ε;"#);
    assert_eq!(palindromes.check("a".repeat(80)), []);
    assert_eq!(
        palindromes.check("a".repeat(81))[0].kind(),
        ErrorKind::UnexpectedEnd
    );
}

#[test]
fn ordered_choice_is_linear() {
    let grammar = compile(
        "peg",
        r#"e ::= a | b | t; a ::= &t t "!"; b ::= &t t "?"; t ::= "(" e ")" | "1";"#,
    );
    let nested = |depth: usize| "(".repeat(depth) + "1" + &")".repeat(depth);
    assert_eq!(grammar.check(nested(250)), []);
    assert_eq!(grammar.check(nested(10_000))[0].kind(), ErrorKind::TooDeep);

    // Each item starts a loop that runs to the end and fails.
    let loops = compile("peg", r#"s ::= (long | "a")*; long ::= "a"+ "b";"#);
    assert_eq!(loops.check("a".repeat(30_000)), []);
}
