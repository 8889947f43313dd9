//! Grows two items of one state outwards into two whole inputs that share everything before the
//! dot.
//!
//! ```text
//! s ::= x "1" | y "1" "2";    x ::= "a";    y ::= "a";
//! ```
//!
//! From `x ::= "a" •` and `y ::= "a" •`, it steps back over the `"a"` that they share. Each side
//! then climbs into an item that waits for it, which gives `a • 1` and `a • 1 2`.
//!
//! This is the shortest lookahead-sensitive path of Isradisaikul and Myers (2015), walked backwards
//! so that only the states near the conflict are seen, for both items at once, and for a lookahead
//! of several tokens.

use super::Explainer;
use super::frontier::{Frontier, Visits, mix};
use super::reading::Link;
use super::yields::{NEVER, Yields};
use crate::lr::StateId;
use crate::{Item, NonterminalId, NonterminalKind, Symbol};

/// How many candidates one search may make.
const BUDGET: usize = 40_000;
/// How many routes to offer. The caller wants another when precedence rules one out.
const ROUTES: u8 = 4;

/// Yields the links from two starting points out to an entry, cheapest first.
pub(super) struct Climber<'a> {
    explainer: &'a Explainer<'a>,
    yields: &'a Yields<'a>,
    candidates: Vec<Candidate>,
    frontier: Frontier,
    visits: Visits,
}

/// Two inputs under way, which have been walked back to the same state.
#[derive(Clone, Copy)]
struct Candidate {
    state: StateId,
    sides: [Side; 2],
    /// Of both inputs so far, together.
    cost: u32,
    /// The candidate that this one grew from, and what each side added.
    parent: Option<usize>,
    links: [Option<Link>; 2],
}

/// The outermost production so far of one input.
#[derive(Clone, Copy, PartialEq)]
struct Side {
    lhs: NonterminalId,
    /// How many of its symbols are still to be walked back over.
    behind: u32,
    /// How many tokens of the lookahead come before its end.
    matched: usize,
}

/// One way to get over the rest of an item.
#[derive(Clone, Copy)]
struct Crossing {
    side: Side,
    link: Link,
    cost: u32,
}

impl<'a> Climber<'a> {
    /// Starts from two items that each of `states` holds.
    pub fn from_items(
        explainer: &'a Explainer,
        yields: &'a Yields,
        states: &[StateId],
        items: [Item; 2],
    ) -> Self {
        let mut climber = Self::new(explainer, yields);
        let [firsts, seconds] =
            items.map(|item| climber.crossings(item, yields.grammar.rest(item), 0));

        for &state in states {
            for first in &firsts {
                for second in &seconds {
                    climber.add(Candidate {
                        state,
                        sides: [first.side, second.side],
                        cost: first.cost + second.cost,
                        parent: None,
                        links: [Some(first.link), Some(second.link)],
                    });
                }
            }
        }

        climber
    }

    /// Starts from a whole phrase, wherever it may stand, that has taken `matched` tokens of the
    /// lookahead.
    pub fn from_phrase(
        explainer: &'a Explainer,
        yields: &'a Yields,
        lhs: NonterminalId,
        matched: usize,
    ) -> Self {
        let mut climber = Self::new(explainer, yields);
        let routes = &explainer.routes;
        let sides = [Side {
            lhs,
            behind: 0,
            matched,
        }; 2];

        for state in
            routes.states(|state| routes.transition(state, Symbol::Nonterminal(lhs)).is_some())
        {
            climber.add(Candidate {
                state,
                sides,
                cost: 0,
                parent: None,
                links: [None; 2],
            });
        }
        climber
    }

    /// How many candidates it has made.
    pub fn steps(&self) -> usize {
        self.candidates.len()
    }

    fn new(explainer: &'a Explainer, yields: &'a Yields) -> Self {
        Self {
            explainer,
            yields,
            candidates: Vec::new(),
            frontier: Frontier::default(),
            visits: Visits::default(),
        }
    }

    /// The ways to get over the `rest` of an item with the lookahead still in play.
    fn crossings(&self, item: Item, rest: &[Symbol], from: usize) -> Vec<Crossing> {
        let production = self.yields.grammar.production(item.production);
        let lookahead = &self.yields.lookahead;
        let costs = self.yields.across(rest, from);
        let follow = self.explainer.sets.follow(production.lhs);

        let mut crossings = Vec::new();
        for to in from..lookahead.len() + 1 {
            // What is left of the lookahead must be able to follow the production.
            if costs[to] < NEVER && (to == lookahead.len() || follow.contains(lookahead[to])) {
                let before = self.yields.least(&production.rhs[..item.dot as usize]);
                crossings.push(Crossing {
                    side: Side {
                        lhs: production.lhs,
                        behind: item.dot,
                        matched: to,
                    },
                    link: Link {
                        item,
                        matched: (from, to),
                    },
                    cost: 1 + before + costs[to],
                });
            }
        }

        crossings
    }

