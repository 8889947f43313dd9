sentential::grammar! {
    #[arena]
    mod g;
    token NAME: String = r"[a-z]+";
    pub s ::= "(" name:NAME next:s? ")";
}

fn main() {}
