//! Grammars whose tokens do not suit their rules, and what they read once they are fixed.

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
