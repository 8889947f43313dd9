sentential::grammar! {
    #[recover]
    mod g;
    token A = "a";
    token A = "b";
    left "+";
    right "+" s;
    pub s ::= x:A x:A | ("+" y:A z:A)*;
    s ::= "c";
    pub partial ::= "d";
}

sentential::grammar! {
    mod modes;
    #[push(text)] token OPEN = "'";
    mode text { #[pop] token CLOSE = "'"; }
    pub s ::= "'" CLOSE;
}

fn main() {}
