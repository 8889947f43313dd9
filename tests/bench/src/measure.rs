//! Times parsers in pairs: each round runs every one once, and ratios are taken within a round.

use crate::inputs::Input;
use crate::peers::{Parse, Peer};
use paired::{cpu_seconds, median};
use std::hint::black_box;

/// In seconds.
#[derive(Clone, Copy)]
struct Sample {
    parse: f64,
    parse_and_drop: f64,
}

/// Prints a table for `input`. The first peer is the reference.
pub fn compare(peers: &[Peer], input: &Input, rounds: usize) {
    let peers: Vec<_> = peers
        .iter()
        .filter_map(|peer| Some((peer.name, peer.parser(input.language)?)))
        .collect();
    let samples = paired::rounds(peers.len(), rounds, |index| {
        sample(peers[index].1, &input.text)
    });

    println!("\n### {} ({} bytes)\n", input.name, input.text.len());
    println!("| parser              | median ms |  MB/s | x hand | x hand, with drop |");
    println!("|---------------------|----------:|------:|-------:|------------------:|");
    for ((name, _), own) in peers.iter().zip(&samples) {
        let seconds = median(own.iter().map(|sample| sample.parse));
        let pairs = || own.iter().zip(&samples[0]);
        println!(
            "| {name:19} | {:9.2} | {:5.0} | {:6.2} | {:17.2} |",
            seconds * 1e3,
            input.text.len() as f64 / 1e6 / seconds,
            median(pairs().map(|(own, hand)| own.parse / hand.parse)),
            median(pairs().map(|(own, hand)| own.parse_and_drop / hand.parse_and_drop)),
        );
    }
}

/// Never inlined, so that a profiler can collect just this: `callgrind
/// --toggle-collect='*measure::sample'`.
#[inline(never)]
fn sample(parse: Parse, text: &str) -> Sample {
    // The input is read first, so that the previous peer does not decide whether it is cached.
    black_box(black_box(text).bytes().step_by(64).max());
    let (start, mut parsed) = (cpu_seconds(), 0.0);
    parse(black_box(text), &mut |_| parsed = cpu_seconds()).expect("the input was checked");
    paired::merge_freed_memory();
    Sample {
        parse: parsed - start,
        parse_and_drop: cpu_seconds() - start,
    }
}
