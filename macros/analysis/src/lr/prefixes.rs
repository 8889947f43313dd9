//! FIRST_k on demand: for a short string of tokens, which tokens can come next in what a phrase
//! derives.
//!
//! Whole FIRST_k sets grow with the `k`th power of the number of tokens. Only the few prefixes that
//! a conflict asks about are tabulated here, and the last token always stays in a bit set.

use super::budget::Budget;
use crate::{Exhausted, Grammar, Sets, Symbol, TerminalId, TerminalSet};
use std::collections::HashMap;

crate::id! {
    /// A string of fewer than `k` tokens.
    PrefixId
}

impl PrefixId {
    pub(super) const EMPTY: Self = Self(0);
}

/// A set of lengths, one bit for each.
pub(super) type Lengths = u32;

/// The prefixes met so far, and all of their suffixes.
pub(super) struct Prefixes<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    tables: Vec<Table>,
    ids: HashMap<Vec<TerminalId>, PrefixId>,
}

struct Table {
    tokens: Box<[TerminalId]>,
    /// What is left of the prefix after each number of tokens.
    suffixes: Box<[PrefixId]>,
    /// By nonterminal: the beginnings of the prefix that it derives exactly.
    exact: Box<[Lengths]>,
    /// By nonterminal: what comes next in its sentences that begin with the whole prefix.
    next: Box<[TerminalSet]>,
}

impl<'a> Prefixes<'a> {
    pub fn new(grammar: &'a Grammar, sets: &'a Sets) -> Self {
        let empty = Table {
            tokens: Box::new([]),
            suffixes: Box::new([PrefixId::EMPTY]),
            exact: grammar
                .nonterminal_ids()
                .map(|id| sets.nullable(id).into())
                .collect(),
            next: grammar
                .nonterminal_ids()
                .map(|id| sets.first(id).clone())
                .collect(),
        };
        Self {
            grammar,
            sets,
            tables: vec![empty],
            ids: HashMap::from([(Vec::new(), PrefixId::EMPTY)]),
        }
    }

    /// The id of `tokens`, which are tabulated if they are new.
    pub fn intern(
        &mut self,
        tokens: &[TerminalId],
        budget: &mut Budget,
    ) -> Result<PrefixId, Exhausted> {
        if let Some(&known) = self.ids.get(tokens) {
            return Ok(known);
        }
        let (grammar, sets) = (self.grammar, self.sets);
        let tail = self.intern(&tokens[1..], budget)?;
        let id = PrefixId::new(self.tables.len());
        self.ids.insert(tokens.to_vec(), id);
        self.tables.push(Table {
            tokens: tokens.into(),
            suffixes: [&[id], &*self.tables[tail.index()].suffixes]
                .concat()
                .into(),
            exact: self.tables[0].exact.clone(),
            next: vec![TerminalSet::new(grammar.terminal_count()); grammar.nonterminal_count()]
                .into(),
        });
        let mut relevant = Vec::new();
        for lhs in grammar
            .nonterminal_ids()
            .rev()
            .filter(|&lhs| sets.first(lhs).contains(tokens[0]))
        {
            let productions = grammar.productions_of(lhs).iter();
            relevant.extend(
                productions.filter(|&&id| sets.all_productive(&grammar.production(id).rhs)),
            );
        }
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for &production in &relevant {
                budget.spend(production, 1)?;
                let production = grammar.production(production);
                let mut next = TerminalSet::new(grammar.terminal_count());
                let exact = self.scan(&production.rhs, id, &mut next);
                let (table, lhs) = (&mut self.tables[id.index()], production.lhs.index());
                grew |= table.next[lhs].union_with(&next) | (exact & !table.exact[lhs] != 0);
                table.exact[lhs] |= exact;
            }
        }
        Ok(id)
    }

    /// Adds to `next` what comes after `prefix` in the sentences of `symbols` that begin with it,
    /// and returns the beginnings of `prefix` that `symbols` derive exactly.
    pub fn scan(
        &self,
        mut symbols: &[Symbol],
        prefix: PrefixId,
        next: &mut TerminalSet,
    ) -> Lengths {
        let (tables, mut reached) = (&self.tables[..], 1);
        while let ([symbol, rest @ ..], 1..) = (symbols, reached) {
            symbols = rest;
            let mut from: Lengths = std::mem::take(&mut reached);
            while from != 0 {
                let length = from.trailing_zeros();
                from &= from - 1;
                let left = &tables[tables[prefix.index()].suffixes[length as usize].index()];
                match *symbol {
                    Symbol::Terminal(terminal) if left.tokens.is_empty() => {
                        _ = next.insert(terminal)
                    }
                    Symbol::Terminal(terminal) => {
                        reached |= Lengths::from(left.tokens[0] == terminal) << (length + 1)
                    }
                    Symbol::Nonterminal(nonterminal) => {
                        next.union_with(&left.next[nonterminal.index()]);
                        reached |= left.exact[nonterminal.index()] << length;
                    }
                }
            }
        }
        reached
    }

    /// What is left of `prefix` after each of `lengths`.
    pub fn remainders(&self, prefix: PrefixId, lengths: Lengths) -> impl Iterator<Item = PrefixId> {
        let suffixes = self.tables[prefix.index()].suffixes.iter().enumerate();
        suffixes
            .filter(move |(length, _)| lengths >> length & 1 == 1)
            .map(|(_, &suffix)| suffix)
    }
}
