//! The subset construction (Rabin and Scott, 1959), within a budget.
//!
//! A state is the set of all nodes of the nondeterministic automaton to which one text leads.
//!
//! The nodes of a lazy pattern stay in order of preference, and those after its first match are
//! dropped. Its longest match in the automaton is then the match that the `regex` crate finds.

use super::alphabet::Alphabet;
use super::nfa::{Nfa, NfaNode};
use super::{Expression, Lexer, TooLarge};
use sentential_analysis::sorted::{Arrange, SortedSet};
use std::cmp::Reverse;
use std::collections::BTreeMap;

pub use sentential_format::lexicon::{DEAD, START};

pub(super) const MAX_STATES: usize = 20_000;
const MAX_STEPS: usize = 6_000_000;
/// How many states are looked at to tell which rule is to blame.
const BLAME_SAMPLE: usize = 2_000;

/// A deterministic automaton.
#[derive(Clone, Debug)]
pub struct Dfa {
    /// The classes of units that it tells apart.
    pub alphabet: Alphabet,
    /// A row for each state, with a column for each class.
    pub next: Vec<usize>,
    /// For each state, the rule that wins if the token ends there and all rules compete.
    pub accept: Vec<Option<usize>>,
    /// For each state, the rules that match there, the best first.
    pub matches: Vec<Vec<usize>>,
}

/// The way from a state to the closest end of a token.
#[derive(Clone, Copy, Debug)]
pub struct Nearest {
    /// How many more units it takes.
    pub distance: usize,
    /// The rule that wins there.
    pub rule: usize,
}

