//! Runs ahead under ordered choice, in linear time, after Ford, "Packrat parsing" (2002).
//!
//! It runs only from a `Try` or a predicate, so the rest of a grammar pays nothing. What it
//! remembers is how a routine ends from a given choice and position. That is kept for every `Try`,
//! and for one other choice in each block of tokens, which is enough to stop a loop from being run
//! again from each of its items.

use super::graph::{Graph, PATIENCE, Thread};
use super::map::Map;
use super::window::Window;
use crate::tables::moves::{Move, step};
use alloc::vec::Vec;

/// The tokens in a block.
const BLOCK: usize = 8;
const FAILED: u32 = u32::MAX;

/// What is known so far.
#[derive(Default)]
pub(super) struct Packrat {
    /// From a step, a floor and a position, to `FAILED` or an index into `successes`.
    memo: Map,
    /// Where the routine ends, and the index of the branch that gets there.
    successes: Vec<(usize, usize)>,
    pending: Vec<Pending>,
    /// Each configuration in which a position was reached outside predicates, if someone wants
    /// them.
    pub arrivals: Option<Vec<(usize, Thread)>>,
}

/// A choice or a predicate whose outcome is not known yet.
#[derive(Clone, Copy)]
struct Pending {
    thread: Thread,
    position: usize,
    /// The branches of a `Try`, or 0.
    branches: u32,
    index: usize,
}

/// Where a run has got to.
struct Cursor {
    thread: Thread,
    position: usize,
    /// How many predicates it is inside.
    predicates: usize,
}

impl Packrat {
    pub fn clear(&mut self) {
        self.memo.clear();
        self.successes.clear();
    }

    /// The index of the first branch that matches, for the `Try` at step `top`.
    pub fn choose(
        &mut self,
        graph: &mut Graph,
        tokens: &mut Window<'_>,
        top: u32,
        position: usize,
    ) -> Option<usize> {
        let thread = graph.restart(top);
        let key = key(graph, thread, position, 0);
        if self.memo.get(key).is_none() {
            self.run(
                graph,
                tokens,
                Cursor {
                    thread,
                    position,
                    predicates: 0,
                },
                thread.below,
            );
        }
        self.successes
            .get(self.memo.get(key)? as usize)
            .map(|&(_, index)| index)
    }

    /// Whether the predicate at step `top` holds.
    pub fn holds(
        &mut self,
        graph: &mut Graph,
        tokens: &mut Window<'_>,
        top: u32,
        position: usize,
    ) -> bool {
        let (tables, below) = (graph.tables, graph.restart(top).below);
        let thread = Thread {
            top: tables.word(top + step::OPERAND),
            below: graph.push(top, below),
        };
        self.run(
            graph,
            tokens,
            Cursor {
                thread,
                position,
                predicates: 1,
            },
            thread.below,
        ) != tables.is_negated(top)
    }

    /// Runs the rest of a parse, and returns its arrivals.
    pub fn explore(
        graph: &mut Graph,
        tokens: &mut Window<'_>,
        thread: Thread,
        position: usize,
    ) -> Vec<(usize, Thread)> {
        let mut packrat = Self {
            arrivals: Some(alloc::vec![(position, thread)]),
            ..Self::default()
        };
        packrat.run(
            graph,
            tokens,
            Cursor {
                thread,
                position,
                predicates: 0,
            },
            0,
        );
        packrat.arrivals.unwrap_or_default()
    }

    /// Whether the routine whose caller is `goal` returns.
    fn run(
        &mut self,
        graph: &mut Graph,
        tokens: &mut Window<'_>,
        mut at: Cursor,
        goal: u32,
    ) -> bool {
        let tables = graph.tables;
        let (mut block, mut forced) = (at.position / BLOCK, None);
        self.pending.clear();
        loop {
            graph.work += 1;
            let Thread { top, below } = at.thread;
            let next = forced
                .take()
                .unwrap_or_else(|| self.decide(graph, tokens, &mut at, &mut block));
            match next {
                Move::Go(step) => at.thread.top = step,
                Move::Match(step) => {
                    (at.thread.top, at.position) = (step, at.position + 1);
                    self.arrive(&at);
                }
                Move::Call(body) => {
                    at.thread = Thread {
                        top: body,
                        below: graph.push(top, below),
                    }
                }
                Move::Require(body) => {
                    self.pending.push(Pending {
                        thread: at.thread,
                        position: at.position,
                        branches: 0,
                        index: 0,
                    });
                    at.thread = Thread {
                        top: body,
                        below: graph.push(top, below),
                    };
                    at.predicates += 1;
                }
                Move::Return => {
                    while let Some(choice) =
                        self.pending.pop_if(|choice| choice.thread.below == below)
                    {
                        self.memo.add(
                            key(graph, choice.thread, choice.position, at.predicates),
                            self.successes.len() as u32,
                        );
                        self.successes.push((at.position, choice.index));
                    }
                    if below == goal {
                        return true;
                    }
                    let caller = graph.frame(below);
                    at.thread = Thread {
                        top: tables.next(caller),
                        below: graph.parent(below),
                    };
                    if self.arrivals.is_none() {
                        graph.release(below);
                    }
                    if tables.word(caller) == step::REQUIRE {
                        at.position = self
                            .pending
                            .pop()
                            .expect("a predicate is pending until it ends")
                            .position;
                        at.predicates -= 1;
                        forced = tables.is_negated(caller).then_some(Move::Fail);
                    }
                }
                Move::Accept => return true,
                _ => match self.backtrack(graph, &mut at) {
                    None => return false,
                    alternative => forced = alternative,
                },
            }
        }
    }

