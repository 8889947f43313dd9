//! The derived tree: its types, their names, and the options that shape them.

use super::*;
use sentential::Child;

suite!(structs_enums_and_lifetimes {
    mod g;
    skip r"\s+" r"#[^\n]*";
    token NAME = r"[a-z_]+";
    token INT: i64 = r"-?[0-9]+";
    pub file ::= entries:entry*;
    entry ::= name:NAME "=" value:value ";";
    value ::= INT => Int | "[" value* %% "," "]" => List;
} {
    // `Value` borrows nothing, so it has no lifetime.
    let value: g::Value = g::Value::List(vec![g::Value::Int(-1), g::Value::List(vec![])]);
    let expected: g::File<'_> = g::File { entries: vec![g::Entry { name: "a", value }] };
    assert_eq!(g::parse("a = [-1, [],]; # done").unwrap(), expected);
});

suite!(plain_bnf {
    mod g;
    E ::= E "+" T | T;
    T ::= T "*" F | F;
    F ::= "(" E ")" | "id" | "ID";
} {
    let factor = |f| Child::new(g::T::F(Child::new(f)));
    assert_eq!(g::parse_e("ID + id").unwrap(), g::E::EPlusT(Child::new(g::E::T(factor(g::F::Id))), factor(g::F::Id2)));
    assert_eq!(show(g::parse("(id)")), "T(F(LParenERParen(T(F(Id2)))))");
});

suite!(layers_leave_no_trace {
    mod g;
    token NAME = r"[a-z]+";
    pub expr ::= l:expr op:("+" | "-") r:term => Binary | term;
    term: Expr ::= l:term op:"*" r:atom => Binary | atom;
    atom: Expr<'src> ::= NAME => Name | "(" expr ")" | "[" e:expr "]" => { e } | "<" extra:extra ">" => Wrapped;
    extra: Option<Expr> ::= expr?;
} {
    assert_eq!(
        show(g::parse("(a - [b]) * <c>")),
        r#"Binary { l: Binary { l: Name("a"), op: "-", r: Name("b") }, op: "*", r: Wrapped { extra: Some(Name("c")) } }"#
    );
});

suite!(cycles_through_sugar {
    mod g;
    pub n ::= "a" next:n? ";" => Optional | "b" pair:(n n) => Pair | "c" at:@n => Placed | "[" n* "]" => List | "." => End;
} {
    let g::N::Placed { at } = g::parse("c b . [ . . ]").unwrap() else { panic!("not placed") };
    assert_eq!(at.span.range(), 2..13);
    assert_eq!(at.value.into_inner(), g::N::Pair { pair: (Child::new(g::N::End), Child::new(g::N::List(vec![g::N::End; 2]))) });
});

#[test]
fn deep_trees_drop_in_constant_stack() {
    sentential::grammar! {
        mod g;
        pub a ::= b "x" => B | "[" a* "]" => List;
        b ::= (a "y" @a?);
    }
    let mut tree = g::A::List(vec![]);
    for _ in 0..200_000 {
        let span = sentential::Span::default();
        let inner = Child::new(g::A::List(vec![tree]));
        tree = g::A::B(Child::new(g::B((
            inner,
            sentential::Spanned { value: None, span },
        ))));
    }
    let shared = std::rc::Rc::new(tree);
    let weak = std::rc::Rc::downgrade(&shared);
    drop(shared);
    assert!(weak.upgrade().is_none());
}

