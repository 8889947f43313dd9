//! The spots where Python is hard to parse.

use super::*;

fn listing(text: &str) -> String {
    let module =
        python::parse(text).unwrap_or_else(|error| panic!("{}", error.render("test", text)));
    list("", text, &module)
}

fn kinds(text: &str) -> String {
    let listing = listing(text);
    let kinds: Vec<_> = listing
        .lines()
        .filter_map(|line| line.rsplit(' ').next())
        .collect();
    kinds.join(" ")
}

#[test]
fn reads_a_file_however_it_was_saved() {
    let sample = include_str!("sample.py");
    let expected = listing(sample);
    assert_eq!(expected.lines().count(), 19, "{expected}");
    for text in sentential_examples::as_people_save_it(sample) {
        assert_eq!(listing(&text), expected);
    }
    assert_eq!(listing(&sample.replace('\n', "\r")), expected);
}

#[test]
fn a_block_ends_at_its_last_token() {
    let text = "if a:\n    while b:\n        c  # Why.\n\n    # More.\nd\n";
    let expected = ":1:1-3:10: If\n:2:5-3:10: While\n:3:9-3:10: Expr\n:6:1-6:2: Expr\n";
    assert_eq!(listing(text), expected);
}

#[test]
fn soft_keywords_are_told_from_names() {
    for (text, expected) in [
        ("match (a)", "Expr"),
        ("match [a]: int", "AnnAssign"),
        ("match (a):\n case case: case", "Match Expr"),
        ("match -a, *b:\n case [_, *_]: match * a", "Match Expr"),
        ("type type = type", "TypeAlias"),
        ("type = type(type=_)", "Assign"),
    ] {
        assert_eq!(kinds(text), expected, "{text}");
    }
}

#[test]
fn brackets_after_with_hold_items_where_they_can() {
    for (text, count) in [
        ("with (a, b): pass", 2),
        ("with (a as b, c,): pass", 2),
        ("with (a, b) as c: pass", 1),
        ("with (a, *b): pass", 1),
        ("with (a).b, (c): pass", 2),
    ] {
        let module = python::parse(text).expect(text);
        let python::Statement::With { items, .. } = &module.body[0] else {
            panic!("{text} is no `with`");
        };
        let python::WithItems::Items(items, _) = items;
        assert_eq!(items.len(), count, "{text}");
    }
}

#[test]
fn reads_the_insides_of_f_strings() {
    for text in [
        r#"f"{a["b"]} {f"{c!r:>{width}}"}""#,
        r#"f'{a:{b}#x} {a=} {b = !s} {c:=5} {(d := 5)} {e != f} {{g}}'"#,
        "f'{a +\n # Even a comment.\n b}'",
        r#"f"""{a} "b" ""{c}""" rf'\N{d}\{e}' f'\N{DASH SIGN} # {f}'"#,
    ] {
        assert_eq!(kinds(text), "Expr", "{text}");
    }
    for text in [
        "f'{}'", "f'{a b}'", "f'a}'", "f'{a!x}'", "f'{a'", "f'a\nb'", "f 'a'",
    ] {
        assert!(python::parse(text).is_err(), "{text}");
    }
}

#[test]
fn only_targets_are_assigned_to() {
    for text in [
        "a, (b.c, [*d]), e()[0] = f = 1",
        "(a): int",
        "for (a, b).c, in d: pass",
    ] {
        assert!(python::parse(text).is_ok(), "{text}");
    }
    for text in [
        "a() = 1",
        "a, b + c = 1",
        "[a, 1] = b",
        "a, b += 1",
        "del *a",
        "(a, b): int",
    ] {
        assert!(python::parse(text).is_err(), "{text}");
    }
}

#[test]
fn says_what_is_wrong() {
    for (text, cause) in [
        ("if a:\nb", "expected an indented line"),
        ("a\n  b", "found an indented line"),
        ("if a:\n    b\n  c", "matches no enclosing block"),
        ("if a:\n        b\n\tc", "tabs and spaces"),
        ("a = 1 +\n2", "found the end of the line"),
        ("f(a=1, b)", "follows a keyword argument"),
        ("def f(a=1, b): pass", "without a default"),
        ("lambda *: 0", "bare `*`"),
    ] {
        let message = python::parse(text).unwrap_err().to_string();
        assert!(message.contains(cause), "{text:?}: {message}");
    }
}

#[test]
fn a_comment_can_name_the_encoding() {
    assert_eq!(
        decode("a", b"# coding: latin-1\n'\xe9'").unwrap(),
        "# coding: latin-1\n'é'"
    );
    assert!(
        decode("a", b"'\xe9'\n# coding: latin-1")
            .unwrap_err()
            .contains("not UTF-8")
    );
    assert!(
        decode("a", b"# coding=uft-8")
            .unwrap_err()
            .contains("uft-8")
    );
}
