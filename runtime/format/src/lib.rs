//! The format of the tables that the compiler writes and the runtime reads. None of it is stable.
//!
//! The tables are little-endian 32-bit **words**, which the runtime reads in place. An **address**
//! is the index of a word. The [`Header`] is at address 0, so elsewhere 0 means "none".
//!
//! | Shape | Laid out as |
//! |---|---|
//! | a [`Record`] | its fields, a word each, in the order in which they are declared |
//! | a [`ListAddress`]'s list | its length in words, and then its items |
//! | a [`TextAddress`]'s text | its length in bytes, and then the bytes |
//! | a [`RowAddress`]'s row | the address of a page for each [`PAGE`] ids; equal pages are shared |

#![no_std]
#![forbid(unsafe_code)]

mod cases;
mod ids;
pub mod lexicon;
mod parser;
mod repair;
mod symbols;
mod words;

pub use cases::{Branch, Case, ClimbRecord, PackedCase, PeekRecord};
pub use ids::{
    Address, Frame, Nonterminal, ProductionAddress, StateAddress, StepAddress, Symbol, Terminal,
};
pub use parser::{
    CallStep, ChooseStep, EntryRecord, Header, KernelItem, MatchStep, Operation, ReduceStep,
    StateRecord, StepHead,
};
pub use repair::{Filler, Price, Traits};
pub use symbols::{NonterminalRecord, ProductionRecord, Spelling, TerminalRecord, WrittenNode};
pub use words::{Field, ListAddress, PAGE, Record, RowAddress, TextAddress, Word};
