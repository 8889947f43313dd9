//! How the time of `peg` and `adaptive` grows on grammars that make them decide at run time.
//!
//! Run it with `cargo run --release -p lookahead`. Time per token stays level where growth is
//! linear.

use std::time::Instant;

sentential::grammar! {
    /// Exponential for a parser that backtracks and remembers nothing.
    #[parser(peg)]
    #[max_depth(2_000_000)]
    mod suffixes;
    e: () ::= t "!" | t "?" | t;
    t: () ::= "(" e ")" | r"[0-9]+";
}

sentential::grammar! {
    /// The same, but with no prefix that could be factored out.
    #[parser(peg)]
    #[max_depth(2_000_000)]
    mod backtracking;
    e: () ::= shout | ask | t;
    shout: () ::= t "!";
    ask: () ::= t "?";
    t: () ::= "(" e ")" | r"[0-9]+";
}

sentential::grammar! {
    /// No LL(k) parser reads this.
    #[parser(adaptive)]
    mod counted;
    all: () ::= s*;
    s: () ::= a | b;
    a: () ::= "a" a "b" | "0";
    b: () ::= "a" b "b" "b" | "1";
}

sentential::grammar! {
    /// No deterministic parser reads this.
    #[parser(adaptive)]
    #[max_depth(100_000)]
    mod palindromes;
    s: () ::= "0" s "0" | "1" s "1" | ε;
}

#[allow(deprecated, reason = "the grammar is ambiguous on purpose")]
mod worst {
    sentential::grammar! {
        #[parser(adaptive)]
        #[max_depth(100_000)]
        pub mod ambiguous;
        s: () ::= "a" s s | "a";
    }
}

fn main() {
    let (large, small) = ([10_000, 100_000, 1_000_000], [250, 500, 1000]);
    let nested = |tokens: usize| format!("{}1{}", "(".repeat(tokens / 2), ")".repeat(tokens / 2));
    growth("peg, common prefix", large, nested, suffixes::parse);
    growth("peg, backtracking", large, nested, backtracking::parse);
    growth(
        "adaptive, not LL(k)",
        large,
        |tokens| "aaa1bbbbbb".repeat(tokens / 10),
        counted::parse,
    );
    growth(
        "adaptive, palindromes",
        small,
        |tokens| "0".repeat(tokens),
        palindromes::parse,
    );
    growth(
        "adaptive, ambiguous",
        [50, 100, 200],
        |tokens| "a".repeat(tokens + 1),
        worst::ambiguous::parse,
    );
}

fn growth(
    name: &str,
    sizes: [usize; 3],
    input: fn(usize) -> String,
    parse: fn(&str) -> Result<(), sentential::Error>,
) {
    print!("| {name} |");
    for tokens in sizes {
        let text = input(tokens);
        let time = |_| {
            let start = Instant::now();
            parse(&text).expect("the input is valid");
            start.elapsed()
        };
        let best = (0..3).map(time).min().unwrap_or_default();
        print!(" {} ns at {tokens} |", best.as_nanos() / text.len() as u128);
    }
    println!();
}
