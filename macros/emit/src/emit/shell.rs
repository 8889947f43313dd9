//! The `mod` itself: its documentation, its imports, its types and `GRAMMAR`.

use super::docs::code_block;
use super::module::Module;
use super::{nodes, visitor};
use crate::language::{Attributes, Header, Lexing, ParserKind};
use crate::rust::rebuilt;
use proc_macro2::{Literal, TokenStream, TokenTree};
use quote::quote;

/// The whole module around the `items` of a working parser.
pub(super) fn finished(
    module: &Module,
    parser: ParserKind,
    tables: &[u8],
    items: &TokenStream,
) -> TokenStream {
    let tables = Literal::byte_string(tables);
    let grammar = match module.language.lexing {
        Lexing::BuiltIn { .. } => quote!(__rt::grammar(#tables, &__LEXICON)),
        Lexing::External(_) => quote!(__rt::external_grammar(#tables)),
    };
    wrap(module, &format!("The `{parser}` parser"), &grammar, items)
}

/// The whole module around `items`, for a grammar that has no parser.
pub(super) fn unfinished(module: &Module, items: &TokenStream) -> TokenStream {
    wrap(
        module,
        "A parser",
        &quote!(__rt::unfinished_grammar()),
        items,
    )
}

/// A whole `module`, if there is one, with `items` added at its end.
pub(super) fn with_more_items(module: TokenStream, items: TokenStream) -> TokenStream {
    let mut trees: Vec<_> = module.into_iter().collect();
    if let Some(TokenTree::Group(body)) = trees.pop() {
        let before = body.stream();
        trees.push(rebuilt(&body, quote!(#before #items)));
    }
    trees.into_iter().collect()
}

/// `grammar` is the value of `GRAMMAR`.
fn wrap(module: &Module, title: &str, grammar: &TokenStream, items: &TokenStream) -> TokenStream {
    let language = module.language;
    let Header {
        name,
        attributes,
        visibility,
        imports,
        ..
    } = &language.header;
    let Attributes { docs, others, .. } = attributes;
    if name.is_none() {
        return TokenStream::new();
    }

    let rules: Vec<_> = language
        .rule_ids()
        .map(|rule| language.rule_text(rule))
        .collect();
    let manual = format!(
        "\n{title} for this grammar:\n{}",
        code_block(&rules.join("\n"))
    );

    let runtime = language
        .options
        .runtime
        .clone()
        .unwrap_or_else(|| quote!(::sentential));
    let nodes = nodes::emit(module);
    let visitors = language.options.visitor.map(|_| visitor::emit(module));
    let grammar_type = match language.lexing {
        Lexing::BuiltIn { .. } => quote!(__rt::Grammar),
        Lexing::External(_) => quote!(__rt::Grammar<__rt::External>),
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
            pub static GRAMMAR: #grammar_type = #grammar;
            #items
        }
    }
}
