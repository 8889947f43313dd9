//! Reads in place the tables that the compiler wrote. The crate `sentential-format` defines them.
//!
//! A parser's **configuration** is a **top** over a stack of **frames**. In an automaton these are
//! all states. In a plan the top is the next step, and the frames are the calls that have not
//! returned. [`Tables::action`] and [`Tables::next_move`] say what each kind of parser does next,
//! and leave it to the caller to do that to whatever kind of stack it keeps.

mod automaton;
mod list;
mod plan;
mod symbols;

pub(crate) use automaton::Action;
pub(crate) use list::List;
pub(crate) use plan::Move;
pub use sentential_format::Terminal;
pub(crate) use sentential_format::{
    Filler, Frame, Nonterminal, Operation, Price, ProductionAddress, StateAddress, StepAddress,
    Symbol, Traits,
};
pub(crate) use symbols::NonterminalFacts;
pub(crate) use symbols::Reduction;

use core::fmt;
use sentential_format::{
    Address, Branch, Case, Field, Header, ListAddress, PAGE, PeekRecord, Record, RowAddress,
    StateRecord, StepHead, TextAddress, Word,
};

/// The terminal of the end of the input.
pub const END: Terminal = Terminal::END;

/// The terminal of text that is no token.
pub const INVALID: Terminal = Terminal::INVALID;

/// The ways to go on from a decision, in order of preference.
pub(crate) type Branches = ListAddress<Branch>;

/// One grammar's tables.
#[derive(Clone, Copy)]
pub(crate) struct Tables(&'static [[u8; 4]]);

/// The shapes that the tables are made of.
impl Tables {
    pub const fn new(bytes: &'static [u8]) -> Self {
        Self(bytes.as_chunks().0)
    }

    #[inline(always)]
    fn word(self, address: usize) -> u32 {
        u32::from_le_bytes(self.0[address])
    }

    /// One field of the record at `record`.
    #[inline(always)]
    pub fn read<At: Word, T: Word>(self, record: At, field: Field<At, T>) -> T {
        T::from_word(self.word_of(record, field))
    }

    #[inline(always)]
    fn word_of<At: Word, T>(self, record: At, field: Field<At, T>) -> u32 {
        self.word(record.to_word() as usize + field.offset as usize)
    }

    /// One field of the header.
    #[inline(always)]
    pub fn header<T: Word>(self, field: Field<Address, T>) -> T {
        self.read(Address::HEADER, field)
    }

    #[inline(always)]
    pub fn list<T: Record>(self, list: ListAddress<T>) -> List<T> {
        List::new(self.list_words(list.0 as usize))
    }

    #[inline]
    fn list_words(self, address: usize) -> &'static [[u8; 4]] {
        &self.0[address + 1..][..self.word(address) as usize]
    }

    pub fn bytes(self, text: TextAddress) -> &'static [u8] {
        let address = text.0 as usize;
        &self.0[address + 1..].as_flattened()[..self.word(address) as usize]
    }

    fn string(self, text: TextAddress) -> &'static str {
        str::from_utf8(self.bytes(text)).expect("names are encoded from strings")
    }

    #[inline(always)]
    fn cell<T: Word>(self, row: RowAddress<T>, column: u32) -> T {
        let page = self.word(row.0 as usize + (column / PAGE) as usize);
        T::from_word(self.word(page as usize + (column % PAGE) as usize))
    }
}

/// The parser as a whole.
impl Tables {
    #[inline(always)]
    pub fn is_top_down(self) -> bool {
        self.header(Header::is_top_down)
    }

    /// Whether the parser tries anything at run time.
    #[inline]
    pub fn is_dynamic(self) -> bool {
        self.header(Header::is_dynamic)
    }

    #[inline]
    pub fn is_peg(self) -> bool {
        self.header(Header::is_peg)
    }

    /// Whether the input need not be UTF-8.
    pub fn reads_bytes(self) -> bool {
        self.header(Header::reads_bytes)
    }

    #[inline]
    pub fn max_depth(self) -> usize {
        self.header(Header::max_depth) as usize
    }

    /// The most tokens that a fixed decision looks at.
    pub fn lookahead(self) -> u32 {
        self.header(Header::lookahead)
    }

    /// Its name, such as `lalr`.
    pub fn parser(self) -> &'static str {
        self.string(self.header(Header::parser))
    }

    /// The state or step at which an entry starts.
    pub fn entry(self, index: usize) -> Frame {
        self.list(self.header(Header::entries)).get(index).start
    }

    /// Whether an entry may end before the input does.
    pub fn is_prefix(self, index: usize) -> bool {
        self.list(self.header(Header::entries)).get(index).is_prefix
    }

    pub fn entry_count(self) -> usize {
        self.list(self.header(Header::entries)).len()
    }

    /// The nonterminal that an entry reads.
    pub fn entry_nonterminal(self, index: usize) -> Nonterminal {
        let entries = self.list(self.header(Header::entries));
        entries.get(index).nonterminal
    }

    /// The rules that can begin in a state or at a step.
    pub fn begins(self, top: Frame) -> List<Nonterminal> {
        self.list(match self.is_top_down() {
            true => self.read(top.step(), StepHead::begins),
            false => self.read(top.state(), StateRecord::begins),
        })
    }
}

/// The decisions that automata and plans have in common.
impl Tables {
    #[inline(always)]
    pub fn case(self, row: RowAddress<Case>, terminal: Terminal) -> Case {
        self.cell(row, self.column(terminal))
    }

    /// Invalid tokens have the column after the last terminal's.
    #[inline(always)]
    fn column(self, terminal: Terminal) -> u32 {
        let count = self.header(Header::terminal_count);
        if terminal.0 < count {
            terminal.0
        } else {
            count
        }
    }

    /// The case that a [`Case::Peek`] comes to, where `ahead(1)` is the terminal after the next.
    pub fn peek(self, mut record: Address, ahead: &mut dyn FnMut(usize) -> Terminal) -> Case {
        let mut distance = 1;
        loop {
            match self.case(self.read(record, PeekRecord::cases), ahead(distance)) {
                Case::Peek(further) => record = further,
                settled => return settled,
            }
            distance += 1;
        }
    }

    /// Everything that a look at further tokens could come to.
    pub fn outcomes(self, peek: Address) -> Branches {
        self.read(peek, PeekRecord::outcomes)
    }
}

impl fmt::Debug for Tables {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.parser())
    }
}
