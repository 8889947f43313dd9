//! Works out how each token is used, so that messages and recovery need no hints from the author.
//!
//! ```text
//! stmt ::= "for" name "in" expr ";";
//! expr ::= expr "+" name | name;
//! name ::= ID | "in";
//! ```
//!
//! `"+"` is an operator, since it goes on from an `expr` to a larger one. `";"` is a terminator.
//! `"in"` is punctuation in a `stmt`, but can also be a whole `name`. So `ID` is its **rival**:
//! where an `ID` can come, an `"in"` would be taken for a name, and recovery must not insert one.

use crate::language::{Language, Sugar, TokenKind};
use crate::lower::{Lowered, Source};
use sentential_analysis::{
    Grammar, NonterminalId, NonterminalKind, Production, ProductionId, Sets, Symbol, TerminalId,
    TerminalSet,
};
use sentential_format::{Filler, Price, Traits};

/// What at least this many tokens can begin is taken for a phrase of its own, like a statement.
const MANY_BEGINNINGS: usize = 4;

/// How the tokens of one grammar are used.
pub(super) struct Usage<'a> {
    language: &'a Language,
    lowered: &'a Lowered,
    grammar: &'a Grammar,
    sets: &'a Sets,
    /// By terminal.
    pub traits: Vec<Traits>,
    /// For each nonterminal, the terminals that can be the whole of it.
    alone: Vec<TerminalSet>,
    /// For each nonterminal, the others that one production can make the whole of it.
    lone_parts: Vec<Vec<NonterminalId>>,
    /// The terminals that are values wherever they stand.
    values: TerminalSet,
}

/// The cheapest way to write a nonterminal.
#[derive(Clone, Copy)]
pub(super) struct Cheapest {
    pub price: Price,
    pub production: ProductionId,
}

impl<'a> Usage<'a> {
    /// `words` are the terminals that are spelled with letters, and `brackets` those that pair up.
    pub fn new(
        language: &'a Language,
        lowered: &'a Lowered,
        sets: &'a Sets,
        words: &TerminalSet,
        brackets: &TerminalSet,
    ) -> Self {
        let grammar = &lowered.grammar;
        let mut usage = Self {
            language,
            lowered,
            grammar,
            sets,
            traits: kinds(language, grammar),
            alone: Vec::new(),
            lone_parts: vec![Vec::new(); grammar.nonterminal_count()],
            values: TerminalSet::new(grammar.terminal_count()),
        };
        usage.values = usage.having(Traits::VARIABLE | Traits::CONSTANT);
        usage.find_alone();

        // Each of these relies on those before it.
        usage.add(words, Traits::WORD);
        usage.add(&usage.separators(), Traits::SEPARATOR);
        usage.add(&usage.operators(), Traits::OPERATOR);
        usage.add(&usage.terminators(brackets), Traits::TERMINATOR);
        usage.add(&usage.starters(), Traits::STARTER);
        usage
    }

    /// For each terminal, others that can come wherever it would be taken for a value.
    pub fn rivals(&self) -> Vec<Vec<TerminalId>> {
        let variables = self.having(Traits::VARIABLE);
        let errors = self.having(Traits::ERROR);

        let mut rivals = vec![Vec::new(); self.traits.len()];
        for id in self.grammar.nonterminal_ids() {
            let alone = &self.alone[id.index()];
            let variable = alone.iter().find(|&other| variables.contains(other));
            for terminal in alone.iter() {
                let traits = self.traits[terminal.index()];
                if !traits.is_punctuation() {
                    continue;
                }

                // A keyword that is a whole rule shows in the tree, even if the rule is no name.
                let is_keyword = traits.has(Traits::WORD) && self.is_valued_rule(id);
                let is_other = |&other: &TerminalId| other != terminal && !errors.contains(other);
                let any_other = || self.sets.first(id).iter().find(is_other);
                let rival = variable.or_else(|| is_keyword.then(any_other)?);

                let known = &mut rivals[terminal.index()];
                known.extend(rival.filter(|rival| !known.contains(rival)));
            }
        }
        rivals
    }

    /// For each nonterminal that can be written at all, the cheapest way.
    pub fn cheapest(&self, filler: Filler) -> Vec<Option<Cheapest>> {
        let mut cheapest: Vec<Option<Cheapest>> = vec![None; self.grammar.nonterminal_count()];
        let mut improved = true;
        while std::mem::take(&mut improved) {
            for production in self.grammar.production_ids() {
                let written = self.grammar.production(production);
                let Some(price) = self.price(written, filler, &cheapest) else {
                    continue;
                };

                let best = &mut cheapest[written.lhs.index()];
                if best.is_none_or(|best| price < best.price) {
                    *best = Some(Cheapest { price, production });
                    improved = true;
                }
            }
        }
        cheapest
    }

