//! Shows that time and memory grow linearly: `cargo run --release -p sentential-tests --example
//! scaling`.

use sentential_test_support::Random;
use std::alloc::{GlobalAlloc, Layout, System};
use std::hint::black_box;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::UNIX_EPOCH;

sentential::grammar! {
    #[recover]
    mod json;
    token STRING = r#""([^"\\\n]|\\.)*""#;
    token NUMBER = r"-?[0-9]+(\.[0-9]+)?";
    value ::= "[" value* % "," "]" => Array
            | "{" (STRING ":" value)* % "," "}" => Object
            | STRING => String
            | NUMBER => Number
            | "null" => Null;
}

const ITEM: &str = r#"{"name": "a short text", "values": [1, 2.5, null], "more": {"x": -3}}, "#;

fn main() {
    println!("| Input | Call | 10 MB | 100 MB |\n|---|---|---|---|");
    let valid = |size: usize| format!("[{}null]", ITEM.repeat(size / ITEM.len()));
    let late = |size: usize| valid(size) + "]";
    row("valid", "parse", &valid, |input| {
        usize::from(json::parse(input).is_err())
    });
    row("valid", "GRAMMAR.check", &valid, |input| {
        json::GRAMMAR.check(input).len()
    });
    row("one error at the end", "parse", &late, |input| {
        usize::from(json::parse(input).is_err())
    });
    row("one error at the end", "parse_partial", &late, |input| {
        json::parse_partial(input).1.len()
    });
    row("random characters", "GRAMMAR.check", &garbage, |input| {
        json::GRAMMAR.check(input).len()
    });
    row(
        "only `:`",
        "GRAMMAR.check",
        &|size| ": ".repeat(size / 2),
        |input| json::GRAMMAR.check(input).len(),
    );
}

fn row(kind: &str, call: &str, input: &dyn Fn(usize) -> String, run: fn(&str) -> usize) {
    let cells = [10_000_000, 100_000_000].map(|size| {
        let input = input(size);
        let (start, before) = (seconds(), IN_USE.load(Relaxed));
        PEAK.store(before, Relaxed);
        let errors = black_box(run(&input));
        let megabytes = (PEAK.load(Relaxed) - before) as f64 / 1e6;
        format!(
            "{:.2} s, {megabytes:.1} MB, {errors} errors",
            seconds() - start
        )
    });
    println!("| {kind} | `{call}` | {} |", cells.join(" | "));
}

/// Processor time where Linux tells it, so that other programs do not disturb the figures.
/// Elsewhere, the clock.
fn seconds() -> f64 {
    let statistics = std::fs::read_to_string("/proc/self/schedstat").unwrap_or_default();
    match statistics
        .split(' ')
        .next()
        .and_then(|nanoseconds| nanoseconds.parse::<f64>().ok())
    {
        Some(nanoseconds) => nanoseconds / 1e9,
        None => UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64(),
    }
}

fn garbage(size: usize) -> String {
    let mut random = Random(1);
    (0..size)
        .map(|_| char::from(b' ' + random.below(95) as u8))
        .collect()
}

static IN_USE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every request goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        PEAK.fetch_max(
            IN_USE.fetch_add(layout.size(), Relaxed) + layout.size(),
            Relaxed,
        );
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        IN_USE.fetch_sub(layout.size(), Relaxed);
        // SAFETY: the caller's promises are passed on.
        unsafe { System.dealloc(pointer, layout) }
    }
}
