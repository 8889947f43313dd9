//! The body of one routine.
//!
//! ```text
//! sum ::= sum "+" NUM | NUM;
//! ```
//!
//! becomes, in outline:
//!
//! ```text
//! let mut value0 = { take NUM; reduce };
//! loop { value0 = match next { "+" => { take "+"; take NUM; reduce } _ => return value0 } }
//! ```
//!
//! The routine's stack is known at every step, so it is a row of locals: `__value3` holds the
//! fourth symbol, and `__mark3` the gap before it. Rust has no `goto`, so the code that leads to a
//! corner is a block, and a reduction leaves that block with its value. Corners that lead to each
//! other, as `sum` does to itself, share a loop.

use super::Descent;
use super::calls::steps_from;
use super::decisions::{self, BranchCode};
use crate::emit::code::numbered;
use crate::emit::recipes::{self, Reduction, Surroundings};
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use sentential_analysis::sorted::SortedSet;
use sentential_analysis::topdown::{Corner, Step, StepId};
use sentential_analysis::{NonterminalId, ProductionId, Symbol, graph};
use std::collections::HashMap;

/// The block that yields the value for a group of corners.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Block {
    scope: StepId,
    /// The position of the group among those of its scope.
    group: usize,
}

impl Block {
    fn label(self) -> TokenStream {
        crate::emit::code::label(&format!("corner{}_{}", self.scope.0, self.group))
    }
}

/// Corners of one scope that all lead to each other, or one that is on no such cycle.
struct CornerGroup {
    corners: Vec<Corner>,
    is_loop: bool,
}

/// How a reduction gets to a corner.
#[derive(Clone)]
struct Exit {
    /// What to leave.
    block: Block,
    /// The variant to wrap the value in, if the block serves several corners.
    variant: Option<TokenStream>,
}

/// Writes the body of one function.
pub(super) struct BodyWriter<'a, 'b> {
    descent: &'a mut Descent<'b>,
    /// The symbols that have been read on the way to the current step.
    stack: Vec<Symbol>,
    /// For each corner of the open scopes.
    exits: HashMap<(StepId, NonterminalId), Exit>,
    /// The blocks that need a label.
    left_early: SortedSet<Block>,
    /// The depths of the marks that the code so far uses and does not bind. Code is put together
    /// from the end backwards, so a mark that nothing uses is never taken.
    wanted_marks: SortedSet<usize>,
}

impl<'a, 'b> BodyWriter<'a, 'b> {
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
        let code = self.steps(id, None);
        let mark = self.bind_mark(0);
        debug_assert!(self.wanted_marks.is_empty(), "every mark is bound");

        quote!(#mark #code)
    }

