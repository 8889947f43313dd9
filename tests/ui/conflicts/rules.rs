sentential::grammar! {
    mod duplicates;
    flag ::= "on" => On
           | ("0" | "off" | "0") => Off
           | "on" => Again;
}

sentential::grammar! {
    mod cycles;
    pub file ::= line*;
    line ::= "x"?;
    pub atom ::= group | "x";
    group ::= "-"? atom;
}

sentential::grammar! {
    #[parser(peg)]
    mod loop_over_a_predicate;
    file ::= (!"x")* "x";
}

sentential::grammar! {
    mod ruled_out_by_precedence;
    left "x" "a";
    s ::= t "a"
        | "x" "a" "b";
    t ::= "x";
}

sentential::grammar! {
    mod ruled_out_by_greed;
    s ::= t "a";
    t ::= "x"
        | #[greedy] "x" "a";
}

sentential::grammar! {
    #[conflicts(shift_reduce = 2)]
    mod too_few_conflicts;
    stmt ::= "if" "c" stmt ("else" stmt)? | "x";
}

sentential::grammar! {
    #[conflicts(shift_reduce = 1)]
    mod too_many_conflicts;
    expr ::= expr "+" expr | expr "*" expr | "x";
}

sentential::grammar! {
    #[parser(ll)]
    #[conflicts(shift_reduce = 1)]
    mod counted_top_down;
    s ::= "x";
}

sentential::grammar! {
    #[parser(peg)]
    mod shadowed;
    line ::= "say" word ("!" / "!" "!");
    word ::= "a"
           / "a" "b";
}

sentential::grammar! {
    #[parser(peg)]
    mod indirect_left_recursion;
    value ::= call | "x";
    call ::= value "(" ")";
}

sentential::grammar! {
    #[parser(adaptive)]
    mod hidden_left_recursion;
    value ::= sign value "!" | "x";
    sign ::= "-"?;
}

sentential::grammar! {
    #[parser(peg)]
    mod starved;
    block ::= "begin" word* "end" / ("go"+ "go")?;
    word ::= "go" / "end";
}

fn main() {}
