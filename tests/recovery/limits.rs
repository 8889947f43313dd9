//! Recovery does a bounded amount of work. What the scanners read is counted in place of time.

use std::cell::Cell;

thread_local!(static SCANNED: Cell<usize> = const { Cell::new(0) });

fn until_shift(_: &str, rest: &str) -> Option<usize> {
    let end = rest.find(">>");
    SCANNED.set(SCANNED.get() + end.unwrap_or(rest.len()));
    end.map(|end| end + 2)
}

sentential::grammar! {
    mod g;
    skip r"\s+" r"/\*(?s:.*?)\*/";
    token RAW = "<<" with until_shift;
    pub file ::= (value (("/" | "*") value)* ";")*;
    value ::= RAW => Raw | "1" => One;
}

#[test]
fn a_scanner_that_finds_no_end_is_not_shown_the_rest_each_time() {
    let scanned = |count: usize| {
        SCANNED.set(0);
        assert!(!g::GRAMMAR.check("<< ".repeat(count)).is_empty());
        SCANNED.get()
    };
    let small = scanned(5_000);
    let large = scanned(20_000);
    assert!(large < 5 * small, "{small} bytes, and then {large}");
}

#[test]
fn an_unclosed_comment_is_passed_over_in_one_step() {
    let text = format!("1; 1 {}", "/* 1 1 ; ".repeat(5_000));
    let (tree, errors) = g::GRAMMAR.tree_partial(&text);
    assert_eq!(errors.len(), 1);
    assert_eq!(tree.leaves().filter(|leaf| leaf.is_error()).count(), 1);
    assert_eq!(crate::text_of(&tree), text.as_bytes());
}