suite!(serde_and_other_derives {
    #[derive(serde::Serialize, Clone, Hash, PartialEq, Eq)]
    #[spans]
    mod g;
    #[serde(rename_all = "lowercase")]
    pub e ::= "-" inner:e => Neg | #[serde(rename = "id")] name:@r"[a-z]+" => Name;
} {
    let json = serde_json::to_string(&g::parse("-a").unwrap()).unwrap();
    let (name, all) = (r#"{"start":1,"end":2}"#, r#"{"start":0,"end":2}"#);
    assert_eq!(json, format!(r#"{{"neg":{{"inner":{{"id":{{"name":{{"value":"a","span":{name}}},"span":{name}}}}},"span":{all}}}}}"#));
});

suite!(visitors {
    #[visitor]
    mod g;
    token NAME = r"[a-z]+";
    pub list ::= "(" item* ")" ("!" @item)?;
    item ::= name => Name | list => List | "<" (name "=" item) ">" => Pair;
    name ::= NAME;
} {
    struct Names<'ast>(Vec<&'ast str>);
    impl<'ast> g::Visit<'ast> for Names<'ast> {
        fn visit_name(&mut self, node: &'ast g::Name<'ast>) {
            self.0.push(node.0);
        }
    }
    struct Shorten;
    impl g::VisitMut for Shorten {
        fn visit_item_mut(&mut self, node: &mut g::Item<'_>) {
            if let g::Item::Name(name) = node {
                name.0 = &name.0[..1];
            }
            g::visit_item_mut(self, node);
        }
    }
    let mut tree = g::parse("(aa (bb) <cc = dd>) ! ee").unwrap();
    g::VisitMut::visit_list_mut(&mut Shorten, &mut tree);
    let mut names = Names(Vec::new());
    g::visit_list(&mut names, &tree);
    assert_eq!(names.0, ["a", "b", "cc", "d", "e"]);
});

suite!(arena_with_spans_and_a_visitor {
    #[arena]
    #[spans]
    #[visitor]
    mod g;
    token N: u32 = r"[0-9]+";
    left "+";
    pub e ::= e "+" e => Sum | "[" e* % "," ","? "]" => List | "{" e* "}" => Block | N => Number
            | "-" n:N => { E::Sum(arena.alloc(E::Number(0, span!())), arena.alloc(E::Number(n, span!())), span!()) };
} {
    struct Total(u32);
    impl<'ast> g::Visit<'ast> for Total {
        fn visit_e(&mut self, node: &'ast g::E<'ast>) {
            if let g::E::Number(n, _) = node {
                self.0 += n;
            }
            g::visit_e(self, node);
        }
    }
    let arena = bumpalo::Bump::new();
    let tree = g::parse("1 + [2, {3 -4}, [], {},]", &arena).unwrap();
    let g::E::Sum(_, &g::E::List(items, true, _), _) = tree else { panic!("not a sum with a list") };
    assert_eq!(items[1].span().range(), 8..14);
    let mut total = Total(0);
    g::Visit::visit_e(&mut total, &tree);
    assert_eq!(total.0, 10);
    assert!(!std::mem::needs_drop::<g::E<'_>>());
});

suite!(a_visitor_enters_written_pointers [ll] {
    #[visitor]
    mod g;
    pub s ::= "(" child "," boxed ")";
    child: Child<Leaf> ::= leaf:leaf => { Child::new(leaf) };
    boxed: Option<Box<Leaf>> ::= leaf:leaf => { Some(Box::new(leaf)) };
    leaf ::= "x"*;
} {
    struct Count(usize);
    impl g::Visit<'_> for Count {
        fn visit_leaf(&mut self, node: &g::Leaf) {
            self.0 += node.0;
        }
    }
    let mut count = Count(0);
    g::visit_s(&mut count, &g::parse("(x x, x)").unwrap());
    assert_eq!(count.0, 3);
});

#[test]
fn doc_comments_carry_over_from_either_side_of_the_bar() {
    let grammar = "mod g;\n/// Rule\ns ::=\n/// First\n| 'a' => A\n/// Second\n| 'b' => B\n| /// Third\n'c' => C;";
    let code = sentential_compiler::expand(grammar.parse().unwrap())
        .code
        .to_string();
    let landmarks = [
        "\" Rule\"",
        "enum S",
        "\" First\"",
        "] A ,",
        "\" Second\"",
        "] B ,",
        "\" Third\"",
        "] C }",
    ];
    let places = landmarks.map(|landmark| code.find(landmark).expect(landmark));
    assert!(places.is_sorted() && !code.contains("Empty"), "{code}");
}
