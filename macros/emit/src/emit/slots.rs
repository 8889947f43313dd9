//! What a parser keeps for each symbol that it has read, and where the items of unfinished lists
//! wait.
//!
//! Symbols whose values have the same Rust type are of one **kind**, and a parser has a stack or a
//! variant for each kind. A symbol with no value, or with one that nothing uses, has no kind and
//! takes no room.

use super::code::numbered;
use super::module::Module;
use crate::choose::Analysis;
use crate::language::{self, Ending, Language, Sugar, SugarId};
use crate::lower::{Lowered, Operation, Source};
use crate::types::Ty;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use sentential_analysis::{NonterminalId, ProductionId, Symbol, TerminalId};
use std::collections::{HashMap, HashSet};

/// The kind of each symbol's value, and the stack for each list's items.
pub(super) struct Slots<'a> {
    module: &'a Module<'a>,
    /// The distinct types of values.
    pub kinds: Vec<TokenStream>,
    /// The position in `kinds` for each symbol that has a value.
    kind_of: HashMap<Symbol, usize>,
    /// The item type of each shared stack of list items.
    pub gathered: Vec<TokenStream>,
    /// The position in `gathered` for each repeated symbol that uses a shared stack.
    gather_of: HashMap<language::Symbol, usize>,
    /// The productions that a parse can use, without the start productions.
    pub live: Vec<ProductionId>,
}

/// What stands for a list while it is being read.
pub(super) enum OpenList {
    /// The number of its items, which have no value.
    Count,
    /// Where its items start on this field of `__State`. Finishing moves them into a list of just
    /// the right size.
    Gathered(Ident),
    /// A `Vec` of its own.
    Growing,
}

/// The type of a symbol's value.
struct ValueType {
    /// Equal for equal types.
    key: String,
    code: TokenStream,
}

/// Whether `parse_partial` can go on after an action or a conversion has failed, with an `error`
/// alternative in its place.
pub(super) fn salvages(language: &Language) -> bool {
    if language.options.recover.is_none() || language.error_terminal().is_none() {
        return false;
    }

    let is_converted = |token: &language::Token| {
        let is_borrowed = |ty: &TokenStream| ty.to_string().starts_with('&');
        token.conversion.is_some() || token.ty.as_ref().is_some_and(|ty| !is_borrowed(ty))
    };
    let can_fail = |ending: &Ending| matches!(ending, Ending::Action(action) if action.fallible);
    language.tokens.iter().any(is_converted)
        || language.alternatives().any(|(_, it)| can_fail(&it.ending))
}

impl<'a> Slots<'a> {
    pub fn new(module: &'a Module<'a>, analysis: &Analysis) -> Self {
        let lowered = &analysis.lowered;
        let grammar = &lowered.grammar;
        let is_live = |&id: &ProductionId| {
            let production = grammar.production(id);
            analysis.sets.reachable(production.lhs)
                && analysis.sets.all_productive(&production.rhs)
                && !matches!(lowered.source(production.lhs), Source::Start(_))
        };

        let mut slots = Self {
            module,
            kinds: Vec::new(),
            kind_of: HashMap::new(),
            gathered: Vec::new(),
            gather_of: HashMap::new(),
            live: grammar.production_ids().filter(is_live).collect(),
        };
        slots.choose_stacks(lowered);
        slots.choose_kinds(analysis);
        slots
    }

    /// The kind of value that stands for `symbol`, if any does.
    pub fn kind(&self, symbol: Symbol) -> Option<usize> {
        self.kind_of.get(&symbol).copied()
    }

    /// The type of what stands for `symbol`.
    pub fn ty(&self, symbol: Symbol) -> TokenStream {
        self.kind(symbol)
            .map_or_else(|| quote!(()), |kind| self.kinds[kind].clone())
    }

    /// What stands for `list` until it is finished.
    pub fn open_list(&self, list: SugarId) -> OpenList {
        let item = self.item_of(list);

        // A shared stack grows only at its top, and a counted list at its front.
        let sugar = &self.module.language.sugar[list.index()];
        let is_counted = matches!(sugar, Sugar::Repeat { count, .. } if count.is_counted());
        match self.gather_of.get(&item).filter(|_| !is_counted) {
            Some(&stack) => OpenList::Gathered(numbered("items", stack)),
            None if self.module.types.has_value(item) => OpenList::Growing,
            None => OpenList::Count,
        }
    }

    /// The `x` of `x*`, `x?` or `@x`.
    fn item_of(&self, sugar: SugarId) -> language::Symbol {
        self.module.language.sugar[sugar.index()].symbols()[0]
    }

