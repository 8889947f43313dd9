//! The code that builds a production's value. Every back end uses it, which is why they all give
//! the same results.
//!
//! ```text
//! call ::= NAME "(" expr? ")" => Call;
//! ```
//!
//! If the option is inlined, one production is `call ::= NAME "(" expr ")"`, and its [`Recipe`]
//! says: make `Call` of symbol 0 and of `Some` of symbol 2. This module turns a recipe into
//! statements and a final expression. The back end only says where the symbols' values are.

use super::actions::{Body, pass_name};
use super::code::numbered;
use super::emitter::Emitter;
use super::slots::OpenList;
use super::{owned, walk};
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

/// The code that builds the value of `production` from the values in `around`.
pub(super) fn reduce(
    emitter: &Emitter,
    production: ProductionId,
    around: &Surroundings,
) -> Reduction {
    let mut writer = RecipeWriter {
        emitter,
        around,
        statements: TokenStream::new(),
        marks: SortedSet::new(),
        temporaries: 0,
    };
    let value = writer.value(&emitter.lowered.origin(production).recipe);
    let passes_on = match value {
        Value::Slot(position) if writer.statements.is_empty() => Some(position),
        _ => None,
    };

    // A value of type `()` is kept nowhere, but the action that makes it must still run.
    let mut value = writer.spell(value);
    let lhs = emitter.lowered.grammar.production(production).lhs;
    let lhs = sentential_analysis::Symbol::Nonterminal(lhs);
    if emitter.slots.kind(lhs).is_none() && !value.is_empty() {
        writer.statements.extend(quote!(let () = #value;));
        value = TokenStream::new();
    }

    Reduction {
        statements: writer.statements,
        value: or_unit(value),
        marks: writer.marks,
        passes_on,
    }
}

/// The gaps whose marks a production needs.
pub(super) fn marks_needed(emitter: &Emitter, production: ProductionId) -> SortedSet<usize> {
    let length = emitter.lowered.grammar.production(production).rhs.len();
    let nowhere = Surroundings {
        state: &quote!(),
        values: &vec![None; length],
        mark: &|_| quote!(),
    };
    reduce(emitter, production, &nowhere).marks
}

fn or_unit(value: TokenStream) -> TokenStream {
    if value.is_empty() { quote!(()) } else { value }
}

/// The result of a part of a recipe.
#[derive(Default)]
enum Value {
    #[default]
    Nothing,
    /// That of the symbol at this position.
    Slot(usize),
    /// A local.
    Local(Ident),
    /// An expression that has yet to run.
    Pending(TokenStream),
}

/// The code so far for one recipe.
struct RecipeWriter<'a> {
    emitter: &'a Emitter<'a>,
    around: &'a Surroundings<'a>,
    statements: TokenStream,
    marks: SortedSet<usize>,
    /// How many locals `statements` has bound.
    temporaries: usize,
}

impl RecipeWriter<'_> {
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
            operands.push(self.run_now(value, part));
        }

        let operands = &mut operands[..];
        let types = self.emitter.module.types;
        match operation {
            Operation::Nothing => Value::Nothing,
            Operation::Alternative(id) => self.alternative(id, operands, slots),
            Operation::Choice(group, index) => {
                self.build(types.choice(group, index), operands, slots)
            }
            Operation::FirstItem(list) => self.first_item(list, operands),
            Operation::NextItem(list) => self.next_item(list, operands),
            Operation::NoItems(list) => self.no_items(list),
            Operation::EarlierItem(list, position) => self.earlier_item(list, position, operands),
            Operation::Finish(list) => self.finish(list, operands),
            Operation::Present(option) => {
                let inner = self.input(operands, 0);
                Value::Pending(match types.of(Symbol::Sugar(option)) {
                    Ty::Bool => quote!(true),
                    _ => quote!(__rt::Some(#inner)),
                })
            }
            Operation::Absent(sugar) => Value::Pending(match types.of(Symbol::Sugar(sugar)) {
                Ty::Bool => quote!(false),
                Ty::Count => quote!(0_usize),
                Ty::List(_) if self.emitter.module.is_arena() => quote!(__rt::no_items()),
                Ty::List(_) => quote!(__rt::Vec::new()),
                _ => quote!(__rt::None),
            }),
            Operation::Locate(_) => {
                let value = self.input(operands, 0);
                let span = self.span(slots);
                Value::Pending(quote!(__rt::Spanned { value: #value, span: #span }))
            }
        }
    }

    /// The expression for `value`, which is empty if there is no value.
    fn spell(&self, value: Value) -> TokenStream {
        match value {
            Value::Nothing => TokenStream::new(),
            Value::Slot(position) => {
                let local = &self.around.values[position];
                quote!(#local)
            }
            Value::Local(local) => quote!(#local),
            Value::Pending(code) => code,
        }
    }

    /// Uses up one operand, and gives the expression for it.
    fn input(&self, operands: &mut [Value], position: usize) -> TokenStream {
        or_unit(self.spell(std::mem::take(&mut operands[position])))
    }

    /// Binds a pending expression to a local, so that actions run in written order, and run even
    /// if their values are unused.
    fn run_now(&mut self, value: Value, part: &Recipe) -> Value {
        let Value::Pending(code) = value else {
            return value;
        };

        // Nothing else tells the type of an unused `None`.
        let symbol = match *part {
            Recipe::Apply { operation, .. } => match operation {
                Operation::Alternative(id) => Some(Symbol::Rule(id.rule)),
                Operation::Absent(id) | Operation::Choice(id, _) => Some(Symbol::Sugar(id)),
                _ => None,
            },
            Recipe::Slot(_) => None,
        };
        let module = self.emitter.module;
        let annotation = symbol.map(|symbol| {
            let ty = module.ty(module.types.of(symbol));
            quote!(: #ty)
        });

        self.temporaries += 1;
        let local = numbered("part", self.temporaries);
        self.statements
            .extend(quote!(let #local #annotation = #code;));
        Value::Local(local)
    }

    /// The expression for the span of the symbols at `slots`.
    fn span(&mut self, slots: &Range<usize>) -> TokenStream {
        self.marks.extend([slots.start, slots.end]);

        let before = (self.around.mark)(slots.start);
        let after = (self.around.mark)(slots.end);
        quote!(#before.to(#after))
    }

    fn alternative(
        &mut self,
        id: AlternativeId,
        operands: &mut [Value],
        slots: &Range<usize>,
    ) -> Value {
        let module = self.emitter.module;
        let state = self.around.state;
        let build = module.types.alternative(id);

        if let Ending::Action(action) = &module.language.alternative(id).ending {
            let body = Body::of_alternative(module, id, action);
            let inputs: Vec<_> = build
                .inputs()
                .iter()
                .map(|&position| self.input(operands, position))
                .collect();
            let span = body.needs_span().then(|| self.span(slots));
            return Value::Pending(body.call(state, id, &inputs, span));
        }

        let value = self.build(build, operands, slots);
        if module.types.to_verify(id).is_none() {
            return value;
        }

        // Only rustc can tell whether the value has the rule's type. Passing it through a method
        // of its own puts a mismatch at the alternative.
        let pass = pass_name(id);
        let value = or_unit(self.spell(value));
        Value::Pending(quote!(#state.#pass(#value)))
    }

    fn build(&mut self, build: &Build, operands: &mut [Value], slots: &Range<usize>) -> Value {
        let module = self.emitter.module;
        match build {
            Build::Values(none) if none.is_empty() => Value::Nothing,
            Build::Values(one) if one.len() == 1 => std::mem::take(&mut operands[one[0]]),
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
                let mut values = Vec::new();
                for (field, &position) in declared.iter().zip(fields) {
                    let value = self.input(operands, position);
                    let value = owned::convert(module, &field.ty, value);
                    values.push(self.with_children(&field.ty, &value).unwrap_or(value));
                }

                let span = match module.language.options.spans {
                    Some(_) => self.span(slots),
                    None => TokenStream::new(),
                };
                Value::Pending(walk::shape(module, node, variant, values, &span))
            }
        }
    }

    /// `value` with each part that closes a cycle put behind its pointer, if it has any.
    fn with_children(&self, ty: &Ty, value: &TokenStream) -> Option<TokenStream> {
        let state = self.around.state;
        match ty {
            Ty::Child(_) if self.emitter.module.is_arena() => {
                Some(quote!(&*#state.__arena.alloc(#value)))
            }
            Ty::Child(_) => Some(quote!(__rt::Child::new(#value))),
            Ty::Option(ty) => {
                let inner = self.with_children(ty, &quote!(__inner))?;
                Some(quote!(__rt::Option::map(#value, |__inner| #inner)))
            }
            Ty::Spanned(ty) => {
                let inner = self.with_children(ty, &quote!(__inner))?;
                Some(quote!({
                    let __rt::Spanned { value: __inner, span: __span } = #value;
                    __rt::Spanned { value: #inner, span: __span }
                }))
            }
            Ty::Tuple(members) => {
                let mut names = Vec::new();
                let mut values = Vec::new();
                let mut has_child = false;
                for (index, ty) in members.iter().enumerate() {
                    let name = numbered("member", index);
                    let changed = self.with_children(ty, &quote!(#name));
                    has_child |= changed.is_some();
                    values.push(changed.unwrap_or_else(|| quote!(#name)));
                    names.push(name);
                }
                has_child.then(|| quote!({ let (#(#names),*) = #value; (#(#values),*) }))
            }
            _ => None,
        }
    }

    fn first_item(&self, list: SugarId, operands: &mut [Value]) -> Value {
        let state = self.around.state;
        let item = self.input(operands, 0);
        Value::Pending(match self.emitter.slots.open_list(list) {
            OpenList::Count => quote!(1_usize),
            OpenList::Gathered(stack) => quote!(#state.#stack.open(#item)),
            OpenList::Growing => quote!(__rt::with_item(__rt::Vec::new(), #item)),
        })
    }

    fn next_item(&mut self, list: SugarId, operands: &mut [Value]) -> Value {
        let state = self.around.state;
        let so_far = std::mem::take(&mut operands[0]);
        let item = self.input(operands, operands.len() - 1);
        match self.emitter.slots.open_list(list) {
            OpenList::Gathered(stack) => {
                self.statements.extend(quote!(#state.#stack.push(#item);));
                so_far
            }
            OpenList::Count => {
                let count = self.spell(so_far);
                Value::Pending(quote!(#count + 1))
            }
            OpenList::Growing => {
                let items = self.spell(so_far);
                Value::Pending(quote!(__rt::with_item(#items, #item)))
            }
        }
    }

    fn no_items(&self, list: SugarId) -> Value {
        Value::Pending(match self.emitter.slots.open_list(list) {
            OpenList::Count => quote!(0_usize),
            _ => quote!(__rt::Vec::new()),
        })
    }

    fn earlier_item(&self, list: SugarId, position: usize, operands: &mut [Value]) -> Value {
        let item = self.input(operands, position);
        let later = self.input(operands, operands.len() - 1);
        Value::Pending(match self.emitter.slots.open_list(list) {
            OpenList::Count => quote!(#later + 1),
            _ => quote!({
                let mut __items = #later;
                __rt::Vec::insert(&mut __items, 0, #item);
                __items
            }),
        })
    }

    fn finish(&self, list: SugarId, operands: &mut [Value]) -> Value {
        let state = self.around.state;
        let in_arena = self.emitter.module.is_arena();
        let so_far = std::mem::take(&mut operands[0]);
        match self.emitter.slots.open_list(list) {
            OpenList::Gathered(stack) => {
                let start = self.spell(so_far);
                Value::Pending(if in_arena {
                    quote!(#state.#stack.finish_in(#start, #state.__arena))
                } else {
                    quote!(#state.#stack.finish(#start))
                })
            }
            OpenList::Growing if in_arena => {
                let items = self.spell(so_far);
                Value::Pending(quote!(&*#state.__arena.alloc_slice_fill_iter(#items)))
            }
            OpenList::Growing | OpenList::Count => so_far,
        }
    }
}
