//! Adds up durations such as `1h 30m + 45s`, parsed from the tokens of another lexer.
//!
//!     cargo run --example logos -- "1h 30m + 45s"

use logos::Logos;
use std::fmt;
use std::process::ExitCode;

#[derive(Logos)]
#[logos(error = Fault, skip r"\s+")]
enum Token {
    #[regex("[0-9]+", |lexer| lexer.slice().parse().map_err(|_| Fault::TooLarge))]
    Number(u32),
    #[token("h", |_| 3600)]
    #[token("m", |_| 60)]
    #[token("s", |_| 1)]
    Unit(u32),
    #[token("+")]
    Plus,
}

#[derive(Clone, Debug, Default, PartialEq)]
enum Fault {
    #[default]
    NoToken,
    TooLarge,
}

impl fmt::Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::NoToken => "this is not a number, a unit or `+`",
            Self::TooLarge => "this number is too large",
        })
    }
}

impl std::error::Error for Fault {}

sentential::grammar! {
    mod durations;

    #[error = Fault]
    tokens Token {
        #[name = "a number"] NUMBER: u32 = Token::Number(_),
        #[name = "a unit"] UNIT: u32 = Token::Unit(_),
        "+" = Token::Plus,
    }

    pub sum: u128 ::= terms:duration+ % "+" => { terms.iter().sum() };
    duration: u128 ::= parts:part+ => { parts.iter().sum() };
    part: u128 ::= count:NUMBER unit:UNIT => { u128::from(count) * u128::from(unit) };
}

fn seconds(text: &str) -> Result<u128, String> {
    durations::parse(Token::lexer(text).spanned()).map_err(|error| error.render("argument", text))
}

fn main() -> ExitCode {
    let Some(text) = std::env::args().nth(1) else {
        eprintln!("usage: logos DURATION");
        return ExitCode::from(2);
    };

    match seconds(&text) {
        Ok(seconds) => {
            println!("{seconds}s");
            ExitCode::SUCCESS
        }
        Err(message) => {
            eprintln!("{message}");
            ExitCode::FAILURE
        }
    }
}

#[test]
fn adds_durations() {
    assert_eq!(seconds("1h 30m + 45s"), Ok(5445));
}

#[test]
fn reports_the_errors_of_the_lexer_and_of_the_parser() {
    for (text, cause) in [("99999999999s", "too large"), ("1h + 2", "expected a unit")] {
        let message = seconds(text).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
}
