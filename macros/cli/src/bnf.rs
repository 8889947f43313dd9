//! A lowered grammar in a form that is easy to edit, for `rewrite` and for the top-down views.

use crate::names::Names;
use sentential_analysis::{Grammar, NonterminalId, NonterminalKind, Production, Symbol, graph};
use sentential_compiler::language::{Language, Sugar};
use sentential_compiler::lower::{Lowered, Source};
use std::collections::HashMap;

/// Rule `i` is nonterminal `i`. A rule that has been removed stays, with no alternatives.
#[derive(Clone)]
pub struct Bnf<'a> {
    pub language: &'a Language,
    pub rules: Vec<Rule>,
    pub entries: Vec<NonterminalId>,
}

#[derive(Clone)]
pub struct Rule {
    /// What tables call it.
    pub label: String,
    /// What grammar text would like to call it.
    pub stem: String,
    /// The written rule that it serves, and the helpers from there to it. Rules are printed in
    /// this order.
    lineage: Vec<usize>,
    pub kind: NonterminalKind,
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Alternative {
    pub symbols: Vec<Symbol>,
    pub level: Option<u32>,
    pub greedy: bool,
}

impl Alternative {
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
    if let Symbol::Nonterminal(nonterminal) = symbol {
        Some(nonterminal.index())
    } else {
        None
    }
}

impl<'a> Bnf<'a> {
    pub fn new(language: &'a Language, lowered: &Lowered) -> Self {
        let grammar = &lowered.grammar;
        let rule = |id| {
            let owner = lowered.rule_of(id);
            let words = language
                .rule(owner)
                .name
                .split(|c: char| !c.is_alphanumeric() && c != '_');
            let suffix = match lowered.source(id) {
                Source::Sugar(sugar) => match language.sugar[sugar.index()] {
                    Sugar::Optional(_) => Some("option"),
                    Sugar::Repeat { .. } => Some("list"),
                    _ => Some("group"),
                },
                Source::Items(_) | Source::Operand(_) => Some("items"),
                Source::Rule(_) | Source::Start(_) => None,
            };
            let stem = words
                .filter(|word| !word.is_empty())
                .chain(suffix)
                .collect::<Vec<_>>()
                .join("_");
            let alternatives = grammar.productions_of(id).iter().map(|&id| {
                let Production {
                    ref rhs,
                    precedence,
                    greedy,
                    ..
                } = *grammar.production(id);
                Alternative {
                    symbols: rhs.clone(),
                    level: precedence,
                    greedy,
                }
            });
            let (label, kind) = (lowered.name(language, id), grammar.kind(id));
            Rule {
                label,
                stem,
                lineage: vec![owner.index(), id.index()],
                kind,
                alternatives: alternatives.collect(),
            }
        };
        let rules = grammar
            .nonterminal_ids()
            .filter(|&id| grammar.kind(id) != NonterminalKind::Start)
            .map(rule);
        let entries = grammar
            .entries()
            .iter()
            .map(|entry| entry.nonterminal)
            .collect();
        Self {
            language,
            rules: rules.collect(),
            entries,
        }
    }

    /// The grammar for the analyses. Its productions are numbered in the order in which they are
    /// printed.
    pub fn grammar(&self) -> Grammar {
        let mut grammar = Grammar::default();
        self.language.precedences()[1..]
            .iter()
            .for_each(|&precedence| _ = grammar.add_terminal(precedence));
        self.rules
            .iter()
            .for_each(|rule| _ = grammar.add_nonterminal(rule.kind));
        for index in self.order() {
            for Alternative {
                symbols,
                level,
                greedy,
            } in self.rules[index].alternatives.iter().cloned()
            {
                let lhs = NonterminalId::new(index);
                grammar.add_production(Production {
                    lhs,
                    rhs: symbols,
                    precedence: level,
                    greedy,
                });
            }
        }
        self.entries
            .iter()
            .for_each(|&entry| _ = grammar.add_entry(entry));
        grammar
    }

    /// The names for what [`Bnf::grammar`] gave.
    pub fn names<'b>(&'b self, grammar: &'b Grammar) -> Names<'b> {
        let rules = self
            .rules
            .iter()
            .chain(self.entries.iter().map(|entry| &self.rules[entry.index()]));
        // A removed rule leaves its label to others.
        let label = |(index, rule): (usize, &Rule)| {
            if rule.alternatives.is_empty() {
                index.to_string()
            } else {
                rule.label.clone()
            }
        };
        Names::new(self.language, grammar, rules.enumerate().map(label))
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
        let Rule {
            label,
            stem,
            lineage,
            ..
        } = &self.rules[parent];
        let stem = format!(
            "{}_{suffix}",
            stem.strip_suffix(&format!("_{suffix}")).unwrap_or(stem)
        );
        let (label, kind) = (label.clone(), NonterminalKind::Rule);
        let lineage = [lineage, &[self.rules.len()][..]].concat();
        self.rules.push(Rule {
            label,
            stem,
            lineage,
            kind,
            alternatives: Vec::new(),
        });
        self.rules.len() - 1
    }

