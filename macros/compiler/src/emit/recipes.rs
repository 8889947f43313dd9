//! The code that builds a production's value. Every back end uses it, which is why they all give
//! the same results.

use super::actions::{Body, pass_name};
use super::slots::OpenList;
use super::{Emitter, nodes, numbered};
use crate::language::{AlternativeId, Ending, SugarId, Symbol};
use crate::lower::{Operation, Recipe};
use crate::types::{Build, Ty};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use sentential_analysis::ProductionId;
use sentential_analysis::sorted::SortedSet;
use std::ops::Range;

/// The code for one reduction.
pub(super) struct Reduction {
    /// What runs first. It may stop the parse with `?`.
    pub statements: TokenStream,
    /// The value of the left side, or `()`.
    pub value: TokenStream,
    /// The gaps whose marks it uses: 0 is before the first symbol.
    pub marks: SortedSet<usize>,
    /// If all that it does is to pass on the value of a symbol, the position of that symbol.
    pub passes_on: Option<usize>,
}

/// What a reduction can refer to.
pub(super) struct Surroundings<'a> {
    /// An expression for the `__State`.
    pub state: &'a TokenStream,
    /// The local that holds each symbol's value.
    pub values: &'a [Option<Ident>],
    /// An expression for the mark of a gap.
    pub mark: &'a dyn Fn(usize) -> TokenStream,
}

