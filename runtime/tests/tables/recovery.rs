//! Which repairs are made.

use crate::{JSON, compile, every_parser};
use sentential::__private::{END, Input, Token, TokenStream, recover, survey};
use sentential::{Error, ErrorKind, Repair, Tree};
use sentential_test_support::{Random, seeds};

/// `text` after the repairs of `errors`, with named tokens written as their names.
pub fn repaired(text: &str, errors: &[Error]) -> String {
    let mut text = String::from(text);
    let mut repairs: Vec<_> = errors.iter().flat_map(Error::repair).collect();
    // A skip that reaches back takes in the repairs before it.
    let mut limit = text.len();
    while let Some(repair) = repairs.pop() {
        let (range, token) = match *repair {
            Repair::Insert { at, token } => (at..at, token),
            Repair::Replace { span, token } => (span.range(), token),
            Repair::Delete { span } | Repair::Skip { span } => (span.range(), ""),
            _ => unreachable!("there are no other repairs"),
        };
        if range.end <= limit {
            limit = range.start;
            text.replace_range(range, token.trim_matches('"'));
        }
    }
    text
}

#[track_caller]
fn check(rules: &str, input: &str, count: usize, mended: &str) {
    for grammar in every_parser(rules) {
        let errors = grammar.check(input);
        assert_eq!(
            (errors.len(), &*repaired(input, &errors)),
            (count, mended),
            "{}: {errors:?}",
            grammar.parser()
        );
    }
}

