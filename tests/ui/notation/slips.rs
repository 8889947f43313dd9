sentential::grammar! {
    mod semicolons
    token N = r"[0-9]+"
    left "+"
    pub e ::= e "+" e | t
    t: u8 ::= N => { 1 }
    <last-rule> ::= "x"
}

sentential::grammar! {
    mod unquoted;
    pub e ::= e - t | t;
    t ::= 0 | ( ) | "a"b | ("a" => A) | "a" $ "b";
}

sentential::grammar! {
    pub s ::= "a";
}

sentential::grammar! {
    mod no_rule;
}

sentential::grammar! {
    mod inner_end;
    pub s ::= t;
    t ::= "a" $;
}

fn main() {}
