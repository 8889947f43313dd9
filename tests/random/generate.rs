//! Random written grammars, and inputs for them.

use crate::written::{Alternative, Ending, Kind, Repeat, Rule, Symbol, TOKENS, Written};
use sentential_test_support::{Random, Shape, random_grammar};
use std::collections::BTreeSet;

/// How many changes are tried on a grammar.
const CHANGES: usize = 24;

/// What a grammar may use.
#[derive(Clone, Copy, Debug, Default)]
pub struct Features {
    pub sugar: bool,
    pub inline: bool,
    pub precedence: bool,
    pub greedy: bool,
    pub predicates: bool,
}

impl Features {
    pub fn pick(random: &mut Random) -> Self {
        let mut one_in = |count| random.below(count) == 0;
        Self {
            sugar: !one_in(5),
            inline: one_in(3),
            precedence: one_in(3),
            greedy: one_in(5),
            predicates: false,
        }
    }
}

/// A grammar that `is_fit`, whose rules all yield `()`.
///
/// Few large random grammars are free of conflicts. So it starts small, and keeps each random
/// change that leaves it fit.
pub fn grammar(
    random: &mut Random,
    features: Features,
    is_fit: &dyn Fn(&Written) -> bool,
) -> Written {
    let mut maker = Maker {
        terminals: 3 + random.below(4),
        rules: 0,
        random,
        features,
    };
    let mut written = std::iter::repeat_with(|| maker.plain())
        .find(is_fit)
        .expect("there is no end to them");
    for _ in 0..CHANGES {
        let mut changed = written.clone();
        maker.change(&mut changed);
        if changed.text() != written.text() && is_fit(&changed) {
            written = changed;
        }
    }
    written
}

pub fn alternative(symbols: Vec<Symbol>) -> Alternative {
    Alternative {
        terms: symbols.into_iter().map(|symbol| (false, symbol)).collect(),
        ..Alternative::default()
    }
}

struct Maker<'a> {
    random: &'a mut Random,
    features: Features,
    terminals: usize,
    rules: usize,
}

