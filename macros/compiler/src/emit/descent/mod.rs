//! A top-down plan as one typed function for each routine.
//!
//! Recursion is cheap but the thread's stack is small. So every cycle of calls has a guarded
//! function, which hands its routine to the table machine once calls run deep. That machine keeps
//! its stack on the heap.

mod calls;
mod decisions;
mod steps;

use super::{Emitter, FastPath, builder, inline_always, number, numbered};
use calls::Calls;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use sentential_analysis::sorted::SortedSet;
use sentential_analysis::topdown::{Plan, RoutineId, StepId};
use sentential_analysis::{Symbol, TerminalId};
use std::collections::HashMap;
use steps::Writer;

/// Beyond this many steps, code takes rustc too long, and the plan runs from its table.
const STEP_LIMIT: usize = 12_000;

pub(super) fn emit(emitter: &Emitter, plan: &Plan) -> Option<FastPath> {
    if plan.steps.len() > STEP_LIMIT {
        return None;
    }
    let calls = Calls::new(plan, &emitter.lowered.grammar);
    let mut descent = Descent {
        emitter,
        plan,
        calls: &calls,
        methods: TokenStream::new(),
        outlined: HashMap::new(),
        corner_counts: SortedSet::new(),
    };
    for id in (0..plan.routines.len())
        .map(RoutineId::new)
        .filter(|id| calls.live[id.index()])
    {
        descent.routine(id);
    }
    let depth = number(
        emitter
            .module
            .language
            .options
            .max_depth()
            .min(i32::MAX.unsigned_abs()),
    );
    let entry = |&routine: &RoutineId| {
        let check = plan
            .is_dynamic()
            .then(|| quote!(self.__guard.check().ok()?;));
        let (call, end) = (
            descent.call(routine, 0, false),
            emitter.take(TerminalId::END, &format_ident!("__end")),
        );
        quote!(#check let __room: isize = #depth; let __value = #call?; #end __rt::Some(__value))
    };
    let entries = plan.entries.iter().map(entry).collect();
    let corner_enums = descent.corner_counts.iter().map(|&count| {
        let (name, members) = (
            numbered("Corner", count),
            (0..count)
                .map(|index| numbered("C", index))
                .collect::<Vec<_>>(),
        );
        quote!(enum #name<#(#members),*> { #(#members(#members)),* })
    });
    Some(FastPath {
        items: corner_enums.collect(),
        fields: vec![(
            format_ident!("__stack"),
            quote!(__rt::StackLimit),
            quote!(__rt::StackLimit::here()),
        )],
        methods: descent.methods,
        entries,
        hands_over: calls.guarded.contains(&true),
    })
}

struct Descent<'a> {
    emitter: &'a Emitter<'a>,
    plan: &'a Plan,
    calls: &'a Calls,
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
        let rule = self
            .emitter
            .lowered
            .rule_of(self.plan.routines[routine.index()].nonterminal);
        let name = &self.emitter.module.language.rule(rule).name;
        let stem: String = name
            .chars()
            .take_while(char::is_ascii_alphanumeric)
            .collect();
        format_ident!("__{}_{}", stem.to_lowercase(), routine.0)
    }

    /// An `Option` of what `routine` reads. A call that `nests` leaves it less room.
    fn call(&self, routine: RoutineId, floor: u32, nests: bool) -> TokenStream {
        let (name, arguments) = (self.name(routine), &self.emitter.module.arguments);
        let floor = self.calls.climbs[routine.index()]
            .then(|| number(floor))
            .into_iter();
        let less = nests.then(|| quote!(-1));
        quote!(self.#name(__room #less #(, #floor)*, #arguments))
    }

    fn routine(&mut self, id: RoutineId) {
        let (emitter, routine) = (self.emitter, self.plan.routines[id.index()]);
        let (name, symbol) = (self.name(id), Symbol::Nonterminal(routine.nonterminal));
        let (ty, parameters, arguments) = (
            emitter.slots.ty(symbol),
            &emitter.module.parameters,
            &emitter.module.arguments,
        );
        let climbs = self.calls.climbs[id.index()];
        let (floor_parameter, floor) = if climbs {
            (quote!(, __floor: u32), quote!(__floor))
        } else {
            (quote!(), quote!(0))
        };
        let mut guard = None;
        if self.calls.guarded[id.index()] {
            let (deep, routine) = (numbered("deep", id.index()), number(id.0));
            let start = quote!(__rt::Start::Routine { routine: #routine, floor: __floor, room: __room }, &mut self.__cursor, &mut self.__guard);
            let run = builder::run(emitter, symbol, &quote!(self.__state), &start);
            self.methods.extend(quote! {
                #[cold]
                #[inline(never)]
                fn #deep(&mut self, __room: isize, __floor: u32 #parameters) -> __rt::Option<#ty> { #run }
            });
            guard = Some(quote! {
                if __room <= 0 || self.__stack.is_reached() { return self.#deep(__room, #floor, #arguments); }
            });
        }
        for &branch in &self.calls.outlined[id.index()] {
            let (name, body) = (
                format_ident!("{name}_{}", branch.0),
                Writer::new(self).body(branch),
            );
            self.methods.extend(
                quote!(#[inline(never)] fn #name(&mut self, __room: isize #parameters) -> __rt::Option<#ty> { #body }),
            );
            self.outlined.insert(
                branch,
                quote!(#guard return self.#name(__room, #arguments);),
            );
        }
        guard.take_if(|_| !self.outlined.is_empty());
        let body = Writer::new(self).body(routine.body);
        let inline = if self.calls.inlined[id.index()] {
            inline_always()
        } else {
            TokenStream::new()
        };
        self.methods.extend(quote! {
            #inline
            fn #name(&mut self, __room: isize #floor_parameter #parameters) -> __rt::Option<#ty> { #guard #body }
        });
    }
}
