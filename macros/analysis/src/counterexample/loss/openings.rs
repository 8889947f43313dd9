//! Inputs that lead up to a choice, one for each way in which the next token can be used.
//!
//! ```text
//! s ::= "print" e ">" FILE;    e ::= e "or" e | e ">" e | "1";
//! ```
//!
//! After `e "or" e`, a `">"` may be an operator or a part of `s`. Only `print 1 or 1 >` shows the
//! second use, so the search walks back from the choice until it has met every item that can take
//! the token.

use super::{Choice, Sentence};
use crate::counterexample::Explainer;
use crate::counterexample::frontier::{Frontier, Visits, mix};
use crate::counterexample::yields::NEVER;
use crate::lr::StateId;
use crate::sorted::{Arrange, SortedSet};
use crate::{Item, NonterminalId, Symbol, TerminalId};

/// A point on the way back from a choice.
#[derive(Clone, Copy)]
struct Retreat {
    state: StateId,
    /// What the production that is being walked back over makes.
    lhs: NonterminalId,
    /// How many of its symbols are left.
    behind: u32,
    /// Of the input from here to the choice.
    cost: u32,
    /// The point before this one, which is nearer to the choice.
    from: Option<usize>,
}

impl Explainer<'_> {
    /// Each ends with the token of its choice. The first for every use of a token come before the
    /// second for any, so that a budget which runs out has still seen a spread of them.
    pub(super) fn openings(&self, choices: &[Choice], budget: usize) -> Vec<Sentence> {
        let mut choices = choices.to_vec();
        choices.arrange();
        let groups = || choices.chunk_by(|a, b| (a.state, a.production) == (b.state, b.production));
        let share = budget / groups().count().max(1);

        // An opening ranks by how many before it had the same item take the same token.
        let mut uses = Visits::default();
        let mut ranked = Vec::new();
        for group in groups() {
            for (item, opening) in self.lead_up_to(group, share) {
                let token = opening.tokens[opening.tokens.len() - 1];
                let fingerprint = mix(
                    mix(item.production.0.into(), item.dot.into()),
                    token.0.into(),
                );
                ranked.push((uses.count(fingerprint), opening));
            }
        }

        ranked.arrange_by(|&(earlier, _)| earlier);
        ranked.into_iter().map(|(_, opening)| opening).collect()
    }

    /// The openings for `choices`, which differ only in their tokens, each with the item that takes
    /// its token.
    fn lead_up_to(&self, choices: &[Choice], budget: usize) -> Vec<(Item, Sentence)> {
        let production = self.grammar.production(choices[0].production);
        let first = Retreat {
            state: choices[0].state,
            lhs: production.lhs,
            behind: production.rhs.len() as u32,
            cost: 0,
            from: None,
        };

        let mut points = vec![first];
        let mut frontier = Frontier::default();
        let mut visits = Visits::default();
        let mut met = SortedSet::new();
        let mut openings = Vec::new();
        frontier.push(0, 0);

        // Whatever the budget, the way back over the production itself is walked.
        let mut steps = 0;
        while let Some(index) = frontier
            .pop()
            .filter(|_| steps < budget || openings.is_empty())
        {
            let point = points[index];
            let place = mix(point.state.0.into(), point.lhs.0.into());
            if !visits.admit(mix(place, point.behind.into()), 1) {
                continue;
            }

            let (further, waiting) = self.step_back(point, index);
            steps += 1 + further.len() + waiting.len();
            for next in further {
                // With the way from a start state added, the shortest whole openings come first.
                let estimate = next.cost + self.distance[next.state.index()];
                if estimate < NEVER {
                    frontier.push(estimate, points.len());
                    points.push(next);
                }
            }

            for &item in waiting.iter().filter(|&&item| met.insert(item)) {
                let (can_take, _) = self.sets.first_of(self.grammar.rest(item));
                for choice in choices.iter().filter(|it| can_take.contains(it.terminal)) {
                    let opening = self.spell_opening(&points, index, choice.terminal);
                    openings.extend(opening.map(|opening| (item, opening)));
                }
            }
        }

        openings
    }

    /// The points that come after `point`, and the items that go on after its phrase if that is
    /// whole.
    fn step_back(&self, point: Retreat, index: usize) -> (Vec<Retreat>, &[Item]) {
        if let Some(symbol) = self.last_symbol(point.state).filter(|_| point.behind > 0) {
            let cost = point.cost + self.shortest.least(&[symbol]);
            let back = |&state: &StateId| Retreat {
                state,
                behind: point.behind - 1,
                cost,
                from: Some(index),
                ..point
            };
            let predecessors = &self.routes.predecessors[point.state.index()];
            return (predecessors.iter().map(back).collect(), &[]);
        }

        let Some(after) = self
            .routes
            .transition(point.state, Symbol::Nonterminal(point.lhs))
        else {
            return (Vec::new(), &[]);
        };
        let waiting = &self.routes.automaton.states[after.index()].kernel;

        // An item that can end here leaves the token to those that wait for it in turn.
        let is_nullable =
            |symbol: &Symbol| matches!(*symbol, Symbol::Nonterminal(it) if self.sets.nullable(it));
        let mut further = Vec::new();
        for &item in waiting {
            if self.grammar.rest(item).iter().all(is_nullable) {
                further.push(Retreat {
                    lhs: self.grammar.production(item.production).lhs,
                    behind: item.dot - 1,
                    cost: point.cost + 1,
                    ..point
                });
            }
        }

        (further, waiting)
    }

    /// The shortest input that leads to the point at `index`, from there to the choice, and over
    /// `terminal`.
    fn spell_opening(
        &self,
        points: &[Retreat],
        index: usize,
        terminal: TerminalId,
    ) -> Option<Sentence> {
        // The part before the point is the cheapest way back to a start state. That state's number
        // is the position of its entry.
        let mut symbols = Vec::new();
        let mut state = points[index].state;
        while let Some(symbol) = self.last_symbol(state) {
            symbols.push(symbol);
            let predecessors = self.routes.predecessors[state.index()].iter();
            state = *predecessors.min_by_key(|before| self.distance[before.index()])?;
        }
        symbols.reverse();

        // The part after it retraces the walk, which went backwards from the choice.
        let mut point = points[index];
        while let Some(nearer) = point.from {
            point = points[nearer];
            symbols.extend(self.last_symbol(point.state));
        }
        symbols.push(Symbol::Terminal(terminal));

        Some(Sentence {
            entry: state.index(),
            tokens: self.phrase(&symbols)?,
        })
    }

    /// The symbol that leads into `state`, unless that is a start state.
    fn last_symbol(&self, state: StateId) -> Option<Symbol> {
        self.routes.automaton.states[state.index()].entered_by(self.grammar)
    }
}
