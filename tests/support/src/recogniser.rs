//! What a grammar derives, straight from the definition. Precedence and greed play no part.

use sentential_analysis::{Grammar, NonterminalId, Symbol, TerminalId};
use std::collections::BTreeSet;

/// Whether `start` derives `input`, which holds no `END` and fewer than 64 tokens.
pub fn recognises(grammar: &Grammar, start: NonterminalId, input: &[TerminalId]) -> bool {
    // Bit `to` of `ends[nonterminal][from]` says that the nonterminal derives `input[from..to]`.
    let mut ends = vec![vec![0u64; input.len() + 1]; grammar.nonterminal_count()];
    for from in (0..=input.len()).rev() {
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for production in grammar.productions() {
                let reached = production
                    .rhs
                    .iter()
                    .fold(1u64 << from, |reached, &symbol| {
                        (from..=input.len())
                            .filter(|at| reached >> at & 1 == 1)
                            .fold(0, |next, at| match symbol {
                                Symbol::Terminal(terminal) => {
                                    next | u64::from(input.get(at) == Some(&terminal)) << (at + 1)
                                }
                                Symbol::Nonterminal(used) => next | ends[used.index()][at],
                            })
                    });
                grew |= reached & !ends[production.lhs.index()][from] != 0;
                ends[production.lhs.index()][from] |= reached;
            }
        }
    }
    ends[start.index()][0] >> input.len() & 1 == 1
}

/// Every sentence of `start` with at most `length` tokens.
pub fn sentences(
    grammar: &Grammar,
    start: NonterminalId,
    length: usize,
) -> BTreeSet<Vec<TerminalId>> {
    let mut derived = vec![BTreeSet::new(); grammar.nonterminal_count()];
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for production in grammar.productions() {
            let mut heads = BTreeSet::from([Vec::new()]);
            for &symbol in &production.rhs {
                let tails = match symbol {
                    Symbol::Terminal(terminal) => &BTreeSet::from([vec![terminal]]),
                    Symbol::Nonterminal(used) => &derived[used.index()],
                };
                let pairs = heads
                    .iter()
                    .flat_map(|head| tails.iter().map(move |tail| [&head[..], &tail[..]]));
                heads = pairs
                    .filter(|[head, tail]| head.len() + tail.len() <= length)
                    .map(|p| p.concat())
                    .collect();
            }
            for sentence in heads {
                grew |= derived[production.lhs.index()].insert(sentence);
            }
        }
    }
    derived.swap_remove(start.index())
}

/// Every string of at most `length` tokens other than `END`, shortest first.
pub fn all_strings(grammar: &Grammar, length: usize) -> Vec<Vec<TerminalId>> {
    let mut strings = vec![Vec::new()];
    let mut next = 0;
    while let Some(head) = strings
        .get(next)
        .filter(|head| head.len() < length)
        .cloned()
    {
        strings.extend(
            grammar
                .terminal_ids()
                .skip(1)
                .map(|token| [&head[..], &[token]].concat()),
        );
        next += 1;
    }
    strings
}
