//! The generated structs and enums, with their `span` methods and the way they are dropped.

use super::bounds::where_clause;
use super::derives::{Borrows, derives_and_others, type_attributes};
use super::docs::{code_block, code_span};
use super::module::{Module, Parameter};
use super::walk::{bracket, for_each_node, shape};
use crate::language::{Attributes, Symbol};
use crate::types::{NodeId, Ty, Variant};
use proc_macro2::TokenStream;
use quote::quote;

pub(super) fn emit(module: &Module) -> TokenStream {
    let borrows = Borrows::new(module);
    let mut items = TokenStream::new();
    for id in module.types.node_ids() {
        items.extend(definition(module, id, &borrows));

        let generics = generics_of(module, id);
        let bounds = bounds_of(module, id);
        let ty = module.node_type(id, None);
        if module.language.options.spans.is_some() {
            let method = span_method(module, id);
            items.extend(quote!(impl #generics #ty #bounds { #method }));
        }
        if !module.is_arena() {
            let is_recursive = module.types.node(id).recursive;
            let method = is_recursive.then(|| dismantle_method(module, id));
            items.extend(quote!(impl #generics __rt::Subtree for #ty #bounds { #method }));
        }
    }
    items
}

/// A lifetime's bounds are left out, since they may name one that this type does not have.
fn generics_of(module: &Module, id: NodeId) -> TokenStream {
    let declare = |parameter: &Parameter| match parameter.is_lifetime {
        true => Some(parameter.name.clone()),
        false => parameter.declaration.clone(),
    };
    let declarations = module.parameters_of(id).map(declare);
    quote!(<#(#declarations),*>)
}

fn bounds_of(module: &Module, id: NodeId) -> TokenStream {
    let needed = &module.types.node(id).parameters;
    where_clause(&module.language.header, &|index| needed[index])
}

fn definition(module: &Module, id: NodeId, borrows: &Borrows) -> TokenStream {
    let language = module.language;
    let node = module.types.node(id);
    let docs = type_attributes(module, id).docs;

    let source = language.symbol_text(node.source);
    let mut manual = String::new();
    if docs.is_empty() {
        manual = format!("What {} reads.\n", code_span(&source));
    }
    manual += &match node.source {
        Symbol::Rule(rule) => code_block(&language.rule_text(rule)),
        _ => code_block(&source),
    };

    let name = &node.name;
    let generics = generics_of(module, id);
    let bounds = bounds_of(module, id);
    let item = if node.is_struct {
        let only = &node.variants[0];
        let fields = fields(module, id, only, borrows);
        if only.has_names() {
            quote!(struct #name #generics #bounds #fields)
        } else {
            quote!(struct #name #generics #fields #bounds;)
        }
    } else {
        let variants = node
            .variants
            .iter()
            .map(|variant| enum_variant(module, id, variant, borrows));
        quote!(enum #name #generics #bounds { #(#variants),* })
    };

    let attributes = derives_and_others(module, id);
    quote!(#docs #[doc = #manual] #attributes pub #item)
}

fn enum_variant(module: &Module, id: NodeId, variant: &Variant, borrows: &Borrows) -> TokenStream {
    let language = module.language;
    let text = match variant.alternative {
        Some(id) => code_span(&language.alternative_text(language.alternative(id))),
        None => "One of the choices.".to_owned(),
    };
    let manual = format!("\n{text}");

    let Attributes { docs, others, .. } = &variant.attributes;
    let name = &variant.name;
    let fields = fields(module, id, variant, borrows);
    quote!(#docs #[doc = #manual] #others #name #fields)
}

fn fields(module: &Module, id: NodeId, variant: &Variant, borrows: &Borrows) -> TokenStream {
    let visibility = module.types.node(id).is_struct.then(|| quote!(pub));
    let mut declarations = Vec::new();
    for field in &variant.fields {
        let Attributes { docs, others, .. } = &field.attributes;
        let borrow = borrows.attribute(id, variant, field);
        let ty = module.ty(&field.ty);
        let Some(name) = &field.name else {
            declarations.push(quote!(#docs #borrow #others #visibility #ty));
            continue;
        };

        // After the author's own words, the symbol is a paragraph of its own.
        let gap = if docs.is_empty() { "" } else { "\n" };
        let manual = gap.to_owned() + &code_span(&module.language.symbol_text(field.symbol));
        declarations.push(quote!(#docs #[doc = #manual] #borrow #others #visibility #name: #ty));
    }

    if module.language.options.spans.is_some() {
        declarations.push(if variant.has_names() {
            quote!(#[doc = "From its first token to its last."] #visibility span: __rt::Span)
        } else {
            quote!(#visibility __rt::Span)
        });
    }
    bracket(variant, &declarations)
}

fn span_method(module: &Module, id: NodeId) -> TokenStream {
    let mut patterns = Vec::new();
    for (index, variant) in module.types.node(id).variants.iter().enumerate() {
        let ignored = vec![quote!(_); variant.fields.len()];
        patterns.push(shape(module, id, index, ignored, &quote!(__span)));
    }

    quote! {
        /// From its first token to its last.
        pub fn span(&self) -> __rt::Span {
            match *self { #(#patterns => __span,)* }
        }
    }
}

/// Hands the parts that may be deep to the runtime, which drops them in a loop.
fn dismantle_method(module: &Module, id: NodeId) -> TokenStream {
    let body = for_each_node(module, id, &quote!(self), &|ty, value| match *ty {
        Ty::Child(_) | Ty::WrittenChild(_) => Some(quote!(__debris.add(#value);)),
        Ty::Node(node) if module.types.node(node).recursive => {
            Some(quote!(__debris.take_apart(#value);))
        }
        _ => None,
    });
    quote! {
        #[inline]
        fn dismantle<'__d>(self, __debris: &mut __rt::Debris<'__d>) where Self: '__d { #body }
    }
}
