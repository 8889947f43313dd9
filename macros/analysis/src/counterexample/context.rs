//! Grows two items of one state outwards into two whole inputs that share everything before the
//! dot.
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

/// How many nodes one search may make.
const BUDGET: usize = 40_000;
/// How many routes to offer. The caller wants another when precedence rules one out.
const ROUTES: u8 = 4;

/// Yields the links from two starting points out to an entry, cheapest first.
pub(super) struct Climber<'a> {
    explainer: &'a Explainer<'a>,
    yields: &'a Yields<'a>,
    nodes: Vec<Node>,
    frontier: Frontier,
    visits: Visits,
}

#[derive(Clone, Copy)]
struct Node {
    state: StateId,
    sides: [Side; 2],
    /// Of both inputs so far, together.
    cost: u32,
    /// The node that this one grew from, and what each side added.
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
            for &(first, first_link, first_cost) in &firsts {
                for &(second, second_link, second_cost) in &seconds {
                    let (links, cost) = (
                        [Some(first_link), Some(second_link)],
                        first_cost + second_cost,
                    );
                    climber.add(Node {
                        state,
                        sides: [first, second],
                        cost,
                        parent: None,
                        links,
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
        let (mut climber, routes) = (Self::new(explainer, yields), &explainer.routes);
        let sides = [Side {
            lhs,
            behind: 0,
            matched,
        }; 2];
        for state in
            routes.states(|state| routes.transition(state, Symbol::Nonterminal(lhs)).is_some())
        {
            climber.add(Node {
                state,
                sides,
                cost: 0,
                parent: None,
                links: [None; 2],
            });
        }
        climber
    }

    /// How many nodes it has made.
    pub fn steps(&self) -> usize {
        self.nodes.len()
    }

    fn new(explainer: &'a Explainer, yields: &'a Yields) -> Self {
        Self {
            explainer,
            yields,
            nodes: Vec::new(),
            frontier: Frontier::default(),
            visits: Visits::default(),
        }
    }

    /// The ways to get over the `rest` of an item with the lookahead still in play.
    fn crossings(&self, item: Item, rest: &[Symbol], from: usize) -> Vec<(Side, Link, u32)> {
        let (production, lookahead) = (
            self.yields.grammar.production(item.production),
            &self.yields.lookahead,
        );
        let (lhs, costs) = (production.lhs, self.yields.across(rest, from));
        let mut crossings = Vec::new();
        for to in from..lookahead.len() + 1 {
            if costs[to] < NEVER
                && (to == lookahead.len()
                    || self.explainer.sets.follow(lhs).contains(lookahead[to]))
            {
                let cost = 1 + self.yields.least(&production.rhs[..item.dot as usize]) + costs[to];
                crossings.push((
                    Side {
                        lhs,
                        behind: item.dot,
                        matched: to,
                    },
                    Link {
                        item,
                        matched: (from, to),
                    },
                    cost,
                ));
            }
        }
        crossings
    }

    fn add(&mut self, node: Node) {
        let mut estimate = node.cost;
        for side in &node.sides {
            let around = self.explainer.around[side.lhs.index()];
            estimate += if side.behind == 0 {
                around.max(self.explainer.distance[node.state.index()])
            } else {
                around
            };
        }
        if estimate < NEVER {
            self.frontier.push(estimate, self.nodes.len());
            self.nodes.push(node);
        }
    }

    fn is_root(&self, side: Side) -> bool {
        self.yields.grammar.kind(side.lhs) == NonterminalKind::Start
    }

    /// Puts one side, or both if they have met, into each item that waits for it.
    fn climb(&mut self, index: usize, which: usize) {
        let (node, routes) = (self.nodes[index], &self.explainer.routes);
        let (side, met) = (node.sides[which], node.sides[0] == node.sides[1]);
        let Some(after) = routes.transition(node.state, Symbol::Nonterminal(side.lhs)) else {
            return;
        };
        for &advanced in &routes.automaton.states[after.index()].kernel {
            let item = advanced.retreated();
            for (outer, link, cost) in
                self.crossings(item, self.yields.grammar.rest(advanced), side.matched)
            {
                let mut next = Node {
                    parent: Some(index),
                    links: [None; 2],
                    ..node
                };
                for moved in if met { 0..2 } else { which..which + 1 } {
                    (next.sides[moved], next.links[moved]) = (outer, Some(link));
                    next.cost += cost;
                }
                self.add(next);
            }
        }
    }

    fn step_back(&mut self, index: usize) {
        let (mut node, routes) = (self.nodes[index], &self.explainer.routes);
        let item = routes.automaton.states[node.state.index()].kernel[0];
        let symbol = self.yields.grammar.production(item.production).rhs[item.dot as usize - 1];
        node.sides[0].behind -= 1;
        node.sides[1].behind -= 1;
        for &state in &routes.predecessors[node.state.index()] {
            if !matches!(symbol, Symbol::Terminal(terminal) if routes.forbids(state, terminal, None))
            {
                self.add(Node {
                    state,
                    parent: Some(index),
                    links: [None; 2],
                    ..node
                });
            }
        }
    }

    fn links(&self, goal: usize) -> [Vec<Link>; 2] {
        let path: Vec<_> =
            std::iter::successors(Some(goal), |&index| self.nodes[index].parent).collect();
        [0, 1].map(|side| {
            path.iter()
                .rev()
                .filter_map(|&index| self.nodes[index].links[side])
                .collect()
        })
    }
}

impl Iterator for Climber<'_> {
    type Item = [Vec<Link>; 2];

    fn next(&mut self) -> Option<Self::Item> {
        while let Some(index) = self.frontier.pop() {
            let Node { state, sides, .. } = self.nodes[index];
            let mut fingerprint = u64::from(state.0);
            for side in &sides {
                fingerprint = mix(
                    mix(fingerprint, u64::from(side.lhs.0) << 32),
                    u64::from(side.behind) << 8,
                );
                fingerprint = mix(fingerprint, side.matched as u64);
            }
            let at_root = sides.map(|side| side.behind == 0 && self.is_root(side));
            if !self.visits.admit(fingerprint, ROUTES) {
                continue;
            } else if at_root == [true; 2] {
                return Some(self.links(index));
            } else if self.nodes.len() > BUDGET {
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
