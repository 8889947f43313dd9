//! What the Lua example pays for additions that no input uses, and for an error at the very end.
//!
//!     cargo run --release -p cliffs -- FOLDER [ROUNDS]
//!
//! It reads the `.lua` and `.nse` files under the folder. `VARIANTS=adaptive,lr_star` in the
//! environment of the build leaves out the other variants.

use std::hint::black_box;
use std::path::Path;

/// Builds a tree and drops it, and tells whether there was one.
type Parser = fn(&[u8]) -> bool;

include!(concat!(env!("OUT_DIR"), "/variants.rs"));

fn main() {
    let mut arguments = std::env::args().skip(1);
    let folder = arguments.next().expect("the first argument is a folder");
    let rounds = arguments
        .next()
        .map_or(21, |text| text.parse().expect("a number of rounds"));

    let mut files = Vec::new();
    read_all(Path::new(&folder), &mut files);
    files.retain(|text| PARSERS[0].1(text));
    let broken: Vec<_> = files
        .iter()
        .map(|text| [text, &b"\n)"[..]].concat())
        .collect();
    let bytes = files.iter().map(Vec::len).sum();
    println!("{} files, {bytes} bytes\n", files.len());

    let mut runs: Vec<(String, Box<dyn FnMut()>)> = Vec::new();
    for &(name, parser) in PARSERS {
        let files = &files;
        let broken = &broken;
        runs.push((name.to_owned(), Box::new(move || accept_all(parser, files))));
        runs.push((
            format!("{name}, failing"),
            Box::new(move || refuse_all(parser, broken)),
        ));
    }

    let mut contenders: Vec<paired::Contender> = Vec::new();
    for (name, run) in &mut runs {
        contenders.push((name, run));
    }
    paired::compare(bytes, rounds, &mut contenders);
}

fn read_all(path: &Path, files: &mut Vec<Vec<u8>>) {
    if let Ok(entries) = std::fs::read_dir(path) {
        for entry in entries.flatten() {
            read_all(&entry.path(), files);
        }
    } else if path
        .extension()
        .is_some_and(|extension| extension == "lua" || extension == "nse")
    {
        files.extend(std::fs::read(path));
    }
}

#[inline(never)]
fn accept_all(parser: Parser, files: &[Vec<u8>]) {
    assert!(files.iter().all(|text| parser(black_box(text))));
}

#[inline(never)]
fn refuse_all(parser: Parser, files: &[Vec<u8>]) {
    assert!(!files.iter().any(|text| parser(black_box(text))));
}
