//! The input as the fast path reads it, with as few checks as safety allows.
//!
//! Each `unsafe` block here rests only on a check just before it, or on a private field. No caller
//! is trusted.

#![allow(unsafe_code)]

use crate::values::Span;

mod sealed {
    pub trait Sealed {}
    impl Sealed for str {}
    impl Sealed for [u8] {}
}

/// What a parser reads.
pub trait Input: sealed::Sealed {
    /// `bytes` as such an input, if they are one.
    fn of_bytes(bytes: &[u8]) -> Option<&Self>;

    /// All its bytes.
    fn bytes(&self) -> &[u8];

    /// As much of it as is known to be UTF-8.
    fn known_text(&self) -> &str;

    /// The text of a token, or of several. It panics where indexing would.
    fn part(&self, span: Span) -> &Self;
}

impl Input for str {
    fn of_bytes(bytes: &[u8]) -> Option<&Self> {
        str::from_utf8(bytes).ok()
    }

    #[inline(always)]
    fn bytes(&self) -> &[u8] {
        self.as_bytes()
    }

    #[inline(always)]
    fn known_text(&self) -> &str {
        self
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn part(&self, Span { start, end }: Span) -> &Self {
        #[cold]
        #[inline(never)]
        fn indexed(text: &str, start: usize, end: usize) -> &str {
            &text[start..end]
        }
        // Leaving out the end of the input halves the tests that indexing makes.
        let bytes = self.as_bytes();
        if start <= end
            && end < bytes.len()
            && bytes[start] as i8 >= -0x40
            && bytes[end] as i8 >= -0x40
        {
            // SAFETY: the offsets are in order and in bounds, and neither is at a continuation
            // byte.
            unsafe { self.get_unchecked(start..end) }
        } else {
            indexed(self, start, end)
        }
    }
}

impl Input for [u8] {
    fn of_bytes(bytes: &[u8]) -> Option<&Self> {
        Some(bytes)
    }

    #[inline(always)]
    fn bytes(&self) -> &[u8] {
        self
    }

    #[inline(always)]
    fn known_text(&self) -> &str {
        ""
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn part(&self, span: Span) -> &Self {
        &self[span.range()]
    }
}

/// The offsets of an input at which 16 bytes are left, so that one comparison guards a load.
pub(crate) struct Blocks<'a, I: ?Sized = [u8]> {
    input: &'a I,
    /// The length less 15, or 0. The load in `get` relies on it.
    limit: usize,
}

impl<'a, I: Input + ?Sized> Blocks<'a, I> {
    #[inline]
    pub fn new(input: &'a I) -> Self {
        Self {
            input,
            limit: input.bytes().len().saturating_sub(15),
        }
    }

    #[inline(always)]
    pub fn input(&self) -> &'a I {
        self.input
    }

    /// The same blocks, whatever the type of the input.
    #[inline(always)]
    pub fn erased(&self) -> Blocks<'a> {
        Blocks {
            input: self.input.bytes(),
            limit: self.limit,
        }
    }
}

impl<'a> Blocks<'a> {
    /// The 16 bytes from `at`.
    #[inline(always)]
    pub fn get(&self, at: usize) -> Option<&'a [u8; 16]> {
        // SAFETY: `at < limit` means that `at + 16 <= input.len()`, as the only two inputs always
        // give the same bytes.
        if at < self.limit {
            Some(unsafe { &*self.input.as_ptr().add(at).cast() })
        } else {
            None
        }
    }
}

#[cfg(test)]
mod tests {
    extern crate std;
    use super::*;

    #[test]
    fn blocks_and_parts_are_those_of_checked_indexing() {
        let text = "aé→𝄞 and some more";
        for length in 0..text.len() {
            let bytes = &text.as_bytes()[..length];
            for at in (0..length + 2).chain([usize::MAX]) {
                assert_eq!(
                    Blocks::new(bytes).get(at),
                    bytes.get(at..).and_then(<[u8]>::first_chunk)
                );
            }
        }
        for (start, end) in (0..36).map(|pair| (pair / 6, pair % 6)) {
            assert_eq!(
                std::panic::catch_unwind(|| "aéb".part(Span { start, end })).ok(),
                "aéb".get(start..end)
            );
        }
    }
}
