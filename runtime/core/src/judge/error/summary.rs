//! Says in a few words which tokens could have come.
//!
//! ```text
//! stmt ::= "if" e ":" e;
//! e    ::= e ("+" | "-" | "*" | "/" | "<" | ">") e | e "(" e ")" | NAME;
//! ```
//!
//! After `if a` eight tokens can come, and a list of them hides the one that matters. A short list
//! is given as it is. A long one leads with what finishes the open construct, and folds the rest
//! into groups: `expected ":" or an operator`.

use crate::judge::endings::Endings;
use crate::step::{Graph, Thread};
use crate::tables::{
    END, Filler, List, Nonterminal, NonterminalFacts, Price, Tables, Terminal, Traits,
};
use alloc::{format, string::String, vec, vec::Vec};

/// A list of up to this many things is not rearranged.
const SHORT_LIST: usize = 5;
/// A message names no more things than this.
const LONGEST_LIST: usize = 6;
/// A rule with no `#[name]`, and "an operator", stand for no fewer tokens than this.
const SMALLEST_GROUP: usize = 3;
const OPERATOR: &str = "an operator";

/// What can come at some place.
pub(super) struct Expectations {
    /// Sorted by name, with `END` last.
    pub terminals: Vec<Terminal>,
    /// The rules that can begin there, with any of their first tokens.
    rules: Vec<NonterminalFacts>,
    /// The same for inlined rules, which leave no trace in the parser. They are assumed to begin
    /// wherever all their first tokens can come.
    inlined: Vec<NonterminalFacts>,
}

impl Expectations {
    /// What `threads` can take, other than `found`.
    pub fn new(graph: &mut Graph, threads: &[Thread], found: Terminal) -> Self {
        let tables = graph.tables;
        let mut terminals = Vec::new();
        let mut is_expected = vec![false; tables.terminal_count()];
        let mut begins = vec![false; tables.nonterminal_count()];
        let mut visited = Vec::new();
        for terminal in tables.terminals().skip(1).chain([END]) {
            if terminal == found || Some(terminal) == tables.error_terminal() {
                continue;
            }

            visited.clear();
            graph.visited = Some(visited);
            let can_come = !graph.after(threads, terminal).is_empty();
            visited = graph.visited.take().unwrap_or_default();
            if !can_come {
                continue;
            }

            is_expected[terminal.index()] = true;
            let name = tables.terminal_name(terminal);
            let is_before =
                |&other: &Terminal| terminal == END || tables.terminal_name(other) < name;
            terminals.insert(terminals.partition_point(is_before), terminal);
            for rule in visited.iter().flat_map(|&top| tables.begins(top)) {
                begins[rule.index()] = true;
            }
        }

        let mut rules = Vec::new();
        let mut inlined = Vec::new();
        for (rule, begins) in (0..).map(Nonterminal).zip(begins) {
            let is_inlined = tables.is_inlined(rule);
            if !begins && !is_inlined {
                continue;
            }

            let facts = tables.nonterminal(rule);
            if facts.first.clone().all(|first| is_expected[first.index()]) {
                if begins { &mut rules } else { &mut inlined }.push(facts);
            }
        }
        Self {
            terminals,
            rules,
            inlined,
        }
    }

    /// All of it in words. `threads` are those that it was made from.
    pub fn summary(&self, graph: &mut Graph, threads: &[Thread]) -> String {
        let names = self.short_list(graph.tables);
        let names = names.unwrap_or_else(|| self.arranged_list(graph, threads));
        match names[..] {
            [] | [_] => names.concat(),
            _ if names.len() > LONGEST_LIST => {
                let shown = &names[..LONGEST_LIST - 1];
                let more = names.len() - shown.len();
                format!("{} or one of {more} more", shown.join(", "))
            }
            [ref most @ .., last] => format!("{} or {last}", most.join(", ")),
        }
    }

    /// Rules first and then tokens, if that is short and no rule in it has a better name.
    fn short_list(&self, tables: Tables) -> Option<Vec<&'static str>> {
        let mut list = Listing::new(tables, &self.terminals);
        list.fold(&self.rules, 1, |rule| rule.description);

        while list.len() > SHORT_LIST {
            let rule = list.widest(&self.rules, SMALLEST_GROUP, |rule| Some(rule.name))?;
            let is_operator = |first| tables.traits(first).has(Traits::OPERATOR);
            let holds_named = |inner: &NonterminalFacts| {
                inner.description.is_some() && inner.first.clone().eq(rule.first.clone())
            };
            if rule.first.clone().all(is_operator) || self.inlined.iter().any(holds_named) {
                return None;
            }
            list.add_rule(rule, rule.layer_of.unwrap_or(rule.name));
        }

