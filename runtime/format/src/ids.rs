//! The kinds of number in the tables. Terminals and nonterminals keep the compiler's ids, and all
//! else goes by its address.

use crate::words::{Record, Word, id};
use crate::{Header, StateRecord};

id! {
    /// A kind of token.
    Terminal
}
id! {
    /// A rule, or what lowering made of some sugar.
    Nonterminal
}
id! {
    /// The address of a record that has no type of address of its own.
    Address
}
id! {
    /// The address of a [`ProductionRecord`](crate::ProductionRecord).
    ProductionAddress
}
id! {
    /// A state of an automaton: the address of a [`StateRecord`](crate::StateRecord).
    StateAddress
}
id! {
    /// A step of a plan: the address of a [`StepHead`](crate::StepHead).
    StepAddress
}
id! {
    /// An entry of a parser's stack: a state if it has an automaton, and a step if it has a plan.
    Frame
}

impl Terminal {
    /// The end of the input.
    pub const END: Self = Self(0);

    /// Text that is no token.
    pub const INVALID: Self = Self(u32::MAX);

    /// Its place in a list of all terminals. [`Terminal::INVALID`] has none.
    #[inline(always)]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

impl Nonterminal {
    /// Its place in a list of all nonterminals.
    #[inline(always)]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

impl Address {
    /// Where the [`Header`](crate::Header) is.
    pub const HEADER: Self = Self(0);
}

impl Frame {
    /// The first entry of every stack, which is neither a state nor a step.
    pub const BOTTOM: Self = Self(0);

    /// The state that it is, under an automaton.
    #[inline(always)]
    pub const fn state(self) -> StateAddress {
        StateAddress(self.0)
    }

    /// The step that it is, under a plan.
    #[inline(always)]
    pub const fn step(self) -> StepAddress {
        StepAddress(self.0)
    }
}

impl StateAddress {
    /// The state that has the compiler's `number`. State 0 starts the first entry.
    #[inline(always)]
    pub const fn of(number: u32) -> Self {
        Self(Header::WORDS + number * StateRecord::WORDS)
    }

    /// The compiler's number for it.
    #[inline(always)]
    pub const fn number(self) -> u32 {
        (self.0 - Header::WORDS) / StateRecord::WORDS
    }

    /// The state as an entry of a stack.
    #[inline(always)]
    pub const fn frame(self) -> Frame {
        Frame(self.0)
    }
}

impl StepAddress {
    /// The step as an entry of a stack.
    #[inline(always)]
    pub const fn frame(self) -> Frame {
        Frame(self.0)
    }
}

/// A terminal or a nonterminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    /// Stored with its low bit clear.
    Terminal(Terminal),
    /// Stored with its low bit set.
    Nonterminal(Nonterminal),
}

impl Word for Symbol {
    #[inline(always)]
    fn from_word(word: u32) -> Self {
        match word & 1 {
            0 => Self::Terminal(Terminal(word >> 1)),
            _ => Self::Nonterminal(Nonterminal(word >> 1)),
        }
    }

    #[inline(always)]
    fn to_word(self) -> u32 {
        match self {
            Self::Terminal(terminal) => terminal.0 << 1,
            Self::Nonterminal(nonterminal) => nonterminal.0 << 1 | 1,
        }
    }
}
