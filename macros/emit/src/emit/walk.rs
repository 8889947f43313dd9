//! Code that puts a generated value together or takes it apart, field by field.

use super::code::numbered;
use super::module::Module;
use crate::types::{NodeId, Ty, Variant};
use proc_macro2::TokenStream;
use quote::quote;

/// An expression or a pattern for one variant, given one for each field and, under `#[spans]`, for
/// the span.
pub(super) fn shape(
    module: &Module,
    id: NodeId,
    variant: usize,
    values: Vec<TokenStream>,
    span: &TokenStream,
) -> TokenStream {
    let node = module.types.node(id);
    let variant = &node.variants[variant];

    let mut members = Vec::new();
    for (field, value) in variant.fields.iter().zip(values) {
        members.push(match &field.name {
            Some(name) => quote!(#name: #value),
            None => value,
        });
    }
    if module.language.options.spans.is_some() {
        let label = variant.has_names().then(|| quote!(span:));
        members.push(quote!(#label #span));
    }

    let type_name = &node.name;
    let variant_name = &variant.name;
    let members = bracket(variant, &members);
    if node.is_struct {
        quote!(#type_name #members)
    } else {
        quote!(#type_name::#variant_name #members)
    }
}

/// `members` in the brackets that `variant` has, if it has any.
pub(super) fn bracket(variant: &Variant, members: &[TokenStream]) -> TokenStream {
    match members {
        [] => TokenStream::new(),
        _ if variant.has_names() => quote!({ #(#members),* }),
        _ => quote!((#(#members),*)),
    }
}

/// Given a type that sugar does not make and an expression of that type, what to do with it, if
/// anything.
type Leaf<'a> = &'a dyn Fn(&Ty, &TokenStream) -> Option<TokenStream>;

/// Code that runs `leaf` on each generated value inside `subject`, which may be a value or a
/// reference to one.
pub(super) fn for_each_node(
    module: &Module,
    id: NodeId,
    subject: &TokenStream,
    leaf: Leaf,
) -> TokenStream {
    let variants = &module.types.node(id).variants;
    let mut arms = Vec::new();
    for (index, variant) in variants.iter().enumerate() {
        let types = variant.fields.iter().map(|field| &field.ty);
        let Parts { patterns, body } = take_apart(types, leaf);
        if !body.is_empty() {
            let pattern = shape(module, id, index, patterns, &quote!(_));
            arms.push(quote!(#pattern => { #body }));
        }
    }

    // Behind a reference, even an enum with no variants needs an arm.
    let others = (arms.len() < variants.len() || arms.is_empty()).then(|| quote!(_ => {}));
    quote!(match #subject { #(#arms)* #others })
}

/// The fields of a variant or the members of a tuple.
#[derive(Default)]
struct Parts {
    /// One for each: a name, or `_` where there is nothing to do.
    patterns: Vec<TokenStream>,
    /// The code for those that have a name.
    body: TokenStream,
}

fn take_apart<'a>(members: impl Iterator<Item = &'a Ty>, leaf: Leaf) -> Parts {
    let mut parts = Parts::default();
    for (index, ty) in members.enumerate() {
        let name = numbered("field", index);
        match descend(ty, &quote!(#name), leaf) {
            Some(code) => {
                parts.patterns.push(quote!(#name));
                parts.body.extend(code);
            }
            None => parts.patterns.push(quote!(_)),
        }
    }
    parts
}

fn descend(ty: &Ty, value: &TokenStream, leaf: Leaf) -> Option<TokenStream> {
    let inside = |inner| descend(inner, &quote!(__inner), leaf);
    match ty {
        Ty::Node(_) | Ty::Child(_) | Ty::WrittenChild(_) | Ty::Written(_) => leaf(ty, value),
        Ty::Option(inner) => {
            let code = inside(inner)?;
            Some(quote!(if let __rt::Some(__inner) = #value { #code }))
        }
        Ty::List(inner) => {
            let code = inside(inner)?;
            Some(quote!(for __inner in #value.into_iter() { #code }))
        }
        Ty::Spanned(inner) => {
            let code = inside(inner)?;
            Some(quote!({ let __rt::Spanned { value: __inner, .. } = #value; #code }))
        }
        Ty::Tuple(members) => {
            let Parts { patterns, body } = take_apart(members.iter(), leaf);
            (!body.is_empty()).then(|| quote!({ let (#(#patterns),*) = #value; #body }))
        }
        _ => None,
    }
}
