//! How far each method may rewrite: which nonterminals it reads in place, and which items it moves
//! together.
//!
//! ```text
//! s ::= a "x" | "y" | a "z";
//! ```
//!
//! An LL parser reads `a` once and chooses afterwards. A parser that promises to try alternatives
//! in order may do that only if it changes no result: `a` must match in one way only, and must not
//! be able to begin with the `"y"` that the third alternative would overtake.

use super::settle::is_nonassociative;
use crate::graph::{self, Components};
use crate::{Grammar, Item, NonterminalId, NonterminalKind, Sets, Symbol};

/// A way to turn productions into steps.
#[derive(Clone, Copy)]
pub(super) enum Style<'a> {
    /// Everything that can be is factored. The routines of `troubled` nonterminals also open up
    /// rules that overlap.
    Factored { troubled: &'a [bool] },
    /// Only lists are factored or turned into loops.
    AsWritten,
    /// Keeps the order in which a backtracking parser finds parses. `settled` nonterminals never
    /// backtrack.
    Backtracking { settled: &'a [bool] },
    /// Keeps the meaning of ordered choice.
    Peg,
}

/// A style, applied to a grammar.
pub(super) struct Rewriter<'a> {
    pub grammar: &'a Grammar,
    pub sets: &'a Sets,
    pub style: Style<'a>,
    /// Of the graph that leads from each nonterminal to the first symbols of its productions.
    pub corners: Components,
}

impl<'a> Rewriter<'a> {
    pub fn new(grammar: &'a Grammar, sets: &'a Sets, style: Style<'a>) -> Self {
        let mut begins_with = vec![Vec::new(); grammar.nonterminal_count()];
        for production in grammar.productions() {
            if let Some(Symbol::Nonterminal(first)) = production.rhs.first()
                && sets.all_productive(&production.rhs)
            {
                begins_with[production.lhs.index()].push(first.index());
            }
        }

        Self {
            grammar,
            sets,
            style,
            corners: graph::components(&begins_with),
        }
    }

    /// Equal for nonterminals that can begin with each other, which is left recursion.
    #[inline(always)]
    pub fn component(&self, nonterminal: NonterminalId) -> usize {
        self.corners.of[nonterminal.index()]
    }

    /// Whether the routine of `root` reads `next` in place. Styles that keep order inline sugar
    /// afterwards instead.
    pub fn expands(&self, root: NonterminalId, at_start: bool, next: NonterminalId) -> bool {
        let recursive = at_start && self.component(next) == self.component(root);
        let is_rule = |nonterminal| self.grammar.kind(nonterminal) == NonterminalKind::Rule;

        match self.style {
            Style::Factored { .. } => recursive || !is_rule(next),
            _ if at_start && self.list_of(root) == Some(next) => true,
            Style::AsWritten => false,
            Style::Backtracking { .. } => recursive && is_rule(root),
            Style::Peg => recursive && next == root,
        }
    }

    /// Whether `item` may move over its next symbol along with the `earlier` item, passing the
    /// branches `between`.
    pub fn shares(
        &self,
        root: NonterminalId,
        earlier: Item,
        item: Item,
        mut between: impl Iterator<Item = Option<Symbol>>,
    ) -> bool {
        let symbol = self.grammar.rest(item)[0];

        // Whether the two items would read the symbol in the same way.
        let reads_alike = match (self.style, symbol) {
            (Style::Factored { .. }, _) => return true,
            (Style::AsWritten, _) => return self.list_of(root).is_some(),
            (_, Symbol::Terminal(_)) => true,
            // Declarations outrank the written order, and only see choices that factoring brings
            // together.
            (Style::Backtracking { settled }, Symbol::Nonterminal(next)) => {
                settled[next.index()] || self.is_declared(earlier) || self.is_declared(item)
            }
            (Style::Peg, Symbol::Nonterminal(next)) => {
                !self.corners.cyclic[next.index()] || self.floor(earlier) == self.floor(item)
            }
        };

        // Moving `item` up changes no order if the branches between need other tokens.
        let (first, nullable) = self.sets.first_of(&[symbol]);
        let excludes = |other: Symbol| match other {
            Symbol::Terminal(terminal) => !first.contains(terminal),
            Symbol::Nonterminal(other) => {
                !self.sets.nullable(other) && !self.sets.first(other).intersects(&first)
            }
        };

        reads_alike && between.all(|other| !nullable && other.is_some_and(excludes))
    }

    /// Whether a token could either continue the left recursion of `nonterminal` or begin `after`.
    pub fn loop_overlaps(&self, nonterminal: NonterminalId, after: &[Symbol]) -> bool {
        let (after, _) = self.sets.first_of(after);
        let members = &self.corners.members[self.component(nonterminal)];
        members
            .iter()
            .flat_map(|&member| self.grammar.productions_of(NonterminalId::new(member)))
            .any(|&id| {
                let rhs = &self.grammar.production(id).rhs;
                rhs.first() == Some(&Symbol::Nonterminal(nonterminal))
                    && self.sets.first_of(&rhs[1..]).0.intersects(&after)
            })
    }

    /// Whether a complete `item` has a look at the next token even when there is nothing else to
    /// choose.
    pub fn may_refuse(&self, item: Item) -> bool {
        let production = self.grammar.production(item.production);
        if item.dot as usize != production.rhs.len() {
            return false;
        }

        let ends_in_operand = matches!(
            production.rhs.last(),
            Some(Symbol::Nonterminal(last)) if self.corners.cyclic[last.index()]
        );
        let is_nonassociative = |level| is_nonassociative(self.grammar, level);
        !production.not_before.is_empty()
            || matches!(self.style, Style::Peg)
                && ends_in_operand
                && production.precedence.is_some_and(is_nonassociative)
    }

    /// The list that `root` is, or that it finishes in a way that cannot fail.
    fn list_of(&self, root: NonterminalId) -> Option<NonterminalId> {
        let sides = self
            .grammar
            .productions_of(root)
            .iter()
            .map(|&id| &self.grammar.production(id).rhs[..]);

        match self.grammar.kind(root) {
            NonterminalKind::List => Some(root),
            NonterminalKind::Sugar => {
                let list = sides.clone().find_map(|rhs| match *rhs {
                    [Symbol::Nonterminal(list)]
                        if self.grammar.kind(list) == NonterminalKind::List =>
                    {
                        Some(list)
                    }
                    _ => None,
                })?;

                sides
                    .filter_map(<[_]>::first)
                    .all(|&first| first == Symbol::Nonterminal(list))
                    .then_some(list)
            }
            _ => None,
        }
    }

    /// Whether a declaration could rule on the production of `item`.
    fn is_declared(&self, item: Item) -> bool {
        let production = self.grammar.production(item.production);
        production.greedy || production.precedence.is_some()
    }

    /// The level under which `item` reads its next symbol.
    fn floor(&self, item: Item) -> Option<u32> {
        self.grammar
            .production(item.production)
            .precedence
            .filter(|_| self.grammar.rest(item).len() == 1)
    }
}
