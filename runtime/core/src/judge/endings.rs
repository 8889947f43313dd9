//! Finds what a parser still needs before the input could end.
//!
//! ```text
//! stmt ::= "if" expr "then" stmt* "end" | NAME "=" expr;
//! ```
//!
//! After `if a ==` the cheapest **ending** is a hole, `then` and `end`. Its first tokens are the
//! likeliest repair, and the first thing that a message should ask for. Its price tells how much is
//! open, in a way that is the same under every parser.
//!
//! This is Dijkstra's algorithm over the open productions, as in [`Completer`](crate::step). But
//! recovery asks about many stacks that differ only at the top, so each answer is kept, and a later
//! search stops as soon as it joins an earlier one.

use crate::step::{Graph, Leg, Map, Thread};
use crate::tables::{END, Filler, Price, Symbol, Tables, Terminal};
use alloc::{collections::BinaryHeap, vec::Vec};
use core::cmp::Reverse;
use sentential_format::Word;

/// Of an ambiguous text, only this many readings are looked at.
const MOST_READINGS: usize = 4;

/// The endings found so far. They hold while the graph's real stack stays as it is.
pub(super) struct Endings {
    tables: Tables,
    filler: Filler,
    links: Vec<Link>,
    /// From the hash of a thread to the first link of its ending.
    known: Map,
    /// The legs of the current search, its queue, and the threads that it has been through.
    legs: Vec<Leg>,
    queue: BinaryHeap<Reverse<Route>>,
    seen: Map,
}

/// The cheapest ending of some thread.
#[derive(Clone, Copy)]
pub(super) struct Ending {
    pub price: Price,
    first_link: u32,
}

/// A part of an ending.
struct Link {
    leg: Leg,
    /// Of this part and all after it.
    price: Price,
    next: Option<u32>,
}

/// A way from the thread that was asked about, to the end of a leg.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Route {
    /// As a word, which compares quicker. It includes that of `joins`.
    price: u32,
    last_leg: usize,
    /// The known ending that goes on from there.
    joins: Option<u32>,
}

impl Endings {
    pub fn new(tables: Tables, filler: Filler) -> Self {
        Self {
            tables,
            filler,
            links: Vec::new(),
            known: Map::default(),
            legs: Vec::new(),
            queue: BinaryHeap::new(),
            seen: Map::default(),
        }
    }

    /// The cheapest ending of any of `threads`.
    pub fn find(&mut self, graph: &mut Graph, threads: &[Thread]) -> Option<Ending> {
        let mut cheapest: Option<Ending> = None;
        for &thread in threads.iter().take(MOST_READINGS) {
            let known = self.known.get(key(graph, thread));
            let Some(first_link) = known.or_else(|| self.search(graph, thread)) else {
                continue;
            };

            let price = self.links[first_link as usize].price;
            if cheapest.is_none_or(|cheapest| price < cheapest.price) {
                cheapest = Some(Ending { price, first_link });
            }
        }
        cheapest
    }

    /// The first `limit` tokens of `ending`, without `END`. If `is_honest`, it also stops before
    /// anything but punctuation and holes. Precedence and predicates may yet refuse them.
    pub fn spell(&self, ending: Ending, limit: usize, is_honest: bool) -> Vec<Terminal> {
        let mut terminals = Vec::new();
        let mut unread = Vec::new();
        let mut next = Some(ending.first_link);
        while let Some(link) = next.map(|index| &self.links[index as usize]) {
            unread.extend(link.leg.symbols());
            unread.reverse();
            while let Some(symbol) = unread.pop() {
                if terminals.len() == limit || is_honest && !self.price(symbol).is_honest() {
                    return terminals;
                }

                match symbol {
                    Symbol::Terminal(END) => {}
                    Symbol::Terminal(terminal) => terminals.push(terminal),
                    Symbol::Nonterminal(nonterminal) => {
                        let Some(rhs) = self.tables.cheapest(nonterminal, self.filler) else {
                            return terminals;
                        };
                        let below = unread.len();
                        unread.extend(rhs);
                        unread[below..].reverse();
                    }
                }
            }
            next = link.next;
        }
        terminals
    }

    /// Returns the first link of the ending of `start`.
    fn search(&mut self, graph: &mut Graph, start: Thread) -> Option<u32> {
        self.legs.clear();
        self.queue.clear();
        self.seen.clear();

        self.legs.push(Leg::to(start));
        self.go_on(graph, 0, Price::FREE);
        while let Some(Reverse(route)) = self.queue.pop() {
            if route.joins.is_some() || self.legs[route.last_leg].to.is_none() {
                return self.remember(graph, &route);
            }
            self.go_on(graph, route.last_leg, Price::from_word(route.price));
        }
        None
    }

    /// Adds the routes that go one leg further than the one that ends in `index`.
    fn go_on(&mut self, graph: &mut Graph, index: usize, so_far: Price) {
        let Some(thread) = self.legs[index].to else {
            return;
        };
        if self.seen.add(key(graph, thread), 0).is_some() {
            return;
        }

        let first_new = self.legs.len();
        Leg::add_all(graph, thread, index, &mut self.legs);
        for (last_leg, leg) in self.legs.iter().enumerate().skip(first_new) {
            let joins = leg.to.and_then(|to| self.known.get(key(graph, to)));
            let price = so_far + self.price_with(leg, joins);
            self.queue.push(Reverse(Route {
                price: price.to_word(),
                last_leg,
                joins,
            }));
        }
    }

    /// Every part of a cheapest ending is the cheapest ending of the thread that it starts from.
    fn remember(&mut self, graph: &Graph, route: &Route) -> Option<u32> {
        let mut next = route.joins;
        let mut index = route.last_leg;
        while index != 0 {
            let leg = self.legs[index].clone();
            let price = self.price_with(&leg, next);
            let link = self.links.len() as u32;
            index = leg.from;

            self.known.add(key(graph, self.legs[index].to?), link);
            self.links.push(Link { leg, price, next });
            next = Some(link);
        }
        next
    }

    /// The price of `leg`, and of the links from `next` on.
    fn price_with(&self, leg: &Leg, next: Option<u32>) -> Price {
        let rest = next.map_or(Price::FREE, |link| self.links[link as usize].price);
        leg.symbols()
            .fold(rest, |sum, symbol| sum + self.price(symbol))
    }

    fn price(&self, symbol: Symbol) -> Price {
        match symbol {
            Symbol::Terminal(END) => Price::FREE,
            Symbol::Terminal(terminal) => self.tables.traits(terminal).price(self.filler),
            Symbol::Nonterminal(nonterminal) => self.tables.price(nonterminal, self.filler),
        }
    }
}

fn key(graph: &Graph, thread: Thread) -> [u32; 3] {
    let hash = graph.hash(&[thread]);
    [hash as u32, (hash >> 32) as u32, thread.top.0]
}
