//! What `parse_partial` makes of half-typed input.

use crate::suite;

suite!(a_missing_value_is_a_hole [auto, lalr] {
    #[recover]
    mod g;
    token NAME = r"[a-z]+";
    token NUM: u8 = r"[0-9]+";
    token TEXT = r#""[^"\n]*""#;
    pub file ::= items:item*;
    item ::= "let" name:NAME "=" value:value ";";
    value ::= NAME => Name | NUM => Num | TEXT => Text | error => Bad;
} {
    for (text, errors) in [
        ("let a =\nlet b = 2;", 1),
        ("let a = \"x;\nlet b = 2;", 1),
        ("let a = ?\nlet b = ;", 2),
        ("let a = 999; let b = 2;", 1),
    ] {
        let (file, found) = g::parse_partial(text);
        let items = file.expect(text).items;
        assert_eq!(items.iter().map(|item| item.name).collect::<Vec<_>>(), ["a", "b"], "{text}");
        assert_eq!((&items[0].value, found.len()), (&g::Value::Bad, errors), "{text}");
    }
});

suite!(a_bad_statement_is_not_joined_to_the_next [auto, lalr] {
    #[recover]
    mod g;
    token NAME = r"[a-z]+";
    token NUM: u8 = r"[0-9]+";
    pub file ::= items:item*;
    item ::= "let" name:NAME "=" value:value ";";
    value ::= NAME => Name | NUM => Num;
} {
    let file = g::parse_partial("let a = ?;\nlet b = 2;").0.unwrap();
    assert_eq!(file.items, [g::Item { name: "b", value: g::Value::Num(2) }]);
});

suite!(no_keyword_is_a_name_or_a_value [auto, lalr] {
    #[recover]
    mod g;
    token ID = r"[a-z]+";
    pub stmt ::= "let" name "=" expr ";" => Let | "for" name "in" expr ";" => For;
    expr ::= name => Var | "yield" name? => Yield | error => Bad;
    name: &str ::= ID | "in";
} {
    assert_eq!(g::parse_partial("let x = ;").0, Some(g::Stmt::Let("x", g::Expr::Bad)));
});

suite!(an_error_alternative_makes_nothing_worse [auto, lalr] {
    #[recover]
    mod g;
    token N = r"[a-z]+";
    pub file ::= func*;
    func ::= "fn" N "(" ")" block;
    block ::= "{" stmt* "}";
    stmt ::= N ";" => Use | "if" N block => If | "fn" "(" ")" N ";" => Pointer | error => Bad;
} {
    let (file, errors) = g::parse_partial("fn f() { if a { b; }\nfn g() { c; }");
    assert_eq!((file.unwrap().0.len(), errors.len()), (2, 1));
});

