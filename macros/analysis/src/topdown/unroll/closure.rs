//! The items at one step of a routine, and which of them move together.
//!
//! An LR closure takes in the productions of every nonterminal after a dot. This one takes in only
//! those that are read in place: left recursion, sugar, and rules that are **opened** because one
//! token cannot tell a call of them from another branch.
//!
//! ```text
//! s ::= call | NAME "=" NUM;
//! call ::= NAME "(" ")";
//! ```
//!
//! Here `call` is opened, and its item shares `NAME` with the other.

use crate::sorted::Arrange;
use crate::topdown::StepId;
use crate::topdown::style::{Rewriter, Style};
use crate::{Grammar, Item, NonterminalId, Symbol, TerminalSet};

/// How many items may be looked through in search of rules to open.
const OPENING_FUEL: usize = 20_000;

/// An item, and where its production began.
#[derive(Clone, Copy)]
pub(super) struct ScopedItem {
    pub item: Item,
    pub scope: StepId,
    /// The entry of `Closer::expansions` that brought it in.
    expansion: usize,
}

impl ScopedItem {
    /// The symbol after the dot.
    #[inline(always)]
    pub fn next_symbol(self, grammar: &Grammar) -> Option<Symbol> {
        grammar.rest(self.item).first().copied()
    }
}

/// Where in a routine a closure is made.
#[derive(Clone, Copy)]
pub(super) struct Position {
    /// The step, which becomes the scope of the productions that begin there.
    pub step: StepId,
    /// What the routine reads.
    pub root: NonterminalId,
    /// Whether it has read nothing yet.
    pub at_start: bool,
}

/// A kernel with the productions of the nonterminals that are read in place.
#[derive(Default)]
pub(super) struct Closure {
    /// In order of preference. An item that waits for a nonterminal comes after those that begin
    /// it.
    pub items: Vec<ScopedItem>,
    /// The nonterminals that are read in place. Each gets a corner.
    pub expanded: Vec<NonterminalId>,
}

/// The items of a closure, by where they go on.
pub(super) struct Groups {
    /// Those that wait for each of [`Closure::expanded`].
    pub corners: Vec<Vec<ScopedItem>>,
    /// Those that take each branch.
    pub branches: Vec<Vec<ScopedItem>>,
}

/// One occasion on which a nonterminal was read in place.
struct Expansion {
    /// Its [`Rewriter::component`].
    component: usize,
    /// The expansion that brought in the item which waits for it.
    around: Option<usize>,
}

/// An item whose next symbol is a call.
struct Call {
    callee: NonterminalId,
    from: ScopedItem,
}

/// Makes the closures of one draft.
pub(super) struct Closer<'a> {
    rewriter: &'a Rewriter<'a>,
    expansions: Vec<Expansion>,
    /// How much of `OPENING_FUEL` is left.
    fuel: usize,
    /// By nonterminal: its corner in the latest closure. This is a sparse set (Briggs and Torczon,
    /// 1993): it is never cleared, and an entry only counts if what it points to agrees.
    corner_of: Vec<usize>,
    /// By terminal and then by nonterminal: the latest branch that goes on with it. A sparse set
    /// too.
    branch_of: Vec<usize>,
}

impl<'a> Closer<'a> {
    pub fn new(rewriter: &'a Rewriter<'a>) -> Self {
        let grammar = rewriter.grammar;
        Self {
            rewriter,
            expansions: Vec::new(),
            fuel: OPENING_FUEL,
            corner_of: vec![0; grammar.nonterminal_count()],
            branch_of: vec![0; grammar.terminal_count() + grammar.nonterminal_count()],
        }
    }

    /// The closure of `kernel`, with rules opened one component at a time until none overlaps.
    pub fn close(&mut self, position: Position, kernel: &[ScopedItem]) -> Closure {
        let mut opened = Vec::new();
        loop {
            let closure = self.close_with(position, kernel, &opened);
            let Some(component) = self.overlapping(position.root, &closure) else {
                return closure;
            };

            self.fuel = self.fuel.saturating_sub(closure.items.len());
            opened.push(component);
        }
    }

    /// Expands what the style reads in place, and the members of the `opened` components.
    fn close_with(
        &mut self,
        position: Position,
        kernel: &[ScopedItem],
        opened: &[usize],
    ) -> Closure {
        let rewriter = self.rewriter;
        let mut closure = Closure::default();
        let mut pending: Vec<ScopedItem> = kernel.iter().rev().copied().collect();
        if position.at_start {
            pending.extend(self.expand(position.root, None, position.step, &mut closure));
        }

        // An item stays on the stack while its nonterminal is expanded, and so comes out after it.
        while let Some(&top) = pending.last() {
            if let Some(Symbol::Nonterminal(next)) = top.next_symbol(rewriter.grammar)
                && self.corner(&closure, next).is_none()
                && (rewriter.expands(position.root, position.at_start, next)
                    || opened.contains(&rewriter.component(next)))
            {
                let around = Some(top.expansion);
                pending.extend(self.expand(next, around, position.step, &mut closure));
            } else {
                closure.items.extend(pending.pop());
            }
        }
        closure
    }

