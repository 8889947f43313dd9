//! Turns states and their lookaheads into actions, and records what was settled and what was not.

use super::contest::{Contest, Fate, Winner};
use super::cores::{Core, Cores};
use super::layout::{Layout, Node};
use super::lookaheads::Lookaheads;
use super::{Action, Automaton, Conflict, Settlement, State, StateId};
use crate::{ProductionId, Reason, Ruling, Symbol, TerminalId, TerminalSet};

/// The automaton that looks one token ahead.
pub(super) fn automaton(cores: &Cores, layout: &Layout, lookaheads: &Lookaheads) -> Automaton {
    let mut automaton = Automaton {
        states: Vec::new(),
        conflicts: Vec::new(),
        settlements: Vec::new(),
    };
    for (node, lookaheads) in layout.states.iter().zip(lookaheads) {
        let state = state(cores, node, lookaheads, &mut automaton);
        automaton.states.push(state);
    }
    automaton
}

/// The tokens that at least one action of a state wants, and those that several do.
pub(super) fn wanted_and_contested(
    cores: &Cores,
    core: &Core,
    lookaheads: &[TerminalSet],
) -> [TerminalSet; 2] {
    let (mut wanted, mut contested) = (
        core.shifts.clone(),
        TerminalSet::new(cores.grammar.terminal_count()),
    );
    for lookahead in lookaheads {
        contested.union_with_common(&wanted, lookahead);
        wanted.union_with(lookahead);
    }
    [wanted, contested]
}

/// The reductions that want `terminal`.
fn claimants(core: &Core, lookaheads: &[TerminalSet], terminal: TerminalId) -> Vec<ProductionId> {
    let reductions = core.reductions.iter().zip(lookaheads);
    reductions
        .filter(|(_, lookahead)| lookahead.contains(terminal))
        .map(|(reduction, _)| reduction.0)
        .collect()
}

fn state(
    cores: &Cores,
    node: &Node,
    lookaheads: &[TerminalSet],
    automaton: &mut Automaton,
) -> State {
    let core = &cores.list[node.core];
    let [wanted, contested] = wanted_and_contested(cores, core, lookaheads);
    let mut actions = Vec::with_capacity(wanted.len());
    let mut transitions: Vec<(Symbol, StateId)> = Vec::with_capacity(core.transitions.len());
    while transitions.len() < core.transitions.len() {
        let index = transitions.len();
        transitions.push((core.transitions[index].symbol, StateId(node.targets[index])));
    }
    let mut shifts = 0;
    for terminal in wanted.iter() {
        let mut action = if core.shifts.contains(terminal) {
            shifts += 1;
            Action::Shift(StateId(node.targets[shifts - 1]))
        } else {
            let mut index = 0;
            while !lookaheads[index].contains(terminal) {
                index += 1;
            }
            Action::Reduce(core.reductions[index].0)
        };
        if contested.contains(terminal) {
            let reductions = claimants(core, lookaheads, terminal);
            match decide(
                &Contest::new(cores, core, terminal, &reductions),
                terminal,
                &reductions,
                automaton,
            ) {
                Winner::Shift => {}
                Winner::Claim(index) => action = Action::Reduce(reductions[index]),
                Winner::Reject => action = Action::Reject,
            }
        }
        actions.push((terminal, action));
    }
    State {
        kernel: core.kernel.to_vec(),
        transitions,
        actions,
    }
}

/// Holds a contest in the state that is about to be added.
fn decide(
    contest: &Contest,
    terminal: TerminalId,
    reductions: &[ProductionId],
    automaton: &mut Automaton,
) -> Winner {
    let state = StateId::new(automaton.states.len());
    let outcome = contest.outcome(&vec![true; reductions.len()]);
    let winner = outcome.winner.expect("a contested token has a taker");
    let mut standing = Vec::new();
    for (index, &production) in reductions.iter().enumerate() {
        let mut record = |ruling, reason| {
            automaton.settlements.push(Settlement {
                state,
                terminal,
                production,
                ruling,
                reason,
            });
        };
        let fate = contest.fate(index, outcome);
        match fate {
            Fate::Ruled(ruling) => record(ruling, Reason::Precedence),
            Fate::LostToGreed => {
                contest.claims[index]
                    .greedy
                    .iter()
                    .for_each(|&greedy| record(Ruling::Shift, Reason::Greedy(greedy)));
            }
            Fate::Unsettled => {}
        }
        standing.extend(fate.stands().then_some(production));
    }
    if outcome.conflict {
        automaton.conflicts.push(Conflict {
            state,
            terminal,
            shift: winner == Winner::Shift,
            reductions: standing,
        });
    }
    winner
}
