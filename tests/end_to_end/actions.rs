//! When actions run, what they see, and how they fail.

use super::*;
use sentential::ErrorKind;
use std::error::Error as _;
use std::num::ParseIntError;

suite!(each_runs_once_children_first [ll, table, lalr, adaptive, peg] {
    mod g(log: &mut Vec<String>);
    token N: u8 = r"[0-9]" => { log.push(format!("token {}", text!())); 0 };
    pub s: () ::= item* end => { log.push("s".into()) };
    item: () ::= N => { log.push(format!("item {}", text!())) } | "(" s ")" => { log.push(format!("group {}", text!())) };
    end: () ::= => { log.push(format!("end {}", span!().start)) };
} {
    let mut log = Vec::new();
    g::parse("1 ( 2 ) ", &mut log).unwrap();
    assert_eq!(log, ["token 1", "item 1", "token 2", "item 2", "end 5", "s", "group ( 2 )", "end 7", "s"]);
});

suite!(any_error_type {
    mod g;
    token N: u8 = r"[0-9]+";
    token HEX: u8 = r"#[0-9a-z]+" =>? { u8::from_str_radix(&text!()[1..], 16) };
    pub s: u8 ::= N | HEX
                | "/" a:N b:N =>? { a.checked_div(b).ok_or("division by zero") }
                | "?" w:r"[a-z]+" =>? { Ok(u8::from_str_radix(w, 16)? + u8::try_from(w.len())?) }
                | "!" n:N =>? { if n == 0 { return Err(format!("{n} is too small")); } Ok(n) }
                | "~" n:N =>? { if n == 0 { Err("none".into()) } else { Ok(n) } };
} {
    assert_eq!(g::parse("#ff").unwrap(), 255);
    assert_eq!(g::parse("? a").unwrap(), 11);
    for input in ["256", "#zz", "? zz"] {
        let error = g::parse(input).unwrap_err();
        assert_eq!((error.kind(), error.span().range()), (ErrorKind::Action, 0..input.len()));
        assert!(error.source().unwrap().is::<ParseIntError>());
    }
    for (input, message) in [("/ 1 0", "division by zero"), ("! 0", "0 is too small"), ("~ 0", "none")] {
        assert_eq!(g::parse(input).unwrap_err().source().unwrap().to_string(), message);
    }
});

#[derive(Debug, PartialEq)]
struct Even(u8);

impl std::str::FromStr for Even {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        text.parse().ok().filter(|n| n % 2 == 0).map(Self).ok_or(())
    }
}

suite!(a_conversion_error_that_says_nothing [auto] {
    mod g;
    token EVEN: Even = r"[0-9]";
    pub s: Even ::= EVEN;
} {
    assert_eq!(g::parse("2").unwrap(), Even(2));
    assert_eq!(g::parse("3").unwrap_err().source().unwrap().to_string(), "not a valid `Even`");
});

type Word<'a> = &'a str;

suite!(values_without_actions {
    mod g;
    token N: u8 = r"[0-9]+";
    token WORD = r"[a-z]+";
    pub pair: (Word<'src>, u8) ::= WORD ":" N;
    pub sign: &str ::= "+" | "-";
    pub second: u8 ::= N n:N;
    pub sorted: Vec<u8> ::= mut all:N* => { all.sort_unstable(); all };
} {
    assert_eq!(g::parse_pair("a: 1").unwrap(), ("a", 1));
    assert_eq!(g::parse_sign(" - ").unwrap(), "-");
    assert_eq!(g::parse_second("1 2").unwrap(), 2);
    assert_eq!(g::parse_sorted("3 1 2").unwrap(), [1, 2, 3]);
    assert_eq!(show(g::parse("a 1")), r#"1:3: expected ":", found N "1""#);
});

#[test]
fn an_action_that_a_wrong_second_token_led_to_is_not_blamed() {
    sentential::grammar! {
        #[parser(lr(2))]
        mod g;
        pub s: () ::= t | "x" t "b" "c";
        t: () ::= "a" =>? { Err("refused") } | "a" "b" "d";
    }
    assert_eq!(show(g::parse("a b c")), r#"1:5: expected "d", found "c""#);
    assert_eq!(show(g::parse("x a b c")), "1:3: refused");
}
