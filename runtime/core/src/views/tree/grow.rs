//! Builds the entries of a tree from shifts and reductions, undoing what lowering did to the rules.

use super::Entry;
use crate::drive::{Builder, Stop};
use crate::tables::{Symbol, Tables};
use crate::tokens::Token;
use crate::values::{Mark, Span};
use alloc::{vec, vec::Vec};

/// A tree so far.
pub(super) struct Grower {
    tables: Tables,
    /// In the order made. An inlined rule is made after the symbols to its right, so this is not
    /// yet post-order.
    drafts: Vec<Draft>,
    /// For each symbol on the parser's stack, the run of sibling drafts that it stands for.
    stack: Vec<Run>,
}

struct Draft {
    symbol: Symbol,
    span: Span,
    first_child: Option<usize>,
    next_sibling: Option<usize>,
}

/// The first and last of some siblings.
type Run = Option<(usize, usize)>;

impl Grower {
    pub fn new(tables: Tables) -> Self {
        Self {
            tables,
            drafts: Vec::new(),
            stack: Vec::new(),
        }
    }

    fn add(&mut self, symbol: Symbol, span: Span, children: Run) -> Run {
        self.drafts.push(Draft {
            symbol,
            span,
            first_child: children.map(|(first, _)| first),
            next_sibling: None,
        });
        Some((self.drafts.len() - 1, self.drafts.len() - 1))
    }

    /// Pops `count` runs and makes one of them.
    fn join_last(&mut self, count: usize) -> Run {
        self.stack
            .drain(self.stack.len() - count..)
            .flatten()
            .reduce(|left, right| {
                self.drafts[left.1].next_sibling = Some(right.0);
                (left.0, right.1)
            })
    }

    /// The entries, in post-order.
    pub fn finish(self) -> Vec<Entry> {
        let mut entries = Vec::with_capacity(self.drafts.len());
        // Each draft to visit, with where its descendants start once they have been.
        let mut pending = vec![(self.drafts.len() - 1, None)];
        while let Some((index, start)) = pending.pop() {
            let draft = &self.drafts[index];
            if let Some(start) = start {
                entries.push(Entry {
                    symbol: draft.symbol,
                    size: entries.len() + 1 - start,
                    span: draft.span,
                });
                pending.extend(draft.next_sibling.map(|sibling| (sibling, None)));
            } else {
                pending.push((index, Some(entries.len())));
                pending.extend(draft.first_child.map(|child| (child, None)));
            }
        }
        entries
    }
}

impl Builder for Grower {
    fn shift(&mut self, token: Token) -> Result<(), Stop> {
        let leaf = self.add(Symbol::Terminal(token.terminal), token.span, None);
        self.stack.push(leaf);
        Ok(())
    }

    fn reduce(&mut self, production: u32, marks: &[Mark]) -> Result<(), Stop> {
        let nodes = self
            .tables
            .production(self.tables.productions().get(production as usize))
            .nodes;
        let length = marks.len() - 1;
        let (bottom, mut read) = (self.stack.len() - length, 0);
        // The symbols read so far and the nodes made of them are pushed above the production's own.
        for written in nodes {
            self.stack
                .extend_from_within(bottom + read..bottom + written.end as usize);
            read = written.end as usize;
            let children = self.join_last(written.children as usize);
            let node = self.add(
                Symbol::Nonterminal(written.rule),
                marks[written.start as usize].to(marks[read]),
                children,
            );
            self.stack.push(node);
        }
        self.stack
            .extend_from_within(bottom + read..bottom + length);
        let all = self.join_last(self.stack.len() - bottom - length);
        self.stack.truncate(bottom);
        self.stack.push(all);
        Ok(())
    }
}
