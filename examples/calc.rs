//! A calculator that evaluates as it parses.
//!
//!     cargo run --example calc -- "2 * (3 + 4)"

use std::process::ExitCode;

sentential::grammar! {
    pub mod calc;

    #[name = "a number"]
    token NUM: f64 = r"[0-9]+(\.[0-9]+)?";

    left "+" "-";
    left "*" "/";
    right NEG;
    right "^";

    pub expr: f64 ::= l:expr "+" r:expr => { l + r }
                    | l:expr "-" r:expr => { l - r }
                    | l:expr "*" r:expr => { l * r }
                    | l:expr "/" r:expr =>? { if r == 0.0 { Err("division by zero") } else { Ok(l / r) } }
                    | l:expr "^" r:expr => { l.powf(r) }
                    | #[prec(NEG)] "-" e:expr => { -e }
                    | "(" expr ")"
                    | NUM;
}

fn main() -> ExitCode {
    let words: Vec<_> = std::env::args_os()
        .skip(1)
        .map(|word| word.to_string_lossy().into_owned())
        .collect();
    if words.is_empty() {
        eprintln!("usage: calc EXPRESSION");
        return ExitCode::from(2);
    }
    let input = words.join(" ");
    match calc::parse(&input) {
        Ok(value) => {
            println!("{value}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("{}", error.render("input", &input));
            ExitCode::FAILURE
        }
    }
}

#[test]
fn follows_the_rules_of_arithmetic() {
    for (input, value) in [
        ("2 * (3 + 4)", 14.0),
        ("8 - 2 - 1", 5.0),
        ("-2 ^ 2", -4.0),
        ("2 ^ 3 ^ 2", 512.0),
    ] {
        assert_eq!(calc::parse(input).unwrap(), value);
    }
    assert_eq!(
        calc::parse("1 + 4 / (2 - 2)").unwrap_err().span().range(),
        4..15
    );
}
