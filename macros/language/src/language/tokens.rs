//! Tokens as the rules see them, and their precedence.

use super::code::Action;
use crate::diagnostic::Place;
use proc_macro2::TokenStream;
use sentential_analysis::{Associativity, TerminalId};

/// A kind of token.
#[derive(Clone, Debug)]
pub struct Token {
    /// As written: `NUM`, `"+"` or `r"[0-9]+"`; or `end of input`.
    pub name: String,
    /// Its declaration, or else its first use.
    pub place: Place,
    /// How it came to be.
    pub kind: TokenKind,
    /// Its `#[name]`.
    pub description: Option<String>,
    /// Its text, if it is a literal.
    pub literal: Option<Vec<u8>>,
    /// Its declared type.
    pub ty: Option<TokenStream>,
    /// Its conversion, where `FromStr` is not wanted.
    pub conversion: Option<Action>,
    /// The Rust pattern of an external token.
    pub pattern: Option<TokenStream>,
}

/// How a token came to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// The end of the input.
    End,
    /// `error`, which only recovery makes.
    Error,
    /// It has a declaration.
    Declared,
    /// Only the lexer's state makes it.
    Made,
    /// It stands directly in a rule.
    Inline,
    /// It stands for another token under a condition on the gap before it.
    Variant,
    /// It is a [`Decoy`](super::Decoy).
    Decoy,
    /// It stands in for an unknown name, so that other mistakes can still be found.
    Unknown,
}

impl Token {
    /// A token with nothing declared about it.
    pub fn new(name: &str, place: Place, kind: TokenKind) -> Self {
        Self {
            name: name.to_owned(),
            place,
            kind,
            description: None,
            literal: None,
            ty: None,
            conversion: None,
            pattern: None,
        }
    }
}

/// One precedence line.
#[derive(Clone, Debug)]
pub struct Level {
    /// The whole line.
    pub place: Place,
    /// Its keyword.
    pub associativity: Associativity,
    /// What it lists.
    pub members: Vec<LevelMember>,
}

/// A token, or a name for `#[prec]`, in a precedence line.
#[derive(Clone, Debug)]
pub struct LevelMember {
    /// As written.
    pub name: String,
    /// Where.
    pub place: Place,
    /// The token, if it is one.
    pub terminal: Option<TerminalId>,
}