        list.add_tokens(|_| true);
        Some(list.names)
    }

    /// What finishes or continues the open construct, and then the groups.
    fn arranged_list(&self, graph: &mut Graph, threads: &[Thread]) -> Vec<&'static str> {
        let tables = graph.tables;
        let has = |terminal, traits| tables.traits(terminal).has(traits);

        // Groups come last, but claim their tokens first: a `-` may be the start of an expression.
        let mut list = Listing::new(tables, &self.terminals);
        list.fold(&self.rules, 1, |rule| rule.description);
        list.fold(&self.rules, SMALLEST_GROUP, |rule| rule.layer_of);
        list.fold(&self.inlined, 2, |rule| rule.description);
        let mut groups = core::mem::take(&mut list.names);

        let finishers = finishers(graph, threads, &list.unnamed);
        list.add_tokens(|terminal| terminal != END && finishers.contains(&terminal));
        list.add_tokens(|terminal| {
            has(terminal, Traits::SEPARATOR) && !has(terminal, Traits::OPERATOR)
        });

        let is_operator = |terminal| has(terminal, Traits::OPERATOR);
        let operators = list.unnamed.iter().filter(|&&it| is_operator(it)).count();
        if operators >= SMALLEST_GROUP || groups.contains(&OPERATOR) {
            list.unnamed.retain(|&terminal| !is_operator(terminal));
            if !groups.contains(&OPERATOR) {
                groups.push(OPERATOR);
            }
        }

        let leading = core::mem::replace(&mut list.names, groups);
        while leading.len() + list.len() > LONGEST_LIST
            && let Some(rule) = list.widest(&self.rules, SMALLEST_GROUP, |rule| Some(rule.name))
        {
            list.add_rule(rule, rule.name);
        }
        let groups = core::mem::replace(&mut list.names, leading);

        // The next keyword goes before the groups, but must not crowd them out.
        let is_next_keyword =
            |terminal| has(terminal, Traits::WORD) && !has(terminal, Traits::STARTER);
        let keywords = list
            .unnamed
            .iter()
            .filter(|&&it| is_next_keyword(it))
            .count();
        if list.names.len() + keywords + groups.len() <= LONGEST_LIST {
            list.add_tokens(is_next_keyword);
        }
        for group in groups {
            list.add_name(group);
        }
        list.add_tokens(is_next_keyword);
        list.add_tokens(|_| true);
        list.names
    }
}

/// Those of `candidates` that are punctuation and begin a cheapest ending.
fn finishers(graph: &mut Graph, threads: &[Thread], candidates: &[Terminal]) -> Vec<Terminal> {
    let tables = graph.tables;
    let mut endings = Endings::new(tables, Filler::Token);
    let Some(ending) = endings.find(graph, threads) else {
        return Vec::new();
    };

    // Parsers differ in which of several cheapest endings they find, so each token is asked.
    let mut finishers = Vec::new();
    for &terminal in candidates {
        let traits = tables.traits(terminal);
        if terminal == END || !traits.is_punctuation() || ending.price == Price::FREE {
            continue;
        }

        let after = graph.after(threads, terminal);
        let rest = endings.find(graph, &after);
        if rest.is_some_and(|rest| rest.price + traits.price(Filler::Token) <= ending.price) {
            finishers.push(terminal);
        }
    }
    finishers
}

/// What to call a rule, if it is to be called anything.
type Naming = fn(&NonterminalFacts) -> Option<&'static str>;

/// A list of names on its way to covering all the expected tokens.
struct Listing {
    tables: Tables,
    names: Vec<&'static str>,
    /// The names that stand for rules, each with its tokens.
    groups: Vec<(&'static str, List<Terminal>)>,
    /// The tokens that no name stands for yet.
    unnamed: Vec<Terminal>,
}

impl Listing {
    fn new(tables: Tables, expected: &[Terminal]) -> Self {
        Self {
            tables,
            names: Vec::new(),
            groups: Vec::new(),
            unnamed: expected.to_vec(),
        }
    }

    /// How long the list is if each token that is left gets a place of its own.
    fn len(&self) -> usize {
        self.names.len() + self.unnamed.len()
    }

    /// Names each of `rules` that has a name and stands for `least` more tokens, widest first.
    fn fold(&mut self, rules: &[NonterminalFacts], least: usize, naming: Naming) {
        while let Some(rule) = self.widest(rules, least, naming)
            && let Some(name) = naming(rule)
        {
            self.add_rule(rule, name);
        }
    }

    /// The rule with a name that stands for the most tokens that are left, if for `least` or more.
    /// Of equal ones it is that which the grammar uses most, and then the first.
    fn widest<'r>(
        &self,
        rules: &'r [NonterminalFacts],
        least: usize,
        naming: Naming,
    ) -> Option<&'r NonterminalFacts> {
        let gain = |rule: &NonterminalFacts| {
            let first = rule.first.clone();
            first.filter(|first| self.unnamed.contains(first)).count()
        };
        let named = rules.iter().rev().filter(|rule| naming(rule).is_some());
        let widest = named.max_by_key(|rule| (gain(rule), rule.uses))?;
        (gain(widest) >= least).then_some(widest)
    }

    fn add_rule(&mut self, rule: &NonterminalFacts, name: &'static str) {
        // A name is an expression too, and need not be mentioned beside one.
        if rule.layer_of == Some(name) {
            let is_covered = |first| rule.first.clone().any(|other| other == first);
            for (earlier, first) in &self.groups {
                if first.clone().all(is_covered) {
                    self.names.retain(|name| name != earlier);
                }
            }
        }

        self.groups.push((name, rule.first.clone()));
        self.add_name(name);
        for first in rule.first.clone() {
            self.unnamed.retain(|&terminal| terminal != first);
        }
    }

    fn add_tokens(&mut self, is_wanted: impl Fn(Terminal) -> bool) {
        for terminal in core::mem::take(&mut self.unnamed) {
            match is_wanted(terminal) {
                true => self.add_name(self.tables.terminal(terminal).description),
                false => self.unnamed.push(terminal),
            }
        }
    }

    fn add_name(&mut self, name: &'static str) {
        if !self.names.contains(&name) {
            self.names.push(name);
        }
    }
}
