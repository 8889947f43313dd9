//! The generated structs and enums, with their `span` methods and the way they are dropped.

use super::docs::{code_block, code_span};
use super::module::{Module, Parameter};
use super::walk::{bracket, for_each_node, shape};
use crate::language::{Attributes, Symbol};
use crate::types::{NodeId, Ty, Variant};
use proc_macro2::TokenStream;
use quote::quote;

pub(super) fn emit(module: &Module) -> TokenStream {
    let mut items = TokenStream::new();
    for id in module.types.node_ids() {
        items.extend(definition(module, id));

        let generics = generics_of(module, id);
        let ty = module.node_type(id, None);
        if module.language.options.spans.is_some() {
            let method = span_method(module, id);
            items.extend(quote!(impl #generics #ty { #method }));
        }
        if !module.is_arena() {
            let is_recursive = module.types.node(id).recursive;
            let method = is_recursive.then(|| dismantle_method(module, id));
            items.extend(quote!(impl #generics __rt::Subtree for #ty { #method }));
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

fn definition(module: &Module, id: NodeId) -> TokenStream {
    let language = module.language;
    let node = module.types.node(id);
    let Attributes { docs, others } = type_attributes(module, id);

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
    let item = if node.is_struct {
        let only = &node.variants[0];
        let fields = fields(module, only, &quote!(pub));
        let end = (!only.has_names()).then(|| quote!(;));
        quote!(struct #name #generics #fields #end)
    } else {
        let variants = node
            .variants
            .iter()
            .map(|variant| enum_variant(module, variant));
        quote!(enum #name #generics { #(#variants),* })
    };

    let usual = quote!(
        ::core::fmt::Debug,
        ::core::clone::Clone,
        ::core::cmp::PartialEq
    );
    let derives = language.options.derives.as_ref().unwrap_or(&usual);
    quote!(#docs #[doc = #manual] #[derive(#derives)] #others pub #item)
}

/// What the author put on the rule, and for a struct on its one alternative too.
fn type_attributes(module: &Module, id: NodeId) -> Attributes {
    let node = module.types.node(id);
    let Symbol::Rule(rule) = node.source else {
        return Attributes::default();
    };

    let mut attributes = module.language.rule(rule).attributes.clone();
    if node.is_struct {
        let Attributes { docs, others } = node.variants[0].attributes.clone();
        attributes.docs.extend(docs);
        attributes.others.extend(others);
    }
    attributes
}

fn enum_variant(module: &Module, variant: &Variant) -> TokenStream {
    let language = module.language;
    let text = match variant.alternative {
        Some(id) => code_span(&language.alternative_text(language.alternative(id))),
        None => "One of the choices.".to_owned(),
    };
    let manual = format!("\n{text}");

    let Attributes { docs, others } = &variant.attributes;
    let name = &variant.name;
    let fields = fields(module, variant, &quote!());
    quote!(#docs #[doc = #manual] #others #name #fields)
}

fn fields(module: &Module, variant: &Variant, visibility: &TokenStream) -> TokenStream {
    let mut declarations = Vec::new();
    for field in &variant.fields {
        let ty = module.ty(&field.ty);
        let manual = code_span(&module.language.symbol_text(field.symbol));
        declarations.push(match &field.name {
            Some(name) => quote!(#[doc = #manual] #visibility #name: #ty),
            None => quote!(#visibility #ty),
        });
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
