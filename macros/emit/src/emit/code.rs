//! Small pieces of Rust that every part of the generated code is written with.

use proc_macro2::{Delimiter, Group, Ident, Literal, Punct, Spacing, Span, TokenStream};
use quote::{format_ident, quote};
use sentential_analysis::TerminalId;

/// `__name7`.
pub(super) fn numbered(name: &str, number: usize) -> Ident {
    format_ident!("__{name}{number}")
}

/// A name of ours that users see, and that is not in the way of one of theirs that is the same.
pub(super) fn hygienic(name: &str) -> Ident {
    Ident::new(name, Span::mixed_site())
}

/// The label of a block or loop.
pub(super) fn label(name: &str) -> TokenStream {
    let tick = Punct::new('\'', Spacing::Joint);
    let name = format_ident!("{name}");
    quote!(#tick #name)
}

/// A number that takes its type from where it stands.
pub(super) fn number(value: impl Into<u64>) -> Literal {
    Literal::u64_unsuffixed(value.into())
}

/// Brackets around `tokens` that rustc's messages place at `span`.
pub(super) fn group_at(span: Span, delimiter: Delimiter, tokens: TokenStream) -> Group {
    let mut group = Group::new(delimiter, tokens);
    group.set_span(span);
    group
}

/// Keeps clippy from blaming the author for the parameters of a function of ours.
pub(super) fn allow_parameters(count: usize) -> Option<TokenStream> {
    const CLIPPY_LIMIT: usize = 7;
    (count > CLIPPY_LIMIT).then(|| quote!(#[allow(clippy::too_many_arguments)]))
}

/// Inlines in optimised builds only. Elsewhere it would just make stack frames large.
pub(super) fn inline_always() -> TokenStream {
    quote!(#[cfg_attr(not(debug_assertions), inline(always))])
}

/// The arms of a `match` on a token: each distinct entry of `row`, with the terminals that lead to
/// it.
pub(super) fn grouped<T: PartialEq>(row: &[(TerminalId, T)]) -> Vec<(&T, Vec<TerminalId>)> {
    let mut arms: Vec<(&T, Vec<TerminalId>)> = Vec::new();
    for (terminal, entry) in row {
        match arms.iter_mut().find(|(known, _)| *known == entry) {
            Some((_, terminals)) => terminals.push(*terminal),
            None => arms.push((entry, vec![*terminal])),
        }
    }
    arms
}

/// A field of `__Parser` or `__State`.
pub(super) struct PrivateField {
    pub name: Ident,
    pub ty: TokenStream,
    /// Its value when a parse starts. This may use the locals of an entry point.
    pub first_value: TokenStream,
}

impl PrivateField {
    /// As it stands in the struct's definition.
    pub fn declaration(&self) -> TokenStream {
        let Self { name, ty, .. } = self;
        quote!(#name: #ty)
    }

    /// As it stands in the expression that makes the struct.
    pub fn initialiser(&self) -> TokenStream {
        let Self {
            name, first_value, ..
        } = self;
        quote!(#name: #first_value)
    }
}
