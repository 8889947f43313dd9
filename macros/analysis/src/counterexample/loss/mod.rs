//! Looks for a sentence that one parser accepts and a mended one refuses.
//!
//! ```text
//! s ::= ID "*"* ID ";" | e ";";    e ::= e "*" ID | ID;
//! ```
//!
//! If the parser always goes on at `a • *`, the conflict is gone, and so is `a * b * c ;`. Both
//! automata are run side by side, each free to take any action of a conflict that it still has.
//! Whether one language holds another cannot be decided, so there are three searches on a budget:
//!
//! 1. Every input of up to [`SHORT`] tokens, as far as the budget goes.
//! 2. From each settled choice outwards, finishing one item after another with its shortest phrase.
//!    This reaches long sentences at little cost.
//! 3. Every way to go on for a few tokens after each settled choice.

mod openings;
mod stacks;

use super::Explainer;
use super::frontier::{Frontier, Visits, mix};
use super::yields::{NEVER, TOKEN};
use crate::lr::{Automaton, StateId};
use crate::sorted::SortedSet;
use crate::{Grammar, Item, ProductionId, Symbol, TerminalId, TerminalSet};
use stacks::{StackId, Stacks};
use std::collections::VecDeque;

/// Up to how many tokens every input is tried.
const SHORT: usize = 7;
/// By what factor a search must be expected to overrun its budget before it is cut short.
const HOPELESS: usize = 16;
/// How many items are finished after a choice, before the input ends in the shortest way.
const ITEMS_AFTER: usize = 4;
/// How many tokens after a choice are tried in every way.
const TOKENS_AFTER: usize = 4;

/// An input, or the start of one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sentence {
    /// The position of the entry that reads it.
    pub entry: usize,
    /// Its tokens.
    pub tokens: Vec<TerminalId>,
}

/// A reduction that competes with something else for a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Choice {
    /// Where.
    pub state: StateId,
    /// What could be reduced.
    pub production: ProductionId,
    /// The next token.
    pub terminal: TerminalId,
}

/// A parser to compare with that of an [`Explainer`]. Both have the same tokens and entries, and
/// look at one token.
pub struct Mended<'a> {
    /// Its grammar.
    pub grammar: &'a Grammar,
    /// Its automaton.
    pub automaton: &'a Automaton,
    /// The choices of the explainer's automaton that it makes in another way.
    pub settled: &'a [Choice],
}

impl Explainer<'_> {
    /// A sentence that this automaton accepts and `mended` refuses, other than by `nonassoc`. It
    /// tries `examples`, and then searches for up to about 1.5 times `budget` steps.
    pub fn lost_sentence(
        &self,
        mended: &Mended,
        examples: &[Sentence],
        budget: usize,
    ) -> Option<Sentence> {
        let mut search = Comparison {
            explainer: self,
            written: Stacks::new(self.grammar, self.routes.automaton),
            mended: Stacks::new(mended.grammar, mended.automaton),
        };

        let starts = (0..self.grammar.entries().len())
            .map(Prefix::start)
            .collect();
        if let Some(lost) = search.every_way(starts, SHORT, budget) {
            return Some(lost);
        }

        for example in examples {
            let input = [&example.tokens[..], &[TerminalId::END]].concat();
            let whole = search.read(&Prefix::start(example.entry), &input);
            if let Some(lost) = whole.and_then(Prefix::into_loss) {
                return Some(lost);
            }
        }

        // The second and third searches both start from inputs that end at a settled choice.
        let limit = search.steps() + budget / 8;
        let mut prefixes = Vec::new();
        for opening in self.openings(mended.settled, budget / 8) {
            if search.steps() < limit {
                prefixes.extend(search.read(&Prefix::start(opening.entry), &opening.tokens));
            }
        }

        search
            .item_by_item(&prefixes, budget / 4)
            .or_else(|| search.every_way(prefixes, TOKENS_AFTER, budget / 8))
    }
}

/// The start of an input, which the written parser can read.
#[derive(Clone)]
struct Prefix {
    input: Sentence,
    written: Vec<StackId>,
    /// Once this is empty, any way to finish the input is a lost sentence.
    mended: Vec<StackId>,
}

impl Prefix {
    fn start(entry: usize) -> Self {
        Self {
            input: Sentence {
                entry,
                tokens: Vec::new(),
            },
            written: vec![StackId::new(entry)],
            mended: vec![StackId::new(entry)],
        }
    }

