//! The viable prefixes that a finite automaton over tokens refuses.
//!
//! This walks the product of the grammar with the automaton (Bar-Hillel, Perles and Shamir, 1961),
//! as far as an input can reach it, and the shortest inputs first (Knuth, 1977). A nonterminal is
//! read once for each state in which it can begin. That is a **call**, and all that need it share
//! the states in which it can end.

use super::Opening;
use crate::{Grammar, Item, NonterminalId, Sets, Symbol, TerminalId};
use std::collections::{HashMap, HashSet};

/// How many steps the walk may take.
const BUDGET: usize = 60_000;
/// No longer prefix is followed.
const MAX_LENGTH: usize = 200;

/// A token that can come after a prefix, and that the automaton does not take there.
#[derive(Clone, Debug)]
pub struct Refusal {
    /// The prefix, which the automaton takes.
    pub before: Opening,
    /// The state after it.
    pub state: usize,
    /// The grammar's use of the token: it comes after the dot.
    pub item: Item,
    /// The token.
    pub terminal: TerminalId,
}

/// The refusals of the automaton that starts in state 0 and moves by `step`, shortest first, and
/// one for each item and state. Once the budget is spent, the rest are left out.
pub fn refusals(
    grammar: &Grammar,
    sets: &Sets,
    unwritable: Option<TerminalId>,
    step: &mut dyn FnMut(usize, TerminalId) -> Option<usize>,
) -> Vec<Refusal> {
    let mut walk = Product {
        grammar,
        sets,
        calls: Vec::new(),
        call_of: HashMap::new(),
        points: Vec::new(),
        queue: vec![Vec::new(); MAX_LENGTH],
    };
    for (position, entry) in grammar.entries().iter().enumerate() {
        let start = grammar.production(entry.production).lhs;
        walk.call(start, 0, Caller::Entry(position), 0);
    }

    let mut seen = HashSet::new();
    let mut refused = HashSet::new();
    let mut found = Vec::new();
    let mut steps = 0;
    for length in 0..MAX_LENGTH {
        // First in, first out, so that of equally short prefixes the earlier written is shown.
        let mut done = 0;
        while let Some(&point) = walk.queue[length].get(done) {
            done += 1;
            steps += 1;
            if steps > BUDGET {
                return found;
            }
            if !seen.insert((point.item, point.call, point.state)) {
                continue;
            }
            let index = walk.points.len();
            walk.points.push(point);

            match grammar.rest(point.item).first() {
                None => walk.finish(index),
                Some(&Symbol::Nonterminal(next)) => walk.wait_for(next, index),
                Some(&Symbol::Terminal(TerminalId::END)) => {}
                Some(&Symbol::Terminal(terminal)) if Some(terminal) == unwritable => {}
                Some(&Symbol::Terminal(terminal)) => match step(point.state, terminal) {
                    Some(state) => walk.advance(index, Read::Token(terminal), state, 1),
                    None if refused.insert((point.item, point.state)) => found.push(Refusal {
                        before: walk.opening(index),
                        state: point.state,
                        item: point.item,
                        terminal,
                    }),
                    None => {}
                },
            }
        }
    }
    found
}

/// A nonterminal that begins in one state.
struct Call {
    /// Who needed it first, and so by the shortest prefix.
    first_caller: Caller,
    /// The length of that prefix.
    before: usize,
    /// The points that wait for it.
    waiting: Vec<usize>,
    /// For each state in which it can end, the point at the end of its shortest phrase.
    ends: Vec<usize>,
}

#[derive(Clone, Copy)]
enum Caller {
    /// The entry with this position.
    Entry(usize),
    Point(usize),
}

/// A production of a call, read up to the dot.
#[derive(Clone, Copy)]
struct Point {
    item: Item,
    call: usize,
    state: usize,
    /// How many tokens the symbols before the dot take.
    length: usize,
    /// The point before the last symbol, and how that symbol was read.
    previous: Option<(usize, Read)>,
}

#[derive(Clone, Copy)]
enum Read {
    Token(TerminalId),
    /// The phrase that ends at this point.
    Phrase(usize),
}

struct Product<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    calls: Vec<Call>,
    call_of: HashMap<(NonterminalId, usize), usize>,
    /// Those that have been reached, each by its shortest prefix.
    points: Vec<Point>,
    /// Those that are still to be looked at, by the length of their prefix.
    queue: Vec<Vec<Point>>,
}

impl Product<'_> {
    /// The call of `nonterminal` in `state`, which is started if it is new.
    fn call(
        &mut self,
        nonterminal: NonterminalId,
        state: usize,
        caller: Caller,
        before: usize,
    ) -> usize {
        let next = self.calls.len();
        let call = *self.call_of.entry((nonterminal, state)).or_insert(next);
        if call != next {
            return call;
        }

        self.calls.push(Call {
            first_caller: caller,
            before,
            waiting: Vec::new(),
            ends: Vec::new(),
        });
        for &production in self.grammar.productions_of(nonterminal) {
            let rhs = &self.grammar.production(production).rhs;
            if self.sets.all_productive(rhs) {
                self.queue[before].push(Point {
                    item: Item { production, dot: 0 },
                    call,
                    state,
                    length: 0,
                    previous: None,
                });
            }
        }
        call
    }

    fn wait_for(&mut self, nonterminal: NonterminalId, index: usize) {
        let point = self.points[index];
        let before = self.calls[point.call].before + point.length;
        let call = self.call(nonterminal, point.state, Caller::Point(index), before);

        self.calls[call].waiting.push(index);
        for end in self.calls[call].ends.clone() {
            self.pass_phrase(index, end);
        }
    }

    fn finish(&mut self, end: usize) {
        let Point { call, state, .. } = self.points[end];
        let is_known = |&other: &usize| self.points[other].state == state;
        if self.calls[call].ends.iter().any(is_known) {
            return;
        }

        self.calls[call].ends.push(end);
        for waiting in self.calls[call].waiting.clone() {
            self.pass_phrase(waiting, end);
        }
    }

    fn pass_phrase(&mut self, waiting: usize, end: usize) {
        let Point { state, length, .. } = self.points[end];
        self.advance(waiting, Read::Phrase(end), state, length);
    }

    /// Moves the dot of a point over a symbol of `length` tokens, which leads to `state`.
    fn advance(&mut self, from: usize, read: Read, state: usize, length: usize) {
        let mut point = self.points[from];
        point.item.dot += 1;
        point.state = state;
        point.length += length;
        point.previous = Some((from, read));

        // No caller has a shorter prefix than the first, so this never lies in a part of the queue
        // that is done with.
        let total = self.calls[point.call].before + point.length;
        if total < MAX_LENGTH {
            self.queue[total].push(point);
        }
    }

    /// The prefix that leads to a point, which is gathered from its end.
    fn opening(&self, mut index: usize) -> Opening {
        let mut tokens = Vec::new();
        loop {
            let mut pending = vec![index];
            while let Some(inner) = pending.pop() {
                let point = self.points[inner];

                // An empty phrase can have a tree of any size, so it is not walked.
                let Some((before, read)) = point.previous.filter(|_| point.length > 0) else {
                    continue;
                };
                pending.push(before);
                match read {
                    Read::Token(terminal) => tokens.push(terminal),
                    Read::Phrase(end) => pending.push(end),
                }
            }

            match self.calls[self.points[index].call].first_caller {
                Caller::Point(caller) => index = caller,
                Caller::Entry(entry) => {
                    tokens.reverse();
                    return Opening { entry, tokens };
                }
            }
        }
    }
}
