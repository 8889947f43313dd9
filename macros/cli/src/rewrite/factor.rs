//! Left factoring: `A ::= α β | α γ` becomes `A ::= α A'` and `A' ::= β | γ`.

use super::Ranked;
use crate::bnf::{Alternative, Bnf, call};

/// Goes on until no two alternatives of a rule start with the same symbol, and tells whether any
/// did.
pub fn left_factor(bnf: &mut Bnf, ranked: &Ranked) -> bool {
    let (mut changed, mut rule) = (false, 0);
    while rule < bnf.rules.len() {
        if !ranked.contains_key(&rule) {
            let groups = groups(std::mem::take(&mut bnf.rules[rule].alternatives));
            changed |= groups.iter().any(|group| group.len() > 1);
            bnf.rules[rule].alternatives = groups
                .into_iter()
                .map(|group| merge(bnf, rule, group))
                .collect();
        }
        rule += 1;
    }
    changed
}

/// The distinct alternatives, gathered by their first symbol.
fn groups(alternatives: Vec<Alternative>) -> Vec<Vec<Alternative>> {
    let mut groups: Vec<Vec<Alternative>> = Vec::new();
    for alternative in alternatives {
        match groups
            .iter_mut()
            .find(|group| group[0].symbols.first() == alternative.symbols.first())
        {
            Some(group)
                if group
                    .iter()
                    .any(|known| known.symbols == alternative.symbols) => {}
            Some(group) => group.push(alternative),
            None => groups.push(vec![alternative]),
        }
    }
    groups
}

fn merge(bnf: &mut Bnf, rule: usize, mut group: Vec<Alternative>) -> Alternative {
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
    Alternative::new([&first[..length], &[call(rest)]].concat())
}
