//! `!x` for tokens.

use crate::{check_headlines, tree};
use sentential_tests::suite;

suite!(at_the_start_of_a_statement [ll, table, lalr, star, adaptive, peg] {
    mod g;
    token N = r"[a-z]";
    left "+";
    pub s ::= !("{" | "fn") e ";" => Value | "{" s* "}" => Block;
    e ::= e "+" e => Add | "{" "}" => Object | function | N => N;
    function: E ::= "fn" => Function;
} {
    assert_eq!(tree(g::parse("{}")).unwrap(), "Block([])");
    assert_eq!(tree(g::parse("a + {} + fn;")).unwrap(), "Value(Add(Add(N(a), Object), Function))");
    assert_eq!(g::parse("{} + a;").unwrap_err().span().start, 3);
    assert_eq!(g::parse("fn;").unwrap_err().span().start, 0);
});

suite!(at_the_end_of_an_alternative [ll, table, lalr, adaptive, peg] {
    mod g;
    pub s ::= "if" s !"else" => If | "if" s "else" s => IfElse | "x" => X;
    pub words: usize ::= word* "b"? => { 0 };
    word: () ::= "a" !"b" | "c";
} {
    assert_eq!(tree(g::parse("if if x else x")).unwrap(), "If(IfElse(X, X))");
    assert!(g::parse_words("a c b").is_ok());
    assert_eq!(g::parse_words("c a b").unwrap_err().span().start, 4);
});

suite!(compete_under_the_contextual_lexer [ll, table, lalr, star, adaptive, peg] {
    #[lexer(contextual)]
    mod g;
    token NAME = r"[a-z]+";
    pub block ::= "do" statement* "." => Block | "if" block !"else" => If | "if" block "else" block => Else;
    statement ::= target "=" NAME ";" => Assign | "!" NAME !"then" ";"? => Call;
    target: &str ::= !("let" | "var") NAME;
} {
    assert!(g::parse("do a = let; letter = var; ! then .").is_ok());
    assert!(g::parse("if if do . else do .").is_ok());
    assert_eq!(g::parse("do ! a then = b; .").unwrap_err().span().range(), 7..11);

    // The word is seen as the keyword that it is, but is never offered or generated there.
    let error = g::parse("do a = b; let = c; .").unwrap_err();
    assert_eq!(error.span().range(), 10..13);
    assert!(!error.to_string().contains("var"), "{error}");
    assert_eq!(g::GRAMMAR.check("do var = a; .").len(), 1);
    for seed in 0..20 {
        let text = g::GRAMMAR.generate(seed, 20);
        assert!(g::parse(&text).is_ok(), "{text}");
    }
});

suite!(hold_on_the_same_line_too {
    mod g;
    token NAME = r"[a-z]+";
    pub s: () ::= "go" !"-" #[same_line] e;
    pub e: () ::= "-" e | NAME "-"?;
} {
    assert!(g::parse("go a -").is_ok());
    assert!(g::parse("go -a").is_err() && g::parse("go\na").is_err());
});

#[test]
fn mistakes_are_named() {
    let check = |rules: &str, expected| check_headlines(&format!("mod g; {rules}"), expected);
    check(r#"s ::= "a" !"b" "c";"#, &[r#"`!"b"` rules out nothing"#]);
    check(
        r#"s ::= "a" | !"b" "b";"#,
        &[r#"`s ::= !"b" "b"` can never match"#],
    );
    check(
        r#"s ::= !t "a" | t; t ::= "b" "c";"#,
        &["`!` before a phrase needs `#[parser(peg)]`"],
    );
}
