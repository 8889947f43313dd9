//! Token scanners. Each `*_end` gives the first offset at or after `i` whose
//! byte is outside the run, or the length of the input.

/// The byte at `i`, or 0 (which no rule accepts) past the end.
#[inline(always)]
pub fn byte(src: &[u8], i: usize) -> u8 {
    src.get(i).copied().unwrap_or(0)
}

/// # Safety
/// `start..end` must be in bounds and on character boundaries.
#[inline(always)]
pub unsafe fn slice(text: &str, start: usize, end: usize) -> &str {
    text.get_unchecked(start..end)
}

#[inline(always)]
pub fn is_space(b: u8) -> bool {
    matches!(b, b' ' | b'\n' | b'\t' | b'\r')
}

#[inline(always)]
pub fn is_word(b: u8) -> bool {
    b.is_ascii_alphanumeric() || b == b'_'
}

/// Defines a scanner from one test on a byte and the same test on 16 bytes.
macro_rules! run {
    ($name:ident, |$b:ident| $in_run:expr, |$v:ident| $stop_mask:expr) => {
        #[inline(always)]
        pub fn $name(src: &[u8], mut i: usize) -> usize {
            #[cfg(target_arch = "x86_64")]
            while i + 16 <= src.len() {
                // SAFETY: 16 bytes are in bounds, and every x86-64 has SSE2.
                let stops = unsafe {
                    use sse2::*;
                    let $v = _mm_loadu_si128(src.as_ptr().add(i).cast());
                    $stop_mask
                } as u16;
                if stops != 0 {
                    return i + stops.trailing_zeros() as usize;
                }
                i += 16;
            }
            #[cold]
            #[inline(never)]
            fn tail(src: &[u8], mut i: usize) -> usize {
                while src.get(i).is_some_and(|&$b| $in_run) {
                    i += 1;
                }
                i
            }
            tail(src, i)
        }
    };
}

run!(space_end, |b| is_space(b), |v| !mask([
    eq(v, b' '),
    eq(v, b'\n'),
    eq(v, b'\t'),
    eq(v, b'\r')
]));
run!(digits_end, |b| b.is_ascii_digit(), |v| !mask([range(
    v, b'0', b'9'
)]));
run!(word_end, |b| is_word(b), |v| !mask([
    range(lower(v), b'a', b'z'),
    range(v, b'0', b'9'),
    eq(v, b'_')
]));
run!(line_end, |b| b != b'\n', |v| mask([eq(v, b'\n')]));
run!(
    json_chars_end,
    |b| b != b'"' && b != b'\\' && b >= b' ',
    |v| mask([eq(v, b'"'), eq(v, b'\\'), range(v, 0, 31)])
);
run!(
    mini_chars_end,
    |b| b != b'"' && b != b'\\' && b != b'\n',
    |v| mask([eq(v, b'"'), eq(v, b'\\'), eq(v, b'\n')])
);

#[cfg(target_arch = "x86_64")]
mod sse2 {
    pub use std::arch::x86_64::*;

    #[inline(always)]
    pub unsafe fn eq(v: __m128i, b: u8) -> __m128i {
        _mm_cmpeq_epi8(v, _mm_set1_epi8(b as i8))
    }

    #[inline(always)]
    pub unsafe fn range(v: __m128i, low: u8, high: u8) -> __m128i {
        let v = _mm_sub_epi8(v, _mm_set1_epi8(low as i8));
        _mm_cmpeq_epi8(_mm_min_epu8(v, _mm_set1_epi8((high - low) as i8)), v)
    }

    #[inline(always)]
    pub unsafe fn lower(v: __m128i) -> __m128i {
        _mm_or_si128(v, _mm_set1_epi8(0x20))
    }

    #[inline(always)]
    pub unsafe fn mask<const N: usize>(tests: [__m128i; N]) -> i32 {
        _mm_movemask_epi8(
            tests
                .into_iter()
                .fold(_mm_setzero_si128(), |a, b| _mm_or_si128(a, b)),
        )
    }
}

/// Tries no space and a single space before scanning a run.
#[inline(always)]
pub fn skip_space(src: &[u8], i: usize) -> usize {
    match byte(src, i) {
        b'!'.. => i,
        b' ' if byte(src, i + 1) > b' ' => i + 1,
        _ => space_end(src, i),
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Word {
    Ident,
    Fn,
    Let,
    If,
    Else,
    While,
    Return,
}

pub const KEYWORDS: [(&str, Word); 6] = [
    ("fn", Word::Fn),
    ("let", Word::Let),
    ("if", Word::If),
    ("else", Word::Else),
    ("while", Word::While),
    ("return", Word::Return),
];

/// A perfect hash (the first byte's low bits) and one 8-byte comparison.
#[inline(always)]
pub fn classify(src: &[u8], start: usize, end: usize) -> Word {
    static TABLE: [(u64, Word); 16] = {
        let mut table = [(0, Word::Ident); 16];
        let mut k = 0;
        while k < KEYWORDS.len() {
            let name = KEYWORDS[k].0.as_bytes();
            let slot = name[0] as usize & 15;
            assert!(table[slot].0 == 0);
            table[slot] = (pack(name), KEYWORDS[k].1);
            k += 1;
        }
        table
    };
    let packed = match src.get(start..start + 8) {
        Some(eight) => {
            let unused_bits = 64 - 8 * (end - start).min(8) as u32;
            u64::from_le_bytes(eight.try_into().unwrap()) & u64::MAX.wrapping_shr(unused_bits)
        }
        None => pack(&src[start..end]),
    };
    let (keyword, word) = TABLE[packed as usize & 15];
    if packed == keyword {
        word
    } else {
        Word::Ident
    }
}

#[cold]
const fn pack(short: &[u8]) -> u64 {
    let (mut packed, mut i) = (0, 0);
    while i < short.len() {
        packed |= (short[i] as u64) << (8 * i);
        i += 1;
    }
    packed
}
