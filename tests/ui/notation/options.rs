sentential::grammar! {
    #[parser(lalrr)]
    #[span]
    #[max_depth = 3]
    #[greedy]
    mod misspelt;
    #[priority(1)]
    pub s ::= "a";
}

sentential::grammar! { #[parser(ll(5))] mod far; s ::= "a"; }
sentential::grammar! { #[parser(lalr, strong)] mod flag; s ::= "a"; }
sentential::grammar! { #[bytes] #[bytes] mod twice; s ::= "a"; }

sentential::grammar! {
    #[no_skip]
    mod skipping;
    skip " ";
    s ::= b"\xff";
}

sentential::grammar! {
    mod external;
    tokens char { "a" = 'a', N: u8 = 'n' }
    skip " ";
    s ::= "a" "b" N;
}

sentential::grammar! {
    mod external_text;
    tokens char { "a" = 'a' }
    s: usize ::= "a" => { text!().len() };
}

sentential::grammar! {
    #[crate = facade:parsing]
    mod half_a_path;
    s ::= "a";
}

sentential::grammar! {
    mod not_a_scanner;
    token LONG = "[" with scanners:::long;
    s ::= LONG;
}

sentential::grammar! {
    mod not_a_token_type;
    tokens Token<&> { PLUS = Token::Plus }
    s ::= PLUS;
}

fn main() {}
