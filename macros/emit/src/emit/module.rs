//! How types, generics and extra arguments are spelled inside the generated module.

use super::bounds::where_clause;
use super::code::{group_at, numbered};
use crate::language::{Argument, Generic, Language};
use crate::types::{NodeId, Piece, Ty, Types};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};

/// The module that is being generated, with or without a parser.
pub(super) struct Module<'a> {
    pub language: &'a Language,
    pub types: &'a Types,
    /// `'src`, and then the generic parameters of the header.
    pub generics: Vec<Parameter>,
    /// The extra arguments as the parameters of a private function, each after a comma.
    pub parameters: TokenStream,
    /// The same, as passed from one private function to the next, each before a comma.
    pub arguments: TokenStream,
}

/// A generic parameter.
pub(super) struct Parameter {
    /// With its bounds. Absent where the header declares `'src` itself, as that is the first
    /// parameter.
    pub declaration: Option<TokenStream>,
    /// With the `'` of a lifetime.
    pub name: TokenStream,
    pub is_lifetime: bool,
}

impl Parameter {
    fn is_const(&self) -> bool {
        let mut tokens = self.declaration.iter().flat_map(TokenStream::clone);
        tokens
            .next()
            .is_some_and(|first| first.to_string() == "const")
    }
}

impl<'a> Module<'a> {
    pub fn new(language: &'a Language, types: &'a Types) -> Self {
        let mut parameters = TokenStream::new();
        let mut arguments = TokenStream::new();
        for (index, argument) in language.header.arguments.iter().enumerate() {
            let name = numbered("argument", index);
            let ty = lent_type(language, argument);
            parameters.extend(quote!(, #name: #ty));
            arguments.extend(quote!(#name,));
        }

        Self {
            language,
            types,
            generics: with_source_lifetime(&language.header.generics),
            parameters,
            arguments,
        }
    }

    pub fn is_arena(&self) -> bool {
        self.language.options.arena.is_some()
    }

    fn declared(&self) -> impl Iterator<Item = &Parameter> {
        self.generics
            .iter()
            .filter(|parameter| parameter.declaration.is_some())
    }

    /// Every generic parameter with its bounds, without angle brackets.
    pub fn declarations(&self) -> TokenStream {
        let declarations = self.declared().map(|parameter| &parameter.declaration);
        quote!(#(#declarations),*)
    }

    /// The `where` clause of an item that has every generic parameter.
    pub fn bounds(&self) -> TokenStream {
        where_clause(&self.language.header, &|_| true)
    }

    /// Every generic parameter's name, without angle brackets.
    pub fn names(&self) -> TokenStream {
        let names = self.declared().map(|parameter| &parameter.name);
        quote!(#(#names),*)
    }

    /// A type of no size that uses every generic parameter, as Rust demands of a struct.
    pub fn marker(&self) -> TokenStream {
        let mut uses = Vec::new();
        for parameter in self.declared() {
            let name = &parameter.name;
            if parameter.is_lifetime {
                uses.push(quote!(&#name ()));
            } else if !parameter.is_const() {
                // A pointer, since the parameter may be `?Sized`.
                uses.push(quote!(*const #name));
            }
        }
        quote!(::core::marker::PhantomData<(#(#uses,)*)>)
    }

    /// The generic parameters that `node` needs.
    pub fn parameters_of(&self, node: NodeId) -> impl Iterator<Item = &Parameter> {
        let needed = &self.types.node(node).parameters;
        let paired = self.generics.iter().zip(needed);
        paired.filter_map(|(parameter, &is_needed)| is_needed.then_some(parameter))
    }

    /// `node` as a type, with every lifetime replaced by `lifetime` if one is given.
    pub fn node_type(&self, node: NodeId, lifetime: Option<&TokenStream>) -> TokenStream {
        let mut parameters = Vec::new();
        for parameter in self.parameters_of(node) {
            let replacement = lifetime.filter(|_| parameter.is_lifetime);
            parameters.push(replacement.unwrap_or(&parameter.name));
        }

        let name = &self.types.node(node).name;
        if parameters.is_empty() {
            quote!(#name)
        } else {
            quote!(#name<#(#parameters),*>)
        }
    }

    /// `ty` as Rust, in words that nothing of the author's can hide.
    pub fn ty(&self, ty: &Ty) -> TokenStream {
        let around = |inner: &Ty, wrap: fn(TokenStream) -> TokenStream| wrap(self.ty(inner));
        match ty {
            Ty::Unit | Ty::Unknown => quote!(()),
            Ty::Text if self.language.options.bytes.is_some() => quote!(&'src [u8]),
            Ty::Text => quote!(&'src str),
            Ty::OwnedText if self.language.options.bytes.is_some() => quote!(__rt::Vec<u8>),
            Ty::OwnedText => quote!(__rt::String),
            Ty::Bool => quote!(bool),
            Ty::Count => quote!(usize),
            Ty::Node(node) => self.node_type(*node, None),
            Ty::Child(node) if self.is_arena() => {
                around(&Ty::Node(*node), |inner| quote!(&'src #inner))
            }
            Ty::Child(node) | Ty::WrittenChild(node) => {
                around(&Ty::Node(*node), |inner| quote!(__rt::Child<#inner>))
            }
            Ty::Option(inner) => around(inner, |inner| quote!(::core::option::Option<#inner>)),
            Ty::List(item) if self.is_arena() => around(item, |item| quote!(&'src [#item])),
            Ty::List(item) => around(item, |item| quote!(__rt::Vec<#item>)),
            Ty::Spanned(inner) => around(inner, |inner| quote!(__rt::Spanned<#inner>)),
            Ty::Tuple(members) => {
                let members = members.iter().map(|member| self.ty(member));
                quote!((#(#members),*))
            }
            Ty::Written(pieces) => self.pieces(pieces),
        }
    }

    fn pieces(&self, pieces: &[Piece]) -> TokenStream {
        let spell = |piece: &Piece| match piece {
            Piece::Token(token) => token.to_token_stream(),
            Piece::Known(ty) => self.ty(ty),
            Piece::Group(delimiter, span, inner) => {
                group_at(*span, *delimiter, self.pieces(inner)).into_token_stream()
            }
        };
        pieces.iter().map(spell).collect()
    }
}

/// `'src`, and then one parameter for each of the header's.
fn with_source_lifetime(written: &[Generic]) -> Vec<Parameter> {
    let mut parameters = vec![Parameter {
        declaration: Some(quote!('src)),
        name: quote!('src),
        is_lifetime: true,
    }];

    for generic in written {
        let mut declaration = Some(generic.declaration.clone());
        if generic.is_lifetime && generic.name == "src" {
            parameters[0].declaration = declaration.take();
        }

        // A lifetime is two tokens: the `'` and the name.
        let name = if generic.is_lifetime {
            generic.declaration.clone().into_iter().take(2).collect()
        } else {
            generic.name.to_token_stream()
        };
        parameters.push(Parameter {
            declaration,
            name,
            is_lifetime: generic.is_lifetime,
        });
    }
    parameters
}

pub(super) fn is_reference(argument: &Argument) -> bool {
    let first = argument.ty.clone().into_iter().next();
    matches!(first, Some(TokenTree::Punct(mark)) if mark.as_char() == '&')
}

/// How an extra argument travels between private functions: an entry point keeps what it owns, and
/// lends it.
pub(super) fn lent_type(language: &Language, argument: &Argument) -> TokenStream {
    let ty = &argument.ty;
    if !is_reference(argument) {
        return quote!(&mut (#ty));
    }

    // A `&'a mut T` could be handed on only once. Unless some other type needs to know that it
    // lasts for `'a`, it travels as a `&mut T`.
    let trees: Vec<_> = ty.clone().into_iter().collect();
    match &trees[..] {
        [
            and,
            TokenTree::Punct(_),
            TokenTree::Ident(lifetime),
            TokenTree::Ident(mutable),
            rest @ ..,
        ] if mutable == "mut" && lifetime != "src" && count_mentions(language, lifetime) == 1 => {
            quote!(#and #mutable #(#rest)*)
        }
        _ => quote!(#ty),
    }
}

/// How often the types of arguments, rules and tokens name `lifetime`.
fn count_mentions(language: &Language, lifetime: &Ident) -> usize {
    let arguments = language
        .header
        .arguments
        .iter()
        .map(|argument| &argument.ty);
    let rules = language.rules.iter().flat_map(|rule| &rule.ty);
    let tokens = language.tokens.iter().flat_map(|token| &token.ty);

    let mut pending: Vec<TokenStream> = arguments.chain(rules).chain(tokens).cloned().collect();
    let mut count = 0;
    while let Some(tokens) = pending.pop() {
        for tree in tokens {
            match tree {
                TokenTree::Group(group) => pending.push(group.stream()),
                TokenTree::Ident(name) if name == *lifetime => count += 1,
                _ => {}
            }
        }
    }
    count
}