    fn price(
        &self,
        production: &Production,
        filler: Filler,
        cheapest: &[Option<Cheapest>],
    ) -> Option<Price> {
        let mut price = Price::FREE;
        for symbol in &production.rhs {
            price = price
                + match *symbol {
                    Symbol::Terminal(id) => self.traits[id.index()].price(filler),
                    Symbol::Nonterminal(id) => cheapest[id.index()]?.price,
                };
        }

        // Where a number could stand, `[]` is as much a value as the number. Its tokens then
        // count as parts of that value, and not as punctuation that is owed.
        let is_all_punctuation = price.is_honest() && price.punctuation > 0 && price.holes == 0;
        if is_all_punctuation && self.is_value(production.lhs) {
            price = Price {
                invented: 1,
                holes: price.punctuation,
                ..Price::FREE
            };
        }
        Some(price)
    }

    fn add(&mut self, terminals: &TerminalSet, traits: Traits) {
        for terminal in terminals.iter() {
            self.traits[terminal.index()] = self.traits[terminal.index()] | traits;
        }
    }

    fn no_terminals(&self) -> TerminalSet {
        TerminalSet::new(self.traits.len())
    }

    fn having(&self, traits: Traits) -> TerminalSet {
        self.matching(&|terminal| self.traits[terminal.index()].has(traits))
    }

    fn matching(&self, holds: &dyn Fn(TerminalId) -> bool) -> TerminalSet {
        let mut terminals = self.no_terminals();
        for terminal in self.grammar.terminal_ids() {
            if holds(terminal) {
                terminals.insert(terminal);
            }
        }
        terminals
    }

    fn spelled(&self, spellings: &[&[u8]]) -> TerminalSet {
        let literal = |id: TerminalId| self.language.token(id).literal.as_deref();
        self.matching(&|id| literal(id).is_some_and(|text| spellings.contains(&text)))
    }

    /// Whether one name, number or constant can be the whole of a nonterminal.
    fn is_value(&self, id: NonterminalId) -> bool {
        self.alone[id.index()].intersects(&self.values)
    }

    fn is_valued_rule(&self, id: NonterminalId) -> bool {
        let Source::Rule(rule) = self.lowered.source(id) else {
            return false;
        };
        let ty = self.language.rule(rule).ty.as_ref();
        ty.is_none_or(|ty| ty.to_string() != "()")
    }

