//! Writes the code that moves the cursor over skipped text.

use super::bytes;
use super::families::Families;
use crate::emit::code::inline_always;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use sentential_analysis::sorted::Arrange;

/// With no more families than this, a language is small enough for skipping to be inlined.
const FEW_FAMILIES: usize = 16;

/// How one mode skips.
pub(super) struct Skipper<'a> {
    pub mode: usize,
    pub families: &'a Families,
    /// How many families the language has, as a measure of its size.
    pub size: usize,
}

/// The name of the scanner of a family.
pub(super) fn scanner_name(mode: usize, family: usize) -> Ident {
    format_ident!("__scan_{mode}_{family}")
}

impl Skipper<'_> {
    /// Statements that move `cursor` to the first token at or after `at`. They follow every token,
    /// so they deal only with no space and with one space by themselves.
    pub fn resume(&self) -> TokenStream {
        let starts = self.starts();
        if starts.is_empty() {
            return quote!(cursor.stand(at, cursor.byte(at)););
        }

        let is_token = surely_a_token(&starts);
        let stand = |at: TokenStream| quote!(let first = cursor.byte(#at); if #is_token { return cursor.stand(#at, first); });
        let no_space = stand(quote!(at));
        let one_space = self.families.spaces.contains(&b' ').then(|| {
            let stand = stand(quote!(at + 1));
            quote!(if first == b' ' { #stand })
        });

        let skip = self.name();
        quote!(#no_space #one_space #skip(cursor, at);)
    }

    /// The function that deals with all else, if anything is skipped.
    pub fn function(&self) -> Option<TokenStream> {
        let families = self.families;
        let spaces = (!families.spaces.is_empty()).then(|| {
            let end = bytes::run(&quote!(at), &families.spaces);
            quote!(at = #end;)
        });

        let mut scans = Vec::new();
        for (index, family) in families.list.iter().enumerate() {
            if !family.skip_bytes.is_empty() {
                let first = bytes::pattern(&family.skip_bytes);
                let scanner = scanner_name(self.mode, index);
                scans.push(quote!(#first => cursor.skipped(#scanner),));
            }
        }

        let stand = quote!(cursor.stand(at, cursor.byte(at)););
        let body = match (&spaces, scans.is_empty()) {
            (None, true) => return None,
            (Some(_), true) => quote!(#spaces #stand),
            (_, false) => quote! {
                loop {
                    #spaces
                    #stand
                    let skipped = match cursor.first() { #(#scans)* _ => return };
                    let ::core::option::Option::Some(end) = skipped else { return };
                    at = end;
                }
            },
        };

        // Every token in the parser gets a copy, which only a small language and a plain run of
        // spaces can afford.
        let inline = if scans.is_empty() && self.size <= FEW_FAMILIES {
            inline_always()
        } else {
            quote!(#[inline(never)])
        };
        let name = self.name();
        Some(quote! {
            #inline
            fn #name(cursor: &mut __Scanner<'_>, mut at: ::core::primitive::usize) { #body }
        })
    }

    /// The bytes that can begin skipped text, ascending.
    fn starts(&self) -> Vec<u8> {
        let mut starts = self.families.spaces.clone();
        starts.extend(self.families.list.iter().flat_map(|it| &it.skip_bytes));
        starts.arrange();
        starts
    }

    fn name(&self) -> Ident {
        format_ident!("__skip_{}", self.mode)
    }
}

/// A test that `first` is none of `starts`. One comparison rules out all blanks and controls, and
/// all beyond ASCII.
fn surely_a_token(starts: &[u8]) -> TokenStream {
    let last_blank = starts.iter().rfind(|&&byte| byte <= b' ');
    let low = last_blank.map_or(0, |byte| byte + 1);
    let high = if starts.is_ascii() { 0xFF } else { 0x7F };
    let range = bytes::pattern(&Vec::from_iter(low..=high));

    let mut others = starts.to_vec();
    others.retain(|byte| (low..=high).contains(byte));
    if others.is_empty() {
        return quote!(::core::matches!(first, #range));
    }
    let others = bytes::pattern(&others);
    quote!(::core::matches!(first, #range) && !::core::matches!(first, #others))
}
