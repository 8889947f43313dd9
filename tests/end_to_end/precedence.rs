//! Declared precedence and greed give the same trees from every parser.

use super::*;

suite!(operators [auto, ll, ll2, table, slr, lalr, lr1, canonical, adaptive, peg] {
    mod g;
    token N = r"[0-9]+";
    right "?" ":";
    nonassoc "<";
    left "+" "-";
    left "*";
    right NEG;
    right "^";
    left "!" "[";
    pub e: String ::= c:e "?" a:e ":" b:e => { format!("({c}?{a}:{b})") }
                    | l:e op:("<" | "+" | "-" | "*" | "^") r:e => { format!("({l}{op}{r})") }
                    | #[prec(NEG)] "-" x:e => { format!("(-{x})") }
                    | x:e "!" => { format!("({x}!)") }
                    | x:e "[" i:e "]" => { format!("({x}[{i}])") }
                    | "(" e ")"
                    | n:N => { n.to_owned() };
} {
    for (input, tree) in [
        ("1-2-3", "((1-2)-3)"),
        ("1+2*3<4", "((1+(2*3))<4)"),
        ("1^2^3", "(1^(2^3))"),
        ("-1^2*3", "((-(1^2))*3)"),
        ("1^-2^3", "(1^(-(2^3)))"),
        ("-1![2+3]", "(-((1!)[(2+3)]))"),
        ("1?2<3:4?5:6", "(1?(2<3):(4?5:6))"),
        ("(1<2)<3", "((1<2)<3)"),
    ] {
        assert_eq!(g::parse(input).unwrap(), tree);
    }
    assert_eq!(g::parse("1<2<3").unwrap_err().span().start, 3);
});

suite!(operands_inside_sugar [auto, ll, lalr, adaptive, peg] {
    mod g;
    left "-";
    left "*";
    pub e: String ::= l:@e "-" r:@e => { format!("({}-{})", l.value, r.value) }
                    | l:e r:("*" @e) => { format!("({l}*{})", r.value) }
                    | n:r"[0-9]" => { n.to_owned() };
} {
    assert_eq!(g::parse("1-2*3*4-5").unwrap(), "((1-((2*3)*4))-5)");
});

suite!(an_inline_operator_runs_before_the_operand_after_it {
    mod g(log: &mut String);
    left "+";
    left "*";
    pub e: () ::= e op e => { log.push('.') } | n:r"[0-9]" => { log.push_str(n) };
    #[inline]
    op: () ::= "+" => { log.push('+') } | "*" => { log.push('*') };
} {
    let mut log = String::new();
    g::parse("1+2*3+4", &mut log).unwrap();
    assert_eq!(log, "1+2*3..+4.");
});

suite!(dangling_else [auto, ll, table, lalr, lr1] {
    mod g;
    precedence THEN;
    precedence "otherwise";
    pub sugar ::= #[greedy] "if" sugar ("else" sugar)? => If | "x" => X;
    #[greedy]
    pub spelled ::= "if" spelled => If | "if" spelled "else" spelled => IfElse | "x" => X;
    pub yacc ::= #[prec(THEN)] "if" yacc => If | "if" yacc "otherwise" yacc => IfElse | "x" => X;
} {
    assert_eq!(show(g::parse_sugar("if if x else x")), "If(If(X, Some(X)), None)");
    assert_eq!(show(g::parse_spelled("if if x else x")), "If(IfElse(X, X))");
    assert_eq!(show(g::parse_yacc("if if x otherwise x")), "If(IfElse(X, X))");
});

suite!(indirect_left_recursion [auto, ll, table, lalr, adaptive] {
    mod g;
    token NAME = r"[a-z]+";
    pub prefix ::= var => Var | call => Call;
    var ::= NAME => Name | prefix "." NAME => Field;
    call ::= prefix "(" ")";
} {
    assert_eq!(show(g::parse("a.b().c")), r#"Var(Field(Call(Call(Var(Field(Var(Name("a")), "b")))), "c"))"#);
});

#[test]
fn leftover_conflicts_are_settled_as_yacc_does() {
    sentential::grammar! {
        #[conflicts(shift_reduce = 1)]
        mod g;
        pub e ::= e "-" e => Sub | "1" => One;
    }
    assert_eq!(show(g::parse("1 - 1 - 1")), "Sub(One, Sub(One, One))");
    assert_eq!(g::GRAMMAR.parser(), "lalr");
}

#[test]
fn the_default_is_the_fastest_parser_that_works() {
    sentential::grammar! { mod top_down; pub e ::= e "+" "1" | "1"; }
    sentential::grammar! { mod merged; pub s ::= a | b; a ::= "a" a "b" | "0"; b ::= "a" b "b" "b" | "1"; }
    sentential::grammar! {
        mod split;
        pub s ::= "a" e "a" | "b" e "b" | "a" f "b" | "b" f "a" | merged;
        e ::= "e";
        f ::= "e";
        merged ::= "x" merged "y" | "x" other "z" | "0";
        other ::= "x" other "y" "y" | "1";
    }
    assert_eq!(
        [&top_down::GRAMMAR, &merged::GRAMMAR, &split::GRAMMAR].map(|it| it.parser()),
        ["ll(1)", "lalr", "lr(1)"]
    );
    assert_eq!(show(split::parse("a e b")), "AFB(F)");
    assert_eq!(show(merged::parse("a 1 b b")), "B(ABBB(N1))");
    assert_eq!(show(top_down::parse("1 + 1")), "EPlus1(N1)");
}

suite!(two_tokens_of_lookahead [ll2, lr2, adaptive] {
    mod g;
    pub s ::= a "a" "b" "d" => First | "c" a "b" "c" "d" => Second;
    a ::= "a" | "b" | ε;
} {
    for (input, tree) in [("abd", "First(Empty)"), ("aabd", "First(A)"), ("cbcd", "Second(Empty)"), ("cbbcd", "Second(B)")] {
        assert_eq!(show(g::parse(input)), tree);
    }
});

suite!(an_optional_token_with_no_level_leaves_the_level_alone {
    mod g;
    left "union";
    left "meet";
    pub q ::= q "union" "all"? q => Union | q "meet" "all"? q => Meet | "t" => Table;
} {
    assert_eq!(
        show(g::parse("t union all t meet all t union t")),
        "Union(Union(Table, true, Meet(Table, true, Table)), false, Table)"
    );
});

suite!(greed_takes_nothing_that_the_rule_written_out_would_keep [ll, table, lalr] {
    mod g;
    pub s ::= #[greedy] "b"? "b" "if" s ("else" s)? => If | "x" => X;
} {
    assert_eq!(show(g::parse("b if x else x")), "If(false, X, Some(X))");
});

suite!(precedence_comes_before_a_second_token [ll2, lr2] {
    mod g;
    left "b";
    pub s ::= t ("b" | "e") | s "b";
    t ::= "b" "n" | t "b" t;
} {
    assert_eq!(g::parse("b n b b n e").unwrap_err().span().start, 8);
});
