//! A parser generator in one macro.

#![no_std]
#![deny(unsafe_code)]

extern crate alloc;

mod builder;
mod child;
mod error;
mod generate;
mod generated;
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

pub use child::{Child, Subtree};
pub use error::{Error, ErrorKind, Repair};
pub use grammar::Grammar;
pub use sentential_macros::grammar;
pub use span::{Span, Spanned};
pub use trace::{Trace, TraceStep};
pub use tree::{Derivation, Node, Tree};

/// What generated code and the command need. None of it is stable.
#[doc(hidden)]
pub mod __private {
    pub use crate::builder::{Builder, Stop};
    pub use crate::child::Debris;
    pub use crate::error::ActionFailure;
    pub use crate::generated::*;
    pub use crate::grammar::{BuiltIn, External, ReadsText, external_grammar, grammar, unfinished_grammar};
    pub use crate::guard::{Choices, Guard, survey};
    pub use crate::input::{Input, TokenSlice};
    pub use crate::lexer::{Cursor, Input as Text, Keywords, Lexeme, ModalCursor, SKIP, Scan};
    pub use crate::lexer::{Fault, FaultKind, Lexicon, Scanners, Tokens};
    pub use crate::recovery::{Recovery, recover};
    pub use crate::run::{Start, run};
    pub use crate::span::Mark;
    pub use crate::token::{END, INVALID, Token, TokenStream};
    pub use crate::{Child, Error, Grammar, Span, Spanned, Subtree};
    pub use alloc::vec::Vec;
    #[cfg(feature = "bumpalo")]
    pub use bumpalo::Bump;
    pub use core::option::Option::{self, None, Some};
    pub use core::result::Result::{self, Err, Ok};
}