impl Dfa {
    /// The number of states.
    #[allow(
        clippy::len_without_is_empty,
        reason = "it always has a dead state and a start"
    )]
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

    /// The distinct states to which the characters beyond ASCII lead from `state`, ascending.
    pub fn beyond_ascii(&self, state: usize) -> Vec<usize> {
        let row = self.row(state);
        let mut targets = Vec::new();
        for &class in &self.alphabet.classes_beyond_ascii {
            if let Err(position) = targets.binary_search(&row[class]) {
                targets.insert(position, row[class]);
            }
        }
        targets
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

    /// For each state, a shortest way to a state that accepts a `wanted` rule.
    pub fn nearest(&self, wanted: &dyn Fn(usize) -> bool) -> Vec<Option<Nearest>> {
        let mut sources = vec![Vec::new(); self.len()];
        for (state, targets) in self.edges().iter().enumerate() {
            for &target in targets {
                sources[target].push(state);
            }
        }

        let mut nearest = vec![None; self.len()];
        let mut queue = Vec::new();
        for (state, matches) in self.matches.iter().enumerate() {
            if let Some(&rule) = matches.iter().find(|&&rule| wanted(rule)) {
                nearest[state] = Some(Nearest { distance: 0, rule });
                queue.push(state);
            }
        }

        // Search breadth first, against the edges.
        let mut done = 0;
        while let Some(&state) = queue.get(done) {
            done += 1;
            let further = nearest[state].map(|way| Nearest {
                distance: way.distance + 1,
                ..way
            });
            for &source in &sources[state] {
                if nearest[source].is_none() {
                    nearest[source] = further;
                    queue.push(source);
                }
            }
        }
        nearest
    }

    /// For each state, the rules that match there or further on, ascending.
    pub fn alive(&self) -> Vec<Vec<usize>> {
        let mut sources = vec![Vec::new(); self.len()];
        for (state, targets) in self.edges().iter().enumerate() {
            for &target in targets {
                sources[target].push(state);
            }
        }

        let mut ends: Vec<(usize, usize)> = Vec::new();
        for (state, matches) in self.matches.iter().enumerate() {
            ends.extend(matches.iter().map(|&rule| (rule, state)));
        }
        ends.arrange();

        // Spread one rule at a time against the edges, so it is last in any list that has it.
        let mut alive: Vec<Vec<usize>> = vec![Vec::new(); self.len()];
        for (rule, end) in ends {
            let mut pending = vec![end];
            while let Some(state) = pending.pop() {
                if alive[state].last() != Some(&rule) {
                    alive[state].push(rule);
                    pending.extend(&sources[state]);
                }
            }
        }
        alive
    }

    /// The states reached by `units`, in every ASCII case if `ignore_case`.
    pub(super) fn run(&self, units: &[u32], ignore_case: bool) -> Vec<usize> {
        let mut states = vec![START];
        for &unit in units {
            let is_letter = u8::try_from(unit).is_ok_and(|byte| byte.is_ascii_alphabetic());
            for index in 0..states.len() {
                if ignore_case && is_letter {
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

/// The automaton of `expressions`, which are in the order of their rules. It is not minimal, and
/// its states are in breadth-first order.
pub(super) fn determinize(expressions: &[&Expression], lexer: &Lexer) -> Result<Dfa, TooLarge> {
    let nfa = Nfa::new(expressions, lexer)?;
    let (alphabet, classes_of) = Alphabet::new(&nfa.sets, lexer.last_unit());
    let mut closer = Closer {
        nfa: &nfa,
        seen: vec![0; nfa.nodes.len()],
        steps: 0,
    };

    let mut subsets = vec![Vec::new(), closer.close(&nfa.starts)];
    let mut state_of = BTreeMap::from([(subsets[START].clone(), START)]);
    let mut targets_by_class = vec![Vec::new(); alphabet.len];
    let mut dfa = Dfa {
        alphabet,
        next: Vec::new(),
        accept: Vec::new(),
        matches: Vec::new(),
    };

    while let Some(subset) = subsets.get(dfa.len()) {
        let mut matched = Vec::new();
        for &node in subset {
            if let NfaNode::Step { set, next } = nfa.nodes[node] {
                closer.steps += classes_of[set].len();
                for &class in &classes_of[set] {
                    targets_by_class[class].push(next);
                }
            } else {
                matched.push(nfa.rule_of[node]);
            }
        }

        // A tie goes to the earlier rule.
        if matched.len() > 1 {
            matched.arrange_by(|&rule| (Reverse(lexer.rules[rule].rank()), rule));
        }
        let takes_text = |rule: &usize| !lexer.is_excepted(*rule, &matched);
        dfa.accept.push(matched.iter().copied().find(takes_text));
        dfa.matches.push(matched);

        // Neighbouring classes often lead to the same nodes, and then share one closure.
        let mut previous_targets = Vec::new();
        let mut previous_state = DEAD;
        for targets in &mut targets_by_class {
            if targets.is_empty() {
                dfa.next.push(DEAD);
                continue;
            }
            if *targets != previous_targets {
                let entry = state_of.entry(closer.close(targets));
                previous_state = *entry.or_insert_with_key(|subset| {
                    subsets.push(subset.clone());
                    subsets.len() - 1
                });
                previous_targets.clone_from(targets);
            }
            dfa.next.push(previous_state);
            targets.clear();
        }

        closer.steps += targets_by_class.len();
        if subsets.len() > MAX_STATES || closer.steps > MAX_STEPS {
            return Err(culprit(&nfa, &subsets));
        }
    }

    debug_assert!(dfa.accept[START].is_none(), "no token is empty");
    Ok(dfa)
}

/// The rule with the most states of its own.
fn culprit(nfa: &Nfa, subsets: &[Vec<usize>]) -> TooLarge {
    // The nodes that one rule has in a subset are a state of that rule's own automaton.
    let same_rule = |a: &usize, b: &usize| nfa.rule_of[*a] == nfa.rule_of[*b];
    let own_states: SortedSet<&[usize]> = subsets
        .iter()
        .take(BLAME_SAMPLE)
        .flat_map(|subset| subset.chunk_by(same_rule))
        .collect();

    let most = own_states
        .chunk_by(|a, b| same_rule(&a[0], &b[0]))
        .max_by_key(|states| states.len())
        .expect("an automaton over its budget has states");
    TooLarge {
        rule: nfa.rule_of[most[0][0]],
    }
}

/// Follows the forks of a nondeterministic automaton, and counts the work of the construction.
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
        let stamp = self.steps;

        // Depth first, so that the nodes come out in order of preference.
        let mut pending = seeds.to_vec();
        pending.reverse();
        let mut subset = Vec::new();
        let mut finished_rule = usize::MAX;
        while let Some(node) = pending.pop() {
            self.steps += 1;
            let rule = nfa.rule_of[node];
            if self.seen[node] == stamp || rule == finished_rule {
                continue;
            }
            self.seen[node] = stamp;
            match nfa.nodes[node] {
                NfaNode::Fork(first, second) => {
                    pending.push(second);
                    pending.push(first);
                }
                NfaNode::Accept if nfa.lazy[rule] => {
                    finished_rule = rule;
                    subset.push(node);
                }
                NfaNode::Accept | NfaNode::Step { .. } => subset.push(node),
            }
        }

        // Only a lazy rule minds the order. Sorting the others lets equal sets be one state.
        for nodes in subset.chunk_by_mut(|a, b| nfa.rule_of[*a] == nfa.rule_of[*b]) {
            if !nfa.lazy[nfa.rule_of[nodes[0]]] {
                nodes.sort_unstable();
            }
        }
        subset
    }
}
