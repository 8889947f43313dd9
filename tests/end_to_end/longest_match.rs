//! The fused lexer inside real parsers: the tokens of plain longest match, in linear time, at any
//! size.

use super::*;

/// Every text of up to `length` of `pieces`.
fn texts(pieces: &[&str], length: usize) -> Vec<String> {
    let mut all = vec![String::new()];
    for index in 0..(0..length as u32)
        .map(|power| pieces.len().pow(power))
        .sum()
    {
        let start = all[index].clone();
        all.extend(pieces.iter().map(|piece| format!("{start}{piece}")));
    }
    all
}

// `GRAMMAR.tree` lexes by the tables, which the runtime's tests compare with the `regex` crate.
suite!(agrees_with_the_tables [ll, lalr] {
    mod g;
    skip r"\s+" r"/\*(?s:.*?)\*/";
    token NAME = r"[a-zé][a-zé0-9]*";
    token NUMBER = r"[0-9]+(\.[0-9]+)?(e[0-9]+)?";
    pub all: Vec<(&'static str, &'src str)> ::= item*;
    item: (&'static str, &'src str) ::= text:NAME => { ("NAME", text) }
        | text:NUMBER => { ("NUMBER", text) }
        | text:"e" => { ("\"e\"", text) }
        | text:"e1" => { ("\"e1\"", text) }
        | text:"." => { ("\".\"", text) }
        | text:"..." => { ("\"...\"", text) }
        | text:"/" => { ("\"/\"", text) }
        | text:"*/" => { ("\"*/\"", text) };
} {
    for input in texts(&["e", "1", ".", "/", "*", " ", "é", "\u{A0}"], 4) {
        let tree = g::GRAMMAR.tree(&input).ok();
        let leaves = tree.as_ref().map(|tree| tree.leaves().map(|leaf| (leaf.name(), &input[leaf.span().range()])).collect());
        assert_eq!(g::parse(&input).ok(), leaves, "{input:?}");
    }
});

// Rewinding afresh for each token would take some 10^10 steps.
suite!(stays_linear_at_any_size {
    mod g;
    skip r"\s+" r"/\*(?s:.*?)\*/" r"//.*";
    token RUN = r"k+z";
    token STRING = r#""[^"]*""#;
    pub count: usize ::= items:item* => { items };
    item: () ::= "k" | "/" | "*" | RUN | STRING;
} {
    assert_eq!(g::parse(&"k".repeat(100_000)).unwrap(), 100_000);
    assert_eq!(g::parse(&"/* ".repeat(50_000)).unwrap(), 100_000);
    assert_eq!(g::parse(&format!("k \"{}\" k", "é".repeat(2_000_000))).unwrap(), 3);
    assert_eq!(g::parse(&format!("k{}k", "/* a */ // b\n".repeat(50_000))).unwrap(), 2);
});
