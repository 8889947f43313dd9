//! Finds the operators that compete for an operand, as the author would name them.
//!
//! ```text
//! e ::= e "not"? "in" e | sign e | NAME;    sign ::= "+" | "-";
//! ```
//!
//! This has four: `not in`, `in`, and two prefix ones that hide in `sign`.

use super::customs::{Custom, Customs, Tier, guess, is_word, usual};
use crate::diagnose::subject::Subject;
use crate::language::{AlternativeId, RuleId};
use crate::lower::{Lowered, Source, lower_without_precedence};
use sentential_analysis::{NonterminalId, NonterminalKind, Sets, Symbol, TerminalId, graph};

/// In how many ways one alternative is written out. Sugar beyond that is left as it is.
const MOST_VARIANTS: usize = 256;

/// Where an operator has its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fixity {
    Infix,
    Postfix,
    /// An operand on the left, then no token of its own.
    Juxtaposition,
    Prefix,
}

/// One way to write out an alternative that begins or ends with an operand.
pub(super) struct Operator {
    pub alternative: AlternativeId,
    pub symbols: Vec<Symbol>,
    pub fixity: Fixity,
    /// Its own tokens, in order.
    pub tokens: Vec<OwnToken>,
    /// The tokens that can come right after its left operand.
    pub leading: Vec<TerminalId>,
    /// The rule that holds its tokens, which precedence does not look into.
    pub hidden: Option<RuleId>,
    pub custom: Custom,
}

#[derive(Clone, Copy)]
pub(super) struct OwnToken {
    pub terminal: TerminalId,
    /// Whether it stands in sugar that can be empty.
    pub is_optional: bool,
}

/// A symbol of an alternative that has been written out.
#[derive(Clone, Copy)]
struct Written {
    symbol: Symbol,
    is_optional: bool,
}

/// The operators over `operands`, in the order written.
pub(super) fn operators(subject: Subject, operands: &[NonterminalId]) -> Vec<Operator> {
    let lowered = lower_without_precedence(subject.language);
    let finder = Finder {
        subject,
        sets: Sets::new(&lowered.grammar),
        lowered,
        operands,
    };
    let mut operators = finder.find();

    // What an operator means can depend on the others, so customs wait until all are found.
    let infix = operators
        .iter()
        .filter(|it| it.fixity < Fixity::Juxtaposition);
    let company: Vec<_> = infix.flat_map(|it| it.leading.clone()).collect();
    let customs = Customs::new(subject, &company);
    for operator in &mut operators {
        operator.custom = custom(subject, &customs, operator);
    }

    // Languages differ on `-f x` and `2 x ^ 2`, and on how far `if c then a; b` reaches.
    let tiers: Vec<_> = operators.iter().map(|it| it.custom.tier).collect();
    for Operator { custom, .. } in &mut operators {
        // With no `;` to stop at, all that begins with a keyword can share one line.
        if custom.tier == Tier::Branch && !tiers.contains(&Tier::Sequence) {
            custom.tier = Tier::Open;
        }

        let rivals = match custom.tier {
            Tier::Juxtaposition => [Tier::Prefix, Tier::Power],
            Tier::Open | Tier::Branch => [Tier::Sequence, Tier::Comma],
            _ => continue,
        };
        custom.is_guess |= rivals.iter().any(|rival| tiers.contains(rival));
    }

    operators
}

struct Finder<'a> {
    subject: Subject<'a>,
    /// The rules as written. Its rules and sugar have the same ids as those of the subject.
    lowered: Lowered,
    sets: Sets,
    operands: &'a [NonterminalId],
}

