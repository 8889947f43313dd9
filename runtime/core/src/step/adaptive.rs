//! Picks the first branch that can lead to a full parse, after Parr, Harwell and Fisher, "Adaptive
//! LL(*) parsing" (2014).
//!
//! ```text
//! statement ::= place "=" value ";" | call ";";
//! ```
//!
//! On `a.b.c = 1;` both branches run ahead together, and `=` leaves only the first. Unlike ALL(*)
//! there is no first attempt without the real stack. Instead the cache records which of its frames
//! a prediction needed, so it is exact, and serves every place that shares them.

use super::Terminals;
use super::graph::{Graph, Rival};
use super::map::Map;
use crate::tables::{Branches, END, Frame};
use alloc::{vec, vec::Vec};

/// A prediction that needs more tokens and frames than this is unlikely to come up again.
const LONGEST_CACHED: usize = 64;
const CACHE_CAPACITY: usize = 1 << 16;

/// What a prediction can need to know.
#[derive(Clone, Copy)]
enum Question {
    /// The terminal of the first token not asked for yet.
    Token,
    /// The topmost frame not asked for yet.
    Frame,
}

/// A question, and the terminal or the frame that answered it.
struct Clue {
    question: Question,
    reply: u32,
}

/// A node of the cache: a tag in the low bits, and above them a number of its own or the index of
/// the branch that wins.
#[derive(Clone, Copy)]
struct CacheNode(u32);

impl CacheNode {
    const TAG_BITS: u32 = 2;
    const ASK_TOKEN: u32 = Question::Token as u32;
    const ASK_FRAME: u32 = Question::Frame as u32;
    const ANSWER: u32 = 2;

    /// Every prediction depends on the caller, whose floor rules on operators.
    const ROOT: Self = Self(Self::ASK_FRAME);

    fn new(tag: u32, number: usize) -> Self {
        Self((number as u32) << Self::TAG_BITS | tag)
    }

    #[inline(always)]
    fn tag(self) -> u32 {
        self.0 & ((1 << Self::TAG_BITS) - 1)
    }
}

/// Earlier predictions, as a decision tree over the tokens ahead and the frames below.
#[derive(Default)]
pub(super) struct Predictor {
    /// From a decision, a node and the reply to its question, to the next node.
    cache: Map,
}

impl Predictor {
    /// The index of the branch to take, or `None` if none leads on or all that do nest too deep.
    pub fn predict(
        &mut self,
        graph: &mut Graph,
        terminals: &mut Terminals<'_>,
        branches: Branches,
        start: usize,
    ) -> Option<usize> {
        let mut node = CacheNode::ROOT;
        let mut position = start;
        let mut depth = graph.stacks.real.len();
        loop {
            let reply = match node.tag() {
                CacheNode::ASK_FRAME => {
                    depth -= 1;
                    graph.stacks.real[depth].0
                }
                CacheNode::ASK_TOKEN => {
                    position += 1;
                    terminals(position - 1).0
                }
                _ => return Some((node.0 >> CacheNode::TAG_BITS) as usize),
            };
            match self.cache.get([branches.0, node.0, reply]) {
                Some(next) => node = CacheNode(next),
                None => return self.simulate(graph, terminals, branches, start),
            }
        }
    }

    /// Runs all branches until one is left.
    #[cold]
    fn simulate(
        &mut self,
        graph: &mut Graph,
        terminals: &mut Terminals<'_>,
        branches: Branches,
        start: usize,
    ) -> Option<usize> {
        let origin = graph.restart(Frame::BOTTOM);
        let mut rivals = Vec::new();
        while let Some(step) = graph.tables.branch_step(branches, rivals.len()) {
            rivals.push(Rival {
                branch: rivals.len(),
                threads: vec![origin.at(step)],
            });
        }

        let mut clues = vec![Clue {
            question: Question::Frame,
            reply: graph.stacks.frame(origin.below).0,
        }];
        let mut next_depth_check = graph.tables.max_depth();
        for position in start.. {
            let terminal = terminals(position);

            // Judging takes time in proportion to the depth, so it is done ever less often. It
            // comes before the token is taken, since those are the threads that the survey judges
            // again.
            if position - start > next_depth_check {
                next_depth_check = 2 * (position - start);
                let mut threads = rivals.iter().flat_map(|rival| &rival.threads);
                if threads.all(|&thread| graph.is_too_deep(thread)) {
                    return None;
                }
            }

            let known_depth = graph.lowest.0 as usize;
            graph.advance_rivals(&mut rivals, terminal);
            rivals.retain(|rival| !rival.threads.is_empty());

            if clues.len() <= LONGEST_CACHED {
                clues.push(Clue {
                    question: Question::Token,
                    reply: terminal.0,
                });
                let uncovered = &graph.stacks.real[graph.lowest.0 as usize..known_depth];
                clues.extend(uncovered.iter().rev().map(|frame| Clue {
                    question: Question::Frame,
                    reply: frame.0,
                }));
            }

            if rivals.len() <= 1 || terminal == END {
                break;
            }
        }

        let winner = rivals.first()?.branch;
        if clues.len() <= LONGEST_CACHED && self.cache.len() < CACHE_CAPACITY {
            self.remember(branches, &clues, winner);
        }
        Some(winner)
    }

    fn remember(&mut self, branches: Branches, clues: &[Clue], winner: usize) {
        let mut node = CacheNode::ROOT;
        for (index, clue) in clues.iter().enumerate() {
            let fresh = match clues.get(index + 1) {
                Some(next) => CacheNode::new(next.question as u32, self.cache.len() + 1),
                None => CacheNode::new(CacheNode::ANSWER, winner),
            };
            let known = self.cache.add([branches.0, node.0, clue.reply], fresh.0);
            node = known.map_or(fresh, CacheNode);
        }
    }
}