    /// The symbols that can be the whole of `production`, because all the others can be empty.
    fn lone_symbols<'p>(&self, production: &'p Production) -> &'p [Symbol] {
        let mut needed = None;
        for (position, symbol) in production.rhs.iter().enumerate() {
            if !matches!(*symbol, Symbol::Nonterminal(id) if self.sets.nullable(id))
                && needed.replace(position).is_some()
            {
                return &[];
            }
        }
        needed.map_or(&production.rhs, |position| {
            &production.rhs[position..=position]
        })
    }

    fn find_alone(&mut self) {
        let mut alone = vec![self.no_terminals(); self.grammar.nonterminal_count()];
        let mut units = Vec::new();
        for production in self.grammar.productions() {
            for symbol in self.lone_symbols(production) {
                match *symbol {
                    Symbol::Terminal(id) => drop(alone[production.lhs.index()].insert(id)),
                    Symbol::Nonterminal(id) => units.push((production.lhs, id)),
                }
            }
        }

        // Rules mostly use later ones, so going backwards takes the fewest rounds.
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for &(outer, inner) in units.iter().rev() {
                let terminals = alone[inner.index()].clone();
                grew |= alone[outer.index()].union_with(&terminals);
            }
        }
        self.alone = alone;
        for (outer, inner) in units {
            self.lone_parts[outer.index()].push(inner);
        }
    }

    fn separators(&self) -> TerminalSet {
        let mut separators = self.spelled(&[b",", b";"]);
        for sugar in &self.language.sugar {
            if let Sugar::Repeat {
                separator: Some(separator),
                ..
            } = sugar
                && let Some(terminal) = separator.terminal()
            {
                separators.insert(terminal);
            }
        }
        separators
    }

    /// What can follow the operand in `sum ::= term "+" term`, or in `sum ::= term tail*`. The mark
    /// of such a production is that its operand and its left side can be the same thing.
    fn operators(&self) -> TerminalSet {
        let mut operators = self.no_terminals();
        for production in self.grammar.productions() {
            let is_list = |id| self.grammar.kind(id) == NonterminalKind::List;
            let (operand, rest) = match &production.rhs[..] {
                [Symbol::Nonterminal(operand), rest @ ..] => (operand, rest),
                // After a token only a repetition counts, since `NAME (":" type)?` has no operator.
                [Symbol::Terminal(operand), rest @ ..] if self.values.contains(*operand) => {
                    if self.alone[production.lhs.index()].contains(*operand) && self.repeats(rest) {
                        self.sets.add_first_of(rest, &mut operators);
                    }
                    continue;
                }
                _ => continue,
            };
            if !is_list(production.lhs) && self.is_operand(*operand, production.lhs) {
                // In `stmts ::= stmts stmt` there is no operator between the two.
                let (after, _) = self.sets.first_of(rest);
                let mut only_first = self.sets.first(*operand).clone();
                only_first.subtract(&after);
                if !only_first.is_empty() {
                    operators.union_with(&after);
                }
            }
        }

        // In `term+ % "|"` the operator is a separator, and in `atom+` there is none.
        let mut signs = self.having(Traits::SEPARATOR);
        signs.subtract(&self.having(Traits::WORD));
        operators.union_with(&signs);
        operators.subtract(&self.spelled(&[b",", b";"]));
        operators.subtract(&self.having(Traits::VARIABLE | Traits::ERROR));
        operators.remove(TerminalId::END);
        operators
    }

    /// Whether a phrase of `whole` that begins with `part` is a larger value made of a smaller one.
    fn is_operand(&self, part: NonterminalId, whole: NonterminalId) -> bool {
        if !matches!(self.lowered.source(part), Source::Rule(_)) || self.sets.nullable(part) {
            return false;
        }
        if part == whole {
            return self.sets.first(part).intersects(&self.values);
        }

        let mut lone_values = self.alone[part.index()].clone();
        lone_values.intersect_with(&self.values);
        lone_values.intersects(&self.alone[whole.index()])
            || !lone_values.is_empty() && self.can_be_alone(whole, part)
    }

    /// Whether `inner` can be the whole of `outer`, as a call can be of an operand.
    fn can_be_alone(&self, inner: NonterminalId, outer: NonterminalId) -> bool {
        let mut reached = vec![outer];
        let mut next = 0;
        while let Some(&id) = reached.get(next) {
            for &part in &self.lone_parts[id.index()] {
                if !reached.contains(&part) {
                    reached.push(part);
                }
            }
            next += 1;
        }
        reached.contains(&inner)
    }

    /// Whether `symbols` begin with a repetition.
    fn repeats(&self, symbols: &[Symbol]) -> bool {
        let kind_of_first = |symbols: &[Symbol]| match symbols.first() {
            Some(&Symbol::Nonterminal(id)) => Some((id, self.grammar.kind(id))),
            _ => None,
        };
        let is_list = |symbols| matches!(kind_of_first(symbols), Some((_, NonterminalKind::List)));

        match kind_of_first(symbols) {
            Some((sugar, NonterminalKind::Sugar)) => {
                let mut productions = self.grammar.productions_of(sugar).iter();
                productions.any(|&id| is_list(&self.grammar.production(id).rhs))
            }
            _ => is_list(symbols),
        }
    }

    fn terminators(&self, brackets: &TerminalSet) -> TerminalSet {
        let mut terminators = self.spelled(&[b";"]);
        for production in self.grammar.productions() {
            if let [_, .., Symbol::Terminal(last)] = production.rhs[..]
                && self.traits[last.index()].is_punctuation()
            {
                terminators.insert(last);
            }
        }

        terminators.subtract(brackets);
        terminators.subtract(&self.spelled(&[b","]));
        terminators.subtract(&self.having(Traits::OPERATOR));
        terminators
    }

    fn starters(&self) -> TerminalSet {
        let variables = self.having(Traits::VARIABLE);
        let mut starters = variables.clone();
        for entry in self.grammar.entries() {
            starters.union_with(self.sets.first(entry.nonterminal));
        }
        for id in self.grammar.nonterminal_ids() {
            let first = self.sets.first(id);
            if first.intersects(&variables) || first.len() >= MANY_BEGINNINGS {
                starters.union_with(first);
            }
        }

        starters.subtract(&self.having(Traits::OPERATOR | Traits::TERMINATOR));
        starters.subtract(&self.spelled(&[b",", b")", b"]", b"}"]));
        starters
    }
}

/// Whether each terminal is punctuation, and if not, which kind of value.
fn kinds(language: &Language, grammar: &Grammar) -> Vec<Traits> {
    let insertable = language.insertable_tokens();
    let kind = |terminal: TerminalId| {
        let token = language.token(terminal);
        match token.kind {
            TokenKind::End => Traits::default(),
            TokenKind::Error => Traits::ERROR,
            _ if insertable[terminal.index()] => Traits::default(),
            _ if token.literal.is_some() => Traits::CONSTANT,
            _ => Traits::VARIABLE,
        }
    };
    grammar.terminal_ids().map(kind).collect()
}
