sentential::grammar! {
    mod eight_operators;
    token NUM = r"[0-9]+";
    expr ::= expr "+" expr
           | expr "-" expr
           | expr "*" expr
           | expr "/" expr
           | expr "^" expr
           | expr "==" expr
           | expr "&&" expr
           | expr "||" expr
           | "-" expr
           | NUM;
}

sentential::grammar! {
    mod among_declared_operators;
    left "+" "-";
    left "*";
    expr ::= expr ("+" | "-") expr
           | expr "*" expr
           | expr "%" expr
           | expr "?" expr ":" expr
           | expr "[" expr "]"
           | "x";
}

sentential::grammar! {
    mod tie;
    precedence "=";
    expr ::= expr "=" expr | "x";
}

sentential::grammar! {
    mod hidden_operator;
    expr ::= expr op expr | "x";
    op ::= "+" | "*";
}

sentential::grammar! {
    mod application;
    token NAME = r"[a-z]+";
    term ::= term term
           | "(" term ")"
           | NAME;
}

sentential::grammar! {
    mod dangling_else;
    stmt ::= "if" "c" stmt
           | "if" "c" stmt "else" stmt
           | "x";
}

sentential::grammar! {
    #[parser(ll)]
    mod dangling_else_top_down;
    stmt ::= "if" "c" stmt ("else" stmt)? | "x";
}

sentential::grammar! {
    mod overlap;
    token NAME = r"[a-z]+";
    value ::= variable | constant;
    variable ::= NAME;
    constant ::= NAME | r"[0-9]+";
}

sentential::grammar! {
    mod two_lists;
    marks ::= "!"* "?"? "!"*;
}

fn main() {
    // The module is still there, so its users add no errors.
    let _ = eight_operators::parse("1");
}
