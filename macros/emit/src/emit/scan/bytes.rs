//! Sets of bytes, given in ascending order, as patterns and as tests on many bytes at a time.

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use sentential_format::lexicon::keywords::CASE_BIT;

/// What the cursor gives in place of a byte after the end of the input.
pub(super) const PAST_END: u8 = 0xFF;

/// A number that takes its type from where it stands.
pub(super) fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

/// The inclusive ranges that make up `bytes`.
pub(super) fn ranges(bytes: &[u8]) -> Vec<(u8, u8)> {
    bytes
        .chunk_by(|a, b| b - a == 1)
        .map(|run| (run[0], run[run.len() - 1]))
        .collect()
}

fn literal(byte: u8) -> Literal {
    if byte.is_ascii_graphic() || byte == b' ' {
        Literal::byte_character(byte)
    } else {
        number(byte.into())
    }
}

/// The pattern that matches `bytes`, of which there is at least one.
pub(super) fn pattern(bytes: &[u8]) -> TokenStream {
    let range_pattern = |(low, high): (u8, u8)| {
        let first = literal(low);
        let last = (low != high).then(|| literal(high)).into_iter();
        quote!(#first #(..=#last)*)
    };
    let ranges = ranges(bytes).into_iter().map(range_pattern);
    quote!(#(#ranges)|*)
}

/// A byte string with a flag for each byte.
pub(super) fn flags(bytes: &[u8]) -> Literal {
    let mut flags = [0; 256];
    for &byte in bytes {
        flags[usize::from(byte)] = 1;
    }
    Literal::byte_string(&flags)
}

/// The offset at which the run of `bytes` from `start` ends.
pub(super) fn run(start: &TokenStream, bytes: &[u8]) -> TokenStream {
    let others: Vec<u8> = (0..=255)
        .filter(|byte| bytes.binary_search(byte).is_err())
        .collect();

    // The body of a string is quicker to describe by what ends it.
    let inside = tests(bytes);
    let outside = tests(&others);
    if inside.len() < outside.len() {
        quote!(cursor.run_of(#start, &[#(#inside),*]))
    } else {
        quote!(cursor.run_until(#start, &[#(#outside),*]))
    }
}

/// The runtime's `Test`s for `bytes`. A range of letters in both cases takes one.
fn tests(bytes: &[u8]) -> Vec<TokenStream> {
    let ranges = ranges(bytes);
    let mut tests = Vec::new();
    for &(low, high) in &ranges {
        let is_in_both_cases = low.is_ascii_alphabetic()
            && high.is_ascii_alphabetic()
            && high - low < 26
            && ranges.contains(&(low ^ CASE_BIT, high ^ CASE_BIT));
        if is_in_both_cases && low.is_ascii_uppercase() {
            continue;
        }

        let bits = number(if is_in_both_cases { CASE_BIT.into() } else { 0 });
        let low = literal(low);
        let high = literal(high);
        tests.push(quote!((#bits, #low, #high)));
    }
    tests
}
