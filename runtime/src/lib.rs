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
#![forbid(unsafe_code)]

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
#[doc(inline)]
pub use sentential_runtime::*;