    /// Gives `nonterminal` a corner in `closure`, and returns its items, the last one first.
    fn expand(
        &mut self,
        nonterminal: NonterminalId,
        around: Option<usize>,
        scope: StepId,
        closure: &mut Closure,
    ) -> Vec<ScopedItem> {
        self.corner_of[nonterminal.index()] = closure.expanded.len();
        closure.expanded.push(nonterminal);

        let expansion = self.expansions.len();
        let component = self.rewriter.component(nonterminal);
        self.expansions.push(Expansion { component, around });

        let Rewriter { grammar, sets, .. } = *self.rewriter;
        let mut items = Vec::new();
        for &production in grammar.productions_of(nonterminal).iter().rev() {
            if sets.all_productive(&grammar.production(production).rhs) {
                items.push(ScopedItem {
                    item: Item { production, dot: 0 },
                    scope,
                    expansion,
                });
            }
        }
        items
    }

    /// The position of `nonterminal` among those that `closure` reads in place.
    fn corner(&self, closure: &Closure, nonterminal: NonterminalId) -> Option<usize> {
        let index = self.corner_of[nonterminal.index()];
        (closure.expanded.get(index) == Some(&nonterminal)).then_some(index)
    }

    /// Sorts the items of the latest closure into corners and branches.
    pub fn group(&mut self, position: Position, closure: &Closure) -> Groups {
        let Position { root, at_start, .. } = position;
        let mut groups = Groups {
            corners: vec![Vec::new(); closure.expanded.len()],
            branches: Vec::new(),
        };

        for &scoped in &closure.items {
            let Some(symbol) = scoped.next_symbol(self.rewriter.grammar) else {
                groups.branches.push(vec![scoped]);
                continue;
            };

            // The root always has a corner. If the style leaves its left recursion alone, the item
            // makes a call all the same, which is then reported.
            if let Symbol::Nonterminal(next) = symbol
                && let Some(corner) = self.corner(closure, next)
                && (next != root || self.rewriter.expands(root, at_start, next))
            {
                groups.corners[corner].push(scoped);
            } else {
                self.add_to_branch(root, scoped, symbol, &mut groups.branches);
            }
        }
        groups
    }

    /// Adds `scoped` to the latest branch for its next `symbol` if the style allows, and otherwise
    /// to a new one.
    fn add_to_branch(
        &mut self,
        root: NonterminalId,
        scoped: ScopedItem,
        symbol: Symbol,
        branches: &mut Vec<Vec<ScopedItem>>,
    ) {
        let grammar = self.rewriter.grammar;
        let key = match symbol {
            Symbol::Terminal(terminal) => terminal.index(),
            Symbol::Nonterminal(next) => grammar.terminal_count() + next.index(),
        };

        let index = self.branch_of[key];
        let joins = branches.get(index).is_some_and(|branch| {
            let earlier = branch[0];
            let between = branches[index + 1..].iter();
            let between = between.map(|branch| branch[0].next_symbol(grammar));
            earlier.next_symbol(grammar) == Some(symbol)
                && self
                    .rewriter
                    .shares(root, earlier.item, scoped.item, between)
        });

        if joins {
            branches[index].push(scoped);
        } else {
            self.branch_of[key] = branches.len();
            branches.push(vec![scoped]);
        }
    }

    /// A component of rules to read in place, because one token cannot tell a call of it from the
    /// other branches, or cannot tell when its loop ends.
    fn overlapping(&self, root: NonterminalId, closure: &Closure) -> Option<usize> {
        let rewriter = self.rewriter;
        let Style::Factored { troubled } = rewriter.style else {
            return None;
        };
        if troubled.is_empty() || self.fuel == 0 {
            return None;
        }

        let mut calls = Vec::new();
        for &from in &closure.items {
            if let Some(Symbol::Nonterminal(callee)) = from.next_symbol(rewriter.grammar)
                && self.corner(closure, callee).is_none()
            {
                calls.push(Call { callee, from });
            }
        }

        let shared = self.shared_tokens(closure, &calls);
        let mut components = Vec::new();
        for &Call { callee, from } in &calls {
            let after = &rewriter.grammar.rest(from.item)[1..];
            let begins_alike =
                troubled[root.index()] && rewriter.sets.first(callee).intersects(&shared);
            if begins_alike || troubled[callee.index()] && rewriter.loop_overlaps(callee, after) {
                components.push(rewriter.component(callee));
            }
        }

        // Outer rules have higher numbers and go first, since they may begin with the very rule
        // that they overlap. A rule is not opened inside itself, which would never end.
        components.sort_unstable();
        components.into_iter().rfind(|&component| {
            calls
                .iter()
                .filter(|call| rewriter.component(call.callee) == component)
                .all(|call| !self.lies_within(call.from, component))
        })
    }

    /// The tokens that can begin one of the `calls` and some other branch too.
    fn shared_tokens(&self, closure: &Closure, calls: &[Call]) -> TerminalSet {
        let Rewriter { grammar, sets, .. } = *self.rewriter;
        let mut seen = TerminalSet::new(grammar.terminal_count());
        let mut shared = seen.clone();
        for scoped in &closure.items {
            if let Some(Symbol::Terminal(terminal)) = scoped.next_symbol(grammar) {
                seen.insert(terminal);
            }
        }

        let mut callees: Vec<_> = calls.iter().map(|call| call.callee).collect();
        callees.arrange();
        callees.dedup();
        for callee in callees {
            shared.union_with_common(&seen, sets.first(callee));
            seen.union_with(sets.first(callee));
        }
        shared
    }

    /// Whether `scoped` came in by reading a member of `component` in place.
    fn lies_within(&self, scoped: ScopedItem, component: usize) -> bool {
        let outwards = |&inner: &usize| self.expansions[inner].around;
        std::iter::successors(Some(scoped.expansion), outwards)
            .any(|expansion| self.expansions[expansion].component == component)
    }
}