pub(super) fn reduce(
    emitter: &Emitter,
    production: ProductionId,
    around: &Surroundings,
) -> Reduction {
    let mut cook = Cook {
        emitter,
        around,
        statements: TokenStream::new(),
        marks: SortedSet::new(),
        temporaries: 0,
    };
    let value = cook.value(&emitter.lowered.origin(production).recipe);
    let passes_on = match value {
        Value::Slot(position) if cook.statements.is_empty() => Some(position),
        _ => None,
    };
    let mut value = cook.spell(value);
    let lhs = sentential_analysis::Symbol::Nonterminal(
        emitter.lowered.grammar.production(production).lhs,
    );
    if emitter.slots.kind(lhs).is_none() && !value.is_empty() {
        cook.statements.extend(quote!(let () = #value;));
        value = TokenStream::new();
    }
    Reduction {
        statements: cook.statements,
        value: or_unit(value),
        marks: cook.marks,
        passes_on,
    }
}

/// The gaps whose marks a production needs.
pub(super) fn marks_needed(emitter: &Emitter, production: ProductionId) -> SortedSet<usize> {
    let values = vec![None; emitter.lowered.grammar.production(production).rhs.len()];
    reduce(
        emitter,
        production,
        &Surroundings {
            state: &quote!(),
            values: &values,
            mark: &|_| quote!(),
        },
    )
    .marks
}

fn or_unit(value: TokenStream) -> TokenStream {
    if value.is_empty() { quote!(()) } else { value }
}

enum Value {
    Nothing,
    /// That of the symbol at this position.
    Slot(usize),
    /// A local.
    Local(Ident),
    /// An expression that has yet to run.
    Pending(TokenStream),
}

struct Cook<'a> {
    emitter: &'a Emitter<'a>,
    around: &'a Surroundings<'a>,
    statements: TokenStream,
    marks: SortedSet<usize>,
    temporaries: usize,
}

impl Cook<'_> {
    fn spell(&self, value: Value) -> TokenStream {
        match value {
            Value::Nothing => TokenStream::new(),
            Value::Slot(position) => self.around.values[position]
                .iter()
                .map(|local| quote!(#local))
                .collect(),
            Value::Local(local) => quote!(#local),
            Value::Pending(code) => code,
        }
    }

    fn input(&self, operands: &mut [Value], position: usize) -> TokenStream {
        or_unit(self.spell(std::mem::replace(&mut operands[position], Value::Nothing)))
    }

    /// Runs a pending expression now, so that actions run in written order, and run even if their
    /// values are unused.
    fn settle(&mut self, value: Value, part: &Recipe) -> Value {
        let Value::Pending(code) = value else {
            return value;
        };
        self.temporaries += 1;
        let local = numbered("part", self.temporaries);
        // Nothing else tells the type of an unused `None`.
        let symbol = match *part {
            Recipe::Apply {
                operation: Operation::Alternative(id),
                ..
            } => Some(Symbol::Rule(id.rule)),
            Recipe::Apply {
                operation: Operation::Absent(id) | Operation::Choice(id, _),
                ..
            } => Some(Symbol::Sugar(id)),
            _ => None,
        };
        let module = self.emitter.module;
        let ty = symbol
            .map(|symbol| module.ty(module.types.of(symbol)))
            .into_iter();
        self.statements
            .extend(quote!(let #local #(: #ty)* = #code;));
        Value::Local(local)
    }

    fn span(&mut self, slots: &Range<usize>) -> TokenStream {
        self.marks.extend([slots.start, slots.end]);
        let (before, after) = (
            (self.around.mark)(slots.start),
            (self.around.mark)(slots.end),
        );
        quote!(#before.to(#after))
    }

    fn value(&mut self, recipe: &Recipe) -> Value {
        let (operation, parts, slots) = match recipe {
            Recipe::Slot(position) => return Value::Slot(*position),
            Recipe::Apply {
                operation,
                operands,
                slots,
            } => (*operation, operands, slots),
        };
        let mut operands = Vec::new();
        for part in parts {
            let value = self.value(part);
            operands.push(self.settle(value, part));
        }
        let (operands, types) = (&mut operands[..], self.emitter.module.types);
        Value::Pending(match operation {
            Operation::Nothing => return Value::Nothing,
            Operation::Alternative(id) => return self.alternative(id, operands, slots),
            Operation::Choice(group, index) => {
                return self.build(types.choice(group, index), operands, slots);
            }
            Operation::FirstItem(list) | Operation::NextItem(list) | Operation::Finish(list) => {
                return self.list(operation, list, operands);
            }
            Operation::Present(option) => {
                match (types.of(Symbol::Sugar(option)), self.input(operands, 0)) {
                    (Ty::Bool, _) => quote!(true),
                    (_, inner) => quote!(__rt::Some(#inner)),
                }
            }
            Operation::Absent(sugar) => match types.of(Symbol::Sugar(sugar)) {
                Ty::Bool => quote!(false),
                Ty::Count => quote!(0_usize),
                Ty::List(_) if self.emitter.module.is_arena() => quote!(__rt::no_items()),
                Ty::List(_) => quote!(__rt::Vec::new()),
                _ => quote!(__rt::None),
            },
            Operation::Locate(_) => {
                let (value, span) = (self.input(operands, 0), self.span(slots));
                quote!(__rt::Spanned { value: #value, span: #span })
            }
        })
    }

    fn alternative(
        &mut self,
        id: AlternativeId,
        operands: &mut [Value],
        slots: &Range<usize>,
    ) -> Value {
        let module = self.emitter.module;
        let (alternative, build) = (
            module.language.alternative(id),
            module.types.alternative(id),
        );
        if let Ending::Action(action) = &alternative.ending {
            let body = Body::of_alternative(module, id, action);
            let inputs: Vec<_> = build
                .inputs()
                .iter()
                .map(|&position| self.input(operands, position))
                .collect();
            let span = body.needs_span().then(|| self.span(slots));
            return Value::Pending(body.call(self.around.state, id, &inputs, span));
        }
        let value = self.build(build, operands, slots);
        if module.types.to_verify(id).is_none() {
            return value;
        }
        let (state, name, value) = (self.around.state, pass_name(id), or_unit(self.spell(value)));
        Value::Pending(quote!(#state.#name(#value)))
    }

    fn build(&mut self, build: &Build, operands: &mut [Value], slots: &Range<usize>) -> Value {
        let module = self.emitter.module;
        match build {
            Build::Values(none) if none.is_empty() => Value::Nothing,
            Build::Values(one) if one.len() == 1 => {
                std::mem::replace(&mut operands[one[0]], Value::Nothing)
            }
            Build::Values(positions) | Build::Action(positions) => {
                let members = positions
                    .iter()
                    .map(|&position| self.input(operands, position));
                Value::Pending(quote!((#(#members),*)))
            }
            &Build::Construct {
                node,
                variant,
                ref fields,
            } => {
                let declared = &module.types.node(node).variants[variant].fields;
                let field = |(declared, &position): (&crate::types::Field, _)| {
                    let value = self.input(operands, position);
                    self.with_children(&declared.ty, &value).unwrap_or(value)
                };
                let values = declared.iter().zip(fields).map(field).collect();
                let span = module
                    .language
                    .options
                    .spans
                    .map(|_| self.span(slots))
                    .unwrap_or_default();
                Value::Pending(nodes::shape(module, node, variant, values, &span))
            }
        }
    }

    /// `value` with each part that closes a cycle put behind its pointer, if it has any.
    fn with_children(&self, ty: &Ty, value: &TokenStream) -> Option<TokenStream> {
        let (state, inner) = (self.around.state, &quote!(__inner));
        match ty {
            Ty::Child(_) if self.emitter.module.is_arena() => Some(quote!(&*#state.__arena.alloc(#value))),
            Ty::Child(_) => Some(quote!(__rt::Child::new(#value))),
            Ty::Option(ty) => self.with_children(ty, inner).map(|code| quote!(__rt::Option::map(#value, |__inner| #code))),
            Ty::Spanned(ty) => self.with_children(ty, inner).map(|code| {
                quote!({ let __rt::Spanned { value: __inner, span: __span } = #value; __rt::Spanned { value: #code, span: __span } })
            }),
            Ty::Tuple(members) => {
                let names: Vec<_> = (0..members.len()).map(|index| numbered("member", index)).map(|name| quote!(#name)).collect();
                let changed: Vec<_> = members.iter().zip(&names).map(|(ty, name)| self.with_children(ty, name)).collect();
                let values = changed.iter().zip(&names).map(|(changed, name)| changed.as_ref().unwrap_or(name));
                changed.iter().any(Option::is_some).then(|| quote!({ let (#(#names),*) = #value; (#(#values),*) }))
            }
            _ => None,
        }
    }

    fn list(&mut self, operation: Operation, list: SugarId, operands: &mut [Value]) -> Value {
        let (state, in_arena) = (self.around.state, self.emitter.module.is_arena());
        let open = self.emitter.slots.open_list(list);
        if let Operation::FirstItem(_) = operation {
            let item = self.input(operands, 0);
            return Value::Pending(match open {
                OpenList::Count => quote!(1_usize),
                OpenList::Gathered(stack) => quote!(#state.#stack.open(#item)),
                OpenList::Growing => quote!(__rt::with_item(__rt::Vec::new(), #item)),
            });
        }
        let so_far = std::mem::replace(&mut operands[0], Value::Nothing);
        if let Operation::NextItem(_) = operation {
            let item = self.input(operands, operands.len() - 1);
            if let OpenList::Gathered(stack) = open {
                self.statements.extend(quote!(#state.#stack.push(#item);));
                return so_far;
            }
            let so_far = self.spell(so_far);
            return Value::Pending(match open {
                OpenList::Count => quote!(#so_far + 1),
                _ => quote!(__rt::with_item(#so_far, #item)),
            });
        }
        let finish = |code: &dyn Fn(TokenStream) -> TokenStream, so_far| {
            Value::Pending(code(self.spell(so_far)))
        };
        match open {
            OpenList::Gathered(stack) if in_arena => finish(
                &|start| quote!(#state.#stack.finish_in(#start, #state.__arena)),
                so_far,
            ),
            OpenList::Gathered(stack) => {
                finish(&|start| quote!(#state.#stack.finish(#start)), so_far)
            }
            OpenList::Growing if in_arena => finish(
                &|items| quote!(&*#state.__arena.alloc_slice_fill_iter(#items)),
                so_far,
            ),
            OpenList::Growing | OpenList::Count => so_far,
        }
    }
}