suite!(no_message_blames_an_inserted_token [auto, lalr] {
    #[recover]
    mod g;
    token N = r"[a-z]+";
    token T = r"[A-Z]+";
    pub record ::= "{" (e N ";")* "}";
    e ::= T => Type | N => Var | "(" part+ % "," ")" => Tuple;
    part ::= e N;
} {
    let text = "{ A b, C d }";
    for error in g::parse_partial(text).1.iter().chain(&g::GRAMMAR.check(text)) {
        assert!(!error.to_string().contains(r#"the "(""#), "{error}");
    }
});

suite!(a_stray_character_takes_no_token_with_it [auto, lalr] {
    #[recover]
    mod g;
    token DIGIT: u8 = r"[0-9]";
    pub all: Vec<Option<u8>> ::= one*;
    one: Option<u8> ::= d:DIGIT => { Some(d) } | error => { None };
} {
    let kept: Vec<u8> = g::parse_partial("35x8x19").0.unwrap().into_iter().flatten().collect();
    assert_eq!(kept, [3, 5, 8, 1, 9]);
});

suite!(every_entry_recovers [auto, lalr] {
    #[recover]
    mod g;
    token NAME = r"[a-z]+";
    pub file ::= (call ";")*;
    pub call ::= NAME "(" NAME* % "," ")";
} {
    assert_eq!(g::parse_partial_call("f(a, b").0, Some(g::Call("f", vec!["a", "b"])));
    assert_eq!(g::GRAMMAR.entry("call").unwrap().check("f(a)").len(), 0);

    let text = "f(a ?; g(b ;\n";
    let (tree, errors) = g::GRAMMAR.tree_partial(text);
    assert_eq!(crate::text_of(&tree), text.as_bytes());
    assert!(errors.len() == 2 && tree.leaves().any(|leaf| leaf.is_missing()));
});

suite!(a_statement_on_the_same_line_is_not_joined_either [auto, lalr] {
    #[recover]
    mod g;
    token NAME = r"[a-z]+";
    pub file ::= items:item*;
    item ::= "let" name:NAME "=" value:value ";";
    value ::= NAME => Name | "[" value* "]" => List;
} {
    // Nor is `[]` made up to fill the gap.
    for text in ["let a = ?; let b = c;", "let a = ; let b = c;", "let a = let b = c;"] {
        let (file, errors) = g::parse_partial(text);
        assert_eq!(file.unwrap().items, [g::Item { name: "b", value: g::Value::Name("c") }]);
        assert_eq!(errors.len(), 1, "{text}");
    }
});

suite!(no_keyword_is_a_field {
    #[recover]
    mod g;
    token ID = r"[a-z]+";
    pub file ::= stmt*;
    stmt ::= expr ";" => Plain | "switch" ID "case" expr ";" => Switch;
    expr ::= ID => Var | expr "." field => Field | error => Bad;
    #[inline] field: &str ::= ID | "case";
} {
    let (file, errors) = g::parse_partial("foo.;");
    assert_eq!(file.unwrap().0, [g::Stmt::Plain(g::Expr::Var("foo"))]);
    assert_eq!(errors.len(), 1);
});

suite!(a_cut_line_is_finished_where_it_stops [ll, lalr, adaptive] {
    #[recover]
    mod g;
    token NAME = r"[a-z]+";
    pub file: String ::= all:stmt* => { all.join(" ") };
    stmt: String ::= name:NAME "(" all:expr* % "," ")" => { format!("{name}({})", all.join(",")) }
        | "if" test:expr "then" body:file "end" => { format!("if[{test}|{body}]") }
        | error => { "?".into() };
    expr: String ::= name:NAME => { name.into() } | error => { "_".into() };
} {
    for (text, tree) in [
        ("f(a,\ng(b)\nh(c)", "f(a,_) g(b) h(c)"),
        ("f(a,\ng(b,\nh(c)", "f(a,_) g(b,_) h(c)"),
        ("if\n  g(b)\nend\nh(c)", "if[_|g(b)] h(c)"),
        ("if a then\n  if b then\n    f()\nend\ng()", "if[a|if[b|f()]] g()"),
        ("if a then\n  f()\ng()\nh()", "if[a|f()] g() h()"),
    ] {
        assert_eq!(g::parse_partial(text).0.as_deref(), Some(tree), "{text}");
    }
});

suite!(a_failed_action_gives_way_to_the_nearest_error_alternative [ll, table, lalr, peg] {
    #[recover]
    mod g(runs: &mut u32);
    token NUM: u8 = r"[0-9]+";
    pub file: Vec<String> ::= stmt*;
    stmt: String ::= "sum" all:NUM* ";" =>? {
            *runs += 1;
            let sum = all.into_iter().try_fold(0_u8, u8::checked_add);
            sum.map(|sum| sum.to_string()).ok_or("too much")
        }
        | "list" all:item* ";" => { all.join("+") }
        | error ";" => { format!("<{}>", text!()) };
    item: String ::= n:NUM => { n.to_string() }
        | "(" all:NUM* ")" => { format!("{all:?}") }
        | "(" error ")" => { format!("<{}>", text!()) };
} {
    let mut runs = 0;
    let text = "sum 1 2; sum 200 200; sum 1 999 2; list 1 (2 999) (3); list 1 999; sum 4;";
    let (file, errors) = g::parse_partial(text, &mut runs);
    assert_eq!(
        file.unwrap(),
        ["3", "<sum 200 200;>", "<sum 1 999 2;>", "1+<(2 999)>+[3]", "<list 1 999;>", "4"]
    );

    let places = Vec::from_iter(errors.iter().map(|error| &text[error.span().range()]));
    assert_eq!(places, ["sum 200 200;", "999", "999", "999"]);
    assert_eq!(runs, 3, "each action runs once, and only on whole values");
});

suite!(an_entry_keeps_the_name_of_its_function [auto] {
    #[recover]
    mod g;
    pub list: usize ::= "a"*;
    pub partial_list: usize ::= "b"*;
} {
    assert_eq!(g::parse_partial_list("b b").unwrap(), 2);
    assert_eq!(g::parse_partial("a ? a").0, Some(2));
    assert_eq!(g::parse_partial_partial_list("b ? b").0, Some(2));
    assert!(g::GRAMMAR.entry("other").is_none());
});

suite!(a_long_input_keeps_its_values_and_spans [auto] {
    #[recover]
    mod g;
    token NAME = r"[a-z]+";
    pub file ::= (@NAME ";")*;
} {
    let names = ["a", "          b", &"c".repeat(200), "\nd"];
    let text = (names.join(";") + ";").repeat(6000);
    let broken = format!("{text}x");
    let (partial, errors) = g::parse_partial(&broken);
    let mut partial = partial.unwrap().0;
    assert_eq!(partial.pop().map(|last| last.value), Some("x"));
    assert!(partial == g::parse(&text).unwrap().0 && errors.len() == 1);
});
