//! Whatever changes a yacc parser is followed, or is reported as left out.

use super::run;

#[test]
fn the_type_of_automaton_is_followed_however_it_is_written() {
    let cases = [
        ("canonical-lr", "lr(1), canonical"),
        ("{canonical-lr}", "lr(1), canonical"),
        ("{ ielr }", "lr(1)"),
        ("\"ielr\"", "lr(1)"),
        ("{lalr}", "lalr"),
    ];

    for (value, parser) in cases {
        let outcome = run("import -", format!("%define lr.type {value}\n%%\ns: 'a';"));
        assert_eq!(
            outcome.stdout.lines().next().unwrap(),
            format!("#[parser({parser})]")
        );
        assert_eq!(outcome.stderr, "");
    }

    let unknown = run("import -", "%define lr.type {larl}\n%%\ns: 'a';");
    assert_eq!(unknown.status, 1);
    assert!(unknown.stderr.contains("`lalr`, `ielr` or `canonical-lr`"));
}

#[test]
fn what_is_left_out_is_named_once() {
    let cases = [
        ("%glr-parser", "", "`%glr-parser`"),
        ("%skeleton \"glr.cc\"", "", "glr.cc"),
        (
            "%define lr.default-reduction {accepting}",
            "",
            "lr.default-reduction",
        ),
        ("%define parse.lac full", "", "parse.lac"),
        ("%fallback ID", "", "`%fallback` is not known"),
        ("%expect 2", "", "`%expect 2`, but the result has 0"),
        ("", "%dprec 1 | 'b' %dprec 2", "`%dprec`"),
        ("", "%merge <pick>", "`%merge`"),
        ("", "%?{ is_new }", "`%?{…}`"),
        ("", "{ if (bad) YYERROR; }", "`YYERROR`"),
    ];

    for (declaration, rest, wanted) in cases {
        let outcome = run("import -", format!("{declaration}\n%%\ns: 'a' {rest};"));
        assert_eq!(outcome.status, 0, "{}", outcome.stderr);
        assert_eq!(outcome.stderr.lines().count(), 1, "{}", outcome.stderr);
        assert!(outcome.stderr.contains(wanted), "{}", outcome.stderr);
    }
}
