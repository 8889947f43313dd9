sentential::grammar! {
    mod g;
    token NUMBER = r"[0-9]+";
    token DIGITS = r"[0-9]+x?";
    #[push(txet)] token QUOTE = "\"";
    mode text { #[pop] token END = "'"; }
    right NEG;
    pub expr ::= expr "+" expr | trem | NUMBR | IDENT | while | #[prec(NGE)] "-" term | epsilon;
    term ::= DIGITS loops;
    loops ::= "(" loops ")";
}

fn main() {
    let _: Result<g::Expr<'_>, sentential::Error> = g::parse_expr("");
    let _ = g::GRAMMAR.parser();
}
