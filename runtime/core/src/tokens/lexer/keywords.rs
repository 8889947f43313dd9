//! Finds which keyword a word is, by a hash of its first eight bytes.
//!
//! The table is the hash's multiplier (`u64`); its number of bits, whether it folds case, whether
//! two keywords share a slot, and a spare (`u8`s); the size of the entries (`u32`); an entry's
//! index for each slot (`u16`); the entries, of which the first matches nothing; and the tails,
//! which hold each byte after the eighth and its case bit.

use super::input::Blocks;
use super::{field, u16_at, u32_at};

/// The offsets of an entry's fields. `CASE` has the bit 0x20 set in each letter that may come in
/// either case, and `HEAD` is the first eight bytes with those bits set.
const HEAD: usize = 0;
const CASE: usize = 8;
const LENGTH: usize = 16;
const TERMINAL: usize = 20;
const TAIL: usize = 24;
const RULE: usize = 28;
const NEXT: usize = 30;

type Entry = [u8; 32];

/// For each length up to eight, the bits of a word that it covers.
const COVERED: [u64; 9] = {
    let (mut masks, mut length) = ([0; 9], 1);
    while length < 9 {
        masks[length] = u64::MAX >> (64 - 8 * length);
        length += 1;
    }
    masks
};

/// The literals of one mode that a pattern also matches.
#[derive(Clone, Copy, Debug)]
pub struct Keywords {
    multiplier: u64,
    bits: u8,
    folds: bool,
    chained: bool,
    slots: &'static [[u8; 2]],
    entries: &'static [Entry],
    tails: &'static [[u8; 2]],
}

impl Keywords {
    pub(crate) const fn read(table: &'static [u8]) -> Self {
        let (slots, rest) = table.split_at(16).1.split_at(2 << table[8]);
        let (entries, tails) = rest.split_at(u32_at(table, 12));
        Self {
            multiplier: u64::from_le_bytes(field(table, 0)),
            bits: table[8],
            folds: table[9] == 1,
            chained: table[10] == 1,
            slots: slots.as_chunks().0,
            entries: entries.as_chunks().0,
            tails: tails.as_chunks().0,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn terminal(&self, input: &Blocks, start: usize, end: usize) -> Option<u32> {
        self.find(input, start, end)
            .map(|entry| u32_at(entry, TERMINAL) as u32)
    }

    #[inline]
    pub(crate) fn rule(&self, input: &[u8], start: usize, end: usize) -> Option<usize> {
        self.find(&Blocks::new(input), start, end)
            .map(|entry| u16_at(entry, RULE))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn find(&self, input: &Blocks, start: usize, end: usize) -> Option<&'static Entry> {
        let length = end - start;
        let covered = COVERED[if length < 8 { length } else { 8 }];
        let head = match input.get(start) {
            Some(block) => u64::from_le_bytes(field(block, 0)) & covered,
            None => short_head(input.input(), start, end),
        };
        let key = if self.folds {
            head | 0x2020_2020_2020_2020 & covered
        } else {
            head
        };
        let mut index = u16::from_le_bytes(
            self.slots[(key.wrapping_mul(self.multiplier) >> (64 - self.bits)) as usize],
        );
        loop {
            let entry = &self.entries[index as usize];
            let case = if self.folds {
                u64::from_le_bytes(field(entry, CASE))
            } else {
                0
            };
            if head | case == u64::from_le_bytes(field(entry, HEAD))
                && length == u32_at(entry, LENGTH)
                && (length <= 8
                    || same_tail(
                        &self.tails[u32_at(entry, TAIL) / 2..],
                        &input.input()[start + 8..end],
                    ))
            {
                return Some(entry);
            }
            index = u16_at(entry, NEXT) as u16;
            if !self.chained || index == 0 {
                return None;
            }
        }
    }
}

/// The head of a word near the end of the input.
#[cold]
fn short_head(input: &[u8], start: usize, end: usize) -> u64 {
    input[start..end]
        .iter()
        .take(8)
        .rev()
        .fold(0, |word, &byte| word << 8 | u64::from(byte))
}

fn same_tail(tail: &[[u8; 2]], text: &[u8]) -> bool {
    text.iter()
        .zip(tail)
        .all(|(byte, [wanted, case])| byte | case == *wanted)
}
