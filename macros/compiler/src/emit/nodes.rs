//! The generated structs and enums, and code that takes them apart.

use super::module::{Module, code_block, code_span};
use super::numbered;
use crate::language::{Attributes, Symbol};
use crate::types::{NodeId, Ty, Variant};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

pub(super) fn emit(module: &Module) -> TokenStream {
    let mut items = TokenStream::new();
    for id in (0..module.types.nodes.len()).map(NodeId::new) {
        let (generics, ty) = (generics_of(module, id), module.node_type(id, None));
        items.extend(definition(module, id));
        if module.language.options.spans.is_some() {
            let body = span_method(module, id);
            items.extend(quote!(impl #generics #ty { #body }));
        }
        if !module.is_arena() {
            let body = module
                .types
                .node(id)
                .recursive
                .then(|| dismantle_method(module, id));
            items.extend(quote!(impl #generics __rt::Subtree for #ty { #body }));
        }
    }
    items
}

fn generics_of(module: &Module, id: NodeId) -> TokenStream {
    let declarations = module.parameters_of(id).map(|it| {
        if it.is_lifetime {
            Some(&it.name)
        } else {
            it.declaration.as_ref()
        }
    });
    quote!(<#(#declarations),*>)
}

fn definition(module: &Module, id: NodeId) -> TokenStream {
    let (language, node) = (module.language, module.types.node(id));
    let (attributes, text) = match node.source {
        Symbol::Rule(rule) => (
            language.rule(rule).attributes.clone(),
            language.rule_text(rule),
        ),
        choice => (Attributes::default(), language.symbol_text(choice)),
    };
    let derives = language.options.derives.clone().unwrap_or_else(|| {
        quote!(
            ::core::fmt::Debug,
            ::core::clone::Clone,
            ::core::cmp::PartialEq
        )
    });
    let (
        Attributes {
            mut docs,
            mut others,
        },
        name,
        generics,
    ) = (attributes, &node.name, generics_of(module, id));
    let item = if node.is_struct {
        let only = &node.variants[0];
        docs.extend(only.attributes.docs.clone());
        others.extend(only.attributes.others.clone());
        let (fields, end) = (
            fields(module, only, &quote!(pub)),
            (!is_named(only)).then(|| quote!(;)),
        );
        quote!(struct #name #generics #fields #end)
    } else {
        let variants = node.variants.iter().map(|variant| {
            let (Attributes { docs, others }, name) = (&variant.attributes, &variant.name);
            let text = variant
                .alternative
                .map(|id| language.alternative_text(language.alternative(id)));
            let text = format!(
                "\n{}",
                text.map_or_else(|| "One of the choices.".to_owned(), |text| code_span(&text))
            );
            let fields = fields(module, variant, &quote!());
            quote!(#docs #[doc = #text] #others #name #fields)
        });
        quote!(enum #name #generics { #(#variants),* })
    };
    let summary = if docs.is_empty() {
        format!(
            "What {} reads.\n",
            code_span(&language.symbol_text(node.source))
        )
    } else {
        String::new()
    };
    let text = summary + &code_block(&text);
    quote!(#docs #[doc = #text] #[derive(#derives)] #others pub #item)
}

fn is_named(variant: &Variant) -> bool {
    variant
        .fields
        .first()
        .is_some_and(|field| field.name.is_some())
}

fn fields(module: &Module, variant: &Variant, visibility: &TokenStream) -> TokenStream {
    let declarations = variant.fields.iter().map(|field| {
        let (ty, text) = (
            module.ty(&field.ty),
            code_span(&module.language.symbol_text(field.symbol)),
        );
        match &field.name {
            Some(name) => quote!(#[doc = #text] #visibility #name: #ty),
            None => quote!(#visibility #ty),
        }
    });
    let span = module
        .language
        .options
        .spans
        .map(|_| match is_named(variant) {
            true => {
                quote!(#[doc = "From its first token to its last."] #visibility span: __rt::Span)
            }
            false => quote!(#visibility __rt::Span),
        });
    bracket(variant, &declarations.chain(span).collect::<Vec<_>>())
}

fn bracket(variant: &Variant, members: &[TokenStream]) -> TokenStream {
    match members {
        [] => TokenStream::new(),
        _ if is_named(variant) => quote!({ #(#members),* }),
        _ => quote!((#(#members),*)),
    }
}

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
    let (name, variant) = (&node.name, &node.variants[variant]);
    let label = |(field, value): (&crate::types::Field, TokenStream)| match &field.name {
        Some(name) => quote!(#name: #value),
        None => value,
    };
    let span = module.language.options.spans.map(|_| {
        if is_named(variant) {
            quote!(span: #span)
        } else {
            span.clone()
        }
    });
    let members = bracket(
        variant,
        &variant
            .fields
            .iter()
            .zip(values)
            .map(label)
            .chain(span)
            .collect::<Vec<_>>(),
    );
    let variant = (!node.is_struct).then_some(&variant.name).into_iter();
    quote!(#name #(::#variant)* #members)
}

fn span_method(module: &Module, id: NodeId) -> TokenStream {
    let arms = module
        .types
        .node(id)
        .variants
        .iter()
        .enumerate()
        .map(|(index, variant)| {
            shape(
                module,
                id,
                index,
                vec![quote!(_); variant.fields.len()],
                &quote!(__span),
            )
        });
    quote! {
        /// From its first token to its last.
        pub fn span(&self) -> __rt::Span {
            match *self { #(#arms => __span,)* }
        }
    }
}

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

/// What to do with a value of a generated type, if anything.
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
        let (patterns, body) = take_apart(variant.fields.iter().map(|field| &field.ty), leaf);
        if !body.is_empty() {
            let pattern = shape(module, id, index, patterns, &quote!(_));
            arms.push(quote!(#pattern => { #body }));
        }
    }
    let others = (arms.len() < variants.len() || arms.is_empty()).then(|| quote!(_ => {}));
    quote!(match #subject { #(#arms)* #others })
}

/// A pattern for each of `members`, and the code for those that it binds.
fn take_apart<'a>(
    members: impl Iterator<Item = &'a Ty>,
    leaf: Leaf,
) -> (Vec<TokenStream>, TokenStream) {
    let (mut patterns, mut body) = (Vec::new(), TokenStream::new());
    for (index, ty) in members.enumerate() {
        let name = numbered("field", index);
        let code = descend(ty, &quote!(#name), leaf);
        patterns.push(if code.is_some() {
            quote!(#name)
        } else {
            quote!(_)
        });
        body.extend(code);
    }
    (patterns, body)
}

fn descend(ty: &Ty, value: &TokenStream, leaf: Leaf) -> Option<TokenStream> {
    let inside = |inner| descend(inner, &quote!(__inner), leaf);
    match ty {
        Ty::Node(_) | Ty::Child(_) | Ty::WrittenChild(_) | Ty::Written(_) => leaf(ty, value),
        Ty::Option(inner) => {
            inside(inner).map(|code| quote!(if let __rt::Some(__inner) = #value { #code }))
        }
        Ty::List(inner) => {
            inside(inner).map(|code| quote!(for __inner in #value.into_iter() { #code }))
        }
        Ty::Spanned(inner) => inside(inner)
            .map(|code| quote!({ let __rt::Spanned { value: __inner, .. } = #value; #code })),
        Ty::Tuple(members) => {
            let (patterns, body) = take_apart(members.iter(), leaf);
            (!body.is_empty()).then(|| quote!({ let (#(#patterns),*) = #value; #body }))
        }
        _ => None,
    }
}

/// Compile errors for whatever an arena would have to drop, as it never drops anything.
pub(super) fn arena_checks(module: &Module) -> TokenStream {
    let language = module.language;
    let variants = module.types.nodes.iter().flat_map(|node| &node.variants);
    let fields = variants
        .flat_map(|variant| &variant.fields)
        .map(|field| (&field.ty, field.place));
    let terms = language
        .alternatives()
        .flat_map(|(_, alternative)| &alternative.terms);
    let lists = terms
        .map(|term| (module.types.of(term.symbol), term.place))
        .filter(|(ty, _)| {
            let mut has_list = false;
            ty.walk(&mut |inner| has_list |= matches!(inner, Ty::List(_)));
            has_list
        });
    let (mut seen, mut checks) = (Vec::new(), TokenStream::new());
    for (ty, place) in fields.chain(lists) {
        ty.walk(&mut |inner| {
            if matches!(inner, Ty::Written(_)) && !seen.contains(&inner.key()) {
                seen.push(inner.key());
                let (name, ty) = (module.ty(inner).to_string(), module.ty(inner));
                let message = format!(
                    "`{name}` needs dropping, and `#[arena]` never drops: borrow from the input or the arena instead"
                );
                let check =
                    quote_spanned!(place.first=> ::core::assert!(!::core::mem::needs_drop::<#ty>(), "{}", #message););
                checks.extend(check);
            }
        });
    }
    checks
}
