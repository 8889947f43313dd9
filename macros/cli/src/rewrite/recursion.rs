//! Removes left recursion by Paull's algorithm (Aho and Ullman, 1972, algorithm 2.13).
//!
//! Only rules that begin with each other are substituted. Empty alternatives and cycles, which the
//! algorithm cannot have, are removed first, but only from a grammar in which they take part in
//! left recursion.

use super::{Ranked, reduce};
use crate::bnf::{Alternative, Bnf, call, callee};
use sentential_analysis::graph::{self, Components};
use sentential_analysis::{NonterminalId, Sets, Symbol};
use std::collections::HashSet;

/// How many alternatives one rule may come to have.
const ALTERNATIVE_LIMIT: usize = 4096;

/// The first rule that can begin with itself.
pub fn left_recursive_rule(bnf: &Bnf) -> Option<usize> {
    components(bnf, &corners(bnf), |_| true)
        .cyclic
        .iter()
        .position(|&cyclic| cyclic)
}

/// Takes a reduced grammar, and tells whether it changed. Recursion through a `ranked` rule stays.
pub fn remove(bnf: &mut Bnf, ranked: &Ranked) -> Result<bool, String> {
    let corners = corners(bnf);
    let (mut groups, cycles) = (
        components(bnf, &corners, |_| true),
        components(bnf, &corners, |it| it.is_alone),
    );
    let is_hidden = corners
        .iter()
        .any(|corner| corner.is_hidden && groups.of[corner.of] == groups.of[corner.rule]);
    let is_improper = is_hidden || cycles.cyclic.contains(&true);
    if is_improper {
        if !ranked.is_empty() {
            return Err("left recursion hides behind something empty, which precedence keeps from being removed".into());
        }
        remove_empty(bnf)?;
        reduce(bnf)?;
        merge_cycles(bnf);
        groups = components(bnf, &self::corners(bnf), |_| true);
    }
    let mut changed = is_improper;
    for members in groups
        .members
        .iter()
        .filter(|members| groups.cyclic[members[0]])
    {
        if members.iter().all(|member| !ranked.contains_key(member)) {
            for (position, &rule) in members.iter().enumerate() {
                members[..position]
                    .iter()
                    .try_for_each(|&earlier| substitute(bnf, rule, earlier))?;
                remove_direct(bnf, rule);
            }
            changed = true;
        }
    }
    Ok(changed)
}

/// A rule with which another can begin.
struct Corner {
    of: usize,
    rule: usize,
    /// Whether something that can be empty comes before it.
    is_hidden: bool,
    /// Whether all that comes after it can be empty.
    is_alone: bool,
}

fn corners(bnf: &Bnf) -> Vec<Corner> {
    let (sets, mut corners) = (Sets::new(&bnf.grammar()), Vec::new());
    for (of, rule) in bnf.rules.iter().enumerate() {
        for Alternative { symbols, .. } in &rule.alternatives {
            let reach = 1 + symbols
                .iter()
                .take_while(|symbol| is_nullable(&sets, symbol))
                .count();
            for (position, symbol) in symbols.iter().enumerate().take(reach) {
                let is_alone = symbols[position + 1..]
                    .iter()
                    .all(|symbol| is_nullable(&sets, symbol));
                corners.extend(callee(symbol).map(|rule| Corner {
                    of,
                    rule,
                    is_hidden: position > 0,
                    is_alone,
                }));
            }
        }
    }
    corners
}

fn components(bnf: &Bnf, corners: &[Corner], counts: fn(&Corner) -> bool) -> Components {
    let mut edges = vec![Vec::new(); bnf.rules.len()];
    corners
        .iter()
        .filter(|corner| counts(corner))
        .for_each(|corner| edges[corner.of].push(corner.rule));
    graph::components(&edges)
}

fn is_nullable(sets: &Sets, symbol: &Symbol) -> bool {
    matches!(symbol, Symbol::Nonterminal(rule) if sets.nullable(*rule))
}

/// Writes out `inner` wherever `rule` begins with it.
fn substitute(bnf: &mut Bnf, rule: usize, inner: usize) -> Result<(), String> {
    let mut alternatives = Vec::new();
    for host in &bnf.rules[rule].alternatives {
        match host.symbols.strip_prefix(&[call(inner)]) {
            Some(rest) => {
                alternatives.extend(
                    bnf.rules[inner]
                        .alternatives
                        .iter()
                        .map(|start| Alternative {
                            greedy: host.greedy || start.greedy,
                            ..Alternative::new([&start.symbols, rest].concat())
                        }),
                )
            }
            None => alternatives.push(host.clone()),
        }
        check_size(bnf, rule, alternatives.len())?;
    }
    bnf.rules[rule].alternatives = distinct(alternatives);
    Ok(())
}

