//! Trees that a library could publish.

use crate::suite;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::borrow::Cow;

suite!(a_borrowing_tree_derives_deserialize {
    #[spans]
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    mod g;
    token N = r"[a-z]+";
    pub list ::= items:item* last:("." @N)?;
    item ::= N ";" => Name | "(" item ")" => Nested | "[" names:N* "]" => Names;
} {
    let tree = g::parse("a; ((b;)) [c d] . e").unwrap();
    let json = serde_json::to_string(&tree).unwrap();
    assert_eq!(serde_json::from_str::<g::List>(&json).unwrap(), tree);
});

#[test]
fn what_deserialises_without_borrowing_still_does() {
    sentential::grammar! {
        #[derive(Debug, serde::Deserialize)]
        mod g;
        pub list ::= items:item*;
        item ::= name;
        name: Cow<'src, str> ::= "a" => { text!().into() };
    }

    fn read<T: DeserializeOwned>(json: &str) -> T {
        serde_json::from_str(json).unwrap()
    }
    let list: g::List<'static> = read(r#"{"items":["\n"]}"#);
    assert_eq!(list.items[0].0, "\n");
}

#[test]
fn derives_may_be_conditional_or_for_one_rule() {
    sentential::grammar! {
        #[cfg_attr(test, derive(serde::Serialize, serde::Deserialize))]
        #[cfg_attr(not(test), derive(NoSuchTrait))]
        mod g;
        pub line ::= words:r"[a-z]+"* sign:sign;
        #[derive(Debug, Copy, Eq, Hash)]
        sign ::= "+" | "-";
    }

    let line: g::Line = serde_json::from_str(r#"{"words":["a"],"sign":"Plus"}"#).unwrap();
    assert_eq!(line, g::parse("a +").unwrap());
    assert_eq!(
        std::collections::HashSet::from([line.sign, line.sign]).len(),
        1
    );
}

suite!(attributes_on_fields {
    #[derive(Serialize)]
    mod g;
    token N = r"[a-z]+";
    pub entry ::=
        /// What is set.
        #[serde(rename = "k")] key:N "="
        /// What it is set to.
        #[serde(rename = "v")] value:value
        #[serde(skip)] end:";"?;
    value ::= #[serde(rename = "one")] first: #[serde(rename = "it")] N => Single
            | "(" #[serde(skip)] N N N => Triple;
} {
    let json = |text| serde_json::to_string(&g::parse(text).unwrap()).unwrap();
    assert_eq!(json("a = b;"), r#"{"k":"a","v":{"one":{"it":"b"}}}"#);
    assert_eq!(json("a = (b c d"), r#"{"k":"a","v":{"Triple":["c","d"]}}"#);

    let entry = g::parse("a = (b c d;").unwrap();
    assert!(entry.end && matches!(entry.value, g::Value::Triple("b", ..)));
});

suite!(an_owned_tree_outlives_its_input [ll, table, lalr, adaptive, peg] {
    #[owned]
    #[visitor]
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    mod g;
    token TEXT = r#""[^"]*""#;
    pub sum ::= left:TEXT op:("+" | "-") right:term;
    term ::= "[" all:(TEXT ":" @TEXT?)* % "," "]" => Map
           | "(" (TEXT term) ")" => Nested
           | "<" names ">" => Names
           | "!" text:TEXT => { Term::Names(vec![text.to_uppercase()]) };
    pub names: Vec<String> ::= TEXT+;
} {
    for right in [r#"["b": "c\n", "d":]"#, r#"("b" <"c" "d">)"#, r#"!"b""#] {
        let tree: g::Sum = g::parse(&format!(r#""a" + {right}"#)).unwrap();
        assert_eq!(tree.op, "+");

        let json = serde_json::to_vec(&tree).unwrap();
        assert_eq!(serde_json::from_reader::<_, g::Sum>(&json[..]).unwrap(), tree);
    }
    assert_eq!(g::parse_names(r#""a""#).unwrap(), [r#""a""#]);
});

suite!(owned_bytes {
    #[owned]
    #[bytes]
    mod g;
    pub pair ::= first:r"[a-z]" rest:r"[0-9]"*;
} {
    let input = b"a1".to_vec();
    let pair: g::Pair = g::parse(&input).unwrap();
    drop(input);
    assert_eq!((pair.first, pair.rest), (b"a".to_vec(), vec![b"1".to_vec()]));
});

// This is the grammar that the warning about dropping asks for.
suite!(children_in_a_list_drop_without_recursion {
    mod g;
    use sentential::Child;
    pub stmt ::= "if" then:body => If | "x" => X;
    body: Vec<Child<Stmt>> ::= s:stmt => { vec![Child::new(s)] }
                             | "{" all:stmt* "}" => { all.into_iter().map(Child::new).collect() };
} {
    let tree = g::parse(&("if ".repeat(100_000) + "x")).unwrap();
    assert!(matches!(&tree, g::Stmt::If { then } if then.len() == 1));
    drop(tree);
});
