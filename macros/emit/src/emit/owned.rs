//! Under `#[owned]`, copies text out of the input as it goes into a generated type.

use super::code::numbered;
use super::module::Module;
use crate::types::Ty;
use proc_macro2::TokenStream;
use quote::quote;

/// `value` as a `ty`, where `value` has borrowed text wherever `ty` has owned text.
pub(super) fn convert(module: &Module, ty: &Ty, value: TokenStream) -> TokenStream {
    if !ty.contains(&|inner| matches!(inner, Ty::OwnedText)) {
        return value;
    }

    let inside = |inner| convert(module, inner, quote!(__inner));
    match ty {
        Ty::OwnedText => {
            let owned = module.ty(ty);
            quote!(<#owned as ::core::convert::From<_>>::from(#value))
        }
        Ty::Option(inner) => {
            let inner = inside(inner);
            quote!(__rt::Option::map(#value, |__inner| #inner))
        }
        Ty::List(item) => {
            let item = inside(item);
            let items = quote!(::core::iter::IntoIterator::into_iter(#value));
            let converted = quote!(::core::iter::Iterator::map(#items, |__inner| #item));
            quote!(::core::iter::Iterator::collect::<__rt::Vec<_>>(#converted))
        }
        Ty::Spanned(inner) => {
            let inner = inside(inner);
            quote!({
                let __rt::Spanned { value: __inner, span: __span } = #value;
                __rt::Spanned { value: #inner, span: __span }
            })
        }
        Ty::Tuple(members) => {
            let mut names = Vec::new();
            let mut values = Vec::new();
            for (index, member) in members.iter().enumerate() {
                let name = numbered("member", index);
                values.push(convert(module, member, quote!(#name)));
                names.push(name);
            }
            quote!({ let (#(#names),*) = #value; (#(#values),*) })
        }
        _ => value,
    }
}
