//! The public parse functions, and the `__Parser` that they set up.

use super::actions::state_fields;
use super::module::{Module, code_block, is_reference};
use super::{Emitter, FastPath, allow_parameters, builder, numbered};
use crate::language::{RuleId, Symbol};
use crate::types::{Ty, entry_function};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};
use sentential_analysis::NonterminalId;
use std::collections::HashSet;

pub(super) fn emit(emitter: &Emitter, fast: Option<FastPath>) -> TokenStream {
    let module = emitter.module;
    let (declarations, names) = (module.declarations(), module.names());
    let (parameters, arguments) = (&module.parameters, &module.arguments);
    let (cursor_type, cursor) = emitter.source.cursor();
    let fast = fast.unwrap_or_else(|| by_table(emitter));
    let (fields, types, values): (Vec<_>, Vec<_>, Vec<_>) = fast.fields.into_iter().collect();
    let (mut items, mut methods) = (fast.items, fast.methods);
    let (setup, allow) = (
        setup(emitter),
        allow_parameters(module.language.header.arguments.len() + 3),
    );
    for ((index, &rule), body) in module.language.entries.iter().enumerate().zip(fast.entries) {
        let (method, ty) = (numbered("entry", index), value_type(module, rule));
        methods.extend(
            quote!(#[inline] fn #method(&mut self #parameters) -> __rt::Option<#ty> { #body }),
        );
        items.extend(parse_functions(
            module,
            rule,
            &quote! {
                #setup
                let __guard = __rt::Guard::new(&GRAMMAR, #index, __input);
                let mut __parser = __Parser { __cursor: #cursor, __guard, __state, #(#fields: #values),* };
                match __parser.#method(#arguments) {
                    __rt::Some(__value) => __rt::Ok(__value),
                    __rt::None => __rt::Err(__parser.__state.__failure.explain(&mut __parser.__guard)),
                }
            },
        ));
    }
    let first =
        sentential_analysis::Symbol::Nonterminal(NonterminalId(module.language.entries[0].0));
    let replay = builder::run(
        emitter,
        first,
        &quote!(__state),
        &quote!(__rt::Start::Entry(0), __tokens, __guard),
    );
    let partial = partial_function(
        module,
        &quote! {
            #setup
            let mut __state = __state;
            __rt::parse_partial(&GRAMMAR, __input, |__tokens, __guard| #replay.ok_or_else(|| ::core::mem::take(&mut __state.__failure)))
        },
    );
    quote! {
        #items
        #partial
        struct __Parser<'__t, #declarations> {
            __cursor: #cursor_type,
            __guard: __rt::Guard<'__t>,
            __state: __State<#names>,
            #(#fields: #types,)*
        }
        #allow
        impl<'__t, #declarations> __Parser<'__t, #names> { #methods }
    }
}

/// The same functions with no parser behind them.
pub(super) fn outline(module: &Module) -> TokenStream {
    let unused = module
        .language
        .header
        .arguments
        .iter()
        .map(|argument| &argument.name);
    let body = quote!(#(let _ = #unused;)* ::core::unreachable!());
    let language = module.language;
    // Two functions of one name have been reported already.
    let mut names: HashSet<_> = language
        .options
        .recover
        .map(|_| "parse_partial".to_owned())
        .into_iter()
        .collect();
    let entries = language
        .entries
        .iter()
        .filter(|&&rule| names.insert(entry_function(&language.rule(rule).name)));
    let functions = entries.map(|&rule| parse_functions(module, rule, &body));
    let partial = module
        .language
        .entries
        .first()
        .and_then(|_| partial_function(module, &body));
    quote!(#(#functions)* #partial)
}

fn by_table(emitter: &Emitter) -> FastPath {
    let entry = |(index, entry): (usize, &sentential_analysis::Entry)| {
        let call = quote!(__rt::Start::Entry(#index), &mut self.__cursor, &mut self.__guard);
        builder::run(
            emitter,
            sentential_analysis::Symbol::Nonterminal(entry.nonterminal),
            &quote!(self.__state),
            &call,
        )
    };
    let entries = emitter
        .lowered
        .grammar
        .entries()
        .iter()
        .enumerate()
        .map(entry)
        .collect();
    FastPath {
        items: TokenStream::new(),
        fields: Vec::new(),
        methods: TokenStream::new(),
        entries,
        hands_over: true,
    }
}

/// The names of our own parameters, which are not in the way of an extra argument that is called
/// the same.
fn hygienic(name: &str) -> Ident {
    Ident::new(name, Span::mixed_site())
}

/// Statements that make `__input`, `__state` and the private names of the extra arguments.
fn setup(emitter: &Emitter) -> TokenStream {
    let module = emitter.module;
    let mut setup = emitter.source.prepare(&hygienic("input"));
    for (index, argument) in module.language.header.arguments.iter().enumerate() {
        let (private, name) = (numbered("argument", index), &argument.name);
        setup.extend(if is_reference(argument) {
            quote!(let #private = #name;)
        } else {
            quote!(let #private = &mut { #name };)
        });
    }
    let (names, (fields, _, values), arena) =
        (module.names(), state_fields(emitter), hygienic("arena"));
    setup.extend(
        module
            .is_arena()
            .then(|| quote!(let __arena = #arena; let () = __State::<#names>::__FITS_ARENA;)),
    );
    quote!(#setup let __state = __State::<#names> { #(#fields: #values,)* __generics: ::core::marker::PhantomData };)
}

fn value_type(module: &Module, rule: RuleId) -> TokenStream {
    module.ty(module.types.of(Symbol::Rule(rule)))
}

/// The generics and parameters of a parse function.
fn signature(module: &Module) -> TokenStream {
    let (input, declarations) = (hygienic("input"), module.declarations());
    let (error, input_type) = match &module.types.external {
        None => (None, module.ty(&Ty::Text)),
        Some(token) => {
            let token = module.ty(token);
            let item =
                quote!((::core::result::Result<#token, LexError>, ::core::ops::Range<usize>));
            (
                Some(quote!(, LexError)),
                quote!(impl ::core::iter::IntoIterator<Item = #item>),
            )
        }
    };
    let arena = module.is_arena().then(|| hygienic("arena")).into_iter();
    let (names, types): (Vec<_>, Vec<_>) = module
        .language
        .header
        .arguments
        .iter()
        .map(|it| (&it.name, &it.ty))
        .unzip();
    quote!(<#declarations #error>(#input: #input_type #(, #arena: &'src __rt::Bump)* #(, #names: #types)*))
}

/// `parse_rule`, and for the first entry also `parse`.
fn parse_functions(module: &Module, id: RuleId, body: &TokenStream) -> TokenStream {
    let (language, rule) = (module.language, module.language.rule(id));
    let name = Ident::new(
        &entry_function(&rule.name),
        Span::call_site().located_at(rule.place.first),
    );
    let (signature, ty, docs) = (
        signature(module),
        value_type(module, id),
        &rule.attributes.docs,
    );
    let manual = format!(
        "\nParses the whole input as `{}`.\n{}\n\n# Errors\n\nFails at the first token that no valid input allows there, on input \
         that nests too deep, and when an action fails.",
        rule.name,
        code_block(&language.rule_text(id)),
    );
    let function = |name: &Ident, body: &TokenStream| {
        quote! {
            #docs
            #[doc = #manual]
            pub fn #name #signature -> ::core::result::Result<#ty, __rt::Error> { #body }
        }
    };
    let mut functions = function(&name, body);
    if language.entries.first() == Some(&id) {
        let arena = module.is_arena().then(|| hygienic("arena"));
        let extra = language
            .header
            .arguments
            .iter()
            .map(|argument| argument.name.clone());
        let arguments = [hygienic("input")].into_iter().chain(arena).chain(extra);
        let types = module
            .generics
            .iter()
            .filter(|generic| !generic.is_lifetime)
            .map(|generic| &generic.name);
        let error = module.types.external.as_ref().map(|_| quote!(LexError));
        functions.extend(function(
            &format_ident!("parse"),
            &quote!(#name::<#(#types,)* #error>(#(#arguments),*)),
        ));
    }
    functions
}

fn partial_function(module: &Module, body: &TokenStream) -> Option<TokenStream> {
    module.language.options.recover?;
    let (signature, ty) = (
        signature(module),
        value_type(module, module.language.entries[0]),
    );
    Some(quote! {
        /// Parses as much as it can, and returns every error. There is a value unless the input is beyond repair or an
        /// action fails.
        pub fn parse_partial #signature -> (::core::option::Option<#ty>, __rt::Vec<__rt::Error>) { #body }
    })
}
