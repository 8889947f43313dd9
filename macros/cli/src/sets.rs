//! `sets`: what each rule can begin with and be followed by.

use crate::bnf::Bnf;
use crate::names::{Names, string_order};
use crate::output::{Output, reject};
use crate::sheet::{Cell, Sheet};
use crate::subject::Subject;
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
        let grammar = names.grammar;
        let sets = Sets::new(grammar);
        let explain = |exhausted: Exhausted| {
            let Exhausted { limit, unit, .. } = exhausted;
            let rule = names.nonterminal(exhausted.culprit);
            format!(
                "the sets for {k} tokens take over {limit} {unit}, above all for `{rule}`; \
                 try fewer tokens"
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
        let rules: Vec<_> = order.iter().copied().map(NonterminalId::new).collect();
        [self.rule_sheet(&rules), self.predict_sheet(&rules)]
    }

    /// The name of a kind of set, such as `FIRST` or `FIRST(2)`.
    fn heading(&self, name: &str) -> String {
        match self.k {
            1 => name.to_owned(),
            k => format!("{name}({k})"),
        }
    }

    fn rule_sheet(&self, rules: &[NonterminalId]) -> Sheet {
        let mut sheet = Sheet::new("Sets", &["rule", "nullable", "productive", "reachable"]);
        sheet.header.push(self.heading("FIRST"));
        sheet.header.push(self.heading("FOLLOW"));

        let answer = |flag| Cell::from(if flag { "yes" } else { "no" });
        for &rule in rules {
            sheet.rows.push(vec![
                self.names.nonterminal(rule).into(),
                answer(self.sets.nullable(rule)),
                answer(self.sets.productive(rule)),
                answer(self.sets.reachable(rule)),
                self.set(self.first[rule.index()].iter()).into(),
                self.set(self.follow[rule.index()].iter()).into(),
            ]);
        }
        sheet
    }

    fn predict_sheet(&self, rules: &[NonterminalId]) -> Sheet {
        let mut sheet = Sheet::new("Predict sets", &["alternative", &self.heading("predict")]);
        for &rule in rules {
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

                let alternative = self.names.production(production);
                sheet.rows.push(vec![alternative.into(), cell]);
            }
        }

        if sheet.rows.iter().flatten().any(|cell| cell.marked) {
            let class = match self.k {
                1 => "LL(1)".to_owned(),
                k => format!("strong LL({k})"),
            };
            sheet.notes.push(format!(
                "! shared with another alternative: a conflict for {class} as written"
            ));
        }
        sheet
    }

    /// A set in braces, with `ε` last.
    fn set<'s>(&self, strings: impl Iterator<Item = &'s Vec<TerminalId>>) -> String {
        let mut strings: Vec<_> = strings.collect();
        strings.sort_by_cached_key(|string| (string.is_empty(), string_order(string)));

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
        // The written rules come first, and sugar is left out.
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

    fn json_set(&self, strings: &Strings) -> Value {
        let text = |string: &Vec<TerminalId>| {
            let words: Vec<_> = string.iter().map(|&it| self.json_word(it)).collect();
            words.join(" ")
        };

        let mut texts: Vec<_> = strings.iter().map(text).collect();
        texts.sort();
        texts.into()
    }

    /// A literal loses its quotes, unless it could then be taken for something else.
    fn json_word(&self, terminal: TerminalId) -> &str {
        let language = self.names.language;
        let name = self.names.terminal(terminal);
        let literal = language.token(terminal).literal.as_deref();

        let is_clear = |bare: &str| {
            bare != "$"
                && !bare.contains(char::is_whitespace)
                && language.tokens.iter().all(|token| token.name != bare)
        };
        match literal.map(std::str::from_utf8) {
            Some(Ok(bare)) if name.ends_with('"') && is_clear(bare) => bare,
            _ => name,
        }
    }
}
