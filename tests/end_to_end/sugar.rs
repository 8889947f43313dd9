//! Each piece of EBNF: what it matches, its value, and that it causes no conflict of its own.

use super::*;

suite!(lists [auto, ll, table, slr, lalr, lr1, canonical, adaptive, peg] {
    mod g;
    token N: u8 = r"[0-9]+";
    pub trailing: Vec<u8> ::= "[" N* %% "," "]";
    pub separated: Vec<u8> ::= "(" N+ % "," ")";
    pub nested: Vec<Vec<u8>> ::= ("<" N* ">")+;
} {
    assert_eq!(g::parse("[1,2,]").unwrap(), [1, 2]);
    assert_eq!(g::parse("[1,2]").unwrap(), [1, 2]);
    assert!(g::parse("[]").unwrap().is_empty());
    assert_eq!(g::parse("[1,,]").unwrap_err().span().start, 3);
    assert!(g::parse("[,]").is_err());
    assert_eq!(g::parse_separated("(3, 4)").unwrap(), [3, 4]);
    assert!(g::parse_separated("(3,)").is_err() && g::parse_separated("()").is_err());
    assert_eq!(g::parse_nested("<1 2> <> <3>").unwrap(), [vec![1, 2], vec![], vec![3]]);
});

suite!(values {
    mod g;
    token N: u8 = r"[0-9]+";
    token WORD = r"[a-z]+";
    pub all ::= flag:"!"? count:"#"* maybe:[ "=" N ] many:{ "," WORD } pair:(":" N WORD) op:("+" | "-" | WORD)
                same:("<" N | ">" N) mixed:("?" N | "%" WORD | "~") picked:(_:N N);
} {
    assert_eq!(
        show(g::parse("! ## =1 ,a ,b :2 c - >3 %d 4 5")),
        r#"All { flag: true, count: 2, maybe: Some(1), many: ["a", "b"], pair: (2, "c"), op: "-", same: 3, mixed: PercentWord("d"), picked: 5 }"#
    );
    assert_eq!(
        show(g::parse(":2 c x <3 ~ 4 5")),
        r#"All { flag: false, count: 0, maybe: None, many: [], pair: (2, "c"), op: "x", same: 3, mixed: Tilde, picked: 5 }"#
    );
});

suite!(a_name_inside_a_group_names_the_whole {
    mod g;
    token N: u8 = r"[0-9]+";
    pub item ::= first:N ("=" value:N)? ("," rest:N)*;
} {
    assert_eq!(show(g::parse("1 = 2, 3, 4")), "Item { first: 1, value: Some(2), rest: [3, 4] }");
});

suite!(shared_and_clashing_options [auto, ll, table, slr, lalr, lr1] {
    mod g;
    pub item ::= p:"pub"? "fn" => Fn | p:"pub"? "struct" => Struct | "pub" "use" => Use | a:"a"? "a" => A;
} {
    assert_eq!(show(g::parse("pub fn")), "Fn { p: true }");
    assert_eq!(show(g::parse("struct")), "Struct { p: false }");
    assert_eq!(show(g::parse("pub use")), "Use");
    assert_eq!(show(g::parse("a")), "A { a: false }");
    assert_eq!(show(g::parse("a a")), "A { a: true }");
});

suite!(lists_whose_end_is_known_late {
    mod g;
    token N: u8 = r"[0-9]+";
    pub s ::= N+ % "," ","? ";" => Loose | "(" N+ "/" N+ "x" => Two | "(" N+ "/" N "y" => One | "[" N* N "]" => Last;
} {
    assert_eq!(show(g::parse("1, 2, ;")), "Loose([1, 2], true)");
    assert_eq!(show(g::parse("1, 2 ;")), "Loose([1, 2], false)");
    assert_eq!(show(g::parse("( 1 2 / 3 4 x")), "Two([1, 2], [3, 4])");
    assert_eq!(show(g::parse("( 1 2 / 3 y")), "One([1, 2], 3)");
    assert_eq!(show(g::parse("[ 1 2 3 ]")), "Last([1, 2], 3)");
});

suite!(twenty_options [auto, lalr] {
    mod g;
    pub s: u8 ::= "a"? "b"? "c"? "d"? "e"? "f"? "g"? "h"? "i"? "j"? "k"? "l"? "m"? "n"? "o"? "p"? "q"? "r"? "s"? "t"? "x" => { 1 }
                | "a" "b" "c" "d" "e" "f" "g" "h" "i" "j" "k" "l" "m" "n" "o" "p" "q" "r" "s" "t" "y" => { 2 };
} {
    assert_eq!(g::parse("a b c k x").unwrap(), 1);
    assert_eq!(g::parse("abcdefghijklmnopqrstx").unwrap(), 1);
    assert_eq!(g::parse("abcdefghijklmnopqrsty").unwrap(), 2);
});

suite!(textbook_notation {
    mod g;
    <if-stmt> ::= "if" <expr> <stmt> [ "else" <stmt> ] "fi" $;
    <stmt> ::= | 's' <more stmts> | λ;
    more_stmts ::= ";" stmt | ε;
    expr ::= "0" | "1";
} {
    assert_eq!(show(g::parse_if_stmt("if 0 s ; s else fi")), "IfStmt(N0, SMoreStmts(SemiStmt(SMoreStmts(Empty))), Some(Empty))");
});

suite!(inline_rules {
    mod g;
    pub s: String ::= v:visibility "fn" => { format!("{v} fn") } | "pub" "fn" "!" => { "shout".into() };
    #[inline]
    visibility: &str ::= "pub" => { "public" } | => { "private" };
} {
    assert_eq!(g::parse("pub fn").unwrap(), "public fn");
    assert_eq!(g::parse("fn").unwrap(), "private fn");
    assert_eq!(g::parse("pub fn !").unwrap(), "shout");
});

#[test]
#[allow(deprecated, reason = "the grammar is ambiguous, which is a warning")]
fn adaptive_takes_left_recursion_behind_an_option() {
    sentential::grammar! { #[parser(adaptive)] mod g; pub s ::= "a"? s "b" => Wrap | "c" => C; }
    assert_eq!(show(g::parse("a c b b")), "Wrap(true, Wrap(false, C))");
}

suite!(an_unused_option_that_is_written_out [lalr] {
    mod g;
    token N: u8 = r"[0-9]";
    pub s: u8 ::= N? n:N => { n } | "(" N* n:N ")" => { n };
} {
    assert_eq!(["1", "1 2", "(3)"].map(|input| g::parse(input).unwrap()), [1, 2, 3]);
});

suite!(lines {
    mod g;
    pub lines: Vec<&str> ::= _:"\n"* word* %% "\n"+;
    word: &str ::= r"[a-z]+";
} {
    assert_eq!(g::parse("\na\n\n b\r\n").unwrap(), ["a", "b"]);
    assert_eq!(g::parse("a").unwrap(), ["a"]);
    assert_eq!(show(g::parse("a b")), r#"1:3: expected "\n" or end of input, found word "b""#);
});
