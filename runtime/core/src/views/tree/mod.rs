//! Parse trees in the rules as written. They are flat, so nothing about them recurses.

mod grow;
mod print;

pub use print::Derivation;

use crate::drive::Guard;
use crate::drive::Stop;
use crate::drive::{Start, drive};
use crate::judge::error::Error;
use crate::tables::{Symbol, Tables};
use crate::tokens::Input;
use crate::tokens::Parts;
use crate::values::Span;
use alloc::{borrow::Cow, string::String, vec::Vec};
use grow::Grower;

/// A lossless parse tree, from [`Grammar::tree`](crate::Grammar::tree). It prints as an outline.
///
/// Each use of a rule is a node, and each token a leaf. What repetitions, options and groups match
/// belongs directly to the rule that they are written in.
///
/// ```
/// sentential::grammar! {
///     mod sum;
///     token NUM = r"[0-9]+";
///     pub sum ::= sum "+" NUM | NUM;
/// }
///
/// let tree = sum::GRAMMAR.tree("1 + 2")?;
/// let children: Vec<_> = tree.root().children().map(|child| child.text()).collect();
/// assert_eq!(children, ["1", "+", "2"]);
/// assert_eq!(tree.leftmost().last().unwrap(), r#"NUM "+" NUM"#);
/// # Ok::<(), sentential::Error>(())
/// ```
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
        let mut grower = Grower::new(parts.tables);
        match drive(
            parts.tables,
            Start::Entry(entry),
            &mut *parts.tokens(entry, Input::Text(input)),
            &mut grower,
            &mut guard,
        ) {
            Ok(()) => Ok(Self {
                tables: parts.tables,
                input: input.to_vec(),
                entries: grower.finish(),
            }),
            Err(Stop) => Err(guard.explain(None)),
        }
    }

    /// The entry rule.
    #[must_use]
    pub fn root(&self) -> Node<'_> {
        Node {
            tree: self,
            index: self.entries.len() - 1,
        }
    }

    /// The tokens, in order.
    pub fn leaves(&self) -> impl Iterator<Item = Node<'_>> {
        (0..self.entries.len())
            .map(|index| Node { tree: self, index })
            .filter(Node::is_token)
    }

    /// The text that was skipped after the last token. With each leaf's [`Node::skipped`] and
    /// [`Node::bytes`] before it, that is the whole input.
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
    pub fn text(&self) -> Cow<'tree, str> {
        String::from_utf8_lossy(self.bytes())
    }

    /// The text that was skipped just before it, such as spaces and comments.
    #[must_use]
    pub fn skipped(&self) -> &'tree [u8] {
        let before = self.tree.entries[..self.index + 1 - self.entry().size].last();
        &self.tree.input[before.map_or(0, |entry| entry.span.end)..self.span().start]
    }

    /// The rules and tokens directly in it, in order.
    pub fn children(
        &self,
    ) -> impl DoubleEndedIterator<Item = Node<'tree>> + ExactSizeIterator + use<'tree> {
        let (mut children, mut end) = (Vec::new(), self.index);
        while end > self.index + 1 - self.entry().size {
            children.push(Node {
                tree: self.tree,
                index: end - 1,
            });
            end -= self.tree.entries[end - 1].size;
        }
        children.into_iter().rev()
    }

    fn entry(&self) -> Entry {
        self.tree.entries[self.index]
    }
}
