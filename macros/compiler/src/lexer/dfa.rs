//! The subset construction (Rabin and Scott, 1959), within a budget.
//!
//! The nodes of a lazy pattern stay in order of preference, and those after its first match are
//! dropped. Its longest match in the automaton is then the match that the `regex` crate finds.

use super::alphabet::Alphabet;
use super::nfa::{Nfa, Node};
use super::{Lexer, TooLarge};
use regex_syntax::hir::Hir;
use sentential_analysis::sorted::SortedSet;
use std::collections::BTreeMap;

/// The state from which nothing matches.
pub(crate) const DEAD: usize = 0;
/// The state before a token.
pub(crate) const START: usize = 1;

pub(super) const MAX_STATES: usize = 20_000;
const MAX_STEPS: usize = 6_000_000;
/// How many states are looked at to tell which rule is to blame.
const BLAME_SAMPLE: usize = 2_000;

/// A deterministic automaton.
#[derive(Clone, Debug)]
pub(crate) struct Dfa {
    pub alphabet: Alphabet,
    /// A row for each state, with a column for each class.
    pub next: Vec<usize>,
    /// For each state, the rule that wins if the token ends there.
    pub accept: Vec<Option<usize>>,
}

impl Dfa {
    /// The number of states.
    pub fn len(&self) -> usize {
        self.accept.len()
    }

    /// Where each class leads from `state`.
    pub fn row(&self, state: usize) -> &[usize] {
        &self.next[state * self.alphabet.len..][..self.alphabet.len]
    }

    /// Where `unit` leads from `state`.
    pub fn step(&self, state: usize, unit: u32) -> usize {
        self.next[state * self.alphabet.len + self.alphabet.class(unit)]
    }

    /// The distinct live successors of each state.
    pub fn edges(&self) -> Vec<Vec<usize>> {
        let mut edges = vec![Vec::new(); self.len()];
        let mut last_source = vec![DEAD; self.len()];
        for (state, targets) in edges.iter_mut().enumerate() {
            for &target in self.row(state) {
                if target != DEAD && last_source[target] != state {
                    last_source[target] = state;
                    targets.push(target);
                }
            }
        }
        edges
    }

    /// For each state, the length of a shortest way to a state that accepts a `wanted` rule, and
    /// that rule.
    pub fn nearest(&self, wanted: &dyn Fn(usize) -> bool) -> Vec<Option<(usize, usize)>> {
        let mut sources = vec![Vec::new(); self.len()];
        for (state, targets) in self.edges().iter().enumerate() {
            targets
                .iter()
                .for_each(|&target| sources[target].push(state));
        }
        let mut nearest: Vec<_> = self
            .accept
            .iter()
            .map(|rule| rule.filter(|&rule| wanted(rule)).map(|rule| (0, rule)))
            .collect();
        let mut queue: Vec<usize> = (0..self.len())
            .filter(|&state| nearest[state].is_some())
            .collect();
        let mut done = 0;
        while let Some(&state) = queue.get(done) {
            done += 1;
            for &source in &sources[state] {
                if nearest[source].is_none() {
                    nearest[source] = nearest[state].map(|(distance, rule)| (distance + 1, rule));
                    queue.push(source);
                }
            }
        }
        nearest
    }

    /// The states reached by `units`, in every ASCII case if `ignore_case`.
    pub(super) fn run(&self, units: &[u32], ignore_case: bool) -> Vec<usize> {
        let mut states = vec![START];
        for &unit in units {
            let has_twin =
                ignore_case && u8::try_from(unit).is_ok_and(|byte| byte.is_ascii_alphabetic());
            for index in 0..states.len() {
                if has_twin {
                    states.push(self.step(states[index], unit ^ 0x20));
                }
                states[index] = self.step(states[index], unit);
            }
            states.sort_unstable();
            states.dedup();
        }
        states
    }
}

