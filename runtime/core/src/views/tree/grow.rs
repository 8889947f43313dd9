//! Builds the entries of a tree from shifts and reductions, undoing what lowering did to the rules.

use super::{Entry, Kind};
use crate::drive::{Builder, Stop};
use crate::tables::{Nonterminal, Tables};
use crate::tokens::Token;
use crate::values::{Mark, Span};
use alloc::{vec, vec::Vec};

/// A tree so far.
pub(super) struct Grower {
    tables: Tables,
    /// In the order made. An inlined rule is made after the symbols to its right, so this is not
    /// yet post-order.
    drafts: Vec<Draft>,
    /// For each symbol on the parser's stack, the drafts that it stands for. Sugar makes no node of
    /// its own, so there can be several or none.
    stack: Vec<Option<Siblings>>,
    /// The end of the last token.
    end: usize,
}

struct Draft {
    kind: Kind,
    span: Span,
    first_child: Option<usize>,
    next_sibling: Option<usize>,
}

/// Some drafts in a row.
#[derive(Clone, Copy)]
struct Siblings {
    first: usize,
    last: usize,
}

/// A draft that is still to be turned into an entry.
enum Visit {
    Enter(usize),
    /// Its descendants are the entries from `start` on.
    Leave {
        draft: usize,
        start: usize,
    },
}

impl Grower {
    pub fn new(tables: Tables) -> Self {
        Self {
            tables,
            drafts: Vec::new(),
            stack: Vec::new(),
            end: 0,
        }
    }

    /// The end of the last token.
    pub fn end(&self) -> usize {
        self.end
    }

    /// Makes a node of `rule` out of all that has been read, for a parse that has stopped early.
    pub fn wrap_up(&mut self, rule: Nonterminal) {
        let children = self.join_last(self.stack.len());
        let start = children.map_or(0, |children| self.drafts[children.first].span.start);
        self.push(Kind::Rule(rule), Span::from(start..self.end), children);
    }

    fn push(&mut self, kind: Kind, span: Span, children: Option<Siblings>) {
        let index = self.drafts.len();
        self.drafts.push(Draft {
            kind,
            span,
            first_child: children.map(|children| children.first),
            next_sibling: None,
        });
        self.stack.push(Some(Siblings {
            first: index,
            last: index,
        }));
    }

    /// Pops `count` rows of siblings and makes one of them.
    fn join_last(&mut self, count: usize) -> Option<Siblings> {
        let mut rows = self.stack.drain(self.stack.len() - count..).flatten();
        let mut joined = rows.next()?;
        for row in rows {
            self.drafts[joined.last].next_sibling = Some(row.first);
            joined.last = row.last;
        }
        Some(joined)
    }

    /// The entries, in post-order. Each span of `passed_over`, which are in order, becomes a leaf
    /// of the innermost node that has tokens on both sides of it, or else of the root.
    pub fn finish(self, mut passed_over: &[Span]) -> Vec<Entry> {
        let root = self.drafts.len() - 1;
        let mut entries = Vec::with_capacity(self.drafts.len() + passed_over.len());
        let mut whole = self.drafts[root].span;
        if let Some((first, last)) = passed_over.first().zip(passed_over.last()) {
            whole = Span::from(whole.start.min(first.start)..whole.end.max(last.end));
        }

        // What was passed over is added as late as it can be, when the text goes on after it.
        let mut catch_up = |entries: &mut Vec<Entry>, offset: usize| {
            while let Some((&span, later)) = passed_over.split_first()
                && span.end <= offset
            {
                entries.push(Entry {
                    kind: Kind::Error,
                    size: 1,
                    span,
                });
                passed_over = later;
            }
        };

        let mut pending = vec![Visit::Enter(root)];
        while let Some(visit) = pending.pop() {
            match visit {
                Visit::Enter(index) => {
                    let draft = &self.drafts[index];
                    if index != root {
                        catch_up(&mut entries, draft.span.start);
                    }
                    pending.push(Visit::Leave {
                        draft: index,
                        start: entries.len(),
                    });
                    pending.extend(draft.first_child.map(Visit::Enter));
                }
                Visit::Leave {
                    draft: index,
                    start,
                } => {
                    let draft = &self.drafts[index];
                    let mut span = if index == root { whole } else { draft.span };
                    if draft.first_child.is_some() || index == root {
                        catch_up(&mut entries, span.end);
                    }

                    // A missing token at the front of a node lies before text that was passed over
                    // ahead of the node, and must not go back behind it.
                    if let Some(last) = entries.last().filter(|last| last.span.end > span.end) {
                        span = Span::from(last.span.end..last.span.end);
                    }
                    entries.push(Entry {
                        kind: draft.kind,
                        size: entries.len() + 1 - start,
                        span,
                    });
                    pending.extend(draft.next_sibling.map(Visit::Enter));
                }
            }
        }
        entries
    }
}

impl Builder for Grower {
    fn shift(&mut self, token: Token) -> Result<(), Stop> {
        let kind = match token.is_assumed() {
            true => Kind::Missing(token.terminal),
            false => Kind::Token(token.terminal),
        };
        self.push(kind, token.span, None);
        self.end = token.span.end;
        Ok(())
    }

    fn reduce(&mut self, production: u32, marks: &[Mark]) -> Result<(), Stop> {
        let address = self.tables.productions().get(production as usize);
        let length = marks.len() - 1;
        let bottom = self.stack.len() - length;

        // The symbols read so far and the nodes made of them are pushed above the production's own.
        let mut read = 0;
        for written in self.tables.production(address).nodes {
            let end = written.end as usize;
            self.stack.extend_from_within(bottom + read..bottom + end);
            read = end;

            let children = self.join_last(written.children as usize);
            let span = marks[written.start as usize].to(marks[end]);
            self.push(Kind::Rule(written.rule), span, children);
        }
        self.stack
            .extend_from_within(bottom + read..bottom + length);

        let all = self.join_last(self.stack.len() - bottom - length);
        self.stack.truncate(bottom);
        self.stack.push(all);
        Ok(())
    }
}
