use super::c::{self, BlockItem, Expr, ExternalDeclaration, Statement};
use sentential_examples::as_people_save_it;

const CASES: &str = include_str!("cases.txt");

#[test]
fn agrees_with_gcc_on_the_small_programs() {
    let cases: Vec<_> = CASES.split("\n== ").skip(1).collect();
    assert!(cases.len() > 40);

    for case in cases {
        let (title, program) = case.split_once('\n').unwrap();
        let is_valid = title.starts_with("valid");

        // The fast path and the tables each follow the names by themselves.
        for text in as_people_save_it(&format!("typedef int T;\n{program}")) {
            let outcome = c::parse(text.as_bytes()).map(drop);
            assert_eq!(outcome.is_ok(), is_valid, "{title}: {outcome:?}");
            assert_eq!(c::GRAMMAR.check(&text).is_empty(), is_valid, "{title}");
        }
    }
}

/// The last item in the body of the last function.
fn last_item(source: &str) -> BlockItem<'_> {
    match c::parse(source.as_bytes()).unwrap().items.pop() {
        Some(ExternalDeclaration::Function(mut function, _)) => function.body.pop().unwrap(),
        other => panic!("{other:?} is no function"),
    }
}

#[test]
fn the_same_text_declares_or_multiplies() {
    let declares = last_item("typedef int a; void f(void) { a * b; }");
    assert!(matches!(declares, BlockItem::Declaration(..)));

    let source = "typedef int a; void f(int a) { a * b; }";
    let BlockItem::Statement(Statement::Expression(product, span), _) = last_item(source) else {
        panic!("it is no expression");
    };
    assert!(matches!(product, Expr::Binary { operator: b"*", .. }));
    assert_eq!(&source[span.range()], "a * b;");
}

#[test]
fn an_error_is_at_the_name_that_is_no_longer_a_type() {
    let source = "typedef int T;\nvoid f(int T) {\n  T x;\n}\nT y;\n";
    let error = c::parse(source.as_bytes()).unwrap_err();
    assert_eq!(&source[error.span().range()], "x");
}

#[test]
fn lists_functions_past_the_preprocessor_s_lines() {
    let source = b"# 1 \"a.c\"\n#pragma once\nint (*f(void))[2] { }\n__extension__ int g(a) { }\n";
    let listing = super::list_functions("a", source, &c::parse(source).unwrap());
    assert_eq!(listing, "a:3: f\na:4: g\n");

    assert!(c::parse(b"#include <stdio.h>\n").is_err());
}
