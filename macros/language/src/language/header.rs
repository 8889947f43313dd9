//! What the `mod` line says.

use super::code::Attributes;
use crate::diagnostic::Place;
use proc_macro2::{Ident, Span, TokenStream};

/// The module to generate.
#[derive(Clone, Debug, Default)]
pub struct Header {
    /// Its doc comments and lint attributes.
    pub attributes: Attributes,
    /// Its visibility.
    pub visibility: TokenStream,
    /// Its name. Without one, there is no module to generate.
    pub name: Option<Ident>,
    /// The generic parameters of every parse function.
    pub generics: Vec<Generic>,
    /// Each predicate of its `where` clause.
    pub predicates: Vec<TokenStream>,
    /// The extra arguments of every parse function.
    pub arguments: Vec<Argument>,
    /// Its `use` lines.
    pub imports: TokenStream,
}

impl Header {
    /// Where to report what concerns the whole grammar.
    pub fn place(&self) -> Place {
        self.name
            .as_ref()
            .map_or_else(Span::call_site, Ident::span)
            .into()
    }
}

/// A generic parameter.
#[derive(Clone, Debug)]
pub struct Generic {
    /// Without the `'` of a lifetime.
    pub name: Ident,
    /// Whether it is a lifetime.
    pub is_lifetime: bool,
    /// As written, with its bounds.
    pub declaration: TokenStream,
}

/// An extra argument.
#[derive(Clone, Debug)]
pub struct Argument {
    /// Its name in actions.
    pub name: Ident,
    /// Its type.
    pub ty: TokenStream,
}
