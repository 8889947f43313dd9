//! Writes the code that moves the cursor over skipped text.

use super::{bytes, families::Families, scan_name};
use crate::emit::inline_always;
use proc_macro2::TokenStream;
use quote::quote;
use sentential_analysis::sorted::Arrange;

/// With no more families than this, a language is small enough for skipping to be inlined.
const FEW_FAMILIES: usize = 16;

/// The method `resume`, which follows every token. It deals with no space and with one space by
/// itself.
pub(super) fn resume(families: &Families) -> TokenStream {
    let starts = skip_starts(families);
    let body = if starts.is_empty() {
        quote!(cursor.stand(at, cursor.byte(at));)
    } else {
        let stand = |at: TokenStream| {
            let token = surely_a_token(&starts);
            quote!(let first = cursor.byte(#at); if #token { return cursor.stand(#at, first); })
        };
        let one_space = families
            .spaces
            .contains(&b' ')
            .then(|| stand(quote!(at + 1)));
        let (no_space, one_space) = (
            stand(quote!(at)),
            one_space.map(|stand| quote!(if first == b' ' { #stand })),
        );
        quote!(#no_space #one_space __skip(cursor, at);)
    };
    let inline = inline_always();
    quote!(#inline fn resume(cursor: &mut __Cursor<'_>, at: ::core::primitive::usize) { #body })
}

/// A test that `first` is none of `starts`. One comparison rules out all blanks and controls, and
/// all beyond ASCII.
fn surely_a_token(starts: &[u8]) -> TokenStream {
    let low = starts
        .iter()
        .rfind(|&&byte| byte <= b' ')
        .map_or(0, |byte| byte + 1);
    let high = if starts.is_ascii() { 0xFF } else { 0x7F };
    let others = starts
        .iter()
        .filter(|byte| (low..=high).contains(byte))
        .copied()
        .collect::<Vec<_>>();
    let (range, others) = (
        bytes::pattern(&Vec::from_iter(low..=high)),
        (!others.is_empty()).then(|| bytes::pattern(&others)),
    );
    let others = others.map(|others| quote!(&&!::core::matches!(first, #others)));
    quote!(::core::matches!(first, #range) #others)
}

/// The function `__skip`, which deals with all else.
pub(super) fn function(families: &Families) -> Option<TokenStream> {
    let spaces = (!families.spaces.is_empty()).then(|| bytes::run(&quote!(at), &families.spaces));
    let spaces = spaces.map(|run| quote!(at = #run;));
    let skipping = families
        .list
        .iter()
        .enumerate()
        .filter(|(_, family)| !family.skip_bytes.is_empty());
    let scans: Vec<_> = skipping
        .map(|(index, family)| {
            let (first, scan) = (bytes::pattern(&family.skip_bytes), scan_name(index));
            quote!(#first => cursor.skipped(#scan),)
        })
        .collect();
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
    // Every token in the parser gets a copy, which only a small language and a plain run of spaces
    // can afford.
    let inline = if scans.is_empty() && families.list.len() <= FEW_FAMILIES {
        inline_always()
    } else {
        quote!(#[inline(never)])
    };
    Some(
        quote!(#inline fn __skip(cursor: &mut __Cursor<'_>, mut at: ::core::primitive::usize) { #body }),
    )
}

fn skip_starts(families: &Families) -> Vec<u8> {
    let mut starts = families.spaces.clone();
    starts.extend(families.list.iter().flat_map(|family| &family.skip_bytes));
    starts.arrange();
    starts
}
