//! Turns states and their lookaheads into actions, and records what was settled and what was not.

use super::contest::{Contest, Fate, Winner};
use super::cores::{Core, Cores};
use super::layout::{CoreCopy, Layout};
use super::lookaheads::Lookaheads;
use super::{Action, Automaton, Conflict, Settlement, State, StateId};
use crate::{ProductionId, Reason, Ruling, Symbol, TerminalId, TerminalSet};

/// The automaton that looks one token ahead.
pub(super) fn automaton(cores: &Cores, layout: &Layout, lookaheads: &Lookaheads) -> Automaton {
    debug_assert_eq!(layout.states.len(), lookaheads.len());

    let mut automaton = Automaton {
        states: Vec::new(),
        conflicts: Vec::new(),
        settlements: Vec::new(),
        preferred: Vec::new(),
        overruled: None,
    };
    for (copy, lookaheads) in layout.states.iter().zip(lookaheads) {
        let state = state(cores, copy, lookaheads, &mut automaton);
        automaton.states.push(state);
    }
    automaton
}

/// The tokens that the actions of one state want.
pub(super) struct Demand {
    /// Those that at least one action wants.
    pub wanted: TerminalSet,
    /// Those that several do.
    pub contested: TerminalSet,
}

impl Demand {
    /// The demand in a copy of `core` whose reductions have these `lookaheads`.
    pub fn new(cores: &Cores, core: &Core, lookaheads: &[TerminalSet]) -> Self {
        let mut wanted = core.shifts.clone();
        let mut contested = TerminalSet::new(cores.grammar.terminal_count());
        for lookahead in lookaheads {
            contested.union_with_common(&wanted, lookahead);
            wanted.union_with(lookahead);
        }

        Self { wanted, contested }
    }
}

/// The next state of `automaton`, to which its conflicts and settlements are added.
fn state(
    cores: &Cores,
    copy: &CoreCopy,
    lookaheads: &[TerminalSet],
    automaton: &mut Automaton,
) -> State {
    let core = cores.get(copy.core);
    let demand = Demand::new(cores, core, lookaheads);

    let mut transitions = Vec::with_capacity(core.transitions.len());
    let mut index = 0;
    while index < core.transitions.len() {
        transitions.push((core.transitions[index].symbol, copy.targets[index]));
        index += 1;
    }

    // Tokens and transitions are in the same order, so each shift takes the next transition.
    let mut next_shift = 0;
    let mut actions = Vec::with_capacity(demand.wanted.len());
    for terminal in demand.wanted.iter() {
        let mut action = if core.shifts.contains(terminal) {
            debug_assert!(matches!(
                core.transitions[next_shift].symbol,
                Symbol::Terminal(shifted) if shifted.0 == terminal.0
            ));
            next_shift += 1;
            Action::Shift(copy.targets[next_shift - 1])
        } else {
            let mut index = 0;
            while !lookaheads[index].contains(terminal) {
                index += 1;
            }

            let production = core.reductions[index].production;
            if cores.grammar.bars(production, terminal) {
                Action::Reject
            } else {
                Action::Reduce(production)
            }
        };

        if demand.contested.contains(terminal) {
            let reductions = claimants(core, lookaheads, terminal);
            let contest = Contest::new(cores, core, terminal, &reductions);
            match decide(&contest, terminal, &reductions, automaton) {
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

/// The reductions that want `terminal`.
fn claimants(core: &Core, lookaheads: &[TerminalSet], terminal: TerminalId) -> Vec<ProductionId> {
    core.reductions
        .iter()
        .zip(lookaheads)
        .filter(|(_, lookahead)| lookahead.contains(terminal))
        .map(|(reduction, _)| reduction.production)
        .collect()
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

    // A contested token has no taker only if every claim is barred.
    let winner = outcome.winner.unwrap_or(Winner::Reject);

    let mut standing = Vec::new();
    for (index, &production) in reductions.iter().enumerate() {
        let settlement = |ruling, reason| Settlement {
            state,
            terminal,
            production,
            ruling,
            reason,
        };
        let settlements = &mut automaton.settlements;

        let fate = contest.fate(index, outcome);
        match fate {
            Fate::Ruled(ruling) => settlements.push(settlement(ruling, Reason::Precedence)),
            Fate::LostToGreed => {
                for &greedy in &contest.claims[index].greedy {
                    settlements.push(settlement(Ruling::Shift, Reason::Greedy(greedy)));
                }
            }
            Fate::Outranked(by) => {
                settlements.push(settlement(Ruling::Shift, Reason::Preferred(reductions[by])));
            }
            Fate::Barred | Fate::Unsettled => {}
        }
        if fate.stands() {
            standing.push(production);
        }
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
