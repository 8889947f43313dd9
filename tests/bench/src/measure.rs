//! Times parsers in pairs: each round runs every one once, and ratios are taken within a round.

use crate::inputs::Input;
use crate::peers::{Parse, Peer};
use std::hash::{BuildHasher, RandomState};
use std::hint::black_box;

/// In seconds.
#[derive(Clone, Copy)]
struct Sample {
    parse: f64,
    parse_and_drop: f64,
}

/// Prints a table for `input`. The first peer is the reference.
pub fn compare(peers: &[Peer], input: &Input, rounds: usize) {
    // Freed memory stays mapped, or page faults would depend on who ran before.
    // SAFETY: these calls only set options of the allocator.
    unsafe {
        libc::mallopt(libc::M_TRIM_THRESHOLD, i32::MAX);
        libc::mallopt(libc::M_MMAP_MAX, 0);
    }
    let peers: Vec<_> = peers
        .iter()
        .filter_map(|peer| Some((peer.name, peer.parser(input.language)?)))
        .collect();
    let mut samples = vec![Vec::with_capacity(rounds); peers.len()];
    let mut order: Vec<usize> = (0..peers.len()).collect();
    for _ in 0..rounds {
        // A new order each round: a parser that always follows its twin finds warmer caches.
        let shuffle = RandomState::new();
        order.sort_by_key(|index| shuffle.hash_one(index));
        for &index in &order {
            samples[index].push(sample(peers[index].1, &input.text));
        }
    }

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
    // glibc merges small freed chunks at the next large request: pay that here.
    drop(black_box(Vec::<u8>::with_capacity(1 << 16)));
    Sample {
        parse: parsed - start,
        parse_and_drop: cpu_seconds() - start,
    }
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Time spent waiting for a shared core does not count.
fn cpu_seconds() -> f64 {
    let mut now = libc::timespec {
        tv_sec: 0,
        tv_nsec: 0,
    };
    // SAFETY: `now` is a valid place for the result.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut now) };
    now.tv_sec as f64 + now.tv_nsec as f64 / 1e9
}
