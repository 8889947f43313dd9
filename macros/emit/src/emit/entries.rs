//! The bodies of the public parse functions, and the `__Parser` that they set up.

use super::code::{PrivateField, allow_parameters, hygienic, numbered};
use super::emitter::{Emitter, FastPath};
use super::module::is_reference;
use super::signatures::{parse_functions, partial_functions, value_type};
use super::{builder, state};
use proc_macro2::TokenStream;
use quote::quote;
use sentential_analysis::{NonterminalId, Symbol};

/// With no `fast_path`, every parse runs on the table machine.
pub(super) fn emit(emitter: &Emitter, fast_path: Option<FastPath>) -> TokenStream {
    let module = emitter.module;
    let FastPath {
        mut items,
        fields,
        mut methods,
        entries,
        ..
    } = fast_path.unwrap_or_else(|| by_table(emitter));

    let parameters = &module.parameters;
    for (index, body) in entries.iter().enumerate() {
        let rule = module.language.entries[index];
        let method = numbered("entry", index);
        let ty = value_type(module, rule);
        methods.extend(quote! {
            #[inline]
            fn #method(&mut self #parameters) -> __rt::Option<#ty> { #body }
        });

        let body = match module.language.rule(rule).prefix {
            Some(_) => table_body(emitter, index, &quote!(parse_prefix)),
            None => parse_body(emitter, index, &fields),
        };
        items.extend(parse_functions(module, rule, &body));
    }
    items.extend(partial_functions(module, &|entry| {
        table_body(emitter, entry, &quote!(parse_partial))
    }));

    let declarations = module.declarations();
    let bounds = module.bounds();
    let names = module.names();
    let cursor = emitter.source.cursor().declaration();
    let fields = fields.iter().map(PrivateField::declaration);
    let allow = allow_parameters(module.language.header.arguments.len() + 3);
    quote! {
        #items
        struct __Parser<'__t, #declarations> #bounds {
            #cursor,
            __guard: __rt::Guard<'__t>,
            __state: __State<#names>,
            #(#fields,)*
        }
        #allow
        impl<'__t, #declarations> __Parser<'__t, #names> #bounds { #methods }
    }
}

/// Runs the fast path. That only accepts or stops, so after a stop the tables find the error.
fn parse_body(emitter: &Emitter, entry: usize, fields: &[PrivateField]) -> TokenStream {
    let setup = setup(emitter);
    let cursor = emitter.source.cursor().initialiser();
    let fields = fields.iter().map(PrivateField::initialiser);
    let method = numbered("entry", entry);
    let arguments = &emitter.module.arguments;
    quote! {
        #setup
        let __guard = __rt::Guard::new(&GRAMMAR, #entry, __input);
        let mut __parser = __Parser { #cursor, __guard, __state, #(#fields),* };
        match __parser.#method(#arguments) {
            __rt::Some(__value) => __rt::Ok(__value),
            __rt::None => __rt::Err(__parser.__state.__failure.explain(&mut __parser.__guard)),
        }
    }
}

/// Builds a value from the tokens that a `function` of the runtime hands over: mended ones, or
/// those of a prefix.
fn table_body(emitter: &Emitter, entry: usize, function: &TokenStream) -> TokenStream {
    let setup = setup(emitter);
    let rule = emitter.module.language.entries[entry];
    let mut replay = builder::run(
        emitter,
        Symbol::Nonterminal(NonterminalId(rule.0)),
        &quote!(__state),
        &quote!(__rt::Start::Entry(#entry), &mut *__tokens, __guard),
    );
    if emitter.module.language.rule(rule).prefix.is_some() {
        replay.extend(quote! {
            .map(|__value| (__value, &__text[__rt::TokenStream::mark(__tokens).before..]))
        });
    }

    quote! {
        #setup
        let mut __state = __state;
        __rt::#function(
            &GRAMMAR,
            #entry,
            __input,
            |__tokens, __guard| (#replay, ::core::mem::take(&mut __state.__failure))
        )
    }
}

/// A fast path that leaves everything to the table machine.
fn by_table(emitter: &Emitter) -> FastPath {
    let mut entries = Vec::new();
    for (index, entry) in emitter.lowered.grammar.entries().iter().enumerate() {
        entries.push(builder::run(
            emitter,
            Symbol::Nonterminal(entry.nonterminal),
            &quote!(self.__state),
            &quote!(__rt::Start::Entry(#index), &mut self.__cursor, &mut self.__guard),
        ));
    }

    FastPath {
        items: TokenStream::new(),
        fields: Vec::new(),
        methods: TokenStream::new(),
        entries,
        hands_over: true,
    }
}

/// Statements that make `__input`, `__state` and the private names of the extra arguments.
fn setup(emitter: &Emitter) -> TokenStream {
    let module = emitter.module;
    let mut setup = emitter.source.prepare(&hygienic("input"));

    for (index, argument) in module.language.header.arguments.iter().enumerate() {
        let private = numbered("argument", index);
        let name = &argument.name;
        setup.extend(if is_reference(argument) {
            quote!(let #private = #name;)
        } else {
            // The braces move it to a temporary, so that the parameter need not be `mut`.
            quote!(let #private = &mut { #name };)
        });
    }

    if module.is_arena() {
        let arena = hygienic("arena");
        let names = module.names();
        setup.extend(quote!(let __arena = #arena; let () = __State::<#names>::__FITS_ARENA;));
    }

    let state = state::new_state(emitter);
    quote!(#setup let __state = #state;)
}
