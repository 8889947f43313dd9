//! Typed trees of invalid input.

use crate::suite;
use sentential::{Error, ErrorKind, Repair};

/// The statements, and the places of the errors.
fn summary((value, errors): (Option<Vec<String>>, Vec<Error>)) -> (Option<String>, Vec<usize>) {
    (
        value.map(|statements| statements.join(" ")),
        errors.iter().map(|error| error.span().start).collect(),
    )
}

suite!(without_error_alternatives [ll, table, lalr, adaptive, peg] {
    #[recover]
    mod g;
    token NAME = r"[a-z]+";
    token NUM: u8 = r"[0-9]+";
    pub file: Vec<String> ::= statement*;
    statement: String ::= name:NAME operator:("=" | "+=") value:NUM ";" => { format!("{name}{operator}{value}") };
    pub other: () ::= "!" "=";
} {
    let partial = |input| summary(g::parse_partial(input));
    assert_eq!(partial("a = 1; b = 2;"), (Some("a=1 b=2".into()), vec![]));
    assert_eq!(partial("a = 1 b = 2; c = @ 3"), (Some("a=1 b=2 c=3".into()), vec![6, 17]));
    assert_eq!(partial("a = 1; b ="), (Some("a=1".into()), vec![10]));
    // "=" is punctuation elsewhere, so it may be inserted. An action never sees text that its literal cannot have.
    assert_eq!(partial("a 1;"), (Some("a=1".into()), vec![2]));
    assert_eq!(g::parse_partial("a = 1").1[0].repair(), [Repair::Insert { at: 5, token: "\";\"" }]);
    assert_eq!(g::parse("a = 1").unwrap_err().repair(), []);

    let (value, errors) = g::parse_partial("a = 1 b = 999;");
    assert_eq!(value, None);
    assert_eq!(Vec::from_iter(errors.iter().map(Error::kind)), [ErrorKind::UnexpectedToken, ErrorKind::Action]);
});

suite!(with_error_alternatives [ll, table, lalr, adaptive, peg] {
    #[recover]
    mod g;
    token NAME = r"[a-z]+";
    token NUM: u8 = r"[0-9]+";
    file: Vec<String> ::= statement*;
    statement: String ::= name:NAME "=" value:NUM ";" => { format!("{name}={value}") }
        | "{" inner:file "}" => { format!("{{{}}}", inner.join(" ")) }
        | error ";" => { format!("<{}>", text!()) };
} {
    let partial = |input| summary(g::parse_partial(input));
    assert_eq!(partial("a = ; { b = 1; 2 3 4; } c = 5;"), (Some("<a = ;> {b=1 <2 3 4;>} c=5".into()), vec![4, 15]));
    assert_eq!(g::parse("a = ;").unwrap_err().expected(), ["NUM"]);
});

suite!(a_literal_that_is_a_value_is_never_invented {
    #[recover]
    mod g;
    pub all ::= entry*;
    entry ::= r"[a-z]" "=" ("true" | "false" | nothing) ";" => Set | error ";" => Bad;
    nothing ::= "nil";
} {
    let (tree, errors) = g::parse_partial("a = b; c = ; d = true");
    assert_eq!((format!("{tree:?}"), errors.len()), (r#"Some(All([Bad, Bad, Set("d", True)]))"#.to_owned(), 3));
});
