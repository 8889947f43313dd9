//! Grammars that lean on their tokens, and what they read once any report on them is fixed.

use sentential_fixed::fixed_grammar;

#[test]
fn a_value_is_the_rest_of_its_line() {
    fixed_grammar! {
        mod g;
        skip r"[ \t]+";
        token KEY = r"[a-z]+";
        token VALUE = r"[^\n]+";
        pub file ::= (KEY "=" VALUE "\n")*;
    }

    assert_eq!(
        g::parse("name = Corner shop\nmotto = a=b\n").unwrap().0,
        [("name", "Corner shop"), ("motto", "a=b")]
    );
}

#[test]
fn a_priority_leaves_a_grammar_that_accepts_nothing() {
    fixed_grammar! {
        #[no_skip]
        mod g;
        token NAME = r"[a-z]+";
        #[priority(-1)] token VALUE = r"[^\n]+";
        pub pair ::= NAME "=" VALUE;
    }

    assert_eq!(g::parse("a=b").unwrap(), g::Pair("a", "b"));
}

#[test]
fn a_later_token_takes_text_from_an_earlier_one() {
    fixed_grammar! {
        #[no_skip]
        mod g;
        token NUM = r"[0-9]+";
        token TAG = r"[0-9]*[a-z-][0-9a-z-]*";
        pub version ::= NUM "." NUM ("-" TAG)?;
    }

    assert_eq!(
        g::parse("1.0-rc").unwrap(),
        g::Version("1", "0", Some("rc"))
    );
}

#[test]
fn two_closing_angles_are_also_a_shift() {
    fixed_grammar! {
        mod g;
        token NAME = r"[a-z]+";
        left ">";
        left ">>";
        pub stmt ::= "let" ty "=" e;
        ty ::= NAME ("<" ty ">")?;
        e: String ::= a:e ">" b:e => { format!("({a}>{b})") }
                    | a:e ">>" b:e => { format!("({a}>>{b})") }
                    | n:NAME => { n.to_owned() };
    }

    assert_eq!(
        g::parse("let list<list<int>> = a > b >> c").unwrap().1,
        "(a>(b>>c))"
    );
    assert!(g::parse("let int = a > > b").is_err());
    assert!(g::parse("let let = a").is_err());
}

#[test]
fn a_skip_swallows_the_token_that_ends_a_line() {
    fixed_grammar! {
        mod g;
        skip r"\s+" r"#[^\n]*";
        token WORD = r"[a-z]+";
        pub file ::= lines:line* %% "\n"+;
        line ::= WORD+;
    }

    for text in [
        "go north \ntake lamp\n",
        "go north\r\ntake lamp\r\n",
        "go north\n  take lamp",
        "go\n\ntake",
    ] {
        assert_eq!(g::parse(text).unwrap().lines.len(), 2, "{text:?}");
    }
}

#[test]
fn a_comment_swallows_the_token_that_ends_a_line() {
    fixed_grammar! {
        mod g;
        skip r"[ \t]+" r"#[^\n]*\n";
        token WORD = r"[a-z]+";
        pub file ::= lines:line* %% "\n"+;
        line ::= WORD+;
    }

    assert_eq!(g::parse("go # far\ntake\n").unwrap().lines.len(), 2);
}

#[test]
fn the_implied_skip_joins_two_rows() {
    fixed_grammar! {
        mod g;
        token CELL = r"[^,\r\n]+";
        pub file ::= row+ % "\r\n";
        row ::= (CELL?)+ % ",";
    }

    assert!(g::parse("a,b\n,d\n").is_err());
    assert_eq!(g::parse("a,b\r\n,d").unwrap().0.len(), 2);
}

#[test]
fn declaring_a_literal_in_a_mode_takes_it_from_the_default_mode() {
    fixed_grammar! {
        mod g;
        skip r" +";
        token NAME = r"[a-z]+";
        #[push(value)] token "=";
        mode value { token VALUE = r"[^\n]+"; #[pop] token "\n"; }
        pub file ::= (NAME "=" VALUE)* %% "\n"+;
    }

    assert!(g::parse("a=1\n\nb=2\n").is_ok());
}

#[test]
fn binary_data_that_starts_like_a_byte_order_mark() {
    fixed_grammar! {
        #[bytes] #[no_skip]
        mod g;
        pub all: &[u8] ::= r"(?s-u).+";
    }

    assert_eq!(g::parse(b"\xef\xbb\xbfab").unwrap().len(), 5);
}

#[test]
fn a_slash_divides_or_begins_a_pattern() {
    sentential::grammar! {
        #[lexer(contextual)]
        mod g;
        skip r"\s+" r"/\*(?s:.*?)\*/";
        token NAME = r"[a-z]+";
        token PATTERN = r"/[^/\n]+/";
        pub quotient: Vec<&str> ::= (NAME | PATTERN)+ % "/";
    }

    assert_eq!(
        g::parse("/* c */ a / b / /x y/ / c").unwrap(),
        ["a", "b", "/x y/", "c"]
    );
}

#[test]
fn named_parts_of_patterns_and_counted_repetition() {
    sentential::grammar! {
        #[no_skip]
        mod g;
        fragment HEX = r"[0-9a-f]";
        token PAIR = r"{HEX}{2}";
        pub address: Vec<&str> ::= PAIR{2,3} % ":";
    }

    assert_eq!(g::parse("0a:ff").unwrap(), ["0a", "ff"]);
    assert!(g::parse("0a").is_err() && g::parse("0a:0a:0a:0a").is_err());
}

#[test]
fn a_head_is_read_from_the_front_of_a_buffer() {
    sentential::grammar! {
        #[lexer(contextual)] #[no_skip]
        mod g;
        token NAME = r"[A-Za-z]+";
        token VALUE = r"[^\r\n]+";
        #[prefix] pub head ::= "HELLO\r\n" (NAME ": " VALUE "\r\n")* "\r\n";
    }

    let head = "HELLO\r\nSize: 3\r\n\r\n";
    assert_eq!(g::parse(&format!("{head}\0??")).unwrap().1, "\0??");
    assert!((0..head.len()).all(|cut| g::parse(&head[..cut]).unwrap_err().is_incomplete()));
    assert!(!g::parse("HELP").unwrap_err().is_incomplete());
}

#[test]
fn an_open_string_is_incomplete_and_garbage_is_not() {
    sentential::grammar! {
        mod g;
        pub e ::= r#""[^"]*""# => Text | r"[a-z]+" => Atom | "(" e* ")" => List;
    }

    assert!(g::parse("(say \"two\nlines").unwrap_err().is_incomplete());
    assert!(!g::parse("(say ?").unwrap_err().is_incomplete());
}
