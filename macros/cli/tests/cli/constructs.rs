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

#[test]
fn a_rewritten_grammar_reads_its_tokens_as_the_original_does() {
    let folder = tempfile::tempdir().unwrap();
    let accepts = |grammar: &str, input: &str| {
        let path = folder.path().join("input");
        std::fs::write(&path, input).unwrap();

        let mut command = super::command("tree");
        let file = folder.path().join("grammar.bnf");
        std::fs::write(&file, grammar).unwrap();
        command
            .arg(file)
            .arg(path)
            .output()
            .unwrap()
            .status
            .success()
    };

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
