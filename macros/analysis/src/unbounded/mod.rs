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
//!
//! One order serves all inputs that meet a conflict. So the parser is then tried on further inputs
//! with two trees, and a preference that it cannot be made to follow is an error.

mod proofs;

use crate::counterexample::{Event, Reading, run_automaton_within, run_plan_within};
use crate::lr::{self, Action, Automaton, Class, Conflict, Settlement, StateId};
use crate::sorted::Arrange;
use crate::topdown::{self, Method, Plan};
use crate::{
    Exhausted, Grammar, Item, Preferences, ProductionId, Reason, Ruling, Sets, Symbol, TerminalId,
};
use proofs::{PreferredReading, Proofs, Search, Trial};

/// How many steps a trial may take for each event of its example. A trial backtracks, which hidden
/// left recursion can keep up for ever, and an audit makes many.
const STEPS_PER_EVENT: usize = 8;

/// Leaves the conflicts of an LR(1) automaton to run time, except for those of causes with a proved
/// ambiguity that nothing settles. Examples avoid the token `unwritable`.
pub fn defer_conflicts(
    grammar: &Grammar,
    sets: &Sets,
    automaton: &mut Automaton,
    unwritable: Option<TerminalId>,
) {
    let mut proofs = Proofs::new(grammar, sets, automaton, unwritable, Search::UntilError);
    if proofs.preferred.is_empty() || proofs.is_ambiguous.contains(&true) {
        defer(grammar, automaton, &proofs);
    } else {
        let build = |proofs: &Proofs| {
            let mut deferred = automaton.clone();
            defer(grammar, &mut deferred, proofs);
            Ok(deferred)
        };
        let audited = proofs.audit(grammar, sets, automaton, unwritable, &build);
        *automaton = audited.expect("ordering actions has no budget");
        let overruled = proofs.overruled(grammar, automaton).next();
        automaton.overruled = overruled;
    }

    for proof in &proofs.preferred {
        automaton.preferred.extend(proof.reasons(grammar));
    }
    automaton.preferred.arrange();
    automaton.preferred.dedup();
}

impl Trial for Automaton {
    fn run(&self, grammar: &Grammar, reading: &Reading) -> Option<Vec<Event>> {
        let budget = STEPS_PER_EVENT * reading.events.len();
        run_automaton_within(
            grammar,
            self,
            reading.entry(grammar),
            &reading.tokens(),
            budget,
        )
    }
}

impl Trial for Plan {
    fn run(&self, grammar: &Grammar, reading: &Reading) -> Option<Vec<Event>> {
        // A plan also spends steps on calls, choices and returns.
        let budget = 4 * STEPS_PER_EVENT * reading.events.len();
        run_plan_within(
            grammar,
            self,
            reading.entry(grammar),
            &reading.tokens(),
            budget,
        )
    }
}

/// Turns each conflict that is no unsettled ambiguity into an [`Action::Try`].
fn defer(grammar: &Grammar, automaton: &mut Automaton, proofs: &Proofs) {
    let preferences = Preferences::new(grammar);
    for (index, conflict) in std::mem::take(&mut automaton.conflicts)
        .into_iter()
        .enumerate()
    {
        if proofs.is_ambiguous[index] {
            automaton.conflicts.push(conflict);
            continue;
        }

        let actions = ordered_actions(grammar, automaton, &conflict, &preferences, proofs);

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

    // An action goes further back for each proved ambiguity that it loses to a rival here. Proofs
    // with another lookahead only break ties. The sort is stable, so equal keys stay in yacc's
    // order.
    let mut keyed = Vec::new();
    for action in &actions {
        let defeats = proofs.preferred.iter().filter(|proof| {
            serves(action, proof.loser.item)
                && actions.iter().any(|rival| serves(rival, proof.winner.item))
        });
        let on_this_token = defeats
            .clone()
            .filter(|proof| proof.lookahead == conflict.terminal);
        let rank = match *action {
            Action::Reduce(production) => preferences.rank(production),
            _ => 0,
        };
        let key = (on_this_token.count(), defeats.count(), u32::MAX - rank);
        keyed.push((key, action.clone()));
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
    let automaton = lr::build(&grammar.without_preferences(), sets, Class::Minimal(1))?;
    let mut proofs = Proofs::new(grammar, sets, &automaton, unwritable, Search::Exhaustive);
    let build = |proofs: &Proofs| ordered_plan(grammar, sets, &proofs.preferred);
    let mut plan = proofs.audit(grammar, sets, &automaton, unwritable, &build)?;

    // What no order has honoured is not credited, so its author is told. That takes an error if
    // the preference is opposed by another, or has its credit from another input.
    for proof in &proofs.preferred {
        if proof.holds_in(grammar, &plan) {
            plan.preferred.extend(proof.reasons(grammar));
        }
    }
    let overruled = proofs
        .overruled(grammar, &plan)
        .find(|it| it.rival.is_some() || plan.preferred.contains(&it.production));
    plan.overruled = overruled;
    Ok(plan)
}

fn ordered_plan(
    grammar: &Grammar,
    sets: &Sets,
    proofs: &[PreferredReading],
) -> Result<Plan, Exhausted> {
    let mut reordered = grammar.without_preferences();
    for lhs in grammar.nonterminal_ids() {
        let order = reordered.productions_of_mut(lhs);
        order.arrange_by(|&id| !grammar.production(id).preferred);
    }
    for proof in proofs {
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
