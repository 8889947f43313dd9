//! Parse trees in the rules as written. They are flat, so nothing about them recurses.

mod grow;
mod print;

pub use print::Derivation;

use crate::drive::{Guard, Start, Stop, drive};
use crate::judge::error::Error;
use crate::judge::recovery::{Purpose, recover};
use crate::tables::{Nonterminal, Tables, Terminal};
use crate::tokens::{Input, Parts};
use crate::values::Span;
use alloc::{borrow::Cow, string::String, vec::Vec};
use grow::Grower;

/// A lossless parse tree, from [`Grammar::tree`](crate::Grammar::tree) or
/// [`Grammar::tree_partial`](crate::Grammar::tree_partial). It prints as an outline.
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
    kind: Kind,
    /// How many entries it and its descendants take.
    size: usize,
    span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Rule(Nonterminal),
    Token(Terminal),
    /// A token that recovery has assumed.
    Missing(Terminal),
    /// Text that recovery has passed over.
    Error,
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
                entries: grower.finish(&[]),
            }),
            Err(Stop) => Err(guard.explain(None)),
        }
    }

    pub(crate) fn recover(parts: Parts, entry: usize, input: &[u8]) -> (Self, Vec<Error>) {
        let tables = parts.tables;
        let recovery = recover(parts, entry, Input::Text(input), Purpose::Tree);
        let mut passed_over = passed_over(&recovery.errors);

        let mut guard = Guard::from_parts(parts, entry, Input::Recorded(&recovery.tokens));
        let mut grower = Grower::new(tables);
        let tokens = &mut recovery.tokens.replay();
        let outcome = drive(tables, Start::Entry(entry), tokens, &mut grower, &mut guard);
        if outcome.is_err() {
            grower.wrap_up(tables.entry_nonterminal(entry));
        }

        // Where recovery gave up, as on input that nests too deep, all the rest is one error.
        if outcome.is_err() || !recovery.is_complete {
            passed_over.retain(|span| span.end <= grower.end());
            let rest = Span::from(grower.end()..input.len());
            passed_over.extend((!rest.is_empty()).then_some(rest));
        }

        let tree = Self {
            tables,
            input: input.to_vec(),
            entries: grower.finish(&passed_over),
        };
        (tree, recovery.errors)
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

/// The text that the repairs of `errors` take out, in order.
fn passed_over(errors: &[Error]) -> Vec<Span> {
    let mut spans: Vec<Span> = Vec::new();
    let repairs = errors.iter().flat_map(Error::repair);
    for mut span in repairs.filter_map(|repair| repair.removed()) {
        if span.is_empty() {
            continue;
        }

        // A skip that reaches back takes in the repairs before it.
        while let Some(earlier) = spans.pop_if(|earlier| earlier.end > span.start) {
            span = Span::from(earlier.start.min(span.start)..earlier.end.max(span.end));
        }
        spans.push(span);
    }
    spans
}

impl PartialEq for Tree {
    fn eq(&self, other: &Self) -> bool {
        // The trees may be of two grammars, which number their symbols differently.
        let is_same = |index| {
            let one = Node { tree: self, index };
            let another = Node { tree: other, index };
            one.name() == another.name()
                && one.span() == another.span()
                && one.entry().size == another.entry().size
                && one.is_missing() == another.is_missing()
        };
        self.input == other.input
            && self.entries.len() == other.entries.len()
            && (0..self.entries.len()).all(is_same)
    }
}

impl Eq for Tree {}

impl<'tree> Node<'tree> {
    /// The rule or token, as the grammar writes it. For text that was passed over it is `error`.
    #[must_use]
    pub fn name(&self) -> &'static str {
        let tables = self.tree.tables;
        match self.entry().kind {
            Kind::Rule(rule) => tables.nonterminal(rule).name,
            Kind::Token(terminal) | Kind::Missing(terminal) => tables.terminal_name(terminal),
            Kind::Error => "error",
        }
    }

    /// Whether it is a leaf. A rule that matched nothing has no children either.
    #[must_use]
    pub fn is_token(&self) -> bool {
        !matches!(self.entry().kind, Kind::Rule(_))
    }

    /// Whether it is an empty leaf, for a token that recovery has assumed.
    #[must_use]
    pub fn is_missing(&self) -> bool {
        matches!(self.entry().kind, Kind::Missing(_))
    }

    /// Whether it holds text that recovery has passed over. Such a node is a leaf.
    #[must_use]
    pub fn is_error(&self) -> bool {
        self.entry().kind == Kind::Error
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
        let end = self.span().start;
        &self.tree.input[before.map_or(0, |entry| entry.span.end.min(end))..end]
    }

    /// The rules and tokens directly in it, in order.
    pub fn children(
        &self,
    ) -> impl DoubleEndedIterator<Item = Node<'tree>> + ExactSizeIterator + use<'tree> {
        // In post-order, each child ends where the one after it begins.
        let mut children = Vec::new();
        let mut end = self.index;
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
