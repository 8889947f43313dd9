//! Finds the ambiguities behind conflicts, and which reading `#[prefer]` picks in each.
//!
//! ```text
//! s ::= #[prefer] a "?" | b "?" | a "!" | #[prefer] b "!";
//! a ::= "n";
//! b ::= "n";
//! ```
//!
//! The first search finds `n ?`, in which `a` wins, and a parser is built that puts `a` first. The
//! audit then looks for an input that this parser misreads. It finds `n !`, a second proof.

use crate::counterexample::{self, Ambiguity, Clash, Event, Explainer, Reading};
use crate::lr::Automaton;
use crate::sorted::SortedSet;
use crate::topdown::Plan;
use crate::{Exhausted, Grammar, Overruled, ProductionId, Sets, TerminalId};

/// How many steps the searches that find nothing may take together. A grammar that compiles pays
/// this on every build, so it is exceeded only to give each of very many causes its least share.
const SEARCH_BUDGET: usize = 80_000;
/// The most and the least that one cause gets.
const MOST_PER_CAUSE: usize = 10_000;
const LEAST_PER_CAUSE: usize = 400;
/// From how many clashes a search starts.
const SEEDS: usize = 48;
/// How many ambiguities of one cause `#[prefer]` may settle, each by a search of its own.
const ROUNDS: usize = 64;

/// A parser on which an example can be tried.
pub(super) trait Trial {
    /// The events of its own parse of the input of `reading`.
    fn run(&self, grammar: &Grammar, reading: &Reading) -> Option<Vec<Event>>;
}

/// The productions of a tree, each before its children.
fn top_down_order(grammar: &Grammar, reading: &Reading) -> Vec<ProductionId> {
    let mut subtrees: Vec<Vec<ProductionId>> = Vec::new();
    for &event in &reading.events {
        // A token leaves an empty entry, so that a reduction finds one for each of its symbols.
        let mut subtree = Vec::new();
        if let Event::Reduce(production) = event {
            let first_child = subtrees.len() - grammar.production(production).rhs.len();
            subtree.push(production);
            subtree.extend(subtrees.drain(first_child..).flatten());
        }
        subtrees.push(subtree);
    }
    subtrees.concat()
}

/// How far the clashes of one cause are searched.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Search {
    /// Until an ambiguity turns up that nothing settles.
    UntilError,
    Exhaustive,
}

/// What the searches for ambiguity found among the conflicts of an automaton.
pub(super) struct Proofs {
    /// By conflict: whether its cause has an ambiguity that nothing settles.
    pub is_ambiguous: Vec<bool>,
    /// The ambiguities that `#[prefer]` settles.
    pub preferred: Vec<PreferredReading>,
    /// For each cause that has such an ambiguity, the clashes between the same items.
    settled: Vec<Vec<Clash>>,
    /// How many steps a search of one cause may take.
    budget: usize,
}

/// Two readings of one input, of which the first has more preferred productions.
pub(super) struct PreferredReading {
    pub winner: Reading,
    pub loser: Reading,
    /// The token after the point where they part.
    pub lookahead: TerminalId,
}

impl PreferredReading {
    /// `None` if neither reading has more.
    fn new(grammar: &Grammar, [mut winner, mut loser]: [Reading; 2]) -> Option<Self> {
        if score(grammar, &winner.events) < score(grammar, &loser.events) {
            std::mem::swap(&mut winner, &mut loser);
        }

        let is_settled = score(grammar, &winner.events) > score(grammar, &loser.events);
        is_settled.then(|| Self {
            lookahead: winner.tokens()[winner.position()],
            winner,
            loser,
        })
    }

    /// The productions of the winner from the top down, as far as the first in which the loser
    /// differs, and what the loser has in place of that one.
    pub fn parting(&self, grammar: &Grammar) -> (Vec<ProductionId>, ProductionId) {
        let mut way = top_down_order(grammar, &self.winner);
        let other = top_down_order(grammar, &self.loser);
        let differs = way.iter().zip(&other).position(|(won, lost)| won != lost);
        let differs = differs.expect("two trees of one rule differ somewhere");

        way.truncate(differs + 1);
        (way, other[differs])
    }

