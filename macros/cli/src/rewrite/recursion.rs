//! Removes left recursion by Paull's algorithm (Aho and Ullman, 1972, algorithm 2.13).
//!
//! ```text
//! a = b "x" | "y";        becomes     a = b "x" | "y";
//! b = a "z";                          b = "y" "z" b_tail;
//!                                     b_tail = "x" "z" b_tail | ε;
//! ```
//!
//! Only rules that begin with each other are substituted. Empty alternatives and cycles, which the
//! algorithm cannot have, are removed first, but only from a grammar in which they take part in
//! left recursion.

use super::{Ranked, reduce};
use crate::bnf::{Bnf, PlainAlternative, call, callee};
use sentential_analysis::graph::{self, Components};
use sentential_analysis::{Sets, Symbol};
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
    let mut groups = components(bnf, &corners, |_| true);
    let cycles = components(bnf, &corners, |corner| corner.is_alone);

    let is_hidden = corners
        .iter()
        .any(|corner| corner.is_hidden && groups.of[corner.of] == groups.of[corner.rule]);
    let is_improper = is_hidden || cycles.cyclic.contains(&true);
    if is_improper {
        if !ranked.is_empty() {
            return Err("left recursion hides behind something empty, \
                        which precedence keeps from being removed"
                .to_owned());
        }
        remove_empty(bnf)?;
        reduce(bnf)?;
        merge_cycles(bnf);
        groups = components(bnf, &self::corners(bnf), |_| true);
    }

    let mut changed = is_improper;
    for members in &groups.members {
        let is_ranked = members.iter().any(|member| ranked.contains_key(member));
        if is_ranked || !groups.cyclic[members[0]] {
            continue;
        }

        // Once a rule has had its turn, it begins with no rule of the group but a later one.
        for (position, &rule) in members.iter().enumerate() {
            for &earlier in &members[..position] {
                substitute(bnf, rule, earlier)?;
            }
            remove_direct(bnf, rule);
        }
        changed = true;
    }
    Ok(changed)
}

/// A rule with which another can begin.
struct Corner {
    /// The rule that begins with it.
    of: usize,
    rule: usize,
    /// Whether something that can be empty comes before it.
    is_hidden: bool,
    /// Whether all that comes after it can be empty.
    is_alone: bool,
}

fn corners(bnf: &Bnf) -> Vec<Corner> {
    let sets = Sets::new(&bnf.grammar());
    let mut corners = Vec::new();

    for (of, rule) in bnf.rules.iter().enumerate() {
        for PlainAlternative { symbols, .. } in &rule.alternatives {
            for (position, symbol) in symbols.iter().enumerate() {
                let Some(rule) = callee(symbol) else {
                    break;
                };
                let rest = &symbols[position + 1..];
                corners.push(Corner {
                    of,
                    rule,
                    is_hidden: position > 0,
                    is_alone: rest.iter().all(|symbol| is_nullable(&sets, symbol)),
                });

                if !is_nullable(&sets, symbol) {
                    break;
                }
            }
        }
    }
    corners
}

/// The groups of rules that lead to each other through the corners for which `counts` holds.
fn components(bnf: &Bnf, corners: &[Corner], counts: fn(&Corner) -> bool) -> Components {
    let mut edges = vec![Vec::new(); bnf.rules.len()];
    for corner in corners.iter().filter(|corner| counts(corner)) {
        edges[corner.of].push(corner.rule);
    }
    graph::components(&edges)
}

fn is_nullable(sets: &Sets, symbol: &Symbol) -> bool {
    matches!(symbol, Symbol::Nonterminal(rule) if sets.nullable(*rule))
}

/// Writes out `inner` wherever `rule` begins with it.
fn substitute(bnf: &mut Bnf, rule: usize, inner: usize) -> Result<(), String> {
    let mut alternatives = Vec::new();
    for host in &bnf.rules[rule].alternatives {
        if let Some(rest) = host.symbols.strip_prefix(&[call(inner)]) {
            for start in &bnf.rules[inner].alternatives {
                alternatives.push(PlainAlternative {
                    greedy: host.greedy || start.greedy,
                    ..PlainAlternative::new([&start.symbols, rest].concat())
                });
            }
        } else {
            alternatives.push(host.clone());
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
    let then_tail = |it: &PlainAlternative, skipped: usize| {
        it.with([&it.symbols[skipped..], &[call(tail)]].concat())
    };
    bnf.rules[rule].alternatives = starts.iter().map(|start| then_tail(start, 0)).collect();
    bnf.rules[tail].alternatives = rounds.iter().map(|round| then_tail(round, 1)).collect();
    bnf.rules[tail]
        .alternatives
        .push(PlainAlternative::default());
}

/// Afterwards only an entry can be empty, and no rule uses one that can.
fn remove_empty(bnf: &mut Bnf) -> Result<(), String> {
    let sets = Sets::new(&bnf.grammar());

    // Where a rule is used, its stand-in matches all that it does but the empty text.
    let mut stand_ins: Vec<_> = (0..bnf.rules.len()).collect();
    for entry in bnf.entries.clone() {
        if sets.nullable(entry) {
            stand_ins[entry.index()] = bnf.add_helper(entry.index(), "nonempty");
        }
    }

    for (rule, &stand_in) in stand_ins.iter().enumerate() {
        let mut alternatives = Vec::new();
        for alternative in std::mem::take(&mut bnf.rules[rule].alternatives) {
            // Each symbol that can be empty doubles the variants: with it, and without.
            let mut variants = vec![Vec::new()];
            for symbol in &alternative.symbols {
                let without = is_nullable(&sets, symbol).then(|| variants.clone());
                let symbol = callee(symbol).map_or(*symbol, |used| call(stand_ins[used]));
                for variant in &mut variants {
                    variant.push(symbol);
                }
                variants.extend(without.unwrap_or_default());
                check_size(bnf, rule, alternatives.len() + variants.len())?;
            }

            variants.retain(|variant| !variant.is_empty());
            alternatives.extend(variants.into_iter().map(|it| alternative.with(it)));
        }

        if stand_in != rule {
            let nonempty = PlainAlternative::new(vec![call(stand_in)]);
            bnf.rules[rule].alternatives = vec![nonempty, PlainAlternative::default()];
        }
        bnf.rules[stand_in].alternatives = distinct(alternatives);
    }
    Ok(())
}

/// Rules that derive each other have one language, so the first takes the alternatives of all.
fn merge_cycles(bnf: &mut Bnf) {
    let cycles = components(bnf, &corners(bnf), |corner| corner.is_alone);
    let leader_of = |rule: usize| cycles.members[cycles.of[rule]][0];

    for rule in 0..bnf.rules.len() {
        let leader = leader_of(rule);
        let mut alternatives = std::mem::take(&mut bnf.rules[rule].alternatives);
        for alternative in &mut alternatives {
            for symbol in &mut alternative.symbols {
                *symbol = callee(symbol).map_or(*symbol, |used| call(leader_of(used)));
            }
        }
        alternatives.retain(|alternative| alternative.symbols != [call(leader)]);

        // The rule stays as another name for its leader, since it may be an entry.
        let known = std::mem::take(&mut bnf.rules[leader].alternatives);
        bnf.rules[rule].alternatives = vec![PlainAlternative::new(vec![call(leader)])];
        bnf.rules[leader].alternatives = distinct([known, alternatives].concat());
    }
}

fn distinct(mut alternatives: Vec<PlainAlternative>) -> Vec<PlainAlternative> {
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
