//! One pass over an input that runs no actions. It makes run-time decisions, judges nesting, and
//! finds the exact error.
//!
//! ```text
//! sum  ::= sum "+" term | term;
//! term ::= term "*" NUM | NUM;
//! ```
//!
//! On `1 )`, an automaton reduces `1` to a `term` and then to a `sum` before it finds that `)`
//! cannot be shifted. By then it no longer knows that `*` could have come too. A parser that looks
//! further ahead may even have turned the wrong way some tokens earlier. So the survey keeps
//! checkpoints. After a failure it goes back to one, and from there follows every possible reading
//! on a [`Graph`], where trying a token changes nothing.

use super::checkpoints::{Checkpoints, Standing};
use super::deterministic::{Driver, Taken, take_bottom_up, take_top_down};
use super::nesting::Nesting;
use super::packrat::Packrat;
use super::site::{Arrival, Site};
use super::{Decider, Graph, Landing, Reduced, Shortcuts, Thread, Window};
use crate::tables::{Branches, END, Frame, StepAddress, Tables, Terminal};
use crate::tokens::{Input, Parts};
use alloc::{vec, vec::Vec};

/// The least number of tokens between checkpoints.
const INTERVAL: usize = 64;

/// How many tokens past the next one a decision with fixed lookahead can see. No token further
/// than this past a checkpoint has had a say in it.
const FURTHEST_PEEK: usize = 3;

/// How many tokens before an error a message can speak of.
pub(crate) const HINDSIGHT: usize = 16;

/// A survey in progress.
pub(crate) struct Survey<'a> {
    /// Its real stack is the survey's.
    pub graph: Graph,
    pub tokens: Window<'a>,
    /// The index of the branch taken at each run-time decision.
    pub choices: Vec<u32>,
    /// How many tokens before an error a [`Site`] must describe.
    pub hindsight: usize,
    /// How many tokens before an error [`Survey::look_back`] must be able to describe.
    pub memory: usize,
    /// No checkpoint is given up until this position has been passed.
    pub pinned: usize,
    at: Standing,
    checkpoints: Checkpoints,
    nesting: Nesting,
    decider: Decider,
    shortcuts: Shortcuts,
}

impl<'a> Survey<'a> {
    pub fn new(parts: Parts, entry: usize, input: Input<'a>) -> Self {
        let graph = Graph::new(parts.tables);
        let at = Standing {
            top: parts.tables.entry(entry),
            position: 0,
        };
        Self {
            checkpoints: Checkpoints::new(at, &graph.stacks.real),
            graph,
            tokens: Window::new(parts, entry, input),
            choices: Vec::new(),
            hindsight: HINDSIGHT,
            memory: HINDSIGHT,
            pinned: 0,
            at,
            nesting: Nesting::default(),
            decider: Decider::default(),
            shortcuts: Shortcuts::default(),
        }
    }

    /// Reads to the end. After an error it is back at a checkpoint, so the site's tokens can be
    /// changed and it can be run again.
    pub fn run(&mut self) -> Result<(), Site> {
        let tables = self.graph.tables;
        let is_top_down = tables.is_top_down();
        let max_depth = tables.max_depth();

        self.tokens.horizon = self.at.position;
        let mut next_checkpoint = self.at.position + INTERVAL;
        loop {
            let terminal = self.tokens.terminal(self.at.position);
            let top = self.at.top;
            let taken = match is_top_down {
                true => take_top_down(tables, self, top.step(), terminal),
                false => take_bottom_up(tables, self, top.state(), terminal),
            };
            match taken {
                Some(Taken::Token(top)) => self.at.top = top,
                Some(Taken::All) => return Ok(()),
                None => return Err(self.look_back(self.at.position, self.hindsight)),
            }

            // A stack with fewer frames than the limit cannot nest deeper than it.
            let stack = &mut self.graph.stacks.real;
            if stack.len() > max_depth && self.nesting.is_too_deep(tables, stack, self.at.top) {
                return Err(Site::too_deep(self.at.position));
            }

            self.at.position += 1;
            if self.at.position >= next_checkpoint
                && self.tokens.horizon < self.at.position + FURTHEST_PEEK
            {
                self.add_checkpoint();
                next_checkpoint = self.at.position + INTERVAL;
            }
        }
    }

