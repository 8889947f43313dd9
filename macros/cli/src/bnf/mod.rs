//! A lowered grammar in a form that is easy to edit, for `rewrite` and for the top-down views.

mod lists;

use crate::names::Names;
use sentential_analysis::{Grammar, NonterminalId, NonterminalKind, Production, Symbol, graph};
use sentential_compiler::language::{Language, Sugar};
use sentential_compiler::lower::{Lowered, Source};

/// Rule `i` is nonterminal `i`. A rule that has been removed stays, with no alternatives.
#[derive(Clone)]
pub struct Bnf<'a> {
    pub language: &'a Language,
    pub rules: Vec<PlainRule>,
    pub entries: Vec<NonterminalId>,
}

#[derive(Clone)]
pub struct PlainRule {
    /// What tables call it.
    pub label: String,
    /// What grammar text would like to call it.
    pub stem: String,
    /// The written rule that it serves, and the helpers from there to it. Rules are printed in
    /// this order.
    lineage: Vec<usize>,
    pub kind: NonterminalKind,
    pub alternatives: Vec<PlainAlternative>,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct PlainAlternative {
    pub symbols: Vec<Symbol>,
    /// Its level of precedence, from 1.
    pub level: Option<u32>,
    pub greedy: bool,
    pub preferred: bool,
}

impl PlainAlternative {
    pub fn new(symbols: Vec<Symbol>) -> Self {
        Self {
            symbols,
            ..Self::default()
        }
    }

    /// The same declarations, on other symbols.
    pub fn with(&self, symbols: Vec<Symbol>) -> Self {
        Self { symbols, ..*self }
    }
}

/// The symbol of a rule.
pub fn call(rule: usize) -> Symbol {
    Symbol::Nonterminal(NonterminalId::new(rule))
}

/// The rule of a symbol.
pub fn callee(symbol: &Symbol) -> Option<usize> {
    match symbol {
        Symbol::Nonterminal(nonterminal) => Some(nonterminal.index()),
        Symbol::Terminal(_) => None,
    }
}

impl PlainRule {
    fn new(language: &Language, lowered: &Lowered, id: NonterminalId) -> Self {
        let grammar = &lowered.grammar;
        let alternatives = grammar.productions_of(id).iter().map(|&id| {
            let production = grammar.production(id);
            PlainAlternative {
                symbols: production.rhs.clone(),
                level: production.precedence,
                greedy: production.greedy,
                preferred: production.preferred,
            }
        });

        Self {
            label: lowered.name(language, id),
            stem: stem(language, lowered, id),
            lineage: vec![lowered.rule_of(id).index(), id.index()],
            kind: grammar.kind(id),
            alternatives: alternatives.collect(),
        }
    }

    /// The symbols of all its alternatives.
    pub fn symbols(&self) -> impl Iterator<Item = &Symbol> {
        self.alternatives
            .iter()
            .flat_map(|alternative| &alternative.symbols)
    }
}

/// An identifier for a nonterminal: the words of its written rule, and what kind of helper it is.
fn stem(language: &Language, lowered: &Lowered, id: NonterminalId) -> String {
    let suffix = match lowered.source(id) {
        Source::Sugar(sugar) => match language.sugar[sugar.index()] {
            Sugar::Optional(_) => Some("option"),
            Sugar::Repeat { .. } => Some("list"),
            _ => Some("group"),
        },
        Source::Items(_) | Source::Operand(_) => Some("items"),
        Source::Rule(_) | Source::Start(_) => None,
    };

    // A use of a template has a name such as `pair<A, B>`.
    let name = &language.rule(lowered.rule_of(id)).name;
    let words = name.split(|c: char| !c.is_alphanumeric() && c != '_');
    let words: Vec<_> = words
        .filter(|word| !word.is_empty())
        .chain(suffix)
        .collect();
    words.join("_")
}

impl<'a> Bnf<'a> {
    pub fn new(language: &'a Language, lowered: &Lowered) -> Self {
        let grammar = &lowered.grammar;

        // The start symbols come last, so leaving them out keeps the numbers of the rest.
        let rules = grammar
            .nonterminal_ids()
            .filter(|&id| grammar.kind(id) != NonterminalKind::Start)
            .map(|id| PlainRule::new(language, lowered, id));
        let entries = grammar.entries().iter().map(|entry| entry.nonterminal);

        Self {
            language,
            rules: rules.collect(),
            entries: entries.collect(),
        }
    }

    /// The grammar for the analyses. Its productions are numbered in the order in which they are
    /// printed.
    pub fn grammar(&self) -> Grammar {
        // A grammar starts out with `END`.
        let mut grammar = Grammar::default();
        for &precedence in &self.language.precedences()[1..] {
            grammar.add_terminal(precedence);
        }
        for rule in &self.rules {
            grammar.add_nonterminal(rule.kind);
        }

        for index in self.order() {
            for alternative in &self.rules[index].alternatives {
                grammar.add_production(Production {
                    precedence: alternative.level,
                    greedy: alternative.greedy,
                    preferred: alternative.preferred,
                    ..Production::new(NonterminalId::new(index), alternative.symbols.clone())
                });
            }
        }

        for &entry in &self.entries {
            grammar.add_entry(entry);
        }
        grammar
    }

    /// The names for what [`Bnf::grammar`] gave.
    pub fn names<'b>(&'b self, grammar: &'b Grammar) -> Names<'b> {
        // Each start symbol goes by the label of its entry rule.
        let starts = self.entries.iter().map(|entry| &self.rules[entry.index()]);

        // A removed rule leaves its label to others.
        let label = |(index, rule): (usize, &PlainRule)| {
            if rule.alternatives.is_empty() {
                index.to_string()
            } else {
                rule.label.clone()
            }
        };
        let labels = self.rules.iter().chain(starts).enumerate().map(label);
        Names::new(self.language, grammar, labels)
    }

    /// The rules that have alternatives, each written one followed by its helpers.
    pub fn order(&self) -> Vec<usize> {
        let mut order: Vec<_> = (0..self.rules.len())
            .filter(|&at| !self.rules[at].alternatives.is_empty())
            .collect();
        order.sort_by_key(|&index| &self.rules[index].lineage);
        order
    }

    /// Adds a rule with no alternatives yet, named after `parent`.
    pub fn add_helper(&mut self, parent: usize, suffix: &str) -> usize {
        let helper = self.rules.len();
        let parent = &self.rules[parent];

        // A helper's helper gets a number later, which reads better than `a_rest_rest`.
        let suffix = format!("_{suffix}");
        let stem = parent.stem.strip_suffix(&suffix).unwrap_or(&parent.stem);

        self.rules.push(PlainRule {
            label: parent.label.clone(),
            stem: format!("{stem}{suffix}"),
            lineage: [&parent.lineage[..], &[helper]].concat(),
            kind: NonterminalKind::Rule,
            alternatives: Vec::new(),
        });
        helper
    }

    /// Removes the rules that none of `roots` leads to.
    pub fn keep_reachable(&mut self, roots: impl IntoIterator<Item = usize>) {
        let mut uses = Vec::new();
        for rule in &self.rules {
            let mut used: Vec<_> = rule.symbols().filter_map(callee).collect();
            if let NonterminalKind::Predicate { operand, .. } = rule.kind {
                used.push(operand.index());
            }
            uses.push(used);
        }

        for (rule, is_reached) in self.rules.iter_mut().zip(graph::reachable(&uses, roots)) {
            if !is_reached {
                rule.alternatives.clear();
            }
        }
    }
}
