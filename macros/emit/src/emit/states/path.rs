//! One run of the automaton at compile time, from a state in which a parse rests to the next.
//!
//! ```text
//! pair ::= NAME "=" value;
//! value ::= NUMBER | "[" pair* "]";
//! ```
//!
//! After `NAME` there is one way on, so the code for that state goes straight on to take `"="`. If
//! a `NUMBER` follows, it reduces `value` and `pair` too, and all their symbols are still in
//! locals. After `"["` the way leads to states that other paths share. There the path moves what it
//! holds to the real stacks, and **rests**: it returns the number of the state to go on in.

use super::shape::{Shape, UNSHARED_LIMIT};
use super::{ACCEPT, value_stack};
use crate::emit::code::{grouped, number, numbered};
use crate::emit::emitter::Emitter;
use crate::emit::recipes::{self, Reduction, Surroundings};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use sentential_analysis::lr::{Action, StateId};
use sentential_analysis::sorted::{Arrange, SortedSet};
use sentential_analysis::{ProductionId, Symbol, TerminalId};

/// How many states a path may copy that other paths lead to as well.
const COPY_LIMIT: usize = 4;

/// How many states a path may pass in all.
const LENGTH_LIMIT: usize = 12;

/// The names of the value and the mark of one symbol.
#[derive(Clone, Copy)]
struct Locals(usize);

impl Locals {
    fn value(self) -> Ident {
        numbered("value", self.0)
    }

    fn mark(self) -> Ident {
        numbered("mark", self.0)
    }
}

/// A symbol that is still in locals, and the state after it.
#[derive(Clone)]
struct Held {
    symbol: Symbol,
    state: StateId,
    locals: Locals,
}

/// A state that a nonterminal leads to after a reduction.
struct Goto {
    target: StateId,
    /// The states that the reduction can uncover and that lead there.
    from: SortedSet<StateId>,
}

/// The states that some path ends in.
type Rests = SortedSet<StateId>;

/// What is known at one point in the function of a state. It is copied where the code branches.
#[derive(Clone)]
pub(super) struct Path<'a> {
    emitter: &'a Emitter<'a>,
    shape: &'a Shape<'a>,
    /// The states that can be on top of the real stack.
    beneath: SortedSet<StateId>,
    held: Vec<Held>,
    /// The tokens that can come next, once the path has looked.
    lookahead: Option<Vec<TerminalId>>,
    visited: Vec<StateId>,
    /// How many of the visited states also have code elsewhere.
    copies: usize,
    /// The names that were given out last.
    newest: Locals,
}

impl<'a> Path<'a> {
    /// The body of the function for `state`, which is on the stack already.
    pub fn resume(
        emitter: &'a Emitter<'a>,
        shape: &'a Shape<'a>,
        state: StateId,
        rests: &mut Rests,
    ) -> TokenStream {
        let path = Self {
            emitter,
            shape,
            beneath: shape.members(state),
            held: Vec::new(),
            lookahead: None,
            visited: vec![state],
            copies: 0,
            newest: Locals(0),
        };
        path.act(state, rests)
    }

    fn new_locals(&mut self) -> Locals {
        self.newest.0 += 1;
        self.newest
    }

    /// The actions of `state` that the tokens which can come next leave open.
    fn open_actions(&self, state: StateId) -> Vec<(&'a Action, Vec<TerminalId>)> {
        let mut groups = grouped(&self.shape.automaton.states[state.index()].actions);
        if let Some(lookahead) = &self.lookahead {
            for (_, terminals) in &mut groups {
                terminals.retain(|terminal| lookahead.contains(terminal));
            }
            groups.retain(|(_, terminals)| !terminals.is_empty());
        }
        groups
    }

    /// Looks at the next token, and does what `state` does on it.
    fn act(&self, state: StateId, rests: &mut Rests) -> TokenStream {
        let mut arms = Vec::new();
        for (action, terminals) in self.open_actions(state) {
            let mut path = self.clone();
            path.lookahead = Some(terminals.clone());

            let code = path.perform(action, terminals[0], 0, rests);
            arms.push((terminals, code));
        }

        let actions = &self.shape.automaton.states[state.index()].actions;
        let is_shifted = |terminal| {
            let index = actions.binary_search_by_key(&terminal, |&(on, _)| on);
            index.is_ok_and(|index| matches!(actions[index].1, Action::Shift(_)))
        };
        self.emitter.source.select(&arms, &is_shifted)
    }

