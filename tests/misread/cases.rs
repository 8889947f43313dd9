//! One small grammar for each kind of report, and for each thing that must not be reported.

use crate::diagnostics;
use sentential_compiler::mend;

/// Checks that there is one report, and that it holds each of `parts`.
#[track_caller]
fn reports(grammar: &str, parts: &[&str]) {
    let messages: Vec<_> = diagnostics(grammar).iter().map(|it| it.message()).collect();
    let [message] = &messages[..] else {
        panic!("not one report:\n{}", messages.join("\n"));
    };
    for part in parts {
        assert!(message.contains(part), "no `{part}` in\n{message}");
    }
}

#[track_caller]
fn is_quiet(grammar: &str) {
    let messages: Vec<_> = diagnostics(grammar).iter().map(|it| it.message()).collect();
    assert!(messages.is_empty(), "{}", messages.join("\n"));
}

/// Checks that the fixes leave no report, and a text that holds each of `parts`.
#[track_caller]
fn is_mended(grammar: &str, parts: &[&str]) {
    let mended = mend::body(grammar);
    let left: Vec<_> = mended.left.iter().map(|it| it.message()).collect();
    assert!(left.is_empty(), "{}\n{}", mended.text, left.join("\n"));
    for part in parts {
        assert!(
            mended.text.contains(part),
            "no `{part}` in\n{}",
            mended.text
        );
    }
}

#[track_caller]
fn has_no_fix(grammar: &str) {
    assert_eq!(mend::body(grammar).text, grammar);
}

