//! Parse trees in the rules as written. They are flat, so nothing about them recurses.

mod print;

pub use print::Derivation;

use crate::builder::{Builder, Stop};
use crate::error::Error;
use crate::grammar::Parts;
use crate::guard::Guard;
use crate::input::Input;
use crate::run::{Start, drive};
use crate::span::{Mark, Span};
use crate::tables::{Symbol, Tables};
use crate::token::Token;
use alloc::{string::String, vec, vec::Vec};

/// A lossless parse tree, from [`Grammar::tree`](crate::Grammar::tree). It prints as an outline.
///
/// Each use of a rule is a node, and each token a leaf. What repetitions, options and groups match belongs directly to
/// the rule that they are written in.
#[derive(Clone)]
pub struct Tree {
    tables: Tables,
    input: Vec<u8>,
    /// In post-order.
    entries: Vec<Entry>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Entry {
    symbol: Symbol,
    /// How many entries it and its descendants take.
    size: usize,
    span: Span,
}

/// A rule or a token in a [`Tree`].
#[derive(Clone, Copy)]
pub struct Node<'tree> {
    tree: &'tree Tree,
    index: usize,
}

impl Tree {
    pub(crate) fn parse(parts: Parts, entry: usize, input: &[u8]) -> Result<Self, Error> {
        let mut guard = Guard::from_parts(parts, entry, Input::Text(input));
        let mut grower = Grower { tables: parts.tables, drafts: Vec::new(), stack: Vec::new() };
        match drive(parts.tables, Start::Entry(entry), &mut *parts.tokens(Input::Text(input)), &mut grower, &mut guard)
        {
            Ok(()) => Ok(Self { tables: parts.tables, input: input.to_vec(), entries: grower.finish() }),
            Err(Stop) => Err(guard.explain(None)),
        }
    }

    /// The entry rule.
    #[must_use]
    pub fn root(&self) -> Node<'_> {
        Node { tree: self, index: self.entries.len() - 1 }
    }

    /// The tokens, in order.
    pub fn leaves(&self) -> impl Iterator<Item = Node<'_>> {
        (0..self.entries.len()).map(|index| Node { tree: self, index }).filter(Node::is_token)
    }

    /// The text that was skipped after the last token. With each leaf's [`Node::skipped`] and [`Node::bytes`] before it,
    /// that is the whole input.
    #[must_use]
    pub fn trailing(&self) -> &[u8] {
        &self.input[self.root().span().end..]
    }
}

impl PartialEq for Tree {
    fn eq(&self, other: &Self) -> bool {
        let same = |(one, another): (&Entry, &Entry)| {
            (one.size, one.span) == (another.size, another.span)
                && self.tables.name(one.symbol) == other.tables.name(another.symbol)
        };
        self.input == other.input
            && self.entries.len() == other.entries.len()
            && self.entries.iter().zip(&other.entries).all(same)
    }
}

impl Eq for Tree {}

impl<'tree> Node<'tree> {
    /// The rule or token, as the grammar writes it.
    #[must_use]
    pub fn name(&self) -> &'static str {
        self.tree.tables.name(self.entry().symbol)
    }

    /// Whether it is a token. A rule that matched nothing has no children either.
    #[must_use]
    pub fn is_token(&self) -> bool {
        matches!(self.entry().symbol, Symbol::Terminal(_))
    }

    /// From its first token to its last.
    #[must_use]
    pub fn span(&self) -> Span {
        self.entry().span
    }

    /// The input in its span.
    #[must_use]
    pub fn bytes(&self) -> &'tree [u8] {
        &self.tree.input[self.span().range()]
    }

    /// The input in its span, with U+FFFD for anything that is not UTF-8.
    #[must_use]
    pub fn text(&self) -> alloc::borrow::Cow<'tree, str> {
        String::from_utf8_lossy(self.bytes())
    }

    /// The text that was skipped just before it, such as spaces and comments.
    #[must_use]
    pub fn skipped(&self) -> &'tree [u8] {
        let before = self.tree.entries[..self.index + 1 - self.entry().size].last();
        &self.tree.input[before.map_or(0, |entry| entry.span.end)..self.span().start]
    }

    /// The rules and tokens directly in it, in order.
    pub fn children(&self) -> impl DoubleEndedIterator<Item = Node<'tree>> + ExactSizeIterator + use<'tree> {
        let (mut children, mut end) = (Vec::new(), self.index);
        while end > self.index + 1 - self.entry().size {
            children.push(Node { tree: self.tree, index: end - 1 });
            end -= self.tree.entries[end - 1].size;
        }
        children.into_iter().rev()
    }

    fn entry(&self) -> Entry {
        self.tree.entries[self.index]
    }
}

/// Builds a tree from shifts and reductions.
struct Grower {
    tables: Tables,
    /// In the order made. An inlined rule is made after the symbols to its right, so this is not yet post-order.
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
    fn add(&mut self, symbol: Symbol, span: Span, children: Run) -> Run {
        self.drafts.push(Draft { symbol, span, first_child: children.map(|(first, _)| first), next_sibling: None });
        Some((self.drafts.len() - 1, self.drafts.len() - 1))
    }

    /// Pops `count` runs and makes one of them.
    fn join_last(&mut self, count: usize) -> Run {
        self.stack.drain(self.stack.len() - count..).flatten().reduce(|left, right| {
            self.drafts[left.1].next_sibling = Some(right.0);
            (left.0, right.1)
        })
    }

    fn finish(self) -> Vec<Entry> {
        let mut entries = Vec::with_capacity(self.drafts.len());
        // Each draft to visit, with where its descendants start once they have been.
        let mut pending = vec![(self.drafts.len() - 1, None)];
        while let Some((index, start)) = pending.pop() {
            let draft = &self.drafts[index];
            if let Some(start) = start {
                entries.push(Entry { symbol: draft.symbol, size: entries.len() + 1 - start, span: draft.span });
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
        let mut nodes = self.tables.production(self.tables.productions().get(production as usize)).nodes;
        let length = marks.len() - 1;
        let (bottom, mut read) = (self.stack.len() - length, 0);
        // The symbols read so far and the nodes made of them are pushed above the production's own.
        while let Some([rule, count, start, end]) = nodes.group() {
            self.stack.extend_from_within(bottom + read..bottom + end as usize);
            read = end as usize;
            let children = self.join_last(count as usize);
            let node = self.add(Symbol::Nonterminal(rule), marks[start as usize].to(marks[read]), children);
            self.stack.push(node);
        }
        self.stack.extend_from_within(bottom + read..bottom + length);
        let all = self.join_last(self.stack.len() - bottom - length);
        self.stack.truncate(bottom);
        self.stack.push(all);
        Ok(())
    }
}
