//! The body of one routine.
//!
//! The routine's stack is known at every step, so it is a row of locals: `__value3` holds the
//! fourth symbol, and `__mark3` the gap before it. A scope's corners are labelled blocks, and a
//! reduction leaves one with its value.

use super::calls::steps_from;
use super::{Descent, decisions};
use crate::emit::numbered;
use crate::emit::recipes::{self, Surroundings};
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use sentential_analysis::sorted::SortedSet;
use sentential_analysis::topdown::{Corner, Step, StepId};
use sentential_analysis::{NonterminalId, ProductionId, Symbol, graph};
use std::collections::HashMap;

/// The block that yields the value for a group of corners: their scope, and the position of the
/// group.
type Block = (StepId, usize);

pub(super) struct Writer<'a, 'b> {
    descent: &'a mut Descent<'b>,
    stack: Vec<Symbol>,
    /// How to reach each corner of the open scopes: the block to leave, and what to wrap the value
    /// in.
    exits: HashMap<(StepId, NonterminalId), (Block, TokenStream)>,
    /// The blocks that need a label.
    left_early: SortedSet<Block>,
    /// The marks that code written since they were last bound uses. Code is put together from the
    /// end backwards.
    wanted_marks: SortedSet<usize>,
}

impl<'a, 'b> Writer<'a, 'b> {
    pub fn new(descent: &'a mut Descent<'b>) -> Self {
        Self {
            descent,
            stack: Vec::new(),
            exits: HashMap::new(),
            left_early: SortedSet::new(),
            wanted_marks: SortedSet::new(),
        }
    }

