sentential::grammar! {
    mod arrows;
    pub s -> a b c;
    a : "a" | "b" a;
    b = "b";
    c: u8 = "c" => { 1 };
}

sentential::grammar! {
    mod yacc;
    %token NUM;
    pub e: u8 ::= l:e "+" r:e { l + r }
                | "-" e %prec NEG
                | %empty;
}

sentential::grammar! {
    mod lalrpop;
    pub e: u8 ::= <l:e> "+" | "1" => 1 | "2" => u8::MAX - 1;
    t = { "a" => 1, "b" => 2 };
}

sentential::grammar! {
    mod pest;
    pub s ::= "a" ~ "b" | 'a'..'z' | "c" ** ",";
}

sentential::grammar! {
    mod peg;
    pub s ::= "a" / &"b" "b" / !("c" "c") "d";
}

fn main() {
    let _: Result<u8, sentential::Error> = yacc::parse("");
}
