//! Parse trees in the author's own rules and sugar, and their one-line form.

use super::subject::Subject;
use crate::language::{AlternativeId, SugarId, Symbol};
use crate::lower::{Operation, Recipe};
use sentential_analysis::TerminalId;
use sentential_analysis::counterexample::Event;
use sentential_analysis::sorted::SortedSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

/// The inside of a group is left out of a label where it is longer than this.
const LONGEST_GROUP: usize = 14;

/// One reading of a whole input. Inlining leaves no trace in it.
#[derive(Clone, Debug)]
pub struct Tree {
    /// Children come before their parents, so the last is the root.
    pub nodes: Vec<Node>,
    /// How many tokens come before the point at which the parser must choose.
    pub choice: usize,
    /// The node that this reading ends or goes on with at that point.
    pub focus: usize,
    /// The position of its rule among the entries.
    pub entry: usize,
}

/// A token, or a phrase.
#[derive(Clone, Debug)]
pub struct Node {
    /// What it is.
    pub kind: NodeKind,
    /// A token's sample text, a rule's name, or sugar as it was written.
    pub label: String,
    /// Positions among the tree's nodes.
    pub children: Vec<usize>,
    /// The positions of the tokens that it covers.
    pub tokens: Range<usize>,
    parent: Option<usize>,
    /// Equal for equal subtrees over the same tokens.
    fingerprint: u64,
}

/// What a [`Node`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NodeKind {
    /// A token.
    Token(TerminalId),
    /// An alternative of a rule.
    Rule(AlternativeId),
    /// A piece of sugar, with the position of its choice if it is a group.
    Sugar(SugarId, usize),
}

/// The nodes that a symbol on the parser's stack stands for. An unfinished list has many.
#[derive(Default)]
struct Run {
    nodes: Vec<usize>,
    start: usize,
    /// Whether the node that takes these in is the focus.
    focused: bool,
}

impl Node {
    /// Its label, with the inside of a long group left out.
    fn short_label(&self) -> String {
        match self.label.rsplit_once(')') {
            Some((group, suffix))
                if group.starts_with('(')
                    && group.len() > LONGEST_GROUP
                    && !suffix.contains('"') =>
            {
                format!("(…){suffix}")
            }
            _ => self.label.clone(),
        }
    }
}

impl Tree {
    /// Builds the tree of a whole parse. The event at position `focus` makes the focus, which is
    /// otherwise the root.
    pub(super) fn new(
        subject: Subject,
        events: &[Event],
        entry: usize,
        choice: usize,
        focus: Option<usize>,
    ) -> Self {
        let mut tree = Self {
            nodes: Vec::new(),
            choice,
            focus: usize::MAX,
            entry,
        };
        let (mut stack, mut position) = (Vec::<Run>::new(), 0);
        for (index, &event) in events[..events.len() - 1].iter().enumerate() {
            let run = match event {
                Event::Shift(terminal) => {
                    position += 1;
                    let node = tree.add(
                        NodeKind::Token(terminal),
                        subject.sample(terminal),
                        Vec::new(),
                        position - 1..position,
                    );
                    Run {
                        nodes: vec![node],
                        start: position - 1,
                        focused: false,
                    }
                }
                Event::Reduce(production) => {
                    let mut runs = stack.split_off(
                        stack.len() - subject.grammar().production(production).rhs.len(),
                    );
                    let bounds: Vec<_> =
                        runs.iter().map(|run| run.start).chain([position]).collect();
                    let recipe = &subject.analysis.lowered.origin(production).recipe;
                    tree.apply(subject, recipe, &mut runs, &bounds, focus == Some(index))
                }
            };
            stack.push(run);
        }
        tree.focus = tree.focus.min(tree.root());
        tree
    }

    /// The position of the root.
    pub fn root(&self) -> usize {
        self.nodes.len() - 1
    }

