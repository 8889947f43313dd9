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
