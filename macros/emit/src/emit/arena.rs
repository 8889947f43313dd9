//! Compile errors for whatever an arena would have to drop, as it never drops anything.
//!
//! Only Rust knows whether a type of the author's needs dropping, so the checks are assertions in a
//! constant.

use super::module::Module;
use crate::diagnostic::Place;
use crate::types::Ty;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

/// The constant `__State::__FITS_ARENA`, which each entry point uses.
pub(super) fn checks(module: &Module) -> TokenStream {
    let assertions = assertions(module);
    let declarations = module.declarations();
    let bounds = module.bounds();
    let names = module.names();
    let constant = quote! {
        impl<#declarations> __State<#names> #bounds {
            const __FITS_ARENA: () = { #assertions };
        }
    };
    if !module.generics.iter().all(|generic| generic.is_lifetime) {
        return constant;
    }

    // With no type to wait for, `cargo check` can evaluate it too.
    let declared = module
        .generics
        .iter()
        .filter(|generic| generic.declaration.is_some());
    let lifetimes = declared.map(|_| quote!('static));
    quote!(#constant const _: () = __State::<#(#lifetimes),*>::__FITS_ARENA;)
}

/// One assertion for each written type that is in a field or in a list, at its first place.
fn assertions(module: &Module) -> TokenStream {
    let mut seen = Vec::new();
    let mut assertions = TokenStream::new();
    let mut check = |ty: &Ty, place: Place| {
        ty.walk(&mut |inner| {
            if matches!(inner, Ty::Written(_)) && !seen.contains(&inner.key()) {
                seen.push(inner.key());
                assertions.extend(assertion(&module.ty(inner), place));
            }
        });
    };

    let variants = module.types.nodes.iter().flat_map(|node| &node.variants);
    for field in variants.flat_map(|variant| &variant.fields) {
        check(&field.ty, field.place);
    }
    for (_, alternative) in module.language.alternatives() {
        for term in &alternative.terms {
            let ty = module.types.of(term.symbol);
            if ty.contains(&|inner| matches!(inner, Ty::List(_))) {
                check(ty, term.place);
            }
        }
    }
    assertions
}

fn assertion(ty: &TokenStream, place: Place) -> TokenStream {
    let message = format!(
        "`{ty}` needs dropping, and `#[arena]` never drops: borrow from the input or the arena \
         instead"
    );
    quote_spanned! {place.first=>
        ::core::assert!(!::core::mem::needs_drop::<#ty>(), "{}", #message);
    }
}
