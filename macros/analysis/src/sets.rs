//! What each nonterminal can derive and where it can stand: productive, reachable, nullable, FIRST
//! and FOLLOW.
//!
//! The sets speak of real sentences, so a production that can never be finished adds to none of
//! them.

use crate::terminal_set::propagate;
use crate::{
    Grammar, NonterminalId, NonterminalKind, Production, ProductionId, Symbol, TerminalSet, graph,
};

/// The one-token facts about a grammar.
#[derive(Clone, Debug)]
pub struct Sets {
    terminal_count: usize,
    productive: Vec<bool>,
    reachable: Vec<bool>,
    nullable: Vec<bool>,
    first: Vec<TerminalSet>,
    follow: Vec<TerminalSet>,
}

impl Sets {
    /// Computes every set, in time linear in the size of the grammar.
    pub fn new(grammar: &Grammar) -> Self {
        let mut sets = Self {
            terminal_count: grammar.terminal_count(),
            productive: derive_text(grammar, true),
            nullable: derive_text(grammar, false),
            reachable: Vec::new(),
            first: Vec::new(),
            follow: Vec::new(),
        };

        // Each of these reads the ones before it.
        sets.reachable = sets.find_reachable(grammar);
        sets.first = sets.find_first(grammar);
        sets.follow = sets.find_follow(grammar);
        sets
    }

    /// Whether `nonterminal` derives any sentence.
    #[inline(always)]
    pub fn productive(&self, nonterminal: NonterminalId) -> bool {
        self.productive[nonterminal.index()]
    }

    /// Whether `symbols` derive any sentence.
    pub fn all_productive(&self, symbols: &[Symbol]) -> bool {
        symbols
            .iter()
            .all(|&symbol| !matches!(symbol, Symbol::Nonterminal(used) if !self.productive(used)))
    }

    /// Whether an entry is `nonterminal`, or leads to it through productive productions and the
    /// operands of predicates.
    #[inline(always)]
    pub fn reachable(&self, nonterminal: NonterminalId) -> bool {
        self.reachable[nonterminal.index()]
    }

    /// Whether `nonterminal` derives the empty sentence.
    #[inline(always)]
    pub fn nullable(&self, nonterminal: NonterminalId) -> bool {
        self.nullable[nonterminal.index()]
    }

    /// The tokens that can begin `nonterminal`.
    #[inline(always)]
    pub fn first(&self, nonterminal: NonterminalId) -> &TerminalSet {
        &self.first[nonterminal.index()]
    }

    /// The tokens that can come after `nonterminal` in a reachable production. Being a predicate's
    /// operand adds none.
    #[inline(always)]
    pub fn follow(&self, nonterminal: NonterminalId) -> &TerminalSet {
        &self.follow[nonterminal.index()]
    }

    /// The tokens that can begin `symbols`, and whether they can all be empty.
    pub fn first_of(&self, symbols: &[Symbol]) -> (TerminalSet, bool) {
        let mut first = TerminalSet::new(self.terminal_count);
        let nullable = self.add_first_of(symbols, &mut first);
        (first, nullable)
    }

    /// Adds the tokens that can begin `symbols` to `set`, and tells whether they can all be empty.
    pub fn add_first_of(&self, symbols: &[Symbol], set: &mut TerminalSet) -> bool {
        symbols.iter().all(|&symbol| match symbol {
            Symbol::Terminal(terminal) => {
                set.insert(terminal);
                false
            }
            Symbol::Nonterminal(nonterminal) => {
                set.union_with(self.first(nonterminal));
                self.nullable(nonterminal)
            }
        })
    }

    /// The tokens on which a strong LL(1) parser would choose `production`.
    pub fn predict(&self, grammar: &Grammar, production: ProductionId) -> TerminalSet {
        let production = grammar.production(production);
        let (mut predict, nullable) = self.first_of(&production.rhs);
        if nullable {
            predict.union_with(self.follow(production.lhs));
        }
        predict
    }