    fn add(&mut self, candidate: Candidate) {
        // The estimate never overshoots, so the cheapest whole inputs come out first.
        let mut estimate = candidate.cost;
        for side in &candidate.sides {
            let around = self.explainer.around[side.lhs.index()];
            estimate += if side.behind == 0 {
                around.max(self.explainer.distance[candidate.state.index()])
            } else {
                around
            };
        }

        if estimate < NEVER {
            self.frontier.push(estimate, self.candidates.len());
            self.candidates.push(candidate);
        }
    }

    fn is_root(&self, side: Side) -> bool {
        self.yields.grammar.kind(side.lhs) == NonterminalKind::Start
    }

    /// Puts one side, or both if they have met, into each item that waits for it.
    fn climb(&mut self, index: usize, which: usize) {
        let candidate = self.candidates[index];
        let routes = &self.explainer.routes;
        let side = candidate.sides[which];
        let met = candidate.sides[0] == candidate.sides[1];
        let Some(after) = routes.transition(candidate.state, Symbol::Nonterminal(side.lhs)) else {
            return;
        };

        for &advanced in &routes.automaton.states[after.index()].kernel {
            let item = advanced.retreated();
            for crossing in self.crossings(item, self.yields.grammar.rest(advanced), side.matched) {
                let mut next = Candidate {
                    parent: Some(index),
                    links: [None; 2],
                    ..candidate
                };
                for moved in if met { 0..2 } else { which..which + 1 } {
                    next.sides[moved] = crossing.side;
                    next.links[moved] = Some(crossing.link);
                    next.cost += crossing.cost;
                }
                self.add(next);
            }
        }
    }

    /// Moves both sides back over the symbol before them, into each state that leads here.
    fn step_back(&mut self, index: usize) {
        let mut candidate = self.candidates[index];
        let routes = &self.explainer.routes;

        let symbol = routes.automaton.states[candidate.state.index()]
            .entered_by(self.yields.grammar)
            .expect("a state with symbols behind it is no start state");

        candidate.sides[0].behind -= 1;
        candidate.sides[1].behind -= 1;
        for &state in &routes.predecessors[candidate.state.index()] {
            let is_forbidden = match symbol {
                Symbol::Terminal(terminal) => routes.forbids(state, terminal, None),
                Symbol::Nonterminal(_) => false,
            };
            if !is_forbidden {
                self.add(Candidate {
                    state,
                    parent: Some(index),
                    links: [None; 2],
                    ..candidate
                });
            }
        }
    }

    fn links(&self, goal: usize) -> [Vec<Link>; 2] {
        let path: Vec<_> =
            std::iter::successors(Some(goal), |&index| self.candidates[index].parent).collect();
        [0, 1].map(|side| {
            path.iter()
                .rev()
                .filter_map(|&index| self.candidates[index].links[side])
                .collect()
        })
    }
}

impl Iterator for Climber<'_> {
    type Item = [Vec<Link>; 2];

    fn next(&mut self) -> Option<Self::Item> {
        while let Some(index) = self.frontier.pop() {
            let Candidate { state, sides, .. } = self.candidates[index];
            let mut fingerprint = u64::from(state.0);
            for side in &sides {
                fingerprint = mix(
                    mix(fingerprint, u64::from(side.lhs.0) << 32),
                    u64::from(side.behind) << 8,
                );
                fingerprint = mix(fingerprint, side.matched as u64);
            }

            // A side climbs once it has walked back over its whole production. The two step back
            // only together, which is what makes them share all that lies before the dot.
            let at_root = sides.map(|side| side.behind == 0 && self.is_root(side));
            if !self.visits.admit(fingerprint, ROUTES) {
                continue;
            } else if at_root == [true; 2] {
                return Some(self.links(index));
            } else if self.candidates.len() > BUDGET {
                return None;
            } else if sides[0].behind == 0 && !at_root[0] {
                self.climb(index, 0);
            } else if sides[1].behind == 0 && !at_root[1] {
                self.climb(index, 1);
            } else if sides[0].behind > 0 && sides[1].behind > 0 {
                self.step_back(index);
            }
        }
        None
    }
}
