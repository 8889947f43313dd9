//! `Visit` and `VisitMut`, in the style of syn's: a method for each type, and a free function that
//! it defaults to.

use super::module::Module;
use super::nodes::for_each_node;
use crate::types::{NodeId, Piece, Ty, snake_case};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

pub(super) fn emit(module: &Module) -> TokenStream {
    let shared = visitor(module, false);
    // An arena hands out shared references, so nothing in it can be changed.
    let exclusive = (!module.is_arena()).then(|| visitor(module, true));
    quote!(#shared #exclusive)
}

fn visitor(module: &Module, mutable: bool) -> TokenStream {
    let (name, lifetime, reference, summary) = if mutable {
        (
            quote!(VisitMut),
            quote!('_),
            quote!(&mut),
            "Walks a tree and may change it.",
        )
    } else {
        (quote!(Visit), quote!('ast), quote!(&'ast), "Walks a tree.")
    };
    let is_needed = |index: usize| module.types.nodes.iter().any(|node| node.parameters[index]);
    let types = module
        .generics
        .iter()
        .enumerate()
        .filter(|(index, generic)| !generic.is_lifetime && is_needed(*index));
    let ast = (!mutable).then(|| (Some(lifetime.clone()), lifetime.clone()));
    let (declared, used): (Vec<_>, Vec<_>) = ast
        .into_iter()
        .chain(types.map(|(_, generic)| (generic.declaration.clone(), generic.name.clone())))
        .unzip();
    let names = method_names(module, mutable);
    let (mut methods, mut functions) = (TokenStream::new(), TokenStream::new());
    for (index, method) in names.iter().enumerate() {
        let id = NodeId::new(index);
        let ty = module.node_type(id, Some(&lifetime));
        let body = for_each_node(module, id, &quote!(node), &|ty, value| {
            let method = &names[target(ty, mutable)?.index()];
            Some(quote!(visitor.#method(#value);))
        });
        let node = &module.types.node(id).name;
        let method_docs = format!("Visits a [`{node}`]. To go on into it, call [`{method}`].");
        let function_docs = format!("Visits what is inside a [`{node}`], in written order.");
        methods.extend(quote! {
            #[doc = #method_docs]
            fn #method(&mut self, node: #reference #ty) { #method(self, node); }
        });
        functions.extend(quote! {
            #[doc = #function_docs]
            pub fn #method<#(#declared,)* __V: #name<#(#used),*> + ?::core::marker::Sized>(visitor: &mut __V, node: #reference #ty) {
                let _ = &visitor;
                #body
            }
        });
    }
    quote! {
        #[doc = #summary]
        pub trait #name<#(#declared),*> { #methods }
        #functions
    }
}

/// The generated type that a reference to `ty` coerces to.
fn target(ty: &Ty, mutable: bool) -> Option<NodeId> {
    let is = |piece: &Piece, text: &str| matches!(piece, Piece::Token(token) if token.to_string() == text);
    match ty {
        Ty::Node(node) | Ty::Child(node) | Ty::WrittenChild(node) => Some(*node),
        Ty::Written(pieces) => match &pieces[..] {
            [and, _, _, Piece::Known(Ty::Node(node))] if is(and, "&") && !mutable => Some(*node),
            [path @ .., pointer, _, Piece::Known(Ty::Node(node)), _]
                if path.last().is_none_or(|last| is(last, ":")) =>
            {
                (is(pointer, "Box") || is(pointer, "Child")).then_some(*node)
            }
            _ => None,
        },
        _ => None,
    }
}

fn method_names(module: &Module, mutable: bool) -> Vec<Ident> {
    let mut taken = std::collections::HashSet::new();
    let mut name = |node: &crate::types::Node| {
        let mut stem = snake_case(&node.name.to_string());
        while taken.contains(&stem) || taken.contains(&format!("{stem}_mut")) {
            stem.push('_');
        }
        taken.extend([format!("{stem}_mut"), stem.clone()]);
        format_ident!("visit_{stem}{}", if mutable { "_mut" } else { "" })
    };
    module.types.nodes.iter().map(&mut name).collect()
}
