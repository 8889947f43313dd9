//! What is said about habits from other tools, and about types that would surprise.

use sentential_compiler::diagnostic::{Diagnostic, Diagnostics};
use sentential_compiler::{check, syntax};

fn messages(grammar: &str) -> Vec<String> {
    let mut diagnostics = Diagnostics::default();
    let file = syntax::parse(grammar.parse().unwrap(), &mut diagnostics);
    check(&file, &mut diagnostics);
    diagnostics
        .into_sorted()
        .iter()
        .map(Diagnostic::message)
        .collect()
}

/// The grammar gets one message, which holds `wanted`.
#[track_caller]
fn says(rules: &str, wanted: &str) {
    let messages = messages(&format!("mod g; {rules}"));
    assert!(
        matches!(&messages[..], [only] if only.contains(wanted)),
        "{messages:#?}"
    );
}

#[track_caller]
fn is_silent(rules: &str) {
    assert_eq!(messages(&format!("mod g; {rules}")), [""; 0]);
}

#[test]
fn an_action_with_no_arrow() {
    let arrow = "an action needs `=>`";
    says(
        r#"token N: i32 = "1"; pub e: i32 ::= N | "(" e:e ")" { e };"#,
        arrow,
    );
    says(
        r#"e: Option<i32> ::= "(" n:n ")" { Some(n) }; n: i32 ::= "1" => { 1 };"#,
        arrow,
    );
    says(
        r#"e: i32 ::= e:e "+" t:t { e + t } | t; t: i32 ::= "1" => { 1 };"#,
        arrow,
    );

    is_silent(r#"list ::= item:item { item }; item ::= "a";"#);
    says(
        r#"list ::= item:item { item }; item ::= "a" | missing;"#,
        "unknown rule",
    );
}

#[test]
fn a_literal_in_any_case() {
    says(r#"s ::= "quit"i;"#, r#"`#[ignore_case] token "quit";`"#);
    says(r#"s ::= "a" ^"quit";"#, r#"`#[ignore_case] token "quit";`"#);
    says(r#"token Q = "quit"i; s ::= Q;"#, "#[ignore_case]");
}

#[test]
fn place_markers() {
    says(
        r#"s: usize ::= start:@L "x" => { start };"#,
        "span!().start",
    );
    says(r#"s: usize ::= "x" end:@R => { end };"#, "span!().end");
    says(r#"s: usize ::= <l:@L> "x" => { l };"#, "span!().start");
    is_silent(r#"token L = "l"; s ::= @L pair<L>; pair<R> ::= @R R;"#);
}

#[test]
fn abnf() {
    let says = |symbols, wanted| says(&format!(r#"token D = "1"; s ::= {symbols};"#), wanted);
    says("4D", "write `D{4}`");
    says(r#""-" 2D"#, "write `D{2}`");
    says("1*D", "write `D+`");
    says("2*D", "write `D{2,}`");
    says("2*4D", "write `D{2,4}`");
    says("*4D", "write `D{0,4}`");
    says("*D", "write `D*`");
    says(r#"3(D ".")"#, "write `(…){3}`");
    says("%x30-39", r#"write `r"[\x{30}-\x{39}]"`"#);
    says("0 D", "quote it");
}

#[test]
fn a_hidden_name() {
    let string = r#"string ::= "'";"#;
    let hides = "generated for rule `string`";
    says(
        &format!(r#"token T: String = "t"; v ::= string | T; {string}"#),
        hides,
    );
    says(
        &format!(r#"v: String ::= string => {{ String::new() }}; {string}"#),
        hides,
    );
    says(
        r#"v: Option<u8> ::= option => { None }; option ::= "o";"#,
        "`std::option::Option`",
    );
    says(r#"token N: Number = "1"; number ::= N;"#, "`super::Number`");
    says(
        r#"tokens Token { "a" = Token::A } token ::= "a";"#,
        "`super::Token`",
    );

    is_silent(&format!("all: Vec<String> ::= string*; {string}"));
    is_silent(&format!(
        r#"token T: std::string::String = "t"; v ::= string | T; {string}"#
    ));
}

#[test]
fn an_unknown_lifetime() {
    says(
        r#"s: &'input str ::= "a" => { text!() };"#,
        "is called `'src`",
    );
    is_silent(r#"s: for<'a> fn(&'a str) -> &'static str ::= "a" => { |_| "" };"#);
}

#[test]
fn a_layer_that_changes_a_struct() {
    let layer = r#"top: Call ::= call | "!" call => Not;"#;
    says(
        &format!(r#"{layer} call ::= name:"f";"#),
        "turns that struct into an enum",
    );
    is_silent(&format!(r#"{layer} call ::= name:"f" => Plain;"#));
    is_silent(r#"top: Call ::= call | "(" call ")"; call ::= name:"f";"#);
}

#[test]
fn a_long_variant_name() {
    says(r#"s ::= "a" "b" "c" "d" "e" | "f";"#, "`S::ABCDE`");
    says(
        r#"s ::= ("a" t "c" "d" "e" | "f"); t ::= "t";"#,
        "make the group a rule",
    );
    is_silent(r#"s ::= "a" "b" "c" "d" | "f" "b" "c" "d" "e" => Long;"#);
    is_silent(r#"s ::= "a" "b" "c" "d" "e";"#);
}

#[test]
fn a_tree_that_drops_by_recursion() {
    let with = |alternative: &str, ty: &str| {
        format!(r#"stmt ::= {alternative} => If | "x"; body: {ty} ::= s:stmt => {{ wrap(s) }};"#)
    };
    says(&with(r#""if" body"#, "Vec<Stmt>"), "`Vec<Child<Stmt>>`");
    says(
        &with(r#""if" ("then" body)?"#, "Option<Vec<Stmt>>"),
        "`Vec<Child<Stmt>>`",
    );
    says(&with(r#"body "!""#, "Vec<Stmt>"), "`Vec<Child<Stmt>>`");
    says(&with(r#""if" body"#, "Box<Stmt>"), "`Child<Stmt>`");

    is_silent(&with(r#""if" body"#, "Vec<Child<Stmt>>"));
    is_silent(&with(r#""if" body"#, "Option<Stmt>"));
    is_silent(&with(r#""(" body ")""#, "Vec<Stmt>"));
}

#[test]
fn attributes_with_nowhere_to_go() {
    says(r#"#[derive(Eq)] s: () ::= "a";"#, "generates no type");
    says(r#"s ::= a:"a" #[serde(skip)] "b";"#, "makes no field");
    says(r#"s ::= ("a" #[serde(skip)] b:"b")?;"#, "inside a group");
    says(r#"s ::= "a" | #[cfg(not(a, b))] "b";"#, "one condition");
    says(
        r#"s ::= "a" | #[cfg(any())] "b" ~ "c";"#,
        "`~` is not a symbol",
    );
    says(
        r#"tokens T { N: u8 = T::A(_) | T::B } s ::= N;"#,
        "different numbers of values",
    );

    let messages = messages(r#"#[owned] #[arena] mod g<T> where T Copy; s ::= "a";"#).concat();
    assert!(messages.contains("contradicts `#[arena]`") && messages.contains("not a Rust bound"));
}

#[test]
fn a_written_type_is_named_where_rust_allows_no_hidden_lifetime() {
    let is_checked = |rules: &str| {
        let expansion = sentential_compiler::expand(format!("mod g; {rules}").parse().unwrap());
        assert!(expansion.errors.is_empty());
        expansion.code.to_string().contains("* const Json")
    };

    assert!(is_checked(r#"s: Json ::= "a" => { json() };"#));
    assert!(is_checked(
        r#"s: u8 ::= j:j => { j.len() }; j: Json ::= "a" => { json() };"#
    ));

    // This compiles with a hidden lifetime, since nothing takes the value.
    assert!(!is_checked(
        r#"s: () ::= j; j: Json ::= "a" => { json() };"#
    ));
}
