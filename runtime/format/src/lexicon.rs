//! The tables of the built-in lexer.
//!
//! Numbers are little-endian, and a field is a `u32` unless it says otherwise. The constants are
//! offsets in bytes from the start of their record. A field that points elsewhere holds an offset
//! from the start of the tables. A **list** is a length and then that many `u32`s.

/// The terminal of a rule whose text is skipped.
pub const SKIP: u32 = u32::MAX - 1;

/// The state from which nothing matches.
pub const DEAD: usize = 0;
/// The state before a token.
pub const START: usize = 1;

/// The record at offset 0.
pub mod header {
    /// The bits of [`flag`](super::flag).
    pub const FLAGS: usize = 0;
    /// Points to the [`rule`](super::rule) records.
    pub const RULES: usize = 4;
    /// Points to the [`terminal`](super::terminal) records, if the lexer is guided.
    pub const TERMINALS: usize = 8;
    /// How many of those there are. A later terminal has no relatives.
    pub const TERMINAL_COUNT: usize = 12;
    /// From here on, a pointer to each [`mode`](super::mode).
    pub const MODES: usize = 16;
}

/// The bits of [`header::FLAGS`].
pub mod flag {
    /// The automata read bytes, and not code points.
    pub const BYTES: u32 = 1;
    /// The lexer cannot tell a token without asking the parser what can come.
    pub const GUIDED: u32 = 2;
    /// Only the tokens that can come compete.
    pub const CONTEXTUAL: u32 = 4;
    /// Some token has a variant that must touch the token before.
    pub const TOUCHING: u32 = 8;
    /// Some rule moves between modes.
    pub const MODAL: u32 = 16;
    /// Some skip does.
    pub const MODAL_SKIPS: u32 = 32;
    /// The grammar declares `indentation`.
    pub const INDENTATION: u32 = 64;
    /// The grammar's state hears of marks.
    pub const MARKS: u32 = 128;
}

/// One token or skip pattern.
pub mod rule {
    /// What it yields, or [`SKIP`](super::SKIP).
    pub const TERMINAL: usize = 0;
    /// Its [`change`](super::change) of mode, a `u16`.
    pub const CHANGE: usize = 4;
    /// One more than the number of its `with` function, or 0, as a `u16`.
    pub const SCANNER: usize = 6;
    /// An `i32`.
    pub const PRIORITY: usize = 8;
    /// The bits below.
    pub const FLAGS: usize = 12;
    /// Points to the list of the literal rules whose texts it does not take.
    pub const EXCEPTIONS: usize = 16;
    /// Points to the list of the units that must not follow it: the first unit of each range, and
    /// the one after its last.
    pub const NOT_BEFORE: usize = 20;
    /// The size of the record.
    pub const SIZE: usize = 24;

    /// It is a literal.
    pub const IS_LITERAL: u32 = 1;
    /// It is a literal that ends in a letter, a digit or `_`.
    pub const ENDS_IN_WORD: u32 = 2;
    /// It competes wherever the parser stands.
    pub const IS_RESERVED: u32 = 4;
    /// It is there only because another rule excepts it, and never competes.
    pub const IS_EXCEPTION: u32 = 8;
}

/// The values of a move between modes.
pub mod change {
    /// There is no move.
    pub const STAY: usize = 0;
    /// Returns to the mode before.
    pub const POP: usize = 1;
    /// This plus a mode's number enters that mode.
    pub const PUSH: usize = 2;
}

/// How one terminal is related to others. In each field 0 stands for none.
pub mod terminal {
    /// The token of which this is a variant.
    pub const BASE: usize = 0;
    /// Its variant before which nothing is skipped.
    pub const TOUCHING: usize = 4;
    /// Its variant before which no line ends.
    pub const SAME_LINE: usize = 8;
    /// The next token that has the same pattern, and that the lexer's state tells from it.
    pub const TWIN: usize = 12;
    /// For a twin, the token whose pattern it has.
    pub const ORIGINAL: usize = 16;
    /// Its part in `indentation`: one of [`layout`](super::layout).
    pub const LAYOUT: usize = 20;
    /// The size of the record.
    pub const SIZE: usize = 24;
}

/// The parts that a token can have in `indentation`.
pub mod layout {
    /// It ends a line.
    pub const NEWLINE: u32 = 1;
    /// It opens a block.
    pub const INDENT: u32 = 2;
    /// It closes a block.
    pub const DEDENT: u32 = 3;
    /// It is an opening bracket.
    pub const OPEN: u32 = 4;
    /// It is a closing bracket.
    pub const CLOSE: u32 = 5;
}

