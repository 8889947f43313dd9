//! Turns declared precedence into one rule for each level, so that operators can be rewritten like
//! anything else.
//!
//! ```text
//! left "+"; left "*";             becomes     e = e "+" e_1 | e_1;
//! e = e "+" e | e "*" e | N;                  e_1 = e_1 "*" e_2 | e_2;
//!                                             e_2 = N;
//! ```

use super::Ranked;
use crate::bnf::{Bnf, PlainAlternative, call};
use sentential_analysis::{Associativity, Grammar, Sets, Symbol, TerminalId};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

/// The operators of one level of precedence, which all have one fixity.
struct Layer {
    fixity: Fixity,
    associativity: Associativity,
    operators: Vec<PlainAlternative>,
}

/// The alternatives of a rule, sorted for layering.
#[derive(Default)]
struct Layering {
    /// By level, so the loosest comes first.
    layers: BTreeMap<u32, Layer>,
    /// The alternatives that neither begin nor end with the rule.
    operands: Vec<PlainAlternative>,
}

/// Layers each rule for which that keeps the language, and takes it out of `ranked`. Tells whether
/// there was any.
pub fn separate(bnf: &mut Bnf, ranked: &mut Ranked) -> bool {
    let grammar = bnf.grammar();
    let sets = Sets::new(&grammar);

    let mut changed = false;
    for (rule, contested) in ranked.clone() {
        if let Some(layering) = layering(bnf, &grammar, &sets, rule, &contested) {
            stack(bnf, rule, layering);
            ranked.remove(&rule);
            changed = true;
        }
    }
    changed
}

/// How to layer `rule`, if precedence decides only between its own operators.
fn layering(
    bnf: &Bnf,
    grammar: &Grammar,
    sets: &Sets,
    rule: usize,
    contested: &BTreeSet<TerminalId>,
) -> Option<Layering> {
    let own = Some(&call(rule));
    let mut layering = Layering::default();
    // The tokens with which its infix and postfix operators begin.
    let mut tokens = BTreeSet::new();

    for alternative in &bnf.rules[rule].alternatives {
        let symbols = &alternative.symbols;
        let fixity = match (symbols.first() == own, symbols.last() == own) {
            (true, true) => Fixity::Infix,
            (true, false) => Fixity::Postfix,
            (false, true) => Fixity::Prefix,
            (false, false) => {
                layering.operands.push(alternative.clone());
                continue;
            }
        };

        // On its left an operator binds by its first token, and on its right by its own level.
        let level = match fixity {
            Fixity::Prefix => alternative.level?,
            Fixity::Postfix => first_level(grammar, sets, &symbols[1..], &mut tokens)?,
            Fixity::Infix => {
                let operator = symbols.get(1..symbols.len() - 1)?;
                let level = first_level(grammar, sets, operator, &mut tokens)?;
                alternative.level.filter(|&own| own == level)?
            }
        };

        let associativity = bnf.language.levels[level as usize - 1].associativity;
        let layer = layering.layers.entry(level).or_insert(Layer {
            fixity,
            associativity,
            operators: Vec::new(),
        });
        let leaves_ties = fixity == Fixity::Infix && associativity == Associativity::Unspecified;
        if layer.fixity != fixity || leaves_ties {
            return None;
        }
        layer.operators.push(PlainAlternative {
            level: None,
            ..alternative.clone()
        });
    }

    let is_sound = keeps_unary_operands(&layering) && contested.is_subset(&tokens);
    (is_sound && !layering.operands.is_empty()).then_some(layering)
}

/// The one level of all the tokens that can begin `operator`. They are added to `tokens`.
fn first_level(
    grammar: &Grammar,
    sets: &Sets,
    operator: &[Symbol],
    tokens: &mut BTreeSet<TerminalId>,
) -> Option<u32> {
    let (first, can_be_empty) = sets.first_of(operator);
    if can_be_empty {
        return None;
    }
    tokens.extend(first.iter());

    let level_of = |terminal| grammar.precedence(terminal).map(|declared| declared.level);
    let level = level_of(first.iter().next()?)?;
    first
        .iter()
        .all(|it| level_of(it) == Some(level))
        .then_some(level)
}

/// `a * not b` is valid however loosely `not` binds, and plain layers would refuse it. So unary
/// operators must bind tightest, but for the `^` of `-a ^ -b`, whose right operand can be the layer
/// above.
fn keeps_unary_operands(layering: &Layering) -> bool {
    use Fixity::{Infix, Postfix, Prefix};

    let from_first_unary: Vec<_> = layering
        .layers
        .values()
        .skip_while(|layer| layer.fixity == Infix)
        .map(|layer| (layer.fixity, layer.associativity))
        .collect();
    matches!(
        from_first_unary[..],
        [] | [_]
            | [(Postfix, _), (Prefix, _)]
            | [(Prefix, _), (Postfix, _) | (Infix, Associativity::Right)]
            | [(Prefix, _), (Infix, Associativity::Right), (Postfix, _)]
    )
}

/// Makes `rule` the loosest layer, and adds a helper for each tighter one and for the operands.
fn stack(bnf: &mut Bnf, rule: usize, layering: Layering) {
    let mut current = rule;
    // The rule of the prefix operators, once it has been passed.
    let mut prefixed = None;

    for (number, mut layer) in (1..).zip(layering.layers.into_values()) {
        let tighter = bnf.add_helper(rule, &number.to_string());
        bnf.rules[tighter].label += &number.to_string();
        if layer.fixity == Fixity::Prefix {
            prefixed = Some(current);
        }

        let (left, right) = match (layer.fixity, layer.associativity) {
            (Fixity::Prefix, _) => (None, Some(current)),
            (Fixity::Postfix, _) => (Some(current), None),
            (Fixity::Infix, Associativity::Left) => (Some(current), Some(tighter)),
            (Fixity::Infix, Associativity::Right) => (Some(tighter), prefixed.or(Some(current))),
            (Fixity::Infix, _) => (Some(tighter), Some(tighter)),
        };
        for PlainAlternative { symbols, .. } in &mut layer.operators {
            let last = symbols.len() - 1;
            symbols[0] = left.map_or(symbols[0], call);
            symbols[last] = right.map_or(symbols[last], call);
        }

        layer
            .operators
            .push(PlainAlternative::new(vec![call(tighter)]));
        bnf.rules[current].alternatives = layer.operators;
        current = tighter;
    }

    bnf.rules[current].alternatives = layering.operands;
}
