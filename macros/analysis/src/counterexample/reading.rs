//! Parse trees of whole inputs, kept flat as the events of a parse.

use super::yields::Yields;
use crate::{Grammar, Item, ProductionId, TerminalId};
use std::ops::Range;

/// One step of a parse. In a row, these are a tree in post-order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Event {
    /// A token is taken.
    Shift(TerminalId),
    /// A production ends.
    Reduce(ProductionId),
}

/// One parse of a whole input, with the point at which the parser had a choice.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reading {
    /// The last is the shift of `END`, and the one before it makes an entry's nonterminal.
    pub events: Vec<Event>,
    /// How many events come before the choice.
    pub choice: usize,
    /// The item that it ends or goes on with there.
    pub item: Item,
}

impl Reading {
    /// The first token and the end of each phrase that a preferred production makes, inner ones
    /// first.
    pub(super) fn preferred_phrases(&self, grammar: &Grammar) -> Vec<Range<usize>> {
        let mut phrases = Vec::new();
        let mut starts = Vec::new();
        let mut position = 0;
        for &event in &self.events {
            let Event::Reduce(id) = event else {
                starts.push(position);
                position += 1;
                continue;
            };

            let production = grammar.production(id);
            let first_child = starts.len() - production.rhs.len();
            let start = starts.get(first_child).copied().unwrap_or(position);
            starts.truncate(first_child);
            starts.push(start);
            if production.preferred {
                phrases.push(start..position);
            }
        }
        phrases
    }

    /// The input, `END` included.
    pub fn tokens(&self) -> Vec<TerminalId> {
        tokens(&self.events)
    }

    /// How many tokens come before the choice.
    pub fn position(&self) -> usize {
        tokens(&self.events[..self.choice]).len()
    }

    /// The position among the events of the one that ends the production of its item, unless that
    /// is an entry's.
    pub fn item_end(&self, grammar: &Grammar) -> Option<usize> {
        let mut pushed = self.item.dot as usize;

        // Count the symbols on the stack from the start of the item, until just those are reduced.
        for (index, &event) in self.events.iter().enumerate().skip(self.choice) {
            if let Event::Reduce(production) = event {
                let length = grammar.production(production).rhs.len();
                if production == self.item.production && length == pushed {
                    return Some(index);
                }
                pushed = pushed.checked_sub(length)?;
            }
            pushed += 1;
        }
        None
    }

    /// The position among the grammar's entries of the one that it starts from.
    pub fn entry(&self, grammar: &Grammar) -> usize {
        let Some(&[Event::Reduce(root), _]) = self.events.last_chunk() else {
            unreachable!("a reading is whole")
        };

        let entry = grammar
            .entries()
            .iter()
            .position(|entry| entry.nonterminal == grammar.production(root).lhs);
        entry.expect("a reading starts from an entry")
    }
}

pub(super) fn tokens(events: &[Event]) -> Vec<TerminalId> {
    let shifted = |event: &Event| match *event {
        Event::Shift(terminal) => Some(terminal),
        Event::Reduce(_) => None,
    };
    events.iter().filter_map(shifted).collect()
}

/// An item on a spine whose remaining symbols are yet to be spelled out.
#[derive(Clone, Copy)]
pub(super) struct Link {
    /// Its dot stands before the item below it, unless it is the innermost.
    pub item: Item,
    /// How many tokens of the lookahead have gone by before its remaining symbols, and after them.
    pub matched: (usize, usize),
}

/// The inner part of a reading.
#[derive(Clone, Default)]
pub(super) struct Spine {
    /// Innermost first.
    pub items: Vec<Item>,
    /// From the choice to the end of the outermost item.
    pub after: Vec<Event>,
}

impl Spine {
    /// Carries on through `links`, the last of which is an entry's, taking the shortest phrase for
    /// each symbol.
    pub fn finish(mut self, links: &[Link], yields: &Yields) -> Reading {
        let grammar = yields.grammar;
        for link in links {
            let rest = &grammar.rest(link.item)[usize::from(!self.items.is_empty())..];
            yields.spell(rest, link.matched, &mut self.after);
            self.after.push(Event::Reduce(link.item.production));
            self.items.push(link.item);
        }

        // An entry's production is never reduced.
        self.after.pop();

        // Before the choice comes what each item has already read, outermost first.
        let mut events = Vec::new();
        for item in self.items.iter().rev() {
            yields.spell(
                &grammar.production(item.production).rhs[..item.dot as usize],
                yields.free(),
                &mut events,
            );
        }

        let choice = events.len();
        events.append(&mut self.after);
        Reading {
            events,
            choice,
            item: self.items[0],
        }
    }
}
