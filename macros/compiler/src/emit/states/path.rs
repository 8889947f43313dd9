//! One run of the automaton at compile time, from a state in which a parse rests to the next.

use super::ACCEPT;
use super::shape::Shape;
use crate::emit::recipes::{self, Surroundings};
use crate::emit::{Emitter, grouped, number, numbered};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use sentential_analysis::lr::{Action, StateId};
use sentential_analysis::sorted::{Arrange, SortedSet};
use sentential_analysis::{ProductionId, Symbol, TerminalId};

/// How many states a path may copy that other paths lead to as well, and how many it may pass in
/// all.
const COPY_LIMIT: usize = 4;
const LENGTH_LIMIT: usize = 12;

/// A symbol that is still in locals, and the state after it.
#[derive(Clone)]
struct Held {
    symbol: Symbol,
    state: StateId,
    /// Tells its locals from those of other symbols.
    serial: usize,
}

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
    copies: usize,
    serial: usize,
}

/// The states that some path ends in.
type Rests = SortedSet<StateId>;

impl<'a> Path<'a> {
    /// The body of the function for `state`, which is on the stack already.
    pub fn resume(
        emitter: &'a Emitter<'a>,
        shape: &'a Shape<'a>,
        state: StateId,
        rests: &mut Rests,
    ) -> TokenStream {
        let (held, lookahead, copies, serial) = Default::default();
        let path = Self {
            emitter,
            shape,
            beneath: shape.members(state),
            held,
            lookahead,
            visited: vec![state],
            copies,
            serial,
        };
        path.act(state, rests)
    }

    /// The actions of `state` that the tokens which can come next leave open.
    fn open_actions(&self, state: StateId) -> Vec<(&'a Action, Vec<TerminalId>)> {
        let mut groups = grouped(&self.shape.automaton.states[state.index()].actions);
        if let Some(lookahead) = &self.lookahead {
            groups.iter_mut().for_each(|(_, terminals)| {
                terminals.retain(|terminal| lookahead.contains(terminal))
            });
            groups.retain(|(_, terminals)| !terminals.is_empty());
        }
        groups
    }

    fn act(&self, state: StateId, rests: &mut Rests) -> TokenStream {
        let arm = |(action, terminals): (&Action, Vec<TerminalId>)| {
            let code = Self {
                lookahead: Some(terminals.clone()),
                ..self.clone()
            }
            .perform(action, terminals[0], 0, rests);
            (terminals, code)
        };
        self.emitter.source.select(
            &self
                .open_actions(state)
                .into_iter()
                .map(arm)
                .collect::<Vec<_>>(),
        )
    }

