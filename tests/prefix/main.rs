//! `#[prefix]` entries, under every parser and both lexers.

use sentential::Error;

/// Every text of up to `length` of `pieces`.
fn texts(pieces: &[&str], length: usize) -> Vec<String> {
    let mut all = vec![String::new()];
    let mut shorter = 0;
    for _ in 0..length {
        for index in std::mem::replace(&mut shorter, all.len())..shorter {
            let longer: Vec<_> = pieces.iter().map(|it| all[index].clone() + it).collect();
            all.extend(longer);
        }
    }
    all
}

type Whole = fn(&str) -> Result<String, Error>;
type Prefix = fn(&str) -> Result<(String, &str), Error>;

/// The slow way to read a prefix: find where the whole input goes wrong, and parse up to there.
fn reference(whole: Whole, text: &str) -> Result<(String, &str), Error> {
    let outcome = whole(text);
    let viable = match &outcome {
        Ok(_) => text,
        Err(error) => &text[..error.span().start],
    };

    let (read, rest) = text.split_at(viable.trim_end().len());
    match whole(read) {
        Ok(value) => Ok((value, rest)),
        Err(_) => Err(outcome.unwrap_err()),
    }
}

fn compare(whole: Whole, prefix: Prefix) {
    let mut stopped_early = 0;
    for text in texts(&["1", ",", "(", ")", " ?", " "], 4) {
        let found = prefix(&text).map_err(|error| (error.to_string(), error.is_incomplete()));
        let wanted =
            reference(whole, &text).map_err(|error| (error.to_string(), error.is_incomplete()));
        assert_eq!(found, wanted, "{text:?}");

        stopped_early += usize::from(found.is_ok_and(|(_, rest)| !rest.trim().is_empty()));
    }
    assert!(stopped_early > 100);
}

macro_rules! lists {
    ($($test:ident: $(#[$($option:tt)*])*;)*) => {$(
        #[test]
        fn $test() {
            sentential::grammar! {
                $(#[$($option)*])*
                mod g;

                pub whole: String ::= list;
                #[prefix]
                pub front: String ::= list;

                list: String ::= items:item+ % "," => { format!("{items:?}@{:?}", span!()) };
                item: String ::= "1" "(" ")" => { "call".to_owned() }
                               | "1" => { "one".to_owned() }
                               | "(" list ")";
            }
            compare(|text| g::parse_whole(text), |text| g::parse_front(text));
        }
    )*};
}

lists! {
    default: ;
    ll_as_a_table: #[parser(ll, table)];
    ll_with_two_tokens: #[parser(ll(2), strong)];
    slr: #[parser(slr)];
    lalr: #[parser(lalr)];
    canonical: #[parser(lr(1), canonical)];
    adaptive: #[parser(adaptive)];
    peg: #[parser(peg)];
    contextual_ll: #[lexer(contextual)];
    contextual_lalr: #[lexer(contextual)] #[parser(lalr)];
}

macro_rules! far_decisions {
    ($($test:ident: $parser:meta;)*) => {$(
        #[test]
        fn $test() {
            sentential::grammar! {
                #[$parser]
                mod g;
                #[prefix]
                pub line: &str ::= first nest ";" => { "first" } | second nest => { "second" };
                first: () ::= "a";
                second: () ::= "a";
                nest: () ::= "(" nest? ")";
            }

            assert_eq!(g::parse("a (()) ; ;").unwrap(), ("first", " ;"));
            assert_eq!(g::parse("a (()) a ;").unwrap(), ("second", " a ;"));
            assert!(g::parse("a (()").unwrap_err().is_incomplete());
        }
    )*};
}

far_decisions! {
    the_end_settles_lr_star: parser(lr(*));
    the_end_settles_adaptive: parser(adaptive);
    the_end_settles_peg: parser(peg);
}

#[test]
fn a_head_is_read_from_the_front_of_a_stream() {
    sentential::grammar! {
        #[lexer(contextual)]
        #[no_skip]
        #[bytes]
        mod g;
        token NAME = r"[A-Za-z]+";
        token VALUE = r"[^\r\n]+";
        #[prefix] pub head ::= "HELLO\r\n" (NAME ": " VALUE "\r\n")* "\r\n";
    }

    let head = b"HELLO\r\nSize: 3\r\n\r\n";
    let message = [head, &b"\0\xff?"[..]].concat();
    assert_eq!(g::parse(&message).unwrap().1, b"\0\xff?");
    assert!((0..head.len()).all(|cut| g::parse(&head[..cut]).unwrap_err().is_incomplete()));
    assert!(!g::parse(b"HELP").unwrap_err().is_incomplete());
}

sentential::grammar! {
    #[recover]
    #[max_depth(20)]
    mod sums;
    skip r"\s+" r"#.*";
    token NUM: u8 = r"[0-9]+";

    #[prefix]
    pub sum: u8 ::= terms:term+ % "+" => { terms.iter().sum() };
    term: u8 ::= NUM | "(" sum ")";

    #[prefix]
    pub dots: usize ::= "."*;
}

#[test]
fn the_rest_starts_right_after_the_last_token() {
    assert_eq!(
        sums::parse(" 1 + 2 # three\n3").unwrap(),
        (3, " # three\n3")
    );
    assert_eq!(sums::parse("1 + 2").unwrap(), (3, ""));
    assert_eq!(sums::parse("\u{feff}1é").unwrap(), (1, "é"));
    assert_eq!(sums::parse_dots("  1").unwrap(), (0, "  1"));
}

#[test]
fn the_rest_is_not_judged_and_there_is_no_backing_up() {
    assert_eq!(sums::parse("1 999").unwrap(), (1, " 999"));
    assert_eq!(sums::parse("1 + 999").unwrap_err().span().range(), 4..7);
    assert_eq!(sums::parse("1 + )").unwrap_err().span().range(), 4..5);
    assert!(sums::parse("1 +").unwrap_err().is_incomplete());
    assert!(sums::parse(&"(".repeat(10_000)).is_err());
}

#[test]
fn checks_trees_and_recovery_stop_there_too() {
    assert!(sums::GRAMMAR.check("1 + 2 ) ? (").is_empty());
    assert!(sums::GRAMMAR.trace("1 + 2 ) ? (").error().is_none());
    assert_eq!(
        sums::GRAMMAR.tree("1 + 2 ) ? (").unwrap().leaves().count(),
        3
    );

    let (value, errors) = sums::parse_partial("(1 + ) + 3 + 4 ) ? (");
    assert_eq!(value.map(|(_, rest)| rest), Some(" ) ? ("));
    assert_eq!(errors.len(), 1, "{errors:?}");
}