/// The automaton of `patterns`, its states in breadth-first order, and all the rules that match in
/// each state.
pub(super) fn determinize(
    patterns: &[&(usize, Hir)],
    lexer: &Lexer,
) -> Result<(Dfa, Vec<Vec<usize>>), TooLarge> {
    let nfa = Nfa::new(patterns, lexer)?;
    let (alphabet, classes_of) =
        Alphabet::new(&nfa.sets, if lexer.bytes { 0xFF } else { char::MAX.into() });
    let mut closer = Closer {
        nfa: &nfa,
        seen: vec![0; nfa.nodes.len()],
        steps: 0,
    };
    let mut subsets = vec![Vec::new(), closer.close(&nfa.starts)];
    let mut ids = BTreeMap::from([(subsets[START].clone(), START)]);
    let mut moves = vec![Vec::new(); alphabet.len];
    let mut dfa = Dfa {
        alphabet,
        next: Vec::new(),
        accept: Vec::new(),
    };
    let mut matches = Vec::new();
    while let Some(subset) = subsets.get(dfa.len()) {
        let mut matched = Vec::new();
        for &node in subset {
            if let Node::Step { set, next } = nfa.nodes[node] {
                closer.steps += classes_of[set].len();
                for &class in &classes_of[set] {
                    moves[class].push(next);
                }
            } else {
                matched.push(nfa.rule_of[node]);
            }
        }
        dfa.accept.push(
            matched
                .iter()
                .rev()
                .copied()
                .max_by_key(|&rule| lexer.rules[rule].rank()),
        );
        matches.push(matched);
        let mut previous = (Vec::new(), DEAD);
        for targets in &mut moves {
            if targets.is_empty() {
                dfa.next.push(DEAD);
                continue;
            }
            if *targets != previous.0 {
                let state = *ids
                    .entry(closer.close(targets))
                    .or_insert_with_key(|subset| {
                        subsets.push(subset.clone());
                        subsets.len() - 1
                    });
                previous = (targets.clone(), state);
            }
            dfa.next.push(previous.1);
            targets.clear();
        }
        closer.steps += moves.len();
        if subsets.len() > MAX_STATES || closer.steps > MAX_STEPS {
            return Err(culprit(&nfa, &subsets));
        }
    }
    Ok((dfa, matches))
}

/// The rule with the most states of its own.
fn culprit(nfa: &Nfa, subsets: &[Vec<usize>]) -> TooLarge {
    let same_rule = |a: &usize, b: &usize| nfa.rule_of[*a] == nfa.rule_of[*b];
    let parts: SortedSet<&[usize]> = subsets
        .iter()
        .take(BLAME_SAMPLE)
        .flat_map(|subset| subset.chunk_by(same_rule))
        .collect();
    let largest = parts
        .chunk_by(|a, b| same_rule(&a[0], &b[0]))
        .max_by_key(|parts| parts.len());
    TooLarge {
        rule: nfa.rule_of[largest.expect("an automaton over its budget has states")[0][0]],
    }
}

struct Closer<'a> {
    nfa: &'a Nfa,
    /// For each node, the value of `steps` when the last closure that met it began.
    seen: Vec<usize>,
    steps: usize,
}

impl Closer<'_> {
    /// The steps and matches that `seeds` reach without reading, rule by rule, in a canonical
    /// order.
    fn close(&mut self, seeds: &[usize]) -> Vec<usize> {
        let nfa = self.nfa;
        self.steps += 1;
        let (stamp, mut finished_rule) = (self.steps, usize::MAX);
        let mut pending = seeds.to_vec();
        pending.reverse();
        let mut subset = Vec::new();
        while let Some(node) = pending.pop() {
            self.steps += 1;
            let rule = nfa.rule_of[node];
            if self.seen[node] == stamp || rule == finished_rule {
                continue;
            }
            self.seen[node] = stamp;
            match nfa.nodes[node] {
                Node::Fork(first, second) => {
                    pending.push(second);
                    pending.push(first);
                }
                Node::Accept if nfa.lazy[rule] => {
                    finished_rule = rule;
                    subset.push(node);
                }
                Node::Accept | Node::Step { .. } => subset.push(node),
            }
        }
        for nodes in subset.chunk_by_mut(|a, b| nfa.rule_of[*a] == nfa.rule_of[*b]) {
            if !nfa.lazy[nfa.rule_of[nodes[0]]] {
                nodes.sort_unstable();
            }
        }
        subset
    }
}
