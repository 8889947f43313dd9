//! One pass over an input that runs no actions. It makes run-time decisions, judges nesting, and
//! finds the exact error.
//!
//! A parser that fails may have reduced too much on a bad token, or have turned the wrong way on
//! one further ahead. So the survey keeps checkpoints, and after a failure goes back to one from
//! which it follows every possible reading.

mod adaptive;
mod completion;
mod graph;
mod map;
mod nesting;
mod packrat;
mod window;

pub(crate) use completion::{Completer, NEVER};
pub(crate) use graph::{Graph, PATIENCE, Thread};
pub(crate) use map::{Map, mix};
pub(crate) use window::Window;

use crate::tables::moves::Move;
use crate::tokens::END;
use crate::tokens::Input;
use crate::tokens::Parts;
use adaptive::Predictor;
use alloc::{vec, vec::Vec};
use nesting::Nesting;
use packrat::Packrat;

/// The least number of tokens between checkpoints.
const INTERVAL: usize = 64;

/// How many tokens past the next one a decision with fixed lookahead can see.
const FURTHEST_PEEK: usize = 3;

/// A survey in progress.
pub(crate) struct Survey<'a> {
    pub graph: Graph,
    pub tokens: Window<'a>,
    /// The branch taken at each `Try`.
    pub choices: Vec<u32>,
    /// How many tokens before an error a [`Site`] must describe.
    pub hindsight: usize,
    /// No checkpoint is given up until this position has been passed.
    pub pinned: usize,
    top: u32,
    position: usize,
    /// Oldest first. There is always one.
    checkpoints: Vec<Checkpoint>,
    nesting: Nesting,
    /// How many frames are as they were when nesting was last judged.
    judged: usize,
    predictor: Predictor,
    packrat: Packrat,
}

/// A configuration that nothing past [`FURTHEST_PEEK`] tokens ahead has had a say in.
struct Checkpoint {
    top: u32,
    position: usize,
    /// How many of its frames were never popped before the next checkpoint.
    kept: usize,
    /// The others, top first.
    popped: Vec<u32>,
}

/// The place of an error.
pub(crate) struct Site {
    /// The position of the bad token.
    pub position: usize,
    /// The configurations before that token, last, and before the tokens leading up to it. None if
    /// it nests too deep.
    frontiers: Vec<Vec<Thread>>,
}

impl Site {
    pub fn is_too_deep(&self) -> bool {
        self.frontiers.is_empty()
    }

    /// The first position that [`Site::before`] knows.
    pub fn earliest(&self) -> usize {
        self.position + 1 - self.frontiers.len()
    }

    /// The configurations that the tokens before `position` lead to.
    pub fn before(&self, position: usize) -> &[Thread] {
        &self.frontiers[position - self.earliest()]
    }
}

impl<'a> Survey<'a> {
    pub fn new(parts: Parts, entry: usize, input: Input<'a>) -> Self {
        let top = parts.tables.entry(entry);
        Self {
            graph: Graph::new(parts.tables),
            tokens: Window::new(parts.tables, parts.tokens(input)),
            choices: Vec::new(),
            hindsight: 0,
            pinned: 0,
            top,
            position: 0,
            checkpoints: vec![Checkpoint {
                top,
                position: 0,
                kept: 1,
                popped: Vec::new(),
            }],
            nesting: Nesting::default(),
            judged: 0,
            predictor: Predictor::default(),
            packrat: Packrat::default(),
        }
    }

    /// Reads to the end. After an error it is back at a checkpoint, so the site's tokens can be
    /// changed and it can be run again.
    pub fn run(&mut self) -> Result<(), Site> {
        self.tokens.horizon = self.position;
        let mut next_checkpoint = self.position + INTERVAL;
        loop {
            let terminal = self.tokens.terminal(self.position);
            if !self.take(terminal) {
                return Err(self.locate());
            }
            if terminal == END {
                return Ok(());
            }
            if self.graph.base.len() > self.graph.tables.max_depth() && self.is_too_deep() {
                return Err(Site {
                    position: self.position,
                    frontiers: Vec::new(),
                });
            }
            self.position += 1;
            if self.position >= next_checkpoint
                && self.tokens.horizon < self.position + FURTHEST_PEEK
            {
                self.add_checkpoint();
                next_checkpoint = self.position + INTERVAL;
            }
        }
    }

