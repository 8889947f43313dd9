//! The built-in lexer, driven by a [`Lexicon`]'s tables.
//!
//! [`Tokens`] reads an input from end to end, where the parser has no say. Where it has one,
//! [`GuidedLexer`] reads one token at a time, and asks what can come. Generated scanners give the
//! same tokens as these do. All take time that is linear in the input.

mod automaton;
mod binding;
mod bookmark;
mod contest;
mod expectation;
mod fault;
mod guided;
mod input;
mod keywords;
mod lexicon;
mod memo;
mod modes;
mod reader;
mod tokens;
mod unfinished;

pub(crate) use binding::{AnyState, Bound};
pub use binding::{StateBinding, Stateless};
pub(crate) use bookmark::{Bookmark, ResumableTokens};
pub(crate) use expectation::variant;
pub use fault::{Fault, FaultKind};
pub(crate) use guided::GuidedLexer;
pub(crate) use input::Blocks;
pub use input::Input;
pub use keywords::Keywords;
pub(crate) use lexicon::Change;
pub use lexicon::{Lexicon, Scanners};
pub use modes::ModeStack;
pub(crate) use reader::{Reader, first_offset};
pub use sentential_format::lexicon::SKIP;
pub use tokens::Tokens;
pub(crate) use unfinished::Unfinished;

/// What is left of a list in the tables.
#[derive(Clone)]
struct Numbers(&'static [[u8; 4]]);

impl Numbers {
    #[inline]
    fn at(tables: &'static [u8], offset: usize) -> Self {
        Self(&tables[offset + 4..].as_chunks().0[..u32_at(tables, offset)])
    }

    #[inline]
    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    fn get(&self, index: usize) -> Option<usize> {
        Some(u32::from_le_bytes(*self.0.get(index)?) as usize)
    }

    /// How many of the numbers, which must ascend, are no greater than `bound`.
    fn count_up_to(&self, bound: u32) -> usize {
        self.0
            .partition_point(|&number| u32::from_le_bytes(number) <= bound)
    }

    /// Whether `number` is among the numbers, which must ascend.
    fn contains(&self, number: usize) -> bool {
        let last = self.count_up_to(number as u32).checked_sub(1);
        last.is_some_and(|last| u32::from_le_bytes(self.0[last]) as usize == number)
    }
}

impl Iterator for Numbers {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        let (first, rest) = self.0.split_first()?;
        self.0 = rest;
        Some(u32::from_le_bytes(*first) as usize)
    }
}

/// The character beyond ASCII that starts at `at`, if that is UTF-8.
fn character_at(input: &[u8], at: usize) -> Option<char> {
    let width = input[at].leading_ones() as usize;
    let text = core::str::from_utf8(input.get(at..at + width)?).ok()?;
    text.chars().next()
}

/// The `N` bytes at `offset` in a table.
#[inline(always)]
const fn field<const N: usize>(table: &[u8], offset: usize) -> [u8; N] {
    *table
        .split_at(offset)
        .1
        .first_chunk()
        .expect("the compiler writes whole tables")
}

#[inline(always)]
const fn u16_at(table: &[u8], offset: usize) -> usize {
    table[offset] as usize | (table[offset + 1] as usize) << 8
}

#[inline(always)]
const fn u32_at(table: &[u8], offset: usize) -> usize {
    u32::from_le_bytes(field(table, offset)) as usize
}
