//! FIRST and FOLLOW for several tokens, written out in full (Aho and Ullman, 1972).
//!
//! They are for people to read: parsers work out only the strings that they need. As with [`Sets`], a production that
//! can never be finished adds nothing.

use crate::{Exhausted, Grammar, NonterminalId, Production, Sets, Symbol, TerminalId};
use std::collections::{BTreeSet, VecDeque};

/// Strings of tokens.
pub type Strings = BTreeSet<Vec<TerminalId>>;

/// How many strings may be put together in all.
const LIMIT: usize = 2_000_000;

/// By nonterminal, the first `k` tokens of each of its sentences, or all of a shorter one.
pub fn first_k(grammar: &Grammar, sets: &Sets, k: usize) -> Result<Vec<Strings>, Exhausted> {
    Joiner { k, work: 0 }.first(grammar, sets)
}

/// By nonterminal, the `k` tokens that can come after it, or fewer ending in `END`.
pub fn follow_k(grammar: &Grammar, sets: &Sets, k: usize) -> Result<Vec<Strings>, Exhausted> {
    let mut joiner = Joiner { k, work: 0 };
    let first = joiner.first(grammar, sets)?;
    // By left side: each nonterminal that it uses, and what can come between that and its own end.
    let mut uses = vec![Vec::new(); first.len()];
    let mut pending = VecDeque::new();
    for production in usable(grammar, sets).filter(|production| sets.reachable(production.lhs)) {
        for (position, &symbol) in production.rhs.iter().enumerate() {
            if let Symbol::Nonterminal(used) = symbol {
                let after = joiner.first_of(&production.rhs[position + 1..], &first, production.lhs)?;
                let (whole, partial): (Strings, Strings) =
                    after.into_iter().partition(|string| joiner.is_whole(string));
                pending.push_back((used, whole));
                uses[production.lhs.index()].push((used, partial));
            }
        }
    }
    let mut follow = vec![Strings::new(); first.len()];
    while let Some((nonterminal, mut strings)) = pending.pop_front() {
        strings.retain(|string| follow[nonterminal.index()].insert(string.clone()));
        for (used, partial) in uses[nonterminal.index()].iter().filter(|_| !strings.is_empty()) {
            pending.push_back((*used, joiner.join(partial, &strings, *used)?));
        }
    }
    Ok(follow)
}

fn usable<'a>(grammar: &'a Grammar, sets: &Sets) -> impl Iterator<Item = &'a Production> {
    grammar.productions().iter().filter(|production| sets.all_productive(&production.rhs))
}

/// Concatenates sets of strings, up to `k` tokens.
struct Joiner {
    k: usize,
    work: usize,
}

impl Joiner {
    fn first(&mut self, grammar: &Grammar, sets: &Sets) -> Result<Vec<Strings>, Exhausted> {
        let productions: Vec<_> = usable(grammar, sets).collect();
        let mut users = vec![Vec::new(); grammar.nonterminal_count()];
        for (index, production) in productions.iter().enumerate() {
            for symbol in &production.rhs {
                if let Symbol::Nonterminal(used) = symbol {
                    users[used.index()].push(index);
                }
            }
        }
        let mut first = vec![Strings::new(); users.len()];
        let mut pending: VecDeque<_> = (0..productions.len()).rev().collect();
        let mut queued = vec![true; productions.len()];
        while let Some(index) = pending.pop_front() {
            queued[index] = false;
            let Production { lhs, ref rhs, .. } = *productions[index];
            let (strings, known) = (self.first_of(rhs, &first, lhs)?, first[lhs.index()].len());
            first[lhs.index()].extend(strings);
            if first[lhs.index()].len() > known {
                pending.extend(users[lhs.index()].iter().filter(|&&user| !std::mem::replace(&mut queued[user], true)));
            }
        }
        Ok(first)
    }

    fn first_of(&mut self, symbols: &[Symbol], first: &[Strings], owner: NonterminalId) -> Result<Strings, Exhausted> {
        let (mut whole, mut partial) = (Strings::new(), Strings::from([Vec::new()]));
        for &symbol in symbols {
            let tails = match symbol {
                Symbol::Terminal(terminal) => &Strings::from([vec![terminal]]),
                Symbol::Nonterminal(used) => &first[used.index()],
            };
            partial = self.join(&partial, tails, owner)?;
            partial.retain(|string| {
                let is_whole = self.is_whole(string);
                whole.extend(is_whole.then(|| string.clone()));
                !is_whole
            });
        }
        whole.extend(partial);
        Ok(whole)
    }

    fn is_whole(&self, string: &[TerminalId]) -> bool {
        string.len() == self.k || string.last() == Some(&TerminalId::END)
    }

    fn join(&mut self, heads: &Strings, tails: &Strings, owner: NonterminalId) -> Result<Strings, Exhausted> {
        let (mut joined, mut cut) = (Strings::new(), vec![Vec::new(); self.k + 1]);
        for head in heads {
            let room = self.k - head.len();
            if cut[room].is_empty() {
                cut[room].extend(tails.iter().map(|tail| &tail[..tail.len().min(room)]));
                cut[room].dedup();
            }
            self.work += cut[room].len();
            if self.work > LIMIT {
                return Err(Exhausted { culprit: owner, limit: LIMIT, unit: "strings" });
            }
            joined.extend(cut[room].iter().map(|tail| [head, *tail].concat()));
        }
        Ok(joined)
    }
}
