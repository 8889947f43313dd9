//! The grammars of `ui/conflicts`, with the fixes that their errors offer.
#![deny(deprecated)]

#[test]
fn precedence_lines_in_the_customary_order() {
    sentential::grammar! {
        mod mended;
        token NUM: i32 = r"[0-9]+";
        left "||";
        left "&&";
        left "==";
        left "+" "-";
        left "*" "/";
        right PREFIX;
        right "^";
        expr: i32 ::= l:expr "+" r:expr => { l + r }
                    | l:expr "-" r:expr => { l - r }
                    | l:expr "*" r:expr => { l * r }
                    | l:expr "/" r:expr => { l / r }
                    | l:expr "^" r:expr => { l.pow(r as u32) }
                    | l:expr "==" r:expr => { (l == r).into() }
                    | l:expr "&&" r:expr => { l & r }
                    | l:expr "||" r:expr => { l | r }
                    | #[prec(PREFIX)] "-" e:expr => { -e }
                    | NUM;
    }
    assert_eq!(mended::parse("1 + 1 - 1").unwrap(), 1);
    assert_eq!(mended::parse("-2 ^ 2 * 3 + 8 / 2").unwrap(), -8);
    assert_eq!(mended::parse("1 || 1 == 2 && 0").unwrap(), 1);
}

#[test]
fn precedence_lines_among_others() {
    sentential::grammar! {
        mod mended;
        right "?" ":";
        left "+" "-";
        left "*" "%";
        left "[";
        expr ::= expr ("+" | "-") expr | expr "*" expr | expr "%" expr
               | expr "?" expr ":" expr => Choice | expr "[" expr "]" | "x";
    }
    assert!(mended::parse("x ? x % x * x : x [ x ] - x").is_ok());
}

#[test]
fn an_associativity_for_a_tie() {
    sentential::grammar! {
        mod mended;
        right "=";
        expr: String ::= l:expr "=" r:expr => { format!("({l}={r})") } | "x" => { "x".into() };
    }
    assert_eq!(mended::parse("x = x = x").unwrap(), "(x=(x=x))");
}

#[test]
fn precedence_through_an_inline_rule() {
    sentential::grammar! {
        mod mended;
        left "+";
        left "*";
        expr: String ::= l:expr o:op r:expr => { format!("({l}{o}{r})") } | "x" => { "x".into() };
        #[inline] op: char ::= "+" => { '+' } | "*" => { '*' };
    }
    assert_eq!(mended::parse("x + x * x + x").unwrap(), "((x+(x*x))+x)");
}

#[test]
fn a_level_for_application() {
    sentential::grammar! {
        mod mended;
        token NAME = r"[a-z]+";
        left NAME "(" APPLY;
        term: String ::= #[prec(APPLY)] f:term x:term => { format!("({f} {x})") } | "(" term ")" | n:NAME => { n.into() };
    }
    assert_eq!(mended::parse("f x (g y)").unwrap(), "((f x) (g y))");
}

#[test]
fn greed() {
    sentential::grammar! {
        mod bottom_up;
        stmt: String ::= "if" "c" s:stmt => { format!("if({s})") }
                       | #[greedy] "if" "c" s:stmt "else" t:stmt => { format!("if({s},{t})") }
                       | "x" => { "x".into() };
    }
    sentential::grammar! {
        #[parser(ll)]
        mod top_down;
        stmt: usize ::= #[greedy] "if" "c" s:stmt t:("else" stmt)? => { s * 2 + usize::from(t.is_some()) } | "x" => { 0 };
    }
    assert_eq!(
        bottom_up::parse("if c if c x else x").unwrap(),
        "if(if(x,x))"
    );
    assert_eq!(top_down::parse("if c if c x else x").unwrap(), 2);
}

#[test]
fn inline_rules() {
    sentential::grammar! {
        mod mended;
        s ::= a "x"* "1" | b "x"* "2";
        #[inline] a ::= "k";
        #[inline] b ::= "k";
    }
    assert!(mended::parse("k x x x x 1").is_ok() && mended::parse("k x x x x 2").is_ok());
}

#[test]
fn a_list_with_a_last_separator() {
    sentential::grammar! {
        mod mended;
        token NAME = r"[a-z]+";
        call ::= NAME "(" NAME+ %% "," ")";
    }
    assert!(mended::parse("f(a, b,)").is_ok() && mended::parse("f(a, b, c)").is_ok());
}

#[test]
fn reordered_choice() {
    sentential::grammar! {
        #[parser(peg)]
        mod mended;
        word ::= "a" "b" / "a";
    }
    assert!(mended::parse("a b").is_ok() && mended::parse("a").is_ok());
}

#[test]
fn a_repetition_that_stops_sooner() {
    sentential::grammar! {
        #[parser(peg)]
        mod mended;
        block ::= "begin" (!"end" word)* "end";
        word ::= "go" / "stop" / "end";
    }
    assert!(mended::parse("begin go stop end").is_ok());
}

/// A test that a grammar accepts both inputs of its report under the parser that the report names.
macro_rules! under {
    ($name:ident $parser:tt { $($rules:tt)* } $example:literal $compare:literal) => {
        #[test]
        fn $name() {
            sentential::grammar! { #[parser $parser] mod mended; $($rules)* }
            assert!(mended::parse($example).is_ok() && mended::parse($compare).is_ok());
        }
    };
}

under!(slr (slr) { sum ::= "1" "+" sum | "1"; } "1" "1 + 1");
under!(lalr (lalr) { s ::= l "=" r | r; l ::= "*" r | "x"; r ::= l; } "* x = x" "x = x");
under!(lr1 (lr(1)) { s ::= "a" x "1" | "a" y "2" | "b" x "2" | "b" y "1"; x ::= "c"; y ::= "c"; } "a c 1" "b c 1");
under!(lr3 (lr(3)) { s ::= a "x" "x" "1" | b "x" "x" "2"; a ::= "k" | "(" a ")"; b ::= "k" | "[" b "]"; } "k x x 1" "k x x 2");
under!(lr0 (lr(0)) { s ::= a | b; a ::= "(" a ")" | "0"; b ::= "(" b "]" | "1"; } "((((0))))" "((((1]]]]");
under!(ll1 (ll(1)) { sum ::= sum "+" term | term; term ::= "f" | "f" "(" ")"; } "f + f" "f ( )");
under!(ll2 (ll(2)) { s ::= a "a" "b" "d" | "c" a "b" "c" "d" => Long; a ::= "a" | "b" | ; } "a b d" "c a b c d");
under!(adaptive (adaptive) { s ::= a "1" | b "2"; a ::= "k" | a "x"; b ::= "k" | b "x"; } "k x x x x 1" "k x x x x 2");
