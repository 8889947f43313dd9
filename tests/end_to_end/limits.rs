//! Huge, deep and failing input, on a 2 MiB thread.

use crate::suite;
use sentential::ErrorKind;
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};

const MILLION: usize = 1_000_000;

fn on_small_stack(checks: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new()
        .stack_size(2 << 20)
        .spawn(checks)
        .unwrap()
        .join()
        .unwrap();
}

suite!(nesting [ll, ll2, table, slr, lalr, canonical, lr2, adaptive, peg] {
    mod g;
    token NUM = r"[0-9]+";
    sum ::= sum "+" product => Add | product;
    product: Sum ::= product "*" atom => Multiply | atom;
    atom: Sum ::= "(" sum ")" => Group | "[" sum* % "," "]" => List | "-" atom => Negate | NUM => Number;
} {
    on_small_stack(|| {
        for (open, close) in [("(", ")"), ("[", "]"), ("1+2*-[3,(", ")]")] {
            let nested = |depth: usize| open.repeat(depth) + "1" + &close.repeat(depth);
            assert_eq!(g::parse(&nested(256)).err(), None);
            assert_eq!(g::parse(&nested(100_000)).unwrap_err().kind(), ErrorKind::TooDeep);
            assert_eq!(g::parse(&open.repeat(100_000)).unwrap_err().kind(), ErrorKind::TooDeep);
        }
    });
});

/// Only a `Try` tells `first` from `second`, at every level.
mod speculation {
    use super::*;

    suite!(nesting [adaptive, peg] {
        mod g;
        nest: usize ::= first | second;
        first: usize ::= "(" inner:first ")" => { inner + 1 } | "0" => { 0 };
        second: usize ::= "(" inner:second ")" ")" => { inner + 1 } | "1" => { 0 };
    } {
        on_small_stack(|| {
            let nested = |depth: usize| "(".repeat(depth) + "1" + &"))".repeat(depth);
            assert_eq!(g::parse(&nested(256)), Ok(256));
            assert_eq!(g::parse(&nested(100_000)).unwrap_err().kind(), ErrorKind::TooDeep);
        });
    });
}

// `adaptive` and `peg` run on the same code as `ll` where one token decides.
suite!(lists {
    mod g;
    pub repeated ::= items:"a"*;
    pub leftward ::= leftward "a" => More | => Start;
    pub rightward ::= "a" rightward => More | => End;
} {
    on_small_stack(|| {
        let mut input = "a".repeat(MILLION);
        assert_eq!(g::parse_repeated(&input).unwrap().items, MILLION);
        assert!(matches!(g::parse_leftward(&input), Ok(g::Leftward::More(..))));
        assert!(matches!(g::parse_rightward(&input), Ok(g::Rightward::More(..))));
        input.truncate(MILLION / 10);
        input.push('?');
        assert_eq!(g::parse_rightward(&input).err().unwrap().expected(), ["\"a\"", "end of input"]);
    });
});

suite!(long_sums_tokens_and_comments {
    mod g;
    skip r"#[^\n]*\n";
    token NUM = r"[0-9]+";
    left "+";
    sum ::= sum "+" sum => Add | NUM => Number;
} {
    on_small_stack(|| {
        assert!(matches!(g::parse(&("1+".repeat(MILLION) + "1")), Ok(g::Sum::Add(..))));
        assert!(matches!(g::parse(&"7".repeat(4 << 20)), Ok(g::Sum::Number(digits)) if digits.len() == 4 << 20));
        assert_eq!(g::parse(&("#\n".repeat(100_000) + "1")), Ok(g::Sum::Number("1")));
    });
});

/// Counts the values that are alive.
#[derive(Debug)]
pub struct Tracked<'a>(&'a Cell<isize>);

impl<'a> Tracked<'a> {
    fn new(alive: &'a Cell<isize>) -> Self {
        alive.set(alive.get() + 1);
        Self(alive)
    }
}

impl Drop for Tracked<'_> {
    fn drop(&mut self) {
        self.0.set(self.0.get() - 1);
    }
}

suite!(nothing_leaks_or_drops_twice [ll, table, lalr, adaptive, peg] {
    #[recover]
    mod g<'a>(alive: &'a Cell<isize>);
    token X: Tracked<'a> = "x" => { Tracked::new(alive) };
    value: Tracked<'a> ::= X
        | "[" first:X _rest:value* "]" => { first }
        | "," _first:X last:value => { last }
        | "fail" _held:X =>? { Err("no") }
        | "panic" held:X => { if alive.get() > 0 { std::panic::resume_unwind(Box::new(())) } held };
} {
    let alive = Cell::new(0);
    // The longer start takes recursive descent over to the table machine.
    for start in [String::from("[x x [x x "), ",x ".repeat(2000) + "[x x [x x "] {
        let input = |last: &str| format!("{start}{last} ] x ]");
        assert_eq!(g::parse(&input("x"), &alive).map(|_value| alive.get()), Ok(1));
        assert_eq!(g::parse(&input("fail x"), &alive).unwrap_err().kind(), ErrorKind::Action);
        assert_eq!(g::parse(&input("fail"), &alive).unwrap_err().kind(), ErrorKind::UnexpectedToken);
        assert!(catch_unwind(AssertUnwindSafe(|| g::parse(&input("panic x"), &alive))).is_err());
        assert_eq!(g::parse_partial(&input("? fail x"), &alive).1.len(), 2);
        assert_eq!(alive.get(), 0);
    }
});
