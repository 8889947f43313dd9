//! The actions as a stack machine, for the runtime's table-driven parsers to drive.
//!
//! It serves `table`, automata too large to compile as code, `parse_partial`, and input too deep
//! for recursion.

use super::recipes::{self, Surroundings};
use super::{Emitter, allow_parameters, number, numbered};
use proc_macro2::TokenStream;
use quote::quote;
use sentential_analysis::{ProductionId, Symbol};

/// How many productions share a function. Unoptimised, each adds its locals to the frame.
const CHUNK: u32 = 32;

pub(super) fn emit(emitter: &Emitter) -> TokenStream {
    let module = emitter.module;
    let (declarations, names, marker) = (module.declarations(), module.names(), module.marker());
    let (parameters, arguments) = (&module.parameters, &module.arguments);
    let allow = allow_parameters(module.language.header.arguments.len() + 4);
    let values = quote!(__rt::Vec<__Value<#names>>);
    let kinds = &emitter.slots.kinds;
    let variants: Vec<_> = (0..kinds.len())
        .map(|kind| numbered("Kind", kind))
        .collect();
    let pops = (0..kinds.len()).map(|kind| numbered("pop", kind));

    let (mut chunk_numbers, mut reductions) = (Vec::new(), Vec::new());
    for chunk in emitter
        .slots
        .live
        .chunk_by(|one, other| one.0 / CHUNK == other.0 / CHUNK)
    {
        let arms: TokenStream = chunk
            .iter()
            .filter_map(|&id| reduction(emitter, id))
            .collect();
        if !arms.is_empty() {
            chunk_numbers.push(chunk[0].0 / CHUNK);
            reductions.push(arms);
        }
    }
    let chunk_names: Vec<_> = chunk_numbers
        .iter()
        .map(|&chunk| numbered("reduce", chunk as usize))
        .collect();
    let shifts = shifts(emitter);
    quote! {
        enum __Value<#declarations> { #(#variants { __value: #kinds },)* __Generics(#marker) }

        impl<#declarations> __Value<#names> {
            #(#[inline] fn #pops(__values: &mut #values) -> #kinds {
                match __values.pop() { __rt::Some(Self::#variants { __value }) => __value, _ => __rt::wrong_value() }
            })*
        }

        #allow
        impl<#declarations> __State<#names> {
            #[inline(never)]
            fn __run(
                &mut self, __start: __rt::Start, __tokens: &mut dyn __rt::TokenStream, __guard: &mut __rt::Guard<'_> #parameters
            ) -> __rt::Option<#values> {
                let mut __stack = __rt::Vec::new();
                let __values = &mut __stack;
                let mut __builder = __rt::Events(|__event: __rt::Event<'_>| match __event {
                    __rt::Event::Shift(__token) => {
                        match __token.terminal { #shifts _ => {} }
                        __rt::Some(())
                    }
                    __rt::Event::Reduce(__production, __marks) => match __production / #CHUNK {
                        #(#chunk_numbers => self.#chunk_names(__values, __production, __marks, #arguments),)*
                        _ => __rt::Some(()),
                    },
                });
                __rt::run(&GRAMMAR, __start, __tokens, &mut __builder, __guard).ok()?;
                __rt::Some(__stack)
            }

            #(fn #chunk_names(&mut self, __values: &mut #values, __production: u32, __marks: &[__rt::Mark] #parameters) -> __rt::Option<()> {
                match __production { #reductions _ => {} }
                __rt::Some(())
            })*
        }
    }
}

/// An `Option` of the value of `symbol`, read by the table machine from `start` on.
pub(super) fn run(
    emitter: &Emitter,
    symbol: Symbol,
    state: &TokenStream,
    call: &TokenStream,
) -> TokenStream {
    let arguments = &emitter.module.arguments;
    let value = emitter.slots.kind(symbol).map_or_else(
        || quote!(|_| ()),
        |kind| {
            let pop = numbered("pop", kind);
            quote!(|mut __values| __Value::#pop(&mut __values))
        },
    );
    quote!(#state.__run(#call, #arguments).map(#value))
}

fn push(emitter: &Emitter, symbol: Symbol, value: &TokenStream) -> Option<TokenStream> {
    let variant = numbered("Kind", emitter.slots.kind(symbol)?);
    Some(quote!(__values.push(__Value::#variant { __value: #value });))
}

fn shifts(emitter: &Emitter) -> TokenStream {
    // Most tokens with a value share their code.
    let mut arms: Vec<(String, Vec<_>, TokenStream)> = Vec::new();
    for terminal in emitter.lowered.grammar.terminal_ids() {
        let Some(value) = emitter.shifted_value(terminal, &quote!(__token)) else {
            continue;
        };
        let code = push(emitter, Symbol::Terminal(terminal), &value)
            .unwrap_or_else(|| quote!(let _ = #value;));
        let text = code.to_string();
        match arms.iter_mut().find(|arm| arm.0 == text) {
            Some(arm) => arm.1.push(number(terminal.0)),
            None => arms.push((text, vec![number(terminal.0)], code)),
        }
    }
    arms.into_iter()
        .map(|(_, terminals, code)| quote!(#(#terminals)|* => { #code }))
        .collect()
}

/// The arm for one production, unless it would leave the stack as it is.
fn reduction(emitter: &Emitter, id: ProductionId) -> Option<TokenStream> {
    let production = emitter.lowered.grammar.production(id);
    let kinds: Vec<_> = production
        .rhs
        .iter()
        .map(|&symbol| emitter.slots.kind(symbol))
        .collect();
    let values: Vec<_> = kinds
        .iter()
        .enumerate()
        .map(|(position, kind)| kind.map(|_| numbered("value", position)))
        .collect();
    let around = Surroundings {
        state: &quote!(self),
        values: &values,
        mark: &|gap| quote!(__marks[#gap]),
    };
    let recipes::Reduction {
        statements,
        value,
        passes_on,
        ..
    } = recipes::reduce(emitter, id, &around);
    let lhs = Symbol::Nonterminal(production.lhs);
    let held = kinds.iter().flatten().count();
    let keeps_the_one = held == 1
        && passes_on.is_some_and(|position| {
            kinds[position].is_some() && kinds[position] == emitter.slots.kind(lhs)
        });
    let push = push(emitter, lhs, &value);
    if keeps_the_one || held == 0 && statements.is_empty() && push.is_none() {
        return None;
    }
    let pops = kinds.iter().zip(&values).rev().filter_map(|(kind, local)| {
        let pop = numbered("pop", (*kind)?);
        Some(quote!(let #local = __Value::#pop(__values);))
    });
    let id = number(id.0);
    Some(quote!(#id => { #(#pops)* #statements #push }))
}
