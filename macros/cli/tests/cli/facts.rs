//! Results that are known from elsewhere.

use super::{json, run};
use serde_json::json;

#[test]
fn sets_are_the_textbook_ones() {
    let grammar = r#"E ::= Prefix "(" E ")" | "v" Tail; Prefix ::= "f" | ε; Tail ::= "+" E | ε;"#;
    let sets = json("sets --json -", grammar);
    assert_eq!(sets["nullable"], json!(["Prefix", "Tail"]));
    assert_eq!(
        sets["first"],
        json!({"E": ["(", "f", "v"], "Prefix": ["", "f"], "Tail": ["", "+"]})
    );
    assert_eq!(
        sets["follow"],
        json!({"E": ["$", ")"], "Prefix": ["("], "Tail": ["$", ")"]})
    );
    assert_eq!(sets["predict"]["Tail"], json!([["+"], ["$", ")"]]));
    let sets = json("sets --json --k 2 -", grammar);
    assert_eq!(
        sets["predict"]["Tail"],
        json!([["+ (", "+ f", "+ v"], ["$", ") $", ") )"]])
    );
}

#[test]
fn an_import_has_the_counts_that_bison_gives() {
    let checked = json("check --json -", &run("import features.y", "").stdout);
    assert_eq!(
        [
            &checked["states"],
            &checked["shift_reduce"],
            &checked["reduce_reduce"]
        ],
        [27, 1, 0]
    );
}

#[test]
fn generated_texts_parse() {
    let texts = run("generate lists.bnf", "").stdout;
    assert_eq!(texts.lines().count(), 10);
    texts
        .lines()
        .for_each(|text| assert_eq!(run("tree lists.bnf -", text).status, 0, "{text}"));
}