/// `A ::= A α | β` becomes `A ::= β A'` and `A' ::= α A' | ε`.
fn remove_direct(bnf: &mut Bnf, rule: usize) {
    let (rounds, starts): (Vec<_>, Vec<_>) = bnf.rules[rule]
        .alternatives
        .iter()
        .cloned()
        .partition(|it| it.symbols.first() == Some(&call(rule)));
    if rounds.is_empty() {
        return;
    }
    let tail = bnf.add_helper(rule, "tail");
    let then_tail = |it: &Alternative, skipped: usize| {
        it.with([&it.symbols[skipped..], &[call(tail)]].concat())
    };
    bnf.rules[rule].alternatives = starts.iter().map(|start| then_tail(start, 0)).collect();
    bnf.rules[tail].alternatives = rounds.iter().map(|round| then_tail(round, 1)).collect();
    bnf.rules[tail].alternatives.push(Alternative::default());
}

/// Afterwards only an entry can be empty, and no rule uses one that can.
fn remove_empty(bnf: &mut Bnf) -> Result<(), String> {
    let sets = Sets::new(&bnf.grammar());
    let mut stand_ins: Vec<_> = (0..bnf.rules.len()).collect();
    for entry in bnf
        .entries
        .clone()
        .into_iter()
        .filter(|&entry| sets.nullable(entry))
        .map(NonterminalId::index)
    {
        stand_ins[entry] = bnf.add_helper(entry, "nonempty");
    }
    for (rule, &stand_in) in stand_ins.iter().enumerate() {
        let mut alternatives = Vec::new();
        for alternative in std::mem::take(&mut bnf.rules[rule].alternatives) {
            let mut variants = vec![Vec::new()];
            for symbol in &alternative.symbols {
                let without = if is_nullable(&sets, symbol) {
                    variants.clone()
                } else {
                    Vec::new()
                };
                let symbol = callee(symbol).map_or(*symbol, |used| call(stand_ins[used]));
                variants.iter_mut().for_each(|variant| variant.push(symbol));
                variants.extend(without);
                check_size(bnf, rule, alternatives.len() + variants.len())?;
            }
            alternatives.extend(
                variants
                    .into_iter()
                    .filter(|it| !it.is_empty())
                    .map(|it| alternative.with(it)),
            );
        }
        bnf.rules[rule].alternatives = vec![
            Alternative::new(vec![call(stand_in)]),
            Alternative::default(),
        ];
        bnf.rules[stand_in].alternatives = distinct(alternatives);
    }
    Ok(())
}

/// Rules that derive each other have one language, so the first takes the alternatives of all.
fn merge_cycles(bnf: &mut Bnf) {
    let cycles = components(bnf, &corners(bnf), |corner| corner.is_alone);
    let leader = |rule: usize| cycles.members[cycles.of[rule]][0];
    for rule in 0..bnf.rules.len() {
        let mut alternatives = std::mem::take(&mut bnf.rules[rule].alternatives);
        for symbol in alternatives
            .iter_mut()
            .flat_map(|alternative| &mut alternative.symbols)
        {
            *symbol = callee(symbol).map_or(*symbol, |used| call(leader(used)));
        }
        alternatives.retain(|alternative| alternative.symbols != [call(leader(rule))]);
        let known = std::mem::take(&mut bnf.rules[leader(rule)].alternatives);
        bnf.rules[rule].alternatives = vec![Alternative::new(vec![call(leader(rule))])];
        bnf.rules[leader(rule)].alternatives = distinct([known, alternatives].concat());
    }
}

fn distinct(mut alternatives: Vec<Alternative>) -> Vec<Alternative> {
    let mut seen = HashSet::new();
    alternatives.retain(|alternative| seen.insert(alternative.symbols.clone()));
    alternatives
}

fn check_size(bnf: &Bnf, rule: usize, size: usize) -> Result<(), String> {
    if size <= ALTERNATIVE_LIMIT {
        return Ok(());
    }
    Err(format!(
        "without left recursion, `{}` would have over {ALTERNATIVE_LIMIT} alternatives",
        bnf.rules[rule].label
    ))
}
