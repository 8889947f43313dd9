//! `Visit` and `VisitMut`, in the style of syn's: a method for each type, and a free function that
//! it defaults to.

use super::bounds::where_clause;
use super::module::Module;
use super::walk::for_each_node;
use crate::types::{NodeId, Piece, Ty, snake_case};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use std::collections::HashSet;

pub(super) fn emit(module: &Module) -> TokenStream {
    let shared = Visitor {
        name: quote!(Visit),
        summary: "Walks a tree.",
        lifetime: quote!('ast),
        reference: quote!(&'ast),
        is_mutable: false,
    };
    let exclusive = Visitor {
        name: quote!(VisitMut),
        summary: "Walks a tree and may change it.",
        lifetime: quote!('_),
        reference: quote!(&mut),
        is_mutable: true,
    };

    let mut items = shared.emit(module);
    // An arena hands out shared references, so nothing in it can be changed.
    if !module.is_arena() {
        items.extend(exclusive.emit(module));
    }
    items
}

/// One of the two traits.
struct Visitor {
    name: TokenStream,
    summary: &'static str,
    /// What stands for every lifetime of a generated type.
    lifetime: TokenStream,
    /// How a method gets its node.
    reference: TokenStream,
    is_mutable: bool,
}

impl Visitor {
    fn emit(&self, module: &Module) -> TokenStream {
        let Self {
            name,
            summary,
            lifetime,
            reference,
            ..
        } = self;

        // The trait takes the type parameters that any generated type has.
        let is_taken = |index: usize| {
            let is_needed = module.types.nodes.iter().any(|node| node.parameters[index]);
            is_needed && !module.generics[index].is_lifetime
        };
        let bounds = where_clause(&module.language.header, &is_taken);

        let mut declared = Vec::new();
        let mut used = Vec::new();
        if !self.is_mutable {
            declared.push(Some(lifetime));
            used.push(lifetime);
        }
        for (index, generic) in module.generics.iter().enumerate() {
            if is_taken(index) {
                declared.push(generic.declaration.as_ref());
                used.push(&generic.name);
            }
        }

        let method_names = self.method_names(module);
        let mut methods = TokenStream::new();
        let mut functions = TokenStream::new();
        for (id, method) in module.types.node_ids().zip(&method_names) {
            let node = &module.types.node(id).name;
            let ty = module.node_type(id, Some(lifetime));
            let docs = format!("Visits a [`{node}`]. To go on into it, call [`{method}`].");
            methods.extend(quote! {
                #[doc = #docs]
                fn #method(&mut self, node: #reference #ty) { #method(self, node); }
            });

            let body = for_each_node(module, id, &quote!(node), &|ty, value| {
                let method = &method_names[self.target(ty)?.index()];
                Some(quote!(visitor.#method(#value);))
            });
            let docs = format!("Visits what is inside a [`{node}`], in written order.");
            functions.extend(quote! {
                #[doc = #docs]
                pub fn #method<#(#declared,)* __V: #name<#(#used),*> + ?::core::marker::Sized>(
                    visitor: &mut __V,
                    node: #reference #ty
                ) #bounds {
                    let _ = &visitor;
                    #body
                }
            });
        }

        quote! {
            #[doc = #summary]
            pub trait #name<#(#declared),*> #bounds { #methods }
            #functions
        }
    }

    /// The generated type that a reference to `ty` coerces to.
    fn target(&self, ty: &Ty) -> Option<NodeId> {
        let pieces = match ty {
            Ty::Node(node) | Ty::Child(node) | Ty::WrittenChild(node) => return Some(*node),
            Ty::Written(pieces) => &pieces[..],
            _ => return None,
        };

        match pieces {
            // `&'a Node`
            [and, _, _, Piece::Known(Ty::Node(node))] if and.is_mark('&') => {
                (!self.is_mutable).then_some(*node)
            }
            // `path::Box<Node>`
            [path @ .., pointer, _, Piece::Known(Ty::Node(node)), _] => {
                let is_path = path.last().is_none_or(|last| last.is_mark(':'));
                let is_pointer = pointer.is_word("Box") || pointer.is_word("Child");
                (is_path && is_pointer).then_some(*node)
            }
            _ => None,
        }
    }

    /// By node. The types `Expr` and `ExprMut` would both have a `visit_expr_mut`, so the later
    /// gets an underscore.
    fn method_names(&self, module: &Module) -> Vec<Ident> {
        let suffix = if self.is_mutable { "_mut" } else { "" };
        let mut taken = HashSet::new();
        let mut names = Vec::new();
        for node in &module.types.nodes {
            let mut stem = snake_case(&node.name.to_string());
            while taken.contains(&stem) || taken.contains(&format!("{stem}_mut")) {
                stem.push('_');
            }
            names.push(format_ident!("visit_{stem}{suffix}"));
            taken.extend([format!("{stem}_mut"), stem]);
        }
        names
    }
}