    /// The input, with its tokens spaced apart and `•` at the choice.
    pub fn example(&self) -> String {
        let tokens = self
            .nodes
            .iter()
            .filter(|node| matches!(node.kind, NodeKind::Token(_)));
        let mut words: Vec<_> = tokens.map(|node| node.label.as_str()).collect();
        words.insert(self.choice, "•");
        words.join(" ")
    }

    pub(super) fn terminals(&self) -> impl Iterator<Item = TerminalId> {
        self.nodes.iter().filter_map(|node| {
            if let NodeKind::Token(terminal) = node.kind {
                Some(terminal)
            } else {
                None
            }
        })
    }

    pub(super) fn is_same(&self, other: &Self) -> bool {
        self.nodes[self.root()].fingerprint == other.nodes[other.root()].fingerprint
    }

    /// The alternative that `node` is, or is written in.
    pub(super) fn alternative(&self, node: usize) -> AlternativeId {
        let rule = |node: usize| {
            if let NodeKind::Rule(alternative) = self.nodes[node].kind {
                Some(alternative)
            } else {
                None
            }
        };
        self.ancestors(node)
            .find_map(rule)
            .expect("the root is a rule")
    }

    /// The lowest rule in each of two trees of one input that holds all their differences.
    pub(super) fn difference([first, second]: &[Self; 2]) -> [usize; 2] {
        let (mut pair, mut lowest) = ([first.root(), second.root()], [first.root(), second.root()]);
        loop {
            let (ours, theirs) = (&first.nodes[pair[0]], &second.nodes[pair[1]]);
            match (ours.kind, theirs.kind) {
                (NodeKind::Rule(one), NodeKind::Rule(other)) if one.rule == other.rule => {
                    lowest = pair
                }
                _ if ours.kind == theirs.kind => {}
                _ => return lowest,
            }
            let children = ours.children.iter().zip(&theirs.children);
            let mut unlike = children
                .filter(|&(&a, &b)| first.nodes[a].fingerprint != second.nodes[b].fingerprint);
            let alike = ours.kind == theirs.kind && ours.children.len() == theirs.children.len();
            match (unlike.next(), unlike.next()) {
                (Some((&a, &b)), None)
                    if alike && first.nodes[a].tokens == second.nodes[b].tokens =>
                {
                    pair = [a, b]
                }
                _ => return lowest,
            }
        }
    }

    /// Two trees of one input, cut to where they differ, with as few brackets as tell them apart.
    pub(super) fn contrast(trees: &[Self; 2]) -> [String; 2] {
        let roots = Self::difference(trees);
        let prints = [0, 1].map(|side| {
            trees[side]
                .nodes
                .iter()
                .map(|node| node.fingerprint)
                .collect::<SortedSet<_>>()
        });
        let render = |with_sugar: bool, with_shared: bool| {
            [0, 1].map(|side| {
                trees[side].render(roots[side], None, &|index| {
                    let node = &trees[side].nodes[index];
                    (with_sugar || matches!(node.kind, NodeKind::Rule(_)))
                        && (with_shared || !prints[1 - side].contains(&node.fingerprint))
                })
            })
        };
        let plainer = [false, true]
            .into_iter()
            .map(|with_sugar| render(with_sugar, false));
        plainer
            .into_iter()
            .find(|[first, second]| first != second)
            .unwrap_or_else(|| render(true, true))
    }

    /// The part of the tree from the focus up to the rule that also takes the token after the
    /// choice.
    pub(super) fn around_choice(&self) -> String {
        let is_rule = |node: usize| matches!(self.nodes[node].kind, NodeKind::Rule(_));
        let path: Vec<_> = self.ancestors(self.focus).collect();
        let root = path
            .iter()
            .find(|&&node| is_rule(node) && self.nodes[node].tokens.end > self.choice);
        let begins_focus =
            |node: &Node| node.parent == Some(self.focus) && node.tokens.contains(&self.choice);
        let shown = |node| {
            node == self.focus
                || is_rule(node) && (path.contains(&node) || begins_focus(&self.nodes[node]))
        };
        self.render(
            root.map_or(self.root(), |&root| root),
            Some(self.choice),
            &shown,
        )
    }

