//! Sets of bytes, given in ascending order, as patterns and as tests on many bytes at a time.

use super::number;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// What the cursor gives in place of a byte after the end of the input.
pub(super) const PAST_END: u8 = 0xFF;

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
    let ranges = ranges(bytes)
        .into_iter()
        .map(|(low, high)| match (literal(low), literal(high)) {
            (byte, _) if low == high => quote!(#byte),
            (low, high) => quote!(#low..=#high),
        });
    quote!(#(#ranges)|*)
}

/// A byte string with a flag for each byte.
pub(super) fn flags(bytes: &[u8]) -> Literal {
    Literal::byte_string(&Vec::from_iter(
        (0..=255).map(|byte| u8::from(bytes.contains(&byte))),
    ))
}

/// The offset at which the run of `bytes` from `start` ends.
pub(super) fn run(start: &TokenStream, bytes: &[u8]) -> TokenStream {
    let others: Vec<u8> = (0..=255)
        .filter(|byte| bytes.binary_search(byte).is_err())
        .collect();
    let (inside, outside) = (tests(bytes), tests(&others));
    if inside.len() < outside.len() {
        quote!(cursor.run_of(#start, &[#(#inside),*]))
    } else {
        quote!(cursor.run_until(#start, &[#(#outside),*]))
    }
}

/// The runtime's `Test`s for `bytes`. A range of letters in both cases takes one.
fn tests(bytes: &[u8]) -> Vec<TokenStream> {
    let ranges = ranges(bytes);
    let has_twin = |low: u8, high: u8| {
        low.is_ascii_alphabetic()
            && high.is_ascii_alphabetic()
            && high - low < 26
            && ranges.contains(&(low ^ 0x20, high ^ 0x20))
    };
    let kept = ranges
        .iter()
        .filter(|&&(low, high)| !(low.is_ascii_uppercase() && has_twin(low, high)));
    kept.map(|&(low, high)| {
        let (bits, low, high) = (
            number(if has_twin(low, high) { 0x20 } else { 0 }),
            literal(low),
            literal(high),
        );
        quote!((#bits, #low, #high))
    })
    .collect()
}