    /// Lists can share a stack because each is finished before anything after it is read. Inlining
    /// can put that off, and such a list grows on its own.
    fn choose_stacks(&mut self, lowered: &Lowered) {
        // After a failed action, the items of the lists that it leaves unfinished would be in the
        // way.
        if salvages(self.module.language) {
            return;
        }

        let mut repeated = Vec::new();
        let mut finished_late = HashSet::new();
        for &id in &self.live {
            let length = lowered.grammar.production(id).rhs.len();
            let recipe = &lowered.origin(id).recipe;
            recipe.for_each_operation(&mut |operation, covered| match operation {
                Operation::FirstItem(list) => repeated.push(self.item_of(list)),
                Operation::Finish(list) if covered.end < length => {
                    finished_late.insert(self.item_of(list));
                }
                _ => {}
            });
        }

        let types = self.module.types;
        let mut stack_of_key = HashMap::new();
        for item in repeated {
            if !types.has_value(item) || finished_late.contains(&item) {
                continue;
            }

            let ty = types.of(item);
            let stack = *stack_of_key.entry(ty.key()).or_insert(self.gathered.len());
            if stack == self.gathered.len() {
                self.gathered.push(self.module.ty(ty));
            }
            self.gather_of.insert(item, stack);
        }
    }

    fn choose_kinds(&mut self, analysis: &Analysis) {
        let lowered = &analysis.lowered;
        let wanted = self.wanted_terminals(lowered);

        let mut typed = Vec::new();
        for terminal in lowered.grammar.terminal_ids() {
            if wanted.contains(&self.module.language.base(terminal)) {
                let ty = self.written_type(language::Symbol::Token(terminal));
                typed.extend(ty.map(|ty| (Symbol::Terminal(terminal), ty)));
            }
        }
        for id in lowered.grammar.nonterminal_ids() {
            if analysis.sets.reachable(id) {
                let ty = self.nonterminal_type(lowered, id);
                typed.extend(ty.map(|ty| (Symbol::Nonterminal(id), ty)));
            }
        }

        let mut kind_of_key = HashMap::new();
        for (symbol, ty) in typed {
            let kind = *kind_of_key.entry(ty.key).or_insert(self.kinds.len());
            if kind == self.kinds.len() {
                self.kinds.push(ty.code);
            }
            self.kind_of.insert(symbol, kind);
        }
    }

    fn written_type(&self, symbol: language::Symbol) -> Option<ValueType> {
        match self.module.types.of(symbol) {
            Ty::Unit => None,
            ty => Some(ValueType {
                key: ty.key(),
                code: self.module.ty(ty),
            }),
        }
    }

    fn nonterminal_type(&self, lowered: &Lowered, id: NonterminalId) -> Option<ValueType> {
        let list = match lowered.source(id) {
            Source::Rule(rule) => return self.written_type(language::Symbol::Rule(rule)),
            Source::Sugar(sugar) => return self.written_type(language::Symbol::Sugar(sugar)),
            Source::Operand(_) | Source::Start(_) => return None,
            Source::Items(list) => list,
        };

        Some(match self.open_list(list) {
            OpenList::Growing => {
                let item = self.module.types.of(self.item_of(list));
                let code = self.module.ty(item);
                ValueType {
                    // Under `#[arena]` a finished list is a slice, so an open one has its own key.
                    key: format!("#open {}", item.key()),
                    code: quote!(__rt::Vec<#code>),
                }
            }
            OpenList::Count | OpenList::Gathered(_) => ValueType {
                key: Ty::Count.key(),
                code: quote!(usize),
            },
        })
    }

    /// The tokens whose values something uses.
    fn wanted_terminals(&self, lowered: &Lowered) -> HashSet<TerminalId> {
        let mut wanted = Vec::new();
        for &id in &self.live {
            let recipe = &lowered.origin(id).recipe;
            recipe.for_each_operation(&mut |operation, _| self.add_inputs(operation, &mut wanted));
        }

        wanted
            .into_iter()
            .filter_map(language::Symbol::terminal)
            .collect()
    }

    /// Adds the symbols whose values `operation` uses.
    fn add_inputs(&self, operation: Operation, inputs: &mut Vec<language::Symbol>) {
        let language = self.module.language;
        let types = self.module.types;
        match operation {
            Operation::Alternative(id) => {
                let terms = &language.alternative(id).terms;
                let positions = types.alternative(id).inputs();
                inputs.extend(positions.iter().map(|&position| terms[position].symbol));
            }
            Operation::Choice(group, index) => {
                if let Sugar::Group(choices) = &language.sugar[group.index()] {
                    let terms = &choices[index];
                    let positions = types.choice(group, index).inputs();
                    inputs.extend(positions.iter().map(|&position| terms[position].symbol));
                }
            }
            Operation::Locate(sugar) => inputs.push(self.item_of(sugar)),
            Operation::Present(sugar)
            | Operation::FirstItem(sugar)
            | Operation::EarlierItem(sugar, _) => {
                let item = self.item_of(sugar);
                if types.has_value(item) {
                    inputs.push(item);
                }
            }
            Operation::Absent(_)
            | Operation::NextItem(_)
            | Operation::NoItems(_)
            | Operation::Finish(_)
            | Operation::Nothing => {}
        }
    }
}
