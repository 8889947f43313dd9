//! What a parser keeps for each symbol that it has read, and where the items of unfinished lists
//! wait.

use super::module::Module;
use super::numbered;
use crate::choose::Analysis;
use crate::language::{self, Sugar, SugarId};
use crate::lower::{Lowered, Operation, Source};
use crate::types::Ty;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use sentential_analysis::{ProductionId, Symbol, TerminalId};
use std::collections::{HashMap, HashSet};

pub(super) struct Slots<'a> {
    module: &'a Module<'a>,
    /// The distinct types of values.
    pub kinds: Vec<TokenStream>,
    /// The position in `kinds` for each symbol that has a value.
    kind_of: HashMap<Symbol, usize>,
    /// The item type of each shared stack of list items.
    pub gathered: Vec<TokenStream>,
    /// The stack for each repeated symbol that uses one.
    gather_of: HashMap<language::Symbol, usize>,
    /// The productions that an entry can reach, without the start productions.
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

impl<'a> Slots<'a> {
    pub fn new(module: &'a Module<'a>, analysis: &Analysis) -> Self {
        let (lowered, grammar) = (&analysis.lowered, &analysis.lowered.grammar);
        let is_live = |&id: &ProductionId| {
            let lhs = grammar.production(id).lhs;
            analysis.sets.reachable(lhs) && !matches!(lowered.source(lhs), Source::Start(_))
        };
        let live = grammar.production_ids().filter(is_live).collect();
        let (kinds, kind_of, gathered, gather_of) = Default::default();
        let mut slots = Self {
            module,
            kinds,
            kind_of,
            gathered,
            gather_of,
            live,
        };
        slots.choose_stacks(lowered);
        let mut keys = HashMap::new();
        let mut add = |slots: &mut Self, symbol, key: String, ty: TokenStream| {
            let kind = *keys.entry(key).or_insert(slots.kinds.len());
            if kind == slots.kinds.len() {
                slots.kinds.push(ty);
            }
            slots.kind_of.insert(symbol, kind);
        };
        let wanted = slots.wanted_terminals(lowered);
        let terminals = grammar
            .terminal_ids()
            .filter(|terminal| wanted.contains(terminal));
        let nonterminals = grammar
            .nonterminal_ids()
            .filter(|&id| analysis.sets.reachable(id));
        for symbol in terminals
            .map(Symbol::Terminal)
            .chain(nonterminals.map(Symbol::Nonterminal))
        {
            let written = match symbol {
                Symbol::Terminal(terminal) => language::Symbol::Token(terminal),
                Symbol::Nonterminal(id) => match lowered.source(id) {
                    Source::Rule(rule) => language::Symbol::Rule(rule),
                    Source::Sugar(sugar) => language::Symbol::Sugar(sugar),
                    Source::Operand(_) | Source::Start(_) => continue,
                    Source::Items(list) => {
                        let item = module.types.of(slots.item_of(list));
                        match (slots.open_list(list), module.ty(item)) {
                            (OpenList::Growing, ty) => add(
                                &mut slots,
                                symbol,
                                format!("#open {}", item.key()),
                                quote!(__rt::Vec<#ty>),
                            ),
                            _ => add(&mut slots, symbol, Ty::Count.key(), quote!(usize)),
                        }
                        continue;
                    }
                },
            };
            match module.types.of(written) {
                Ty::Unit => {}
                ty => add(&mut slots, symbol, ty.key(), module.ty(ty)),
            }
        }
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

    pub fn open_list(&self, list: SugarId) -> OpenList {
        let item = self.item_of(list);
        match self.gather_of.get(&item) {
            Some(&stack) => OpenList::Gathered(numbered("items", stack)),
            None if self.module.types.has_value(item) => OpenList::Growing,
            None => OpenList::Count,
        }
    }

    fn item_of(&self, list: SugarId) -> language::Symbol {
        self.module.language.sugar[list.index()].symbols()[0]
    }

    /// Lists can share a stack because each is finished before anything after it is read. Inlining
    /// can put that off, and such a list grows on its own.
    fn choose_stacks(&mut self, lowered: &Lowered) {
        let (mut repeated, mut put_off) = (Vec::new(), HashSet::new());
        for &id in &self.live {
            let length = lowered.grammar.production(id).rhs.len();
            lowered
                .origin(id)
                .recipe
                .for_each_operation(&mut |operation, slots| match operation {
                    Operation::FirstItem(list) => repeated.push(self.item_of(list)),
                    Operation::Finish(list) if slots.end < length => {
                        put_off.insert(self.item_of(list));
                    }
                    _ => {}
                });
        }
        let (types, mut keys) = (self.module.types, HashMap::new());
        for item in repeated
            .into_iter()
            .filter(|item| types.has_value(*item) && !put_off.contains(item))
        {
            let stack = *keys
                .entry(types.of(item).key())
                .or_insert(self.gathered.len());
            if stack == self.gathered.len() {
                self.gathered.push(self.module.ty(types.of(item)));
            }
            self.gather_of.insert(item, stack);
        }
    }

    /// The tokens whose values something uses.
    fn wanted_terminals(&self, lowered: &Lowered) -> HashSet<TerminalId> {
        let (language, types) = (self.module.language, self.module.types);
        let mut wanted = Vec::new();
        for &id in &self.live {
            lowered
                .origin(id)
                .recipe
                .for_each_operation(&mut |operation, _| match operation {
                    Operation::Alternative(id) => {
                        let terms = &language.alternative(id).terms;
                        wanted.extend(
                            types
                                .alternative(id)
                                .inputs()
                                .iter()
                                .map(|&input| terms[input].symbol),
                        );
                    }
                    Operation::Choice(group, index) => {
                        let Sugar::Group(choices) = &language.sugar[group.index()] else {
                            return;
                        };
                        wanted.extend(
                            types
                                .choice(group, index)
                                .inputs()
                                .iter()
                                .map(|&input| choices[index][input].symbol),
                        );
                    }
                    Operation::Locate(sugar) => wanted.push(self.item_of(sugar)),
                    Operation::Present(sugar) | Operation::FirstItem(sugar) => {
                        wanted.extend(
                            Some(self.item_of(sugar)).filter(|&inner| types.has_value(inner)),
                        );
                    }
                    Operation::Absent(_)
                    | Operation::NextItem(_)
                    | Operation::Finish(_)
                    | Operation::Nothing => {}
                });
        }
        wanted
            .into_iter()
            .filter_map(language::Symbol::terminal)
            .collect()
    }
}
