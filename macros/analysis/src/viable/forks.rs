//! The pairs of states that two readings of one input can be in, after they part at a conflict.
//!
//! ```text
//! s ::= a "," "(" X | b "," "[" X | b "," "(" Y
//! a ::= N
//! b ::= N
//! ```
//!
//! After `N "," "("` one stack takes `X` and another `Y`. To follow two stacks exactly is
//! undecidable, so only their tops are kept, and a reduction may uncover any state that it could on
//! some stack. That gives too many pairs and never too few, which is what a proof needs.

use super::stacks::{Moves, StackSearch};
use crate::lr::StateId;
use crate::sorted::SortedSet;
use crate::{ProductionId, TerminalId};
use std::collections::{HashMap, HashSet};

/// How many steps it may take to find the pairs.
const BUDGET: usize = 400_000;

/// The tops of two stacks, just after both have shifted `token`.
struct Pair {
    tops: [StateId; 2],
    token: TerminalId,
    source: PairSource,
}

#[derive(Clone, Copy)]
enum PairSource {
    /// The stacks parted in this state.
    Conflict(StateId),
    /// They were the pair at this position.
    Pair(usize),
}

/// A way in which two tokens might come at one place.
pub(super) struct Suspect {
    /// Where two readings part.
    pub conflict: StateId,
    /// What both read from there.
    pub tokens: Vec<TerminalId>,
}

pub(super) struct Forks {
    /// The nearest to a conflict first.
    pairs: Vec<Pair>,
    /// Whether these are all.
    pub is_complete: bool,
}

impl Forks {
    pub fn new(search: &StackSearch) -> Self {
        let mut walk = ForkWalk {
            search,
            pairs: Vec::new(),
            seen: HashSet::new(),
            gotos: HashMap::new(),
            steps: 0,
        };

        for conflict in &search.automaton.conflicts {
            let state = conflict.state;
            let token = conflict.terminal;
            let moves = search.moves(state, token);

            let mut ways = Vec::new();
            ways.extend(moves.shift.map(|target| vec![target]));
            for production in moves.reductions {
                let uncovered = walk.gotos(state, production);
                ways.push(walk.shifts(uncovered, token));
            }
            for (index, first) in ways.iter().enumerate() {
                for second in &ways[..index] {
                    walk.add_pairs(first, second, token, PairSource::Conflict(state));
                }
            }
            if walk.steps > BUDGET {
                break;
            }
        }

        let mut done = 0;
        while done < walk.pairs.len() && walk.steps <= BUDGET {
            let [first, second] = walk.pairs[done].tops;
            for &(token, _) in &search.automaton.states[first.index()].actions {
                let seconds = walk.shifts(vec![second], token);
                if !seconds.is_empty() {
                    let firsts = walk.shifts(vec![first], token);
                    walk.add_pairs(&firsts, &seconds, token, PairSource::Pair(done));
                }
            }
            done += 1;
        }

        Self {
            pairs: walk.pairs,
            is_complete: walk.steps <= BUDGET,
        }
    }

    /// The pairs of which one state acts on `first` and the other on `second`.
    pub fn suspects(
        &self,
        search: &StackSearch,
        first: TerminalId,
        second: TerminalId,
    ) -> impl Iterator<Item = Suspect> {
        let is_suspect = move |pair: &&Pair| {
            let [one, other] = pair.tops;
            search.acts_on(one, first) && search.acts_on(other, second)
                || search.acts_on(one, second) && search.acts_on(other, first)
        };
        self.pairs
            .iter()
            .filter(is_suspect)
            .map(|it| self.trace(it))
    }

    fn trace<'a>(&'a self, mut pair: &'a Pair) -> Suspect {
        let mut tokens = Vec::new();
        loop {
            tokens.insert(0, pair.token);
            match pair.source {
                PairSource::Pair(index) => pair = &self.pairs[index],
                PairSource::Conflict(conflict) => return Suspect { conflict, tokens },
            }
        }
    }
}

struct ForkWalk<'a> {
    search: &'a StackSearch<'a>,
    pairs: Vec<Pair>,
    seen: HashSet<[StateId; 2]>,
    /// The states to which each reduction can lead.
    gotos: HashMap<(StateId, ProductionId), Vec<StateId>>,
    steps: usize,
}

impl ForkWalk<'_> {
    fn add_pairs(
        &mut self,
        firsts: &[StateId],
        seconds: &[StateId],
        token: TerminalId,
        source: PairSource,
    ) {
        for &first in firsts {
            self.steps += seconds.len();
            for &second in seconds {
                let tops = [first.min(second), first.max(second)];
                if self.seen.insert(tops) {
                    self.pairs.push(Pair {
                        tops,
                        token,
                        source,
                    });
                }
            }
        }
    }

    /// The states to which shifting `token` can lead from any of `states`, after any reductions.
    fn shifts(&mut self, mut states: Vec<StateId>, token: TerminalId) -> Vec<StateId> {
        let mut known: SortedSet<StateId> = states.iter().copied().collect();
        let mut targets = SortedSet::new();
        while let Some(state) = states.pop() {
            self.steps += 1;
            let Moves { shift, reductions } = self.search.moves(state, token);
            targets.extend(shift);
            for production in reductions {
                for next in self.gotos(state, production) {
                    self.steps += 1;
                    if known.insert(next) {
                        states.push(next);
                    }
                }
            }
        }
        targets.to_vec()
    }

    /// The states to which reducing by `production` in `state` can lead.
    fn gotos(&mut self, state: StateId, production: ProductionId) -> Vec<StateId> {
        if let Some(known) = self.gotos.get(&(state, production)) {
            return known.clone();
        }

        let search = self.search;
        let reduced = search.grammar.production(production);
        let mut uncovered = SortedSet::of(state);
        for _ in &reduced.rhs {
            let below = uncovered
                .iter()
                .flat_map(|it| &search.predecessors[it.index()]);
            uncovered = below.copied().collect();
            self.steps += uncovered.len();
        }

        let targets = uncovered.iter().map(|&it| search.goto(it, reduced.lhs));
        let targets = targets.collect::<SortedSet<_>>().to_vec();
        self.gotos.insert((state, production), targets.clone());
        targets
    }
}
