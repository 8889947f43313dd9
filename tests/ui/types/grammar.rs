sentential::grammar! {
    #[spans]
    mod g;
    token N: u8 = r"[0-9]";
    token W = r"[a-z]" => { 1 };
    pub s ::= span:N two none labelled untyped shared W;
    two: u8 ::= "2" N N;
    none: u8 ::= "(" ")";
    labelled: u8 ::= "l" => One;
    untyped ::= "u" => { 1 };
    shared ::= "+" N => Same | "-" N N => Same;
}

fn main() {}
