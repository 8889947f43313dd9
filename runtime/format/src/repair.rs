//! What messages and recovery know of symbols beyond the rules: how a token is used, and what it
//! costs to assume some text that nobody typed.

use crate::Word;
use core::ops::{Add, BitOr};

/// A set of facts about a terminal. The compiler reads them off the grammar.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Traits(u32);

impl Traits {
    /// It has text or a type of its own, as a name or a number has.
    pub const VARIABLE: Self = Self(1);
    /// It is a literal that is only ever a value, such as `"true"`.
    pub const CONSTANT: Self = Self(1 << 1);
    /// It is `error`.
    pub const ERROR: Self = Self(1 << 2);
    /// It is spelled with letters.
    pub const WORD: Self = Self(1 << 3);
    /// It can go on from a complete operand, as `+` and `.` do.
    pub const OPERATOR: Self = Self(1 << 4);
    /// It is `,` or `;`, or stands between the items of a list.
    pub const SEPARATOR: Self = Self(1 << 5);
    /// It ends a phrase and is no bracket, as `;` and `end`.
    pub const TERMINATOR: Self = Self(1 << 6);
    /// It can begin a phrase such as a statement, which `else` and `)` cannot.
    pub const STARTER: Self = Self(1 << 7);
    /// No text becomes it. The parser can take it only so that the lexer tries a token of `!x`.
    pub const DECOY: Self = Self(1 << 8);

    /// Whether it has any of the facts in `other`.
    #[inline]
    pub const fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// Whether it means nothing but its place, so that to assume it invents no value.
    #[inline]
    pub const fn is_punctuation(self) -> bool {
        self.0 & (Self::VARIABLE.0 | Self::CONSTANT.0 | Self::ERROR.0) == 0
    }

    /// What it costs to assume one such token.
    #[inline]
    pub fn price(self, filler: Filler) -> Price {
        let mut price = Price::FREE;
        match filler {
            _ if self.is_punctuation() => price.punctuation = 1,
            Filler::Error if self.has(Self::ERROR) => price.holes = 1,
            // A name is the least surprising thing to be missing.
            Filler::Token if self.has(Self::VARIABLE) => {
                price.holes = if self.has(Self::WORD) { 1 } else { 2 };
            }
            Filler::Token if self.has(Self::CONSTANT) => price.invented = 1,
            _ => price.forbidden = 1,
        }
        price
    }
}

impl BitOr for Traits {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Word for Traits {
    #[inline(always)]
    fn from_word(word: u32) -> Self {
        Self(word)
    }

    #[inline(always)]
    fn to_word(self) -> u32 {
        self.0
    }
}

/// What stands for a value that is missing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Filler {
    /// An empty token, such as a name. That will do where no actions run.
    Token,
    /// The author's `error`, since actions would take an empty token for a real one.
    Error,
}

/// The tokens that some text would need, by kind. Any number of a later kind is cheaper than one of
/// an earlier kind. The counts stop at 255.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Price {
    /// Tokens that cannot be made at all.
    pub forbidden: u8,
    /// Values that would look as if someone had written them, such as `true` or `[]`.
    pub invented: u8,
    /// Brackets, separators and keywords.
    pub punctuation: u8,
    /// [`Filler`]s.
    pub holes: u8,
}

impl Price {
    /// That of no text.
    pub const FREE: Self = Self {
        forbidden: 0,
        invented: 0,
        punctuation: 0,
        holes: 0,
    };

    /// Whether the text is only punctuation and holes.
    #[inline]
    pub const fn is_honest(self) -> bool {
        self.forbidden == 0 && self.invented == 0
    }
}

impl Add for Price {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self {
            forbidden: self.forbidden.saturating_add(other.forbidden),
            invented: self.invented.saturating_add(other.invented),
            punctuation: self.punctuation.saturating_add(other.punctuation),
            holes: self.holes.saturating_add(other.holes),
        }
    }
}

impl Word for Price {
    #[inline(always)]
    fn from_word(word: u32) -> Self {
        let [forbidden, invented, punctuation, holes] = word.to_be_bytes();
        Self {
            forbidden,
            invented,
            punctuation,
            holes,
        }
    }

    #[inline(always)]
    fn to_word(self) -> u32 {
        u32::from_be_bytes([self.forbidden, self.invented, self.punctuation, self.holes])
    }
}
