//! How tightly familiar operators bind in most languages.

use crate::language::Language;
use sentential_analysis::{Associativity, TerminalId};

/// A position in the customary order, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    /// What begins with a keyword and reaches as far right as it can, such as `if` and `let`.
    Open,
    Sequence,
    Comma,
    Assignment,
    Conditional,
    Arrow,
    Range,
    Or,
    And,
    Not,
    Comparison,
    BitOr,
    BitXor,
    BitAnd,
    Shift,
    Cons,
    Unfamiliar,
    Sum,
    Product,
    Cast,
    Prefix,
    Power,
    /// Calls, indexing and fields too.
    Postfix,
}

impl Rank {
    /// The rank of a token that follows an operand, if it is a familiar one.
    pub fn infix(language: &Language, terminal: TerminalId) -> Option<Self> {
        let has = |text: &str| {
            language
                .tokens
                .iter()
                .any(|token| token.literal.as_deref() == Some(text.as_bytes()))
        };
        Some(match spelling(language, terminal).as_str() {
            ";" => Self::Sequence,
            "," => Self::Comma,
            "=" if !has("==") && has("<") => Self::Comparison,
            "=" | ":=" | "<-" | "+=" | "-=" | "*=" | "/=" | "%=" | "&=" | "|=" | "^=" | "<<="
            | ">>=" => Self::Assignment,
            "?" => Self::Conditional,
            "->" | "=>" => Self::Arrow,
            ".." | "..=" => Self::Range,
            "||" | "or" | "??" => Self::Or,
            "&&" | "and" => Self::And,
            "==" | "!=" | "===" | "!==" | "~=" | "<>" | "<" | "<=" | ">" | ">=" | "in" | "is"
            | "like" => Self::Comparison,
            "|" => Self::BitOr,
            "xor" => Self::BitXor,
            "^" if has("&") && has("|") && !has("~=") => Self::BitXor,
            "&" => Self::BitAnd,
            "<<" | ">>" | ">>>" => Self::Shift,
            "::" => Self::Cons,
            "+" | "-" => Self::Sum,
            "*" | "/" | "%" | "//" | "div" | "mod" => Self::Product,
            "as" => Self::Cast,
            "^" | "**" => Self::Power,
            "." | "?." | "(" | "[" => Self::Postfix,
            _ => return None,
        })
    }

    /// The rank of a token that stands alone before its operand.
    pub fn prefix(language: &Language, terminal: TerminalId) -> Self {
        match spelling(language, terminal).as_str() {
            "not" => Self::Not,
            "sizeof" | "typeof" | "await" => Self::Prefix,
            word if word.starts_with(char::is_alphabetic) => Self::Open,
            _ => Self::Prefix,
        }
    }

    pub fn associativity(self) -> Associativity {
        use Rank::*;
        match self {
            Open | Assignment | Conditional | Arrow | Not | Cons | Prefix | Power => {
                Associativity::Right
            }
            _ => Associativity::Left,
        }
    }
}

/// In lower case. It is empty for a pattern.
pub(super) fn spelling(language: &Language, terminal: TerminalId) -> String {
    String::from_utf8_lossy(
        language
            .token(terminal)
            .literal
            .as_deref()
            .unwrap_or_default(),
    )
    .to_lowercase()
}
