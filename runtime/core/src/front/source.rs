//! Where the tokens of a [`Grammar`](crate::Grammar) come from. These types only mark it, and have
//! no values.

/// The grammar has its own lexer. This is the default.
#[derive(Debug)]
#[non_exhaustive]
pub enum BuiltIn {}

/// The grammar has a `tokens` block, so its tokens come from the caller.
#[derive(Debug)]
#[non_exhaustive]
pub enum External {}

/// The sources with which a grammar can read and write text. It cannot be implemented outside this
/// crate.
#[diagnostic::on_unimplemented(
    message = "this grammar has external tokens, so it cannot read or write text",
    label = "needs the built-in lexer",
    note = "`check`, `tree`, `trace` and `generate` work only for a grammar without a `tokens` block",
    note = "to list every error, add `#[recover]` and call `parse_partial`"
)]
pub trait ReadsText: sealed::Sealed {}

impl ReadsText for BuiltIn {}

mod sealed {
    pub trait Sealed {}
    impl Sealed for super::BuiltIn {}
}
