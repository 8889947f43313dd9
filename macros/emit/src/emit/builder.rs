//! The actions as a stack machine, for the runtime's table-driven parsers to drive.
//!
//! It serves `table`, automata too large to compile as code, `parse_partial`, and input too deep
//! for recursion. The struct `__Values` has a stack for each kind of value.

use super::code::{allow_parameters, number, numbered};
use super::emitter::Emitter;
use super::recipes::{self, Surroundings};
use super::slots::salvages;
use crate::encode::stored_symbol;
use proc_macro2::{Literal, TokenStream};
use quote::quote;
use sentential_analysis::{ProductionId, Symbol};
use sentential_format::Word;
use std::collections::HashMap;

/// How much a parser depends on its builder.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Demand {
    /// It serves rare inputs, or a parser that asked to be small. So it is quick to compile.
    Light,
    /// Every parse of a large automaton runs on it, so it is quick to run.
    Heavy,
}

impl Demand {
    /// How many reductions share a function. One jump to a small function is the fastest, while few
    /// functions compile soonest. Unoptimised, each reduction adds its locals to the frame.
    fn reductions_per_function(self) -> usize {
        match self {
            Self::Light => 32,
            Self::Heavy => 1,
        }
    }
}

/// The struct of stacks, and the methods of `__State` that run the table machine on them.
pub(super) fn emit(emitter: &Emitter, demand: Demand) -> TokenStream {
    let module = emitter.module;
    let declarations = module.declarations();
    let bounds = module.bounds();
    let names = module.names();
    let marker = module.marker();
    let parameters = &module.parameters;
    let arguments = &module.arguments;

    let reductions = Reductions::new(emitter);
    let mut calls = TokenStream::new();
    let mut methods = TokenStream::new();
    let groups = reductions
        .arms
        .list
        .chunks(demand.reductions_per_function());
    for (index, group) in groups.enumerate() {
        let name = numbered("reduce", index);
        let numbers = group.iter().flat_map(|arm| &arm.numbers);
        calls.extend(quote! {
            #(#numbers)|* => self.#name(__values, __production, __marks, #arguments),
        });

        let body = one_of(group);
        methods.extend(quote! {
            #[inline(never)]
            fn #name(
                &mut self, __values: &mut __Values<#names>, __production: u32,
                __marks: &[__rt::Mark] #parameters
            ) -> __rt::Option<()> {
                #body
                __rt::Some(())
            }
        });
    }

    let kinds = &emitter.slots.kinds;
    let stacks: Vec<_> = (0..kinds.len())
        .map(|kind| numbered("kind", kind))
        .collect();
    let shifts = shifts(emitter).list.into_iter().map(|arm| arm.to_code());
    let ignored = Literal::byte_string(&reductions.ignored);
    let needs_marks = reductions.needs_marks;
    let (tokens, run) = match demand {
        Demand::Light => (quote!(dyn __rt::TokenStream), quote!(__rt::run)),
        Demand::Heavy => (
            quote!((impl __rt::TokenStream + ?Sized)),
            quote!(__rt::run_automaton),
        ),
    };
    let mut run = quote!(#run(&GRAMMAR, __start, __tokens, &mut __builder, __guard));
    let mut discard = quote!(_ => __rt::None);
    if salvages(module.language) {
        discard = discard_arm(emitter);
        run = quote! {
            (if __guard.is_mended() {
                __rt::salvage(__start, &mut &mut *__tokens, &mut __builder, __guard)
            } else {
                #run
            })
        };
    }

    let allow = allow_parameters(module.language.header.arguments.len() + 4);
    quote! {
        struct __Values<#declarations> #bounds { #(#stacks: __rt::Vec<#kinds>,)* __generics: #marker }

        #allow
        impl<#declarations> __State<#names> #bounds {
            #[inline(never)]
            fn __run(
                &mut self,
                __start: __rt::Start,
                __tokens: &mut #tokens,
                __guard: &mut __rt::Guard<'_>
                #parameters
            ) -> __rt::Option<__Values<#names>> {
                let mut __stacks = __Values {
                    #(#stacks: __rt::Vec::new(),)*
                    __generics: ::core::marker::PhantomData,
                };
                let __values = &mut __stacks;
                let mut __builder = __rt::events::<#needs_marks, _>(
                    #ignored,
                    #[cfg_attr(not(debug_assertions), inline(always))]
                    |__event: __rt::Event<'_>| match __event {
                        __rt::Event::Shift(__token) => {
                            match __token.terminal.0 { #(#shifts)* _ => {} }
                            __rt::Some(())
                        }
                        __rt::Event::Reduce(__production, __marks) => match __production {
                            #calls
                            _ => __rt::Some(()),
                        },
                        #discard
                    },
                );
                #run.ok()?;
                __rt::Some(__stacks)
            }

            #methods
        }
    }
}

