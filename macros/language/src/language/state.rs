//! What the author declared about the state that the lexer uses.

use crate::diagnostic::Place;
use proc_macro2::TokenStream;
use sentential_analysis::TerminalId;

/// A `state` block, or the `indentation` line that stands for one.
#[derive(Clone, Debug)]
pub struct LexerState {
    /// Its keyword.
    pub place: Place,
    /// Its type, and the tokens that this knows.
    pub kind: StateKind,
    /// The tokens that share the pattern of another.
    pub twins: Vec<Twin>,
}

/// Whose type a [`LexerState`] is.
#[derive(Clone, Debug)]
pub enum StateKind {
    /// The author's.
    Written {
        /// A type that implements the runtime's `State`.
        ty: TokenStream,
        /// Each token that it knows, with an expression of its type of token.
        values: Vec<(TerminalId, TokenStream)>,
    },
    /// The runtime's `Indentation`, with each token that it knows.
    Indentation(Vec<(TerminalId, Layout)>),
}

/// A variant of the runtime's type of the same name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// Ends a line.
    Newline,
    /// Opens a block.
    Indent,
    /// Closes a block.
    Dedent,
    /// An opening bracket.
    Open,
    /// A closing bracket.
    Close,
}

/// `token TYPE_NAME = NAME;`.
#[derive(Clone, Copy, Debug)]
pub struct Twin {
    /// `TYPE_NAME`, which has no rule in the lexer.
    pub terminal: TerminalId,
    /// `NAME`, which has one.
    pub original: TerminalId,
}

/// A `#[mark(…)]`.
#[derive(Clone, Debug)]
pub struct StateMark {
    /// An expression of the state's type of mark.
    pub value: TokenStream,
    /// The attribute.
    pub place: Place,
}
