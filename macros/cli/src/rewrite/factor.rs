//! Left factoring: `A ::= α β | α γ` becomes `A ::= α A'` and `A' ::= β | γ`.

use super::Ranked;
use crate::bnf::{Bnf, PlainAlternative, call};

/// Goes on until no two alternatives of a rule start with the same symbol, and tells whether any
/// did.
pub fn left_factor(bnf: &mut Bnf, ranked: &Ranked) -> bool {
    let mut changed = false;

    // The helpers that factoring adds get their turn too.
    let mut rule = 0;
    while rule < bnf.rules.len() {
        if !ranked.contains_key(&rule) {
            for group in groups(std::mem::take(&mut bnf.rules[rule].alternatives)) {
                changed |= group.len() > 1;
                let merged = merge(bnf, rule, group);
                bnf.rules[rule].alternatives.push(merged);
            }
        }
        rule += 1;
    }
    changed
}

/// The distinct alternatives, gathered by their first symbol.
fn groups(alternatives: Vec<PlainAlternative>) -> Vec<Vec<PlainAlternative>> {
    let mut groups: Vec<Vec<PlainAlternative>> = Vec::new();
    for alternative in alternatives {
        let first = alternative.symbols.first();
        let Some(group) = groups
            .iter_mut()
            .find(|group| group[0].symbols.first() == first)
        else {
            groups.push(vec![alternative]);
            continue;
        };

        if group
            .iter()
            .all(|known| known.symbols != alternative.symbols)
        {
            group.push(alternative);
        }
    }
    groups
}

/// One alternative for a whole group: its longest common prefix, and a helper for the rest.
fn merge(bnf: &mut Bnf, rule: usize, mut group: Vec<PlainAlternative>) -> PlainAlternative {
    if group.len() == 1 {
        return group.remove(0);
    }

    let first = &group[0].symbols;
    let is_shared = |&at: &usize| {
        group
            .iter()
            .all(|other| other.symbols.get(at) == Some(&first[at]))
    };
    let length = (0..first.len()).take_while(is_shared).count();

    let rest = bnf.add_helper(rule, "rest");
    bnf.rules[rest].alternatives = group
        .iter()
        .map(|it| it.with(it.symbols[length..].to_vec()))
        .collect();
    PlainAlternative::new([&first[..length], &[call(rest)]].concat())
}
