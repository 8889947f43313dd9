//! A parser generator in one macro.

#![no_std]
#![deny(unsafe_code)]

extern crate alloc;

mod builder;
mod lexer;
mod span;
mod token;

pub use span::{Span, Spanned};

/// What generated code and the command need. None of it is stable.
#[doc(hidden)]
pub mod __private {
    pub use crate::builder::{Builder, Stop};
    pub use crate::lexer::{Cursor, Input, Keywords, Lexeme, ModalCursor, SKIP, Scan};
    pub use crate::lexer::{Fault, FaultKind, Lexicon, Scanners, Tokens};
    pub use crate::span::Mark;
    pub use crate::token::{END, INVALID, Token, TokenStream};
}
