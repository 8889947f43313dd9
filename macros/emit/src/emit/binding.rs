//! `__Binding`, which tells the runtime what a `state` block and the `#[mark]`s say.

use super::code::number;
use super::emitter::Emitter;
use crate::language::StateKind;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

/// Nothing, unless the grammar has a state.
pub(super) fn emit(emitter: &Emitter) -> Option<TokenStream> {
    let language = emitter.module.language;
    let (ty, values) = match &language.state.as_ref()?.kind {
        StateKind::Written { ty, values } => (ty.clone(), values.clone()),
        StateKind::Indentation(layouts) => {
            let value = |&(terminal, layout)| {
                let variant = format_ident!("{}", format!("{layout:?}"));
                (terminal, quote!(__rt::Layout::#variant))
            };
            (
                quote!(__rt::Indentation),
                layouts.iter().map(value).collect(),
            )
        }
    };

    let terminals: Vec<_> = values.iter().map(|(it, _)| number(it.0)).collect();
    let values = values.iter().map(|(_, value)| value);
    let count = terminals.len();

    let mut marked = Vec::new();
    let mut marks = TokenStream::new();
    for production in emitter.lowered.grammar.production_ids() {
        let outermost = emitter.lowered.alternatives_in(production).pop();
        if let Some(mark) = outermost.and_then(|id| language.alternative(id).mark.as_ref()) {
            let id = number(production.0);
            let value = &mark.value;
            marks.extend(quote!(#id => __rt::Some(#value),));
            marked.push(id);
        }
    }
    let mark = (!marks.is_empty()).then(|| {
        quote! {
            const MARKED: &'static [u32] = &[#(#marked),*];
            #[inline(always)]
            fn mark(__production: u32) -> __rt::Option<<#ty as __rt::State>::Mark> {
                match __production { #marks _ => __rt::None }
            }
        }
    });

    Some(quote! {
        struct __Binding;
        impl __rt::StateBinding for __Binding {
            type State = #ty;
            #[inline(always)]
            fn listed(_: &__rt::Lexicon) -> impl ::core::iter::Iterator<Item = u32> {
                <[u32; #count] as ::core::iter::IntoIterator>::into_iter([#(#terminals),*])
            }
            #[inline(always)]
            fn value(
                _: &__rt::Lexicon,
                __terminal: u32,
            ) -> __rt::Option<<#ty as __rt::State>::Token> {
                match __terminal { #(#terminals => __rt::Some(#values),)* _ => __rt::None }
            }
            #mark
        }
    })
}