    /// `next` is the token to take if the action is a shift.
    fn perform(
        mut self,
        action: &Action,
        next: TerminalId,
        ahead: usize,
        rests: &mut Rests,
    ) -> TokenStream {
        match *action {
            Action::Reject => quote!(__rt::None),
            Action::Reduce(production) => self.reduce(production, rests),
            Action::Peek(ref later) => {
                // Each arm repeats its action, so none of them runs ahead.
                self.copies = COPY_LIMIT;
                self.visited.resize(LENGTH_LIMIT, self.visited[0]);
                let arm = |(action, terminals)| {
                    (
                        terminals,
                        self.clone().perform(action, next, ahead + 1, rests),
                    )
                };
                self.emitter.source.peek(
                    ahead + 1,
                    &grouped(later).into_iter().map(arm).collect::<Vec<_>>(),
                )
            }
            Action::Shift(state) => {
                let symbol = Symbol::Terminal(next);
                self.serial += 1;
                let (local, mark) = (numbered("mark", self.serial), self.emitter.source.mark());
                let mark = self
                    .shape
                    .is_marked(symbol)
                    .then(|| quote!(let #local = #mark;));
                let take = self.emitter.take(next, &numbered("value", self.serial));
                if next == TerminalId::END {
                    let store = self.store();
                    return quote!(#take #store __rt::Some(#ACCEPT));
                }
                self.lookahead = None;
                let rest = self.enter(symbol, state, rests);
                quote!(#mark #take #rest)
            }
        }
    }

    /// Goes on in `state`, with `symbol` in the newest locals.
    fn enter(mut self, symbol: Symbol, state: StateId, rests: &mut Rests) -> TokenStream {
        self.held.push(Held {
            symbol,
            state,
            serial: self.serial,
        });
        let is_copy = !(self.copies == 0
            && matches!(symbol, Symbol::Terminal(_))
            && self.shape.has_one_way_in(state));
        let is_cheap = self.open_actions(state).len() <= 1 && self.copies < COPY_LIMIT;
        if self.visited.contains(&state)
            || self.visited.len() >= LENGTH_LIMIT
            || is_copy && !is_cheap
        {
            let (store, spokesman) = (self.store(), self.shape.spokesman(state));
            rests.insert(spokesman);
            let id = spokesman.0;
            return quote!(#store __rt::Some(#id));
        }
        self.visited.push(state);
        self.copies += usize::from(is_copy);
        self.act(state, rests)
    }

    /// Moves what is held to the real stacks.
    fn store(&self) -> TokenStream {
        let mut code = TokenStream::new();
        for &Held {
            symbol,
            state,
            serial,
        } in &self.held
        {
            let (value, mark, id) = (
                numbered("value", serial),
                numbered("mark", serial),
                number(state.0),
            );
            code.extend(
                self.stack_of(symbol)
                    .map(|stack| quote!(__rt::push(&mut self.#stack, #value);)),
            );
            code.extend(
                self.shape
                    .is_marked(symbol)
                    .then(|| quote!(__rt::push(&mut self.__marks, #mark);)),
            );
            code.extend(
                self.shape
                    .is_pushed(state)
                    .then(|| quote!(self.__states.push(#id, &mut self.__guard)?;)),
            );
        }
        code
    }

    fn stack_of(&self, symbol: Symbol) -> Option<Ident> {
        self.emitter
            .slots
            .kind(symbol)
            .map(|kind| numbered("values", kind))
    }

    fn reduce(mut self, id: ProductionId, rests: &mut Rests) -> TokenStream {
        let (emitter, production) = (self.emitter, self.emitter.lowered.grammar.production(id));
        let (pops, serials) = self.pop(&production.rhs);
        let local = |(&symbol, &serial): (&Symbol, &usize)| {
            self.stack_of(symbol).map(|_| numbered("value", serial))
        };
        let values: Vec<_> = production.rhs.iter().zip(&serials).map(local).collect();
        let mark = |gap: usize| match serials.get(gap).map(|&serial| numbered("mark", serial)) {
            Some(local) => quote!(#local),
            None => emitter.source.mark(),
        };
        let around = Surroundings {
            state: &quote!(self.__state),
            values: &values,
            mark: &mark,
        };
        let recipes::Reduction {
            statements, value, ..
        } = recipes::reduce(emitter, id, &around);
        let lhs = Symbol::Nonterminal(production.lhs);
        self.serial += 1;
        let (value_local, mark_local, first_mark) = (
            numbered("value", self.serial),
            numbered("mark", self.serial),
            mark(0),
        );
        let mut code = quote!(#pops #statements);
        let ty = emitter.slots.ty(lhs);
        code.extend(
            self.stack_of(lhs)
                .map(|_| quote!(let #value_local: #ty = #value;)),
        );
        code.extend(
            self.shape
                .is_marked(lhs)
                .then(|| quote!(let #mark_local = #first_mark;)),
        );
        code.extend(self.goto(lhs, rests));
        code
    }

    /// Takes `symbols` from those held, and the rest from the real stacks. Returns the serial of
    /// each one's locals.
    fn pop(&mut self, symbols: &[Symbol]) -> (TokenStream, Vec<usize>) {
        let (mut code, mut serials, mut states) =
            (TokenStream::new(), vec![0; symbols.len()], 0_usize);
        for (&symbol, serial) in symbols.iter().zip(&mut serials).rev() {
            if let Some(held) = self.held.pop() {
                *serial = held.serial;
                continue;
            }
            self.serial += 1;
            *serial = self.serial;
            let (value, mark) = (
                numbered("value", self.serial),
                numbered("mark", self.serial),
            );
            code.extend(
                self.stack_of(symbol)
                    .map(|stack| quote!(let #value = __rt::pop(&mut self.#stack);)),
            );
            code.extend(
                self.shape
                    .is_marked(symbol)
                    .then(|| quote!(let #mark = __rt::pop(&mut self.__marks);)),
            );
            states += usize::from(
                self.beneath
                    .iter()
                    .any(|&state| self.shape.is_pushed(state)),
            );
            self.beneath = self.shape.under(&self.beneath);
        }
        code.extend((states > 0).then(|| quote!(self.__states.pop(#states);)));
        (code, serials)
    }

    fn goto(self, lhs: Symbol, rests: &mut Rests) -> TokenStream {
        let uncovered = self
            .held
            .last()
            .map_or_else(|| self.beneath.clone(), |held| SortedSet::of(held.state));
        let mut targets: Vec<(StateId, SortedSet<StateId>)> = Vec::new();
        for from in uncovered {
            let Some(to) = self.shape.automaton.states[from.index()].transition(lhs) else {
                continue;
            };
            match targets.iter_mut().find(|target| target.0 == to) {
                Some(target) => drop(target.1.insert(from)),
                None => targets.push((to, SortedSet::of(from))),
            }
        }
        targets.arrange_by(|(_, from)| from.len());
        let count = targets.len();
        if count > super::shape::UNSHARED_LIMIT {
            return self.goto_by_stack(lhs, &targets, rests);
        }
        let mut arms = Vec::new();
        for (index, (to, from)) in targets.into_iter().enumerate() {
            let pattern = pattern(&from, index + 1 == count);
            let mut path = self.clone();
            if path.held.is_empty() {
                path.beneath = from;
            }
            path.copies += usize::from(count > 1);
            let code = path.enter(lhs, to, rests);
            if count == 1 {
                return code;
            }
            arms.push(quote!(#pattern => { #code }));
        }
        quote!(match self.__states.top() { #(#arms)* })
    }

    /// With many states to go to, the value is stored once and the state is looked up without a
    /// jump.
    fn goto_by_stack(
        &self,
        lhs: Symbol,
        targets: &[(StateId, SortedSet<StateId>)],
        rests: &mut Rests,
    ) -> TokenStream {
        let (value, mark) = (
            numbered("value", self.serial),
            numbered("mark", self.serial),
        );
        let store_value = self
            .stack_of(lhs)
            .map(|stack| quote!(__rt::push(&mut self.#stack, #value);));
        let store_mark = self
            .shape
            .is_marked(lhs)
            .then(|| quote!(__rt::push(&mut self.__marks, #mark);));
        let lookup = |number_of: &dyn Fn(StateId) -> StateId| {
            let arms = targets.iter().enumerate().map(|(index, (to, from))| {
                let (pattern, to) = (
                    pattern(from, index + 1 == targets.len()),
                    number(number_of(*to).0),
                );
                quote!(#pattern => #to,)
            });
            quote!(match __uncovered { #(#arms)* })
        };
        rests.extend(targets.iter().map(|(to, _)| self.shape.spokesman(*to)));
        let (state, spokesman) = (lookup(&|to| to), lookup(&|to| self.shape.spokesman(to)));
        let pushed: Vec<_> = targets
            .iter()
            .filter(|(to, _)| self.shape.is_pushed(*to))
            .map(|(to, _)| number(to.0))
            .collect();
        let push = (!pushed.is_empty()).then(
            || quote!(if let __state @ (#(#pushed)|*) = #state { self.__states.push(__state, &mut self.__guard)?; }),
        );
        quote!(#store_value #store_mark let __uncovered = self.__states.top(); #push __rt::Some(#spokesman))
    }
}

/// Matches `states`, or anything if it is the last arm.
fn pattern(states: &SortedSet<StateId>, is_last: bool) -> TokenStream {
    let numbers = states.iter().map(|state| number(state.0));
    if is_last {
        quote!(_)
    } else {
        quote!(#(#numbers)|*)
    }
}
