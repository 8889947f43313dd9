//! What the parsers of `sentential` need at run time, without the macro.
//!
//! Most programs depend on `sentential`, which has all of this and the `grammar!` macro. The crate
//! is `no_std`, and needs `alloc`.

#![no_std]
#![deny(unsafe_code)]

extern crate alloc;

// The layers, lowest first. Each uses only those above it in this list.

mod values;

mod tables;

mod tokens;

mod step;

mod judge;

mod drive;

mod views;

mod front;

mod generated;

pub use front::{Grammar, source};
pub use judge::error::{Error, ErrorKind, Repair};
#[doc(inline)]
pub use tokens::state as lexer;
pub use values::{Child, Lines, Span, Spanned, Subtree};
pub use views::{Derivation, Node, Trace, TraceStep, Tree};

/// What generated code and the command need. None of it is stable.
#[doc(hidden)]
pub mod __private {
    pub use crate::drive::Guard;
    pub use crate::drive::Start;
    pub use crate::front::source::External;
    pub use crate::front::{Entry, external_grammar, grammar, unfinished_grammar};
    pub use crate::generated::*;
    pub use crate::judge::error::ActionFailure;
    pub use crate::tables::Terminal;
    pub use crate::tokens::lexer::{Input as Text, Keywords, SKIP};
    pub use crate::tokens::lexer::{Lexicon, ModeStack, Scanners, StateBinding, Stateless, Tokens};
    pub use crate::tokens::state::internal::*;
    pub use crate::tokens::state::{Indentation, Layout, State};
    pub use crate::tokens::{Input, TokenSlice};
    pub use crate::tokens::{Token, TokenStream};
    pub use crate::values::Debris;
    pub use crate::values::Mark;
    pub use crate::{Child, Error, Grammar, Span, Spanned, Subtree};
    pub use alloc::{string::String, vec::Vec};
    #[cfg(feature = "bumpalo")]
    pub use bumpalo::Bump;
    pub use core::option::Option::{self, None, Some};
    pub use core::result::Result::{self, Err, Ok};
}