    fn is_whole(&self) -> bool {
        self.input.tokens.last() == Some(&TerminalId::END)
    }

    /// The sentence, if it is whole and only the written parser accepts it.
    fn into_loss(mut self) -> Option<Sentence> {
        let is_lost = self.is_whole() && self.mended.is_empty();
        self.input.tokens.pop();
        is_lost.then_some(self.input)
    }

    /// Equal for prefixes that both parsers can finish in the same ways.
    fn fingerprint(&self) -> u64 {
        // The length marks where the written stacks end and the mended ones begin.
        let mut fingerprint = self.written.len() as u64;
        for stack in self.written.iter().chain(&self.mended) {
            fingerprint = mix(fingerprint << 1, stack.0.into());
        }
        fingerprint
    }
}

/// A prefix, and the one of its written stacks whose items are being finished.
struct Walk {
    prefix: Prefix,
    guide: StackId,
    /// How many items with tokens have been finished.
    items: usize,
}

struct Comparison<'a> {
    explainer: &'a Explainer<'a>,
    written: Stacks<'a>,
    mended: Stacks<'a>,
}

impl Comparison<'_> {
    fn steps(&self) -> usize {
        self.written.steps + self.mended.steps
    }

    /// `prefix` and then `tokens`, unless the written parser refuses that or `nonassoc` does.
    fn read(&mut self, prefix: &Prefix, tokens: &[TerminalId]) -> Option<Prefix> {
        let mut written = prefix.written.clone();
        for &token in tokens {
            written = self.written.advance(&written, token).stacks;
            if written.is_empty() || Some(token) == self.explainer.shortest.unwritable {
                return None;
            }
        }

        // Refusing input is what `nonassoc` is declared for, so that is no loss.
        let mut mended = prefix.mended.clone();
        for &token in tokens {
            let advanced = self.mended.advance(&mended, token);
            if advanced.stacks.is_empty() && advanced.rejected {
                return None;
            }
            mended = advanced.stacks;
        }

        let input = Sentence {
            entry: prefix.input.entry,
            tokens: [&prefix.input.tokens, tokens].concat(),
        };
        Some(Prefix {
            input,
            written,
            mended,
        })
    }

    /// Tries all inputs that go on from `prefixes` by up to `length` tokens, shortest first.
    fn every_way(
        &mut self,
        mut prefixes: Vec<Prefix>,
        length: usize,
        budget: usize,
    ) -> Option<Sentence> {
        let start = self.steps();
        let limit = start + budget;
        let mut visits = Visits::default();

        for added in 0..=length {
            let before = self.steps();
            let mut longer = Vec::new();

            for prefix in &prefixes {
                if self.steps() > limit {
                    return None;
                }
                if let Some(lost) = self.conclude(prefix) {
                    return Some(lost);
                }
                if added < length {
                    self.extend(prefix, &mut visits, &mut longer);
                }
            }

            // A grammar with many tokens has far too many inputs for the last round ever to be
            // reached. It gets the first rounds, and only a small part of the budget.
            let growth = longer.len().div_ceil(prefixes.len().max(1));
            let next_round = (self.steps() - before) * growth;
            let rounds_left = length.saturating_sub(added + 2) as u32;
            let is_hopeless =
                next_round.saturating_mul(growth.saturating_pow(rounds_left)) > HOPELESS * budget;

            if is_hopeless && self.steps() + next_round > start + budget / 8 {
                // A prefix that the mended parser has refused already only needs an ending.
                let mut refused = longer.iter().filter(|it| it.mended.is_empty()).take(64);
                return refused.find_map(|it| self.conclude(it));
            }
            prefixes = longer;
        }

        None
    }

    /// Adds the prefixes that are one token longer, if no other has led to the same stacks.
    fn extend(&mut self, prefix: &Prefix, visits: &mut Visits, longer: &mut Vec<Prefix>) {
        let mut lookaheads = TerminalSet::new(self.explainer.grammar.terminal_count());
        for &stack in &prefix.written {
            for terminal in self.written.lookaheads(stack) {
                lookaheads.insert(terminal);
            }
        }
        lookaheads.remove(TerminalId::END);

        for terminal in lookaheads.iter() {
            let next = self.read(prefix, &[terminal]);
            longer.extend(next.filter(|next| visits.admit(next.fingerprint(), 1)));
        }
    }

    /// Ends the input here, or as soon as can be if the mended parser has already given up.
    fn conclude(&mut self, prefix: &Prefix) -> Option<Sentence> {
        if prefix.is_whole() {
            return prefix.clone().into_loss();
        }
        if !prefix.mended.is_empty() {
            return self.read(prefix, &[TerminalId::END])?.into_loss();
        }

        let mut guides = prefix.written.iter().take(4);
        guides.find_map(|&guide| self.finish_shortest(prefix, guide))
    }

    /// Finishes the items on the stacks of `prefixes` in every order, and after each tries the
    /// shortest end.
    fn item_by_item(&mut self, prefixes: &[Prefix], budget: usize) -> Option<Sentence> {
        let limit = self.steps() + budget;
        let mut visits = Visits::default();
        let mut walks = VecDeque::new();
        for prefix in prefixes {
            if prefix.is_whole() && prefix.mended.is_empty() {
                return prefix.clone().into_loss();
            }
            for &guide in prefix.written.iter().filter(|_| !prefix.is_whole()) {
                walks.push_back(Walk {
                    prefix: prefix.clone(),
                    guide,
                    items: 0,
                });
            }
        }

        while let Some(walk) = walks.pop_front() {
            for &item in self.written.kernel(walk.guide) {
                if self.steps() > limit {
                    return None;
                }

                // An entry's item ends the input, and the shortest end has been tried.
                let Some(guide) = self.written.finish(walk.guide, item) else {
                    continue;
                };
                let Some(tokens) = self.explainer.phrase(self.explainer.grammar.rest(item)) else {
                    continue;
                };
                let Some(prefix) = self.read(&walk.prefix, &tokens) else {
                    continue;
                };

                self.written.steps += 2;
                if !visits.admit(mix(prefix.fingerprint(), guide.0.into()), 1) {
                    continue;
                }
                if (walk.items == 0 || !tokens.is_empty())
                    && let Some(lost) = self.finish_shortest(&prefix, guide)
                {
                    return Some(lost);
                }

                // Finishing an item that needs no token leaves the input as it is. Past the first
                // item that does not count towards the limit, and is followed up at once.
                if tokens.is_empty() && walk.items > 0 {
                    walks.push_front(Walk {
                        prefix,
                        guide,
                        ..walk
                    });
                } else if walk.items < ITEMS_AFTER {
                    walks.push_back(Walk {
                        prefix,
                        guide,
                        items: walk.items + 1,
                    });
                }
            }
        }

        None
    }

    /// Tries the shortest input that finishes all the items on `guide`.
    fn finish_shortest(&mut self, prefix: &Prefix, guide: StackId) -> Option<Sentence> {
        struct Ending {
            /// There is none once the input has ended.
            stack: Option<StackId>,
            length: u32,
            /// The ending that this one goes on from, and the item that it finishes.
            from: Option<(usize, Item)>,
        }

        let grammar = self.explainer.grammar;
        let mut endings = vec![Ending {
            stack: Some(guide),
            length: 0,
            from: None,
        }];
        let mut frontier = Frontier::default();
        let mut seen = SortedSet::new();
        frontier.push(0, 0);

        // This is Dijkstra's search over stacks. A step finishes one item, at the cost of the
        // tokens that its rest needs.
        let last = loop {
            let index = frontier.pop()?;
            let Some(stack) = endings[index].stack else {
                break index;
            };
            if !seen.insert(stack) {
                continue;
            }

            for &item in self.written.kernel(stack) {
                // Going round a left-recursive item leads to the same stack again.
                let production = grammar.production(item.production);
                if item.dot == 1 && production.rhs[0] == Symbol::Nonterminal(production.lhs) {
                    continue;
                }

                let cost = self.explainer.shortest.least(grammar.rest(item));
                if cost < NEVER {
                    let length = endings[index].length + cost / TOKEN;
                    frontier.push(length, endings.len());
                    endings.push(Ending {
                        stack: self.written.finish(stack, item),
                        length,
                        from: Some((index, item)),
                    });
                }
            }
        };
        self.written.steps += endings.len();

        let path = std::iter::successors(endings[last].from, |&(before, _)| endings[before].from);
        let rests: Vec<_> = path.map(|(_, item)| grammar.rest(item)).collect();
        let symbols: Vec<_> = rests.into_iter().rev().flatten().copied().collect();
        self.read(prefix, &self.explainer.phrase(&symbols)?)?
            .into_loss()
    }
}
