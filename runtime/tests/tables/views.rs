//! Trees, traces and generated text.

use crate::{CALC, JSON, compile, every_parser};

const SUM: &str = r#"token N = r"[0-9]"; e ::= t rest; rest ::= "+" t rest | ε; t ::= N;"#;

#[test]
fn a_tree_has_the_written_rules() {
    let rules = r#"s ::= sign "1" ("," "1")* mark; #[inline] sign ::= "-" mark | ε; #[inline] mark ::= "!"?;"#;
    for grammar in every_parser(rules) {
        let outline =
            "s\n  sign\n    \"-\"\n    mark ε\n  \"1\"\n  \",\"\n  \"1\"\n  mark\n    \"!\"";
        assert_eq!(
            grammar.tree("-1,1!").unwrap().to_string(),
            outline,
            "{}",
            grammar.parser()
        );
    }
    let inlined = compile(
        "lalr",
        r#"s ::= vis "a" "b" | mode "a" "c"; #[inline] vis ::= "p"?; #[inline] mode ::= vis "m"?;"#,
    );
    assert_eq!(
        inlined.tree("pac").unwrap().to_string(),
        "s\n  mode\n    vis\n      \"p\"\n  \"a\"\n  \"c\""
    );
}

#[test]
fn derivations_expand_one_rule_at_a_time() {
    let tree = compile("ll", SUM).tree("1+2").unwrap();
    let forms = [
        "e",
        "t rest",
        "N rest",
        "N \"+\" t rest",
        "N \"+\" N rest",
        "N \"+\" N",
    ];
    assert_eq!(tree.leftmost().collect::<Vec<_>>(), forms);
    assert_eq!(
        tree.rightmost().to_string(),
        "e\n⇒ t rest\n⇒ t \"+\" t rest\n⇒ t \"+\" t\n⇒ t \"+\" N\n⇒ N \"+\" N"
    );
}

#[test]
fn dot_escapes_its_labels() {
    let dot = compile("ll", JSON).tree(r#""\n""#).unwrap().dot();
    assert!(
        dot.contains("n1 -> n0;")
            && dot.contains(r#"[label="STRING \"\\\"\\\\n\\\"\"", shape=box]"#),
        "{dot}"
    );
}

#[test]
fn a_deep_tree_prints_and_drops() {
    let tree = compile("lalr", CALC)
        .tree("1+".repeat(20_000) + "1")
        .unwrap();
    assert_eq!(tree.to_string().lines().count(), 4 * 20_000 + 2);
}

#[test]
fn a_top_down_trace_predicts_and_matches() {
    let table = r#"
stack         input  action
$ e           1 + $  predict e ::= t rest
$ rest t      1 + $  predict t ::= N
$ rest N      1 + $  match N
$ rest          + $  predict rest ::= "+" t rest
$ rest t "+"    + $  match "+"
$ rest t          $  error: 1:3: expected N, found end of input"#;
    assert_eq!(
        compile("ll", SUM).trace("1+").to_string(),
        table.trim_start()
    );
}

#[test]
fn a_bottom_up_trace_shifts_and_reduces() {
    let trace = compile("lalr", SUM).trace("1");
    let actions: Vec<_> = trace
        .steps()
        .iter()
        .map(|step| step.action.trim_end_matches(char::is_numeric))
        .collect();
    assert_eq!(
        actions,
        [
            "shift ",
            "reduce t ::= N",
            "reduce rest ::= ε",
            "reduce e ::= t rest",
            "accept"
        ]
    );
    assert_eq!(
        trace.steps()[3].stack.replace(char::is_numeric, "#"),
        "# t # rest #"
    );
}

#[test]
fn generated_text_is_valid_varied_and_of_about_the_length() {
    let modes = r#"
        #[push(text)] token OPEN = "<";
        #[pop] token BACK = "}";
        mode text { token TEXT = r"[a-z ]+"; #[push(default)] token HOLE = "{"; #[pop] token CLOSE = ">"; }
        s ::= OPEN (TEXT | HOLE s BACK)* CLOSE | "1" "+" s;"#;
    let unspaced = r#"#[no_skip] mod g; token W = r"[a-z]+"; s ::= (W | "," | "(" s ")")*;"#;
    for (rules, parser) in [
        (CALC, "lalr"),
        (CALC, "ll"),
        (CALC, "peg"),
        (JSON, "ll"),
        (modes, "lalr"),
        (unspaced, "ll"),
    ] {
        let grammar = compile(parser, rules);
        let texts = Vec::from_iter((0..8).map(|seed| grammar.generate(seed, 200)));
        for text in &texts {
            let count = grammar.tree(text).unwrap().leaves().count();
            assert!((140..=220).contains(&count), "{count} tokens in {text}");
        }
        assert_ne!(texts[0], texts[1]);
        assert_eq!(texts[0], grammar.generate(0, 200));
    }
}

#[test]
fn a_small_language_gives_what_it_has() {
    assert_eq!(compile("ll", r#"s ::= "a" "b";"#).generate(0, 1000), "a b");
    assert_eq!(compile("ll", r#"s ::= "a" "b";"#).generate(0, 0), "a b");
}
