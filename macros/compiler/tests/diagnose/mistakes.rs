//! A grammar of 100 rules, broken as a new user would break it.

use crate::paste::paste;
use crate::{compile, messages};

const MODULES: &str = include_str!("modules.bnf");

/// Makes one mistake, and pastes the first help until nothing is reported.
fn check_pasting(right: &str, wrong: &str, headlines: &[&str]) {
    let mut grammar = MODULES.replacen(right, wrong, 1);
    for headline in headlines {
        let (_, diagnostics) = compile(&grammar);
        assert_eq!(
            diagnostics[0].headline,
            *headline,
            "{}",
            messages(&diagnostics)
        );
        grammar = paste(&grammar, &diagnostics[0].help[0]);
    }
    assert_eq!(messages(&compile(&grammar).1), "");
}

fn ambiguous(rule: &str) -> String {
    format!("ambiguous grammar: `{rule}` can read this input in two ways")
}

#[test]
fn a_new_operator() {
    check_pasting(
        "| \"!\" expr",
        "| \"!\" expr\n| expr \"**\" expr",
        &[&ambiguous("expr")],
    );
}

#[test]
fn a_cast() {
    check_pasting(
        "| \"!\" expr",
        "| \"!\" expr\n| expr \"as\" ty",
        &[&ambiguous("expr")],
    );
}

#[test]
fn an_operator_on_types() {
    check_pasting(
        "| optional_type;",
        "| optional_type | ty \"|\" ty;",
        &[&ambiguous("ty")],
    );
}

#[test]
fn a_branch_without_braces() {
    check_pasting(
        "block otherwise?",
        "statement otherwise?",
        &[&ambiguous("conditional")],
    );
}

#[test]
fn an_optional_semicolon() {
    check_pasting(
        "| expr \";\" |",
        "| expr \";\"? |",
        &[&ambiguous("block"), &ambiguous("block")],
    );
}

#[test]
fn a_statement_that_is_already_an_expression() {
    check_pasting(
        "| expr \";\" |",
        "| expr \";\" | call \";\" |",
        &[&ambiguous("statement")],
    );
}

#[test]
fn a_tuple_of_one() {
    check_pasting(
        "| list |",
        "| \"(\" expr* %% \",\" \")\" | list |",
        &[&ambiguous("primary")],
    );
}

#[test]
fn a_closure_with_no_end() {
    check_pasting(
        "\"do\" parameters block",
        "\"|\" NAME* % \",\" \"|\" expr",
        &[&ambiguous("postfix")],
    );
}

#[test]
fn a_last_comma_after_a_list_rule() {
    let wrong = "\"(\" arguments \",\"? \")\";\narguments ::= argument (\",\" argument)*;";
    let (_, diagnostics) = compile(&MODULES.replacen("\"(\" argument* %% \",\" \")\";", wrong, 1));
    assert_eq!(
        diagnostics[0].headline,
        "conflict: `arguments` needs 2 tokens of lookahead"
    );
    let grammar = paste(
        &MODULES.replacen("\"(\" argument* %% \",\" \")\";", wrong, 1),
        &diagnostics[0].help[0],
    );
    let (_, diagnostics) = compile(&grammar);
    assert!(
        matches!(&diagnostics[..], [unused] if unused.headline.contains("`arguments`")),
        "{}",
        messages(&diagnostics)
    );
}

#[test]
fn a_public_field_of_a_tuple() {
    let (right, wrong) = (
        "tuple_fields ::= \"(\" ty*",
        "tuple_fields ::= \"(\" (visibility? ty)*",
    );
    check_pasting(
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
        diagnostics.len() == 1 && messages(&diagnostics).lines().count() <= 20,
        "{}",
        messages(&diagnostics)
    );
    let mended = paste(&grammar, &diagnostics[0].help[0]);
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
