//! Seeds, and the random numbers that come from them.

use std::ops::Range;

/// The first `usual` seeds, or as many times more as `SENTENTIAL_EFFORT` says.
pub fn seeds(usual: u64) -> Range<u64> {
    let effort = std::env::var("SENTENTIAL_EFFORT");
    0..usual
        * effort.map_or(1, |factor| {
            factor.parse().expect("SENTENTIAL_EFFORT is a whole number")
        })
}

/// The SplitMix64 generator of Steele, Lea and Flood (2014), holding its seed.
pub struct Random(pub u64);

impl Random {
    /// A number less than `limit`.
    pub fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) % limit as u64) as usize
    }

    /// One of `choices`.
    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}
