//! Chosen token sets, through the tables.

use crate::{build, lex, lexicon, spec};
use sentential::__private::{END, INVALID, Lexicon, Scanners, TokenStream, Tokens};
use sentential_analysis::TerminalId;

pub const STRING: &str = r#"r:"([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;
pub const NUMBER: &str = r"r:-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
pub const COMMENT: &str = r"skip r:/\*(?s:.*?)\*/";

fn text_lexicon(rules: &[&str]) -> Lexicon {
    lexicon(&build(&spec(false, rules)), Scanners::None)
}

/// Each token is shown as `terminal:text`, and an invalid one as `Kind:text`.
#[track_caller]
fn check_with(lexicon: &Lexicon, input: &[u8], expected: &str) {
    let (mut tokens, mut shown) = (Tokens::new(lexicon, input), Vec::new());
    while tokens.peek(0).0 != END {
        let (fault, token) = (tokens.fault(), tokens.advance());
        let name = if token.terminal.0 == INVALID {
            format!("{:?}", fault.unwrap().kind)
        } else {
            token.terminal.0.to_string()
        };
        shown.push(format!(
            "{name}:{}",
            String::from_utf8_lossy(&input[token.span.range()])
        ));
    }
    assert_eq!(shown.join(" "), expected);
}

#[track_caller]
fn check(rules: &[&str], input: &str, expected: &str) {
    check_with(&text_lexicon(rules), input.as_bytes(), expected);
}

#[test]
fn length_comes_first_then_priority_then_literals() {
    check(&["r:[a-z]+", "l:if"], "if iff i", "2:if 1:iff 1:i");
    check(
        &["priority=1 r:[a-z]", "r:[a-z]+", "l:ab"],
        "a ab abc",
        "1:a 3:ab 2:abc",
    );
    check(
        &["l:.", "l:...", NUMBER],
        "1..2 ....",
        "3:1 1:. 1:. 3:2 2:... 1:.",
    );
}

#[test]
fn only_ascii_case_is_ignored() {
    check(
        &[r"r:\w+", "nocase l:ké"],
        "KÉ Ké \u{212A}é",
        "1:KÉ 2:Ké 1:\u{212A}é",
    );
    check(
        &["nocase r:0x[a-f]+", "nocase r:'[^q]'"],
        "0XaF 'é' 'Q",
        "1:0XaF 2:'é' Malformed:'Q",
    );
}

#[test]
fn default_skip_leaves_what_begins_a_token_and_a_mark_is_always_skipped() {
    check(&["l:a", "l:\n"], "\u{FEFF}a \t\r\na", "1:a 2:\n 1:a");
    assert_eq!(
        lex(&text_lexicon(&["l:a", "skip l:-"]), "\u{FEFF}a".as_bytes()),
        [(1, 3, 4)]
    );
}

#[test]
fn bytes_follow_regex_bytes() {
    let lexicon = lexicon(
        &build(&spec(
            true,
            &["r:<(?-u:[^>])*>", r"r:\[[^\]]*\]", r"r:\p{Greek}+"],
        )),
        Scanners::None,
    );
    check_with(
        &lexicon,
        b"<\xFF> [\xC3\xA9] \xCE\xB1 [\xFF]",
        "1:<\u{FFFD}> 2:[é] 3:α Malformed:[\u{FFFD}]",
    );
}

#[test]
fn one_slip_gives_one_invalid_token() {
    let json = [STRING, NUMBER, "l:true", "l:,", COMMENT, r"skip r:\s+"];
    check(
        &json,
        r#""a\qb", "\u12", 1"#,
        r#"Malformed:"a\qb" 4:, Malformed:"\u12" 4:, 2:1"#,
    );
    check(
        &json,
        "\"open\r\ntru,nothing,§§ -",
        "Unclosed:\"open Malformed:tru 4:, Stray:nothing 4:, Stray:§§ Malformed:-",
    );
    check(&json, "1 /* a\n b *", "2:1 Unclosed:/* a\n b *");
    check_with(
        &text_lexicon(&json),
        b"\"\xE9t\xC3\",\xFF\x80,\xF0\x9F",
        "Malformed:\"\u{FFFD}t\u{FFFD}\" 4:, Stray:\u{FFFD}\u{FFFD} 4:, Stray:\u{FFFD}",
    );
}

