//! From a checked grammar to Rust.
//!
//! The generated module holds the tree types, the entry points, and two private structs. `__State`
//! has what actions need, and the actions are its methods. `__Parser` adds a cursor, and its
//! methods are the fast path. Every private name starts with `__`, and `__rt` is the runtime, so
//! nothing that the author names can be in the way.

mod actions;
mod builder;
mod descent;
mod entries;
mod module;
mod nodes;
mod recipes;
pub mod scan;
mod slots;
mod source;
mod states;
mod visitor;

use crate::choose::{Analysis, Machine};
use crate::diagnostic::Diagnostic;
use crate::language::{Language, ParserKind};
use crate::lexer::Lexer;
use crate::lower::Lowered;
use crate::types::Types;
use module::Module;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use sentential_analysis::TerminalId;
use slots::Slots;
use source::Source;

/// The module for a grammar without errors.
pub fn parser(
    language: &Language,
    types: &Types,
    analysis: &Analysis,
    lexer: Option<&Lexer>,
) -> TokenStream {
    let module = &Module::new(language, types);
    let lowered = &analysis.lowered;
    let emitter = Emitter {
        module,
        lowered,
        slots: Slots::new(module, analysis),
        source: Source::new(module, lexer),
    };
    let fast = match (&analysis.parser.machine, analysis.parser.kind) {
        (_, ParserKind::TopDown { table: true, .. }) => None,
        (Machine::TopDown(plan), _) => descent::emit(&emitter, plan),
        (Machine::BottomUp(automaton), _) => states::emit(&emitter, automaton),
    };
    let needs_builder =
        fast.as_ref().is_none_or(|fast| fast.hands_over) || language.options.recover.is_some();
    let builder = needs_builder.then(|| builder::emit(&emitter));
    let tables = crate::encode::tables(language, analysis, lexer);
    let (source, state, entries) = (
        emitter.source.items(),
        actions::emit(&emitter),
        entries::emit(&emitter, fast),
    );
    module.wrap(
        Some(analysis.parser.kind),
        &tables,
        &quote!(#source #state #builder #entries),
    )
}

/// The module for a grammar with errors: its types and signatures, so that the rest of the crate
/// adds no errors.
pub fn outline(language: &Language, types: &Types) -> TokenStream {
    let module = Module::new(language, types);
    module.wrap(None, &[], &entries::outline(&module))
}

/// Code that makes rustc warn at the diagnostic's place. Stable Rust gives a macro no direct way.
pub fn warning(language: &Language, diagnostic: &Diagnostic) -> TokenStream {
    // The header's `#[allow(deprecated)]` covers its warnings.
    let attributes = &language.header.attributes.others;
    let (note, name) = (
        diagnostic.message(),
        Ident::new("grammar_warning", diagnostic.place.first),
    );
    quote! {
        #attributes
        const _: () = {
            #[deprecated(note = #note)]
            macro_rules! #name { () => {} }
            #name!();
        };
    }
}

/// rustc warns of a crate whose only Greek letters look like Latin ones, as `ε` does. One that does
/// not settles it.
pub fn deliberate_greek() -> TokenStream {
    let letter = Ident::new("_ξ", proc_macro2::Span::call_site());
    quote!(const _: () = { let #letter = (); };)
}

/// What every part of a working parser is generated from.
struct Emitter<'a> {
    module: &'a Module<'a>,
    lowered: &'a Lowered,
    slots: Slots<'a>,
    source: Source<'a>,
}

/// A parser as code.
struct FastPath {
    /// Items beside `__Parser`.
    items: TokenStream,
    /// Its fields beyond the common ones, with their types and first values.
    fields: Vec<(Ident, TokenStream, TokenStream)>,
    /// Its methods.
    methods: TokenStream,
    /// For each entry, the body of a method that reads a whole input and returns an `Option` of
    /// the value.
    entries: Vec<TokenStream>,
    /// Whether it leaves deep input to the table machine.
    hands_over: bool,
}

/// Each distinct action or case, with the terminals that lead to it.
fn grouped<T: PartialEq>(row: &[(TerminalId, T)]) -> Vec<(&T, Vec<TerminalId>)> {
    let mut groups: Vec<(&T, Vec<TerminalId>)> = Vec::new();
    for (terminal, entry) in row {
        match groups.iter_mut().find(|group| group.0 == entry) {
            Some(group) => group.1.push(*terminal),
            None => groups.push((entry, vec![*terminal])),
        }
    }
    groups
}

/// `__name7`.
fn numbered(name: &str, number: usize) -> Ident {
    format_ident!("__{name}{number}")
}

/// The label of a block or loop. `syn::Lifetime` would need syn's `printing`, which every user
/// would compile.
fn label(name: &str) -> TokenStream {
    let (tick, name) = (
        proc_macro2::Punct::new('\'', proc_macro2::Spacing::Joint),
        format_ident!("{name}"),
    );
    quote!(#tick #name)
}

/// A number that takes its type from where it stands.
fn number(value: impl Into<u64>) -> Literal {
    Literal::u64_unsuffixed(value.into())
}

/// Keeps clippy from blaming the author for the parameters of a function of ours.
fn allow_parameters(count: usize) -> Option<TokenStream> {
    const CLIPPY_LIMIT: usize = 7;
    (count > CLIPPY_LIMIT).then(|| quote!(#[allow(clippy::too_many_arguments)]))
}

/// Inlines in optimised builds only. Elsewhere it would just make stack frames large.
fn inline_always() -> TokenStream {
    quote!(#[cfg_attr(not(debug_assertions), inline(always))])
}
