//! Each construct that bears on tokens, under the commands that run or rewrite a grammar.

use super::run;

/// A grammar, an input that it takes, and one that it refuses. Between them, the two need the
/// construct that the grammar is there for.
const CASES: [[&str; 3]; 6] = [
    [
        r#"#[lexer(contextual)] mod g; token KEY = r"[a-z]+"; token VALUE = r"[^\n]+";
           pairs ::= pairs ";" KEY | KEY "=" VALUE;"#,
        "a=b=c",
        "a b",
    ],
    [
        r##"fragment Q = r#"["']"#; #[ignore_case] fragment X = "x"; s ::= r"{Q}{X}+(?!y)"{1,2};"##,
        "'xX \"x",
        "'x 'x 'x",
    ],
    [
        r#"#[except("if")] token NAME = r"[a-z]+"; token TAG = r"@?if"; s ::= NAME+ TAG?;"#,
        "a if",
        "if a",
    ],
    [
        r#"indentation EOL IN OUT brackets "(" ")"; s ::= ("a" ("(" ")")? EOL (IN s OUT)?)+;"#,
        "a (\n)\n  a\na",
        "a a",
    ],
    [r#"#[prefix] pub s ::= s "," "a" | "a";"#, "a, a ?", "a, ?"],
    [
        r#"s ::= x "b" | y "b" | "d" y; x ::= #[prefer] "a"; y ::= "a" | "c";"#,
        "a b",
        "a",
    ],
];

/// Whether `grammar` takes `input`. The grammar must have no errors.
fn accepts(grammar: &str, input: &str) -> bool {
    let checked = run("check -", grammar);
    assert_eq!(checked.status, 0, "{grammar}\n{}", checked.stdout);

    let folder = tempfile::tempdir().unwrap();
    let grammar_file = folder.path().join("grammar.bnf");
    let input_file = folder.path().join("input");
    std::fs::write(&grammar_file, grammar).unwrap();
    std::fs::write(&input_file, input).unwrap();

    let mut command = super::command("tree");
    command.arg(grammar_file).arg(input_file);
    command.output().unwrap().status.success()
}

/// The report on `grammar`, which must have an error.
fn refusal(grammar: &str) -> String {
    let outcome = run("check -", grammar);
    assert_eq!(outcome.status, 1, "{grammar}");
    outcome.stdout
}

const NAME: &str = r#"token N = r"[a-z]+";"#;

#[test]
fn a_rewritten_grammar_reads_its_tokens_as_the_original_does() {
    for [original, valid, invalid] in CASES {
        let outcome = run("rewrite --left-recursion --left-factor -", original);
        assert_eq!(outcome.status, 0, "{original}\n{}", outcome.stderr);

        for grammar in [original, &outcome.stdout] {
            assert!(accepts(grammar, valid), "{grammar}");
            assert!(!accepts(grammar, invalid), "{grammar}");
        }
    }
}

#[test]
fn what_cannot_be_run_or_rewritten_is_refused_with_its_cause() {
    let state = r#"state Names { "a" = A } s ::= #[mark(End)] "a";"#;
    assert_eq!(run("check -", state).status, 0);

    let cases = [
        ("generate -", state, "your own type `Names`"),
        ("rewrite -", state, "`#[mark]`"),
        ("rewrite -", r#"s ::= !"a" t; t ::= "a" | "b";"#, "`!`"),
    ];
    for (line, grammar, cause) in cases {
        let outcome = run(line, grammar);
        assert_eq!(outcome.status, 2, "{line}: {grammar}");
        assert!(outcome.stderr.contains(cause), "{}", outcome.stderr);
    }
}

#[test]
fn conditions_follow_the_features_and_settings() {
    let grammar = r#"s ::= "a" | #[cfg(all(feature = "sums", level = "2"))] s "+" s;"#;
    let without = run("check - --features sums", grammar);
    assert_eq!(without.status, 0);
    assert!(
        without.stdout.contains("is taken as off"),
        "{}",
        without.stdout
    );

    let options = "- --features other,sums --cfg level=\"2\"";
    assert_eq!(run(&format!("check {options}"), grammar).status, 1);
    assert!(
        run(&format!("fix {options}"), grammar)
            .stdout
            .starts_with("left \"+\";")
    );
    assert_eq!(run("fix -", grammar).stdout, grammar);

    let expanded = run("expand -", format!("mod g; {grammar}"));
    assert_eq!(expanded.stdout.matches("compile_error!").count(), 1);
    assert!(expanded.stderr.contains("ambiguous"), "{}", expanded.stderr);
}

#[test]
fn a_gap_condition_lapses_on_a_token_of_indentation() {
    for lexer in ["plain", "contextual"] {
        let head = format!("#[lexer({lexer})] mod g; {NAME} indentation NL IN DE; s ::= i*;");

        let touching = format!(r#"{head} #[no_skip] i ::= N ":" N NL;"#);
        assert!(accepts(&touching, "a:b\nc:d \n"));
        assert!(!accepts(&touching, "a: b\n"));

        let same_line = format!("{head} i ::= N #[same_line] NL (#[same_line] IN i+ DE)?;");
        assert!(accepts(&same_line, "a\n  b\nc\n"));
        assert!(!accepts(&same_line, "a b\n"));
    }
}

#[test]
fn a_prefix_cannot_end_in_an_exclusion() {
    for rules in [
        r#"s ::= N !"(" | "(" N ")";"#,
        r#"s ::= x+; x ::= N !"=" | "=" "=";"#,
        r#"s ::= N !"(" ";"? | "(" N ")";"#,
    ] {
        let report = refusal(&format!("{NAME} #[prefix] pub {rules}"));
        assert!(report.contains("at the end of a prefix"), "{report}");
        assert!(!report.contains("rules out nothing"), "{report}");
    }

    let closed = format!(r#"{NAME} #[prefix] pub s ::= x+ ";"; x ::= N !"=" | "=" "=";"#);
    assert!(accepts(&closed, "= = a; ="));
    assert!(!accepts(&closed, "a = =;"));

    let peg = format!(r#"#[parser(peg)] mod g; {NAME} #[prefix] pub s ::= N !"(" / "(" N ")";"#);
    assert!(accepts(&peg, "a )"));
    assert!(!accepts(&peg, "a ("));
}

#[test]
fn indentation_needs_a_skip() {
    let rules = format!("{NAME} indentation NL IN DE; s ::= (N NL (IN s DE)?)+;");
    let skip = r#"skip r"\r?\n[ \t]*";"#;

    let report = refusal(&format!("#[no_skip] mod g; {rules}"));
    assert!(report.contains("needs line ends to be skipped"), "{report}");
    assert!(report.contains(skip), "{report}");
    assert!(accepts(&format!("{skip} {rules}"), "a\n  b\n\nc\n"));
}
