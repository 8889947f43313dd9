//! The actions as a stack machine, for the runtime's table-driven parsers to drive.
//!
//! It serves `table`, automata too large to compile as code, `parse_partial`, and input too deep
//! for recursion. All values share one stack, as variants of the enum `__Value`.

use super::code::{allow_parameters, number, numbered};
use super::emitter::Emitter;
use super::recipes::{self, Surroundings};
use proc_macro2::{Literal, TokenStream};
use quote::quote;
use sentential_analysis::{ProductionId, Symbol};

/// How many productions share a function. Unoptimised, each adds its locals to the frame.
const CHUNK: u32 = 32;

/// The enum of values, and the methods of `__State` that run the table machine on them.
pub(super) fn emit(emitter: &Emitter) -> TokenStream {
    let module = emitter.module;
    let declarations = module.declarations();
    let names = module.names();
    let parameters = &module.parameters;
    let arguments = &module.arguments;
    let values = quote!(__rt::Vec<__Value<#names>>);

    let mut chunk_arms = TokenStream::new();
    let mut chunk_methods = TokenStream::new();
    let live = &emitter.slots.live;
    for chunk in live.chunk_by(|one, other| one.0 / CHUNK == other.0 / CHUNK) {
        let arms: TokenStream = chunk
            .iter()
            .filter_map(|&id| reduction(emitter, id))
            .collect();
        if arms.is_empty() {
            continue;
        }

        let index = chunk[0].0 / CHUNK;
        let name = numbered("reduce", index as usize);
        chunk_arms.extend(quote! {
            #index => self.#name(__values, __production, __marks, #arguments),
        });
        chunk_methods.extend(quote! {
            fn #name(
                &mut self, __values: &mut #values, __production: u32, __marks: &[__rt::Mark]
                #parameters
            ) -> __rt::Option<()> {
                match __production { #arms _ => {} }
                __rt::Some(())
            }
        });
    }

    let value_enum = value_enum(emitter, &values);
    let shifts = shifts(emitter);
    let allow = allow_parameters(module.language.header.arguments.len() + 4);
    quote! {
        #value_enum

        #allow
        impl<#declarations> __State<#names> {
            #[inline(never)]
            fn __run(
                &mut self,
                __start: __rt::Start,
                __tokens: &mut dyn __rt::TokenStream,
                __guard: &mut __rt::Guard<'_>
                #parameters
            ) -> __rt::Option<#values> {
                let mut __stack = __rt::Vec::new();
                let __values = &mut __stack;
                let mut __builder = __rt::Events(|__event: __rt::Event<'_>| match __event {
                    __rt::Event::Shift(__token) => {
                        match __token.terminal.0 { #shifts _ => {} }
                        __rt::Some(())
                    }
                    __rt::Event::Reduce(__production, __marks) => match __production / #CHUNK {
                        #chunk_arms
                        _ => __rt::Some(()),
                    },
                });
                __rt::run(&GRAMMAR, __start, __tokens, &mut __builder, __guard).ok()?;
                __rt::Some(__stack)
            }

            #chunk_methods
        }
    }
}

/// `__Value`, with a variant for each kind of value and a function that pops one off `values`.
fn value_enum(emitter: &Emitter, values: &TokenStream) -> TokenStream {
    let mut variants = TokenStream::new();
    let mut pops = TokenStream::new();
    for (kind, ty) in emitter.slots.kinds.iter().enumerate() {
        let variant = numbered("Kind", kind);
        let pop = numbered("pop", kind);
        variants.extend(quote!(#variant { __value: #ty },));
        pops.extend(quote! {
            #[inline]
            fn #pop(__values: &mut #values) -> #ty {
                match __values.pop() {
                    __rt::Some(Self::#variant { __value }) => __value,
                    _ => __rt::wrong_value()
                }
            }
        });
    }

    let declarations = emitter.module.declarations();
    let names = emitter.module.names();
    let marker = emitter.module.marker();
    quote! {
        enum __Value<#declarations> { #variants __Generics(#marker) }
        impl<#declarations> __Value<#names> { #pops }
    }
}

/// An `Option` of the value of `symbol`, as the table machine reads it. `call` holds the first
/// arguments of `__run`.
pub(super) fn run(
    emitter: &Emitter,
    symbol: Symbol,
    state: &TokenStream,
    call: &TokenStream,
) -> TokenStream {
    let take_value = match emitter.slots.kind(symbol) {
        Some(kind) => {
            let pop = numbered("pop", kind);
            quote!(|mut __values| __Value::#pop(&mut __values))
        }
        None => quote!(|_| ()),
    };
    let arguments = &emitter.module.arguments;
    quote!(#state.__run(#call, #arguments).map(#take_value))
}

/// The statement that pushes `value`, if `symbol` has a place on the stack.
fn push(emitter: &Emitter, symbol: Symbol, value: &TokenStream) -> Option<TokenStream> {
    let variant = numbered("Kind", emitter.slots.kind(symbol)?);
    Some(quote!(__values.push(__Value::#variant { __value: #value });))
}

/// One arm of a `match` on a number.
struct Arm {
    numbers: Vec<Literal>,
    code: TokenStream,
    /// The code as text, since token streams cannot be compared.
    text: String,
}

/// The arms for the tokens that have a value. Most of them share their code.
fn shifts(emitter: &Emitter) -> TokenStream {
    let mut arms: Vec<Arm> = Vec::new();
    for terminal in emitter.lowered.grammar.terminal_ids() {
        let Some(value) = emitter.shifted_value(terminal, &quote!(__token)) else {
            continue;
        };

        // A conversion can fail, so it runs even if nothing uses its value.
        let code = push(emitter, Symbol::Terminal(terminal), &value)
            .unwrap_or_else(|| quote!(let _ = #value;));
        let text = code.to_string();
        match arms.iter_mut().find(|arm| arm.text == text) {
            Some(arm) => arm.numbers.push(number(terminal.0)),
            None => arms.push(Arm {
                numbers: vec![number(terminal.0)],
                code,
                text,
            }),
        }
    }

    arms.into_iter()
        .map(|Arm { numbers, code, .. }| quote!(#(#numbers)|* => { #code }))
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
    let locals: Vec<_> = kinds
        .iter()
        .enumerate()
        .map(|(position, kind)| kind.map(|_| numbered("value", position)))
        .collect();

    let around = Surroundings {
        state: &quote!(self),
        values: &locals,
        mark: &|gap| quote!(__marks[#gap]),
    };
    let reduction = recipes::reduce(emitter, id, &around);
    let lhs = Symbol::Nonterminal(production.lhs);
    let push = push(emitter, lhs, &reduction.value);

    let popped = kinds.iter().flatten().count();
    let pushes_what_it_pops = popped == 1
        && reduction.passes_on.is_some_and(|position| {
            kinds[position].is_some() && kinds[position] == emitter.slots.kind(lhs)
        });
    let does_nothing = popped == 0 && reduction.statements.is_empty() && push.is_none();
    if pushes_what_it_pops || does_nothing {
        return None;
    }

    let pops = kinds.iter().zip(&locals).rev().filter_map(|(kind, local)| {
        let pop = numbered("pop", (*kind)?);
        Some(quote!(let #local = __Value::#pop(__values);))
    });
    let id = number(id.0);
    let statements = reduction.statements;
    Some(quote!(#id => { #(#pops)* #statements #push }))
}
