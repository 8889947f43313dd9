//! An LR automaton as code: a function for each state that a parse can rest in, and a stack for
//! each type of value.
//!
//! Each function runs ahead for as long as the way on is known at compile time. Until then, what it
//! shifts stays in locals, and a reduction that uncovers a known state needs no look at the stack.

mod path;
mod shape;

use super::{Emitter, FastPath, inline_always, number, numbered};
use path::Path;
use proc_macro2::TokenStream;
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

pub(super) fn emit(emitter: &Emitter, automaton: &Automaton) -> Option<FastPath> {
    if automaton.states.len() > STATE_LIMIT {
        return None;
    }
    let shape = Shape::new(emitter, automaton);
    if shape.action_count > ACTION_LIMIT {
        return None;
    }
    let (module, grammar) = (emitter.module, &emitter.lowered.grammar);
    let (parameters, arguments) = (&module.parameters, &module.arguments);
    let starts = (0..grammar.entries().len()).map(StateId::new);
    let mut pending: SortedSet<_> = starts.clone().map(|start| shape.spokesman(start)).collect();
    let (mut written, mut methods, mut arms) =
        (SortedSet::new(), TokenStream::new(), TokenStream::new());
    while let Some(state) = pending.pop_first() {
        if written.insert(state) {
            let body = Path::resume(emitter, &shape, state, &mut pending);
            let (name, id, inline) = (numbered("state", state.index()), state.0, inline_always());
            methods.extend(
                quote!(#inline fn #name(&mut self #parameters) -> __rt::Option<u32> { #body }),
            );
            arms.extend(quote!(#id => self.#name(#arguments),));
        }
    }
    methods.extend(quote! {
        fn __automaton(&mut self, mut __state: u32 #parameters) -> __rt::Option<()> {
            loop { __state = match __state { #arms _ => return __rt::Some(()) }?; }
        }
    });
    let entry = |(start, entry): (StateId, &sentential_analysis::Entry)| {
        let (id, first) = (number(start.0), shape.spokesman(start).0);
        let value = emitter
            .slots
            .kind(Symbol::Nonterminal(entry.nonterminal))
            .map(|kind| numbered("values", kind));
        let value = value.map_or_else(|| quote!(__rt::Some(())), |stack| quote!(self.#stack.pop()));
        quote!(self.__states.push(#id, &mut self.__guard)?; self.__automaton(#first, #arguments)?; #value)
    };
    let max_depth = module.language.options.max_depth();
    let stack =
        |name, item: &TokenStream| (name, quote!(__rt::Vec<#item>), quote!(__rt::Vec::new()));
    let mut fields = vec![(
        format_ident!("__states"),
        quote!(__rt::States),
        quote!(__rt::States::new(#max_depth)),
    )];
    fields.push(stack(format_ident!("__marks"), &quote!(__rt::Mark)));
    fields.extend(
        emitter
            .slots
            .kinds
            .iter()
            .enumerate()
            .map(|(kind, ty)| stack(numbered("values", kind), ty)),
    );
    let entries = starts.zip(grammar.entries()).map(entry).collect();
    Some(FastPath {
        items: TokenStream::new(),
        fields,
        methods,
        entries,
        hands_over: false,
    })
}