    /// The next move, with any choice made or recalled.
    fn decide(
        &mut self,
        graph: &Graph,
        tokens: &mut Window<'_>,
        at: &mut Cursor,
        block: &mut usize,
    ) -> Move {
        let (tables, position) = (graph.tables, at.position);
        let mut next = tables.decide(
            at.thread.top,
            graph.frame(at.thread.below),
            tokens.terminal(position),
        );
        if tables.word(at.thread.top) != step::CHOOSE {
            return next;
        }
        if let Move::Peek(record) = next {
            // How far each branch gets is known only by running it.
            next = match self.arrivals {
                Some(_) => Move::Try(tables.outcomes(record)),
                None => tables.peek(record, &mut |ahead| tokens.terminal(position + ahead)),
            };
        }
        let branches = if let Move::Try(branches) = next {
            branches
        } else {
            0
        };
        if core::mem::replace(block, position / BLOCK) == position / BLOCK && branches == 0 {
            return next;
        }
        match self
            .memo
            .get(key(graph, at.thread, position, at.predicates))
        {
            Some(FAILED) => Move::Fail,
            Some(success) => {
                at.position = self.successes[success as usize].0;
                if at.position > position && at.thread.below != 0 {
                    let top = tables.next(graph.frame(at.thread.below));
                    self.arrive(&Cursor {
                        thread: Thread {
                            top,
                            below: graph.parent(at.thread.below),
                        },
                        ..*at
                    });
                }
                Move::Return
            }
            // A routine that goes round without taking a token never ends.
            None if self
                .pending
                .iter()
                .rev()
                .nth(PATIENCE as usize)
                .is_some_and(|old| old.position == position) =>
            {
                Move::Fail
            }
            None => {
                self.pending.push(Pending {
                    thread: at.thread,
                    position,
                    branches,
                    index: 0,
                });
                if branches == 0 {
                    next
                } else {
                    tables
                        .branch(branches, 0)
                        .map_or(Move::Fail, |(_, first)| first)
                }
            }
        }
    }

    /// Goes back to the last place that has another way on, and returns that.
    fn backtrack(&mut self, graph: &Graph, at: &mut Cursor) -> Option<Move> {
        let tables = graph.tables;
        loop {
            let failed = self.pending.pop()?;
            (at.thread, at.position) = (failed.thread, failed.position);
            if tables.word(failed.thread.top) == step::REQUIRE {
                at.predicates -= 1;
                if tables.is_negated(failed.thread.top) {
                    return Some(Move::Go(tables.next(failed.thread.top)));
                }
            } else if failed.branches != 0
                && let Some((_, alternative)) = tables.branch(failed.branches, failed.index + 1)
            {
                self.pending.push(Pending {
                    index: failed.index + 1,
                    ..failed
                });
                return Some(alternative);
            } else {
                self.memo.add(
                    key(graph, failed.thread, failed.position, at.predicates),
                    FAILED,
                );
            }
        }
    }

    fn arrive(&mut self, at: &Cursor) {
        if let (Some(arrivals), 0) = (&mut self.arrivals, at.predicates) {
            arrivals.push((at.position, at.thread));
        }
    }
}

/// What happens inside a predicate is remembered apart, since it leaves no arrivals.
fn key(graph: &Graph, thread: Thread, position: usize, predicates: usize) -> [u32; 3] {
    [
        thread.top,
        graph.tables.floor(graph.frame(thread.below)) << 1 | u32::from(predicates > 0),
        position as u32,
    ]
}
