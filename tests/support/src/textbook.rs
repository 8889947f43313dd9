//! Classic grammars with known facts, read from `textbook.txt`, which explains them.

use super::{Named, bnf};
use sentential_analysis::{NonterminalId, TerminalId};
use std::collections::BTreeSet;

/// A grammar and what is known of it.
pub struct Example {
    /// What to call it.
    pub name: &'static str,
    /// The grammar.
    pub named: Named,
    facts: Vec<(&'static str, &'static str)>,
}

/// Every example.
pub fn textbook() -> Vec<Example> {
    let paragraphs = include_str!("textbook.txt").split("\n\n").skip(1);
    let read = |paragraph: &'static str| {
        let mut facts = paragraph
            .lines()
            .map(|line| line.trim().split_once(": ").expect("a key and a value"));
        let (name, text) = facts.next().expect("a grammar");
        Example {
            name,
            named: bnf(text),
            facts: facts.collect(),
        }
    };
    paragraphs.map(read).collect()
}

impl Example {
    /// The fact under `key`, if it is stated.
    pub fn fact(&self, key: &str) -> Option<&'static str> {
        self.facts
            .iter()
            .find(|fact| fact.0 == key)
            .map(|fact| fact.1)
    }

    /// The numbers under `key`: none if it is not stated.
    pub fn numbers(&self, key: &str) -> Vec<usize> {
        self.fact(key)
            .unwrap_or("")
            .split_whitespace()
            .map(|number| number.parse().expect("a number"))
            .collect()
    }

    /// The sets of token strings under `key`, such as `first 2`: one for each nonterminal, or under
    /// `predict` one for each production, in order. There are none if it is not stated.
    pub fn sets(&self, key: &str) -> Vec<(NonterminalId, BTreeSet<Vec<TerminalId>>)> {
        let mut sets = Vec::new();
        for rule in self.fact(key).into_iter().flat_map(|fact| fact.split("; ")) {
            let (name, alternatives) = rule.split_once(" -> ").expect("a nonterminal and its sets");
            for set in alternatives.split(" | ") {
                let strings = set
                    .split(", ")
                    .map(|string| self.named.tokens(string.trim_matches('ε')));
                sets.push((self.named.nonterminal(name), strings.collect()));
            }
        }
        sets
    }
}
