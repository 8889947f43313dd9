use sentential::grammar;

// grammar! { mod commented; }
grammar! {
    pub mod calc;
    token NUM: f64 = r"[0-9]+";
    nonassoc "<";
    left "+" "-";
    right NEG;
    right "^";
    pub expr: f64 ::= l:expr "<" r:expr => { f64::from(l < r) }
                    | l:expr "+" r:expr => { l + r }
                    | l:expr "-" r:expr => { l - r }
                    | l:expr "^" r:expr => { l.powf(r) }
                    | #[prec(NEG)] "-" e:expr => { -e }
                    | "(" expr ")"
                    | NUM;
}

fn inner() {
    sentential::grammar! {
        mod broken;
        list ::= "é" itme*;
        item ::= "a";
        item ::= "b";
    }
}
