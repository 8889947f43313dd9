//! What operators mean once `fix` has declared their precedence.

use crate::{compile, messages};
use sentential_analysis::TerminalId;
use sentential_analysis::counterexample::{Event, run_automaton};
use sentential_compiler::choose::Machine;
use sentential_compiler::diagnostic::Severity;
use sentential_compiler::language::Level;
use sentential_compiler::mend;

/// `rules` with a token `V`, which stands for any single letter in an input.
fn grammar(rules: &str) -> String {
    let rules = rules.replace(" ::=", ": () ::=");
    format!("#[parser(lalr)] mod g; token V = r\"[a-z]\";\n{rules}")
}

/// Each of `readings` has its tokens spaced apart, and `[ ]` around each phrase of several parts.
#[track_caller]
fn check(rules: &str, readings: &[&str]) {
    let mended = mend::body(&grammar(rules));
    assert_eq!(messages(&mended.left), "", "{}", mended.text);

    for reading in readings {
        let input = reading.replace(['[', ']'], "");
        assert_eq!(read(&mended.text, &input), *reading, "{}", mended.text);
    }
}

fn read(text: &str, input: &str) -> String {
    let (checked, _) = compile(text);
    let analysis = checked.analysis.expect("it compiles");
    let Machine::BottomUp(automaton) = &analysis.parser.machine else {
        unreachable!("it asks for `lalr`")
    };

    let terminal = |word: &str| {
        let named = |name: &str| {
            checked
                .language
                .tokens
                .iter()
                .position(|it| it.name == name)
        };
        TerminalId::new(named(&format!("{word:?}")).or(named("V")).unwrap())
    };
    let tokens: Vec<_> = input
        .split(' ')
        .map(terminal)
        .chain([TerminalId::END])
        .collect();
    let grammar = &analysis.lowered.grammar;
    let events = run_automaton(grammar, automaton, 0, &tokens).expect("it is a sentence");

    let mut words = input.split(' ');
    let mut stack: Vec<String> = Vec::new();
    for event in events {
        match event {
            Event::Shift(_) => stack.extend(words.next().map(str::to_owned)),
            Event::Reduce(id) => {
                let mut parts = stack.split_off(stack.len() - grammar.production(id).rhs.len());
                parts.retain(|part| !part.is_empty());
                let text = parts.join(" ");
                stack.push(if parts.len() > 1 {
                    format!("[{text}]")
                } else {
                    text
                });
            }
        }
    }
    stack.concat()
}

fn report(rules: &str) -> String {
    messages(&compile(&grammar(rules)).1)
}

