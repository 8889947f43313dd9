//! What errors say.

use crate::{CALC, JSON, compile, every_parser};
use sentential::__private::{ActionFailure, Guard, Input};
use sentential::{Error, ErrorKind, Span};

#[track_caller]
fn check(rules: &str, input: impl AsRef<[u8]>, message: &str) {
    for grammar in every_parser(rules) {
        assert_eq!(
            grammar.tree(&input).unwrap_err().to_string(),
            message,
            "{}",
            grammar.parser()
        );
    }
}

#[track_caller]
fn check_render(input: &str, lines: &[&str]) {
    let rendered = compile("lalr", JSON)
        .tree(input)
        .unwrap_err()
        .render("in.json", input);
    assert_eq!(rendered.lines().skip(1).collect::<Vec<_>>(), lines);
}

#[test]
fn an_error_is_one_pointer_and_can_be_sent() {
    fn is_portable<T: std::error::Error + Send + Sync + 'static>() {}
    is_portable::<Error>();
    assert_eq!(size_of::<Result<(), Error>>(), size_of::<usize>());
}

#[test]
fn names_what_was_expected_and_found() {
    check(CALC, "1 + * 2", r#"1:5: expected "(" or NUM, found "*""#);
    check(
        CALC,
        "1 +\n",
        r#"2:1: expected "(" or NUM, found end of input"#,
    );
    check(
        CALC,
        "1 + é",
        r#"1:5: expected "(" or NUM, found invalid token "é""#,
    );
    check(
        CALC,
        "1 < 2 < 3",
        r#"1:7: expected "*", "+", "^" or end of input, found "<""#,
    );
    check(
        JSON,
        "\u{feff}[\"é\" 12]",
        r#"1:6: expected "," or "]", found NUM "12""#,
    );
}

#[test]
fn shortens_long_lists_and_uses_given_names() {
    check(JSON, "[:]", r#"1:2: expected value or "]", found ":""#);
    let rules = r#"#[name = "a name"] token NAME = r"[a-z]+"; s ::= NAME ":" ty; #[name = "a type"] ty ::= NAME | "*" ty;"#;
    check(rules, ":", r#"1:1: expected a name, found ":""#);
    check(rules, "x::", r#"1:3: expected a type, found ":""#);
}

#[test]
fn points_to_what_is_never_closed() {
    check(
        JSON,
        "[[1], [2]",
        r#"1:10: expected "," or "]", found end of input; the "[" at 1:1 is never closed"#,
    );
    check(
        JSON,
        "{\"a\":\n [1}",
        r#"2:4: expected "," or "]", found "}"; the "[" at 2:2 is never closed"#,
    );
    check(JSON, "[1} ]", r#"1:3: expected "," or "]", found "}""#);
    check(
        JSON,
        "[1, \"abc\n]",
        "1:5: the quote at 1:5 is never closed",
    );
    let long = format!("[{}1", "[1], ".repeat(200));
    check(
        JSON,
        long,
        r#"1:1003: expected "," or "]", found end of input; the "[" at 1:1 is never closed"#,
    );
}

#[test]
fn explains_invalid_tokens() {
    check(
        JSON,
        r#""a\qb""#,
        r#"1:1: invalid token "\"a\\qb\"": "q" does not fit at 1:4"#,
    );
    let message = |input: &[u8]| compile("ll", JSON).tree(input).unwrap_err().to_string();
    assert!(message(b"\xff\xfe[\0]\0").ends_with("looks like UTF-16; convert it to UTF-8"));
    assert!(message(b"[\x001\0]\0").ends_with("looks like UTF-16; convert it to UTF-8"));
    assert!(message(b"\"caf\xe9\"").ends_with("the input is not UTF-8; convert it"));
}

#[test]
fn renders_the_line() {
    check_render(
        "[1,\r\n\t\"漢字\" 22]\r\n",
        &[
            " --> in.json:2:7",
            "  |",
            "2 |     \"漢字\" 22]",
            "  |            ^^",
        ],
    );
    check_render(
        "[\x1b]",
        &[" --> in.json:1:2", "  |", "1 | [\\u{1b}]", "  |  ^^^^^^"],
    );
    check_render(
        " [1, 2",
        &[
            " --> in.json:1:7",
            "  |",
            "1 |  [1, 2",
            "  |  -    ^",
            "  |  never closed",
        ],
    );
    check_render(
        "[1,\n2",
        &[
            " --> in.json:2:2",
            "  |",
            "1 | [1,",
            "  | - never closed",
            "2 | 2",
            "  |  ^",
        ],
    );
}

#[test]
fn renders_a_repair() {
    let rendered = compile("lalr", JSON).check("[1 2]")[0].render("in.json", "[1 2]");
    assert!(
        rendered.ends_with("= help: insert \",\" at 1:3"),
        "{rendered}"
    );
}

#[test]
fn renders_a_huge_line_and_the_wrong_input() {
    let input = format!("[\"{}\" 1, \"{0}\"]", "é".repeat(250_000));
    let error = compile("ll", JSON).tree(&input).unwrap_err();
    let rendered = error.render("in.json", &input);
    let column = |line: usize, mark: char| {
        rendered
            .lines()
            .nth(line)
            .unwrap()
            .chars()
            .skip(1)
            .position(|it| it == mark)
    };
    assert!(
        rendered.len() < 400 && column(3, '1') == column(4, '^'),
        "{rendered}"
    );
    assert!(error.render("other", "é").contains("other:1:2"));
}

#[test]
fn an_action_beats_a_syntax_error_only_if_every_parser_ran_it() {
    let grammar = compile("lalr", CALC);
    let kind = |input: &str, end, conversion| {
        let failure = ActionFailure {
            span: Span { start: 0, end },
            error: "no".into(),
            conversion,
        };
        Guard::new(&grammar, 0, Input::Text(input.as_bytes()))
            .explain(Some(failure))
            .kind()
    };
    assert_eq!(kind("1+2", 3, false), ErrorKind::Action);
    assert_eq!(kind("1+2+)", 3, false), ErrorKind::Action);
    assert_eq!(kind("1+2)", 3, false), ErrorKind::UnexpectedToken);
    assert_eq!(kind("1)", 1, true), ErrorKind::Action);
    assert_eq!(kind(")", 1, true), ErrorKind::UnexpectedToken);
}