    /// Whether `plan` reads the input in a way that is as preferred as the winner.
    pub fn holds_in(&self, grammar: &Grammar, plan: &Plan) -> bool {
        let entry = self.winner.entry(grammar);
        let parse = counterexample::run_plan(grammar, plan, entry, &self.winner.tokens());
        parse.is_some_and(|events| score(grammar, &events) >= score(grammar, &self.winner.events))
    }

    /// Whether `parser` reads the input in a way that is no more preferred than the loser.
    fn fails_in(&self, grammar: &Grammar, parser: &dyn Trial) -> bool {
        let parse = parser.run(grammar, &self.winner);
        parse.is_some_and(|events| score(grammar, &events) <= score(grammar, &self.loser.events))
    }

    /// The preferred productions that the winner has more of.
    pub fn reasons(&self, grammar: &Grammar) -> Vec<ProductionId> {
        let mut reasons = preferred_in(grammar, &self.winner.events);
        for shared in preferred_in(grammar, &self.loser.events) {
            if let Some(position) = reasons.iter().position(|&id| id == shared) {
                reasons.swap_remove(position);
            }
        }
        reasons
    }
}

fn score(grammar: &Grammar, events: &[Event]) -> usize {
    preferred_in(grammar, events).len()
}

fn preferred_in(grammar: &Grammar, events: &[Event]) -> Vec<ProductionId> {
    let preferred = |event: &Event| match *event {
        Event::Reduce(id) if grammar.production(id).preferred => Some(id),
        _ => None,
    };
    events.iter().filter_map(preferred).collect()
}

impl Proofs {
    pub fn new(
        grammar: &Grammar,
        sets: &Sets,
        automaton: &Automaton,
        unwritable: Option<TerminalId>,
        search: Search,
    ) -> Self {
        let mut proofs = Self {
            is_ambiguous: vec![false; automaton.conflicts.len()],
            preferred: Vec::new(),
            settled: Vec::new(),
            budget: 0,
        };
        if automaton.conflicts.is_empty() {
            return proofs;
        }

        let explainer = Explainer::new(grammar, sets, automaton, unwritable);
        let clashes = counterexample::clashes(grammar, automaton);
        let causes = counterexample::causes(grammar, sets, clashes);
        proofs.budget = (SEARCH_BUDGET / causes.len()).clamp(LEAST_PER_CAUSE, MOST_PER_CAUSE);

        for cause in causes {
            if proofs.finds_ambiguity(grammar, &explainer, cause.clashes, search) {
                for conflict in cause.conflicts {
                    proofs.is_ambiguous[conflict] = true;
                }
            }
        }
        proofs
    }

    /// Searches one cause. An ambiguity that `#[prefer]` settles is noted, and the search goes on
    /// among the clashes of other items. The same items may part in other inputs too, so a last
    /// search looks there for readings that `#[prefer]` says nothing about.
    fn finds_ambiguity(
        &mut self,
        grammar: &Grammar,
        explainer: &Explainer,
        mut clashes: Vec<Clash>,
        search: Search,
    ) -> bool {
        let mut is_ambiguous = false;
        let mut settled = Vec::new();
        for _ in 0..ROUNDS {
            if clashes.is_empty() || is_ambiguous && search == Search::UntilError {
                break;
            }
            let Ambiguity::Proved { clash, readings } =
                explainer.ambiguity(&seeds(&clashes), self.budget)
            else {
                break;
            };

            let is_alike = |other: &Clash| other.items == clash.items;
            settled.extend(clashes.iter().filter(|it| is_alike(it)).cloned());
            clashes.retain(|other| !is_alike(other));

            match PreferredReading::new(grammar, readings) {
                Some(proof) => self.preferred.push(proof),
                None => is_ambiguous = true,
            }
        }

        if settled.is_empty() {
            return is_ambiguous;
        }
        if !is_ambiguous && search == Search::UntilError {
            let outcome = explainer.unsettled_ambiguity(&settled, self.budget);
            is_ambiguous = matches!(outcome, Ambiguity::Proved { .. });
        }
        self.settled.push(settled);
        is_ambiguous
    }

