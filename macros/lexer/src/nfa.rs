//! Thompson's construction (1968), with forks ordered as the `regex` crate orders them, so that
//! lazy patterns agree.

use super::{Expression, Lexer, TooLarge, alphabet::UnitSet};
use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind, Repetition};
use regex_syntax::utf8::Utf8Sequences;
use std::collections::BTreeMap;

const MAX_NODES: usize = 200_000;

/// One place in a pattern.
#[derive(Clone, Copy, Debug)]
pub(super) enum NfaNode {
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
    pub nodes: Vec<NfaNode>,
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
    /// `expressions` are in the order of their rules.
    pub fn new(expressions: &[&Expression], lexer: &Lexer) -> Result<Self, TooLarge> {
        let nfa = Self {
            lazy: vec![false; lexer.rules.len()],
            ..Self::default()
        };
        let mut builder = NfaBuilder {
            nfa,
            lexer,
            rule: 0,
            set_ids: BTreeMap::new(),
        };

        for expression in expressions {
            debug_assert!(builder.rule <= expression.rule);
            builder.rule = expression.rule;
            let accept = builder.add(NfaNode::Accept)?;
            let start = builder.compile(&expression.hir, accept)?;
            builder.nfa.starts.push(start);
        }
        Ok(builder.nfa)
    }
}

/// Builds each expression from its end to its start, so that a node's successor exists before it.
struct NfaBuilder<'a> {
    nfa: Nfa,
    lexer: &'a Lexer,
    /// The rule that new nodes belong to.
    rule: usize,
    set_ids: BTreeMap<UnitSet, usize>,
}

impl NfaBuilder<'_> {
    /// The node that matches `hir` and goes on to `next`. The pattern's parser has bounded the
    /// depth.
    fn compile(&mut self, hir: &Hir, next: usize) -> Result<usize, TooLarge> {
        match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => Ok(next),
            HirKind::Literal(literal) => {
                let mut head = next;
                for &unit in self.lexer.units(&literal.0).iter().rev() {
                    head = self.step(vec![(unit, unit)], head)?;
                }
                Ok(head)
            }
            HirKind::Class(Class::Unicode(class)) if self.lexer.bytes => self.utf8(class, next),
            HirKind::Class(class) => self.step(units_of(class), next),
            HirKind::Capture(capture) => self.compile(&capture.sub, next),
            HirKind::Concat(parts) => {
                let mut head = next;
                for part in parts.iter().rev() {
                    head = self.compile(part, head)?;
                }
                Ok(head)
            }
            HirKind::Alternation(parts) => {
                let mut heads = Vec::new();
                for part in parts {
                    heads.push(self.compile(part, next)?);
                }
                self.choice(&heads)
            }
            HirKind::Repetition(repetition) => self.repeat(repetition, next),
        }
    }

    /// The node that reads the bytes of one character of `class`.
    fn utf8(&mut self, class: &ClassUnicode, next: usize) -> Result<usize, TooLarge> {
        let sequences = class
            .iter()
            .flat_map(|range| Utf8Sequences::new(range.start(), range.end()));

        // Encodings that end alike share their nodes.
        let mut tails = BTreeMap::new();
        let mut heads = Vec::new();
        for sequence in sequences {
            let mut node = next;
            for range in sequence.as_slice().iter().rev() {
                let key = (range.start, range.end, node);
                node = match tails.get(&key) {
                    Some(&known) => known,
                    None => self.step(vec![(range.start.into(), range.end.into())], node)?,
                };
                tails.insert(key, node);
            }
            heads.push(node);
        }
        self.choice(&heads)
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
                NfaNode::Fork(again, next)
            } else {
                NfaNode::Fork(next, again)
            }
        };

        // First the copies that may be left out, and then, before them, those that may not.
        let mut head = next;
        let mut required = min;
        if let Some(max) = max {
            for _ in min..max {
                let body = self.compile(sub, head)?;
                head = self.add(again_or_leave(body))?;
            }
        } else {
            // The fork and the body lead to each other, so the fork starts as a placeholder.
            let fork = self.add(NfaNode::Accept)?;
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

        for _ in 0..required {
            head = self.compile(sub, head)?;
        }
        Ok(head)
    }

    /// The node that goes to any of `heads`, and prefers the earlier.
    fn choice(&mut self, heads: &[usize]) -> Result<usize, TooLarge> {
        let Some((&last, others)) = heads.split_last() else {
            // No unit is in the empty set, so this step is never taken.
            return self.step(Vec::new(), 0);
        };

        let mut rest = last;
        for &head in others.iter().rev() {
            rest = self.add(NfaNode::Fork(head, rest))?;
        }
        Ok(rest)
    }

    fn step(&mut self, set: UnitSet, next: usize) -> Result<usize, TooLarge> {
        let sets = &mut self.nfa.sets;
        let set = *self.set_ids.entry(set).or_insert_with_key(|set| {
            sets.push(set.clone());
            sets.len() - 1
        });
        self.add(NfaNode::Step { set, next })
    }

    fn add(&mut self, node: NfaNode) -> Result<usize, TooLarge> {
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

/// The members of `class`.
fn units_of(class: &Class) -> UnitSet {
    match class {
        Class::Bytes(class) => class
            .iter()
            .map(|range| (range.start().into(), range.end().into()))
            .collect(),
        Class::Unicode(class) => class
            .iter()
            .map(|range| (range.start().into(), range.end().into()))
            .collect(),
    }
}