/// The arm that drops a value for which a failed action has left no use.
fn discard_arm(emitter: &Emitter) -> TokenStream {
    let grammar = &emitter.lowered.grammar;
    let terminals = grammar.terminal_ids().map(Symbol::Terminal);
    let mut kinds = Arms::default();
    for symbol in terminals.chain(grammar.nonterminal_ids().map(Symbol::Nonterminal)) {
        if let Some(kind) = emitter.slots.kind(symbol) {
            kinds.add(stored_symbol(&symbol).to_word(), quote!(__rt::Some(#kind)));
        }
    }

    let kinds = kinds.list.iter().map(Arm::to_code);
    let removals = (0..emitter.slots.kinds.len()).map(|kind| {
        let stack = numbered("kind", kind);
        quote!(#kind => __discard.remove_from(&mut __values.#stack, __kind),)
    });
    quote! {
        __rt::Event::Discard(__discard) => {
            let __kind = |__symbol: u32| match __symbol { #(#kinds)* _ => __rt::None };
            match __discard.kind(__kind)? { #(#removals)* _ => {} }
            __rt::Some(())
        }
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
            let stack = numbered("kind", kind);
            quote!(|mut __values| __rt::pop(&mut __values.#stack))
        }
        None => quote!(|_| ()),
    };
    let arguments = &emitter.module.arguments;
    quote!(#state.__run(#call, #arguments).map(#take_value))
}

/// The statement that pushes `value`, if `symbol` has a stack.
fn push(emitter: &Emitter, symbol: Symbol, value: &TokenStream) -> Option<TokenStream> {
    let stack = numbered("kind", emitter.slots.kind(symbol)?);
    Some(quote!(__rt::push(&mut __values.#stack, #value);))
}

/// One arm of a `match` on a number.
struct Arm {
    numbers: Vec<Literal>,
    code: TokenStream,
}

impl Arm {
    fn to_code(&self) -> TokenStream {
        let Self { numbers, code } = self;
        quote!(#(#numbers)|* => { #code })
    }
}

/// Runs the arm of `__production`, which is known to have one.
fn one_of(arms: &[Arm]) -> TokenStream {
    match arms {
        [] => TokenStream::new(),
        [only] => only.code.clone(),
        [others @ .., Arm { code: last, .. }] => {
            let others = others.iter().map(Arm::to_code);
            quote!(match __production { #(#others)* _ => { #last } })
        }
    }
}

/// Arms in which equal code is written once, as that of most tokens and of a template's copies is.
#[derive(Default)]
struct Arms {
    list: Vec<Arm>,
    /// The position of each by its code as text, since token streams cannot be compared.
    positions: HashMap<String, usize>,
}

impl Arms {
    fn add(&mut self, id: u32, code: TokenStream) {
        let position = *self
            .positions
            .entry(code.to_string())
            .or_insert(self.list.len());
        if position == self.list.len() {
            let numbers = Vec::new();
            self.list.push(Arm { numbers, code });
        }
        self.list[position].numbers.push(number(id));
    }
}

/// The arms for the tokens that have a value.
fn shifts(emitter: &Emitter) -> Arms {
    let mut arms = Arms::default();
    for terminal in emitter.lowered.grammar.terminal_ids() {
        if let Some(value) = emitter.shifted_value(terminal, &quote!(__token)) {
            // A conversion can fail, so it runs even if nothing uses its value.
            let code = push(emitter, Symbol::Terminal(terminal), &value);
            arms.add(terminal.0, code.unwrap_or_else(|| quote!(let _ = #value;)));
        }
    }
    arms
}

/// The code for all productions.
struct Reductions {
    arms: Arms,
    /// By production, 1 if it has no arm.
    ignored: Vec<u8>,
    /// Whether any arm makes a span.
    needs_marks: bool,
}

impl Reductions {
    fn new(emitter: &Emitter) -> Self {
        let mut reductions = Self {
            arms: Arms::default(),
            ignored: vec![1; emitter.lowered.grammar.productions().len()],
            needs_marks: false,
        };
        for &id in &emitter.slots.live {
            reductions.add(emitter, id);
        }
        reductions
    }

    /// Adds the arm for one production, unless it would leave the stacks as they are.
    fn add(&mut self, emitter: &Emitter, id: ProductionId) {
        let production = emitter.lowered.grammar.production(id);
        let kind_of = |&symbol: &Symbol| emitter.slots.kind(symbol);
        let kinds: Vec<_> = production.rhs.iter().map(kind_of).collect();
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
                kinds[position].is_some() && kinds[position] == kind_of(&lhs)
            });
        let does_nothing = popped == 0 && reduction.statements.is_empty() && push.is_none();
        if pushes_what_it_pops || does_nothing {
            return;
        }

        let pops = kinds.iter().zip(&locals).rev().filter_map(|(kind, local)| {
            let stack = numbered("kind", (*kind)?);
            Some(quote!(let #local = __rt::pop(&mut __values.#stack);))
        });
        let statements = reduction.statements;
        self.arms.add(id.0, quote!(#(#pops)* #statements #push));
        self.ignored[id.index()] = 0;
        self.needs_marks |= !reduction.marks.is_empty();
    }
}
