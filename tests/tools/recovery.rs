//! Measures error recovery on real Lua:
//! `cargo run --release -p sentential-tests --example recovery -- [--seed N] [--verbose] FILE…`.
//!
//! Each valid file gets one token deleted, inserted or replaced, again and again until that makes
//! it invalid. New tokens are drawn from the same file.

#[allow(dead_code, reason = "the example uses the rest")]
#[path = "../../examples/lua/grammar.rs"]
mod grammar;

use grammar::{blank_hash_line, lua::GRAMMAR};
use sentential::{Repair, Span};
use sentential_test_support::Random;
use std::time::{Duration, Instant};
use std::{env, fs};

const EDITS: [&str; 3] = ["deleted", "inserted", "replaced"];

#[derive(Clone, Copy, Default)]
struct Tally {
    files: u32,
    one_error: u32,
    without_skipping: u32,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (mut random, mut verbose, mut invalid) = (Random(1), false, 0);
    let (mut tallies, mut times) = ([Tally::default(); 4], Vec::<Duration>::new());
    let mut arguments = env::args().skip(1);
    while let Some(path) = arguments.next() {
        match &*path {
            "--seed" => random = Random(arguments.next().ok_or("--seed needs a number")?.parse()?),
            "--verbose" => verbose = true,
            _ => {
                let text = blank_hash_line(&fs::read(&path)?).into_owned();
                let tokens = GRAMMAR
                    .tree(&text)
                    .map(|tree| Vec::from_iter(tree.leaves().map(|leaf| leaf.span())));
                let edit = times.len() % EDITS.len();
                let Some(broken) = tokens
                    .ok()
                    .and_then(|tokens| break_text(&text, &tokens, edit, &mut random))
                else {
                    invalid += 1;
                    continue;
                };
                let start = Instant::now();
                let errors = GRAMMAR.check(&broken);
                times.push(start.elapsed());
                let is_skip = |repair: &Repair| matches!(repair, Repair::Skip { .. });
                let mended = errors
                    .iter()
                    .all(|error| !error.repair().is_empty() && !error.repair().iter().any(is_skip));
                for index in [edit, EDITS.len()] {
                    tallies[index].files += 1;
                    tallies[index].one_error += u32::from(errors.len() == 1);
                    tallies[index].without_skipping += u32::from(mended);
                }
                if verbose && (errors.len() > 1 || !mended) {
                    errors
                        .iter()
                        .for_each(|error| println!("{}\n", error.render(&path, &broken)));
                }
            }
        }
    }
    times.sort();
    let slowest = times.last().ok_or("name some valid Lua files")?;
    println!(
        "| One token | Files | Exactly one error | Repaired without skipping |\n|---|---|---|---|"
    );
    for (name, tally) in EDITS.iter().chain(&["all"]).zip(tallies) {
        let share = |count: u32| 100.0 * f64::from(count) / f64::from(tally.files);
        println!(
            "| {name} | {} | {:.1}% | {:.1}% |",
            tally.files,
            share(tally.one_error),
            share(tally.without_skipping)
        );
    }
    println!(
        "`check` took {:.1?} in the median and {slowest:.1?} at most.",
        times[times.len() / 2]
    );
    println!("{invalid} files were empty or already invalid, and were left out.");
    Ok(())
}

/// `text` with one edit that makes it invalid.
fn break_text(text: &[u8], tokens: &[Span], edit: usize, random: &mut Random) -> Option<Vec<u8>> {
    (0..tokens.len().min(1) * 1000).find_map(|_| {
        let (place, other) = (
            tokens[random.below(tokens.len())],
            tokens[random.below(tokens.len())],
        );
        let (new, end) = match EDITS[edit] {
            "deleted" => (&text[..0], place.end),
            "inserted" => (&text[other.range()], place.start),
            _ => (&text[other.range()], place.end),
        };
        let broken = [&text[..place.start], new, &text[end..]].join(&b' ');
        GRAMMAR.tree(&broken).is_err().then_some(broken)
    })
}
