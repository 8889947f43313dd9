//! The shell of the generated module, and how types, generics and extra arguments are spelled
//! inside it.

use super::{nodes, numbered, visitor};
use crate::language::{Argument, Language, Lexing, ParserKind};
use crate::types::{NodeId, Piece, Ty, Types};
use proc_macro2::{Group, Literal, TokenStream, TokenTree};
use quote::{ToTokens, quote};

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
    pub name: TokenStream,
    pub is_lifetime: bool,
}

impl<'a> Module<'a> {
    pub fn new(language: &'a Language, types: &'a Types) -> Self {
        let mut generics = vec![Parameter {
            declaration: Some(quote!('src)),
            name: quote!('src),
            is_lifetime: true,
        }];
        for generic in &language.header.generics {
            let (name, is_lifetime) = (&generic.name, generic.is_lifetime);
            let mut declaration = Some(generic.declaration.clone());
            if is_lifetime && name == "src" {
                generics[0].declaration = declaration.take();
            }
            let name = if is_lifetime {
                generic.declaration.clone().into_iter().take(2).collect()
            } else {
                quote!(#name)
            };
            generics.push(Parameter {
                declaration,
                name,
                is_lifetime,
            });
        }
        let (mut parameters, mut arguments) = (TokenStream::new(), TokenStream::new());
        for (index, argument) in language.header.arguments.iter().enumerate() {
            let (name, ty) = (numbered("argument", index), lent_type(argument));
            parameters.extend(quote!(, #name: #ty));
            arguments.extend(quote!(#name,));
        }
        Self {
            language,
            types,
            generics,
            parameters,
            arguments,
        }
    }

    /// The whole module around `items`.
    pub fn wrap(
        &self,
        parser: Option<ParserKind>,
        tables: &[u8],
        items: &TokenStream,
    ) -> TokenStream {
        let header = &self.language.header;
        let Some(name) = &header.name else {
            return TokenStream::new();
        };
        let (docs, others, visibility, imports) = (
            &header.attributes.docs,
            &header.attributes.others,
            &header.visibility,
            &header.imports,
        );
        let runtime = self.runtime();
        let (nodes, visitors) = (
            nodes::emit(self),
            self.language.options.visitor.map(|_| visitor::emit(self)),
        );
        let manual = self.manual(parser);
        let tables = Literal::byte_string(tables);
        let (ty, grammar) = match self.language.lexing {
            Lexing::BuiltIn { .. } => (
                quote!(__rt::Grammar),
                quote!(__rt::grammar(#tables, &__LEXICON)),
            ),
            Lexing::External(_) => (
                quote!(__rt::Grammar<__rt::External>),
                quote!(__rt::external_grammar(#tables)),
            ),
        };
        let grammar = if parser.is_some() {
            grammar
        } else {
            quote!(__rt::unfinished_grammar())
        };
        quote! {
            #docs
            #[doc = #manual]
            #others
            #visibility mod #name {
                use super::*;
                use #runtime::__private as __rt;
                #imports
                #nodes
                #visitors
                /// This grammar as data. It checks, traces and generates input, and runs no actions.
                pub static GRAMMAR: #ty = #grammar;
                #items
            }
        }
    }

    pub fn runtime(&self) -> TokenStream {
        self.language
            .options
            .runtime
            .clone()
            .unwrap_or_else(|| quote!(::sentential))
    }

    fn manual(&self, parser: Option<ParserKind>) -> String {
        let rules: Vec<_> = self
            .language
            .rule_ids()
            .map(|rule| self.language.rule_text(rule))
            .collect();
        let summary = parser.map_or_else(
            || "A parser".to_owned(),
            |name| format!("The `{name}` parser"),
        );
        format!(
            "\n{summary} for this grammar:\n{}",
            code_block(&rules.join("\n"))
        )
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

    /// Every generic parameter's name, without angle brackets.
    pub fn names(&self) -> TokenStream {
        let names = self.declared().map(|parameter| &parameter.name);
        quote!(#(#names),*)
    }

    /// A type of no size that uses every generic parameter.
    pub fn marker(&self) -> TokenStream {
        let is_const = |parameter: &&Parameter| {
            parameter
                .declaration
                .iter()
                .flat_map(|tokens| tokens.clone())
                .next()
                .is_some_and(|first| first.to_string() == "const")
        };
        let uses = self
            .declared()
            .filter(|parameter| !is_const(parameter))
            .map(
                |Parameter {
                     name, is_lifetime, ..
                 }| {
                    if *is_lifetime {
                        quote!(&#name ())
                    } else {
                        quote!(*const #name)
                    }
                },
            );
        quote!(::core::marker::PhantomData<(#(#uses,)*)>)
    }

    /// The generic parameters that `node` needs.
    pub fn parameters_of(&self, node: NodeId) -> impl Iterator<Item = &Parameter> {
        let needed = &self.types.node(node).parameters;
        self.generics
            .iter()
            .zip(needed)
            .filter(|(_, needed)| **needed)
            .map(|(parameter, _)| parameter)
    }

    /// `node` as a type, with every lifetime replaced by `lifetime` if one is given.
    pub fn node_type(&self, node: NodeId, lifetime: Option<&TokenStream>) -> TokenStream {
        let name = &self.types.node(node).name;
        let spell = |parameter: &Parameter| {
            lifetime
                .filter(|_| parameter.is_lifetime)
                .unwrap_or(&parameter.name)
                .clone()
        };
        let parameters: Vec<_> = self.parameters_of(node).map(spell).collect();
        if parameters.is_empty() {
            quote!(#name)
        } else {
            quote!(#name<#(#parameters),*>)
        }
    }

    pub fn is_arena(&self) -> bool {
        self.language.options.arena.is_some()
    }

    pub fn ty(&self, ty: &Ty) -> TokenStream {
        let around = |inner: &Ty, wrap: fn(TokenStream) -> TokenStream| wrap(self.ty(inner));
        match ty {
            Ty::Unit | Ty::Unknown => quote!(()),
            Ty::Text if self.language.options.bytes.is_some() => quote!(&'src [u8]),
            Ty::Text => quote!(&'src str),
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
                let mut group = Group::new(*delimiter, self.pieces(inner));
                group.set_span(*span);
                group.into_token_stream()
            }
        };
        pieces.iter().map(spell).collect()
    }
}

pub(super) fn is_reference(argument: &Argument) -> bool {
    matches!(argument.ty.clone().into_iter().next(), Some(TokenTree::Punct(mark)) if mark.as_char() == '&')
}

/// How an extra argument travels between private functions: an entry point keeps what it owns, and
/// lends it.
pub(super) fn lent_type(argument: &Argument) -> TokenStream {
    let ty = &argument.ty;
    if is_reference(argument) {
        quote!(#ty)
    } else {
        quote!(&mut (#ty))
    }
}

/// Grammar text as a block of documentation.
pub(super) fn code_block(text: &str) -> String {
    let fence = fence(text, 3);
    format!("\n{fence}text\n{text}\n{fence}")
}

/// Grammar text within a line of documentation.
pub(super) fn code_span(text: &str) -> String {
    let fence = fence(text, 1);
    format!("{fence} {} {fence}", text.replace('\n', " "))
}

/// More backticks than `text` has in a row.
fn fence(text: &str, at_least: usize) -> String {
    "`".repeat(
        text.split(|character| character != '`')
            .map(|run| run.len() + 1)
            .fold(at_least, usize::max),
    )
}
