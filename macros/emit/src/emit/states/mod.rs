//! An LR automaton as code: a function for each state that a parse can rest in, and a stack for
//! each type of value.
//!
//! Each function runs ahead for as long as the way on is known at compile time. Until then, what it
//! shifts stays in locals, and a reduction that uncovers a known state needs no look at the stack.

mod path;
mod shape;

use super::code::{PrivateField, grouped, inline_always, number, numbered};
use super::emitter::{Emitter, FastPath};
use path::Path;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use sentential_analysis::Symbol;
use sentential_analysis::lr::{Automaton, StateId};
use sentential_analysis::sorted::SortedSet;
use shape::Shape;

/// Beyond this many states, or distinct actions in them, code takes rustc too long and the
/// automaton runs from its table.
const STATE_LIMIT: usize = 600;
const ACTION_LIMIT: usize = 2_500;

/// What a state's function returns in place of the next state, once the input is accepted.
const ACCEPT: u32 = u32::MAX;

/// What makes an automaton too large to be code, if it is.
pub(super) fn excess(automaton: &Automaton) -> Option<String> {
    if automaton.states.len() > STATE_LIMIT {
        return Some(format!("it has more than {STATE_LIMIT} states"));
    }

    let mut action_count = 0;
    for (index, representative) in shape::representatives(automaton).into_iter().enumerate() {
        if representative.index() == index {
            action_count += grouped(&automaton.states[index].actions).len();
        }
    }
    (action_count > ACTION_LIMIT)
        .then(|| format!("it has more than {ACTION_LIMIT} distinct actions"))
}

/// The automaton as code.
pub(super) fn emit(emitter: &Emitter, automaton: &Automaton) -> FastPath {
    let shape = Shape::new(emitter, automaton);
    let starts = (0..emitter.lowered.grammar.entries().len()).map(StateId::new);
    FastPath {
        items: TokenStream::new(),
        fields: stacks(emitter, &shape),
        methods: methods(emitter, &shape),
        entries: starts.map(|start| entry(emitter, &shape, start)).collect(),
        hands_over: false,
    }
}

/// A function for each state that a parse can rest in, and the loop that goes from one to the next.
fn methods(emitter: &Emitter, shape: &Shape) -> TokenStream {
    let parameters = &emitter.module.parameters;
    let arguments = &emitter.module.arguments;
    let inline = inline_always();

    // Writing a function finds the states in which it comes to rest, and they need functions too.
    let mut pending: SortedSet<_> = (0..emitter.lowered.grammar.entries().len())
        .map(|start| shape.representative(StateId::new(start)))
        .collect();
    let mut written = SortedSet::new();
    let mut methods = TokenStream::new();
    let mut arms = TokenStream::new();
    while let Some(state) = pending.pop_first() {
        if !written.insert(state) {
            continue;
        }

        let body = Path::resume(emitter, shape, state, &mut pending);
        let name = numbered("state", state.index());
        let id = state.0;
        methods.extend(quote! {
            #inline fn #name(&mut self #parameters) -> __rt::Option<u32> { #body }
        });
        arms.extend(quote!(#id => self.#name(#arguments),));
    }

    quote! {
        #methods
        fn __automaton(&mut self, mut __state: u32 #parameters) -> __rt::Option<()> {
            loop { __state = match __state { #arms _ => return __rt::Some(()) }?; }
        }
    }
}

/// The code that reads a whole input from the state `start`, which has the number of its entry.
fn entry(emitter: &Emitter, shape: &Shape, start: StateId) -> TokenStream {
    let nonterminal = emitter.lowered.grammar.entries()[start.index()].nonterminal;
    let value = match value_stack(emitter, Symbol::Nonterminal(nonterminal)) {
        Some(stack) => quote!(self.#stack.pop()),
        None => quote!(__rt::Some(())),
    };

    let id = number(start.0);
    let first = shape.representative(start).0;
    let arguments = &emitter.module.arguments;
    quote! {
        self.__states.push(#id, &mut self.__guard)?;
        self.__automaton(#first, #arguments)?;
        #value
    }
}

/// The fields for the stacks of states, of marks, and of each kind of value.
fn stacks(emitter: &Emitter, shape: &Shape) -> Vec<PrivateField> {
    let max_depth = emitter.module.language.options.max_depth();
    let is_full = shape.is_full;
    let states = PrivateField {
        name: format_ident!("__states"),
        ty: quote!(__rt::States<#is_full>),
        first_value: quote!(__rt::States::new(#max_depth)),
    };
    let stack = |name, item: &TokenStream| PrivateField {
        name,
        ty: quote!(__rt::Vec<#item>),
        first_value: quote!(__rt::Vec::new()),
    };

    let mut fields = vec![states, stack(format_ident!("__marks"), &quote!(__rt::Mark))];
    for (kind, ty) in emitter.slots.kinds.iter().enumerate() {
        fields.push(stack(numbered("values", kind), ty));
    }
    fields
}

/// The field that holds the values of `symbol`, if it has any.
fn value_stack(emitter: &Emitter, symbol: Symbol) -> Option<Ident> {
    let kind = emitter.slots.kind(symbol)?;
    Some(numbered("values", kind))
}
