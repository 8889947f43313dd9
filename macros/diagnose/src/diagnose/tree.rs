//! Parse trees in the author's own rules and sugar, and their one-line form.
//!
//! A parser reduces lowered productions, in which sugar may have been written out. The recipe of
//! each production says which written pieces it stands for, so following the recipes gives back the
//! tree that the author would draw.

use super::subject::Subject;
use crate::choose::Machine;
use crate::language::{AlternativeId, SugarId, Symbol};
use crate::lower::{Operation, Recipe};
use sentential_analysis::TerminalId;
use sentential_analysis::counterexample::{Event, Reading, run_automaton, run_plan};
use sentential_analysis::sorted::SortedSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

/// The inside of a group is left out of a label where it is longer than this.
const LONGEST_GROUP: usize = 14;

/// One reading of a whole input. Inlining leaves no trace in it.
#[derive(Clone, Debug)]
pub struct Tree {
    /// Children come before their parents, so the last is the root.
    pub nodes: Vec<TreeNode>,
    /// How many tokens come before the point at which the parser must choose.
    pub choice: usize,
    /// The node that this reading ends or goes on with at that point.
    pub focus: usize,
    /// The position of its rule among the entries.
    pub entry: usize,
}

/// A token, or a phrase.
#[derive(Clone, Debug)]
pub struct TreeNode {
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

/// What a [`TreeNode`] is.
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
struct Stacked {
    nodes: Vec<usize>,
    start: usize,
    /// Whether the node that takes these in is the focus.
    focused: bool,
}

impl TreeNode {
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
    /// The tree of a reading that a search found.
    pub(super) fn of(subject: Subject, reading: &Reading) -> Self {
        let grammar = subject.grammar();
        let entry = reading.entry(grammar);
        let focus = reading.item_end(grammar);

        Self::new(subject, &reading.events, entry, reading.position(), focus)
    }

    /// The tree that the parser of `subject` builds for `tokens`, if it accepts them.
    pub(super) fn parse(subject: Subject, entry: usize, tokens: &[TerminalId]) -> Option<Self> {
        let grammar = subject.grammar();
        let input = [tokens, &[TerminalId::END]].concat();
        let events = match &subject.analysis.parser.machine {
            Machine::BottomUp(automaton) => run_automaton(grammar, automaton, entry, &input),
            Machine::TopDown(plan) => run_plan(grammar, plan, entry, &input),
        };

        Some(Self::new(subject, &events?, entry, 0, None))
    }

    /// The tree that the parser of `subject` builds for the same input. That parser may come from
    /// another lowering.
    pub(super) fn reparse(&self, subject: Subject) -> Option<Self> {
        Self::parse(subject, self.entry, &self.terminals())
    }

    /// Builds the tree of a whole parse. The event at position `focus` makes the focus, which is
    /// otherwise the root.
    fn new(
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
        let mut stack = Vec::new();
        let mut position = 0;

        // The last event takes the end of the input, which is no part of the tree.
        for (index, &event) in events[..events.len() - 1].iter().enumerate() {
            match event {
                Event::Shift(terminal) => {
                    let kind = NodeKind::Token(terminal);
                    let label = subject.sample(terminal);
                    let node = tree.add(kind, label, Vec::new(), position..position + 1);

                    stack.push(Stacked {
                        nodes: vec![node],
                        start: position,
                        focused: false,
                    });
                    position += 1;
                }
                Event::Reduce(production) => {
                    let length = subject.grammar().production(production).rhs.len();
                    let mut symbols = stack.split_off(stack.len() - length);
                    let starts = symbols.iter().map(|symbol| symbol.start);
                    let bounds: Vec<_> = starts.chain([position]).collect();

                    let recipe = &subject.analysis.lowered.origin(production).recipe;
                    let focused = focus == Some(index);
                    stack.push(tree.apply(subject, recipe, &mut symbols, &bounds, focused));
                }
            }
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

    pub(super) fn terminals(&self) -> Vec<TerminalId> {
        let terminal = |node: &TreeNode| match node.kind {
            NodeKind::Token(terminal) => Some(terminal),
            _ => None,
        };
        self.nodes.iter().filter_map(terminal).collect()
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
        let mut pair = [first.root(), second.root()];
        let mut lowest = pair;

        loop {
            let ours = &first.nodes[pair[0]];
            let theirs = &second.nodes[pair[1]];
            match (ours.kind, theirs.kind) {
                (NodeKind::Rule(one), NodeKind::Rule(other)) if one.rule == other.rule => {
                    lowest = pair
                }
                _ if ours.kind == theirs.kind => {}
                _ => return lowest,
            }

            // The differences are further down only if one child holds them all.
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
            |node: &TreeNode| node.parent == Some(self.focus) && node.tokens.contains(&self.choice);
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

        // What is pending is a node to write, or else a bracket to close.
        let mut words = Vec::new();
        let mut pending = vec![Some(root)];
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

    /// `bounds` holds the position of the first token of each of the `symbols`, and then that of
    /// their end.
    fn apply(
        &mut self,
        subject: Subject,
        recipe: &Recipe,
        symbols: &mut [Stacked],
        bounds: &[usize],
        focused: bool,
    ) -> Stacked {
        let (operation, operands, slots) = match recipe {
            Recipe::Slot(slot) => return std::mem::take(&mut symbols[*slot]),
            Recipe::Apply {
                operation,
                operands,
                slots,
            } => (*operation, operands, slots),
        };

        let mut stacked = Stacked {
            nodes: Vec::new(),
            start: bounds[slots.start],
            focused,
        };
        for operand in operands {
            let mut part = self.apply(subject, operand, symbols, bounds, false);
            stacked.nodes.append(&mut part.nodes);
            stacked.focused |= part.focused;
        }

        // The items of a list stay loose until the list is finished.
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
            | Operation::Nothing => return stacked,
        };

        let node = self.add(
            kind,
            subject.language.symbol_text(symbol),
            stacked.nodes,
            stacked.start..bounds[slots.end],
        );
        if stacked.focused {
            self.focus = node;
        }

        Stacked {
            nodes: vec![node],
            start: stacked.start,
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
        let index = self.nodes.len();
        let mut hasher = DefaultHasher::new();
        (kind, tokens.start).hash(&mut hasher);
        for &child in &children {
            self.nodes[child].parent = Some(index);
            self.nodes[child].fingerprint.hash(&mut hasher);
        }

        self.nodes.push(TreeNode {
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
