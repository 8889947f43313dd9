//! FIRST and FOLLOW for several tokens, written out in full (Aho and Ullman, 1972).
//!
//! They are for people to read: parsers work out only the strings that they need. As with [`Sets`],
//! a production that can never be finished adds nothing. Until the end, a set is a trie that shares
//! equal parts with all the others.

use crate::{Exhausted, Grammar, NonterminalId, Production, Sets, Symbol, TerminalId};
use std::collections::{BTreeSet, HashMap, VecDeque};

/// Strings of tokens.
pub type Strings = BTreeSet<Vec<TerminalId>>;

/// How many strings all the sets together may hold.
const STRING_LIMIT: usize = 1_000_000;
/// How many edges of tries may be worked out on the way.
const EDGE_LIMIT: usize = 4_000_000;

/// By nonterminal, the first `k` tokens of each of its sentences, or all of a shorter one.
pub fn first_k(grammar: &Grammar, sets: &Sets, k: usize) -> Result<Vec<Strings>, Exhausted> {
    let mut tries = Tries::new(k);
    let first = tries.first(grammar, sets)?;
    tries.write_out(&first)
}

/// By nonterminal, the `k` tokens that can come after it, or fewer ending in `END`.
pub fn follow_k(grammar: &Grammar, sets: &Sets, k: usize) -> Result<Vec<Strings>, Exhausted> {
    let mut tries = Tries::new(k);
    let first = tries.first(grammar, sets)?;
    let follow = tries.follow(grammar, sets, &first)?;
    tries.write_out(&follow)
}

/// By production, the tokens on which a strong LL(k) parser would choose it.
pub fn predict_k(grammar: &Grammar, sets: &Sets, k: usize) -> Result<Vec<Strings>, Exhausted> {
    let mut tries = Tries::new(k);
    let first = tries.first(grammar, sets)?;
    let follow = tries.follow(grammar, sets, &first)?;

    let mut predict = Vec::new();
    for Production { lhs, rhs, .. } in grammar.productions() {
        predict.push(tries.prepend_all(rhs, follow[lhs.index()], &first));
        tries.check(*lhs)?;
    }

    // These sets go by production, so the culprit's number is a production's too.
    let owner = |error: Exhausted| Exhausted {
        culprit: grammar.productions()[error.culprit.index()].lhs,
        ..error
    };
    tries.write_out(&predict).map_err(owner)
}

/// A set of strings, as a position in `Tries::branches`. Equal sets have the same position.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Trie(usize);

/// No string at all.
const NOTHING: Trie = Trie(0);
/// Just the empty string.
const EMPTY: Trie = Trie(1);

/// The root of a trie.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Branch {
    has_empty: bool,
    /// Sorted, and never leading to `NOTHING`.
    edges: Vec<Edge>,
}

/// The strings of a trie that begin with one token.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Edge {
    first: TerminalId,
    rest: Trie,
}

/// All the tries made so far, and the results of the operations on them.
#[derive(Default)]
struct Tries {
    k: usize,
    branches: Vec<Branch>,
    /// By trie: how many strings it holds.
    sizes: Vec<usize>,
    numbers: HashMap<Branch, Trie>,
    unions: HashMap<(Trie, Trie), Trie>,
    joins: HashMap<(Trie, Trie, usize), Trie>,
    work: usize,
}

impl Tries {
    fn new(k: usize) -> Self {
        let mut tries = Self {
            k,
            ..Self::default()
        };

        // These become `NOTHING` and `EMPTY`.
        tries.add(Branch::default());
        tries.add(Branch {
            has_empty: true,
            edges: Vec::new(),
        });
        tries
    }

    fn first(&mut self, grammar: &Grammar, sets: &Sets) -> Result<Vec<Trie>, Exhausted> {
        let productions = sets.productive_productions(grammar);
        let mut users = vec![Vec::new(); grammar.nonterminal_count()];
        for (index, production) in productions.iter().enumerate() {
            for symbol in &production.rhs {
                if let Symbol::Nonterminal(used) = symbol {
                    users[used.index()].push(index);
                }
            }
        }

        // A production is looked at again whenever the set of one of its symbols grows.
        let mut first = vec![NOTHING; users.len()];
        let mut pending: VecDeque<_> = (0..productions.len()).rev().collect();
        let mut queued = vec![true; productions.len()];
        while let Some(index) = pending.pop_front() {
            queued[index] = false;
            let Production { lhs, rhs, .. } = productions[index];

            let strings = self.prepend_all(rhs, EMPTY, &first);
            if self.grow(&mut first[lhs.index()], strings) {
                for &user in &users[lhs.index()] {
                    if !std::mem::replace(&mut queued[user], true) {
                        pending.push_back(user);
                    }
                }
            }
            self.check(*lhs)?;
        }
        Ok(first)
    }

    fn follow(
        &mut self,
        grammar: &Grammar,
        sets: &Sets,
        first: &[Trie],
    ) -> Result<Vec<Trie>, Exhausted> {
        let mut follow = vec![NOTHING; first.len()];
        let mut pending = VecDeque::new();
        let mut queued = vec![false; first.len()];
        for entry in grammar.entries() {
            let start = grammar.production(entry.production).lhs;
            follow[start.index()] = EMPTY;
            pending.push_back(start);
        }

        while let Some(lhs) = pending.pop_front() {
            queued[lhs.index()] = false;
            for &id in grammar.productions_of(lhs) {
                let rhs = &grammar.production(id).rhs;
                if !sets.all_productive(rhs) {
                    continue;
                }

                let mut after = follow[lhs.index()];
                for (position, &symbol) in rhs.iter().enumerate().rev() {
                    if let Symbol::Nonterminal(used) = symbol
                        && self.grow(&mut follow[used.index()], after)
                        && !std::mem::replace(&mut queued[used.index()], true)
                    {
                        pending.push_back(used);
                    }
                    if position > 0 {
                        after = self.prepend(symbol, after, first);
                    }
                }
                self.check(lhs)?;
            }
        }
        Ok(follow)
    }

