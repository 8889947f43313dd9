//! Parsers that look as far ahead as they must: `lr(*)`, and what `#[prefer]` means to `adaptive`.
//!
//! ```text
//! e ::= "(" names ")" "=>" e | "(" e ")" | NAME;
//! names ::= names "," NAME | NAME;
//! ```
//!
//! After `"(" NAME`, with `")"` next, an LR(1) parser cannot choose between `names` and `e`. No
//! input has both readings, so the conflict becomes an [`Action::Try`], which looks on at run time
//! until one of them fails.
//!
//! That would also hide an ambiguity. So each cause of conflicts is first searched for an input
//! with two trees. If one tree has more preferred productions, the `Try` lists its action first. If
//! neither has, the conflicts stay, to be reported like those of any other parser.

use crate::counterexample::{self, Ambiguity, Clash, Event, Explainer, Reading};
use crate::lr::{self, Action, Automaton, Class, Conflict, Settlement, StateId};
use crate::sorted::{Arrange, SortedSet};
use crate::topdown::{self, Method, Plan};
use crate::{
    Exhausted, Grammar, Item, Preferences, ProductionId, Reason, Ruling, Sets, Symbol, TerminalId,
};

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

/// Leaves the conflicts of an LR(1) automaton to run time, except for those of causes with a proved
/// ambiguity that nothing settles. Examples avoid the token `unwritable`.
pub fn defer_conflicts(
    grammar: &Grammar,
    sets: &Sets,
    automaton: &mut Automaton,
    unwritable: Option<TerminalId>,
) {
    let preferences = Preferences::new(grammar);
    let proofs = Proofs::new(grammar, sets, automaton, unwritable, Search::UntilError);
    for proof in &proofs.preferred {
        automaton.preferred.extend(proof.reasons(grammar));
    }

    for (index, conflict) in std::mem::take(&mut automaton.conflicts)
        .into_iter()
        .enumerate()
    {
        if proofs.is_ambiguous[index] {
            automaton.conflicts.push(conflict);
            continue;
        }

        let actions = ordered_actions(grammar, automaton, &conflict, &preferences, &proofs);

        // A shift goes first by default, so a reduction in front of one is a preference's doing.
        if let Some(&Action::Reduce(first)) = actions.first()
            && conflict.shift
        {
            let sources = preferences.sources(grammar, first);
            automaton.preferred.extend(sources);
        }

        // A token that `nonassoc` refuses stays refused, whatever else wants it.
        let action = action_mut(automaton, conflict.state, conflict.terminal);
        if *action != Action::Reject {
            *action = Action::Try(actions);
        }
    }

    revive_outranked(grammar, automaton, &preferences);
    automaton.preferred.arrange();
    automaton.preferred.dedup();
}

/// The actions of a conflict, best first: by what was proved, then by rank, and then as in yacc.
fn ordered_actions(
    grammar: &Grammar,
    automaton: &Automaton,
    conflict: &Conflict,
    preferences: &Preferences,
    proofs: &Proofs,
) -> Vec<Action> {
    let state = &automaton.states[conflict.state.index()];
    let shift = state.transition(Symbol::Terminal(conflict.terminal));
    let mut actions = Vec::from_iter(shift.filter(|_| conflict.shift).map(Action::Shift));
    actions.extend(conflict.reductions.iter().copied().map(Action::Reduce));

    let serves = |action: &Action, item: Item| match *action {
        Action::Shift(target) => {
            let kernel = &automaton.states[target.index()].kernel;
            kernel.iter().any(|moved| moved.retreated() == item)
        }
        Action::Reduce(production) => grammar.end_of(production) == item,
        _ => false,
    };

    // An action goes further back for each proved ambiguity that it loses to a rival here. The sort
    // is stable, so equal keys stay in yacc's order.
    let mut keyed = Vec::new();
    for action in &actions {
        let defeats = proofs.preferred.iter().filter(|proof| {
            serves(action, proof.loser.item)
                && actions.iter().any(|rival| serves(rival, proof.winner.item))
        });
        let rank = match *action {
            Action::Reduce(production) => preferences.rank(production),
            _ => 0,
        };
        keyed.push(((defeats.count(), u32::MAX - rank), action.clone()));
    }

    keyed.arrange_by(|&(key, _)| key);
    keyed.into_iter().map(|(_, action)| action).collect()
}

