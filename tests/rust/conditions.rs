//! `#[cfg]` inside a grammar. `test` holds here, and `not(test)` does not.

use crate::suite;

suite!(alternatives [ll, table, lalr, peg] {
    mod g;
    pub item ::= "run" => Run
               | #[cfg(test)] "expect" => Expect
               | #[cfg(not(test))] "stop" => Stop
               | #[cfg(test)] #[cfg(any())] "never" => Never;
} {
    assert!(g::parse("stop").is_err() && g::parse("never").is_err());
    match g::parse("expect").unwrap() {
        g::Item::Expect => {}
        g::Item::Run => panic!(),
    }
});

#[test]
fn declarations() {
    sentential::grammar! {
        mod g;
        #[cfg(test)] use std::collections::BTreeSet as Set;
        #[cfg(not(test))] use no_such_crate::Set;

        #[cfg(all(test, true))] token NUM: u8 = r"[0-9]+";
        #[cfg(not(test))] token NUM: NoSuchType = r"[a-z]+";
        #[cfg(test)] skip r"\s+" "_";
        #[cfg(test)] right "-";
        #[cfg(not(test))] left "-";

        #[cfg(not(test))] pub set: NoSuchType ::= no_such_rule => { no_such_function() };
        #[cfg(test)] pub set: Set<u8> ::= all:difference* => { all.into_iter().collect() };
        difference: u8 ::= l:difference "-" r:difference => { l - r } | NUM;
    }

    assert_eq!(g::parse("9 - 5 - 2 _ 1").unwrap(), [1, 6].into());
}

#[test]
fn external_tokens() {
    sentential::grammar! {
        mod g;
        tokens char { "a" = 'a', #[cfg(not(test))] "b" = NoSuchThing, #[cfg(test)] "b" = 'b' }
        pub pair: () ::= "a" "b";
    }

    assert!(g::parse("ab".chars().map(|token| (Ok::<_, ()>(token), 0..1))).is_ok());
}

mod renamed {
    pub use sentential as parsing;

    macro_rules! optional {
        ($condition:meta, $e:expr) => {
            sentential::grammar! {
                #[crate = self::parsing]
                pub mod g(n: i32);
                pub s: i32 ::= "x" => { 0 } | #[cfg($condition)] "y" => { n * $e };
            }
        };
    }
    optional!(not(any()), 1 + 2);
}

#[test]
fn inside_a_macro_and_under_another_name() {
    assert_eq!(renamed::g::parse("y", 2).unwrap(), 6);
}