/// The automaton of one mode.
pub mod mode {
    /// How many classes of units there are.
    pub const CLASS_COUNT: usize = 0;
    /// How many states there are.
    pub const STATE_COUNT: usize = 4;
    /// How many [`range`](super::range) records there are.
    pub const RANGE_COUNT: usize = 8;
    /// The size of the [`keywords`](super::keywords).
    pub const KEYWORDS_SIZE: usize = 12;
    /// The length of the longest literal, in bytes.
    pub const LONGEST_LITERAL: usize = 16;
    /// Points to the [`lists`](super::lists) of each state, if any reader needs them.
    pub const LISTS: usize = 20;
    /// Points to the list of each terminal's [`change`](super::change), if guided and modal.
    pub const CHANGES: usize = 24;
    /// 1 if the mode skips nothing, so that all its tokens touch.
    pub const ALL_TOUCH: usize = 28;
    /// A `u64` with a bit for each byte that the implied skip takes only where no token that can
    /// come begins with it.
    pub const YIELDED_SPACES: usize = 32;
    /// The class of each unit below 256, as `u8`s. The ranges, a [`row`](super::row) for each
    /// state and the keywords follow directly.
    pub const CLASSES: usize = 40;
}

/// A range of code points beyond ASCII. It ends where the next begins.
pub mod range {
    /// Its first code point.
    pub const START: usize = 0;
    /// Its class, a `u16`.
    pub const CLASS: usize = 4;
    /// The size of the record.
    pub const SIZE: usize = 6;
}

/// One state. All cells are `u16`s, and these constants count cells.
pub mod row {
    /// The bits below.
    pub const FLAGS: usize = 0;
    /// The rule that the state accepts, or is nearest to accepting.
    pub const GOAL: usize = 1;
    /// From here on, the next state for each class.
    pub const NEXT: usize = 2;

    /// Some rule matches the text that leads here.
    pub const ACCEPTS: usize = 1;
    /// That text may be a keyword.
    pub const MAY_BE_KEYWORD: usize = 2;
    /// Which rule matches depends on the unit that comes next.
    pub const LOOKS_AHEAD: usize = 4;
    /// The text is, or can go on to be, one that is skipped.
    pub const MAY_BE_SKIPPED: usize = 8;
}

/// The rules of one state, keywords left out.
pub mod lists {
    /// Points to the list of those that match there, the best first.
    pub const MATCHES: usize = 0;
    /// Points to the list of those that match there or further on.
    pub const ALIVE: usize = 4;
    /// The size of the record.
    pub const SIZE: usize = 8;
}

/// A hash table of literals, keyed by their first [`HEAD_SIZE`](keywords::HEAD_SIZE) bytes.
pub mod keywords {
    /// The hash's multiplier, a `u64`.
    pub const MULTIPLIER: usize = 0;
    /// There are two to this power of slots. A `u8`.
    pub const BITS: usize = 8;
    /// 1 if the hash ignores case. A `u8`.
    pub const FOLDS: usize = 9;
    /// 1 if two keywords share a slot. A `u8`.
    pub const CHAINED: usize = 10;
    /// The size of all the entries.
    pub const ENTRIES_SIZE: usize = 12;
    /// The number of an [`entry`](super::entry) for each slot, as `u16`s. The entries follow, of
    /// which the first matches nothing. Then come the tails, in which each byte is followed by its
    /// case bit.
    pub const SLOTS: usize = 16;

    /// How many bytes of a keyword stand in its entry. The rest are its tail.
    pub const HEAD_SIZE: usize = 8;
    /// The bit by which the two cases of an ASCII letter differ.
    pub const CASE_BIT: u8 = 0x20;
}

/// One keyword.
pub mod entry {
    /// Its head with the bits of `CASE` set, a `u64`.
    pub const HEAD: usize = 0;
    /// A `u64` with the case bit of each letter of the head that may come in either case.
    pub const CASE: usize = 8;
    /// Its length in bytes.
    pub const LENGTH: usize = 16;
    /// What it yields.
    pub const TERMINAL: usize = 20;
    /// The offset of its tail among the tails.
    pub const TAIL: usize = 24;
    /// Its rule, a `u16`.
    pub const RULE: usize = 28;
    /// The next entry of its slot, or 0, as a `u16`.
    pub const NEXT: usize = 30;
    /// The size of the record.
    pub const SIZE: usize = 32;
}

/// What is known of the next token in one state of the parser, or after one terminal. It is a byte
/// of intruders, and then a byte of flags for each terminal.
pub mod outlook {
    /// A bit for each intruder that may come. Several may share one.
    pub const INTRUDERS: usize = 0;
    /// The flags of the first terminal.
    pub const FLAGS: usize = 1;

    /// If a scanner finds it, the parser must be asked. On `END`, the same for skipped text.
    pub const DISPUTED: u8 = 1;
    /// It cannot come, whatever the stack holds.
    pub const NEVER: u8 = 2;
    /// It can come, whatever the stack holds.
    pub const SURE: u8 = 4;
}
