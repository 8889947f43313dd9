//! Reads grammars from text such as `left + -; E ::= E + E | - E %prec + | id %greedy | ε;`.
//!
//! Words are set apart by spaces, and a word with no rule is a terminal. The entries are the rules
//! marked `pub`, or else the first rule. Symbols are numbered in order of appearance.

use sentential_analysis::{
    Associativity, Grammar, NonterminalId, NonterminalKind, Precedence, Production, Symbol,
    TerminalId,
};

/// A grammar with the names of its symbols.
#[derive(Clone, Debug)]
pub struct Named {
    /// The grammar.
    pub grammar: Grammar,
    /// What it was read from.
    pub text: String,
    /// By id. `END` is `$`.
    pub terminals: Vec<String>,
    /// By id, without the entries' start symbols, which come last.
    pub nonterminals: Vec<String>,
}

/// Reads a grammar.
pub fn bnf(text: &str) -> Named {
    let mut named = Named {
        grammar: Grammar::default(),
        text: text.into(),
        terminals: vec!["$".into()],
        nonterminals: Vec::new(),
    };
    let (mut rules, mut entries, mut level) = (Vec::new(), Vec::new(), 0);
    for statement in text.split(';') {
        match statement.split_whitespace().collect::<Vec<_>>().as_slice() {
            [] => {}
            words @ ([name, "::=", body @ ..] | ["pub", name, "::=", body @ ..]) => {
                named.nonterminals.push(name.to_string());
                let lhs = named.grammar.add_nonterminal(NonterminalKind::Rule);
                entries.extend((words[0] == "pub").then_some(lhs));
                rules.push((lhs, body.to_vec()));
            }
            [keyword, names @ ..] => {
                let associativity = match *keyword {
                    "left" => Associativity::Left,
                    "right" => Associativity::Right,
                    "nonassoc" => Associativity::NonAssociative,
                    "precedence" => Associativity::Unspecified,
                    _ => panic!("cannot read `{statement}`"),
                };
                level += 1;
                for name in names {
                    named.add_terminal(
                        name,
                        Some(Precedence {
                            level,
                            associativity,
                        }),
                    );
                }
            }
        }
    }
    for (lhs, body) in rules {
        for alternative in body.split(|&word| word == "|") {
            named.add_production(lhs, alternative);
        }
    }
    for &entry in if entries.is_empty() {
        &[NonterminalId(0)][..]
    } else {
        &entries
    } {
        named.grammar.add_entry(entry);
    }
    named
}

impl Named {
    /// The terminal of this name.
    pub fn terminal(&self, name: &str) -> TerminalId {
        TerminalId::new(
            self.terminals
                .iter()
                .position(|known| known == name)
                .expect("a known terminal"),
        )
    }

    /// The nonterminal of this name.
    pub fn nonterminal(&self, name: &str) -> NonterminalId {
        NonterminalId::new(
            self.nonterminals
                .iter()
                .position(|known| known == name)
                .expect("a known nonterminal"),
        )
    }

    /// The terminals that `text` names.
    pub fn tokens(&self, text: &str) -> Vec<TerminalId> {
        text.split_whitespace()
            .map(|name| self.terminal(name))
            .collect()
    }

    /// The names of `tokens`, spaced apart.
    pub fn spell(&self, tokens: &[TerminalId]) -> String {
        tokens
            .iter()
            .map(|token| self.terminals[token.index()].as_str())
            .collect::<Vec<_>>()
            .join(" ")
    }

    fn add_terminal(&mut self, name: &str, precedence: Option<Precedence>) -> TerminalId {
        if !self.terminals.iter().any(|known| known == name) {
            self.terminals.push(name.into());
            self.grammar.add_terminal(precedence);
        }
        self.terminal(name)
    }

    fn add_production(&mut self, lhs: NonterminalId, words: &[&str]) {
        let mut production = Production::new(lhs, Vec::new());
        let mut words = words.iter();
        while let Some(&word) = words.next() {
            if word == "%greedy" {
                production.greedy = true;
            } else if word == "%prec" {
                let terminal = self.terminal(words.next().expect("a name after %prec"));
                production.precedence = self
                    .grammar
                    .precedence(terminal)
                    .map(|precedence| precedence.level);
            } else if self.nonterminals.iter().any(|known| known == word) {
                production
                    .rhs
                    .push(Symbol::Nonterminal(self.nonterminal(word)));
            } else if word != "ε" {
                let terminal = self.add_terminal(word, None);
                production.precedence = self
                    .grammar
                    .precedence(terminal)
                    .map(|precedence| precedence.level);
                production.rhs.push(Symbol::Terminal(terminal));
            }
        }
        self.grammar.add_production(production);
    }
}
