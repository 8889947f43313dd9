//! Written types and bounds mean what they do in Rust.

use crate::suite;
use std::fmt::Debug;

suite!(function_types {
    mod g;
    token WORD = r"[a-z]+";
    pub filter: Box<dyn Fn(&str) -> &str> ::= "1" => { Box::new(|text| text.trim()) };
    pub pointer: fn(text: &str) -> Option<&str> ::= "2" => { |text| text.get(1..) };
    pub borrowed: Box<dyn Fn() -> &str + 'src> ::= word:WORD => { Box::new(move || word) };
    pub either: fn(&u8, &u8) -> &str ::= "3" => { |_, _| "constant" };
    pub items: Box<dyn Iterator<Item = Item> + '_> ::= all:item* => { Box::new(all.into_iter()) };
    pub mask: [u8; 3 & 6] ::= "4" => { [1, 2] };
    item ::= WORD;
} {
    assert_eq!(g::parse("1").unwrap()(&String::from(" a ")), "a");
    assert_eq!(g::parse_pointer("2").unwrap()(&String::from("ab")), Some("b"));
    assert_eq!(g::parse_borrowed("word").unwrap()(), "word");
    assert_eq!(g::parse_either("3").unwrap()(&1, &2), "constant");
    assert_eq!(g::parse_items("a b").unwrap().last(), Some(g::Item("b")));
    assert_eq!(g::parse_mask("4").unwrap(), [1, 2]);
});

pub trait Builder {
    type Node;
    fn leaf(&mut self, number: i32) -> Self::Node;
}

#[derive(Debug, Clone, PartialEq)]
struct Doubler;

impl Builder for Doubler {
    type Node = i32;

    fn leaf(&mut self, number: i32) -> i32 {
        2 * number
    }
}

suite!(where_clause [ll, table, lalr, adaptive, peg] {
    #[recover]
    #[visitor]
    #[spans]
    mod g<'a, B, F>(builder: &'a mut B, check: &F)
    where
        B: Builder + 'a,
        B::Node: Debug + Clone + PartialEq,
        for<'x> F: Fn(&'x str) -> bool;

    token NUM: i32 = r"[0-9]+";
    pub node: B::Node ::= n:NUM =>? { if check(text!()) { Ok(builder.leaf(n)) } else { Err("no") } }
                        | "(" node ")";
    pub tree ::= "[" items:tree* "]" => List | "<" pair ">" => Pair | "{" named "}" => Named;
    pair ::= node node;
    named ::= only:node;
} {
    let is_short = |text: &str| text.len() < 3;
    assert_eq!(g::parse("(4)", &mut Doubler, &is_short).unwrap(), 8);
    assert!(g::parse("400", &mut Doubler, &is_short).is_err());
    assert_eq!(g::parse_partial("(4", &mut Doubler, &is_short).0, Some(8));

    let tree = g::parse_tree("<1 2>", &mut Doubler, &is_short).unwrap();
    assert!(matches!(tree, g::Tree::Pair(g::Pair(2, 4, _), _)));
});

suite!(where_clause_with_an_arena {
    #[arena]
    mod g<T>(fill: T) where T: Copy + Debug + PartialEq;
    pub list ::= items:item*;
    item: T ::= "x" => { fill };
} {
    assert_eq!(g::parse("x x", &bumpalo::Bump::new(), 7).unwrap().items, [7, 7]);
});
