//! `switch`, `#[if]` and `x<+Name>`.

use crate::{check_headlines, tree};
use sentential_tests::suite;

suite!(copies_share_one_type [ll, table, lalr, adaptive, peg] {
    mod g;
    token N = r"[a-z]";
    switch In Yield;
    left "in";
    pub s ::=
        | "for" e "in" e<+In> => For
        | "gen" s<+Yield> => Generator
        | "fn" s<-Yield> => Function
        | e<+In> => Value;
    e ::=
        | #[if(In)] e "in" e => In
        | #[if(Yield)] "yield" N => Yield
        | #[if(!Yield)] "yield" => Word
        | "[" e<+In>* % "," "]" => List
        | N => N;
} {
    assert_eq!(tree(g::parse("for a in b in c")).unwrap(), "For(N(a), In(N(b), N(c)))");
    assert_eq!(tree(g::parse("for [a in b] in c")).unwrap(), "For(List([In(N(a), N(b))]), N(c))");
    assert_eq!(tree(g::parse("gen [yield a]")).unwrap(), "Generator(Value(List([Yield(a)])))");
    assert_eq!(tree(g::parse("gen fn yield")).unwrap(), "Generator(Function(Value(Word)))");
    assert_eq!(g::parse("[yield a]").unwrap_err().span().start, 7);
    assert_eq!(g::parse("gen [yield]").unwrap_err().span().start, 10);

    let node = g::GRAMMAR.tree("gen [a]").unwrap().to_string();
    assert!(node.contains("e\n") && !node.contains("Yield"), "{node}");
});

suite!(reach_through_templates_and_predicates [peg] {
    mod g;
    switch Strict;
    twice<T>: () ::= !reserved T !reserved T;
    reserved: () ::= #[if(Strict)] "let" | "if";
    pub s: () ::= "strict" twice<("let" | "x")><+Strict> | twice<("let" | "x")>;
} {
    assert!(g::parse("x let").is_ok() && g::parse("strict x x").is_ok());
    assert!(g::parse("strict x let").is_err());
});

#[test]
fn switch_is_still_a_name_for_a_rule() {
    check_headlines(r#"mod g; s ::= switch; switch ::= "switch";"#, &[]);
}

#[test]
fn mistakes_are_named() {
    let check = |rules: &str, expected| check_headlines(&format!("mod g; {rules}"), expected);
    check(r#"s ::= #[if(In)] "a";"#, &["unknown switch `In`"]);
    check(r#"switch A; s ::= "a";"#, &["switch `A` is never tested"]);
    check(
        r#"switch A; s ::= t<+A, -A>; t ::= #[if(A)] "a";"#,
        &["switch `A` is in this list twice"],
    );
    check(
        r#"switch A; s ::= t<+A>; t ::= #[if(A)] "a" | #[if(!A)] "b";"#,
        &[r#"`t ::= #[if(!A)] "b"` can never match"#],
    );
    check(
        r#"switch A; s ::= #[if(A)] "a";"#,
        &[
            "switch `A` is never turned on",
            "entry rule `s` matches no input",
            r#"`s ::= #[if(A)] "a"` can never match"#,
        ],
    );
}

#[test]
fn too_many_combinations_stop_at_a_budget() {
    let names: Vec<_> = (0..24).map(|index| format!("S{index}")).collect();
    let alternative = |name| format!(r#"| "on{name}" s<+{name}> | #[if({name})] "is{name}""#);
    let alternatives: String = names.iter().map(alternative).collect();

    let text = format!("mod g; switch {}; s ::= {alternatives};", names.join(" "));
    check_headlines(&text, &["`s` makes the parser too large to build"]);
}
