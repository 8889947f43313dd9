//! What `expand` is tried on. This file is only read, and never compiled.

sentential::grammar! {
    /// Sums, with the places of their numbers.
    #[parser(lalr)]
    pub mod sums(input: &mut Vec<Span>);
    use sentential::Span;

    token NUM: i64 = r"[0-9]+" =>? { text!().parse::<i64>() };
    left "+";
    left "/";

    pub expr: i64
        ::= l:expr "+" r:expr => { l + r }
          | l:expr "/" r:expr =>? {
                // Nothing can be divided by zero.
                if r == 0 {
                    return Err("a divisor
   is zero");
                }
                Ok(l / r)
            }
          | n:NUM => { input.push(span!()); n }
          | "!" => { panic!("line {}", line!()) };
}

sentential::grammar! {
    #[spans]
    #[visitor]
    #[recover]
    pub mod lists;

    pub list ::= "[" items:item* %% "," "]";
    item ::= r"[a-z]( ?[a-z])*" => Word | list => List | error => Missing | place => Place;
    place: ::sentential::Span ::= "@" => { span!() };
}

sentential::grammar! {
    #[parser(peg)]
    pub mod ordered;

    pub word: usize ::= "a" "b" => { 2 } | "a" => { 1 } | extra;

    #[cfg(debug_assertions)]
    extra: usize ::= "debug" => { 3 };
    #[cfg(not(debug_assertions))]
    extra: usize ::= "release" => { 4 };
}