    /// The productions that can be finished.
    pub(crate) fn productive_productions<'a>(&self, grammar: &'a Grammar) -> Vec<&'a Production> {
        let productions = grammar.productions().iter();
        productions
            .filter(|production| self.all_productive(&production.rhs))
            .collect()
    }

    fn find_reachable(&self, grammar: &Grammar) -> Vec<bool> {
        let mut uses = vec![Vec::new(); grammar.nonterminal_count()];
        for production in self.productive_productions(grammar) {
            let uses = &mut uses[production.lhs.index()];
            if let NonterminalKind::Predicate { operand, .. } = grammar.kind(production.lhs) {
                uses.push(operand.index());
            }
            for symbol in &production.rhs {
                if let Symbol::Nonterminal(used) = symbol {
                    uses.push(used.index());
                }
            }
        }

        // An entry rule is reachable even if it is unproductive, so it is a root by itself.
        let mut roots = Vec::new();
        for entry in grammar.entries() {
            roots.push(grammar.production(entry.production).lhs.index());
            roots.push(entry.nonterminal.index());
        }
        graph::reachable(&uses, roots)
    }

    fn find_first(&self, grammar: &Grammar) -> Vec<TerminalSet> {
        let mut first = vec![TerminalSet::new(self.terminal_count); grammar.nonterminal_count()];
        let mut begins_with = vec![Vec::new(); first.len()];

        for production in self.productive_productions(grammar) {
            let lhs = production.lhs.index();
            for &symbol in &production.rhs {
                match symbol {
                    Symbol::Terminal(terminal) => {
                        first[lhs].insert(terminal);
                        break;
                    }
                    Symbol::Nonterminal(used) => {
                        begins_with[lhs].push(used.index());
                        if !self.nullable(used) {
                            break;
                        }
                    }
                }
            }
        }

        propagate(&mut first, &begins_with);
        first
    }

    fn find_follow(&self, grammar: &Grammar) -> Vec<TerminalSet> {
        let mut follow = vec![TerminalSet::new(self.terminal_count); grammar.nonterminal_count()];
        // For each nonterminal, those that it can be the end of.
        let mut ends = vec![Vec::new(); follow.len()];

        for production in self.productive_productions(grammar) {
            if !self.reachable(production.lhs) {
                continue;
            }

            // What the symbols to the right can begin with, and whether they can all be empty.
            let mut after = TerminalSet::new(self.terminal_count);
            let mut at_end = true;
            for &symbol in production.rhs.iter().rev() {
                if let Symbol::Nonterminal(used) = symbol {
                    follow[used.index()].union_with(&after);
                    if at_end {
                        ends[used.index()].push(production.lhs.index());
                    }
                }

                let (mut first, nullable) = self.first_of(&[symbol]);
                if nullable {
                    first.union_with(&after);
                }
                after = first;
                at_end &= nullable;
            }
        }

        propagate(&mut follow, &ends);
        follow
    }
}

/// Marks the nonterminals that derive some text: any text if `with_tokens`, or else the empty one.
fn derive_text(grammar: &Grammar, with_tokens: bool) -> Vec<bool> {
    let mut marked = vec![false; grammar.nonterminal_count()];
    let mut users = vec![Vec::new(); marked.len()];
    let mut unmarked_symbols = vec![0; grammar.productions().len()];
    let mut pending = Vec::new();

    // A production counts its symbols that are not known to derive such a text. A token that is
    // counted is never marked, so its production never reaches zero.
    for (index, production) in grammar.productions().iter().enumerate() {
        for symbol in &production.rhs {
            match symbol {
                Symbol::Terminal(_) if with_tokens => continue,
                Symbol::Terminal(_) => {}
                Symbol::Nonterminal(used) => users[used.index()].push(index),
            }
            unmarked_symbols[index] += 1;
        }
        if unmarked_symbols[index] == 0 {
            pending.push(production.lhs.index());
        }
    }

    while let Some(nonterminal) = pending.pop() {
        marked[nonterminal] = true;
        for user in std::mem::take(&mut users[nonterminal]) {
            unmarked_symbols[user] -= 1;
            if unmarked_symbols[user] == 0 {
                pending.push(grammar.productions()[user].lhs.index());
            }
        }
    }
    marked
}
