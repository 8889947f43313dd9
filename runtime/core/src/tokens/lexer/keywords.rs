//! Finds which keyword a word is, by a hash of its first eight bytes.
//!
//! Those bytes are the word's *head*, and are compared as one number. Only a longer word has a
//! *tail* to compare as well.

use super::input::Blocks;
use super::{field, u16_at, u32_at};
use sentential_format::lexicon::entry;
use sentential_format::lexicon::keywords::{self as layout, CASE_BIT, HEAD_SIZE};

type KeywordEntry = [u8; entry::SIZE];

/// The case bit in every byte of a head.
const CASE_BITS: u64 = u64::from_le_bytes([CASE_BIT; HEAD_SIZE]);

/// For each length up to that of a head, the bits of a head that it covers.
const COVERED: [u64; HEAD_SIZE + 1] = {
    let mut masks = [0; HEAD_SIZE + 1];
    let mut length = 1;
    while length <= HEAD_SIZE {
        masks[length] = u64::MAX >> (64 - 8 * length);
        length += 1;
    }
    masks
};

/// The literals of one mode that a pattern also matches.
///
/// Generated code holds this as a constant, so the tests of `folds` and `chained` cost nothing.
#[derive(Clone, Copy, Debug)]
pub struct Keywords {
    multiplier: u64,
    bits: u8,
    /// Whether some keyword ignores case.
    folds: bool,
    /// Whether two keywords share a slot.
    chained: bool,
    slots: &'static [[u8; 2]],
    entries: &'static [KeywordEntry],
    tails: &'static [[u8; 2]],
}

impl Keywords {
    /// `table` is what the compiler's `Lexer::encode_keywords` wrote.
    pub const fn read(table: &'static [u8]) -> Self {
        let bits = table[layout::BITS];
        let (slots, rest) = table.split_at(layout::SLOTS).1.split_at(2 << bits);
        let (entries, tails) = rest.split_at(u32_at(table, layout::ENTRIES_SIZE));

        Self {
            multiplier: u64::from_le_bytes(field(table, layout::MULTIPLIER)),
            bits,
            folds: table[layout::FOLDS] == 1,
            chained: table[layout::CHAINED] == 1,
            slots: slots.as_chunks().0,
            entries: entries.as_chunks().0,
            tails: tails.as_chunks().0,
        }
    }

    /// The terminal of the keyword that lies from `start` to `end`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn terminal(&self, input: &Blocks, start: usize, end: usize) -> Option<u32> {
        self.find(input, start, end)
            .map(|found| u32_at(found, entry::TERMINAL) as u32)
    }

    /// The number of its rule.
    #[inline]
    pub(super) fn rule(&self, input: &[u8], start: usize, end: usize) -> Option<usize> {
        self.find(&Blocks::new(input), start, end)
            .map(|found| u16_at(found, entry::RULE))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn find(&self, input: &Blocks, start: usize, end: usize) -> Option<&'static KeywordEntry> {
        let length = end - start;
        let covered = COVERED[if length < HEAD_SIZE {
            length
        } else {
            HEAD_SIZE
        }];
        let head = match input.get(start) {
            Some(block) => u64::from_le_bytes(field(block, 0)) & covered,
            None => short_head(input.input(), start, end),
        };

        let key = if self.folds {
            head | (CASE_BITS & covered)
        } else {
            head
        };
        let slot = key.wrapping_mul(self.multiplier) >> (64 - self.bits);
        let mut index = u16::from_le_bytes(self.slots[slot as usize]);

        loop {
            let candidate = &self.entries[index as usize];
            let case = if self.folds {
                u64::from_le_bytes(field(candidate, entry::CASE))
            } else {
                0
            };
            if head | case == u64::from_le_bytes(field(candidate, entry::HEAD))
                && length == u32_at(candidate, entry::LENGTH)
                && (length <= HEAD_SIZE
                    || same_tail(
                        &self.tails[u32_at(candidate, entry::TAIL) / 2..],
                        &input.input()[start + HEAD_SIZE..end],
                    ))
            {
                return Some(candidate);
            }

            index = u16_at(candidate, entry::NEXT) as u16;
            if !self.chained || index == 0 {
                return None;
            }
        }
    }
}

/// The head of a word so near the end of the input that no whole block can be loaded.
#[cold]
fn short_head(input: &[u8], start: usize, end: usize) -> u64 {
    input[start..end]
        .iter()
        .take(HEAD_SIZE)
        .rev()
        .fold(0, |word, &byte| word << 8 | u64::from(byte))
}

fn same_tail(tail: &[[u8; 2]], text: &[u8]) -> bool {
    text.iter()
        .zip(tail)
        .all(|(byte, [wanted, case])| byte | case == *wanted)
}
