//! The options before `mod`.

use crate::diagnostic::Place;
use proc_macro2::TokenStream;
use sentential_analysis::{lr::Class, topdown::Method};
use std::fmt;

const DEFAULT_MAX_DEPTH: u32 = 256;

/// The options before `mod`. A flag holds the place of its attribute.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Which parser to build.
    pub parser: ParserKind,
    /// `#[lexer]`.
    pub lexer: Option<NamedLexer>,
    /// What `#[derive]` lists.
    pub derives: Option<TokenStream>,
    /// Each `#[cfg_attr]` that holds a `derive`. These go to every generated type.
    pub conditional_derives: TokenStream,
    /// `#[owned]`.
    pub owned: Option<Place>,
    /// The type in `#[error]` before `tokens`.
    pub lexer_error: Option<TokenStream>,
    /// `#[spans]`.
    pub spans: Option<Place>,
    /// `#[visitor]`.
    pub visitor: Option<Place>,
    /// `#[arena]`.
    pub arena: Option<Place>,
    /// `#[ignore_case]`.
    pub ignore_case: Option<Place>,
    /// `#[no_skip]`.
    pub no_skip: Option<Place>,
    /// `#[bytes]`.
    pub bytes: Option<Place>,
    /// `#[recover]`.
    pub recover: Option<Place>,
    /// The number in `#[max_depth]`.
    pub depth: Option<u32>,
    /// `#[conflicts]`.
    pub conflicts: Option<ExpectedConflicts>,
    /// The path in `#[crate]`.
    pub runtime: Option<TokenStream>,
}

impl Options {
    /// The nesting that must parse.
    pub fn max_depth(&self) -> u32 {
        self.depth.unwrap_or(DEFAULT_MAX_DEPTH)
    }
}

/// `#[lexer(plain)]` or `#[lexer(contextual)]`.
#[derive(Clone, Copy, Debug)]
pub struct NamedLexer {
    /// The attribute.
    pub place: Place,
    /// Which of the two it is.
    pub contextual: bool,
}

/// `#[conflicts(shift_reduce = N, reduce_reduce = M)]`.
#[derive(Clone, Copy, Debug)]
pub struct ExpectedConflicts {
    /// The attribute.
    pub place: Place,
    /// `N`.
    pub shift_reduce: usize,
    /// `M`.
    pub reduce_reduce: usize,
}

/// What `#[parser]` asks for. It displays as it is written there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ParserKind {
    /// The fastest of `ll`, `lalr` and `lr(1)` that gives the same results.
    #[default]
    Default,
    /// A top-down parser.
    TopDown {
        /// How it decides.
        method: Method,
        /// Whether it runs from a table, and not as functions.
        table: bool,
    },
    /// A shift-reduce parser.
    BottomUp(Class),
}

impl ParserKind {
    /// Plain `ll(k)`.
    pub const fn ll(k: u8) -> Self {
        Self::TopDown {
            method: Method::Ll {
                k,
                strong: false,
                as_written: false,
            },
            table: false,
        }
    }

    /// Whether choice is ordered, as in a parsing expression grammar.
    pub fn is_peg(self) -> bool {
        matches!(
            self,
            Self::TopDown {
                method: Method::Peg,
                ..
            }
        )
    }
}

impl fmt::Display for ParserKind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Default => out.write_str("default"),
            Self::BottomUp(Class::Lr0) => out.write_str("lr(0)"),
            Self::BottomUp(Class::Slr) => out.write_str("slr"),
            Self::BottomUp(Class::Lalr) => out.write_str("lalr"),
            Self::BottomUp(Class::Minimal(k)) => write!(out, "lr({k})"),
            Self::BottomUp(Class::Unbounded) => out.write_str("lr(*)"),
            Self::BottomUp(Class::Canonical) => out.write_str("lr(1), canonical"),
            Self::TopDown { method, table } => {
                write_method(out, method)?;
                write_flag(out, "table", table)
            }
        }
    }
}

fn write_method(out: &mut fmt::Formatter<'_>, method: Method) -> fmt::Result {
    match method {
        Method::Ll {
            k,
            strong,
            as_written,
        } => {
            write!(out, "ll({k})")?;
            write_flag(out, "strong", strong)?;
            write_flag(out, "as_written", as_written)
        }
        Method::Adaptive => out.write_str("adaptive"),
        Method::Peg => out.write_str("peg"),
    }
}

fn write_flag(out: &mut fmt::Formatter<'_>, flag: &str, is_set: bool) -> fmt::Result {
    if is_set {
        write!(out, ", {flag}")
    } else {
        Ok(())
    }
}
