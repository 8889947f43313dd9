//! Finds the end of a run of one byte class, many bytes at a time.
//!
//! Everything here is inlined into a caller whose class is a constant, so the loops over a class
//! unroll.

use crate::tokens::lexer::Blocks;

/// `(bits, low, high)` holds for a byte that lies in `low..=high` once `bits` are set in it. With
/// the bit 0x20, one test covers the letters of both cases. No test holds for every byte.
pub type Test = (u8, u8, u8);

/// The first offset from `at` on at which the input ends, or has a byte for which "some test holds"
/// is not `wanted`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn end(input: &Blocks, mut at: usize, tests: &[Test], wanted: bool) -> usize {
    // Unoptimised, each vector operation is a call, and single bytes are quicker.
    if !cfg!(debug_assertions) {
        while let Some(block) = input.get(at) {
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            let stop = sse2::stop(block, tests, wanted);
            #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
            let stop = words::stop(block, tests, wanted);
            if let Some(stop) = stop {
                return at + stop;
            }
            at += 16;
        }
    }
    bytewise(input.input(), at, tests, wanted)
}

#[cold]
fn bytewise(input: &[u8], mut at: usize, tests: &[Test], wanted: bool) -> usize {
    while at < input.len() {
        let byte = input[at];

        // This runs unoptimised too, where an iterator would cost a call for each test.
        let mut untried = tests;
        while let [(bits, low, high), others @ ..] = untried
            && (byte | *bits < *low || byte | *bits > *high)
        {
            untried = others;
        }

        let some_holds = matches!(untried, [_, ..]);
        if some_holds != wanted {
            break;
        }
        at += 1;
    }
    at
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[allow(unsafe_code)]
mod sse2 {
    use core::arch::x86_64::{
        _mm_add_epi8, _mm_cmpeq_epi8, _mm_cmplt_epi8, _mm_loadu_si128, _mm_movemask_epi8,
        _mm_or_si128, _mm_set1_epi8, _mm_setzero_si128,
    };

    /// The position of the first byte of `block` that ends the run.
    #[inline(always)]
    pub fn stop(block: &[u8; 16], tests: &[super::Test], wanted: bool) -> Option<usize> {
        // SAFETY: this module is compiled only where SSE2 is enabled, and the one load reads the 16
        // bytes of `block`.
        let holding = unsafe {
            let bytes = _mm_loadu_si128(block.as_ptr().cast());
            let mut any = _mm_setzero_si128();
            for &(bits, low, high) in tests {
                let bytes = _mm_or_si128(bytes, _mm_set1_epi8(bits as i8));
                let holds = if low == high {
                    _mm_cmpeq_epi8(bytes, _mm_set1_epi8(low as i8))
                } else {
                    // The comparison is signed, so the range is moved to start at -128.
                    let moved = _mm_add_epi8(bytes, _mm_set1_epi8(0x80_u8.wrapping_sub(low) as i8));
                    _mm_cmplt_epi8(moved, _mm_set1_epi8((high - low).wrapping_add(0x81) as i8))
                };
                any = _mm_or_si128(any, holds);
            }
            _mm_movemask_epi8(any) as u32
        };
        let stops = if wanted { holding ^ 0xFFFF } else { holding };
        if stops == 0 {
            None
        } else {
            Some(stops.trailing_zeros() as usize)
        }
    }
}

#[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
mod words {
    const ONES: u64 = u64::MAX / 0xFF;
    const TOPS: u64 = ONES * 0x80;

    /// The position of the first byte of `block` that ends the run.
    #[inline(always)]
    pub fn stop(block: &[u8; 16], tests: &[super::Test], wanted: bool) -> Option<usize> {
        for (index, half) in block.as_chunks().0.iter().enumerate() {
            let mut holding = 0;
            for &(bits, low, high) in tests {
                let word = u64::from_le_bytes(*half) | (ONES * u64::from(bits));
                holding |= at_least(word, low)
                    & !if high == 0xFF {
                        0
                    } else {
                        at_least(word, high + 1)
                    };
            }
            let stops = if wanted { holding ^ TOPS } else { holding };
            if stops != 0 {
                return Some(index * 8 + stops.trailing_zeros() as usize / 8);
            }
        }
        None
    }

    /// The top bit of each byte of `word` that is `bound` or more.
    #[inline(always)]
    fn at_least(word: u64, bound: u8) -> u64 {
        let by_low_bits = (word | TOPS) - ONES * u64::from(bound & 0x7F);
        TOPS & if bound < 0x80 {
            word | by_low_bits
        } else {
            word & by_low_bits
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::vec::Vec;

    #[test]
    fn blocks_stop_where_single_bytes_do() {
        let mut seed = 1_u64;
        let mut random = move || {
            seed = seed
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1_442_695_040_888_963_407);
            (seed >> 40) as u8
        };
        for _ in 0..3_000 {
            let tests: Vec<Test> = (0..random() % 4)
                .map(|_| {
                    (
                        random() & 0x20,
                        random(),
                        random() >> (random() % 8) >> (random() % 2),
                    )
                })
                .map(|(bits, low, width)| (bits, low, low.saturating_add(width.min(254))))
                .collect();
            let wanted = random() % 2 == 0;
            let continues = |byte: u8| {
                tests
                    .iter()
                    .any(|&(bits, low, high)| (low..=high).contains(&(byte | bits)))
                    == wanted
            };
            let members: Vec<u8> = (0..=255).filter(|&byte| continues(byte)).collect();
            let block: [u8; 16] = core::array::from_fn(|_| match random() % 12 {
                0 if !tests.is_empty() => tests[0].1.wrapping_sub(1),
                1 if !tests.is_empty() => tests[0].2.wrapping_add(1),
                3.. if !members.is_empty() => members[usize::from(random()) % members.len()],
                _ => random(),
            });
            let expected = block.iter().position(|&byte| !continues(byte));
            assert_eq!(
                end(&Blocks::new(&block[..]), 0, &tests, wanted),
                expected.unwrap_or(16)
            );
            assert_eq!(
                words::stop(&block, &tests, wanted),
                expected,
                "{tests:?} {block:?}"
            );
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            assert_eq!(
                sse2::stop(&block, &tests, wanted),
                expected,
                "{tests:?} {block:?}"
            );
        }
    }
}
