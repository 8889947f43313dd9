//! What each command prints.

use super::run;

/// Each command line with its standard input, and then all that it gives.
fn transcript(cases: &[(&str, &str)]) -> String {
    let show = |&(line, input): &(&str, &str)| {
        let outcome = run(line, input);
        let input: String = input.lines().map(|line| format!("< {line}\n")).collect();
        let stderr: String = outcome
            .stderr
            .lines()
            .map(|line| format!("2> {line}").trim_end().to_owned() + "\n")
            .collect();
        format!(
            "$ {line}\n{input}{}{stderr}[exit {}]\n",
            outcome.stdout, outcome.status
        )
    };
    cases.iter().map(show).collect::<Vec<_>>().join("\n")
}

#[test]
fn check() {
    let cases = [
        ("sentential check expr.bnf", ""),
        ("check dangling.bnf", ""),
        ("check two.rs --grammar broken", ""),
        ("check --json --parser lalr -", "a ::= 'x';\nb ::= 'y';"),
        ("check --json --parser ll(2),strong expr.bnf", ""),
        ("check -", "a ::= ( 'x';"),
        ("check -", "a ::= “x”;"),
        ("check -", ""),
    ];
    insta::assert_snapshot!(transcript(&cases));
}

#[test]
fn wrong_use() {
    let cases = [
        ("check two.rs", ""),
        ("check two.rs --grammar clac", ""),
        ("check features.y", ""),
        ("check expr.bnf --parser larl", ""),
        ("table --dot --parser ll expr.bnf", ""),
        ("rewrite --parser peg expr.bnf", ""),
        ("generate lists.bnf --entry other", ""),
        ("generate -", "tokens Tok { 'a' = Tok::A } s ::= 'a';"),
        ("generate -", "token LONG = \"[[\" with long; s ::= LONG;"),
        ("report expr.bnf -o ./expr.bnf", ""),
    ];
    insta::assert_snapshot!(transcript(&cases));
}

#[test]
fn sets() {
    let cases = [
        ("sets lists.bnf", ""),
        ("sets --k 2 dangling.bnf", ""),
        (
            "sets -",
            "s ::= 'a' | endless; endless ::= 'b' endless; apart ::= ;",
        ),
    ];
    insta::assert_snapshot!(transcript(&cases));
}

#[test]
fn classify() {
    let cases = [
        ("classify expr.bnf", ""),
        ("classify dangling.bnf", ""),
        (
            "classify -",
            "s ::= 'a' x 'a' 'a' | 'b' x 'b' 'a'; x ::= 'b' | ε;",
        ),
    ];
    insta::assert_snapshot!(transcript(&cases));
}

#[test]
fn table() {
    let cases = [
        ("table expr.bnf", ""),
        ("table --parser ll,as_written expr.bnf", ""),
        ("table --parser ll dangling.bnf", ""),
        ("table --parser lalr dangling.bnf", ""),
        ("table --parser slr -", "nonassoc '<'; e ::= e '<' e | 'n';"),
        (
            "table --parser lr(2) -",
            "s ::= x 'a' 'b' | 'a' 'c'; x ::= ε;",
        ),
        ("table --dot -", "s ::= '\\\\' s | ε;"),
    ];
    insta::assert_snapshot!(transcript(&cases));
}

#[test]
fn rewrite() {
    let cases = [
        ("rewrite --bnf lists.bnf", ""),
        (
            "rewrite --left-recursion --left-factor two.rs --grammar calc",
            "",
        ),
        (
            "rewrite --left-factor -",
            "#[greedy] s ::= 'i' s | 'i' s 'e' s | 'x';",
        ),
        (
            "rewrite --left-recursion -",
            "right 'n'; left '+'; e ::= e '+' e | 'n' e | 'x';",
        ),
        (
            "rewrite --reduce -",
            "token ID = r\"[a-z]+\"; s ::= ID | t; t ::= \"loop\" t;",
        ),
        (
            "rewrite -",
            "#[ignore_case] mod m; #[push(text)] token OPEN = '<'; \
             mode text { #[pop] token T: u8 = r\"[0-9]\"; }\n\
             s ::= pair<OPEN, T>; pair<A, B> ::= A B;",
        ),
    ];
    insta::assert_snapshot!(transcript(&cases));
}

#[test]
fn runs() {
    let cases = [
        ("trace --parser slr expr.bnf -", "id * id"),
        ("trace lists.bnf - --entry argument", "a ? ?"),
        ("tree expr.bnf -", "id + id"),
        ("tree --dot lists.bnf -", "f()"),
        ("tree lists.bnf -", "f(a b,\n c,,)"),
        ("tree dangling.bnf -", "x"),
        (
            "generate -n 3 --tokens 9 --seed 5 two.rs --grammar calc",
            "",
        ),
    ];
    insta::assert_snapshot!(transcript(&cases));
}

#[test]
fn report() {
    let page = run("report dangling.bnf -o -", "").stdout;
    let (_, body) = page.split_once("</head>").unwrap();
    // The geometry of a diagram is another crate's.
    let parts = body.split("<div style=").map(|part| {
        part.split_once("</div>")
            .filter(|it| it.0.contains("railroad"))
            .map_or(part, |it| it.1)
    });
    insta::assert_snapshot!(parts.collect::<Vec<_>>().join("…"));
}

#[test]
fn import() {
    let cases = [
        ("import features.y", ""),
        (
            "import --ast -",
            "%%\nexp: Exp {} {} a.b; Exp: 'x'; a.b: a_b; a_b: \"x\" ';'",
        ),
        ("import -", "%left 'a'\n%%\ns: x 'a' | 'a' 'a' 'b'; x: 'a';"),
        ("import -", "%%\ns: a | b; a: 'y'; b: 'x'; a: 'x';"),
        (
            "import -",
            "%token END 0\n%left '+'\n%%\ns: 'x' '+' %prec OTHER | END",
        ),
        ("import -", "%%\ns: missing;"),
        ("import -", "%%\ns: 'a' { if (x) { ;"),
        ("import -", "%token A"),
    ];
    insta::assert_snapshot!(transcript(&cases));
}
