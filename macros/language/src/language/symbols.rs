//! What an alternative is made of. Symbols hold no places, so that equal ones compare equal.

use super::SwitchStates;
use super::lexing::GapCondition;
use sentential_analysis::{TerminalId, id};

id! {
    /// A rule, or one use of a template.
    RuleId
}
id! {
    /// A piece of EBNF. Equal pieces have one id, wherever they were written.
    SugarId
}

/// Anything that can be matched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    /// A token written as a literal, so it has a value only when bound.
    Literal(TerminalId),
    /// A token written as a name or a pattern.
    Token(TerminalId),
    /// A rule.
    Rule(RuleId),
    /// A piece of EBNF.
    Sugar(SugarId),
}

/// A piece of EBNF.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Sugar {
    /// `( a b | c )`: one or more sequences.
    Group(Vec<Vec<Part>>),
    /// `x?`.
    Optional(Symbol),
    /// `x*`, `x+` or `x{1,3}`, with or without a separator.
    Repeat {
        /// What is repeated.
        item: Symbol,
        /// What stands between items.
        separator: Option<Symbol>,
        /// Whether the separator may also follow the last item.
        trailing: bool,
        /// How many items there may be.
        count: Count,
    },
    /// `@x`.
    Spanned(Symbol),
    /// `x<+In>`, which has the value of `x`.
    Switched {
        /// What it matches. It is never a token.
        inner: Symbol,
        /// What it makes of the switches.
        settings: SwitchStates,
    },
    /// `&x` or `!x`.
    Predicate {
        /// What is tried.
        operand: Symbol,
        /// Whether it must fail.
        negated: bool,
    },
}

/// How many items a repetition may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Count {
    /// The least number.
    pub min: u32,
    /// The greatest, if there is one. It is neither 0 nor less than `min`.
    pub max: Option<u32>,
}

impl Count {
    /// `*`.
    pub const ANY: Self = Self { min: 0, max: None };
    /// `+`.
    pub const SOME: Self = Self { min: 1, max: None };

    /// Whether it says more than `*` or `+` can, so that the parser has to count.
    pub fn is_counted(self) -> bool {
        self.min > 1 || self.max.is_some()
    }
}

impl std::fmt::Display for Count {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match (self.min, self.max) {
            (0, None) => write!(formatter, "*"),
            (1, None) => write!(formatter, "+"),
            (min, None) => write!(formatter, "{{{min},}}"),
            (min, Some(max)) if min == max => write!(formatter, "{{{min}}}"),
            (min, Some(max)) => write!(formatter, "{{{min},{max}}}"),
        }
    }
}

/// A symbol in a group. Where some are bound, only those make up the group's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Part {
    /// What it matches.
    pub symbol: Symbol,
    /// Whether it has a name.
    pub bound: bool,
    /// Whether it has `_:` before it.
    pub dropped: bool,
    /// Its `#[no_skip]` or `#[same_line]`.
    pub gap: Option<GapCondition>,
}

impl Symbol {
    /// The terminal, if this is a token.
    pub fn terminal(self) -> Option<TerminalId> {
        match self {
            Self::Literal(terminal) | Self::Token(terminal) => Some(terminal),
            Self::Rule(_) | Self::Sugar(_) => None,
        }
    }
}

impl Sugar {
    /// The symbols directly inside it.
    pub fn symbols(&self) -> Vec<Symbol> {
        match *self {
            Self::Group(ref choices) => choices.iter().flatten().map(|part| part.symbol).collect(),
            Self::Repeat {
                item, separator, ..
            } => [item].into_iter().chain(separator).collect(),
            Self::Optional(inner)
            | Self::Spanned(inner)
            | Self::Switched { inner, .. }
            | Self::Predicate { operand: inner, .. } => vec![inner],
        }
    }
}
