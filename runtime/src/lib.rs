//! A parser generator in one macro: [`grammar!`] turns BNF into a typed parser at compile time.
//!
//! ```
//! sentential::grammar! {
//!     mod config;
//!
//!     token NAME = r"[a-z_]+";
//!     token INT: i64 = r"-?[0-9]+";
//!
//!     pub file ::= entries:entry*;
//!     entry ::= name:NAME "=" value:value ";";
//!     value ::= INT => Int | "[" value* %% "," "]" => List;
//! }
//!
//! let file = config::parse("width = 80; sizes = [1, 2];")?;
//! assert_eq!((file.entries[0].name, &file.entries[0].value), ("width", &config::Value::Int(80)));
//! # Ok::<(), sentential::Error>(())
//! ```
//!
//! The rest of this crate is what generated modules refer to: [`Error`] for bad input, [`Span`],
//! [`Spanned`] and [`Child`] in trees, and [`Grammar`] to check, trace and generate input. It is
//! `no_std`, and needs `alloc`.
//!
//! | Feature | Adds |
//! |---|---|
//! | `bumpalo` | `#[arena]`. |
//! | `miette` | `miette::Diagnostic` for [`Error`]. |
//! | `serde` | `Serialize` and `Deserialize` for what trees hold, so that generated types can derive them. |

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
pub mod source;
mod span;
mod survey;
mod tables;
mod token;
mod trace;
mod tree;

pub use child::{Child, Subtree};
pub use error::{Error, ErrorKind, Repair};
pub use grammar::Grammar;
/// The body names the module, and then lists tokens, precedence and rules in any order. The
/// module gets `parse`, a `parse_NAME` for each `pub` rule, a type for each rule that has
/// none, and a [`Grammar`] called `GRAMMAR`.
///
/// ```
/// sentential::grammar! {
///     mod calc;
///
///     skip r"\s+" r"#[^\n]*";
///     token NUM: i32 = r"[0-9]+";
///     left "+" "-";
///     right NEG;
///
///     pub expr: i32 ::= l:expr "+" r:expr => { l + r }
///                     | l:expr "-" r:expr => { l - r }
///                     | #[prec(NEG)] "-" e:expr => { -e }
///                     | "max" "(" all:expr* % "," ")" =>? { all.into_iter().max().ok_or("no arguments") }
///                     | NUM;
/// }
///
/// assert_eq!(calc::parse("-1 + max(2, 3)  # a comment")?, 2);
/// # Ok::<(), sentential::Error>(())
/// ```
///
/// `docs/notation.md` in the repository is the full reference.
pub use sentential_macros::grammar;
pub use span::{Span, Spanned};
pub use trace::{Trace, TraceStep};
pub use tree::{Derivation, Node, Tree};

/// What generated code and the command need. None of it is stable.
#[doc(hidden)]
pub mod __private {

    pub use crate::child::Debris;
    pub use crate::error::ActionFailure;
    pub use crate::generated::*;
    pub use crate::grammar::{Entry, external_grammar, grammar, unfinished_grammar};
    pub use crate::guard::{Guard, survey};
    pub use crate::input::{Input, TokenSlice};
    pub use crate::lexer::{Cursor, Input as Text, Keywords, Lexeme, ModalCursor, SKIP, Scan};
    pub use crate::lexer::{Lexicon, Scanners, Tokens};
    pub use crate::recovery::recover;
    pub use crate::run::{Start, run};
    pub use crate::source::External;
    pub use crate::span::Mark;
    pub use crate::token::{END, INVALID, Token, TokenStream};
    pub use crate::{Child, Error, Grammar, Span, Spanned, Subtree};
    pub use alloc::vec::Vec;
    #[cfg(feature = "bumpalo")]
    pub use bumpalo::Bump;
    pub use core::option::Option::{self, None, Some};
    pub use core::result::Result::{self, Err, Ok};
}
