sentential::grammar! {
    mod g;
    token N: u8 = r"[0-9]";
    pub s: u8 ::= a:N "+" b:N => { a < b }
                | "w" word
                | "?" n:N =>? { n }
                | "o" => { missing };
    word: String ::= "x" => { 5 };
}

fn main() {}