#[test]
fn a_theft_shows_both_splits() {
    let grammar = r#"#[no_skip] mod g;
        token NUM = r"[0-9]+";
        token FLOAT = r"[0-9]+\.[0-9]+";
        s ::= "v" NUM "." NUM | "=" FLOAT;"#;
    let meant = r#"meant as: "v" NUM("1") "." NUM("1")"#;
    reports(
        grammar,
        &[r#"example: "v1.1""#, meant, r#"split as: "v" FLOAT("1.1")"#],
    );
    is_mended(grammar, &["#[lexer(contextual)]"]);
}

#[test]
fn a_token_that_can_come_is_a_thief_if_the_rest_then_fails() {
    let range = r#"#[no_skip] mod g; token N = r"[0-9]+"; s ::= N ".." N | r"[0-9]+\.[0-9]*";"#;
    reports(range, &[r#"example: "1..1""#, r"`(?!\.)`"]);
    is_quiet(&range.replace("]*", r"]*(?!\.)"));
    is_quiet(r#"#[no_skip] mod g; s ::= ("<" | "=" | "<=")*;"#);
}

#[test]
fn a_space_does_not_always_help() {
    let quotient = r#"mod g;
        token PATTERN = r"/[^/\n]+/";
        s ::= (r"[a-z]+" | PATTERN)+ % "/";"#;
    reports(quotient, &["token `PATTERN` takes text from `\"/\"`"]);
    is_mended(quotient, &["#[lexer(contextual)]"]);

    let comment = r##"mod g; skip r"\s+" r"#.*"; s ::= "#" r"[a-z]+";"##;
    reports(comment, &["skip `r\"#.*\"` takes text"]);
    has_no_fix(comment);
}

#[test]
fn ordinary_languages_get_no_report() {
    is_quiet(
        r#"skip r"\s+" r"//[^\n]*" r"/\*(?s:.*?)\*/";
        token NAME = r"[a-z]+";
        #[priority(1)] token DOC = r"//![^\n]*";
        left "-"; left "/"; left "*" "--";
        file ::= (DOC | "let" NAME "=" e ";")*;
        e ::= e "-" e | e "/" e | #[prec("*")] "-" e | "*" e | "--" e | e "--" | NAME;"#,
    );
    is_quiet(r#"#[no_skip] mod g; s ::= (r"[a-z]+" | r"[0-9]+")*;"#);
    is_quiet(r#"s ::= r"[a-z]+"* % "\n";"#);
    is_quiet(r#"skip r"[ \t\r]+" r"\\\n" r"/\*(?s:.*?)\*/" r";.*"; s ::= "a"* % r"\r?\n";"#);
    is_quiet(r#"#[ignore_case] mod g; s ::= "select" "→" r"[a-zé]+";"#);
}

#[test]
fn a_fusion_is_reported_only_where_the_longer_token_cannot_come() {
    let arrays = r#"mod g; s ::= "[[" "t" "]]" | "=" v; v ::= "[" v* "]";"#;
    reports(
        arrays,
        &[
            r#"`"[" "["` fuses into `"[["`"#,
            r#"`"]" "]"` fuses into `"]]"`"#,
        ],
    );
    is_mended(arrays, &["#[lexer(contextual)]"]);
    is_quiet(&format!("#[lexer(plain)] {arrays}"));

    for parser in ["ll", "lalr", "lr(2)", "adaptive", "peg"] {
        let closure =
            format!(r#"#[parser({parser})] mod g; e ::= "|" "x"? "|" t | t ("||" t)*; t ::= "y";"#);
        reports(&closure, &[r#"fuses into `"||"`"#]);
    }
}

#[test]
fn the_contextual_fix_keeps_keywords_from_names_alone() {
    is_mended(
        r#"mod g;
        skip r" +";
        token REST = r"[^ \n][^\n]*";
        s ::= "let" r"[a-z]+" "=" REST | "end";"#,
        &[
            r#"#[except("let", "end")] token r"[a-z]+";"#,
            "\n        token REST",
        ],
    );
    is_mended(
        r#"mod g;
        #[except("goto")] token NAME = r"[a-z]+";
        s ::= "if" t | ">>"; t ::= NAME ("<" t ">")?;"#,
        &[r#"#[except("goto", "if")] token NAME"#],
    );
}

#[test]
fn ties_with_one_cause_get_one_report() {
    let grammar = r#"mod g;
        token A = r"[a-z]+"; token B = r"[a-y]+"; token C = r"[b-z]+";
        s ::= A "=" B ":" C;"#;
    reports(
        grammar,
        &["`A` and token `B` tie", "the same cause ties `A` with `C`"],
    );
    assert!(!diagnostics(grammar)[0].message().contains("priority"));
}

#[test]
fn a_contextual_tie_needs_a_place_where_both_can_come() {
    for parser in ["ll", "lalr", "lr(*)", "ll(2)", "adaptive", "peg"] {
        let tokens = format!(
            r#"#[lexer(contextual)] #[parser({parser})] mod g;
            token A = r"[a-y]+"; token B = r"[b-z]+";
            h ::= "(" h? ")";"#
        );
        is_quiet(&format!(r#"{tokens} pub s ::= "1" h A | "2" h B;"#));
        reports(
            &format!(r#"{tokens} pub s ::= "1" h (A | B);"#),
            &[r#"both can come after "1 ( )""#],
        );
    }

    let tokens = r#"mod g; token A = r"[a-y]+"; token B = r"[b-z]+";"#;
    let parted = r#"s ::= x "," "(" A | y "," "(" B; x ::= "1"; y ::= "1";"#;
    for parser in ["lr(3)", "lr(*)"] {
        let header = format!("#[lexer(contextual)] #[parser({parser})] {tokens}");
        reports(
            &format!("{header} {parted}"),
            &[r#"both can come after "1 , (""#],
        );
        is_quiet(&format!(
            "{header} {}",
            parted.replace(r#""(" B"#, r#""[" B"#)
        ));
    }
    reports(
        &format!("#[lexer(contextual)] #[parser(peg)] {tokens} s ::= !A B;"),
        &["tie"],
    );
}

#[test]
fn a_priority_is_a_fix_only_if_it_loses_nothing_that_was_meant() {
    let numbers = r#"mod g; token FLOAT = r"[0-9]+(\.[0-9]+)?"; token INT = r"[0-9]+";"#;
    is_mended(
        &format!("{numbers} s ::= INT | FLOAT;"),
        &["#[priority(1)] token INT"],
    );
    is_mended(
        &format!(r#"{numbers} s ::= INT | FLOAT | "=" FLOAT;"#),
        &["#[priority(1)] token INT", "#[lexer(contextual)]"],
    );

    has_no_fix(r#"mod g; s ::= r"[0-9a-f]+" | r"[a-z]+";"#);

    let host = r#"#[lexer(contextual)] mod g;
        token USER = r"[a-z:]+"; token HOST = r"[a-z]+";
        s ::= (USER "@")? HOST;"#;
    has_no_fix(host);
    reports(host, &["ending the pattern of `USER` in `@`"]);
}

#[test]
fn a_contextual_token_must_win_somewhere() {
    let tokens = r#"#[lexer(contextual)] mod g; #[priority(1)] token A = r"[a-z]+";"#;
    is_quiet(&format!(r#"{tokens} s ::= A "if";"#));
    reports(&format!(r#"{tokens} s ::= A | "if";"#), &["can never win"]);
    reports(
        r#"#[lexer(contextual)] mod g; skip r"//.*"; s ::= r"///.*";"#,
        &["can never win", "goes first"],
    );
}

#[test]
fn a_skip_is_narrowed_and_keeps_the_rest() {
    let narrows = |skip: &str, token: &str, narrowed: &str| {
        is_mended(
            &format!(r#"mod g; skip {skip}; s ::= "a"* % {token};"#),
            &[narrowed],
        );
    };
    narrows(r#"r"[ \t\r\n]+""#, r#""\n""#, r#"r"[ \t\r]+""#);
    narrows(
        r#"r"( |\n|/\*(?s:.*?)\*/)+""#,
        r#""\n""#,
        r#"r"( |/\*(?s:.*?)\*/)+""#,
    );
    narrows(r#"r"\s+""#, r#"r"\n+""#, r#"r"[^\S\n]+""#);
    narrows(r#"r"\s+""#, r#"r"\r?\n""#, r#"r"[^\S\n]+""#);
    narrows(r#"r"\s+""#, r#""\t""#, r#"r"[^\S\t]+""#);
    narrows(r#"r"--.*\n?""#, r#""\n""#, r#"r"--.*""#);
    narrows(r#"r"--[^\n]*""#, r#""\r\n""#, r#"r"--[^\n\r]*""#);

    is_mended(r#"mod g; s ::= "a"* % "\r\n";"#, &[r#"skip r"[ \t]+";"#]);
    is_mended(
        r#"#[lexer(contextual)] mod g; skip r"\s+"; s ::= "a"* % "\n";"#,
        &[r#"skip r"[^\S\n]+" r"[\n]";"#],
    );
}

#[test]
fn a_contextual_skip_that_hides_a_line_break_is_narrowed() {
    is_mended(
        r#"#[lexer(contextual)] mod g; skip r"\s+"; token END = r"\r?\n"; s ::= "a"+ % END;"#,
        &[r#"skip r"[^\S\n]+" r"[\n]";"#, "#[priority(1)] token END"],
    );
}

#[test]
fn a_mode_must_have_the_tokens_that_are_wanted_in_it() {
    let modes = r#"token KEY = r"[a-z]+";
        #[push(value)] token "=";
        mode value { #[pop] token NUM = r"[0-9]+"; }"#;
    is_quiet(&format!(r#"{modes} pair ::= KEY "=" NUM;"#));
    for header in ["mod g;", "#[lexer(contextual)] mod g;"] {
        reports(
            &format!(r#"{header} {modes} pair ::= KEY "=" (NUM | "[" "]");"#),
            &[r#"token `"["` is wanted in mode `value`"#],
        );
    }

    // A skip may change the mode, and one rule may serve two modes.
    is_quiet(
        r#"#[push(line)] token "!"; mode line { token TEXT = r".+"; #[pop] skip "\n"; }
        s ::= ("!" TEXT | "go")*;"#,
    );
    is_quiet(
        r#"token TEXT = r"[^']+"; #[push(inner)] token "'";
        mode inner { token INNER = r"[^']+"; #[pop] token "'"; }
        s ::= part "'" part "'"; part ::= TEXT | INNER;"#,
    );
}

#[test]
fn options_that_do_less_than_they_seem_to_are_reported() {
    let binary = r#"#[bytes] #[no_skip] mod g; s ::= r"(?s-u).+";"#;
    reports(binary, &["byte-order mark"]);
    is_mended(binary, &["#[lexer(contextual)]"]);
    is_quiet(r#"#[bytes] #[no_skip] mod g; s ::= "GIF" r"(?s-u)[^G]";"#);

    reports(
        r#"#[ignore_case] mod g; s ::= "если" | "пока";"#,
        &["`е`", "\"пока\""],
    );
    is_mended(
        r#"#[ignore_case] token A = r"été"; s ::= A;"#,
        &[r#"r"(?i)été""#],
    );
}
