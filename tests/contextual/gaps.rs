//! `#[no_skip]` and `#[same_line]` inside rules.

/// Runs `$body` with the grammar as the module `g`, under both lexers and two kinds of parser.
macro_rules! under_all {
    ({ $($grammar:tt)* } $body:block) => {
        under_all!(@one [#[lexer(plain)]] { $($grammar)* } $body);
        under_all!(@one [#[lexer(contextual)]] { $($grammar)* } $body);
        under_all!(@one [#[lexer(contextual)] #[parser(lalr)]] { $($grammar)* } $body);
    };
    (@one [$($option:tt)*] { $($grammar:tt)* } $body:block) => {{
        sentential::grammar! { $($option)* mod g; $($grammar)* }
        $body
        assert!((0..8).all(|seed| g::parse(&g::GRAMMAR.generate(seed, 10)).is_ok()));
    }};
}

#[test]
fn a_bracket_that_touches_is_a_call() {
    under_all!({
        token NAME = r"[a-z]+";
        pub items ::= item*;
        item ::= NAME => Name | NAME #[no_skip] "(" items ")" => Call | "(" items ")" => Group;
    } {
        assert_eq!(g::parse("f( x )").unwrap().0.len(), 1);
        assert_eq!(g::parse("f (x)").unwrap().0.len(), 2);
        assert_eq!(g::parse("f)").unwrap_err().expected().len(), 3);
    });
}

#[test]
fn a_string_with_holes_needs_no_mode() {
    sentential::grammar! {
        #[lexer(contextual)]
        mod g;
        token NAME = r"[a-z]+";
        token CHARS = r"[^'{]+";
        pub value ::= NAME => Name | #[no_skip] "'" part* "'" => Text;
        part ::= CHARS => Chars | "{" value "}" => Hole;
    }

    let tree = g::parse(" ' a { 'b' } ' ").unwrap();
    let expected = r#"Text([Chars(" a "), Hole(Text([Chars("b")])), Chars(" ")])"#;
    assert_eq!(format!("{tree:?}"), expected);
}

#[test]
fn the_first_symbol_that_has_text_need_not_touch() {
    under_all!({
        token DIGITS: u64 = r"[0-9]+";
        pub list: Vec<(bool, u64)> ::= "[" number* % "," "]";
        #[no_skip] number: (bool, u64) ::= "-"? DIGITS;
    } {
        assert_eq!(g::parse("[ 1, -2 ]").unwrap(), [(false, 1), (true, 2)]);
        assert!(g::parse("[- 2]").is_err());
    });
}

#[test]
fn a_condition_on_a_symbol_that_matches_nothing_lapses() {
    under_all!({
        pub s ::= "<" #[no_skip] "!"? ">" #[no_skip] tail;
        tail ::= "+"* "-"? ";";
    } {
        assert!(g::parse("< >+ + - ;").is_ok() && g::parse("<! >;").is_ok());
        assert!(g::parse("< !>;").is_err());
        assert!(g::parse("<> ;").is_err() && g::parse("<> -;").is_err());
    });
}

#[test]
fn an_operator_on_a_new_line_is_not_split() {
    under_all!({
        token NAME = r"[a-z]+";
        left "+";
        precedence SIGN;
        precedence "++";
        pub s: String ::= "return" #[same_line] e;
        e: String ::= a:e "+" b:e => { format!("({a}+{b})") }
                    | #[prec(SIGN)] "+" a:e => { format!("(+{a})") }
                    | a:e #[same_line] "++" => { format!("({a}++)") }
                    | n:NAME => { n.into() };
    } {
        assert_eq!(g::parse("return a ++\n+ b + c").unwrap(), "(((a++)+b)+c)");
        assert!(g::parse("return a\n++b").is_err());
        assert!(g::parse("return\na").is_err() && g::parse("return\r+a").is_err());
    });
}

#[test]
fn a_literal_runs_into_a_word_only_if_that_must_touch() {
    sentential::grammar! {
        #[lexer(contextual)]
        mod g;
        token NAME = r"[a-z]+";
        token DIGITS = r"[0-9]+";
        pub s ::= "v" #[no_skip] DIGITS => Version | "v" NAME => Verb;
    }

    assert_eq!(g::parse("v1").unwrap(), g::S::Version("1"));
    assert_eq!(g::parse("v x").unwrap(), g::S::Verb("x"));
    assert!(g::parse("vx").is_err() && g::parse("v 1").is_err());
}

#[test]
fn a_conflict_in_a_rule_under_a_condition_gets_its_fix() {
    let grammar = r#"mod g; pub s ::= "r" #[same_line] e; e ::= e "+" e | "n";"#;
    let errors = sentential_compiler::expand(grammar.parse().unwrap()).errors;
    assert!(!errors.is_empty());
    assert!(errors.iter().all(|it| it.message().contains("left \"+\"")));
}