#[test]
fn a_fault_tells_what_was_begun_and_where_it_went_wrong() {
    let lexicon = text_lexicon(&[STRING, "l:/", "l:*", COMMENT, "skip l: "]);
    let fault = Tokens::new(&lexicon, br#""ab\x""#).fault().unwrap();
    assert_eq!(
        (fault.terminal, fault.opening.range(), fault.at),
        (Some(1), 0..1, 4)
    );

    let mut tokens = Tokens::new(&lexicon, b"/ /* open");
    assert_eq!(tokens.fault(), None);
    for terminal in [2, 3] {
        tokens.advance();
        let fault = tokens.fault().unwrap();
        assert_eq!(
            (
                tokens.peek(0).0,
                fault.terminal,
                fault.opening.range(),
                fault.at
            ),
            (terminal, None, 2..4, 9)
        );
    }
}

#[test]
fn modes_nest_to_any_depth() {
    let rules = [
        "push=1 l:\"",
        "r:[a-z]+",
        "pop l:}",
        "mode=1 r:[^\"$]+",
        "mode=1 push=0 l:${",
        "mode=1 pop l:\"",
    ];
    check(
        &rules,
        r#""a ${ b "c" }" } d"#,
        r#"1:" 4:a  5:${ 2:b 1:" 4:c 6:" 3:} 6:" NothingToPop:} 2:d"#,
    );

    let (lexicon, opening) = (text_lexicon(&rules), "\"${".repeat(100_000));
    assert_eq!(lex(&lexicon, opening.as_bytes()).len(), 200_000);
    let closed = lex(
        &lexicon,
        ("\"${".repeat(50) + &"}\"".repeat(50) + "}").as_bytes(),
    );
    assert_eq!(
        closed.iter().position(|token| token.0 == INVALID),
        Some(200)
    );
}

#[test]
fn scanners_are_not_trusted() {
    let rules = [
        r"with=0 r:\[=*\[",
        "with=1 l:#",
        "skip with=0 l:-",
        "r:[a-zé0-9]",
    ];
    let lexer = build(&spec(false, &rules));
    let scanners = Scanners::Text(&[
        |opening, rest| Some(rest.find(&opening.replace('[', "]"))? + opening.len()),
        |_, rest| {
            if rest.starts_with('9') {
                Some(usize::MAX)
            } else {
                Some(1)
            }
        },
    ]);
    let scanning = lexicon(&lexer, scanners);
    check_with(
        &scanning,
        "[=[a]]]=]-x-#a#é#9[[".as_bytes(),
        "1:[=[a]]]=] 2:#a Rejected:# 4:é Rejected:# 4:9 Rejected:[[",
    );
    check_with(
        &scanning,
        b"[[\xFF#a#",
        "Rejected:[[ Stray:\u{FFFD} 2:#a Rejected:#",
    );
    check_with(&lexicon(&lexer, Scanners::None), b"#a", "NoScanner:# 4:a");
}

#[test]
fn peeking_and_cloning_disturb_nothing() {
    let lexicon = text_lexicon(&["l:a", "l:b"]);
    let mut tokens = Tokens::new(&lexicon, b" a b  a ");
    assert_eq!(
        [3, 1, 2, 0].map(|ahead| tokens.peek(ahead).0),
        [END, 2, 1, 1]
    );
    tokens.advance();
    assert_eq!(tokens.clone().advance(), tokens.advance());
    assert_eq!((tokens.mark().before, tokens.mark().after), (4, 6));
    assert_eq!(
        [(); 3].map(|()| tokens.advance().span.range()),
        [6..7, 8..8, 8..8]
    );
    assert_eq!((tokens.mark().before, tokens.mark().after), (7, 8));
}

/// Rewinding each time would take some 10^10 steps.
#[test]
fn long_rewinds_are_not_repeated() {
    assert_eq!(
        lex(
            &text_lexicon(&["l:k", "r:k+z", "r:(kkk)+y"]),
            "k".repeat(100_000).as_bytes()
        )
        .len(),
        100_000
    );
    assert_eq!(
        lex(
            &text_lexicon(&["l:/", "l:*", "l:é", COMMENT]),
            "/*é".repeat(50_000).as_bytes()
        )
        .len(),
        150_000
    );
}

#[test]
fn unicode_names_and_many_keywords_stay_small() {
    let words: Vec<String> = (0..500)
        .map(|n| format!("{}{n}", ["k", "select_", "transaction_"][n % 3]))
        .collect();
    let mut rules: Vec<String> = words
        .iter()
        .map(|word| format!("nocase l:{word}"))
        .collect();
    rules.push(r"r:\p{XID_Start}\p{XID_Continue}*".into());
    let lexer = build(&spec(false, &rules));
    assert!(lexer.encode().len() < 50_000);
    let input = words.join(" ").to_uppercase() + " transaction_3 k0é";
    let terminals: Vec<u32> = lex(&lexicon(&lexer, Scanners::None), input.as_bytes())
        .iter()
        .map(|token| token.0)
        .collect();
    assert_eq!(terminals, (1..=501).chain([501]).collect::<Vec<_>>());
}

#[test]
fn samples_are_natural() {
    let lexer = build(&spec(
        false,
        &[
            STRING,
            NUMBER,
            "r:[A-Za-z_]+",
            "r:#[0-9a-f]{3}",
            "l:if",
            "skip r:;.*\n",
        ],
    ));
    let samples = [1, 2, 3, 4, 5]
        .map(|terminal| String::from_utf8(lexer.sample(TerminalId(terminal)).unwrap()).unwrap());
    assert_eq!(samples, ["\"a\"", "1", "a", "#aaa", "if"]);
    assert!(lexer.samples(TerminalId(3)).len() > 3);
    assert_eq!(lexer.separator(0).unwrap(), b";a\n");
    assert_eq!(
        build(&spec(false, &["r:[ab]+", "l:a"]))
            .sample(TerminalId(1))
            .map(|text| text == b"a"),
        Some(false)
    );
}