#[test]
fn a_token_joins_the_level_of_its_alternative() {
    check(r#"right APP; e ::= #[prec(APP)] e e | V;"#, &["[f [x y]]"]);
    check(r#"left V; e ::= e e | V;"#, &["[[f x] y]"]);
    check(
        r#"left "?"; e ::= e "?" e ":" e | V;"#,
        &["[[a ? b : c] ? d : e]"],
    );
    check(
        r#"right ":"; left "+"; e ::= e "?" e ":" e | e "+" e | V;"#,
        &["[[a + b] ? c : [d ? e : f]]"],
    );
    check(
        r#"left "*"; right LOW; e ::= #[prec(LOW)] e "+" e | e "*" e | V;"#,
        &["[a * [b + [c + d]]]"],
    );
}

#[test]
fn new_lines_fit_among_those_that_are_there() {
    let rules =
        r#"right "+"; left "^"; e ::= e "+" e | e "-" e | e "*" e | e "^" e | e "<" e | V;"#;
    check(rules, &["[a - [b + c]]", "[a < [b + [c * [[d ^ e] ^ f]]]]"]);
    check(r#"precedence "+"; e ::= e "+" e | V;"#, &["[[a + b] + c]"]);
}

#[test]
fn a_name_in_a_mark_gets_its_line() {
    check(
        r#"e ::= e "-" e | e "^" e | #[prec(NEG)] "-" e | V;"#,
        &["[[- [a ^ b]] - c]"],
    );
}

#[test]
fn juxtaposition_comes_between_infix_and_postfix() {
    check(
        r#"e ::= e e | e "|" e | e "*" | e "?" | V;"#,
        &["[[[a [b *]] [c ?]] | d]"],
    );
    check(
        r#"e ::= "fun" V "->" e | e e | e "+" e | e "-" e | "-" e | e "." V | V;"#,
        &["[fun x -> [[[f x] [y . z]] + a]]", "[[f a] - b]"],
    );
}

#[test]
fn the_equals_sign_goes_by_its_company() {
    check(
        r#"e ::= e "=" e | e "and" e | V;"#,
        &["[[a = b] and [c = d]]"],
    );
    check(
        r#"e ::= e "=" e | e "==" e | e "and" e | V;"#,
        &["[a = [b = [[c == d] and e]]]"],
    );
    check(
        r#"e ::= e "=" e | e ":=" e | e "+" e | V;"#,
        &["[a := [b = [c + d]]]"],
    );
}

#[test]
fn words_and_signs_of_logic() {
    check(
        r#"e ::= e "OR" e | e "AND" e | "NOT" e | e "IS" "NULL" | e "LIKE" e | e "||" e | V;"#,
        &["[[NOT [a IS NULL]] OR [b AND [c LIKE [d || e]]]]"],
    );
    check(
        r#"e ::= "¬" e | e "∧" e | e "∨" e | e "→" e | e "↔" e | "∀" V "." e | e "≤" e | V;"#,
        &["[∀ x . [[[[[¬ a] ∧ b] ∨ c] → [d → [e ≤ f]]] ↔ g]]"],
    );
    check(
        r#"e ::= e "×" e | e "−" e | e "mod" e | V;"#,
        &["[a − [[b × c] mod d]]"],
    );
}

#[test]
fn operators_of_two_tokens() {
    check(
        r#"e ::= e "or" e | "not" e | e "in" e | e "not" "in" e | e "is" e | e "is" "not" e
               | e "if" e "else" e | e "+" e | "lambda" V ":" e | V;"#,
        &[
            "[not [[a + b] not in [c + d]]]",
            "[[a is not b] or c]",
            "[lambda x : [a if b else [c if d else e]]]",
        ],
    );
    check(
        r#"right "not"; left "is"; e ::= "not" e | e "is" e | e "is" "not" e | V;"#,
        &["[[a is not b] is c]"],
    );
}

#[test]
fn operators_in_rules_of_their_own() {
    check(
        r#"e ::= e op e | sign e | V; op ::= "+" | "*" | "-"; sign ::= "-" | "!";"#,
        &["[[- a] + [b * c]]"],
    );
    check(
        r#"e ::= sum | product | V; sum ::= e "+" e; product ::= e "*" e;"#,
        &["[a + [b * c]]"],
    );
}

#[test]
fn a_branch_stops_at_a_semicolon() {
    check(
        r#"s ::= s ";" s | "while" V "do" s | "let" V "in" s | V;"#,
        &["[let x in [[while c do a] ; b]]"],
    );
}

#[test]
fn greed_for_another_cause_does_not_order_the_operators() {
    check(
        r#"s ::= e | e s; e ::= e "-" e | e "*" e | "-" e | V;"#,
        &["[[a - b] - c]", "[[a * b] - c]"],
    );
}

#[test]
fn switches_and_gaps_hide_no_operator() {
    let rules = r#"switch In; s ::= "for" e<-In> "in" e<+In>;
        e ::= #[if(In)] e "in" e | e "+" e | e #[same_line] "++" | V;"#;
    let text = mend::body(&grammar(rules)).text;
    assert!(
        text.contains("left \"in\";\n        left \"+\";\n        left \"++\";"),
        "{text}"
    );
}

#[test]
fn a_proposal_shows_what_it_means_and_what_it_guessed() {
    let familiar = report(r#"e ::= e "+" e | e "*" e | V;"#);
    assert!(
        familiar.contains("a + a * a + a then means ((a + (a * a)) + a)"),
        "{familiar}"
    );
    assert!(!familiar.contains("guess"), "{familiar}");

    let strange = report(r#"e ::= e "+" e | e "@" e | e "<" e | V;"#);
    assert!(
        strange.contains(r#"a guess that "@" is tighter than "<" and looser than "+""#),
        "{strange}"
    );

    let beside = report(r#"left "@"; e ::= e "+" e | e "@" e | V;"#);
    assert!(
        beside.contains(r#"a guess that "+" is tighter than "@""#),
        "{beside}"
    );
}

#[test]
fn a_first_token_of_another_level_is_a_warning() {
    let rules = r#"left "in"; left "+"; right "not";
        e ::= e "+" e | e "in" e | #[prec("in")] e "not" "in" e | "not" e | V;"#;
    assert!(
        report(rules).contains("a + a not in a is read as (a + (a not in a))"),
        "{}",
        report(rules)
    );
    check(rules, &["[[a + b] not in c]", "[[not a] + b]"]);

    let marked = r#"left LOW; left "*"; left "+"; e ::= #[prec(LOW)] e "+" e | e "*" e | V;"#;
    check(marked, &["[[a * b] + [c * d]]"]);
}

#[test]
fn levels_that_differ_to_no_effect_are_no_warning() {
    let rules = r#"right "="; right "?"; left "+";
        e ::= e "=" e | #[prec("=")] e "?" e ":" e | e "+" e | V;"#;
    assert_eq!(report(rules), "");
}

/// The body of an example's `grammar!`.
fn body(source: &str) -> &str {
    let (_, rest) = source.split_once("sentential::grammar! {").unwrap();
    rest.split_once("\n}\n").unwrap().0
}

fn without_precedence(source: &str) -> String {
    let is_level = |line: &&str| {
        let keywords = ["left ", "right ", "nonassoc ", "precedence "];
        keywords.iter().any(|it| line.trim_start().starts_with(it))
    };

    body(source)
        .lines()
        .filter(|line| !is_level(line))
        .collect::<Vec<_>>()
        .join("\n")
}

#[test]
fn fix_gives_lua_and_sql_their_precedence_back() {
    for source in [
        include_str!("../../../../examples/lua/grammar.rs"),
        include_str!("../../../../examples/sql/grammar.rs"),
    ] {
        let mended = mend::body(&without_precedence(source));
        assert!(!mended.steps.is_empty());
        assert!(
            mended
                .left
                .iter()
                .all(|it| it.severity == Severity::Warning),
            "{}",
            messages(&mended.left)
        );

        let order = |text: &str| -> Vec<Vec<String>> {
            let levels = compile(text).0.language.levels;
            let names = |level: &Level| {
                let mut names: Vec<_> = level.members.iter().map(|it| it.name.clone()).collect();
                names.sort();
                names
            };
            levels.iter().map(names).collect()
        };
        assert_eq!(order(&mended.text), order(body(source)));
    }
}

#[test]
fn an_infix_alternative_that_can_be_empty_gets_a_level() {
    let rules = r#"left "not"; left "+"; left "in";
        e ::= #[greedy] (e "not" "in" e)? | e "+" e | e "in" e | "+" V;"#;
    let report = messages(&compile(&grammar(rules)).1);
    assert!(
        report.contains(r#"give the alternative the level of "not""#),
        "{report}"
    );
}
