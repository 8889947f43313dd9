//! Thompson's construction (1968), with forks ordered as the `regex` crate orders them, so that
//! lazy patterns agree.

use super::{Lexer, TooLarge, alphabet::UnitSet};
use regex_syntax::hir::{Class, Hir, HirKind, Repetition};
use regex_syntax::utf8::Utf8Sequences;
use std::collections::BTreeMap;

const MAX_NODES: usize = 200_000;

/// One place in a pattern.
#[derive(Clone, Copy, Debug)]
pub(super) enum Node {
    /// Reads a unit of this set.
    Step {
        set: usize,
        next: usize,
    },
    /// Goes both ways, and prefers the first.
    Fork(usize, usize),
    Accept,
}

/// The patterns of one mode.
#[derive(Default)]
pub(super) struct Nfa {
    pub nodes: Vec<Node>,
    /// The rule of each node. It never decreases.
    pub rule_of: Vec<usize>,
    /// Where each pattern starts.
    pub starts: Vec<usize>,
    /// For each rule, whether it has a lazy repetition.
    pub lazy: Vec<bool>,
    /// Distinct.
    pub sets: Vec<UnitSet>,
}

impl Nfa {
    /// `patterns` are in the order of their rules.
    pub fn new(patterns: &[&(usize, Hir)], lexer: &Lexer) -> Result<Self, TooLarge> {
        let nfa = Self {
            lazy: vec![false; lexer.rules.len()],
            ..Self::default()
        };
        let mut builder = Builder {
            nfa,
            lexer,
            rule: 0,
            set_ids: BTreeMap::new(),
        };
        for (rule, hir) in patterns {
            builder.rule = *rule;
            let accept = builder.add(Node::Accept)?;
            let start = builder.compile(hir, accept)?;
            builder.nfa.starts.push(start);
        }
        Ok(builder.nfa)
    }
}

struct Builder<'a> {
    nfa: Nfa,
    lexer: &'a Lexer,
    rule: usize,
    set_ids: BTreeMap<UnitSet, usize>,
}

impl Builder<'_> {
    /// The node that matches `hir` and goes on to `next`. The pattern's parser has bounded the
    /// depth.
    fn compile(&mut self, hir: &Hir, next: usize) -> Result<usize, TooLarge> {
        match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => Ok(next),
            HirKind::Literal(literal) => self
                .lexer
                .units(&literal.0)
                .iter()
                .rev()
                .try_fold(next, |next, &unit| self.step(vec![(unit, unit)], next)),
            HirKind::Class(Class::Bytes(class)) => self.step(
                class
                    .iter()
                    .map(|range| (range.start().into(), range.end().into()))
                    .collect(),
                next,
            ),
            HirKind::Class(Class::Unicode(class)) if self.lexer.bytes => {
                // Encodings that end alike share their nodes.
                let (mut tails, mut heads) = (BTreeMap::new(), Vec::new());
                for sequence in class
                    .iter()
                    .flat_map(|range| Utf8Sequences::new(range.start(), range.end()))
                {
                    let mut node = next;
                    for range in sequence.as_slice().iter().rev() {
                        let key = (range.start, range.end, node);
                        node = match tails.get(&key) {
                            Some(&known) => known,
                            None => {
                                self.step(vec![(range.start.into(), range.end.into())], node)?
                            }
                        };
                        tails.insert(key, node);
                    }
                    heads.push(node);
                }
                self.choice(&heads)
            }
            HirKind::Class(Class::Unicode(class)) => self.step(
                class
                    .iter()
                    .map(|range| (range.start().into(), range.end().into()))
                    .collect(),
                next,
            ),
            HirKind::Capture(capture) => self.compile(&capture.sub, next),
            HirKind::Concat(parts) => parts
                .iter()
                .rev()
                .try_fold(next, |next, part| self.compile(part, next)),
            HirKind::Alternation(parts) => {
                let heads: Result<Vec<_>, _> =
                    parts.iter().map(|part| self.compile(part, next)).collect();
                self.choice(&heads?)
            }
            HirKind::Repetition(repetition) => self.repeat(repetition, next),
        }
    }

    fn repeat(&mut self, repetition: &Repetition, next: usize) -> Result<usize, TooLarge> {
        let Repetition {
            min,
            max,
            greedy,
            ref sub,
        } = *repetition;
        self.nfa.lazy[self.rule] |= !greedy;
        let again_or_leave = |again| {
            if greedy {
                Node::Fork(again, next)
            } else {
                Node::Fork(next, again)
            }
        };
        let (mut head, mut required) = (next, min);
        if let Some(max) = max {
            for _ in min..max {
                let body = self.compile(sub, head)?;
                head = self.add(again_or_leave(body))?;
            }
        } else {
            let fork = self.add(Node::Accept)?;
            let body = self.compile(sub, fork)?;
            self.nfa.nodes[fork] = again_or_leave(body);
            required = min.saturating_sub(1);
            head = match min {
                // `(x+)?` keeps the order of preference when `x` can be empty, and `x*` does not.
                0 if sub.properties().minimum_len() == Some(0) => self.add(again_or_leave(body))?,
                0 => fork,
                _ => body,
            };
        }
        (0..required).try_fold(head, |next, _| self.compile(sub, next))
    }

    fn choice(&mut self, heads: &[usize]) -> Result<usize, TooLarge> {
        match heads.split_last() {
            Some((&last, others)) => others
                .iter()
                .rev()
                .try_fold(last, |rest, &head| self.add(Node::Fork(head, rest))),
            None => self.step(Vec::new(), 0),
        }
    }

    fn step(&mut self, set: UnitSet, next: usize) -> Result<usize, TooLarge> {
        let sets = &mut self.nfa.sets;
        let set = *self.set_ids.entry(set).or_insert_with_key(|set| {
            sets.push(set.clone());
            sets.len() - 1
        });
        self.add(Node::Step { set, next })
    }

    fn add(&mut self, node: Node) -> Result<usize, TooLarge> {
        if self.nfa.nodes.len() == MAX_NODES {
            let largest = self
                .nfa
                .rule_of
                .chunk_by(|a, b| a == b)
                .max_by_key(|nodes| nodes.len());
            return Err(TooLarge {
                rule: largest.map_or(self.rule, |nodes| nodes[0]),
            });
        }
        self.nfa.nodes.push(node);
        self.nfa.rule_of.push(self.rule);
        Ok(self.nfa.nodes.len() - 1)
    }
}
