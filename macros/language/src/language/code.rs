//! The Rust in a grammar that passes through to the generated module unread.

use proc_macro2::{Group, TokenStream};

/// Rust attributes that pass through to generated items.
#[derive(Clone, Debug, Default)]
pub struct Attributes {
    /// Doc comments.
    pub docs: TokenStream,
    /// What `#[derive]` on a rule lists.
    pub derives: TokenStream,
    /// The rest, such as `#[serde(…)]`.
    pub others: TokenStream,
}

impl Attributes {
    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.docs.is_empty() && self.derives.is_empty() && self.others.is_empty()
    }
}

/// The author's Rust code.
#[derive(Clone, Debug)]
pub struct Action {
    /// With its braces.
    pub block: Group,
    /// Whether it returns a `Result`.
    pub fallible: bool,
}
