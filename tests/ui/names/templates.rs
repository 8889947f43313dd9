sentential::grammar! {
    mod g;
    pair<A, B> ::= A B;
    nest<T> ::= T | nest<("(" T ")")>;
    pub open<T> ::= T;
    pub s ::= pair<"a"> nest<"b"> open<"c"> pair;
}

sentential::grammar! {
    mod inlining;
    #[inline]
    pub list ::= "a" list | "b";
}

fn main() {}