impl Maker<'_> {
    fn plain(&mut self) -> Written {
        let shape = Shape {
            terminals: self.terminals,
            entries: 1 + self.random.below(4) / 3,
            ..Shape::default()
        };
        let plain = random_grammar(self.random.below(usize::MAX) as u64, shape);
        self.rules = plain.nonterminals.len();
        let (entries, rules) = (
            shape.entries.min(self.rules),
            vec![Rule::default(); self.rules],
        );
        let mut written = Written {
            entries,
            rules,
            ..Written::default()
        };
        for production in plain
            .grammar
            .productions()
            .iter()
            .filter(|production| production.lhs.index() < self.rules)
        {
            let symbols = production.rhs.iter().map(|symbol| match symbol {
                sentential_analysis::Symbol::Nonterminal(id) => Symbol::Rule(id.index()),
                sentential_analysis::Symbol::Terminal(id) => Symbol::Token(usize::from(
                    plain.terminals[id.index()].as_bytes()[0] - b'a',
                )),
            });
            written.rules[production.lhs.index()]
                .alternatives
                .push(alternative(symbols.collect()));
        }
        if self.features.precedence {
            self.add_levels(&mut written);
        }
        written
    }

    fn change(&mut self, written: &mut Written) {
        let id = self.random.below(self.rules);
        let index = self.random.below(written.rules[id].alternatives.len());
        let mut terms = written.rules[id].alternatives[index].terms.clone();
        let position = self.random.below(terms.len() + 1);
        match self.random.below(12) {
            0..=3 if self.features.precedence => self.add_operator(written, id),
            4 if self.features.greedy => self.add_dangling_else(written, id),
            5 if self.features.greedy => written.rules[id].alternatives[index].greedy = true,
            6 | 7 if self.features.inline && id >= written.entries => {
                written.rules[id].inline = true
            }
            // A shared start is what calls for factoring, inlining and lookahead.
            8 | 9 => {
                terms.truncate(position);
                terms.extend((0..=self.random.below(2)).map(|_| (false, self.other(1))));
                written.rules[id].alternatives.push(Alternative {
                    terms,
                    ..Alternative::default()
                });
            }
            _ => {
                match terms.get_mut(position) {
                    Some((_, symbol)) => *symbol = self.sweeten(symbol.clone(), 2),
                    None => terms.push((false, self.other(2))),
                }
                written.rules[id].alternatives[index].terms = terms;
            }
        }
    }

    fn token(&mut self) -> Symbol {
        Symbol::Token(self.random.below(self.terminals))
    }

    fn other(&mut self, depth: usize) -> Symbol {
        let plain = if self.random.below(5) == 0 {
            Symbol::Rule(self.random.below(self.rules))
        } else {
            self.token()
        };
        self.sweeten(plain, depth)
    }

    /// `symbol` in up to `depth` layers of sugar.
    fn sweeten(&mut self, symbol: Symbol, depth: usize) -> Symbol {
        if !self.features.sugar || depth == 0 {
            return symbol;
        }
        let sweeter = match self.random.below(18) {
            0..=2 => Symbol::Optional(symbol.into()),
            3 | 4 => Symbol::Spanned(symbol.into()),
            5..=7 => {
                let separator = (self.random.below(2) == 0).then(|| self.other(depth - 1));
                let (trailing, nonempty) = (
                    separator.is_some() && self.random.below(2) == 0,
                    self.random.below(2) == 0,
                );
                Symbol::Repeat(
                    Repeat {
                        item: symbol,
                        separator,
                        trailing,
                        nonempty,
                    }
                    .into(),
                )
            }
            8 => Symbol::Group(vec![vec![self.other(depth - 1), symbol]]),
            9 => Symbol::Group(vec![vec![symbol], vec![self.other(depth - 1)]]),
            10 => {
                let second = (0..self.random.below(3))
                    .map(|_| self.other(depth - 1))
                    .collect();
                Symbol::Group(vec![vec![symbol, self.other(depth - 1)], second])
            }
            11..=13 if self.features.predicates => {
                let test = Symbol::Predicate {
                    operand: self.other(depth).into(),
                    negated: self.random.below(3) > 0,
                };
                Symbol::Group(vec![vec![test, symbol]])
            }
            _ => return symbol,
        };
        self.sweeten(sweeter, depth - 1)
    }

    /// Gives most tokens a level.
    fn add_levels(&mut self, written: &mut Written) {
        for _ in 0..2 + self.random.below(2) {
            let keyword =
                ["left", "left", "right", "right", "nonassoc", "precedence"][self.random.below(6)];
            written.levels.push((keyword, Vec::new()));
        }
        for token in 0..self.terminals {
            let level = self.random.below(written.levels.len());
            written.levels[level]
                .1
                .extend((self.random.below(8) > 0).then_some(token));
        }
    }

    /// Adds an infix, prefix, postfix or mixfix operator.
    fn add_operator(&mut self, written: &mut Written, id: usize) {
        let mut operand = || match self.random.below(8) {
            0 if self.features.sugar => Symbol::Spanned(Symbol::Rule(id).into()),
            _ => Symbol::Rule(id),
        };
        let (left, right, operator) = (operand(), operand(), self.operator(written));
        let mut added = alternative(match self.random.below(8) {
            0 | 1 => vec![operator, right],
            2 => vec![left, operator],
            3 => vec![left, self.token(), Symbol::Rule(id), operator, right],
            _ => vec![left, operator, right],
        });
        added.prec = (self.random.below(5) == 0).then(|| self.random.below(written.levels.len()));
        written.rules[id].alternatives.push(added);
    }

    fn operator(&mut self, written: &mut Written) -> Symbol {
        let choices = vec![vec![self.token()], vec![self.token()]];
        match self.random.below(6) {
            0 | 1 if self.features.sugar => Symbol::Group(choices),
            2 if self.features.sugar => Symbol::Group(vec![vec![
                self.token(),
                Symbol::Optional(self.token().into()),
            ]]),
            3 | 4 if self.features.inline => {
                let alternatives = choices.into_iter().map(alternative).collect();
                written.rules.push(Rule {
                    inline: true,
                    alternatives,
                    ..Rule::default()
                });
                Symbol::Rule(written.rules.len() - 1)
            }
            _ => self.token(),
        }
    }

    fn add_dangling_else(&mut self, written: &mut Written, id: usize) {
        let (head, tail) = (
            vec![self.token(), Symbol::Rule(id)],
            vec![self.token(), Symbol::Rule(id)],
        );
        let forms = if self.features.sugar {
            vec![
                [
                    head,
                    vec![Symbol::Optional(Symbol::Group(vec![tail]).into())],
                ]
                .concat(),
            ]
        } else {
            vec![[head.clone(), tail].concat(), head]
        };
        let greedy = |symbols| Alternative {
            greedy: true,
            ..alternative(symbols)
        };
        written.rules[id]
            .alternatives
            .extend(forms.into_iter().map(greedy));
    }
}

