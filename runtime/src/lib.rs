//! A parser generator in one macro.

#![no_std]
#![deny(unsafe_code)]

extern crate alloc;

mod builder;
mod error;
mod generate;
mod grammar;
mod guard;
mod input;
mod lexer;
mod machine;
mod recovery;
mod run;
mod span;
mod survey;
mod tables;
mod token;
mod trace;
mod tree;

pub use error::{Error, ErrorKind, Repair};
pub use grammar::Grammar;
pub use span::{Span, Spanned};
pub use trace::{Trace, TraceStep};
pub use tree::{Derivation, Node, Tree};

/// What generated code and the command need. None of it is stable.
#[doc(hidden)]
pub mod __private {
    pub use crate::builder::{Builder, Stop};
    pub use crate::error::ActionFailure;
    pub use crate::grammar::{BuiltIn, External, ReadsText, external_grammar, grammar};
    pub use crate::guard::{Choices, Guard, survey};
    pub use crate::input::{Input, TokenSlice};
    pub use crate::lexer::{Cursor, Input as Text, Keywords, Lexeme, ModalCursor, SKIP, Scan};
    pub use crate::lexer::{Fault, FaultKind, Lexicon, Scanners, Tokens};
    pub use crate::recovery::{Recovery, recover};
    pub use crate::run::{Start, run};
    pub use crate::span::Mark;
    pub use crate::token::{END, INVALID, Token, TokenStream};
}