    /// Builds a parser from the proofs, and adds those that the first search passed over: inputs
    /// that the parser misreads, and inputs that show the use of another `#[prefer]`. It stops at a
    /// misreading that a new parser repeats.
    pub fn audit<P: Trial>(
        &mut self,
        grammar: &Grammar,
        sets: &Sets,
        automaton: &Automaton,
        unwritable: Option<TerminalId>,
        build: &dyn Fn(&Self) -> Result<P, Exhausted>,
    ) -> Result<P, Exhausted> {
        let mut parser = build(self)?;
        if self.preferred.is_empty() {
            return Ok(parser);
        }

        let explainer = Explainer::new(grammar, sets, automaton, unwritable);
        let mut pending = self.settled.clone();
        while let Some(clashes) = pending.pop() {
            let Some(proof) = self.further_proof(grammar, &explainer, &clashes, &parser) else {
                continue;
            };
            let is_misread = proof.fails_in(grammar, &parser);
            self.preferred.push(proof);
            if !is_misread {
                pending.push(clashes);
                continue;
            }

            parser = build(self)?;
            if self.overruled(grammar, &parser).next().is_some() {
                break;
            }

            // The order now depends on the token. A search of many clashes follows only one of
            // those that go on alike, so from here each has its own.
            pending.extend(clashes.into_iter().map(|clash| vec![clash]));
        }
        Ok(parser)
    }

    fn further_proof(
        &self,
        grammar: &Grammar,
        explainer: &Explainer,
        clashes: &[Clash],
        parser: &dyn Trial,
    ) -> Option<PreferredReading> {
        let reasons = self.preferred.iter().flat_map(|it| it.reasons(grammar));
        let credited: Vec<_> = reasons.collect();
        let is_new = |readings: &[Reading; 2]| {
            PreferredReading::new(grammar, readings.clone()).is_some_and(|proof| {
                let reasons = proof.reasons(grammar);
                reasons.iter().all(|id| !credited.contains(id)) || proof.fails_in(grammar, parser)
            })
        };

        match explainer.settled_ambiguity(clashes, self.budget, &is_new) {
            Ambiguity::Proved { readings, .. } => PreferredReading::new(grammar, readings),
            Ambiguity::NotFound(_) => None,
        }
    }

    /// The preferences that `parser` does not follow in the inputs of these proofs.
    pub fn overruled(
        &self,
        grammar: &Grammar,
        parser: &dyn Trial,
    ) -> impl Iterator<Item = Overruled> {
        let failed = self
            .preferred
            .iter()
            .filter(|it| it.fails_in(grammar, parser));
        failed.map(|proof| {
            let opposite = self.preferred.iter().filter(|other| {
                other.winner.item == proof.loser.item && other.loser.item == proof.winner.item
            });
            let rival = opposite.min_by_key(|other| other.lookahead != proof.lookahead);

            Overruled {
                production: proof.reasons(grammar)[0],
                input: proof.winner.tokens(),
                rival: rival.map(|other| other.reasons(grammar)[0]),
            }
        })
    }
}

/// A spread of `clashes`. Every pair of items is among them before any comes twice.
fn seeds(clashes: &[Clash]) -> Vec<Clash> {
    let mut seen = SortedSet::new();
    let mut firsts = Vec::new();
    let mut others = Vec::new();
    for clash in clashes {
        if seen.insert(clash.items) {
            firsts.push(clash);
        } else {
            others.push(clash);
        }
    }

    let mut seeds = Vec::new();
    for group in [firsts, others] {
        let room = SEEDS - seeds.len();

        if room > 0 && !group.is_empty() {
            let spread = group.iter().step_by(group.len().div_ceil(room));
            seeds.extend(spread.map(|&clash| clash.clone()));
        }
    }
    seeds
}
