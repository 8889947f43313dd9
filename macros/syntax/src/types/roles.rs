//! Asks syn what the names and the left-out lifetimes in a written type are for.
//!
//! ```text
//! Box<dyn Iterator<Item = Item>>        only the second `Item` is a type
//! (&str, Box<dyn Fn(&str) -> &str>)     only the first `&str` borrows from the input
//! ```
//!
//! syn's tree cannot be turned back into tokens without a feature that every user would compile. So
//! the tokens in question are replaced by numbered stand-ins, and the tree is only searched for
//! those.

use proc_macro2::{Ident, TokenStream, TokenTree};
use syn::{GenericArgument, PathArguments, ReturnType, Type, TypeParamBound};

const PREFIX: &str = "__stand_in";

/// The identifier that stands in for token `number`.
pub(super) fn stand_in(number: usize) -> Ident {
    quote::format_ident!("{PREFIX}{number}")
}

/// The number of the token that `ident` stands in for, if it does.
pub(super) fn stands_for(ident: &Ident) -> Option<usize> {
    ident.to_string().strip_prefix(PREFIX)?.parse().ok()
}

/// For each stand-in, whether it is the grammar's to fill in: a name that is used as a type, or a
/// lifetime to which Rust gives no meaning of its own. `borrows` tells, for each that is a name,
/// whether its type may have a lifetime.
pub(super) fn ours_to_fill(ty: TokenStream, borrows: &[bool]) -> Vec<bool> {
    let mut search = RoleSearch {
        borrows,
        is_ours: vec![false; borrows.len()],
        fills_lifetimes: true,
        lifetimes: 0,
    };
    match syn::parse2(ty.clone()) {
        Ok(ty) => search.ty(&ty),
        Err(_) => search.tokens(ty),
    }
    search.is_ours
}

struct RoleSearch<'a> {
    borrows: &'a [bool],
    is_ours: Vec<bool>,
    /// Whether a lifetime that is left out here is `'src`.
    fills_lifetimes: bool,
    /// How many lifetimes have been passed in the innermost signature.
    lifetimes: usize,
}

impl RoleSearch<'_> {
    fn ty(&mut self, ty: &Type) {
        match ty {
            Type::Array(array) => self.ty(&array.elem),
            Type::FnPtr(function) => self.signature(&mut function.inputs.iter(), &function.output),
            Type::Group(group) => self.ty(&group.elem),
            Type::ImplTrait(opaque) => self.bounds(&mut opaque.bounds.iter()),
            Type::Macro(call) => self.tokens(call.mac.tokens.clone()),
            Type::Paren(parenthesised) => self.ty(&parenthesised.elem),
            Type::Path(path) => self.type_path(path),
            Type::Ptr(pointer) => self.ty(&pointer.elem),
            Type::Reference(reference) => {
                if let Some(lifetime) = &reference.lifetime {
                    self.lifetime(lifetime);
                }
                self.ty(&reference.elem);
            }
            Type::Slice(slice) => self.ty(&slice.elem),
            Type::TraitObject(object) => self.bounds(&mut object.bounds.iter()),
            Type::Tuple(tuple) => tuple.elems.iter().for_each(|member| self.ty(member)),
            Type::Verbatim(tokens) => self.tokens(tokens.clone()),
            _ => {}
        }
    }

    fn type_path(&mut self, ty: &syn::TypePath) {
        let segments = &ty.path.segments;
        if let Some(qualifier) = &ty.qself {
            self.ty(&qualifier.ty);
        } else if segments.len() == 1
            && ty.path.leading_colon.is_none()
            && let Some(number) = stands_for(&segments[0].ident)
        {
            self.is_ours[number] = true;
            self.lifetimes += usize::from(self.borrows[number]);
            return;
        }
        self.path(&ty.path);
    }

    fn path(&mut self, path: &syn::Path) {
        for segment in &path.segments {
            match &segment.arguments {
                PathArguments::None => {}
                PathArguments::AngleBracketed(list) => {
                    list.args
                        .iter()
                        .for_each(|argument| self.argument(argument));
                }
                PathArguments::Parenthesized(call) => {
                    self.signature(&mut call.inputs.iter(), &call.output);
                }
            }
        }
    }

    fn argument(&mut self, argument: &GenericArgument) {
        match argument {
            GenericArgument::Lifetime(lifetime) => self.lifetime(lifetime),
            GenericArgument::Type(ty) => self.ty(ty),
            GenericArgument::AssocType(binding) => self.ty(&binding.ty),
            GenericArgument::Constraint(constraint) => self.bounds(&mut constraint.bounds.iter()),
            _ => {}
        }
    }

    fn bounds(&mut self, bounds: &mut dyn Iterator<Item = &TypeParamBound>) {
        for bound in bounds {
            match bound {
                TypeParamBound::Trait(bound) => self.path(&bound.path),
                TypeParamBound::Lifetime(lifetime) => self.lifetime(lifetime),
                _ => {}
            }
        }
    }

    /// In `Fn(&str) -> &str` Rust gives the input a lifetime of its own, and the output the same.
    /// It gives the output none unless the inputs have exactly one, and then that is `'src`.
    fn signature(&mut self, inputs: &mut dyn Iterator<Item = &syn::NamedArg>, output: &ReturnType) {
        let outer_fills = std::mem::replace(&mut self.fills_lifetimes, false);
        let outer_lifetimes = std::mem::take(&mut self.lifetimes);
        for input in inputs {
            self.ty(&input.ty);
        }

        self.fills_lifetimes = outer_fills && self.lifetimes != 1;
        if let ReturnType::Type(_, ty) = output {
            self.ty(ty);
        }

        self.fills_lifetimes = outer_fills;
        self.lifetimes = outer_lifetimes;
    }

    fn lifetime(&mut self, lifetime: &syn::Lifetime) {
        self.lifetimes += 1;
        if let Some(number) = stands_for(&lifetime.ident) {
            self.is_ours[number] = self.fills_lifetimes;
        }
    }

    /// Nobody knows what a macro does with its tokens, so they are taken to be types.
    fn tokens(&mut self, tokens: TokenStream) {
        for tree in tokens {
            match tree {
                TokenTree::Group(group) => self.tokens(group.stream()),
                TokenTree::Ident(ident) => {
                    if let Some(number) = stands_for(&ident) {
                        self.is_ours[number] = true;
                    }
                }
                _ => {}
            }
        }
    }
}
