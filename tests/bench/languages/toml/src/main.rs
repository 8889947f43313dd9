//! The `toml` example's tree against the events of `toml_parser`.
//!
//!     cargo run --release -p toml-speed [FILE [ROUNDS]]
//!
//! With no file, the input is the packages of this repository's lock files, repeated to 2 MB.

#[allow(dead_code)]
#[path = "../../../../../examples/toml/grammar.rs"]
mod grammar;

use std::hint::black_box;
use toml_parser::parser::{Event, parse_document};
use toml_parser::{ParseError, Source};

const LOCK_FILES: [&str; 2] = [
    include_str!("../../../../../Cargo.lock"),
    include_str!("../../../Cargo.lock"),
];

fn main() {
    let mut arguments = std::env::args().skip(1);
    let text = match arguments.next() {
        Some(path) => std::fs::read_to_string(path).expect("the file can be read"),
        None => large_lock_file(),
    };
    let rounds = arguments
        .next()
        .map_or(101, |it| it.parse().expect("ROUNDS is a number"));

    paired::compare(
        text.len(),
        rounds,
        &mut [
            ("toml_parser", &mut || events(black_box(&text))),
            ("sentential", &mut || tree(black_box(&text))),
        ],
    );
}

fn large_lock_file() -> String {
    let mut text = "version = 4\n".to_owned();
    while text.len() < 2_000_000 {
        for file in LOCK_FILES {
            text += &file[file.find("\n[[package]]").expect("it has packages")..];
        }
    }
    text
}

/// The tokens and then the events, each in one vector. The insides of strings, keys and numbers are
/// not checked until they are decoded, which is left out here.
#[inline(never)]
fn events(text: &str) {
    let tokens = Source::new(text).lex().into_vec();
    let mut events: Vec<Event> = Vec::with_capacity(tokens.len());
    let mut error: Option<ParseError> = None;
    parse_document(&tokens, &mut events, &mut error);

    assert!(error.is_none(), "toml_parser refuses the input");
    black_box(events);
}

#[inline(never)]
fn tree(text: &str) {
    black_box(grammar::toml::parse(text).expect("the example takes the input"));
}
