//! A grammar of 100 rules, broken as a new user would break it.

use crate::{compile, messages};
use sentential_compiler::diagnostic::Diagnostic;
use sentential_compiler::mend;

const MODULES: &str = include_str!("modules.bnf");

/// Makes one mistake, and applies the first checked fix until nothing is reported.
fn check_fixing(right: &str, wrong: &str, headlines: &[&str]) {
    let mut grammar = MODULES.replacen(right, wrong, 1);
    for headline in headlines {
        let (_, diagnostics) = compile(&grammar);
        assert_eq!(
            diagnostics[0].headline,
            *headline,
            "{}",
            messages(&diagnostics)
        );
        grammar = fixed(&grammar, &diagnostics);
    }
    assert_eq!(messages(&compile(&grammar).1), "");
}

#[track_caller]
fn fixed(grammar: &str, diagnostics: &[Diagnostic]) -> String {
    match diagnostics[0].checked_fix() {
        Some(fix) => fix.apply(grammar),
        None => panic!("no checked fix in\n{}", messages(diagnostics)),
    }
}

fn ambiguous(rule: &str) -> String {
    format!("ambiguous grammar: `{rule}` can read this input in two ways")
}

#[test]
fn a_new_operator() {
    check_fixing(
        "| \"!\" expr",
        "| \"!\" expr\n| expr \"**\" expr",
        &[&ambiguous("expr")],
    );
}

#[test]
fn a_cast() {
    check_fixing(
        "| \"!\" expr",
        "| \"!\" expr\n| expr \"as\" ty",
        &[&ambiguous("expr")],
    );
}

#[test]
fn an_operator_on_types() {
    check_fixing(
        "| optional_type;",
        "| optional_type | ty \"|\" ty;",
        &[&ambiguous("ty")],
    );
}

#[test]
fn a_branch_without_braces() {
    check_fixing(
        "block otherwise?",
        "statement otherwise?",
        &[&ambiguous("conditional")],
    );
}

/// Greed would read `a []` as an index with nothing in it, where it is two statements.
#[test]
fn an_optional_semicolon() {
    let mended = mend::body(&MODULES.replacen("| expr \";\" |", "| expr \";\"? |", 1));
    let report = messages(&mended.left);

    assert_eq!(mended.left[0].headline, ambiguous("block"));
    assert!(
        report.contains("{ a [ ] }` is then a syntax error"),
        "{report}"
    );
}

#[test]
fn a_statement_that_is_already_an_expression() {
    check_fixing(
        "| expr \";\" |",
        "| expr \";\" | call \";\" |",
        &[&ambiguous("statement")],
    );
}

#[test]
fn a_tuple_of_one() {
    check_fixing(
        "| list |",
        "| \"(\" expr* %% \",\" \")\" | list |",
        &[&ambiguous("primary")],
    );
}

#[test]
fn a_closure_with_no_end() {
    check_fixing(
        "\"do\" parameters block",
        "\"|\" NAME* % \",\" \"|\" expr",
        &[&ambiguous("postfix")],
    );
}

#[test]
fn a_last_comma_after_a_list_rule() {
    let wrong = "\"(\" arguments \",\"? \")\";\narguments ::= argument (\",\" argument)*;";
    let grammar = MODULES.replacen("\"(\" argument* %% \",\" \")\";", wrong, 1);
    let (_, diagnostics) = compile(&grammar);
    assert_eq!(
        diagnostics[0].headline,
        "conflict: `arguments` needs 2 tokens of lookahead"
    );

    let grammar = diagnostics[0].fixes[0].apply(&grammar);
    let (_, diagnostics) = compile(&grammar);
    assert!(
        matches!(&diagnostics[..], [unused] if unused.headline.contains("`arguments`")),
        "{}",
        messages(&diagnostics)
    );
}

#[test]
fn a_public_field_of_a_tuple() {
    let right = "tuple_fields ::= \"(\" ty*";
    let wrong = "tuple_fields ::= \"(\" (visibility? ty)*";
    check_fixing(
        right,
        wrong,
        &["conflict: `visibility` needs 2 tokens of lookahead"],
    );
}

#[test]
fn no_precedence_at_all_is_one_short_error() {
    let is_precedence = |line: &&str| {
        ["left", "right", "nonassoc"]
            .iter()
            .any(|keyword| line.starts_with(keyword))
    };
    let grammar = MODULES
        .lines()
        .filter(|line| !is_precedence(line))
        .collect::<Vec<_>>()
        .join("\n")
        .replace("#[prec(PREFIX)] ", "");
    let (_, diagnostics) = compile(&grammar);
    assert!(
        diagnostics.len() == 1 && messages(&diagnostics).lines().count() <= 22,
        "{}",
        messages(&diagnostics)
    );
    let mended = fixed(&grammar, &diagnostics);
    assert_eq!(messages(&compile(&mended).1), "");
    let levels = |text: &str| -> Vec<Vec<String>> {
        let names = |level: &sentential_compiler::language::Level| {
            let mut names: Vec<_> = level
                .members
                .iter()
                .map(|member| member.name.clone())
                .collect();
            names.sort();
            names
        };
        compile(text).0.language.levels.iter().map(names).collect()
    };
    assert_eq!(levels(&mended), levels(MODULES));
}
