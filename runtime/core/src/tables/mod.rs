//! Reads in place the tables that the compiler's `encode` module writes.
//!
//! The tables are little-endian 32-bit words. An **address** is the index of a word, and 0, the
//! header's, also means "none". A **list** is a length and then that many words; a **string** is a
//! length and then that many bytes. A **row** maps an id to a word through two levels: the
//! addresses of pages of 16 words, which equal rows and pages share.

pub(crate) mod moves;

use core::fmt;

/// The terminal of the end of the input.
pub const END: u32 = 0;

/// The terminal of text that is no token.
pub const INVALID: u32 = u32::MAX;

/// The words of the header.
mod header {
    pub const FLAGS: u32 = 0;
    pub const MAX_DEPTH: u32 = 1;
    pub const PARSER: u32 = 2;
    pub const ENTRIES: u32 = 3;
    pub const ROUTINES: u32 = 4;
    pub const TERMINALS: u32 = 5;
    pub const NONTERMINALS: u32 = 6;
    pub const PRODUCTIONS: u32 = 7;
    pub const ERROR_TERMINAL: u32 = 8;
    pub const TERMINAL_COUNT: u32 = 9;
    pub const LOOKAHEAD: u32 = 10;
}

/// The bits of [`header::FLAGS`].
mod flag {
    pub const TOP_DOWN: u32 = 1;
    pub const DYNAMIC: u32 = 2;
    pub const PEG: u32 = 4;
    pub const BYTES: u32 = 8;
}

/// The words of a terminal.
mod terminal {
    pub const NAME: u32 = 0;
    pub const DESCRIPTION: u32 = 1;
    pub const HAS_VALUE: u32 = 2;
    pub const CLOSER: u32 = 3;
    pub const SPELLINGS: u32 = 4;
}

/// The words of a nonterminal.
mod nonterminal {
    pub const NAME: u32 = 0;
    pub const DESCRIPTION: u32 = 1;
    pub const USES: u32 = 2;
    pub const FIRST: u32 = 3;
}

/// The words of a production. Its right side is a list in place.
mod production {
    pub const ID: u32 = 0;
    pub const LHS: u32 = 1;
    pub const NODES: u32 = 2;
    pub const RHS: u32 = 3;
}

const PAGE: u32 = 16;

