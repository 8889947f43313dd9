//! The built-in lexer: [`Tokens`] steps through a [`Lexicon`]'s tables, and a `Cursor` serves
//! generated scanners.
//!
//! Both give the same tokens, in time linear in the input.

mod fault;
mod input;
mod keywords;
mod lexicon;
mod memo;
mod reader;
mod tokens;

pub use fault::{Fault, FaultKind};
pub(crate) use input::Blocks;
pub use input::Input;
pub use keywords::Keywords;
pub(crate) use lexicon::Change;
pub use lexicon::{Lexicon, SKIP, Scanners};
pub(crate) use reader::{Reader, first_offset};
pub use tokens::Tokens;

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
