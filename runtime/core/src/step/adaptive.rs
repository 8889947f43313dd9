//! Picks the first branch that can lead to a full parse, after Parr, Harwell and Fisher, "Adaptive
//! LL(*) parsing" (2014).
//!
//! All branches run ahead together until one is left. Unlike ALL(*) there is no first attempt
//! without the real stack. The cache records which of its frames a prediction needed, so it is
//! exact, and serves every place that shares them.

use super::graph::{Graph, Thread};
use super::map::Map;
use super::window::Window;
use crate::tables::moves::Move;
use crate::tokens::END;
use alloc::{vec, vec::Vec};

/// A prediction that needs more tokens and frames than this is unlikely to come up again.
const LONGEST_CACHED: usize = 64;
const CACHE_CAPACITY: usize = 1 << 16;

/// A node of the cache is one of these tags in the low bits, with its own number or a branch's
/// index above them.
const ASK_TOKEN: u32 = 0;
const ASK_FRAME: u32 = 1;
const ANSWER: u32 = 2;
const TAG_BITS: u32 = 2;
const TAG: u32 = (1 << TAG_BITS) - 1;

/// Earlier predictions, as a decision tree over the tokens ahead and the frames below.
#[derive(Default)]
pub(super) struct Predictor {
    /// From a node and the reply to its question, to the next node.
    cache: Map,
}

impl Predictor {
    /// The index of the branch to take, or `None` if none leads on or all that do nest too deep.
    pub fn predict(
        &mut self,
        graph: &mut Graph,
        tokens: &mut Window<'_>,
        branches: u32,
        at: usize,
    ) -> Option<usize> {
        let (mut node, mut position, mut frame) = (ASK_FRAME, at, graph.base.len());
        loop {
            let reply = match node & TAG {
                ANSWER => return Some(node as usize >> TAG_BITS),
                ASK_FRAME => {
                    frame -= 1;
                    graph.base[frame]
                }
                _ => {
                    position += 1;
                    tokens.terminal(position - 1)
                }
            };
            match self.cache.get([branches, node, reply]) {
                Some(next) => node = next,
                None => return self.simulate(graph, tokens, branches, at),
            }
        }
    }

    fn simulate(
        &mut self,
        graph: &mut Graph,
        tokens: &mut Window<'_>,
        branches: u32,
        at: usize,
    ) -> Option<usize> {
        let below = graph.restart(0).below;
        let mut rivals: Vec<(usize, Vec<Thread>)> = Vec::new();
        while let Some((_, Move::Go(top))) = graph.tables.branch(branches, rivals.len()) {
            rivals.push((rivals.len(), vec![Thread { top, below }]));
        }
        let mut questions = vec![(ASK_FRAME, graph.base[below as usize])];
        let mut next_depth_check = graph.tables.max_depth();
        for position in at.. {
            let (terminal, lowest) = (tokens.terminal(position), graph.lowest);
            graph.advance_rivals(&mut rivals, terminal);
            rivals.retain(|(_, threads)| !threads.is_empty());
            if questions.len() <= LONGEST_CACHED {
                questions.push((ASK_TOKEN, terminal));
                questions.extend(
                    (graph.lowest..lowest)
                        .rev()
                        .map(|frame| (ASK_FRAME, graph.base[frame as usize])),
                );
            }
            if rivals.len() <= 1 || terminal == END {
                break;
            }
            if position - at > next_depth_check {
                next_depth_check = 2 * (position - at);
                if rivals
                    .iter()
                    .all(|(_, threads)| threads.iter().all(|&thread| graph.is_too_deep(thread)))
                {
                    return None;
                }
            }
        }
        let winner = rivals.first()?.0;
        if questions.len() <= LONGEST_CACHED && self.cache.len() < CACHE_CAPACITY {
            let mut node = ASK_FRAME;
            for (index, &(_, reply)) in questions.iter().enumerate() {
                let next = match questions.get(index + 1) {
                    Some(&(question, _)) => (self.cache.len() as u32 + 1) << TAG_BITS | question,
                    None => (winner as u32) << TAG_BITS | ANSWER,
                };
                node = self
                    .cache
                    .add([branches, node, reply], next)
                    .unwrap_or(next);
            }
        }
        Some(winner)
    }
}
