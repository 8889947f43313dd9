//! Turns declared precedence into one rule for each level, so that operators can be rewritten like
//! anything else.

use super::Ranked;
use crate::bnf::{Alternative, Bnf, call};
use sentential_analysis::{Associativity, Grammar, Sets, TerminalId};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

/// The alternatives of each level, which all have one fixity.
type Levels = BTreeMap<u32, (Fixity, Vec<Alternative>)>;

/// Layers each rule for which that keeps the language, and takes it out of `ranked`. Tells whether
/// there was any.
pub fn separate(bnf: &mut Bnf, ranked: &mut Ranked) -> bool {
    let (grammar, before) = (bnf.grammar(), ranked.len());
    let sets = Sets::new(&grammar);
    ranked.retain(|&rule, tokens| {
        let Some((levels, operands)) = operators(bnf, &grammar, &sets, rule, tokens) else {
            return true;
        };
        stack(bnf, rule, levels, operands);
        false
    });
    ranked.len() < before
}

/// The operators of `rule` and its other alternatives, if precedence decides only between those
/// operators.
fn operators(
    bnf: &Bnf,
    grammar: &Grammar,
    sets: &Sets,
    rule: usize,
    contested: &BTreeSet<TerminalId>,
) -> Option<(Levels, Vec<Alternative>)> {
    let (mut levels, mut operands, mut tokens, own) =
        (Levels::new(), Vec::new(), BTreeSet::new(), call(rule));
    for alternative in &bnf.rules[rule].alternatives {
        let symbols = &alternative.symbols;
        let (fixity, level) = match (symbols.first() == Some(&own), symbols.last() == Some(&own)) {
            (false, false) => {
                operands.push(alternative.clone());
                continue;
            }
            (false, true) => (Fixity::Prefix, alternative.level?),
            (true, is_infix) => {
                let (first, can_be_empty) =
                    sets.first_of(symbols.get(1..symbols.len() - usize::from(is_infix))?);
                let level_of =
                    |terminal| grammar.precedence(terminal).map(|declared| declared.level);
                let level = level_of(first.iter().next().filter(|_| !can_be_empty)?)?;
                if first.iter().any(|it| level_of(it) != Some(level))
                    || is_infix && alternative.level != Some(level)
                {
                    return None;
                }
                tokens.extend(first.iter());
                (
                    if is_infix {
                        Fixity::Infix
                    } else {
                        Fixity::Postfix
                    },
                    level,
                )
            }
        };
        let (known, members) = levels.entry(level).or_insert((fixity, Vec::new()));
        let is_open = associativity(bnf, level) == Associativity::Unspecified;
        if *known != fixity || fixity == Fixity::Infix && is_open {
            return None;
        }
        members.push(Alternative {
            level: None,
            ..alternative.clone()
        });
    }
    (can_be_layered(bnf, &levels) && contested.is_subset(&tokens) && !operands.is_empty())
        .then_some((levels, operands))
}

/// `a * not b` is valid however loosely `not` binds, and plain layers would refuse it. So unary
/// operators must bind tightest, but for the `^` of `-a ^ -b`, whose right operand can be the layer
/// above.
fn can_be_layered(bnf: &Bnf, levels: &Levels) -> bool {
    use Fixity::{Infix, Postfix, Prefix};
    let shapes = levels
        .iter()
        .map(|(&level, &(fixity, _))| (fixity, associativity(bnf, level)));
    matches!(
        shapes
            .skip_while(|shape| shape.0 == Infix)
            .collect::<Vec<_>>()[..],
        [] | [_]
            | [(Postfix, _), (Prefix, _)]
            | [(Prefix, _), (Postfix, _) | (Infix, Associativity::Right)]
            | [(Prefix, _), (Infix, Associativity::Right), (Postfix, _)]
    )
}

fn associativity(bnf: &Bnf, level: u32) -> Associativity {
    bnf.language.levels[level as usize - 1].associativity
}

fn stack(bnf: &mut Bnf, rule: usize, levels: Levels, operands: Vec<Alternative>) {
    let (mut layer, mut prefixed) = (rule, None);
    for (number, (level, (fixity, mut members))) in (1..).zip(levels) {
        let tighter = bnf.add_helper(rule, &number.to_string());
        bnf.rules[tighter].label += &number.to_string();
        let (left, right) = match (fixity, associativity(bnf, level)) {
            (Fixity::Prefix, _) => (None, Some(*prefixed.insert(layer))),
            (Fixity::Postfix, _) => (Some(layer), None),
            (Fixity::Infix, Associativity::Left) => (Some(layer), Some(tighter)),
            (Fixity::Infix, Associativity::Right) => (Some(tighter), prefixed.or(Some(layer))),
            (Fixity::Infix, _) => (Some(tighter), Some(tighter)),
        };
        for Alternative { symbols, .. } in &mut members {
            for (position, operand) in [(0, left), (symbols.len() - 1, right)] {
                symbols[position] = operand.map_or(symbols[position], call);
            }
        }
        members.push(Alternative::new(vec![call(tighter)]));
        bnf.rules[layer].alternatives = members;
        layer = tighter;
    }
    bnf.rules[layer].alternatives = operands;
}