    /// Fails if the budget is used up.
    fn check(&self, culprit: NonterminalId) -> Result<(), Exhausted> {
        if self.work > EDGE_LIMIT {
            return Err(Exhausted {
                culprit,
                limit: EDGE_LIMIT,
                unit: "steps",
            });
        }
        Ok(())
    }

    /// The trie with this root.
    fn add(&mut self, branch: Branch) -> Trie {
        self.work += 1 + branch.edges.len();
        *self.numbers.entry(branch).or_insert_with_key(|branch| {
            let sizes = branch.edges.iter().map(|edge| self.sizes[edge.rest.0]);
            let size = sizes.fold(branch.has_empty.into(), usize::saturating_add);
            self.sizes.push(size);
            self.branches.push(branch.clone());
            Trie(self.branches.len() - 1)
        })
    }

    /// Adds `more` to `set`, and tells whether any of it is new.
    fn grow(&mut self, set: &mut Trie, more: Trie) -> bool {
        let union = self.union(*set, more);
        std::mem::replace(set, union) != union
    }

    fn union(&mut self, one: Trie, other: Trie) -> Trie {
        if other < one {
            return self.union(other, one);
        }
        if one == NOTHING || one == other {
            return other;
        }
        if let Some(&known) = self.unions.get(&(one, other)) {
            return known;
        }

        // Both lists of edges are sorted, so they are merged in one pass.
        let mut edges = Vec::new();
        let mut others = self.branches[other.0].edges.clone().into_iter().peekable();
        for Edge { first, rest } in self.branches[one.0].edges.clone() {
            while let Some(earlier) = others.next_if(|edge| edge.first < first) {
                edges.push(earlier);
            }
            let shared = others.next_if(|edge| edge.first == first);
            let rest = self.union(rest, shared.map_or(NOTHING, |edge| edge.rest));
            edges.push(Edge { first, rest });
        }
        edges.extend(others);

        let has_empty = self.branches[one.0].has_empty || self.branches[other.0].has_empty;
        let union = self.add(Branch { has_empty, edges });
        self.unions.insert((one, other), union);
        union
    }

    /// The first `k` tokens of `symbols` followed by any of `tails`.
    fn prepend_all(&mut self, symbols: &[Symbol], mut tails: Trie, first: &[Trie]) -> Trie {
        for &symbol in symbols.iter().rev() {
            tails = self.prepend(symbol, tails, first);
        }
        tails
    }

    fn prepend(&mut self, symbol: Symbol, tails: Trie, first: &[Trie]) -> Trie {
        let heads = match symbol {
            Symbol::Terminal(terminal) => self.add(Branch {
                has_empty: false,
                edges: vec![Edge {
                    first: terminal,
                    rest: EMPTY,
                }],
            }),
            Symbol::Nonterminal(used) => first[used.index()],
        };
        self.join(heads, tails, self.k)
    }

    /// Each of `heads` followed by each of `tails`, cut to `room` tokens.
    fn join(&mut self, heads: Trie, tails: Trie, room: usize) -> Trie {
        if heads == NOTHING || tails == NOTHING {
            return NOTHING;
        }
        if room == 0 {
            return EMPTY;
        }
        if let Some(&known) = self.joins.get(&(heads, tails, room)) {
            return known;
        }

        let Branch {
            has_empty,
            mut edges,
        } = self.branches[heads.0].clone();
        for edge in &mut edges {
            edge.rest = self.join(edge.rest, tails, room - 1);
        }
        let mut joined = self.add(Branch {
            has_empty: false,
            edges,
        });

        // After an empty head come the tails themselves, which must be cut too.
        if has_empty {
            let cut = match tails {
                EMPTY => EMPTY,
                _ => self.join(tails, EMPTY, room),
            };
            joined = self.union(joined, cut);
        }

        self.joins.insert((heads, tails, room), joined);
        joined
    }

    /// The strings of each of `sets`, unless they are too many. The culprit is then the position of
    /// the largest set.
    fn write_out(&self, sets: &[Trie]) -> Result<Vec<Strings>, Exhausted> {
        let size = |index: usize| self.sizes[sets[index].0];
        let total = (0..sets.len()).map(size).fold(0, usize::saturating_add);
        if total > STRING_LIMIT {
            let largest = (0..sets.len())
                .max_by_key(|&index| size(index))
                .unwrap_or(0);
            return Err(Exhausted {
                culprit: NonterminalId::new(largest),
                limit: STRING_LIMIT,
                unit: "strings",
            });
        }

        Ok(sets.iter().map(|&set| self.strings(set)).collect())
    }

    fn strings(&self, set: Trie) -> Strings {
        let mut strings = Vec::new();
        let mut pending = vec![(Vec::new(), set)];
        while let Some((string, trie)) = pending.pop() {
            let Branch { has_empty, edges } = &self.branches[trie.0];
            for edge in edges.iter().rev() {
                pending.push(([&string[..], &[edge.first]].concat(), edge.rest));
            }
            if *has_empty {
                strings.push(string);
            }
        }
        Strings::from_iter(strings)
    }
}
