use super::check;
use super::js::{self, Expression, Statement};
use sentential_examples::as_people_save_it;

/// The text of each statement of a script.
fn statements(source: &str) -> Vec<&str> {
    let script = js::parse_script(source).unwrap_or_else(|error| panic!("{source}: {error}"));
    let text = |statement: &Statement| &source[statement.span().range()];
    script.body.iter().map(text).collect()
}

/// The name of the variant that a script of one expression is.
fn kind(source: &str) -> String {
    let [Statement::Expression(expression, _)] = &js::parse_script(source).unwrap().body[..] else {
        panic!("{source} is not one expression");
    };
    let debug = format!("{expression:?}");
    debug
        .chars()
        .take_while(char::is_ascii_alphabetic)
        .collect()
}

#[track_caller]
fn check_verdicts(valid: &[&str], invalid: &[&str]) {
    for source in valid {
        assert_eq!(check("a.js", source), Ok(()), "{source}");
    }
    for source in invalid {
        assert!(check("a.js", source).is_err(), "{source}");
    }
}

#[test]
fn the_sample_is_a_module_however_it_is_saved() {
    for text in as_people_save_it(include_str!("sample.mjs")) {
        assert_eq!(check("sample.mjs", &text), Ok(()));
        assert!(check("sample.js", &text).is_err());
    }
}

#[test]
fn semicolons_are_inserted_only_where_the_next_token_cannot_come() {
    assert_eq!(statements("a // one\nb"), ["a", "b"]);
    assert_eq!(statements("a\n(b)\n/c/d"), ["a\n(b)\n/c/d"]);
    assert_eq!(statements("a\n++b"), ["a", "++b"]);
    assert_eq!(statements("x => {}\n/c/"), ["x => {}", "/c/"]);
    assert_eq!(
        statements("async\nfunction f() {}"),
        ["async", "function f() {}"]
    );
    assert_eq!(statements("do ; while (a) b"), ["do ; while (a)", "b"]);
    check_verdicts(
        &["{ a }"],
        &["a b", "for (a\nb\n) ;", "if (a)\nelse b", "throw\na"],
    );
}

#[test]
fn the_end_of_a_bracket_decides_what_it_holds() {
    assert_eq!(kind("(a, [b], { c })"), "Parenthesized");
    assert_eq!(kind("(a, [b], { c }) => 0"), "Arrow");
    assert_eq!(kind("[a.b, { c = 1 }] = d"), "Destructure");
    assert_eq!(kind("async (a, ...b)"), "Call");
    assert_eq!(kind("async (a, ...b) => 0"), "AsyncArrow");
    check_verdicts(
        &[],
        &[
            "({ a = 1 })",
            "(a.b) => 0",
            "[a + 1] = b",
            "(a + 1)++",
            "()",
        ],
    );
}

#[test]
fn switches_follow_the_kind_of_function() {
    check_verdicts(
        &[
            "yield + await",
            "function* f() { yield /a/; () => yield }",
            "for (var a = [b in c];;);",
        ],
        &[
            "yield a",
            "await a",
            "return",
            "function* f() { var yield }",
            "for (a in b;;);",
        ],
    );
}

#[test]
fn a_statement_that_starts_with_a_brace_is_a_block() {
    assert_eq!(statements("{ a: 1 } [b]"), ["{ a: 1 }", "[b]"]);
    assert_eq!(statements("async function f() {} (a)").len(), 2);
    assert_eq!(statements("let\n[a] = b").len(), 1);
    check_verdicts(
        &["let = of", "({ a: 1 }).a"],
        &["{ a: 1, b: 2 }", "function () {}"],
    );
}

#[test]
fn templates_nest_and_only_tagged_ones_take_any_escape() {
    check_verdicts(
        &["`a${ { b: `${c}` }.b }$`", r"a`\u${b}\01`", r"`\0$1\0`"],
        &[r"`\u`", r"`${a}\01`", "`${a`"],
    );
}

#[test]
fn operators_group_as_specified() {
    let script = js::parse_script("a ** b ** c * d").unwrap();
    let [Statement::Expression(Expression::Binary { left, .. }, _)] = &script.body[..] else {
        panic!("it is no product");
    };
    let Expression::Binary { right, .. } = &**left else {
        panic!("it starts with no power");
    };

    assert_eq!(right.span().range(), 5..11);
    check_verdicts(&["a ?.5 : b", "new a.b()?.c"], &["-a ** b", "3in a"]);
}

#[test]
fn an_early_error_has_a_place() {
    let error = check("a.js", "'use strict';\nvar a = 010;").unwrap_err();
    assert_eq!(error, "a.js:2:9: strict mode has no octal");
    assert!(check("a.mjs", r"({ '\1': 0 })").is_err() && check("a.mjs", r"'\\1\0'").is_ok());
}

#[test]
fn long_chains_need_no_deep_stack() {
    let source = "if (a) b; else ".repeat(8_000) + &"c + ".repeat(8_000) + "d";
    assert_eq!(check("a.js", &source), Ok(()));
}
