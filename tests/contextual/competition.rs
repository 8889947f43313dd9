//! Which tokens compete under the contextual lexer, and which wins.

use sentential::ErrorKind;

#[test]
fn a_value_is_the_rest_of_its_line() {
    sentential::grammar! {
        #[lexer(contextual)]
        mod g;
        skip r"[ \t]+";
        token KEY = r"[a-z]+";
        token VALUE = r"[^\n]+";
        pub file ::= (KEY "=" VALUE "\n")*;
    }

    let text = "name = Corner shop\nmotto = a=b\n";
    let pairs = [("name", "Corner shop"), ("motto", "a=b")];
    assert_eq!(g::parse(text).unwrap().0, pairs);
    assert!(g::GRAMMAR.check(text).is_empty() && g::GRAMMAR.tree(text).is_ok());
    assert!((0..20).all(|seed| g::parse(&g::GRAMMAR.generate(seed, 12)).is_ok()));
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

    let parts = g::parse("/* c */ a / b / /x y/ / c").unwrap();
    assert_eq!(parts, ["a", "b", "/x y/", "c"]);
}

#[test]
fn keywords_are_soft_unless_excepted_and_never_split_a_word() {
    sentential::grammar! {
        #[lexer(contextual)]
        mod g;
        #[except("if", "goto")] token NAME = r"[a-z]+";
        token FIELD = r"[a-z]+";
        pub stmt ::= "let" NAME ("." FIELD)* => Let | "if" NAME => If;
    }

    let soft = g::Stmt::Let("let", vec!["if", "goto"]);
    assert_eq!(g::parse("let let.if.goto").unwrap(), soft);
    assert!(g::parse("let iffy").is_ok() && g::parse("letx").is_err());
    assert_eq!(g::parse("let a.").unwrap_err().expected(), ["FIELD"]);

    let error = g::parse("let if").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::UnexpectedToken);
    assert!(error.to_string().contains("found \"if\""), "{error}");
    assert_eq!(g::parse("let goto").unwrap_err().span().range(), 4..8);
}

#[test]
fn the_plain_lexer_excepts_words_too() {
    sentential::grammar! {
        mod g;
        #[priority(1)] #[except("if", "goto", "add")] token NAME = r"[a-z]+";
        token HEX = r"[0-9a-f]+";
        pub word ::= NAME => Name | HEX => Hex | "if" => If;
    }

    assert_eq!(g::parse("bad").unwrap(), g::Word::Name("bad"));
    assert_eq!(g::parse("add").unwrap(), g::Word::Hex("add"));
    assert_eq!(g::parse("if").unwrap(), g::Word::If);
    let error = g::parse("goto").unwrap_err();
    assert!(error.to_string().contains("found \"goto\""), "{error}");
}

#[test]
fn a_doc_comment_is_a_token_only_where_it_is_wanted() {
    sentential::grammar! {
        #[lexer(contextual)]
        mod g;
        skip r"\s+" r"//.*";
        #[priority(1)] token DOC = r"///.*";
        pub item ::= DOC* "fn" "(" ")";
    }

    let item = g::parse("/// one\n// no\nfn /// neither\n()").unwrap();
    assert_eq!(item.0, ["/// one"]);
}

#[test]
fn the_implied_skip_yields_to_a_token_that_can_come() {
    sentential::grammar! {
        #[lexer(contextual)]
        mod g;
        token KEY = r"[a-z]+";
        token TEXT = r"[^\r\n]+";
        pub file ::= (KEY ":" TEXT "\r\n")*;
    }

    assert_eq!(g::parse(" a : b \r\n").unwrap().0, [("a", " b ")]);
    assert!(g::parse("\na:b\r\n").is_err());
}

#[test]
fn a_literal_may_run_into_a_token_that_must_touch() {
    sentential::grammar! {
        #[lexer(contextual)] #[no_skip]
        mod g;
        pub version: &str ::= "v" r"[0-9]+";
    }

    assert_eq!(g::parse("v12").unwrap(), "12");
}

