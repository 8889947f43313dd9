//! The lexer's tables, read where the compiler put them.
//!
//! Numbers are little-endian. The tables are, in order:
//! - three `u32`s: whether the input is bytes, the number of rules, the number of modes;
//! - for each rule, its terminal (`u32`), its move between modes (`u16`: none, pop, or 2 + the mode
//!   it pushes) and 1 + its scanner (`u16`);
//! - the offset of each mode (`u32`), and then the modes.
//!
//! A mode is:
//! - four `u32`s: the numbers of classes, states and ranges, and the size of its keywords;
//! - the class of each unit below 256 (`u8`), and the start (`u32`) and class (`u16`) of each range
//!   beyond ASCII;
//! - for each state, `u16`s: whether it accepts (2 if a keyword can end there), the rule that it
//!   accepts or is nearest to accepting, and the next state for each class;
//! - its [`Keywords`].

use super::{Keywords, u16_at, u32_at};

/// The terminal of text that is skipped.
pub const SKIP: u32 = u32::MAX - 1;

pub(crate) const DEAD: usize = 0;
pub(crate) const START: usize = 1;

// Sizes, in bytes.
const HEADER: usize = 12;
const RULE: usize = 8;
const RANGE: usize = 6;

type Scanner<T> = fn(&T, &T) -> Option<usize>;

/// A grammar's `with` functions.
#[derive(Clone, Copy, Debug)]
pub enum Scanners {
    /// There are none, or they are not to hand. A token that needs one is invalid.
    None,
    /// Those of a grammar over text.
    Text(&'static [Scanner<str>]),
    /// Those of a grammar over bytes.
    Bytes(&'static [Scanner<[u8]>]),
}

/// All the tokens of a grammar.
#[derive(Clone, Copy, Debug)]
pub struct Lexicon {
    tables: &'static [u8],
    pub(crate) scanners: Scanners,
    pub(crate) default_mode: Mode,
}

/// What happens when a rule wins.
#[derive(Clone, Copy)]
pub(crate) struct Rule {
    pub terminal: u32,
    pub change: Change,
    pub scanner: Option<usize>,
}

/// A move between modes.
#[derive(Clone, Copy)]
pub(crate) enum Change {
    Stay,
    Pop,
    Push(usize),
}

impl Change {
    #[inline(always)]
    pub fn decode(word: usize) -> Self {
        match word {
            0 => Self::Stay,
            1 => Self::Pop,
            push => Self::Push(push - 2),
        }
    }
}

impl Lexicon {
    /// `tables` are what the compiler's `Lexer::encode` wrote.
    pub const fn new(tables: &'static [u8], scanners: Scanners) -> Self {
        Self {
            tables,
            scanners,
            default_mode: Mode::read(tables, 0),
        }
    }

    /// The keywords of the default mode.
    pub const fn keywords(&self) -> Keywords {
        self.default_mode.keywords
    }

    pub(crate) fn mode(&self, index: usize) -> Mode {
        Mode::read(self.tables, index)
    }

    #[inline]
    pub(crate) fn rule(&self, index: usize) -> Rule {
        let rule = &self.tables[HEADER + index * RULE..][..RULE];
        let change = Change::decode(u16_at(rule, 4));
        Rule {
            terminal: u32_at(rule, 0) as u32,
            change,
            scanner: u16_at(rule, 6).checked_sub(1),
        }
    }
}

/// The automaton of one mode.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mode {
    pub index: usize,
    bytes: bool,
    classes: &'static [u8; 256],
    ranges: &'static [[u8; RANGE]],
    rows: &'static [[u8; 2]],
    row_len: usize,
    keywords: Keywords,
}

impl Mode {
    const fn read(tables: &'static [u8], index: usize) -> Self {
        let mode = tables
            .split_at(u32_at(
                tables,
                HEADER + u32_at(tables, 4) * RULE + index * 4,
            ))
            .1;
        let row_len = 2 + u32_at(mode, 0);
        let (classes, rest) = mode
            .split_at(16)
            .1
            .split_first_chunk()
            .expect("the compiler writes whole tables");
        let (ranges, rest) = rest.split_at(u32_at(mode, 8) * RANGE);
        let (rows, rest) = rest.split_at(u32_at(mode, 4) * row_len * 2);
        let keywords = Keywords::read(rest.split_at(u32_at(mode, 12)).0);
        Self {
            index,
            bytes: tables[0] == 1,
            classes,
            ranges: ranges.as_chunks().0,
            rows: rows.as_chunks().0,
            row_len,
            keywords,
        }
    }

    #[inline(always)]
    fn cell(&self, state: usize, column: usize) -> usize {
        let [low, high] = self.rows[state * self.row_len + column];
        low as usize | (high as usize) << 8
    }

    #[inline(always)]
    pub fn accepts(&self, state: usize) -> bool {
        self.cell(state, 0) != 0
    }

    /// The rule that `state` is nearest to accepting.
    pub fn goal(&self, state: usize) -> usize {
        self.cell(state, 1)
    }

    /// The rule that wins `input[start..end]`, which leads to the accepting `state`.
    #[inline]
    pub fn winner(&self, state: usize, input: &[u8], start: usize, end: usize) -> usize {
        let keyword = if self.cell(state, 0) == 2 {
            self.keywords.rule(input, start, end)
        } else {
            None
        };
        keyword.unwrap_or(self.goal(state))
    }

    /// The state after the unit at `at`, and the offset after that unit. What is not UTF-8 in text
    /// is a dead end.
    #[inline(always)]
    pub fn step(&self, state: usize, input: &[u8], at: usize) -> (usize, usize) {
        let byte = input[at];
        if byte < 0x80 || self.bytes {
            (
                self.cell(state, 2 + self.classes[byte as usize] as usize),
                at + 1,
            )
        } else {
            self.step_beyond_ascii(state, input, at)
        }
    }

    /// The end of the ASCII from `at` on that leaves `state` as it is. No step here waits for the
    /// one before.
    #[inline(always)]
    pub fn stay(&self, state: usize, input: &[u8], mut at: usize) -> usize {
        let (row, same) = (
            &self.rows[state * self.row_len + 2..],
            (state as u16).to_le_bytes(),
        );
        while at < input.len()
            && input[at] < 0x80
            && row[self.classes[input[at] as usize] as usize] == same
        {
            at += 1;
        }
        at
    }

    fn step_beyond_ascii(&self, state: usize, input: &[u8], at: usize) -> (usize, usize) {
        let width = input[at].leading_ones() as usize;
        let text = input
            .get(at..at + width)
            .and_then(|bytes| core::str::from_utf8(bytes).ok());
        let Some(character) = text.and_then(|text| text.chars().next()) else {
            return (DEAD, at + 1);
        };
        let range = self
            .ranges
            .partition_point(|range| u32_at(range, 0) <= character as usize)
            - 1;
        (
            self.cell(state, 2 + u16_at(&self.ranges[range], 4)),
            at + width,
        )
    }
}
