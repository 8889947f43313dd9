use super::*;

fn tree(source: &str) -> lua::Block<'_> {
    lua::parse(source.as_bytes()).unwrap_or_else(|error| panic!("{source}: {error}"))
}

/// An expression of one-letter names, with a pair of brackets for each operator.
fn grouping(expr: &Expr) -> String {
    match expr {
        Expr::Binary {
            left,
            operator,
            right,
        } => format!("[{} {operator:?} {}]", grouping(left), grouping(right)),
        Expr::Unary { operator, operand } => format!("[{operator:?} {}]", grouping(operand)),
        Expr::Name(name) => name.escape_ascii().to_string(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn needs_one_token_of_lookahead() {
    assert_eq!(lua::GRAMMAR.parser(), "ll(1)");
}

#[test]
fn operators_group_as_the_manual_says() {
    for (source, expected) in [
        (
            "return -a ^ -b ^ c",
            "[Negate [a Power [Negate [b Power c]]]]",
        ),
        (
            "return a .. b .. c + d",
            "[a Concatenate [b Concatenate [c Add d]]]",
        ),
        (
            "return not a == b or c and d",
            "[[[Not a] Equal b] Or [c And d]]",
        ),
        (
            "return a - b - ~c ~ d",
            "[[[a Subtract b] Subtract [BitNot c]] BitXor d]",
        ),
    ] {
        assert_eq!(grouping(&tree(source).returns.unwrap()[0]), expected);
    }
}

#[test]
fn a_parenthesis_continues_a_call() {
    assert_eq!(tree("a = b\n(f)()").statements.len(), 1);
    assert_eq!(tree("f()\n(g)()").statements.len(), 1);
    assert_eq!(tree("a = b;\n(f)()").statements.len(), 3);
    for source in [
        "a",
        "a.b",
        "(a) = 1",
        "f() = 1",
        "a, f() = 1",
        "a:b = 1",
        "return 1 a = 2",
        "x = {,}",
    ] {
        assert!(lua::parse(source.as_bytes()).is_err(), "{source}");
    }
}

#[test]
fn reads_numbers_and_strings_as_luac_does() {
    let accepts = |literal: &str| lua::parse(format!("x = {literal}").as_bytes()).is_ok();
    let good = r#"3. .5e-3 0xe+1 0x.8p-1 "\255\0659\1\2" '\u{7FFFFFFF}\u{000000000}' "\x41" [=[]]]=] 1--[=x"#;
    for literal in good.split(' ').chain(["'a\\z \n b'", "'a\\\r\nb'"]) {
        assert!(accepts(literal), "{literal}");
    }
    let bad =
        r#"3x=1 1..2 0x 1e+ 1or"" "\400" "\256" '\u{80000000}' "\u{}" "\x4" "\q" [=[]] 1--[["#;
    for literal in bad.split(' ').chain(["'a\nb'", "'a\\\n\nb'"]) {
        assert!(!accepts(literal), "{literal}");
    }
}

#[test]
fn lists_functions_however_the_file_was_saved() {
    let sample = include_str!("sample.lua");
    let latin1 = sample.chars().map(|character| character as u8).collect();
    for file in sentential_examples::as_people_save_it(sample)
        .map(String::into_bytes)
        .into_iter()
        .chain([latin1])
    {
        let source = grammar::blank_hash_line(&file);
        let listing = list_functions("f", &source, &lua::parse(&source).unwrap());
        assert_eq!(
            listing,
            "f:6: Queue.new\nf:10: Queue:pop\nf:16: serve\nf:17: (anonymous)\n"
        );
    }
}

#[test]
fn lists_a_function_at_the_bottom_of_a_long_chain() {
    let source = format!("return function() end{}", " + a".repeat(50_000));
    assert_eq!(
        list_functions("f", source.as_bytes(), &tree(&source)),
        "f:1: (anonymous)\n"
    );
}
