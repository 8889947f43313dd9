//! FIRST_k on demand: for a short string of tokens, which tokens can come next in what a phrase
//! derives.
//!
//! ```text
//! path = NAME | NAME "." path | NAME "(" ")";
//! ```
//!
//! For the prefix `NAME "."`, the table says that `path` can go on with `NAME`, and that it derives
//! exactly the first token of the prefix, which leaves `"."` to whatever follows `path`.
//!
//! Whole FIRST_k sets grow with the `k`th power of the number of tokens. Only the few prefixes that
//! a conflict asks about are tabulated here, and the last token always stays in a bit set.

use super::budget::Budget;
use crate::{Exhausted, Grammar, ProductionId, Sets, Symbol, TerminalId, TerminalSet};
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
    tables: Vec<PrefixTable>,
    ids: HashMap<Vec<TerminalId>, PrefixId>,
}

/// What each nonterminal does with one prefix.
struct PrefixTable {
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
        // For the empty prefix, these are just nullable and FIRST.
        let empty = PrefixTable {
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

        // A later symbol of a production meets only a suffix, so those are tabulated first.
        let tail = self.intern(&tokens[1..], budget)?;

        // Of a new prefix, a nonterminal is known at first to derive only the empty beginning, if
        // it is nullable. That is just what the table of the empty prefix says.
        let id = PrefixId::new(self.tables.len());
        let no_tokens = TerminalSet::new(self.grammar.terminal_count());
        self.ids.insert(tokens.to_vec(), id);
        self.tables.push(PrefixTable {
            tokens: tokens.into(),
            suffixes: [&[id], &*self.tables[tail.index()].suffixes]
                .concat()
                .into(),
            exact: self.tables[PrefixId::EMPTY.index()].exact.clone(),
            next: vec![no_tokens; self.grammar.nonterminal_count()].into(),
        });

        self.fill_table(id, tokens[0], budget)?;
        Ok(id)
    }

    /// Grows the table of a prefix that begins with `first` to its fixed point.
    fn fill_table(
        &mut self,
        prefix: PrefixId,
        first: TerminalId,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let grammar = self.grammar;

        // Rules mostly use later rules, so going backwards takes fewer rounds.
        let mut relevant = Vec::new();
        for lhs in grammar.nonterminal_ids().rev() {
            if self.sets.first(lhs).contains(first) {
                let productive =
                    |id: &&ProductionId| self.sets.all_productive(&grammar.production(**id).rhs);
                relevant.extend(grammar.productions_of(lhs).iter().filter(productive));
            }
        }

        let mut grew = true;
        while std::mem::take(&mut grew) {
            for &id in &relevant {
                budget.spend(id, 1)?;
                let production = grammar.production(id);
                let mut next = TerminalSet::new(grammar.terminal_count());
                let exact = self.scan(&production.rhs, prefix, &mut next);

                let table = &mut self.tables[prefix.index()];
                let lhs = production.lhs.index();
                grew |= table.next[lhs].union_with(&next);
                grew |= exact & !table.exact[lhs] != 0;
                table.exact[lhs] |= exact;
            }
        }
        Ok(())
    }

    /// Adds to `next` what comes after `prefix` in the sentences of `symbols` that begin with it,
    /// and returns the beginnings of `prefix` that `symbols` derive exactly.
    pub fn scan(
        &self,
        mut symbols: &[Symbol],
        prefix: PrefixId,
        next: &mut TerminalSet,
    ) -> Lengths {
        let tables = &self.tables[..];

        // How much of the prefix the symbols so far can derive. At first that is the length 0.
        let mut reached: Lengths = 1;
        while reached != 0
            && let [symbol, rest @ ..] = symbols
        {
            symbols = rest;
            let mut from: Lengths = std::mem::take(&mut reached);
            while from != 0 {
                // This takes the lowest length out of the set.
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