#[test]
fn makes_the_smallest_edit() {
    check(JSON, "[1, 2]", 0, "[1, 2]");
    check(JSON, "[1 2]", 1, "[1, 2]");
    check(JSON, "[1, 2]]", 1, "[1, 2]");
    check(JSON, "[1: 2]", 1, "[1, 2]");
    check(JSON, r#"{"a" 1}"#, 1, r#"{"a": 1}"#);
    check(JSON, "[1, @ 2]", 1, "[1,  2]");
}

#[test]
fn reports_each_error_once() {
    check(
        JSON,
        "[1 2, 3 4, [5: 6], 7 # ]",
        4,
        "[1, 2, 3, 4, [5, 6], 7  ]",
    );
}

#[test]
fn mends_a_slip_that_shows_later() {
    check(
        JSON,
        r#"[1, "a": 1, "b": 2, "c": 3}]"#,
        1,
        r#"[1,{ "a": 1, "b": 2, "c": 3}]"#,
    );
}

#[test]
fn closes_everything_at_the_end() {
    check(
        JSON,
        &("[".repeat(40) + "1"),
        1,
        &("[".repeat(40) + "1" + &"]".repeat(40)),
    );
}

#[test]
fn skips_what_it_cannot_mend() {
    for count in [30, 9000] {
        check(
            JSON,
            &format!("[[1 {}], 2 3]", ":".repeat(count)),
            2,
            "[[1 ], 2, 3]",
        );
    }
}

#[test]
fn an_unclosed_comment_is_one_error() {
    let rules = r#"skip " " r"/\*(?s:.*?)\*/"; s ::= "1" (("/" | "*") "1")*;"#;
    let errors = compile("lalr", rules).check("1 /* 1 1 * 1 * 1 * 1 1 * 1 * 1 ?");
    assert_eq!(errors.len(), 1, "{errors:?}");
}

#[test]
fn the_number_of_errors_is_bounded() {
    let errors = compile("lalr", JSON).check(format!("[{}1]", "1, 1, 1 ".repeat(1100)));
    assert_eq!(errors.len(), 1000);
    assert!(
        errors
            .iter()
            .all(|error| error.kind() == ErrorKind::UnexpectedToken)
    );
}

/// The tokens that typed recovery leaves, with `‹›` around an `error` and `+` for one inserted.
#[track_caller]
fn check_typed(alternative: &str, input: &str, count: usize, mended: &str) {
    let rules = format!(
        r#"token NAME = r"[a-z]+"; token NUM = r"[0-9]+"; file ::= stmt*;
        stmt ::= NAME "=" NUM ";" | "{{" stmt* "}}" {alternative};"#
    );
    for grammar in every_parser(&rules) {
        let recovery = recover(&grammar, 0, Input::Text(input.as_bytes()), true);
        assert!(recovery.is_complete, "{} gave up", grammar.parser());
        assert!(survey(&grammar, 0, Input::Recorded(&recovery.tokens)).is_ok());

        let mut replay = recovery.tokens.replay();
        let is_text = |token: &Token| token.terminal.0 != END;
        let tokens =
            Vec::from_iter(std::iter::repeat_with(|| replay.advance()).take_while(is_text));
        let words = tokens
            .iter()
            .map(|token| match (token.ordinal, &input[token.span.range()]) {
                (u32::MAX, "") => String::from("+"),
                (u32::MAX, text) => format!("‹{text}›"),
                (_, text) => String::from(text),
            });
        assert_eq!(
            (recovery.errors.len(), &*words.collect::<String>()),
            (count, mended),
            "{}",
            grammar.parser()
        );
    }
}

#[test]
fn typed_recovery_invents_no_value() {
    check_typed("", "a = 1 b = 2;", 1, "a=1+b=2;");
    check_typed("", "a = 1; b =", 1, "a=1;");
    check_typed("", "{ a = 1; { b = 2; c", 1, "{a=1;{b=2;++");
}

#[test]
fn error_alternatives_take_what_is_skipped() {
    let alternative = r#"| error ";""#;
    check_typed(alternative, "a = 1 b = 2;", 1, "a=1+b=2;");
    check_typed(alternative, "a = 1; b = ; c = 3;", 1, "a=1;‹b =›;c=3;");
    check_typed(
        alternative,
        "a = ; b = ; { c = 3 4 5 6; }",
        3,
        "‹a =›;‹b =›;{‹c = 3 4 5 6›;}",
    );
}

#[test]
fn error_is_never_expected_or_generated() {
    for grammar in every_parser(r#"s ::= ("a" ";" | error ";")*;"#) {
        assert_eq!(grammar.check(";")[0].expected(), ["\"a\"", "end of input"]);
        assert_eq!(grammar.generate(0, 4), "a ; a ;");
    }
}

/// The leaves hold all of `text` in order, and each node's text lies within its parent's.
#[track_caller]
pub fn assert_is_lossless(tree: &Tree, text: &[u8]) {
    let pieces = tree
        .leaves()
        .flat_map(|leaf| [leaf.skipped(), leaf.bytes()]);
    let whole = pieces.chain([tree.trailing()]).collect::<Vec<_>>().concat();
    assert_eq!(whole, text, "{tree}");

    let mut pending = vec![tree.root()];
    while let Some(node) = pending.pop() {
        assert!(!node.is_missing() || node.bytes().is_empty(), "{tree}");
        for child in node.children().filter(|child| !child.bytes().is_empty()) {
            let is_inside =
                node.span().start <= child.span().start && child.span().end <= node.span().end;
            assert!(is_inside, "{child:?} in {node:?} of {tree}");
            pending.push(child);
        }
    }
}

#[test]
fn a_partial_tree_shows_what_was_assumed_and_passed_over() {
    for grammar in every_parser(JSON) {
        let (tree, errors) = grammar.tree_partial(r#"[1 ?, 2, {"a":"#);
        let lines = [
            "value",
            r#"  "[""#,
            "  value",
            r#"    NUM "1""#,
            r#"  error "?""#,
            r#"  ",""#,
            "  value",
            r#"    NUM "2""#,
            r#"  ",""#,
            "  value",
            r#"    "{""#,
            "    member",
            r#"      STRING "\"a\"""#,
            r#"      ":""#,
            "      value",
            "        missing STRING",
            r#"    missing "}""#,
            r#"  missing "]""#,
        ];
        assert_eq!(tree.to_string(), lines.join("\n"), "{}", grammar.parser());
        assert_eq!(errors.len(), 2);
    }
}

#[test]
fn any_bytes_have_a_tree() {
    let indented = r#"skip r"\s+"; token NAME = r"[a-z]+";
        indentation NEWLINE INDENT DEDENT brackets "[" "]";
        file ::= line*; line ::= value (NEWLINE | ":" NEWLINE INDENT line+ DEDENT);
        value ::= NAME | "[" value* % "," "]";"#;
    let pieces: [&[u8]; 14] = [
        b"[", b"]", b"{", b"}", b",", b":", b"1", b"a", b"\"", b"\"a\"", b"\n", b"\n  ", b"\t",
        b"\xff",
    ];

    for grammar in [JSON, indented].map(every_parser).into_iter().flatten() {
        for seed in seeds(12) {
            let mut random = Random(seed);
            let text = Vec::from_iter((0..random.below(24)).map(|_| random.pick(&pieces))).concat();
            let (tree, errors) = grammar.tree_partial(&text);
            assert_is_lossless(&tree, &text);
            assert_eq!(
                errors.is_empty(),
                grammar.tree(&text).is_ok_and(|it| it == tree)
            );
        }

        // Recovery gives up on this, and the rest is one leaf.
        let deep = "[".repeat(300) + "1 2";
        let (tree, errors) = grammar.tree_partial(&deep);
        assert_is_lossless(&tree, deep.as_bytes());
        assert!(errors[0].kind() == ErrorKind::TooDeep && tree.leaves().last().unwrap().is_error());
    }
}

#[test]
fn indentation_tells_where_a_bracket_is_missing() {
    let rules = r#"token N = r"[a-z]+"; file ::= item*; item ::= N ";" | N "{" item* "}";"#;
    let filler = "c {\n  d;\n}\n".repeat(40);
    check(
        rules,
        &format!("a {{\n  b {{\n    c;\n}}\n{filler}"),
        1,
        &format!("a {{\n  b {{\n    c;}}\n}}\n{filler}"),
    );
}
