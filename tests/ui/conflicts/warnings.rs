#![deny(deprecated)]

sentential::grammar! {
    mod idle;
    left "+" "x";
    left "*";
    right NEG;
    sum ::= sum "+" sum
          | #[prec(NEG)] "(" sum ")"
          | #[greedy] "x" "*" "x";
}

sentential::grammar! {
    #[conflicts(reduce_reduce = 1)]
    mod lost_to_yacc;
    s ::= a | b;
    a ::= "x";
    b ::= "x" | "y";
}

sentential::grammar! {
    #[parser(lalr)]
    mod lost_to_merging;
    left "a";
    s ::= "1" x "a" | "2" x "b" | "3" pair;
    x ::= "a" | pair;
    pair ::= "a" "a";
}

sentential::grammar! {
    #[parser(adaptive)]
    mod settled_by_order;
    stmt ::= "if" "c" stmt ("else" stmt)? => If | "x";
}

fn main() {}
