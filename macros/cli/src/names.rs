//! Writes symbols, productions and items in the author's own names.

use sentential_analysis::{Grammar, Item, NonterminalId, ProductionId, Symbol, TerminalId};
use sentential_compiler::language::Language;
use sentential_compiler::lower::Lowered;
use std::collections::HashSet;

/// The names of one grammar's symbols.
pub struct Names<'a> {
    pub language: &'a Language,
    pub grammar: &'a Grammar,
    nonterminals: Vec<String>,
}

impl<'a> Names<'a> {
    /// Nonterminals that share a label, as the parts of one piece of sugar do, are told apart by
    /// primes.
    pub fn new(
        language: &'a Language,
        grammar: &'a Grammar,
        labels: impl Iterator<Item = String>,
    ) -> Self {
        let mut taken = HashSet::new();
        let mut nonterminals = Vec::new();
        for mut label in labels {
            while !taken.insert(label.clone()) {
                label.push('\'');
            }
            nonterminals.push(label);
        }

        Self {
            language,
            grammar,
            nonterminals,
        }
    }

    pub fn of_lowered(language: &'a Language, lowered: &'a Lowered) -> Self {
        let grammar = &lowered.grammar;
        let labels = grammar
            .nonterminal_ids()
            .map(|id| lowered.name(language, id));
        Self::new(language, grammar, labels)
    }

    pub fn terminal(&self, terminal: TerminalId) -> &str {
        if terminal == TerminalId::END {
            "$"
        } else {
            &self.language.token(terminal).name
        }
    }

    pub fn nonterminal(&self, nonterminal: NonterminalId) -> &str {
        &self.nonterminals[nonterminal.index()]
    }

    pub fn symbol(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Terminal(terminal) => self.terminal(terminal),
            Symbol::Nonterminal(nonterminal) => self.nonterminal(nonterminal),
        }
    }

    /// Tokens in a row, or `ε`.
    pub fn string(&self, terminals: &[TerminalId]) -> String {
        sequence(terminals.iter().map(|&terminal| self.terminal(terminal)))
    }

    /// The members of a set, with `$` last.
    pub fn set(&self, terminals: impl IntoIterator<Item = TerminalId>) -> String {
        let mut terminals: Vec<_> = terminals.into_iter().collect();
        terminals.sort_by_key(|&terminal| end_last(terminal));
        terminals
            .iter()
            .map(|&terminal| self.terminal(terminal))
            .collect::<Vec<_>>()
            .join(", ")
    }

    pub fn production(&self, id: ProductionId) -> String {
        let production = self.grammar.production(id);
        let rhs = sequence(production.rhs.iter().map(|&symbol| self.symbol(symbol)));
        format!("{} ::= {rhs}", self.nonterminal(production.lhs))
    }

    pub fn item(&self, item: Item) -> String {
        let production = self.grammar.production(item.production);
        let mut words: Vec<_> = production
            .rhs
            .iter()
            .map(|&symbol| self.symbol(symbol))
            .collect();
        words.insert(item.dot as usize, "•");

        let lhs = self.nonterminal(production.lhs);
        format!("{lhs} ::= {}", words.join(" "))
    }
}

/// A key that sorts terminals as they were written, and `$` after them.
pub fn end_last(terminal: TerminalId) -> u32 {
    terminal.0.wrapping_sub(1)
}

/// A key that sorts strings of terminals by [`end_last`].
pub fn string_order(string: &[TerminalId]) -> Vec<u32> {
    string.iter().copied().map(end_last).collect()
}

/// Words in a row, or `ε`.
pub fn sequence<'a>(words: impl Iterator<Item = &'a str>) -> String {
    let words: Vec<_> = words.collect();
    if words.is_empty() {
        "ε".to_owned()
    } else {
        words.join(" ")
    }
}

/// A number with its noun.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Hands out rule names that differ even once they are the names of types.
#[derive(Default)]
pub struct Identifiers(HashSet<String>);

impl Identifiers {
    /// Takes `name` as it is, and tells whether it was free.
    pub fn reserve(&mut self, name: &str) -> bool {
        self.0.insert(name.replace('_', "").to_lowercase())
    }

    /// `stem`, with a number if it needs one.
    pub fn fresh(&mut self, stem: &str) -> String {
        let mut name = stem.to_owned();
        let mut number = 1;
        while !self.reserve(&name) {
            number += 1;
            name = format!("{stem}_{number}");
        }
        name
    }
}
