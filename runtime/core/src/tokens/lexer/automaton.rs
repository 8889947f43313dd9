//! The deterministic automaton of one mode.
//!
//! It reads *units*: code points, or bytes under `#[bytes]`. Units that no pattern tells apart form
//! a class, and a state has a successor for each class.

use super::lexicon::Change;
use super::{Keywords, Numbers, character_at, field, u16_at, u32_at};
use sentential_format::lexicon::{DEAD, flag, header, lists, mode, range, row};

/// The automaton of one mode.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mode {
    pub index: usize,
    /// All the tables, and the part of them from this mode's record on.
    tables: &'static [u8],
    record: &'static [u8; mode::CLASSES],
    reads_bytes: bool,
    classes: &'static [u8; 256],
    ranges: &'static [[u8; range::SIZE]],
    rows: &'static [[u8; 2]],
    row_len: usize,
    pub(super) keywords: Keywords,
}

/// Where a unit has led.
#[derive(Clone, Copy)]
pub(super) struct Transition {
    pub state: usize,
    /// The offset after the unit.
    pub end: usize,
}

impl Mode {
    pub(super) const fn read(tables: &'static [u8], index: usize) -> Self {
        const WHOLE: &str = "the compiler writes whole tables";
        let start = u32_at(tables, header::MODES + index * 4);
        let (record, rest) = tables.split_at(start).1.split_first_chunk().expect(WHOLE);
        let row_len = row::NEXT + u32_at(record, mode::CLASS_COUNT);

        let (classes, rest) = rest.split_first_chunk().expect(WHOLE);
        let (ranges, rest) = rest.split_at(u32_at(record, mode::RANGE_COUNT) * range::SIZE);
        let (rows, rest) = rest.split_at(u32_at(record, mode::STATE_COUNT) * row_len * 2);
        let keywords = rest.split_at(u32_at(record, mode::KEYWORDS_SIZE)).0;

        Self {
            index,
            tables,
            record,
            reads_bytes: u32_at(tables, header::FLAGS) as u32 & flag::BYTES != 0,
            classes,
            ranges: ranges.as_chunks().0,
            rows: rows.as_chunks().0,
            row_len,
            keywords: Keywords::read(keywords),
        }
    }

    #[inline(always)]
    fn cell(&self, state: usize, column: usize) -> usize {
        let [low, high] = self.rows[state * self.row_len + column];
        low as usize | (high as usize) << 8
    }

    /// The bits of [`row::FLAGS`].
    #[inline(always)]
    pub(super) fn flags(&self, state: usize) -> usize {
        self.cell(state, row::FLAGS)
    }

    #[inline(always)]
    pub(super) fn accepts(&self, state: usize) -> bool {
        self.flags(state) & row::ACCEPTS != 0
    }

    /// The rule that `state` accepts, or is nearest to accepting.
    #[inline(always)]
    pub(super) fn goal(&self, state: usize) -> usize {
        self.cell(state, row::GOAL)
    }

    pub(super) fn state_count(&self) -> usize {
        self.rows.len() / self.row_len
    }

    /// Where each class of units leads from `state`.
    pub(super) fn successors(&self, state: usize) -> impl Iterator<Item = usize> {
        (row::NEXT..self.row_len).map(move |column| self.cell(state, column))
    }

    /// The rule of the keyword that lies from `start` to `end`, a text that leads to `state`.
    #[inline]
    pub(super) fn keyword(
        &self,
        state: usize,
        input: &[u8],
        start: usize,
        end: usize,
    ) -> Option<usize> {
        if self.flags(state) & row::MAY_BE_KEYWORD == 0 {
            return None;
        }
        self.keywords.rule(input, start, end)
    }

    /// The rules that match in `state`, the best first. A keyword is better than all of them.
    #[inline]
    pub(super) fn matches(&self, state: usize) -> Numbers {
        self.list(state, lists::MATCHES)
    }

    /// The rules that match in `state` or further on, keywords left out.
    #[inline]
    pub(super) fn alive(&self, state: usize) -> Numbers {
        self.list(state, lists::ALIVE)
    }

    #[inline]
    fn list(&self, state: usize, which: usize) -> Numbers {
        let all = u32_at(self.record, mode::LISTS);
        debug_assert!(all != 0, "this lexer was written without its lists");
        let list = u32_at(self.tables, all + state * lists::SIZE + which);
        Numbers::at(self.tables, list)
    }

    /// How taking `terminal` in this mode moves between modes, in a guided lexer that has them.
    pub(crate) fn change(&self, terminal: u32) -> Change {
        let all = Numbers::at(self.tables, u32_at(self.record, mode::CHANGES));
        all.get(terminal as usize)
            .map_or(Change::Stay, Change::decode)
    }

    /// The length in bytes of the longest literal.
    pub(super) fn longest_literal(&self) -> usize {
        u32_at(self.record, mode::LONGEST_LITERAL)
    }

    /// Whether it skips nothing, so that every token must touch the one before.
    pub(super) fn all_touch(&self) -> bool {
        u32_at(self.record, mode::ALL_TOUCH) != 0
    }

    /// Whether the implied skip takes `byte` unless a token that can come begins with it.
    #[inline]
    pub(super) fn is_yielded_space(&self, byte: u8) -> bool {
        byte <= b' '
            && u64::from_le_bytes(field(self.record, mode::YIELDED_SPACES)) >> byte & 1 != 0
    }

    /// Reads the unit at `at`. In text, what is not UTF-8 leads to the dead state.
    #[inline(always)]
    pub(super) fn step(&self, state: usize, input: &[u8], at: usize) -> Transition {
        let byte = input[at];
        if byte < 0x80 || self.reads_bytes {
            Transition {
                state: self.cell(state, row::NEXT + self.classes[byte as usize] as usize),
                end: at + 1,
            }
        } else {
            self.step_beyond_ascii(state, input, at)
        }
    }

    /// The end of the ASCII from `at` on that leaves `state` as it is. This is quicker than
    /// stepping, since no look-up waits for the one before.
    #[inline(always)]
    pub(super) fn stay(&self, state: usize, input: &[u8], mut at: usize) -> usize {
        let successors = &self.rows[state * self.row_len + row::NEXT..];
        let same = (state as u16).to_le_bytes();
        while at < input.len()
            && input[at] < 0x80
            && successors[self.classes[input[at] as usize] as usize] == same
        {
            at += 1;
        }
        at
    }

    fn step_beyond_ascii(&self, state: usize, input: &[u8], at: usize) -> Transition {
        let Some(character) = character_at(input, at) else {
            return Transition {
                state: DEAD,
                end: at + 1,
            };
        };

        let later = self
            .ranges
            .partition_point(|it| u32_at(it, range::START) <= character as usize);
        let class = u16_at(&self.ranges[later - 1], range::CLASS);
        Transition {
            state: self.cell(state, row::NEXT + class),
            end: at + character.len_utf8(),
        }
    }
}