impl Finder<'_> {
    fn find(&self) -> Vec<Operator> {
        let grammar = &self.lowered.grammar;

        // An operator may have a rule of its own, as in `e ::= sum | NAME; sum ::= e "+" e`.
        let mut corners = vec![Vec::new(); grammar.nonterminal_count()];
        for production in grammar.productions() {
            if let Some(Symbol::Nonterminal(first)) = production.rhs.first() {
                corners[production.lhs.index()].push(first.index());
            }
        }
        let in_family = graph::reachable(&corners, self.operands.iter().map(|it| it.index()));

        let mut operators = Vec::new();
        for id in grammar.production_ids() {
            let production = grammar.production(id);
            let only_a_rule = matches!(production.rhs[..], [only] if self.rule(only).is_some());
            if !in_family[production.lhs.index()]
                || self.rule(Symbol::Nonterminal(production.lhs)).is_none()
                || only_a_rule
            {
                continue;
            }

            let alternative = self.lowered.origin(id).alternative;
            for variant in self.write_out(&production.rhs, false) {
                self.add(alternative, &variant, None, &mut operators);
            }
        }

        operators
    }

    fn add(
        &self,
        alternative: AlternativeId,
        variant: &[Written],
        hidden: Option<RuleId>,
        operators: &mut Vec<Operator>,
    ) {
        let [first, .., last] = variant else { return };
        let has_left = self.is_operand(first.symbol);
        let has_right = self.is_operand(last.symbol);

        // A rule of nothing but tokens in the place of the operator stands for each of them.
        let position = usize::from(has_left);
        if has_right
            && variant.len() == position + 2
            && let Some(rule) = self.token_rule(variant[position].symbol)
        {
            let grammar = &self.lowered.grammar;
            for &id in grammar.productions_of(NonterminalId(rule.0)) {
                for inner in self.write_out(&grammar.production(id).rhs, false) {
                    let spelled = [&variant[..position], &inner, &[*last]].concat();
                    self.add(alternative, &spelled, Some(rule), operators);
                }
            }
            return;
        }

        let symbols: Vec<_> = variant.iter().map(|it| it.symbol).collect();
        let mut tokens = Vec::new();
        for &Written {
            symbol,
            is_optional,
        } in variant
        {
            if let Symbol::Terminal(terminal) = symbol {
                tokens.push(OwnToken {
                    terminal,
                    is_optional,
                });
            }
        }

        let mut leading = Vec::new();
        if has_left {
            leading.extend(self.sets.first_of(&symbols[1..]).0.iter());
        }

        // In `e arguments`, the second part has brackets of its own, and no token of an operand.
        let is_literal = |&it: &TerminalId| self.subject.language.token(it).literal.is_some();
        let fixity = match (has_left, has_right) {
            (false, false) => return,
            (false, true) => Fixity::Prefix,
            _ if tokens.is_empty() && !leading.iter().all(is_literal) => Fixity::Juxtaposition,
            (true, true) if symbols.len() == 2 => Fixity::Juxtaposition,
            (true, true) => Fixity::Infix,
            (true, false) => Fixity::Postfix,
        };

        operators.push(Operator {
            alternative,
            symbols,
            fixity,
            tokens,
            leading,
            hidden,
            custom: guess(Tier::Unfamiliar),
        });
    }

    /// Every way to write out the sugar and the inline rules in `symbols`. A list stays a symbol.
    fn write_out(&self, symbols: &[Symbol], is_optional: bool) -> Vec<Vec<Written>> {
        let grammar = &self.lowered.grammar;
        let mut variants = vec![Vec::new()];

        for &symbol in symbols {
            let mut choices = Vec::new();
            if let Symbol::Nonterminal(sugar) = symbol
                && grammar.kind(sugar) == NonterminalKind::Sugar
            {
                let bodies = || {
                    grammar
                        .productions_of(sugar)
                        .iter()
                        .map(|&id| &grammar.production(id).rhs)
                };
                let is_optional = is_optional || bodies().any(Vec::is_empty);
                choices.extend(bodies().flat_map(|rhs| self.write_out(rhs, is_optional)));
            }
            if choices.is_empty() || variants.len() * choices.len() > MOST_VARIANTS {
                choices = vec![vec![Written {
                    symbol,
                    is_optional,
                }]];
            }

            let mut longer = Vec::new();
            for variant in &variants {
                longer.extend(choices.iter().map(|choice| [&variant[..], choice].concat()));
            }
            variants = longer;
        }

        variants
    }

    fn is_operand(&self, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Nonterminal(it) if self.operands.contains(&it))
    }

    fn rule(&self, symbol: Symbol) -> Option<RuleId> {
        match symbol {
            Symbol::Nonterminal(nonterminal) => match self.lowered.source(nonterminal) {
                Source::Rule(rule) => Some(rule),
                _ => None,
            },
            Symbol::Terminal(_) => None,
        }
    }

    /// The rule that `symbol` is, if each of its alternatives is just some tokens.
    fn token_rule(&self, symbol: Symbol) -> Option<RuleId> {
        let rule = self.rule(symbol)?;
        let grammar = &self.lowered.grammar;
        let is_token = |it: &Written| matches!(it.symbol, Symbol::Terminal(_));

        let productions = grammar.productions_of(NonterminalId(rule.0)).iter();
        let mut variants =
            productions.flat_map(|&id| self.write_out(&grammar.production(id).rhs, false));
        variants
            .all(|variant| !variant.is_empty() && variant.iter().all(is_token))
            .then_some(rule)
    }
}

