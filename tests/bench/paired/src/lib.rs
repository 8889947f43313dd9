//! Timing on a machine whose speed swings: each round runs every contender once, and ratios are
//! taken within a round.

use std::hash::{BuildHasher, RandomState};
use std::hint::black_box;
use std::path::Path;

/// A parser's name, and a function that parses all the input and drops the trees.
pub type Contender<'a> = (&'a str, &'a mut dyn FnMut());

/// Prints each contender's time on `bytes` of input, and its ratio to the first one's.
pub fn compare(bytes: usize, count: usize, contenders: &mut [Contender<'_>]) {
    let times = rounds(contenders.len(), count, |index| time(contenders[index].1));

    println!("| parser | median ms | MB/s | x {} |", contenders[0].0);
    println!("|---|--:|--:|--:|");
    for ((name, _), own) in contenders.iter().zip(&times) {
        let seconds = median(own.iter().copied());
        let ratio = median(own.iter().zip(&times[0]).map(|(own, first)| own / first));
        let speed = bytes as f64 / 1e6 / seconds;
        println!(
            "| {name} | {:.1} | {speed:.0} | {ratio:.2} |",
            seconds * 1e3
        );
    }
}

/// Never inlined, so that a profiler can collect just this: `--toggle-collect='paired::time'`.
#[inline(never)]
fn time(run: &mut dyn FnMut()) -> f64 {
    let start = cpu_seconds();
    run();
    merge_freed_memory();
    cpu_seconds() - start
}

/// For each of `contenders`, what `sample` gave in each of `count` rounds.
pub fn rounds<T>(
    contenders: usize,
    count: usize,
    mut sample: impl FnMut(usize) -> T,
) -> Vec<Vec<T>> {
    // Freed memory stays mapped, or page faults would depend on who ran before.
    // SAFETY: these calls only set options of the allocator.
    unsafe {
        libc::mallopt(libc::M_TRIM_THRESHOLD, i32::MAX);
        libc::mallopt(libc::M_MMAP_MAX, 0);
    }

    let mut samples: Vec<_> = (0..contenders).map(|_| Vec::with_capacity(count)).collect();
    let mut order: Vec<usize> = (0..contenders).collect();
    for _ in 0..count {
        // A new order each round: a parser that always follows its twin finds warmer caches.
        let shuffle = RandomState::new();
        order.sort_by_key(|index| shuffle.hash_one(index));
        for &index in &order {
            samples[index].push(sample(index));
        }
    }
    samples
}

/// glibc merges small freed chunks at the next large request. This makes whoever freed them pay.
pub fn merge_freed_memory() {
    drop(black_box(Vec::<u8>::with_capacity(1 << 16)));
}

pub fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Time spent waiting for a shared core does not count.
pub fn cpu_seconds() -> f64 {
    let mut now = libc::timespec {
        tv_sec: 0,
        tv_nsec: 0,
    };
    // SAFETY: `now` is a valid place for the result.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut now) };
    now.tv_sec as f64 + now.tv_nsec as f64 / 1e9
}

/// For a build script: copies the Rust files of an example to `OUT_DIR/arena`, with `#[arena]`
/// added to the header of its grammar.
pub fn copy_with_arena(example: &str) {
    println!("cargo::rerun-if-changed={example}");
    let copy = Path::new(&std::env::var("OUT_DIR").expect("cargo sets it")).join("arena");
    std::fs::create_dir_all(&copy).expect("OUT_DIR can be written");

    for entry in std::fs::read_dir(example).expect("the example exists") {
        let path = entry.expect("the example can be read").path();
        if path.extension().is_some_and(|extension| extension == "rs") {
            let text = std::fs::read_to_string(&path).expect("Rust is UTF-8");
            // `include!` takes no inner doc comments.
            let text = text
                .replace("//!", "//")
                .replace("#[spans]", "#[spans] #[arena]");
            let text: String = text.split_inclusive('\n').map(with_slice).collect();
            std::fs::write(copy.join(path.file_name().expect("it is a file")), text)
                .expect("OUT_DIR can be written");
        }
    }
}

/// A line of a grammar, with `&[T]` for a rule's written `Vec<T>`, as an arena has its lists.
fn with_slice(line: &str) -> String {
    if line.contains(": Vec<") && line.contains("> ::=") {
        line.replacen(": Vec<", ": &[", 1)
            .replacen("> ::=", "] ::=", 1)
    } else {
        line.to_owned()
    }
}
