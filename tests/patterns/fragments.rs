//! `fragment`, and `{NAME}` in a pattern.

use crate::errors;

#[test]
fn a_name_stands_for_its_pattern_as_a_group() {
    sentential::grammar! {
        mod g;
        fragment SIGN = r"\+|-";
        fragment GAP = " ";
        #[ignore_case] fragment HEX = r"[0-9a-f]";
        fragment UNIT = r"(?x) px # pixels";
        token INT = r"{SIGN}?[0-9]+";
        token COLOUR = r"#{HEX}{3}";
        token RANGE = r"(?x) {INT} {GAP} to {GAP} {INT}";
        #[ignore_case] token LENGTH = r"{INT}{UNIT}";
        pub fragment ::= INT => Int | COLOUR => Colour | RANGE => Range | LENGTH => Length;
    }
    use g::Fragment::*;

    assert_eq!(g::parse("+1").unwrap(), Int("+1"));
    assert_eq!(g::parse("#aF0").unwrap(), Colour("#aF0"));
    assert_eq!(g::parse("-1 to 2").unwrap(), Range("-1 to 2"));
    assert_eq!(g::parse("3PX").unwrap(), Length("3PX"));
    assert!(g::parse("+").is_err() && g::parse("#aF").is_err());
}

#[test]
fn braces_that_mean_something_to_the_regex_crate_keep_that_meaning() {
    sentential::grammar! {
        mod g;
        token AB = r"[{AB}]\x{AB}\p{Greek}\{AB}(?x)# {AB}";
        pub s: &str ::= AB;
    }
    assert!(g::parse("{«λ{AB}").is_ok());
}

#[test]
fn mistakes_in_names_are_errors() {
    let unknown = errors(r#"fragment HEX = r"[0-9]"; s ::= r"{HXE}+";"#);
    assert_eq!(unknown, ["unknown fragment or token `HXE` in this pattern"]);

    let cycle = errors(r#"fragment A = r"a{B}"; fragment B = r"b{A}?"; s ::= r"{A}";"#);
    assert_eq!(cycle, ["the pattern of `A` uses itself"]);

    let in_rule = errors(r#"fragment A = r"a"; s ::= A;"#);
    assert_eq!(in_rule, ["`A` is a fragment, not a token"]);

    let broken = errors(r#"fragment A = r"[a"; s ::= r"{A}" r"x{A}";"#);
    assert_eq!(broken, ["invalid pattern: unclosed character class"]);

    let scanned = errors(r#"token A = "a" with f; s ::= A r"x{A}";"#);
    assert_eq!(
        scanned,
        ["`A` has a `with` function, so no pattern can use it"]
    );
}

#[test]
fn fragments_cannot_grow_without_end() {
    let chain = |length: usize, body: &dyn Fn(usize) -> String| {
        let mut text = format!(r#"s ::= r"{{F{length}}}"; fragment F0 = r"a";"#);
        for index in 0..length {
            text += &format!(r#"fragment F{} = r"{}";"#, index + 1, body(index));
        }
        errors(&text)
    };
    let too_large = "this pattern grows too large through its fragments";

    assert_eq!(chain(40, &|it| format!("{{F{it}}}{{F{it}}}")), [too_large]);
    assert_eq!(chain(2000, &|it| format!("{{F{it}}}"))[0], too_large);
    assert_eq!(
        chain(40, &|it| format!("((((((((({{F{it}}})))))))))")),
        [too_large]
    );
}
