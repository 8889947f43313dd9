//! The JavaScript example against `oxc_parser`, on one script. `.ci/javascript` fetches TypeScript's.
//!
//!     corpus=../../target/javascript-corpus
//!     cargo run --release -p bench-javascript -- $corpus/typescript/lib/typescript.js [ROUNDS]
//!
//! Each side builds a whole tree with spans, and drops it. Neither looks for early errors that need
//! scopes, or inside regular expressions. `oxc_parser` always uses an arena. It also decodes strings
//! and numbers, lists the comments, and checks the targets of assignments.

#[path = "../../../../../examples/javascript/grammar.rs"]
#[allow(dead_code)]
mod grammar;
#[path = "../../../../../examples/javascript/tokens.rs"]
mod tokens;

#[allow(dead_code)]
mod arena {
    include!(concat!(env!("OUT_DIR"), "/arena/grammar.rs"));
}

use oxc_allocator::Allocator;
use oxc_parser::Parser;
use oxc_span::SourceType;
use std::hint::black_box;

fn main() {
    let mut arguments = std::env::args().skip(1);
    let path = arguments.next().expect("give a JavaScript file");
    let rounds = arguments
        .next()
        .map_or(15, |it| it.parse().expect("a number of rounds"));
    let source = std::fs::read_to_string(path).expect("the file can be read");

    // Each gives the number of statements at the top of the file.
    let theirs = || {
        let allocator = Allocator::default();
        let parsed = Parser::new(&allocator, &source, SourceType::cjs()).parse();
        assert!(parsed.errors.is_empty(), "oxc_parser accepts it");
        black_box(&parsed.program).body.len() + parsed.program.directives.len()
    };
    let derived = || {
        let script = grammar::js::parse_script(&source).expect("the example accepts it");
        black_box(&script).body.len()
    };
    let in_arena = || {
        let bump = bumpalo::Bump::new();
        let script = arena::js::parse_script(&source, &bump).expect("the example accepts it");
        black_box(&script).body.len()
    };

    let statements = theirs();
    assert_eq!([derived(), in_arena()], [statements; 2]);
    println!("{} bytes, {statements} statements", source.len());

    paired::compare(
        source.len(),
        rounds,
        &mut [
            ("oxc_parser", &mut || _ = theirs()),
            ("sentential", &mut || _ = derived()),
            ("sentential, arena", &mut || _ = in_arena()),
        ],
    );
}