    /// `next` is the token to take if the action is a shift, and `ahead` is how many tokens beyond
    /// it have been looked at.
    fn perform(
        mut self,
        action: &Action,
        next: TerminalId,
        ahead: usize,
        rests: &mut Rests,
    ) -> TokenStream {
        match *action {
            Action::Reject => quote!(__rt::None),
            Action::Shift(state) => self.shift(next, state, rests),
            Action::Reduce(production) => self.reduce(production, rests),
            Action::Peek(ref later) => {
                self.stop_running_ahead();

                let mut arms = Vec::new();
                for (action, terminals) in grouped(later) {
                    let code = self.clone().perform(action, next, ahead + 1, rests);
                    arms.push((terminals, code));
                }
                self.emitter.source.peek(ahead + 1, &arms)
            }
            Action::Try(ref tried) => {
                self.stop_running_ahead();

                // The look ahead starts from the real stack, so nothing may stay in locals.
                let store = self.store_held();
                if let Some(top) = self.held.last() {
                    self.beneath = SortedSet::of(top.state);
                    self.held.clear();
                }

                let mut arms = TokenStream::new();
                for (position, action) in tried.iter().enumerate() {
                    let code = self.clone().perform(action, next, ahead, rests);
                    arms.extend(if position + 1 == tried.len() {
                        quote!(_ => { #code })
                    } else {
                        quote!(#position => { #code })
                    });
                }
                quote! {
                    #store
                    match self.__states.settle(&mut self.__guard, &mut self.__cursor)? { #arms }
                }
            }
        }
    }

    /// Makes the path rest in the next state that it enters. This keeps code small where several
    /// arms repeat one action.
    fn stop_running_ahead(&mut self) {
        self.copies = COPY_LIMIT;
        self.visited.resize(LENGTH_LIMIT, self.visited[0]);
    }

    fn shift(mut self, terminal: TerminalId, state: StateId, rests: &mut Rests) -> TokenStream {
        let locals = self.new_locals();
        let take = self.emitter.take(terminal, &locals.value());
        if terminal == TerminalId::END {
            let store = self.store_held();
            return quote!(#take #store __rt::Some(#ACCEPT));
        }

        let symbol = Symbol::Terminal(terminal);
        let mark = self.bind_mark(symbol, locals, &self.emitter.source.mark());

        self.lookahead = None;
        let rest = self.enter(symbol, state, rests);
        quote!(#mark #take #rest)
    }

    /// The statement that keeps `mark` in `locals`, if `symbol` needs it.
    fn bind_mark(&self, symbol: Symbol, locals: Locals, mark: &TokenStream) -> Option<TokenStream> {
        let local = locals.mark();
        let is_needed = self.shape.is_marked(symbol);
        is_needed.then(|| quote!(let #local = #mark;))
    }

    /// Goes on in `state`, with `symbol` in the newest locals.
    fn enter(mut self, symbol: Symbol, state: StateId, rests: &mut Rests) -> TokenStream {
        self.held.push(Held {
            symbol,
            state,
            locals: self.newest,
        });

        // Code that no other path has is always worth writing here. A copy is only if it is short.
        let is_only_way_in = self.copies == 0
            && matches!(symbol, Symbol::Terminal(_))
            && self.shape.has_one_way_in(state);
        let is_cheap_copy = self.open_actions(state).len() <= 1 && self.copies < COPY_LIMIT;
        let may_go_on = !self.visited.contains(&state) && self.visited.len() < LENGTH_LIMIT;
        if may_go_on && (is_only_way_in || is_cheap_copy) {
            self.visited.push(state);
            self.copies += usize::from(!is_only_way_in);
            return self.act(state, rests);
        }

        let representative = self.shape.representative(state);
        rests.insert(representative);

        let store = self.store_held();
        let id = representative.0;
        quote!(#store __rt::Some(#id))
    }

    /// Moves what is held to the real stacks.
    fn store_held(&self) -> TokenStream {
        let mut code = TokenStream::new();
        for held in &self.held {
            code.extend(self.store(held.symbol, held.locals));
            if self.shape.is_pushed(held.state) {
                let id = number(held.state.0);
                code.extend(quote!(self.__states.push(#id, &mut self.__guard)?;));
            }
        }
        code
    }

    /// Moves the value and the mark of `symbol` to their stacks, as far as it has them.
    fn store(&self, symbol: Symbol, locals: Locals) -> TokenStream {
        let mut code = TokenStream::new();
        if let Some(stack) = value_stack(self.emitter, symbol) {
            let value = locals.value();
            code.extend(quote!(__rt::push(&mut self.#stack, #value);));
        }
        if self.shape.is_marked(symbol) {
            let mark = locals.mark();
            code.extend(quote!(__rt::push(&mut self.__marks, #mark);));
        }
        code
    }

    fn reduce(mut self, id: ProductionId, rests: &mut Rests) -> TokenStream {
        let emitter = self.emitter;
        let production = emitter.lowered.grammar.production(id);
        let mut code = TokenStream::new();
        let popped = self.pop(&production.rhs, &mut code);

        let symbols = production.rhs.iter().zip(&popped);
        let values: Vec<_> = symbols
            .map(|(&symbol, locals)| emitter.slots.kind(symbol).map(|_| locals.value()))
            .collect();
        let mark = |gap: usize| match popped.get(gap).map(|locals| locals.mark()) {
            Some(local) => quote!(#local),
            None => emitter.source.mark(),
        };
        let around = Surroundings {
            state: &quote!(self.__state),
            values: &values,
            mark: &mark,
        };
        let Reduction {
            statements, value, ..
        } = recipes::reduce(emitter, id, &around);
        code.extend(statements);

        let lhs = Symbol::Nonterminal(production.lhs);
        let locals = self.new_locals();
        if emitter.slots.kind(lhs).is_some() {
            let local = locals.value();
            let ty = emitter.slots.ty(lhs);
            code.extend(quote!(let #local: #ty = #value;));
        }
        code.extend(self.bind_mark(lhs, locals, &mark(0)));

        code.extend(self.goto(lhs, rests));
        code
    }

    /// Takes `symbols` from those held, and adds the `code` that takes the rest from the real
    /// stacks. Gives the locals of each.
    fn pop(&mut self, symbols: &[Symbol], code: &mut TokenStream) -> Vec<Locals> {
        let mut popped = Vec::new();
        let mut states = 0_usize;
        for &symbol in symbols.iter().rev() {
            if let Some(held) = self.held.pop() {
                debug_assert_eq!(held.symbol, symbol);
                popped.push(held.locals);
                continue;
            }

            let locals = self.new_locals();
            popped.push(locals);
            if let Some(stack) = value_stack(self.emitter, symbol) {
                let value = locals.value();
                code.extend(quote!(let #value = __rt::pop(&mut self.#stack);));
            }
            code.extend(self.bind_mark(symbol, locals, &quote!(__rt::pop(&mut self.__marks))));

            let is_pushed = |&state: &StateId| self.shape.is_pushed(state);
            states += usize::from(self.beneath.iter().any(is_pushed));
            self.beneath = self.shape.under(&self.beneath);
        }

        if states > 0 {
            code.extend(quote!(self.__states.pop(#states);));
        }
        popped.reverse();
        popped
    }

    /// Goes on in the state that `lhs` leads to. Its value is in the newest locals.
    fn goto(self, lhs: Symbol, rests: &mut Rests) -> TokenStream {
        let gotos = self.gotos(lhs);
        let count = gotos.len();
        if count > UNSHARED_LIMIT {
            return self.goto_by_stack(lhs, &gotos, rests);
        }

        let mut arms = Vec::new();
        for (index, goto) in gotos.into_iter().enumerate() {
            let pattern = pattern(&goto.from, index + 1 == count);
            let mut path = self.clone();
            if path.held.is_empty() {
                path.beneath = goto.from;
            }
            path.copies += usize::from(count > 1);

            let code = path.enter(lhs, goto.target, rests);
            if count == 1 {
                return code;
            }
            arms.push(quote!(#pattern => { #code }));
        }
        quote!(match self.__states.top() { #(#arms)* })
    }

    /// Where `lhs` can lead. The target with the most sources comes last, to be the default arm.
    fn gotos(&self, lhs: Symbol) -> Vec<Goto> {
        let uncovered = match self.held.last() {
            Some(held) => SortedSet::of(held.state),
            None => self.beneath.clone(),
        };

        let mut gotos: Vec<Goto> = Vec::new();
        for state in uncovered {
            let Some(target) = self.shape.automaton.states[state.index()].transition(lhs) else {
                continue;
            };
            match gotos.iter_mut().find(|goto| goto.target == target) {
                Some(goto) => _ = goto.from.insert(state),
                None => gotos.push(Goto {
                    target,
                    from: SortedSet::of(state),
                }),
            }
        }
        gotos.arrange_by(|goto| goto.from.len());
        gotos
    }

    /// With many states to go to, the value is stored once and the state is looked up without a
    /// jump.
    fn goto_by_stack(&self, lhs: Symbol, gotos: &[Goto], rests: &mut Rests) -> TokenStream {
        debug_assert!(self.held.is_empty(), "a known state has one goto");

        let shape = self.shape;
        rests.extend(gotos.iter().map(|goto| shape.representative(goto.target)));

        let look_up = |result: &dyn Fn(StateId) -> StateId| {
            let arms = gotos.iter().enumerate().map(|(index, goto)| {
                let pattern = pattern(&goto.from, index + 1 == gotos.len());
                let id = number(result(goto.target).0);
                quote!(#pattern => #id,)
            });
            quote!(match __uncovered { #(#arms)* })
        };
        let target = look_up(&|target| target);
        let representative = look_up(&|target| shape.representative(target));

        let pushed: Vec<_> = gotos
            .iter()
            .filter(|goto| shape.is_pushed(goto.target))
            .map(|goto| number(goto.target.0))
            .collect();
        let push = (!pushed.is_empty()).then(|| {
            quote! {
                if let __state @ (#(#pushed)|*) = #target {
                    self.__states.push(__state, &mut self.__guard)?;
                }
            }
        });

        let store = self.store(lhs, self.newest);
        quote! {
            #store
            let __uncovered = self.__states.top();
            #push
            __rt::Some(#representative)
        }
    }
}

/// Matches `states`, or anything if it is the last arm.
fn pattern(states: &SortedSet<StateId>, is_last: bool) -> TokenStream {
    if is_last {
        return quote!(_);
    }
    let numbers = states.iter().map(|state| number(state.0));
    quote!(#(#numbers)|*)
}