/// With one token to go by, `#[prefer]` had to give up the other reduction, and with it any input
/// that only that one leads to. Here it becomes the second choice.
fn revive_outranked(grammar: &Grammar, automaton: &mut Automaton, preferences: &Preferences) {
    for settlement in std::mem::take(&mut automaton.settlements) {
        let Settlement {
            state,
            terminal,
            production,
            reason: Reason::Preferred(winner),
            ..
        } = settlement
        else {
            automaton.settlements.push(settlement);
            continue;
        };

        // A reduction that precedence rules out stays out. So does one in a conflict that remains,
        // which is going to be reported.
        let can_shift = automaton.states[state.index()]
            .transition(Symbol::Terminal(terminal))
            .is_some();
        let is_ruled_out = can_shift
            && matches!(
                grammar.ruling(terminal, production),
                Some(Ruling::Shift | Ruling::Reject)
            );
        let is_in_conflict = automaton
            .conflicts
            .iter()
            .any(|conflict| conflict.state == state && conflict.terminal == terminal);
        let action = action_mut(automaton, state, terminal);
        if is_ruled_out || is_in_conflict || *action == Action::Reject {
            automaton.settlements.push(settlement);
            continue;
        }

        match action {
            Action::Try(actions) => actions.push(Action::Reduce(production)),
            first => *first = Action::Try(vec![first.clone(), Action::Reduce(production)]),
        }
        let sources = preferences.sources(grammar, winner);
        automaton.preferred.extend(sources);
    }
}

fn action_mut(automaton: &mut Automaton, state: StateId, terminal: TerminalId) -> &mut Action {
    let actions = &mut automaton.states[state.index()].actions;
    let position = actions.binary_search_by_key(&terminal, |&(on, _)| on);
    &mut actions[position.expect("a contested token has an action")].1
}

/// The plan of `adaptive`, which takes the first alternative that leads to a full parse, with the
/// alternatives in an order that finds the preferred readings first.
///
/// Preferred productions go before their siblings. Where two readings of one input part above the
/// preferred production, the production that leads to it goes before its rival too.
pub fn preferred_first(
    grammar: &Grammar,
    sets: &Sets,
    unwritable: Option<TerminalId>,
) -> Result<Plan, Exhausted> {
    let mut reordered = grammar.without_preferences();
    let automaton = lr::build(&reordered, sets, Class::Minimal(1))?;
    let proofs = Proofs::new(grammar, sets, &automaton, unwritable, Search::Exhaustive).preferred;

    for lhs in grammar.nonterminal_ids() {
        let order = reordered.productions_of_mut(lhs);
        order.arrange_by(|&id| !grammar.production(id).preferred);
    }
    for proof in &proofs {
        let (way, rival) = proof.parting(grammar);
        move_up(&mut reordered, way[way.len() - 1], Some(rival));
    }
    let mut plan = topdown::build(&reordered, sets, Method::Adaptive)?;

    // Indirect left recursion makes a plan choose before it comes to the rule in which the readings
    // part. Then the whole way there must go first.
    if !proofs.iter().all(|proof| proof.holds_in(grammar, &plan)) {
        for proof in proofs.iter().filter(|it| !it.holds_in(grammar, &plan)) {
            for production in proof.parting(grammar).0 {
                move_up(&mut reordered, production, None);
            }
        }
        plan = topdown::build(&reordered, sets, Method::Adaptive)?;
    }

    // What no order has honoured is not credited, so its author is told.
    for proof in &proofs {
        if proof.holds_in(grammar, &plan) {
            plan.preferred.extend(proof.reasons(grammar));
        }
    }
    Ok(plan)
}