    /// Removes the rules that none of `roots` leads to.
    pub fn keep_reachable(&mut self, roots: impl IntoIterator<Item = usize>) {
        let uses = |rule: &Rule| {
            let operand = if let NonterminalKind::Predicate { operand, .. } = rule.kind {
                Some(operand)
            } else {
                None
            };
            let symbols = rule
                .alternatives
                .iter()
                .flat_map(|alternative| &alternative.symbols);
            symbols
                .filter_map(callee)
                .chain(operand.map(NonterminalId::index))
                .collect()
        };
        let reached = graph::reachable(&self.rules.iter().map(uses).collect::<Vec<_>>(), roots);
        self.rules
            .iter_mut()
            .zip(reached)
            .filter(|(_, kept)| !kept)
            .for_each(|(rule, _)| rule.alternatives.clear());
    }

    /// Makes lists recurse on the right, which is how a top-down parser reads them. Each list's own
    /// rule comes to mean the items after the first.
    pub fn turn_lists(&mut self) {
        let mut lists = HashMap::new();
        for (index, rule) in self
            .rules
            .iter_mut()
            .enumerate()
            .filter(|(_, rule)| rule.kind == NonterminalKind::List)
        {
            let Some(longer) = rule
                .alternatives
                .iter()
                .find(|it| it.symbols[0] == call(index))
                .cloned()
            else {
                continue;
            };
            let shortest = rule
                .alternatives
                .iter()
                .find(|it| it.symbols[0] != call(index));
            let Some(item) = shortest
                .filter(|_| rule.alternatives.len() == 2)
                .map(|it| it.symbols.clone())
            else {
                continue;
            };
            let Some(separator) = longer.symbols[1..].strip_suffix(&item[..]) else {
                continue;
            };
            lists.insert(
                index,
                List {
                    item,
                    separator: separator.to_vec(),
                    template: longer.clone(),
                    trailing: None,
                },
            );
        }
        for index in (0..self.rules.len())
            .filter(|index| !lists.contains_key(index))
            .collect::<Vec<_>>()
        {
            self.take_first_items(index, &mut lists);
        }
        for (
            &index,
            List {
                item,
                separator,
                template,
                ..
            },
        ) in &lists
        {
            let more = template.with([separator, item, &[call(index)][..]].concat());
            self.rules[index].alternatives = vec![more, Alternative::default()];
            self.rules[index].kind = NonterminalKind::Rule;
        }
        self.keep_reachable(0..self.language.rules.len());
    }

    fn take_first_items(&mut self, rule: usize, lists: &mut HashMap<usize, List>) {
        let mut alternatives = std::mem::take(&mut self.rules[rule].alternatives);
        let mut index = 0;
        while index < alternatives.len() {
            for position in (0..alternatives[index].symbols.len()).rev() {
                let symbols = alternatives[index].symbols.clone();
                let Some((id, list)) =
                    callee(&symbols[position]).and_then(|id| Some((id, lists.get_mut(&id)?)))
                else {
                    continue;
                };
                // `L sep | L` allows a trailing separator, and needs a form that looks past it.
                let twin = symbols[position + 1..]
                    .strip_prefix(&list.separator[..])
                    .and_then(|after| {
                        let without = [&symbols[..=position], after].concat();
                        (index + 1..alternatives.len())
                            .find(|&other| alternatives[other].symbols == without)
                    });
                let (rest, end) = match twin.filter(|_| !list.separator.is_empty()) {
                    Some(twin) => {
                        alternatives.remove(twin);
                        (
                            self.trailing_form(id, list),
                            position + 1 + list.separator.len(),
                        )
                    }
                    None => (id, position + 1),
                };
                alternatives[index]
                    .symbols
                    .splice(position..end, list.item.iter().copied().chain([call(rest)]));
            }
            index += 1;
        }
        self.rules[rule].alternatives = alternatives;
    }

    /// The rule for what follows an item in a list that may end with its separator.
    fn trailing_form(&mut self, id: usize, list: &mut List) -> usize {
        *list.trailing.get_or_insert_with(|| {
            let [after_item, after_separator] =
                ["rest", "next"].map(|suffix| self.add_helper(id, suffix));
            let steps = [
                (after_item, &list.separator, after_separator),
                (after_separator, &list.item, after_item),
            ];
            for (rule, symbols, next) in steps {
                let more = list.template.with([symbols, &[call(next)][..]].concat());
                self.rules[rule].alternatives = vec![more, Alternative::default()];
            }
            after_item
        })
    }
}

struct List {
    item: Vec<Symbol>,
    separator: Vec<Symbol>,
    /// The alternative that adds an item, for its declarations.
    template: Alternative,
    trailing: Option<usize>,
}
