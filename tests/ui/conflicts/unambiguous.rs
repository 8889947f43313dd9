sentential::grammar! {
    mod two_tokens;
    token NAME = r"[a-z]+";
    line ::= ty NAME ";" | target NAME "=" NAME;
    ty ::= NAME;
    target ::= NAME;
}

sentential::grammar! {
    mod three_tokens;
    s ::= a "x" "x" "1" | b "x" "x" "2";
    a ::= "k" | "(" a ")";
    b ::= "k" | "[" b "]";
}

sentential::grammar! {
    mod last_separator;
    token NAME = r"[a-z]+";
    call ::= NAME "(" args ","? ")";
    args ::= NAME ("," NAME)*;
}

sentential::grammar! {
    mod premature;
    s ::= a "x"* "1" | b "x"* "2";
    a ::= "k";
    b ::= "k";
}

sentential::grammar! {
    mod undecided;
    s ::= a "1" | b "2";
    a ::= "k" | a "x";
    b ::= "k" | b "x";
}

sentential::grammar! {
    #[parser(lr(0))]
    mod no_lookahead;
    sum ::= "1" "+" sum
          | "1";
}

sentential::grammar! {
    #[parser(slr)]
    mod follow_sets;
    s ::= l "=" r | r;
    l ::= "*" r | "x";
    r ::= l;
}

sentential::grammar! {
    #[parser(lalr)]
    mod merged_states;
    s ::= "a" x "1" | "a" y "2" | "b" x "2" | "b" y "1";
    x ::= "c";
    y ::= "c";
}

sentential::grammar! {
    #[parser(ll)]
    mod ll_two;
    s ::= a "a" "b" "d" | "c" a "b" "c" "d";
    a ::= "a" | "b" | ;
}

sentential::grammar! {
    #[parser(ll(2), strong)]
    mod strong;
    s ::= a "a" "b" "d" | "c" a "b" "c" "d";
    a ::= "a" | "b" | ;
}

sentential::grammar! {
    #[parser(ll, as_written)]
    mod as_written;
    sum ::= sum "+" term
          | term;
    term ::= "f"
           | "f" "(" ")";
}

sentential::grammar! {
    #[parser(ll)]
    mod no_ll;
    s ::= a | b;
    a ::= "(" a ")" | "0";
    b ::= "(" b "]" | "1";
}

fn main() {}
