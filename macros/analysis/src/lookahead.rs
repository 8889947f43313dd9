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
        predict.push(
            rhs.iter()
                .rev()
                .fold(follow[lhs.index()], |after, &symbol| {
                    tries.prepend(symbol, after, &first)
                }),
        );
        tries.check(*lhs)?;
    }
    let owner = |error: Exhausted| Exhausted {
        culprit: grammar.productions()[error.culprit.index()].lhs,
        ..error
    };
    tries.write_out(&predict).map_err(owner)
}

/// A set of strings, as a position in `Tries::nodes`.
type Trie = usize;
const NOTHING: Trie = 0;
/// Just the empty string.
const EMPTY: Trie = 1;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Node {
    has_empty: bool,
    /// Sorted, and never leading to `NOTHING`.
    edges: Vec<(TerminalId, Trie)>,
}

struct Tries {
    k: usize,
    nodes: Vec<Node>,
    /// By trie: how many strings it holds.
    sizes: Vec<usize>,
    numbers: HashMap<Node, Trie>,
    unions: HashMap<(Trie, Trie), Trie>,
    joins: HashMap<(Trie, Trie, usize), Trie>,
    work: usize,
}

impl Tries {
    fn new(k: usize) -> Self {
        let (numbers, unions, joins) = Default::default();
        let mut tries = Self {
            k,
            nodes: Vec::new(),
            sizes: Vec::new(),
            numbers,
            unions,
            joins,
            work: 0,
        };
        tries.add(Node::default());
        tries.add(Node {
            has_empty: true,
            edges: Vec::new(),
        });
        tries
    }

    fn first(&mut self, grammar: &Grammar, sets: &Sets) -> Result<Vec<Trie>, Exhausted> {
        let productions: Vec<_> = grammar
            .productions()
            .iter()
            .filter(|it| sets.all_productive(&it.rhs))
            .collect();
        let mut users = vec![Vec::new(); grammar.nonterminal_count()];
        for (index, production) in productions.iter().enumerate() {
            for symbol in &production.rhs {
                if let Symbol::Nonterminal(used) = symbol {
                    users[used.index()].push(index);
                }
            }
        }
        let mut first = vec![NOTHING; users.len()];
        let mut pending: VecDeque<_> = (0..productions.len()).rev().collect();
        let mut queued = vec![true; productions.len()];
        while let Some(index) = pending.pop_front() {
            queued[index] = false;
            let Production { lhs, ref rhs, .. } = *productions[index];
            let strings = rhs
                .iter()
                .rev()
                .fold(EMPTY, |after, &symbol| self.prepend(symbol, after, &first));
            if self.grow(&mut first[lhs.index()], strings) {
                pending.extend(
                    users[lhs.index()]
                        .iter()
                        .filter(|&&user| !std::mem::replace(&mut queued[user], true)),
                );
            }
            self.check(lhs)?;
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
        let mut pending: VecDeque<_> = grammar
            .entries()
            .iter()
            .map(|entry| grammar.production(entry.production).lhs)
            .collect();
        let mut queued = vec![false; first.len()];
        pending
            .iter()
            .for_each(|start| follow[start.index()] = EMPTY);
        while let Some(lhs) = pending.pop_front() {
            queued[lhs.index()] = false;
            let sides = grammar
                .productions_of(lhs)
                .iter()
                .map(|&id| &grammar.production(id).rhs);
            for rhs in sides.filter(|rhs| sets.all_productive(rhs)) {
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

    fn check(&self, culprit: NonterminalId) -> Result<(), Exhausted> {
        if self.work > EDGE_LIMIT {
            Err(Exhausted {
                culprit,
                limit: EDGE_LIMIT,
                unit: "steps",
            })
        } else {
            Ok(())
        }
    }

    fn add(&mut self, node: Node) -> Trie {
        self.work += 1 + node.edges.len();
        *self.numbers.entry(node).or_insert_with_key(|node| {
            let sizes = node.edges.iter().map(|edge| self.sizes[edge.1]);
            self.sizes
                .push(sizes.fold(node.has_empty.into(), usize::saturating_add));
            self.nodes.push(node.clone());
            self.nodes.len() - 1
        })
    }

    /// Adds `more` to `set`, and tells whether any of it is new.
    fn grow(&mut self, set: &mut Trie, more: Trie) -> bool {
        let union = self.union(*set, more);
        std::mem::replace(set, union) != union
    }

    fn union(&mut self, one: Trie, other: Trie) -> Trie {
        let (one, other) = (one.min(other), one.max(other));
        if one == NOTHING || one == other {
            return other;
        }
        if let Some(&known) = self.unions.get(&(one, other)) {
            return known;
        }
        let has_empty = self.nodes[one].has_empty || self.nodes[other].has_empty;
        let (mut edges, mut others) = (
            Vec::new(),
            self.nodes[other].edges.clone().into_iter().peekable(),
        );
        for (terminal, rest) in self.nodes[one].edges.clone() {
            edges.extend(std::iter::from_fn(|| {
                others.next_if(|edge| edge.0 < terminal)
            }));
            let shared = others
                .next_if(|edge| edge.0 == terminal)
                .map_or(NOTHING, |edge| edge.1);
            edges.push((terminal, self.union(rest, shared)));
        }
        edges.extend(others);
        let union = self.add(Node { has_empty, edges });
        self.unions.insert((one, other), union);
        union
    }

    fn prepend(&mut self, symbol: Symbol, tails: Trie, first: &[Trie]) -> Trie {
        let heads = match symbol {
            Symbol::Terminal(terminal) => self.add(Node {
                has_empty: false,
                edges: vec![(terminal, EMPTY)],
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
        let Node {
            has_empty,
            mut edges,
        } = self.nodes[heads].clone();
        for edge in &mut edges {
            edge.1 = self.join(edge.1, tails, room - 1);
        }
        let mut joined = self.add(Node {
            has_empty: false,
            edges,
        });
        if has_empty {
            let cut = if tails == EMPTY {
                EMPTY
            } else {
                self.join(tails, EMPTY, room)
            };
            joined = self.union(joined, cut);
        }
        self.joins.insert((heads, tails, room), joined);
        joined
    }

    fn write_out(&self, sets: &[Trie]) -> Result<Vec<Strings>, Exhausted> {
        if sets
            .iter()
            .map(|&set| self.sizes[set])
            .fold(0, usize::saturating_add)
            > STRING_LIMIT
        {
            let largest = (0..sets.len())
                .max_by_key(|&index| self.sizes[sets[index]])
                .unwrap_or(0);
            return Err(Exhausted {
                culprit: NonterminalId::new(largest),
                limit: STRING_LIMIT,
                unit: "strings",
            });
        }
        let strings = |&set: &Trie| {
            let (mut strings, mut pending) = (Vec::new(), vec![(Vec::new(), set)]);
            while let Some((string, trie)) = pending.pop() {
                let Node { has_empty, edges } = &self.nodes[trie];
                pending.extend(
                    edges
                        .iter()
                        .rev()
                        .map(|&(next, rest)| ([&string[..], &[next]].concat(), rest)),
                );
                strings.extend(has_empty.then_some(string));
            }
            Strings::from_iter(strings)
        };
        Ok(sets.iter().map(strings).collect())
    }
}