    /// Moves until `terminal` has been taken, if it can be.
    fn take(&mut self, terminal: u32) -> bool {
        let tables = self.graph.tables;
        let (mut patience, mut shallowest) = (PATIENCE, self.graph.base.len());
        while patience > 0 {
            let depth = self.graph.base.len();
            (patience, shallowest) = if depth < shallowest {
                (PATIENCE, depth)
            } else {
                (patience - 1, shallowest)
            };
            let mut next = tables.decide(self.top, self.graph.base[depth - 1], terminal);
            if let Move::Peek(record) = next {
                next = tables.peek(record, &mut |ahead| {
                    self.tokens.terminal(self.position + ahead)
                });
            }
            if let Move::Try(branches) = next {
                next = self.choose(branches).unwrap_or(Move::Fail);
            }
            self.top = match next {
                Move::Go(step) => step,
                Move::Match(top) | Move::Shift(top) => {
                    if !tables.is_top_down() {
                        self.graph.base.push(self.top);
                    }
                    self.top = top;
                    return true;
                }
                Move::Reduce(production) => {
                    let (_, lhs, length) = tables.reduction(production);
                    self.will_keep(depth + 1 - length);
                    tables.reduce(&mut self.graph.base, self.top, lhs, length)
                }
                Move::Call(body) => {
                    self.graph.base.push(self.top);
                    body
                }
                Move::Return => {
                    self.will_keep(depth - 1);
                    tables.next(self.graph.base.pop().expect("a routine has a caller"))
                }
                Move::Require(_)
                    if self.packrat.holds(
                        &mut self.graph,
                        &mut self.tokens,
                        self.top,
                        self.position,
                    ) =>
                {
                    tables.next(self.top)
                }
                Move::Accept => return true,
                _ => return false,
            };
        }
        false
    }

    fn choose(&mut self, branches: u32) -> Option<Move> {
        let (graph, tokens) = (&mut self.graph, &mut self.tokens);
        let index = if graph.tables.is_peg() {
            self.packrat.choose(graph, tokens, self.top, self.position)
        } else {
            self.predictor
                .predict(graph, tokens, branches, self.position)
        };
        let (number, chosen) = graph.tables.branch(branches, index?)?;
        self.choices.push(number);
        Some(chosen)
    }

    /// Takes note before all but `count` frames are popped.
    #[inline(always)]
    fn will_keep(&mut self, count: usize) {
        if count < self.judged {
            self.judged = count;
        }
        let latest = self.checkpoints.len() - 1;
        let checkpoint = &mut self.checkpoints[latest];
        while checkpoint.kept > count {
            checkpoint.kept -= 1;
            checkpoint.popped.push(self.graph.base[checkpoint.kept]);
        }
    }

    fn is_too_deep(&mut self) -> bool {
        let (tables, stack) = (self.graph.tables, &mut self.graph.base);
        let depth = stack.len();
        if !tables.is_top_down() {
            stack.push(self.top);
        }
        let too_deep =
            self.nesting
                .is_too_deep(tables, stack, core::mem::replace(&mut self.judged, depth));
        stack.truncate(depth);
        too_deep
    }

    fn add_checkpoint(&mut self) {
        let (top, position, kept) = (self.top, self.position, self.graph.base.len());
        self.checkpoints.push(Checkpoint {
            top,
            position,
            kept,
            popped: Vec::new(),
        });
        self.packrat.clear();
        while position > self.pinned
            && self.checkpoints[1].position + FURTHEST_PEEK + self.hindsight < position
        {
            self.checkpoints.remove(0);
            self.tokens.forget(self.checkpoints[0].position);
        }
    }

    /// Goes back to the oldest checkpoint.
    fn rewind(&mut self) {
        let stack = &mut self.graph.base;
        while let Some(checkpoint) = self.checkpoints.pop() {
            stack.truncate(checkpoint.kept);
            stack.extend(checkpoint.popped.iter().rev());
            (self.top, self.position) = (checkpoint.top, checkpoint.position);
            self.judged = self.judged.min(checkpoint.kept);
        }
        let (top, position, kept) = (self.top, self.position, stack.len());
        self.checkpoints.push(Checkpoint {
            top,
            position,
            kept,
            popped: Vec::new(),
        });
        self.packrat.clear();
    }

    /// Finds the first token that no reading allows, or under ordered choice the furthest that is
    /// reached.
    fn locate(&mut self) -> Site {
        let (failed_at, horizon) = (self.position, self.tokens.horizon);
        self.rewind();
        let (start, graph) = (self.position, &mut self.graph);
        let thread = graph.restart(self.top);
        let arrivals = if graph.tables.is_peg() {
            Packrat::explore(graph, &mut self.tokens, thread, start)
        } else {
            let (mut arrivals, mut threads) = (Vec::new(), vec![thread]);
            // The failure depended on no token past the horizon, so none of those can be the bad
            // one.
            for position in start..=horizon {
                arrivals.extend(threads.iter().map(|&thread| (position, thread)));
                let terminal = self.tokens.terminal(position);
                threads = graph.after(&threads, terminal);
                if threads.is_empty() || terminal == END {
                    break;
                }
            }
            arrivals
        };
        let position = arrivals
            .iter()
            .map(|&(position, _)| position)
            .max()
            .unwrap_or(failed_at);
        let earliest = position.saturating_sub(self.hindsight).max(if start == 0 {
            0
        } else {
            start + FURTHEST_PEEK
        });
        let mut frontiers = vec![Vec::new(); position + 1 - earliest.min(position)];
        let first = position + 1 - frontiers.len();
        for (arrived, thread) in arrivals {
            if arrived >= first {
                frontiers[arrived - first].push(thread);
            }
        }
        // What was only read ahead has not been judged yet.
        if graph.tables.is_dynamic()
            && frontiers[position - first]
                .iter()
                .all(|&thread| graph.is_too_deep(thread))
        {
            return Site {
                position: position.saturating_sub(1),
                frontiers: Vec::new(),
            };
        }
        Site {
            position,
            frontiers,
        }
    }
}