#[test]
fn a_byte_order_mark_is_data_where_a_token_matches_it() {
    sentential::grammar! {
        #[lexer(contextual)] #[bytes] #[no_skip]
        mod any;
        pub all: &[u8] ::= r"(?s-u).+";
    }
    sentential::grammar! {
        #[lexer(contextual)] #[bytes] #[no_skip]
        mod letters;
        pub all: &[u8] ::= r"[a-z]+";
    }

    assert_eq!(any::parse(b"\xef\xbb\xbfab").unwrap().len(), 5);
    assert_eq!(letters::parse(b"\xef\xbb\xbfab").unwrap(), b"ab");
}

#[test]
fn tokens_in_a_predicate_compete() {
    sentential::grammar! {
        #[lexer(contextual)] #[parser(peg)]
        mod g;
        token NAME = r"[a-z]+";
        pub names: Vec<&str> ::= (!"end" !(NAME "stop") NAME)*;
    }

    assert_eq!(g::parse("stop a b").unwrap(), ["stop", "a", "b"]);
    assert!(g::parse("a end").is_err() && g::parse("a stop").is_err());
}

/// Code cannot tell whether `end` closes a block, and hands input that nests deep to the tables.
#[test]
fn a_word_that_only_the_whole_stack_can_settle() {
    sentential::grammar! {
        #[lexer(contextual)]
        mod g;
        token NAME = r"[a-z]+";
        pub names: usize ::= all:item* => { all.iter().sum() };
        item: usize ::= NAME => { 1 } | "do" names "end" | "-" item;
    }

    assert_eq!(g::parse("end do a do end end end").unwrap(), 3);
    assert_eq!(g::parse(&("- ".repeat(5_000) + "do a end end")).unwrap(), 2);
}

#[test]
fn a_skip_that_its_function_refuses_is_not_read_as_tokens() {
    sentential::grammar! {
        #[lexer(contextual)]
        mod g;
        skip " ";
        skip "-[" with bracketed;
        pub marks: usize ::= all:("-" | "[")* => { all.len() };
    }

    assert_eq!(g::parse("- -[ ] [").unwrap(), 2);
    assert!(g::parse("- -[").is_err());
}

fn bracketed(_: &str, rest: &str) -> Option<usize> {
    Some(rest.find(']')? + 1)
}

#[test]
fn a_pattern_may_list_the_words_that_names_except() {
    sentential::grammar! {
        #[lexer(contextual)]
        #[parser(lr(*))]
        mod g;
        #[except("if", "else", "enum")]
        token NAME = r"[a-z]+";
        token RESERVED = r"if|else|enum";
        pub stmt: String ::= "if" a:NAME "else" b:NAME => { format!("{a}|{b}") }
            | a:NAME #[no_skip] "." b:(NAME | RESERVED) => { format!("{a}.{b}") };
    }

    assert_eq!(g::parse("if ifs else el").unwrap(), "ifs|el");
    for input in ["a.if", "a.enum", "a.enums", "en.els"] {
        assert_eq!(g::parse(input).unwrap(), input);
    }
    assert_eq!(g::parse("enum.a").unwrap_err().span().start, 0);
    assert_eq!(g::parse("if a elseb").unwrap_err().span().start, 5);
}

fn to_end_of_line(_: &str, rest: &str) -> Option<usize> {
    assert!(!rest.starts_with('1'), "this is a shift");
    Some(rest.find('\n').unwrap_or(rest.len()))
}

#[test]
fn a_with_function_runs_only_for_a_token_that_can_come() {
    sentential::grammar! {
        #[lexer(contextual)]
        mod g;
        token N = r"[0-9]+";
        token LINE = r"<<" with to_end_of_line;
        pub items: Vec<&str> ::= (N | LINE)+ % shift;
        shift: () ::= "<" #[no_skip] "<";
    }

    assert_eq!(
        g::parse("2 <<1 << <<a b\n<<1").unwrap(),
        ["2", "1", "<<a b", "1"]
    );
}
