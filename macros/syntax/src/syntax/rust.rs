//! The pieces of Rust inside a grammar that are checked as they are read: types and paths.

use super::cursor::{Cursor, Parsed};
use crate::diagnostic::{Diagnostic, Place};
use crate::rust::is_modest;
use proc_macro2::TokenStream;

/// Reads a Rust type that ends before one of `stops`.
pub(super) fn read_type(cursor: &mut Cursor, stops: &[&str]) -> Parsed<TokenStream> {
    let mut ahead = cursor.clone();
    let tokens = ahead.skip_rust_to(stops);
    if tokens.is_empty() {
        return Err(cursor.expected("a type"));
    }

    check_type(&tokens, ahead.since(cursor.span()))?;
    *cursor = ahead;
    Ok(tokens)
}

pub(super) fn check_type(tokens: &TokenStream, place: Place) -> Parsed<()> {
    if is_type(tokens) {
        Ok(())
    } else {
        Err(Diagnostic::error(place, "this is not a Rust type").into())
    }
}

pub(super) fn is_type(tokens: &TokenStream) -> bool {
    is_modest(tokens) && syn::parse2::<syn::Type>(tokens.clone()).is_ok()
}

/// Whether these are names joined by `::`.
pub(super) fn is_path(tokens: &TokenStream) -> bool {
    syn::parse::Parser::parse2(syn::Path::parse_mod_style, tokens.clone()).is_ok()
}