    fn ancestors(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&node| self.nodes[node].parent)
    }

    /// Brackets `root` and the `shown` phrases under it, but of a chain of single children only the
    /// ends.
    fn render(&self, root: usize, mut dot: Option<usize>, shown: &dyn Fn(usize) -> bool) -> String {
        let is_phrase =
            |node: usize| !matches!(self.nodes[node].kind, NodeKind::Token(_)) && shown(node);
        let is_link =
            |node: usize| matches!(self.nodes[node].children[..], [only] if is_phrase(only));
        let (mut words, mut pending) = (Vec::new(), vec![Some(root)]);
        while let Some(next) = pending.pop() {
            let Some(index) = next else {
                words.push("]".to_owned());
                continue;
            };
            let node = &self.nodes[index];
            let within_chain = is_link(index)
                && node
                    .parent
                    .is_some_and(|parent| is_phrase(parent) && is_link(parent));
            if matches!(node.kind, NodeKind::Token(_)) {
                words.extend(
                    dot.take_if(|dot| *dot == node.tokens.start)
                        .map(|_| "•".to_owned()),
                );
                words.push(node.label.clone());
            } else if index == root || is_phrase(index) && !within_chain {
                words.push(format!("{}[", node.short_label()));
                pending.push(None);
            }
            pending.extend(node.children.iter().rev().copied().map(Some));
        }
        words.extend(dot.map(|_| "•".to_owned()));
        words.join(" ")
    }

    /// `bounds` holds the position of the first token of each of the `runs`, and then that of their
    /// end.
    fn apply(
        &mut self,
        subject: Subject,
        recipe: &Recipe,
        runs: &mut [Run],
        bounds: &[usize],
        focused: bool,
    ) -> Run {
        let (operation, operands, slots) = match recipe {
            Recipe::Slot(slot) => return std::mem::take(&mut runs[*slot]),
            Recipe::Apply {
                operation,
                operands,
                slots,
            } => (*operation, operands, slots),
        };
        let mut run = Run {
            nodes: Vec::new(),
            start: bounds[slots.start],
            focused,
        };
        for operand in operands {
            let mut part = self.apply(subject, operand, runs, bounds, false);
            run.nodes.append(&mut part.nodes);
            run.focused |= part.focused;
        }
        let (kind, symbol) = match operation {
            Operation::Alternative(id) => (NodeKind::Rule(id), Symbol::Rule(id.rule)),
            Operation::Choice(id, choice) => (NodeKind::Sugar(id, choice), Symbol::Sugar(id)),
            Operation::Present(id) | Operation::Absent(id) | Operation::Finish(id) => {
                (NodeKind::Sugar(id, 0), Symbol::Sugar(id))
            }
            Operation::FirstItem(_)
            | Operation::NextItem(_)
            | Operation::NoItems(_)
            | Operation::EarlierItem(..)
            | Operation::Locate(_)
            | Operation::Nothing => return run,
        };
        let node = self.add(
            kind,
            subject.language.symbol_text(symbol),
            run.nodes,
            run.start..bounds[slots.end],
        );
        if run.focused {
            self.focus = node;
        }
        Run {
            nodes: vec![node],
            start: run.start,
            focused: false,
        }
    }

    fn add(
        &mut self,
        kind: NodeKind,
        label: String,
        children: Vec<usize>,
        tokens: Range<usize>,
    ) -> usize {
        let (index, mut hasher) = (self.nodes.len(), DefaultHasher::new());
        (kind, tokens.start).hash(&mut hasher);
        for &child in &children {
            self.nodes[child].parent = Some(index);
            self.nodes[child].fingerprint.hash(&mut hasher);
        }
        self.nodes.push(Node {
            kind,
            label,
            children,
            tokens,
            parent: None,
            fingerprint: hasher.finish(),
        });
        index
    }
}