    /// The code from `id` on, which stands at the end of the block `tail`. It yields that block's
    /// value or jumps.
    fn steps(&mut self, mut id: StepId, tail: Option<Block>) -> TokenStream {
        let emitter = self.descent.emitter;
        let plan = self.descent.plan;
        let base = self.stack.len();
        let outer_marks = std::mem::take(&mut self.wanted_marks);

        // A row of steps that each read one symbol, and then one that ends the row.
        let mut reads = Vec::new();
        let end = loop {
            let local = numbered("value", self.stack.len());
            match *plan.step(id) {
                Step::Match { terminal, next } => {
                    reads.push(emitter.take(terminal, &local));
                    self.stack.push(Symbol::Terminal(terminal));
                    id = next;
                }
                Step::Call {
                    routine,
                    floor,
                    next,
                } => {
                    let nests = !self.descent.calls.returning[next.index()];
                    let call = self.descent.call(routine, floor, nests);
                    let step = self.descent.addresses[id.index()].0;
                    reads.push(match self.descent.calls.decides[routine.index()] {
                        true => quote! {
                            self.__guard.enter(#step);
                            let #local = #call?;
                            self.__guard.leave();
                        },
                        false => quote!(let #local = #call?;),
                    });
                    self.stack.push(self.descent.symbol(routine));
                    id = next;
                }
                Step::Require { next, .. } => {
                    let step = self.descent.addresses[id.index()].0;
                    let rest = self.steps(next, tail);
                    break quote!(self.__guard.require(#step, &mut self.__cursor)?; #rest);
                }
                Step::Choose {
                    ref branches,
                    ref cases,
                } => {
                    let mut written = Vec::new();
                    for position in decisions::taken(cases) {
                        let code = self.branch_or_call(branches[position as usize], tail);
                        written.push(BranchCode { position, code });
                    }
                    let step = self.descent.addresses[id.index()];
                    let grammar = &emitter.lowered.grammar;
                    let is_sure = |terminal| {
                        decisions::surely_takes(self.descent.plan, grammar, id, terminal)
                    };
                    break decisions::choose(emitter, step, cases, &written, &is_sure);
                }
                Step::Scope { body, ref corners } => break self.scope(id, body, corners, tail),
                Step::Reduce { production, scope } => break self.reduce(production, scope, tail),
                Step::Return => break quote!(return __rt::Some(__value0);),
            }
        };
        self.stack.truncate(base);

        let mut code = TokenStream::new();
        for (depth, read) in (base..).zip(reads) {
            code.extend(self.bind_mark(depth));
            code.extend(read);
        }
        code.extend(end);

        self.wanted_marks.extend(outer_marks);
        code
    }

    fn branch_or_call(&mut self, branch: StepId, tail: Option<Block>) -> TokenStream {
        match self.descent.outlined.remove(&branch) {
            Some(call) => call,
            None => self.steps(branch, tail),
        }
    }

    /// The statement that takes the mark before the symbol at `depth`, if later code uses it.
    fn bind_mark(&mut self, depth: usize) -> Option<TokenStream> {
        self.wanted_marks.take(&depth)?;

        let local = numbered("mark", depth);
        let mark = self.descent.emitter.source.mark();
        Some(quote!(let #local = #mark;))
    }

    /// Builds the value of `id`, and takes it to its corner in `scope`.
    fn reduce(&mut self, id: ProductionId, scope: StepId, tail: Option<Block>) -> TokenStream {
        let emitter = self.descent.emitter;
        let lhs = emitter.lowered.grammar.production(id).lhs;
        let Reduction {
            statements, value, ..
        } = self.build_value(id);

        if self.returns_at_once(scope, lhs) {
            // Clippy would have `Some(action()?)` written without either.
            return match value.clone().into_iter().last() {
                Some(TokenTree::Punct(_)) => {
                    quote!(#statements let __value = #value; return __rt::Some(__value);)
                }
                _ => quote!(#statements return __rt::Some(#value);),
            };
        }

        let exit = self.exits[&(scope, lhs)].clone();
        let value = match exit.variant {
            Some(variant) => Some(quote!(#variant(#value))),
            None => emitter.slots.kind(Symbol::Nonterminal(lhs)).map(|_| value),
        };
        if tail == Some(exit.block) {
            return quote!(#statements #value);
        }

        self.left_early.insert(exit.block);
        let label = exit.block.label();
        quote!(#statements break #label #value;)
    }

    /// The recipe of `id`, on the locals at the top of the stack.
    fn build_value(&mut self, id: ProductionId) -> Reduction {
        let emitter = self.descent.emitter;
        let rhs = &emitter.lowered.grammar.production(id).rhs;
        debug_assert!(self.stack.ends_with(rhs), "the symbols have been read");

        let top = self.stack.len();
        let base = top - rhs.len();
        let local = |depth: usize| {
            let kind = emitter.slots.kind(self.stack[depth]);
            kind.map(|_| numbered("value", depth))
        };
        let values: Vec<_> = (base..top).map(local).collect();

        // The gap after the last symbol is where the cursor is now, so it needs no local.
        let mark = |gap: usize| {
            if base + gap == top {
                return emitter.source.mark();
            }
            let local = numbered("mark", base + gap);
            quote!(#local)
        };
        let around = Surroundings {
            state: &quote!(self.__state),
            values: &values,
            mark: &mark,
        };

        let reduction = recipes::reduce(emitter, id, &around);
        let depths = reduction.marks.iter().map(|gap| base + gap);
        self.wanted_marks
            .extend(depths.filter(|&depth| depth < top));
        reduction
    }

    /// Such a corner needs no block, and a value that is built where it is returned is not copied.
    fn returns_at_once(&self, scope: StepId, nonterminal: NonterminalId) -> bool {
        let plan = self.descent.plan;
        *plan.step(plan.corner(scope, nonterminal)) == Step::Return
    }

    /// The block of each group holds the code of the body and of all earlier groups, which is
    /// everything that can lead to it.
    fn scope(
        &mut self,
        scope: StepId,
        body: StepId,
        corners: &[Corner],
        tail: Option<Block>,
    ) -> TokenStream {
        let groups = self.corner_groups(scope, body, corners);
        for (group, CornerGroup { corners, .. }) in groups.iter().enumerate() {
            let name = numbered("Corner", corners.len());
            for (position, corner) in corners.iter().enumerate() {
                let variant = numbered("C", position);
                let exit = Exit {
                    block: Block { scope, group },
                    variant: (corners.len() > 1).then(|| quote!(#name::#variant)),
                };
                self.exits.insert((scope, corner.nonterminal), exit);
            }
        }

        let block_or_tail = |group: usize| {
            if group < groups.len() {
                Some(Block { scope, group })
            } else {
                tail
            }
        };
        let mut code = self.steps(body, block_or_tail(0));
        for (index, group) in groups.iter().enumerate() {
            let block = Block {
                scope,
                group: index,
            };
            let after = if group.is_loop {
                Some(block)
            } else {
                block_or_tail(index + 1)
            };
            code = self.corner_group(group, block, &code, after);
        }

        let mark = self.bind_mark(self.stack.len());
        quote!(#mark #code)
    }

    /// The corners that can be reached, each group before those that it leads to.
    fn corner_groups(&self, scope: StepId, body: StepId, corners: &[Corner]) -> Vec<CornerGroup> {
        let edges: Vec<_> = corners
            .iter()
            .map(|corner| self.jumps(scope, corner.next, corners))
            .collect();
        let reached = graph::reachable(&edges, self.jumps(scope, body, corners));
        let components = graph::components(&edges);

        let group = |members: &Vec<usize>| CornerGroup {
            corners: members.iter().map(|&member| corners[member]).collect(),
            is_loop: components.cyclic[members[0]],
        };
        let in_order = components.members.iter().rev();
        in_order
            .filter(|members| reached[members[0]])
            .map(group)
            .collect()
    }

    /// The corners that a reduction under `root` can jump to, as positions in `corners`.
    fn jumps(&self, scope: StepId, root: StepId, corners: &[Corner]) -> Vec<usize> {
        let grammar = &self.descent.emitter.lowered.grammar;
        let mut targets = Vec::new();
        for step in steps_from(self.descent.plan, grammar, root) {
            if let Step::Reduce {
                production,
                scope: began_in,
            } = *step
                && began_in == scope
            {
                let lhs = grammar.production(production).lhs;
                if !self.returns_at_once(scope, lhs) {
                    targets.extend(corners.iter().position(|corner| corner.nonterminal == lhs));
                }
            }
        }
        targets
    }

    /// Binds the value that `before` yields as `block`, and goes on from the corners of `group`.
    fn corner_group(
        &mut self,
        group: &CornerGroup,
        block: Block,
        before: &TokenStream,
        tail: Option<Block>,
    ) -> TokenStream {
        let before = self.block(block, before);
        let local = numbered("value", self.stack.len());

        let mut types = Vec::new();
        let mut variants = Vec::new();
        let mut rests = Vec::new();
        for corner in &group.corners {
            let symbol = Symbol::Nonterminal(corner.nonterminal);
            let exit = &self.exits[&(block.scope, corner.nonterminal)];
            variants.push(exit.variant.clone());
            types.push(self.descent.emitter.slots.ty(symbol));

            self.stack.push(symbol);
            rests.push(self.steps(corner.next, tail));
            self.stack.pop();
        }

        if let ([ty], [rest]) = (&types[..], &rests[..]) {
            if !group.is_loop {
                return quote!(let #local: #ty = #before; #rest);
            }
            let again = self.block(block, rest);
            return quote!(let mut #local: #ty = #before; loop { #local = #again; });
        }

        self.descent.corner_counts.insert(group.corners.len());
        let name = numbered("Corner", group.corners.len());
        let dispatch = quote!(match __corner { #(#variants(#local) => { #rests })* });
        let again = self.block(block, &dispatch);
        quote!(let mut __corner: #name<#(#types),*> = #before; loop { __corner = #again; })
    }

    /// `code` in braces, with the label of `block` if the code uses it.
    fn block(&mut self, block: Block, code: &TokenStream) -> TokenStream {
        let label = self.left_early.take(&block).map(Block::label).into_iter();
        quote!(#(#label:)* { #code })
    }
}