/// Puts `production` before its sibling `rival`, or with none, before all its siblings.
fn move_up(grammar: &mut Grammar, production: ProductionId, rival: Option<ProductionId>) {
    let order = grammar.productions_of_mut(grammar.production(production).lhs);
    let position = |wanted| order.iter().position(|&id| id == wanted);
    if let (Some(from), Some(to)) = (position(production), rival.map_or(Some(0), position))
        && to < from
    {
        order[to..=from].rotate_right(1);
    }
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
enum Search {
    /// Until an ambiguity turns up that nothing settles.
    UntilError,
    Exhaustive,
}

/// What the searches for ambiguity found among the conflicts of an automaton.
struct Proofs {
    /// By conflict: whether its cause has an ambiguity that nothing settles.
    is_ambiguous: Vec<bool>,
    /// The ambiguities that `#[prefer]` settles.
    preferred: Vec<PreferredReading>,
}

/// Two readings of one input, of which the first has more preferred productions.
struct PreferredReading {
    winner: Reading,
    loser: Reading,
}

impl PreferredReading {
    /// The productions of the winner from the top down, as far as the first in which the loser
    /// differs, and what the loser has in place of that one.
    fn parting(&self, grammar: &Grammar) -> (Vec<ProductionId>, ProductionId) {
        let mut way = top_down_order(grammar, &self.winner);
        let other = top_down_order(grammar, &self.loser);
        let differs = way.iter().zip(&other).position(|(won, lost)| won != lost);
        let differs = differs.expect("two trees of one rule differ somewhere");

        way.truncate(differs + 1);
        (way, other[differs])
    }

    /// Whether `plan` reads the input in a way that is as preferred as the winner.
    fn holds_in(&self, grammar: &Grammar, plan: &Plan) -> bool {
        let entry = self.winner.entry(grammar);
        let score = |events: &[Event]| preferred_in(grammar, events).len();
        counterexample::run_plan(grammar, plan, entry, &self.winner.tokens())
            .is_some_and(|events| score(&events) >= score(&self.winner.events))
    }

    /// The preferred productions that the winner has more of.
    fn reasons(&self, grammar: &Grammar) -> Vec<ProductionId> {
        let mut reasons = preferred_in(grammar, &self.winner.events);
        for shared in preferred_in(grammar, &self.loser.events) {
            if let Some(position) = reasons.iter().position(|&id| id == shared) {
                reasons.swap_remove(position);
            }
        }
        reasons
    }
}

fn preferred_in(grammar: &Grammar, events: &[Event]) -> Vec<ProductionId> {
    let preferred = |event: &Event| match *event {
        Event::Reduce(id) if grammar.production(id).preferred => Some(id),
        _ => None,
    };
    events.iter().filter_map(preferred).collect()
}

impl Proofs {
    fn new(
        grammar: &Grammar,
        sets: &Sets,
        automaton: &Automaton,
        unwritable: Option<TerminalId>,
        search: Search,
    ) -> Self {
        let mut proofs = Self {
            is_ambiguous: vec![false; automaton.conflicts.len()],
            preferred: Vec::new(),
        };
        if automaton.conflicts.is_empty() {
            return proofs;
        }

        let explainer = Explainer::new(grammar, sets, automaton, unwritable);
        let clashes = counterexample::clashes(grammar, automaton);
        let causes = counterexample::causes(grammar, sets, clashes);
        let budget = (SEARCH_BUDGET / causes.len()).clamp(LEAST_PER_CAUSE, MOST_PER_CAUSE);

        for cause in causes {
            if proofs.finds_ambiguity(grammar, &explainer, cause.clashes, budget, search) {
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
        budget: usize,
        search: Search,
    ) -> bool {
        let mut is_ambiguous = false;
        let mut settled = Vec::new();
        for _ in 0..ROUNDS {
            if clashes.is_empty() || is_ambiguous && search == Search::UntilError {
                break;
            }
            let Ambiguity::Proved { clash, readings } =
                explainer.ambiguity(&seeds(&clashes), budget)
            else {
                break;
            };

            let is_alike = |other: &Clash| other.items == clash.items;
            settled.extend(clashes.iter().filter(|it| is_alike(it)).cloned());
            clashes.retain(|other| !is_alike(other));

            let [mut winner, mut loser] = readings;
            let score = |reading: &Reading| preferred_in(grammar, &reading.events).len();
            if score(&winner) == score(&loser) {
                is_ambiguous = true;
                continue;
            }
            if score(&winner) < score(&loser) {
                std::mem::swap(&mut winner, &mut loser);
            }

            self.preferred.push(PreferredReading { winner, loser });
        }

        if is_ambiguous || settled.is_empty() || search == Search::Exhaustive {
            return is_ambiguous;
        }
        let outcome = explainer.unsettled_ambiguity(&settled, budget);
        matches!(outcome, Ambiguity::Proved { .. })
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
