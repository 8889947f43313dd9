//! The C example against `lang-c`, on one preprocessed file. `.ci/c` makes SQLite's.
//!
//!     cargo run --release -p bench-c -- ../../target/c-corpus/sqlite3.i [ROUNDS]
//!
//! Each side follows typedef names, builds a whole tree with spans, and drops it. `lang-c` also
//! copies every name and literal, and needs its own copy of the input.

#[path = "../../../../../examples/c/grammar.rs"]
#[allow(dead_code)]
mod grammar;
#[path = "../../../../../examples/c/typedefs.rs"]
mod typedefs;

use grammar::c;
use lang_c::driver::{Config, parse_preprocessed};
use std::hint::black_box;

fn main() {
    let mut arguments = std::env::args().skip(1);
    let path = arguments.next().expect("give a preprocessed C file");
    let rounds = arguments
        .next()
        .map_or(15, |it| it.parse().expect("a number of rounds"));
    let source = std::fs::read_to_string(path).expect("the file can be read");

    // `lang-c` refuses an attribute as a statement, so neither side gets those.
    let source = source.replace("__attribute__((fallthrough))", "");

    let config = Config::with_gcc();
    let theirs = || {
        parse_preprocessed(&config, source.clone())
            .unwrap_or_else(|error| panic!("lang-c refuses line {}", error.line))
            .unit
    };
    let ours = || c::parse(source.as_bytes()).expect("the example accepts it");

    let is_theirs = |it: &&lang_c::span::Node<_>| {
        matches!(
            it.node,
            lang_c::ast::ExternalDeclaration::FunctionDefinition(_)
        )
    };
    let is_ours = |it: &&_| matches!(it, c::ExternalDeclaration::Function(..));
    let functions = ours().items.iter().filter(is_ours).count();
    assert_eq!(functions, theirs().0.iter().filter(is_theirs).count());
    println!("{} bytes, {functions} functions", source.len());

    paired::compare(
        source.len(),
        rounds,
        &mut [
            ("lang-c", &mut || drop(black_box(theirs()))),
            ("sentential", &mut || drop(black_box(ours()))),
        ],
    );
}
