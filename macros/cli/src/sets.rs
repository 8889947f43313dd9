//! `sets`: what each rule can begin with and be followed by.

use crate::bnf::Bnf;
use crate::names::{Names, end_last};
use crate::sheet::{Cell, Sheet};
use crate::subject::Subject;
use crate::{Output, reject};
use anyhow::Result;
use sentential_analysis::lookahead::{Strings, first_k, follow_k, predict_k};
use sentential_analysis::{Exhausted, NonterminalId, ProductionId, Sets, TerminalId};
use sentential_compiler::language::Language;
use sentential_compiler::lower::lower_without_precedence;
use serde_json::{Map, Value, json};
use std::collections::BTreeMap;

pub fn print(subject: &Subject, k: usize, as_json: bool, out: &mut Output) -> Result<()> {
    let bnf = as_written(subject.language()?);
    let grammar = bnf.grammar();
    let facts = Facts::new(bnf.names(&grammar), k).map_err(reject)?;
    if as_json {
        out.line(format_args!("{:#}", facts.json()))
    } else {
        out.sheets(&facts.sheets(&bnf.order()))
    }
}

/// The rules and their sugar, with nothing inlined or split.
pub fn as_written(language: &Language) -> Bnf<'_> {
    let mut bnf = Bnf::new(language, &lower_without_precedence(language));
    bnf.turn_lists();
    bnf
}

/// The sets of a grammar for `k` tokens.
pub struct Facts<'a> {
    pub names: Names<'a>,
    k: usize,
    sets: Sets,
    first: Vec<Strings>,
    follow: Vec<Strings>,
    /// By production.
    pub predict: Vec<Strings>,
}

impl<'a> Facts<'a> {
    /// The error says that the sets are too large to write out.
    pub fn new(names: Names<'a>, k: usize) -> Result<Self, String> {
        let (grammar, sets) = (names.grammar, Sets::new(names.grammar));
        let explain = |Exhausted {
                           culprit,
                           limit,
                           unit,
                       }| {
            let rule = names.nonterminal(culprit);
            format!(
                "the sets for {k} tokens take over {limit} {unit}, above all for `{rule}`; try fewer tokens"
            )
        };
        let first = first_k(grammar, &sets, k).map_err(explain)?;
        let follow = follow_k(grammar, &sets, k).map_err(explain)?;
        let predict = predict_k(grammar, &sets, k).map_err(explain)?;
        Ok(Self {
            names,
            k,
            sets,
            first,
            follow,
            predict,
        })
    }

    /// The productions of `rule` that each string of tokens predicts.
    pub fn choices(&self, rule: NonterminalId) -> BTreeMap<&[TerminalId], Vec<ProductionId>> {
        let mut choices = BTreeMap::<_, Vec<_>>::new();
        for &production in self.names.grammar.productions_of(rule) {
            for string in &self.predict[production.index()] {
                choices.entry(&string[..]).or_default().push(production);
            }
        }
        choices
    }