    fn add_checkpoint(&mut self) {
        self.checkpoints.add(self.at, &self.graph.stacks.real);
        self.decider.forget_positions();
        if self.at.position <= self.pinned {
            return;
        }

        // One checkpoint must stay far enough back to describe an error at the very next token.
        let needed = self.at.position.saturating_sub(FURTHEST_PEEK + self.memory);
        while let Some(oldest) = self.checkpoints.drop_oldest_before(needed) {
            self.tokens.forget(oldest);
        }
    }

    /// Goes back to a checkpoint in which the token at `position` has had no say, if one is left.
    pub fn go_back_to(&mut self, position: usize) {
        let unseen = position.saturating_sub(FURTHEST_PEEK);
        let (standing, untouched) = self.checkpoints.rewind(&mut self.graph.stacks.real, unseen);
        self.at = standing;
        self.nesting.will_keep(untouched);
        self.decider.rewind();
    }

    /// Finds the first token that no reading allows, or under ordered choice the furthest that is
    /// reached, after a run that failed at `failure`. The site describes `hindsight` tokens before
    /// it. Threads of earlier sites mean nothing afterwards.
    #[cold]
    pub fn look_back(&mut self, failure: usize, hindsight: usize) -> Site {
        let tables = self.graph.tables;
        self.go_back_to(failure.saturating_sub(hindsight));

        let start = self.at.position;
        let thread = self.graph.restart(self.at.top);
        let arrivals = match tables.is_peg() {
            true => {
                let terminals = &mut |position| self.tokens.terminal(position);
                Packrat::explore(&mut self.graph, terminals, thread, start)
            }
            false => self.follow_all_readings(thread),
        };
        let positions = arrivals.iter().map(|arrival| arrival.position);
        let position = positions.fold(start, usize::max);

        // The checkpoint may rest on a look at the tokens just after it, so it does not stand for
        // all readings if one of those is changed.
        let trusted = if start == 0 { 0 } else { start + FURTHEST_PEEK };
        let earliest = position.saturating_sub(hindsight).max(trusted);
        let site = Site::new(position, earliest.min(position), arrivals);

        // What was only read ahead has not been judged yet.
        let is_too_deep = |&thread: &Thread| self.graph.is_too_deep(thread);
        if tables.is_dynamic() && site.before(position).iter().all(is_too_deep) {
            return Site::too_deep(position.saturating_sub(1));
        }
        site
    }

    /// Every configuration that each token is reached in, from `thread` at the survey's position.
    fn follow_all_readings(&mut self, thread: Thread) -> Vec<Arrival> {
        let mut arrivals = Vec::new();
        let mut threads = vec![thread];

        // The failure depended on no token past the horizon, so none of those can be the bad one.
        for position in self.at.position..=self.tokens.horizon {
            arrivals.extend(threads.iter().map(|&thread| Arrival { position, thread }));
            let terminal = self.tokens.terminal(position);
            threads = self.graph.after(&threads, terminal);
            if threads.is_empty() || terminal == END {
                break;
            }
        }
        arrivals
    }
}

impl Driver for Survey<'_> {
    #[inline(always)]
    fn stack(&mut self) -> &mut Vec<Frame> {
        &mut self.graph.stacks.real
    }

    fn peek(&mut self, ahead: usize) -> Terminal {
        self.tokens.terminal(self.at.position + ahead)
    }

    fn choose(&mut self, top: Frame, branches: Branches) -> Option<usize> {
        let terminals = &mut |position| self.tokens.terminal(position);
        let index = match self.decider.settled() {
            Some(index) => index,
            None => {
                self.decider
                    .choose(&mut self.graph, terminals, top, branches, self.at.position)?
            }
        };
        self.choices.push(index as u32);
        Some(index)
    }

    fn holds(&mut self, predicate: StepAddress) -> bool {
        let terminals = &mut |position| self.tokens.terminal(position);
        let decider = &mut self.decider;
        decider.settled().is_some()
            || decider.holds(&mut self.graph, terminals, predicate, self.at.position)
    }

    #[inline(always)]
    fn land(&mut self, tables: Tables, from: Reduced) -> Landing {
        self.shortcuts.land(tables, from, &|_| true)
    }

    #[inline(always)]
    fn will_keep(&mut self, count: usize) {
        self.nesting.will_keep(count);
        self.checkpoints.will_keep(&self.graph.stacks.real, count);
    }
}