/// One grammar's tables.
#[derive(Clone, Copy)]
pub(crate) struct Tables(&'static [[u8; 4]]);

/// The words of a list.
#[derive(Clone)]
pub(crate) struct List(&'static [[u8; 4]]);

/// A terminal or a nonterminal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Symbol {
    Terminal(u32),
    Nonterminal(u32),
}

/// What is known of a terminal.
pub(crate) struct Terminal {
    /// As written.
    pub name: &'static str,
    /// Its `#[name]`, or else `name`.
    pub description: &'static str,
    /// Whether inserting it would mean inventing a value.
    pub has_value: bool,
    /// Ways to write it: each a lexer mode, a change of mode for `Change::decode`, and a string.
    /// Those of `END` are what each mode skips.
    pub spellings: List,
}

/// What is known of a nonterminal.
pub(crate) struct Nonterminal {
    /// As written.
    pub name: &'static str,
    /// A rule's `#[name]`.
    pub description: Option<&'static str>,
    /// Of two rules that could stand for the same tokens in a message, the one with more uses
    /// does.
    pub uses: u32,
    /// The terminals that can begin a rule.
    pub first: List,
}

/// What is known of a production.
pub(crate) struct Production {
    pub lhs: u32,
    /// Its symbols, for [`Symbol::decode`].
    pub rhs: List,
    /// The written rules that it builds, in post-order: each a nonterminal, its number of
    /// children, and its start and end in `rhs`.
    pub nodes: List,
}

impl Tables {
    pub const fn new(bytes: &'static [u8]) -> Self {
        Self(bytes.as_chunks().0)
    }

    #[inline(always)]
    pub fn word(self, address: u32) -> u32 {
        u32::from_le_bytes(self.0[address as usize])
    }

    /// The list whose address is the word at `field`.
    pub fn list(self, field: u32) -> List {
        self.list_at(self.word(field))
    }

    pub fn list_at(self, address: u32) -> List {
        List(&self.0[address as usize + 1..][..self.word(address) as usize])
    }

    pub fn bytes_at(self, address: u32) -> &'static [u8] {
        &self.0[address as usize + 1..].as_flattened()[..self.word(address) as usize]
    }

    fn string(self, field: u32) -> &'static str {
        str::from_utf8(self.bytes_at(self.word(field))).expect("names are encoded from strings")
    }

    /// The word for `id` in the row at `row`.
    #[inline(always)]
    pub fn cell(self, row: u32, id: u32) -> u32 {
        self.word(self.word(row + id / PAGE) + id % PAGE)
    }

    #[inline(always)]
    pub fn is_top_down(self) -> bool {
        self.word(header::FLAGS) & flag::TOP_DOWN != 0
    }

    /// Whether the plan tries anything at run time.
    pub fn is_dynamic(self) -> bool {
        self.word(header::FLAGS) & flag::DYNAMIC != 0
    }

    pub fn is_peg(self) -> bool {
        self.word(header::FLAGS) & flag::PEG != 0
    }

    /// Whether the input need not be UTF-8.
    pub fn reads_bytes(self) -> bool {
        self.word(header::FLAGS) & flag::BYTES != 0
    }

    pub fn max_depth(self) -> usize {
        self.word(header::MAX_DEPTH) as usize
    }

    /// The most tokens that a fixed decision looks at.
    pub fn lookahead(self) -> u32 {
        self.word(header::LOOKAHEAD)
    }

    pub fn parser(self) -> &'static str {
        self.string(header::PARSER)
    }

    /// The state or step at which an entry starts.
    pub fn entry(self, index: usize) -> u32 {
        self.list(header::ENTRIES).get(2 * index)
    }

    /// The nonterminal that an entry reads.
    pub fn entry_nonterminal(self, index: usize) -> u32 {
        self.list(header::ENTRIES).get(2 * index + 1)
    }

    /// The first step of a routine.
    pub fn routine(self, id: u32) -> u32 {
        self.list(header::ROUTINES).get(id as usize)
    }

    /// Rows have one more column than this, for invalid tokens.
    #[inline(always)]
    pub fn terminal_count(self) -> u32 {
        self.word(header::TERMINAL_COUNT)
    }

    pub fn nonterminal_count(self) -> usize {
        self.list(header::NONTERMINALS).len()
    }

    /// The terminal of `error`, if the grammar uses it.
    pub fn error_terminal(self) -> Option<u32> {
        Some(self.word(header::ERROR_TERMINAL)).filter(|&terminal| terminal != 0)
    }

    pub fn terminal(self, id: u32) -> Terminal {
        let record = self.list(header::TERMINALS).get(id as usize);
        Terminal {
            name: self.string(record + terminal::NAME),
            description: self.string(record + terminal::DESCRIPTION),
            has_value: self.word(record + terminal::HAS_VALUE) != 0,
            spellings: self.list(record + terminal::SPELLINGS),
        }
    }

    /// The terminal that closes a bracket: itself for a closing bracket, and 0 for any other token.
    #[inline(always)]
    pub fn closer(self, id: u32) -> u32 {
        if id >= self.terminal_count() {
            return 0;
        }
        let record = self.word(self.word(header::TERMINALS) + 1 + id);
        self.word(record + terminal::CLOSER)
    }

    pub fn nonterminal(self, id: u32) -> Nonterminal {
        let record = self.list(header::NONTERMINALS).get(id as usize);
        let description = record + nonterminal::DESCRIPTION;
        Nonterminal {
            name: self.string(record + nonterminal::NAME),
            description: (self.word(description) != 0).then(|| self.string(description)),
            uses: self.word(record + nonterminal::USES),
            first: self.list(record + nonterminal::FIRST),
        }
    }

    /// The addresses of all productions, by id.
    pub fn productions(self) -> List {
        self.list(header::PRODUCTIONS)
    }

    pub fn production(self, address: u32) -> Production {
        let (_, lhs, _) = self.reduction(address);
        Production {
            lhs,
            rhs: self.list_at(address + production::RHS),
            nodes: self.list(address + production::NODES),
        }
    }

    /// The id, left side and length of a production.
    #[inline(always)]
    pub fn reduction(self, address: u32) -> (u32, u32, usize) {
        let length = self.word(address + production::RHS) as usize;
        (
            self.word(address + production::ID),
            self.word(address + production::LHS),
            length,
        )
    }

    pub fn name(self, symbol: Symbol) -> &'static str {
        match symbol {
            Symbol::Terminal(id) => self.terminal(id).name,
            Symbol::Nonterminal(id) => self.nonterminal(id).name,
        }
    }
}

impl fmt::Debug for Tables {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.parser())
    }
}

impl Symbol {
    pub fn decode(word: u32) -> Self {
        if word & 1 == 0 {
            Self::Terminal(word >> 1)
        } else {
            Self::Nonterminal(word >> 1)
        }
    }
}

impl List {
    pub fn get(&self, index: usize) -> u32 {
        u32::from_le_bytes(self.0[index])
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Takes the next `N` words.
    pub fn group<const N: usize>(&mut self) -> Option<[u32; N]> {
        let (group, rest) = self.0.split_first_chunk::<N>()?;
        self.0 = rest;
        Some(group.map(u32::from_le_bytes))
    }
}

impl Iterator for List {
    type Item = u32;

    fn next(&mut self) -> Option<u32> {
        let (first, rest) = self.0.split_first()?;
        self.0 = rest;
        Some(u32::from_le_bytes(*first))
    }
}