    /// The body of a function that starts at `id`, with nothing read.
    pub fn body(mut self, id: StepId) -> TokenStream {
        let (code, mark) = (self.steps(id, None), self.bind_mark(0));
        quote!(#mark #code)
    }

    /// The code from `id` on, which stands at the end of the block `tail`. It yields that block's
    /// value or jumps.
    fn steps(&mut self, mut id: StepId, tail: Option<Block>) -> TokenStream {
        let (emitter, plan, base) = (self.descent.emitter, self.descent.plan, self.stack.len());
        let outer_marks = std::mem::take(&mut self.wanted_marks);
        let mut reads = Vec::new();
        let end = loop {
            let local = numbered("value", self.stack.len());
            let (symbol, code, next) = match *plan.step(id) {
                Step::Match { terminal, next } => (
                    Symbol::Terminal(terminal),
                    emitter.take(terminal, &local),
                    next,
                ),
                Step::Call {
                    routine,
                    floor,
                    next,
                } => {
                    let call = self.descent.call(
                        routine,
                        floor,
                        !self.descent.calls.returning[next.index()],
                    );
                    (
                        Symbol::Nonterminal(plan.routines[routine.index()].nonterminal),
                        quote!(let #local = #call?;),
                        next,
                    )
                }
                Step::Require { next, .. } => {
                    id = next;
                    continue;
                }
                Step::Choose {
                    ref branches,
                    ref cases,
                } => {
                    let branch = |number: u32| {
                        (number, self.branch_or_call(branches[number as usize], tail))
                    };
                    let branches: Vec<_> =
                        decisions::taken(cases).into_iter().map(branch).collect();
                    break decisions::choose(emitter, cases, &branches);
                }
                Step::Scope { body, ref corners } => break self.scope(id, body, corners, tail),
                Step::Reduce { production, scope } => break self.reduce(production, scope, tail),
                Step::Return => break quote!(return __rt::Some(__value0);),
            };
            self.stack.push(symbol);
            reads.push(code);
            id = next;
        };
        self.stack.truncate(base);
        let reads = reads
            .into_iter()
            .zip(base..)
            .map(|(read, depth)| [self.bind_mark(depth), read]);
        let code = reads.flatten().chain([end]).collect();
        self.wanted_marks.extend(outer_marks);
        code
    }

    fn bind_mark(&mut self, depth: usize) -> TokenStream {
        let (local, mark) = (numbered("mark", depth), self.descent.emitter.source.mark());
        if self.wanted_marks.take(&depth).is_some() {
            quote!(let #local = #mark;)
        } else {
            TokenStream::new()
        }
    }

    fn reduce(&mut self, id: ProductionId, scope: StepId, tail: Option<Block>) -> TokenStream {
        let emitter = self.descent.emitter;
        let production = emitter.lowered.grammar.production(id);
        let (top, base) = (self.stack.len(), self.stack.len() - production.rhs.len());
        let local = |depth: usize| {
            emitter
                .slots
                .kind(self.stack[depth])
                .map(|_| numbered("value", depth))
        };
        let values: Vec<_> = (base..top).map(local).collect();
        let mark = |gap: usize| match numbered("mark", base + gap) {
            _ if base + gap == top => emitter.source.mark(),
            local => quote!(#local),
        };
        let around = Surroundings {
            state: &quote!(self.__state),
            values: &values,
            mark: &mark,
        };
        let recipes::Reduction {
            statements,
            value,
            marks,
            ..
        } = recipes::reduce(emitter, id, &around);
        self.wanted_marks.extend(
            marks
                .into_iter()
                .map(|gap| base + gap)
                .filter(|&depth| depth < top),
        );
        if self.returns_at_once(scope, production.lhs) {
            // Clippy would have `Some(action()?)` written without either.
            return match value.clone().into_iter().last() {
                Some(TokenTree::Punct(_)) => {
                    quote!(#statements let __value = #value; return __rt::Some(__value);)
                }
                _ => quote!(#statements return __rt::Some(#value);),
            };
        }
        let (block, wrapper) = self.exits[&(scope, production.lhs)].clone();
        let has_value = emitter
            .slots
            .kind(Symbol::Nonterminal(production.lhs))
            .is_some();
        let value = if wrapper.is_empty() {
            has_value.then_some(value)
        } else {
            Some(quote!(#wrapper(#value)))
        };
        if tail == Some(block) {
            return quote!(#statements #value);
        }
        self.left_early.insert(block);
        let label = label(block);
        quote!(#statements break #label #value;)
    }

    /// Such a corner needs no block, and a value that is built where it is returned is not copied.
    fn returns_at_once(&self, scope: StepId, nonterminal: NonterminalId) -> bool {
        let plan = self.descent.plan;
        *plan.step(plan.corner(scope, nonterminal)) == Step::Return
    }

    fn branch_or_call(&mut self, branch: StepId, tail: Option<Block>) -> TokenStream {
        match self.descent.outlined.remove(&branch) {
            Some(call) => call,
            None => self.steps(branch, tail),
        }
    }

    fn block(&mut self, block: Block, code: &TokenStream) -> TokenStream {
        let label = self.left_early.take(&block).map(label).into_iter();
        quote!(#(#label:)* { #code })
    }

    /// The corners that a reduction under `root` can jump to, as positions in `corners`.
    fn jumps(&self, scope: StepId, root: StepId, corners: &[Corner]) -> Vec<usize> {
        let grammar = &self.descent.emitter.lowered.grammar;
        let target = |step: &Step| match *step {
            Step::Reduce {
                production,
                scope: own,
            } if own == scope => {
                let lhs = grammar.production(production).lhs;
                corners
                    .iter()
                    .position(|corner| corner.nonterminal == lhs)
                    .filter(|_| !self.returns_at_once(scope, lhs))
            }
            _ => None,
        };
        steps_from(self.descent.plan, grammar, root)
            .filter_map(target)
            .collect()
    }

    /// Corners that lead to each other share a loop. Each block holds the code of all that can lead
    /// to it.
    fn scope(
        &mut self,
        id: StepId,
        body: StepId,
        corners: &[Corner],
        tail: Option<Block>,
    ) -> TokenStream {
        let edges: Vec<_> = corners
            .iter()
            .map(|corner| self.jumps(id, corner.next, corners))
            .collect();
        let used = graph::reachable(&edges, self.jumps(id, body, corners));
        let components = graph::components(&edges);
        let groups: Vec<_> = components
            .members
            .iter()
            .rev()
            .filter(|members| used[members[0]])
            .collect();
        for (index, members) in groups.iter().enumerate() {
            for (position, &member) in members.iter().enumerate() {
                let (name, variant) = (numbered("Corner", members.len()), numbered("C", position));
                let wrapper = if members.len() > 1 {
                    quote!(#name::#variant)
                } else {
                    TokenStream::new()
                };
                self.exits
                    .insert((id, corners[member].nonterminal), ((id, index), wrapper));
            }
        }
        let depth = self.stack.len();
        let local = numbered("value", depth);
        let block_or_tail = |index: usize| {
            if index < groups.len() {
                Some((id, index))
            } else {
                tail
            }
        };
        let mut code = self.steps(body, block_or_tail(0));
        for (index, members) in groups.iter().enumerate() {
            let (before, is_loop) = (
                self.block((id, index), &code),
                components.cyclic[members[0]],
            );
            let (mut types, mut wrappers, mut rests) = (Vec::new(), Vec::new(), Vec::new());
            for corner in members.iter().map(|&member| corners[member]) {
                self.stack.push(Symbol::Nonterminal(corner.nonterminal));
                types.push(
                    self.descent
                        .emitter
                        .slots
                        .ty(Symbol::Nonterminal(corner.nonterminal)),
                );
                wrappers.push(self.exits[&(id, corner.nonterminal)].1.clone());
                rests.push(self.steps(corner.next, block_or_tail(index + usize::from(!is_loop))));
                self.stack.pop();
            }
            code = if members.len() > 1 {
                self.descent.corner_counts.insert(members.len());
                let name = numbered("Corner", members.len());
                let again = self.block(
                    (id, index),
                    &quote!(match __corner { #(#wrappers(#local) => { #rests })* }),
                );
                quote!(let mut __corner: #name<#(#types),*> = #before; loop { __corner = #again; })
            } else if is_loop {
                let again = self.block((id, index), &rests[0]);
                quote!(let mut #local: #(#types)* = #before; loop { #local = #again; })
            } else {
                quote!(let #local: #(#types)* = #before; #(#rests)*)
            };
        }
        let mark = self.bind_mark(depth);
        quote!(#mark #code)
    }
}

fn label((scope, index): Block) -> TokenStream {
    crate::emit::label(&format!("corner{}_{index}", scope.0))
}
