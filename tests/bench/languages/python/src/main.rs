//! Times the `python` example against ruff's parser, on the files that both accept.
//!
//!     cargo run --release -p bench-python -- FILE…
//!
//! Each side builds a whole tree with spans, and drops it. ruff also decodes strings and numbers,
//! copies names, and keeps a list of the tokens.

use std::hint::black_box;

#[path = "../../../../../examples/python"]
mod on_heap {
    pub mod grammar;
    mod order;
}

mod in_arena {
    pub mod grammar {
        include!(concat!(env!("OUT_DIR"), "/arena/grammar.rs"));
    }
    mod order {
        include!(concat!(env!("OUT_DIR"), "/arena/order.rs"));
    }
}

const ROUNDS: usize = 11;

fn main() {
    let paths = std::env::args().skip(1);
    let mut texts: Vec<_> = paths
        .filter_map(|path| std::fs::read_to_string(path).ok())
        .collect();
    texts.retain(|text| {
        on_heap::grammar::python::parse(text).is_ok()
            && ruff_python_parser::parse_module(text).is_ok()
    });
    let bytes = texts.iter().map(String::len).sum();
    println!("{} files, {bytes} bytes\n", texts.len());

    let mut ruff = || {
        for text in &texts {
            black_box(ruff_python_parser::parse_module(text).expect("it was checked"));
        }
    };
    let mut derived = || {
        for text in &texts {
            black_box(on_heap::grammar::python::parse(text).expect("it was checked"));
        }
    };
    let mut arena = || {
        for text in &texts {
            let arena = bumpalo::Bump::new();
            black_box(in_arena::grammar::python::parse(text, &arena).expect("it was checked"));
        }
    };
    paired::compare(
        bytes,
        ROUNDS,
        &mut [
            ("ruff", &mut ruff),
            ("derived tree", &mut derived),
            ("arena", &mut arena),
        ],
    );
}