fn custom(subject: Subject, customs: &Customs, operator: &Operator) -> Custom {
    let own = operator.tokens.iter().map(|it| it.terminal);
    let mut tokens = operator.leading.iter().copied().take(1).chain(own);

    match operator.fixity {
        Fixity::Juxtaposition => usual(Tier::Juxtaposition),
        Fixity::Infix => tokens
            .find_map(|it| customs.infix(it))
            .unwrap_or(guess(Tier::Unfamiliar)),
        Fixity::Postfix => {
            let holds_operand = operator.symbols[1..].contains(&operator.symbols[0]);
            tokens.next().map_or(guess(Tier::Postfix), |it| {
                customs.postfix(it, holds_operand)
            })
        }
        Fixity::Prefix => prefix_custom(subject, customs, operator),
    }
}

fn prefix_custom(subject: Subject, customs: &Customs, operator: &Operator) -> Custom {
    let is_literal = |it: TerminalId| subject.language.token(it).literal.is_some();
    let before = &operator.symbols[..operator.symbols.len() - 1];
    let (Some(first), Some(last)) = (operator.tokens.first(), operator.tokens.last()) else {
        return guess(Tier::Prefix);
    };
    let opening = customs.spelling(first.terminal);
    let closing = customs.spelling(last.terminal);

    match *before {
        // A name before its argument, as in `sin x`.
        [Symbol::Terminal(only)] if !is_literal(only) && is_word(&opening) && opening != "not" => {
            guess(Tier::Prefix)
        }
        [Symbol::Terminal(only)] => customs.prefix(only),

        // A cast, or the type of an array.
        _ if matches!(closing.as_str(), ")" | "]") && !is_word(&opening) => usual(Tier::Prefix),

        // As in `NAME "=" e` and `parameters "=>" e`.
        [target, ..] if !matches!(target, Symbol::Terminal(it) if is_literal(it)) => {
            match customs.infix(last.terminal).map(|it| it.tier) {
                Some(Tier::Assignment | Tier::Arrow) => usual(Tier::Assignment),
                _ if closing == "=" => usual(Tier::Assignment),
                Some(tier) if tier < Tier::Postfix => guess(tier),
                _ => guess(Tier::Open),
            }
        }

        // As in `"&" "mut" e`.
        [_, Symbol::Terminal(second)]
            if is_literal(second) && second != first.terminal && !is_word(&opening) =>
        {
            customs.prefix(first.terminal)
        }
        _ if matches!(opening.as_str(), "if" | "while" | "for") => usual(Tier::Branch),
        _ => usual(Tier::Open),
    }
}
