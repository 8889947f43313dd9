//! Looks for an ambiguity by running the automaton on every short input, taking each action of
//! every conflict.
//!
//! The unifying search takes the shortest phrase for a symbol that both sides share. Where
//! declarations rule that phrase out but allow a longer one, this search still finds it, as long as
//! the whole input is short.

use super::{Ambiguity, Clash, Event, Explainer, Reading};
use crate::lr::{Action, StateId};
use crate::sorted::SortedSet;
use crate::{Grammar, Item, Symbol, TerminalId};
use std::collections::VecDeque;

/// How many reductions may come between two tokens. Empty productions could otherwise go on for
/// ever.
const REDUCTIONS: usize = 24;
/// How many parses of one input are compared.
const PARSES: usize = 8;

/// A run of the automaton, as its last step.
#[derive(Clone, Copy)]
struct Trail {
    state: StateId,
    /// The trail that pushed the state under this one.
    below: usize,
    /// The trail one step before, and what led from it to here.
    origin: Option<(usize, Event)>,
}

impl Explainer<'_> {
    pub(super) fn enumerate(&self, clashes: &[Clash], budget: usize) -> Option<Ambiguity> {
        let mut trails = self.starts();

        // For each prefix of an input, all the runs that read it.
        let mut prefixes: VecDeque<_> = (0..trails.len()).map(|entry| vec![entry]).collect();
        while let Some(runs) = prefixes.pop_front() {
            let actions = runs
                .iter()
                .flat_map(|&run| &self.routes.automaton.states[trails[run].state.index()].actions);
            let terminals: SortedSet<_> = actions.map(|&(terminal, _)| terminal).collect();

            for terminal in terminals {
                let longer = self.advance(&mut trails, &runs, terminal, budget)?;
                if terminal != TerminalId::END {
                    prefixes.push_back(longer);
                } else if let Some(proved) = self.pick(&trails, &longer, clashes) {
                    return Some(proved);
                }
            }
        }
        None
    }

    /// Tries just the input of `example`, which often has a second tree where the unifying search
    /// gave up.
    pub(super) fn reparse(
        &self,
        example: &Reading,
        clashes: &[Clash],
        budget: usize,
    ) -> Option<Ambiguity> {
        let mut trails = self.starts();
        let mut runs = vec![example.entry(self.grammar)];

        for terminal in example.tokens() {
            runs = self.advance(&mut trails, &runs, terminal, budget)?;
        }

        self.pick(&trails, &runs, clashes)
    }

    fn starts(&self) -> Vec<Trail> {
        let start = |entry| Trail {
            state: StateId::new(entry),
            below: entry,
            origin: None,
        };
        (0..self.grammar.entries().len()).map(start).collect()
    }

    /// Every way for `runs` to take one more token, unless the budget runs out.
    fn advance(
        &self,
        trails: &mut Vec<Trail>,
        runs: &[usize],
        terminal: TerminalId,
        budget: usize,
    ) -> Option<Vec<usize>> {
        let mut pending: Vec<_> = runs.iter().map(|&run| (run, 0)).collect();
        let mut longer = Vec::new();

        while let Some((run, reductions)) = pending.pop() {
            for action in self.routes.actions(trails[run].state, terminal) {
                let step = match action {
                    Action::Shift(state) => {
                        longer.push(trails.len());
                        Trail {
                            state,
                            below: run,
                            origin: Some((run, Event::Shift(terminal))),
                        }
                    }
                    Action::Reduce(id) if reductions < REDUCTIONS => {
                        let production = self.grammar.production(id);

                        // Each symbol of the right side pops one state.
                        let below = production
                            .rhs
                            .iter()
                            .fold(run, |step, _| trails[step].below);
                        let state = self
                            .routes
                            .transition(trails[below].state, Symbol::Nonterminal(production.lhs))?;
                        pending.push((trails.len(), reductions + 1));
                        Trail {
                            state,
                            below,
                            origin: Some((run, Event::Reduce(id))),
                        }
                    }
                    _ => continue,
                };
                trails.push(step);
            }

            if trails.len() > budget {
                return None;
            }
        }
        Some(longer)
    }

    /// Two of the runs over one whole input that part ways at one of `clashes`.
    fn pick(&self, trails: &[Trail], runs: &[usize], clashes: &[Clash]) -> Option<Ambiguity> {
        let events = |&run: &usize| {
            let path =
                std::iter::successors(trails[run].origin, |&(before, _)| trails[before].origin);
            path.map(|(_, event)| event)
                .collect::<Vec<_>>()
                .into_iter()
                .rev()
                .collect::<Vec<_>>()
        };

        // Most inputs have one parse, and its events are not worth gathering.
        let parses: Vec<_> = runs
            .iter()
            .filter(|_| runs.len() > 1)
            .take(PARSES)
            .map(events)
            .collect();

        // Both orders of each pair are tried, since the items of a clash are in a fixed order.
        let mut pairs = parses
            .iter()
            .flat_map(|first| parses.iter().map(move |second| [first, second]));
        pairs.find_map(|pair| {
            let choice = pair[0]
                .iter()
                .zip(pair[1])
                .position(|(first, second)| first != second)?;

            let items = [
                item_at(self.grammar, &pair[0][choice..])?,
                item_at(self.grammar, &pair[1][choice..])?,
            ];
            let readings = [0, 1].map(|side| Reading {
                events: pair[side].clone(),
                choice,
                item: items[side],
            });

            let next = readings[0].tokens()[readings[0].position()];
            let clash = clashes
                .iter()
                .find(|clash| clash.items == items && clash.lookahead[0] == next)?
                .clone();
            Some(Ambiguity::Proved { clash, readings })
        })
    }
}

/// The item that the first of `events` ends or goes on with.
fn item_at(grammar: &Grammar, events: &[Event]) -> Option<Item> {
    let mut pushed = 0;

    // The item is that of the first reduction which reaches back to the choice.
    for &event in events {
        if let Event::Reduce(production) = event {
            let length = grammar.production(production).rhs.len();
            if length >= pushed {
                return Some(Item {
                    production,
                    dot: (length - pushed) as u32,
                });
            }
            pushed -= length;
        }
        pushed += 1;
    }
    None
}