/// Gives a grammar options, types, bindings and actions, none of which bear on conflicts.
pub fn furnish(random: &mut Random, written: &mut Written) {
    (written.spans, written.arena, written.recover) = (
        random.below(3) == 0,
        random.below(4) == 0,
        random.below(4) == 0,
    );
    written.max_depth = (random.below(2) == 0).then(|| 1 + random.below(3));
    let usual = [Kind::Logged, Kind::Logged, Kind::Derived][random.below(3)];
    for id in 0..written.rules.len() {
        written.rules[id].kind = match random.below(8) {
            0 => Kind::Unit,
            1 => Kind::Logged,
            2 => Kind::Derived,
            3 | 4 if id > 0 && written.rules[0].kind == Kind::Derived => Kind::Layer(0),
            _ => usual,
        };
    }
    for id in 0..written.rules.len() {
        let Rule {
            kind,
            inline,
            mut alternatives,
        } = written.rules[id].clone();
        for alternative in &mut alternatives {
            let symbols = alternative.terms.iter().map(|term| &term.1);
            let values: Vec<_> = symbols
                .filter(|it| written.has_value(it))
                .map(|it| written.type_of(it))
                .collect();
            let can_pass_on = values == [written.rule_type(id)];
            alternative.ending = match kind {
                Kind::Derived if !can_pass_on && random.below(3) == 0 => Ending::Plain,
                Kind::Logged | Kind::Layer(_) if can_pass_on && random.below(2) == 0 => continue,
                Kind::Unit if random.below(3) == 0 => continue,
                Kind::Derived | Kind::Layer(_) => Ending::Label,
                _ if !inline && random.below(6) == 0 => Ending::Fallible,
                _ => Ending::Action,
            };
            let binds = matches!(kind, Kind::Logged | Kind::Unit) || random.below(2) == 0;
            alternative
                .terms
                .iter_mut()
                .for_each(|term| term.0 = binds && random.below(5) > 0);
        }
        written.rules[id].alternatives = alternatives;
    }
}

/// Sentences of `entry`, each also with one token changed, and every text of up to two tokens.
pub fn inputs(random: &mut Random, written: &Written, entry: usize) -> BTreeSet<Vec<usize>> {
    let mut inputs = BTreeSet::from([Vec::new()]);
    for first in 0..TOKENS.len() {
        inputs.extend(
            (0..TOKENS.len())
                .map(|second| vec![first, second])
                .chain([vec![first]]),
        );
    }
    for _ in 0..150 {
        let mut tokens = Vec::new();
        if derive(random, written, &Symbol::Rule(entry), 16, &mut tokens).is_some()
            && inputs.insert(tokens.clone())
        {
            let at = random.below(tokens.len());
            let (removed, added) = [(0, 1), (1, 0), (1, 1)][random.below(3)];
            tokens.splice(at..at + removed, vec![random.below(TOKENS.len()); added]);
            inputs.insert(tokens);
        }
    }
    inputs
}

/// Gives up on a sentence that gets long or deep.
fn derive(
    random: &mut Random,
    written: &Written,
    symbol: &Symbol,
    depth: usize,
    tokens: &mut Vec<usize>,
) -> Option<()> {
    let parts: Vec<&Symbol> = match symbol {
        Symbol::Token(token) => return (tokens.len() < 14).then(|| tokens.push(*token)),
        Symbol::Rule(id) => {
            let alternatives = &written.rules[*id].alternatives;
            alternatives[random.below(alternatives.len())]
                .terms
                .iter()
                .map(|term| &term.1)
                .collect()
        }
        Symbol::Group(choices) => choices[random.below(choices.len())].iter().collect(),
        Symbol::Optional(inner) => vec![inner; random.below(2)],
        Symbol::Repeat(list) => {
            let mut parts = Vec::new();
            for _ in 0..usize::from(list.nonempty) + random.below(3) {
                parts.extend([&list.item].into_iter().chain(&list.separator));
            }
            if list.separator.is_some() && (!list.trailing || random.below(2) == 0) {
                parts.pop();
            }
            parts
        }
        Symbol::Spanned(inner) => vec![inner],
        Symbol::Predicate { .. } => Vec::new(),
    };
    parts
        .into_iter()
        .try_for_each(|part| derive(random, written, part, depth.checked_sub(1)?, tokens))
}
