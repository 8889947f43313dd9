//! A top-down plan as one typed function for each routine.
//!
//! Recursion is cheap but the thread's stack is small. So every cycle of calls has a guarded
//! function, which hands its routine to the table machine once calls run deep. That machine keeps
//! its stack on the heap.

mod calls;
mod decisions;
mod steps;

use super::builder;
use super::code::{PrivateField, inline_always, number, numbered};
use super::emitter::{Emitter, FastPath};
use crate::encode::step_addresses;
use calls::Calls;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use sentential_analysis::sorted::SortedSet;
use sentential_analysis::topdown::{Plan, RoutineId, StepId};
use sentential_analysis::{Symbol, TerminalId};
use sentential_format::StepAddress;
use std::collections::HashMap;
use steps::BodyWriter;

/// Beyond this many steps, code takes rustc too long, and the plan runs from its table.
const STEP_LIMIT: usize = 12_000;

/// What makes a plan too large to be code, if it is.
pub(super) fn excess(plan: &Plan) -> Option<String> {
    (plan.steps.len() > STEP_LIMIT).then(|| format!("it has more than {STEP_LIMIT} steps"))
}

/// The plan as code.
pub(super) fn emit(emitter: &Emitter, plan: &Plan) -> FastPath {
    let calls = Calls::new(plan, &emitter.lowered.grammar);
    let mut descent = Descent {
        emitter,
        plan,
        calls: &calls,
        addresses: step_addresses(plan),
        methods: TokenStream::new(),
        outlined: HashMap::new(),
        corner_counts: SortedSet::new(),
    };
    for index in 0..plan.routines.len() {
        if calls.live[index] {
            descent.routine(RoutineId::new(index));
        }
    }

    let entries = plan.entries.iter().map(|&id| descent.entry(id)).collect();
    let stack_limit = PrivateField {
        name: format_ident!("__stack"),
        ty: quote!(__rt::StackLimit),
        first_value: quote!(__rt::StackLimit::here()),
    };
    FastPath {
        items: descent.corner_counts.into_iter().map(corner_enum).collect(),
        fields: vec![stack_limit],
        methods: descent.methods,
        entries,
        hands_over: calls.guarded.contains(&true),
    }
}

/// The enum by which a loop over `count` corners knows which one it is at.
fn corner_enum(count: usize) -> TokenStream {
    let name = numbered("Corner", count);
    let members: Vec<_> = (0..count).map(|index| numbered("C", index)).collect();
    quote!(enum #name<#(#members),*> { #(#members(#members)),* })
}

/// The functions of a plan, as far as they have been written.
struct Descent<'a> {
    emitter: &'a Emitter<'a>,
    plan: &'a Plan,
    calls: &'a Calls,
    /// Where each step is in the tables, from which run-time decisions are made.
    addresses: Vec<StepAddress>,
    methods: TokenStream,
    /// The calls that stand for the branches of the current routine which have functions of their
    /// own.
    outlined: HashMap<StepId, TokenStream>,
    /// The sizes of the enums that loops over several corners need.
    corner_counts: SortedSet<usize>,
}

impl Descent<'_> {
    /// Named after its rule, so that profiles and backtraces can be read.
    fn name(&self, routine: RoutineId) -> Ident {
        let nonterminal = self.plan.routines[routine.index()].nonterminal;
        let rule = self.emitter.lowered.rule_of(nonterminal);
        let name = &self.emitter.module.language.rule(rule).name;

        let stem: String = name
            .chars()
            .take_while(char::is_ascii_alphanumeric)
            .collect();
        format_ident!("__{}_{}", stem.to_lowercase(), routine.0)
    }

    /// The nonterminal that `routine` reads.
    fn symbol(&self, routine: RoutineId) -> Symbol {
        Symbol::Nonterminal(self.plan.routines[routine.index()].nonterminal)
    }

    /// An `Option` of what `routine` reads. `__room` is how many more calls may nest, so a call
    /// that `nests` passes on one less.
    fn call(&self, routine: RoutineId, floor: u32, nests: bool) -> TokenStream {
        let name = self.name(routine);
        let less = nests.then(|| quote!(-1));
        let floor = number(floor);
        let floor = self.calls.climbs[routine.index()].then(|| quote!(, #floor));
        let arguments = &self.emitter.module.arguments;
        quote!(self.#name(__room #less #floor, #arguments))
    }

    /// The code that reads a whole input with `routine`.
    fn entry(&self, routine: RoutineId) -> TokenStream {
        let enter = self.calls.decides[routine.index()].then(|| quote!(self.__guard.enter_plan();));

        // The literal must fit an `isize` on any target.
        let max_depth = self.emitter.module.language.options.max_depth();
        let room = number(max_depth.min(i32::MAX.unsigned_abs()));

        let call = self.call(routine, 0, false);
        let end = self.emitter.take(TerminalId::END, &format_ident!("__end"));
        quote! {
            #enter
            let __room: isize = #room;
            let __value = #call?;
            #end
            __rt::Some(__value)
        }
    }

    /// Writes the function for `id`, and those that it is split into.
    fn routine(&mut self, id: RoutineId) {
        let name = self.name(id);
        let ty = self.emitter.slots.ty(self.symbol(id));
        let parameters = &self.emitter.module.parameters;
        let arguments = &self.emitter.module.arguments;
        let mut guard = self.calls.guarded[id.index()].then(|| self.guard(id));

        let outlined = &self.calls.outlined[id.index()];
        for &branch in outlined {
            let name = format_ident!("{name}_{}", branch.0);
            let body = BodyWriter::new(self).body(branch);
            self.methods.extend(quote! {
                #[inline(never)]
                fn #name(&mut self, __room: isize #parameters) -> __rt::Option<#ty> { #body }
            });

            let call = quote!(#guard return self.#name(__room, #arguments););
            self.outlined.insert(branch, call);
        }
        if !outlined.is_empty() {
            guard = None;
        }

        let first = self.plan.routines[id.index()].body;
        let body = BodyWriter::new(self).body(first);
        let inline = self.calls.inlined[id.index()].then(inline_always);
        let floor = self.calls.climbs[id.index()].then(|| quote!(, __floor: u32));
        self.methods.extend(quote! {
            #inline
            fn #name(&mut self, __room: isize #floor #parameters) -> __rt::Option<#ty> {
                #guard #body
            }
        });
    }

    /// Writes the function that hands `id` to the table machine, and gives the statement that
    /// calls it once the stack is deep.
    fn guard(&mut self, id: RoutineId) -> TokenStream {
        let emitter = self.emitter;
        let symbol = self.symbol(id);
        let routine = number(id.0);
        let start = quote! {
            __rt::Start::Routine { routine: #routine, floor: __floor, room: __room },
            &mut self.__cursor,
            &mut self.__guard
        };
        let run = builder::run(emitter, symbol, &quote!(self.__state), &start);

        let deep = numbered("deep", id.index());
        let ty = emitter.slots.ty(symbol);
        let parameters = &emitter.module.parameters;
        self.methods.extend(quote! {
            #[cold]
            #[inline(never)]
            fn #deep(&mut self, __room: isize, __floor: u32 #parameters) -> __rt::Option<#ty> {
                #run
            }
        });

        let arguments = &emitter.module.arguments;
        let floor = if self.calls.climbs[id.index()] {
            quote!(__floor)
        } else {
            quote!(0)
        };
        quote! {
            if __room <= 0 || self.__stack.is_reached() {
                return self.#deep(__room, #floor, #arguments);
            }
        }
    }
}