    /// One sheet by rule, and one by alternative.
    pub fn sheets(&self, order: &[usize]) -> [Sheet; 2] {
        let suffix = if self.k == 1 {
            String::new()
        } else {
            format!("({})", self.k)
        };
        let [first, follow, predict] =
            ["FIRST", "FOLLOW", "predict"].map(|name| format!("{name}{suffix}"));
        let mut rules = Sheet::new(
            "Sets",
            &[
                "rule",
                "nullable",
                "productive",
                "reachable",
                &first,
                &follow,
            ],
        );
        let mut alternatives = Sheet::new("Predict sets", &["alternative", &predict]);
        for rule in order.iter().copied().map(NonterminalId::new) {
            let flags = [
                self.sets.nullable(rule),
                self.sets.productive(rule),
                self.sets.reachable(rule),
            ];
            let mut row = vec![Cell::from(self.names.nonterminal(rule))];
            row.extend(flags.map(|flag| Cell::from(if flag { "yes" } else { "no" })));
            row.extend(
                [&self.first, &self.follow].map(|sets| self.set(sets[rule.index()].iter()).into()),
            );
            rules.rows.push(row);
            let choices = self.choices(rule);
            for &production in self.names.grammar.productions_of(rule) {
                let strings = &self.predict[production.index()];
                let shared: Vec<_> = strings
                    .iter()
                    .filter(|string| choices[&string[..]].len() > 1)
                    .collect();
                let mut cell = Cell::from(self.set(strings.iter()));
                if !shared.is_empty() {
                    cell = Cell::conflict(&cell.text);
                    if shared.len() < strings.len() {
                        cell.text += &format!(" on {}", self.set(shared.into_iter()));
                    }
                }
                alternatives
                    .rows
                    .push(vec![self.names.production(production).into(), cell]);
            }
        }
        if alternatives.rows.iter().any(|row| row[1].marked) {
            let class = if self.k == 1 {
                "LL(1)".to_owned()
            } else {
                format!("strong LL({})", self.k)
            };
            alternatives.notes.push(format!(
                "! shared with another alternative: a conflict for {class} as written"
            ));
        }
        [rules, alternatives]
    }

    fn set<'s>(&self, strings: impl Iterator<Item = &'s Vec<TerminalId>>) -> String {
        let mut strings: Vec<_> = strings.collect();
        strings.sort_by_cached_key(|string| {
            (
                string.is_empty(),
                string.iter().map(|&it| end_last(it)).collect::<Vec<_>>(),
            )
        });
        let members: Vec<_> = strings
            .iter()
            .map(|string| self.names.string(string))
            .collect();
        if members.is_empty() {
            "{ }".to_owned()
        } else {
            format!("{{ {} }}", members.join(", "))
        }
    }

    fn json(&self) -> Value {
        let rules = || (0..self.names.language.rules.len()).map(NonterminalId::new);
        let those = |test: fn(&Sets, NonterminalId) -> bool| -> Value {
            rules()
                .filter(|&rule| test(&self.sets, rule))
                .map(|rule| self.names.nonterminal(rule))
                .collect()
        };
        let by_rule = |value: &dyn Fn(NonterminalId) -> Value| -> Map<_, _> {
            rules()
                .map(|rule| (self.names.nonterminal(rule).to_owned(), value(rule)))
                .collect()
        };
        let predict = |rule| {
            let productions = self.names.grammar.productions_of(rule).iter();
            productions
                .map(|production| self.json_set(&self.predict[production.index()]))
                .collect()
        };
        json!({
            "k": self.k,
            "nullable": those(Sets::nullable),
            "productive": those(Sets::productive),
            "reachable": those(Sets::reachable),
            "first": by_rule(&|rule| self.json_set(&self.first[rule.index()])),
            "follow": by_rule(&|rule| self.json_set(&self.follow[rule.index()])),
            "predict": by_rule(&predict),
        })
    }

    /// A literal loses its quotes, unless it could then be taken for something else.
    fn json_set(&self, strings: &Strings) -> Value {
        let language = self.names.language;
        let word = |&terminal: &TerminalId| {
            let (name, literal) = (
                self.names.terminal(terminal),
                language.token(terminal).literal.as_deref(),
            );
            let bare = literal
                .filter(|_| name.ends_with('"'))
                .and_then(|bytes| std::str::from_utf8(bytes).ok());
            let is_taken =
                |bare: &str| bare == "$" || language.tokens.iter().any(|token| token.name == bare);
            bare.filter(|bare| !bare.contains(char::is_whitespace) && !is_taken(bare))
                .unwrap_or(name)
        };
        let mut texts: Vec<_> = strings
            .iter()
            .map(|it| it.iter().map(word).collect::<Vec<_>>().join(" "))
            .collect();
        texts.sort();
        texts.into()
    }
}
