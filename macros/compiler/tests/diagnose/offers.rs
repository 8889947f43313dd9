//! Which fixes are offered, and which are called checked.

use crate::{compile, messages};
use sentential_compiler::mend;

/// `fix` leaves `rules` alone, and the report has `text`.
#[track_caller]
fn check_unfixed(rules: &str, text: &str) {
    let mended = mend::body(&format!("mod g; token N = r\"[a-z]\";\n{rules}"));
    let report = messages(&mended.left);
    assert!(mended.steps.is_empty(), "{}", mended.text);
    assert!(report.contains(text), "{report}");
}

/// `fix` mends `rules`, and they then have `text`.
#[track_caller]
fn check_fixed(rules: &str, text: &str) {
    let mended = mend::body(&format!("mod g; token N = r\"[a-z]\";\n{rules}"));
    assert_eq!(messages(&mended.left), "", "{}", mended.text);
    assert!(mended.text.contains(text), "{}", mended.text);
}

#[test]
fn greed_that_loses_a_sentence_is_not_checked() {
    let rules = r#"stmt ::= N "*"* N ";" => Declare | e ";" => Evaluate; e ::= e "*" N | N;"#;
    check_unfixed(rules, "but `a * a * a ;` is then a syntax error");
    check_unfixed(
        rules,
        "`#[parser(lr(*))]`, and `#[prefer]` the reading that you mean",
    );
}

#[test]
fn a_word_keeps_its_last_letter() {
    let mended = mend::body(
        r#"mod g;
        word: () ::= letter | letter chars | chars letter | chars letter chars;
        chars: () ::= any | any chars;
        any: () ::= "1" | letter;
        letter: () ::= "a";"#,
    );
    let report = messages(&mended.left);
    assert!(
        report.contains("but `1 a` is then a syntax error"),
        "{report}"
    );
}

#[test]
fn a_long_sentence_is_lost_in_one_context() {
    check_unfixed(
        r#"s ::= e | "a1" "a2" "a3" "a4" "a5" "a6" e ">" "b1" "b2" "b3";
        e ::= e "or" e | e ">" e | N;"#,
        "`a1 a2 a3 a4 a5 a6 a or a > b1 b2 b3` is then a syntax error",
    );
}

#[test]
fn a_long_sentence_is_lost_well_after_the_choice() {
    check_unfixed(
        r#"block ::= "a1" "a2" "a3" "a4" stmt*;
        stmt ::= place "=" e | e "!";
        place ::= e "." N;
        e ::= N | "(" N ")" | e "(" N ")";"#,
        "is then a syntax error",
    );
}

#[test]
fn greed_does_not_nest_the_items_of_a_list() {
    check_unfixed("e ::= e e+ | N;", "change the rules");
}

#[test]
fn a_top_down_parser_gets_all_its_precedence_at_once() {
    let mended = mend::body(
        r#"#[parser(ll)] mod g;
        e: () ::= e "+" e | e "*" e | "-" e | e "-" e | e "?" e ":" e | "x";"#,
    );
    assert_eq!(messages(&mended.left), "");
    assert_eq!(mended.steps.len(), 1);
}

#[test]
fn nonassoc_refuses_on_purpose() {
    check_fixed(
        r#"nonassoc "<"; e ::= e "<" e | e ">" e | N;"#,
        r#"nonassoc "<" ">";"#,
    );
}

#[test]
fn another_parser_never_hides_an_ambiguity() {
    let rules = r#"stmt ::= place "=" value ";" => Set | value ";" => Run | N "*"* N ";" => Declare;
        place ::= N | place "." N;
        value ::= N | value "." N | value "*" N;"#;
    check_unfixed(rules, "use `#[parser(lr(*))]`, once no ambiguity is left");
}

#[test]
fn an_ambiguity_behind_ten_other_causes_is_shown() {
    let mut rules = String::from("top ::= ");
    for number in 0..11 {
        rules += &r#""k#" p# "=" | "k#" v# ";" | "#.replace('#', &number.to_string());
    }
    rules += "e;";
    for number in 0..11 {
        rules += &r#"p# ::= "x" | p# "."; v# ::= "x" | v# ".";"#.replace('#', &number.to_string());
    }
    rules += r#"e ::= e "+" e | N;"#;

    let report = messages(&compile(&format!("mod g; token N = r\"[a-w]\"; {rules}")).1);
    assert!(report.contains("ambiguous grammar: `e`"), "{report}");
}

#[test]
fn items_that_can_be_empty() {
    let rules = r#"file ::= row* %% "\n"; row ::= fields:field * % ","; field ::= N | ;"#;
    let report = messages(&compile(&format!("mod g; token N = r\"[a-z]\"; {rules}")).1);
    assert!(
        report.contains("`row` can be empty, so `row* %% \"\\n\"` cannot tell"),
        "{report}"
    );
    check_fixed(
        rules,
        r#"file ::= row+ % "\n"; row ::= fields:field + % ",";"#,
    );
}

#[test]
fn a_fix_that_changes_a_type_is_left_to_the_author() {
    check_fixed(
        r#"call ::= N "(" args ","? ")"; args ::= N ("," N)*;"#,
        r#"args ","? ")"; #[inline] args"#,
    );
}

#[test]
fn a_template_is_marked_once() {
    check_fixed(
        r#"s ::= cond<s> | "(" t ")" | N; t ::= cond<t> | N;
        cond<T> ::= "if" T ("else" T)?;"#,
        r#"cond<T> ::= #[greedy] "if""#,
    );
}

/// Targets against expressions and `with (` each need more than any fixed lookahead.
#[test]
fn python_is_told_of_the_parser_that_accepts_it() {
    let text = include_str!("python.bnf");
    let (_, diagnostics) = compile(text);
    assert!(diagnostics.len() > 1);

    for error in diagnostics
        .iter()
        .filter(|it| it.headline.starts_with("conflict"))
    {
        let report = error.message();
        assert!(
            report.contains("use `#[parser(lr(*))]` (checked"),
            "{report}"
        );
        assert!(
            report.contains("use `#[parser(adaptive)]` (checked"),
            "{report}"
        );
    }
    assert_eq!(messages(&mend::body(text).left), "");
}
