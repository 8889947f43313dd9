//! What a state or a choice does on seeing a token.

use crate::words::{id, record};
use crate::{Address, ListAddress, ProductionAddress, RowAddress, StateAddress, StepAddress, Word};

/// One cell of a row over terminals. Such a row has one more column, for invalid tokens.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Case {
    /// The token is an error, unless the state has a default.
    Unlisted,
    /// A plan goes on at this step.
    Go(StepAddress),
    /// An automaton takes the token.
    Shift(StateAddress),
    /// An automaton ends this production.
    Reduce(ProductionAddress),
    /// It depends on the token after, as a [`PeekRecord`] tells.
    Peek(Address),
    /// It depends on the floor, as a [`ClimbRecord`] tells.
    Climb(Address),
    /// The first of these branches that works out is taken.
    Try(ListAddress<Branch>),
    /// The token is an error, whatever the default.
    Reject,
}

/// A case is stored as one of these in the low bits of a word, with its address above them.
mod tag {
    pub const BITS: u32 = 3;
    pub const MASK: u32 = (1 << BITS) - 1;

    pub const UNLISTED: u32 = 0;
    pub const GO: u32 = 1;
    pub const SHIFT: u32 = 2;
    pub const REDUCE: u32 = 3;
    pub const PEEK: u32 = 4;
    pub const CLIMB: u32 = 5;
    pub const TRY: u32 = 6;
    pub const REJECT: u32 = 7;
}

impl Word for Case {
    #[inline(always)]
    fn from_word(word: u32) -> Self {
        let address = word >> tag::BITS;
        match word & tag::MASK {
            tag::UNLISTED => Self::Unlisted,
            tag::GO => Self::Go(StepAddress(address)),
            tag::SHIFT => Self::Shift(StateAddress(address)),
            tag::REDUCE => Self::Reduce(ProductionAddress(address)),
            tag::PEEK => Self::Peek(Address(address)),
            tag::CLIMB => Self::Climb(Address(address)),
            tag::TRY => Self::Try(ListAddress::from_word(address)),
            _ => Self::Reject,
        }
    }

    #[inline(always)]
    fn to_word(self) -> u32 {
        match self {
            Self::Unlisted => tag::UNLISTED,
            Self::Go(step) => step.0 << tag::BITS | tag::GO,
            Self::Shift(state) => state.0 << tag::BITS | tag::SHIFT,
            Self::Reduce(production) => production.0 << tag::BITS | tag::REDUCE,
            Self::Peek(record) => record.0 << tag::BITS | tag::PEEK,
            Self::Climb(record) => record.0 << tag::BITS | tag::CLIMB,
            Self::Try(branches) => branches.0 << tag::BITS | tag::TRY,
            Self::Reject => tag::REJECT,
        }
    }
}

id! {
    /// The word of a [`Case`]. Testing it for the common cases is quicker than a jump on its tag.
    PackedCase
}

impl PackedCase {
    /// Whether it is [`Case::Unlisted`].
    #[inline(always)]
    pub const fn is_unlisted(self) -> bool {
        self.0 == tag::UNLISTED
    }

    /// The state, if it is a [`Case::Shift`].
    #[inline(always)]
    pub const fn shift(self) -> Option<StateAddress> {
        match self.0 & tag::MASK {
            tag::SHIFT => Some(StateAddress(self.0 >> tag::BITS)),
            _ => None,
        }
    }

    /// The production, if it is a [`Case::Reduce`].
    #[inline(always)]
    pub const fn reduction(self) -> Option<ProductionAddress> {
        match self.0 & tag::MASK {
            tag::REDUCE => Some(ProductionAddress(self.0 >> tag::BITS)),
            _ => None,
        }
    }

    /// The case.
    #[inline(always)]
    pub fn unpack(self) -> Case {
        Case::from_word(self.0)
    }
}

record! {
    /// One way to go on from a decision.
    #[derive(PartialEq, Eq)]
    Branch {
        /// What generated code calls it.
        number: u32,
        /// A [`Case::Go`], a [`Case::Shift`] or a [`Case::Reduce`].
        case: Case,
    }
}

record! {
    /// A decision that looks at one more token.
    PeekRecord at Address {
        /// By that token.
        cases: RowAddress<Case>,
        /// All that the decision can come to, for those who follow every reading.
        outcomes: ListAddress<Branch>,
    }
}

record! {
    /// A decision between taking an operator and returning from a routine.
    ClimbRecord at Address {
        /// The operator's level of precedence.
        level: u32,
        /// What to do if that is above the routine's floor.
        above: Case,
        /// If it is the floor.
        equal: Case,
        /// If it is below.
        below: Case,
    }
}
