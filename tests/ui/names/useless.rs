#![deny(warnings)]

sentential::grammar! {
    mod warnings;
    token UNUSED = "u";
    token _RESERVED = "goto";
    mode lost { token INSIDE = "i"; }
    pub s ::= "a" INSIDE;
    orphan ::= "b";
    spare<T> ::= T;
}

sentential::grammar! {
    mod unproductive;
    pub s ::= "x" a;
    a ::= "a" b;
    b ::= "b" a | "c" b;
}

fn main() {}
