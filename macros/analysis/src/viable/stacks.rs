//! Finds a stack of an LR parser on which some tokens can come and others cannot.
//!
//! ```text
//! text ::= "'" hole SINGLE | "`" hole BACK
//! hole ::= "{" "}"
//! ```
//!
//! The state after `"}"` reduces on both `SINGLE` and `BACK`, and yet no input can go on with both.
//! What decides lies deeper in the stack. So the search starts with only the top of the stack
//! known, and runs the parser on each token until a reduction pops all that is known. Then it tries
//! each state that can lie below, the same one for both tokens. All that it needs to remember of a
//! run is the reduction that is under way, so the search is finite, and exact whatever states were
//! merged.

use super::forks::{Forks, Joint, Layer};
use super::machine::Machine;
use super::shortest::TOO_LONG;
use super::{Opening, Recogniser, Shortest};
use crate::lr::{Automaton, StateId};
use crate::sorted::SortedSet;
use crate::{Grammar, NonterminalId, Sets, Symbol, TerminalId};
use std::cell::{Cell, OnceCell};
use std::collections::HashSet;

/// How many stacks and moves all the searches over one automaton may try.
const BUDGET: usize = 600_000;
/// How many moves may be made on what is known of one stack. Only a cycle of rules takes so many.
const MOVE_LIMIT: usize = 500;
/// A search stops at this many stacks, which is enough to pick a short example from.
const EXAMPLES: usize = 24;

/// Whether two tokens can come at one place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Meeting {
    /// It is proved that they cannot.
    Never,
    /// Either can come after this.
    After(Opening),
    /// Neither a proof nor an example was found.
    Unknown,
}

/// The searches over one automaton.
pub struct StackSearch<'a> {
    machine: Machine<'a>,
    shortest: Shortest<'a>,
    /// The states in which the parser looks at a token for the first time: those that start an
    /// entry, and those that a token leads to.
    tops: Vec<StateId>,
    routes: OnceCell<Vec<Route>>,
    forks: OnceCell<Forks>,
    /// Whether a run has reached the limit on moves, after which nothing counts as proved.
    was_cut_short: Cell<bool>,
    fuel: Cell<usize>,
}

/// The shortest input that leads to a state.
#[derive(Clone, Copy)]
struct Route {
    length: u32,
    /// The state before, which a start state lacks.
    from: Option<StateId>,
}

/// What a stack must do with some tokens.
#[derive(Clone, Copy)]
struct Demand<'a> {
    tokens: &'a [TerminalId],
    /// Whether it must take them all. If not, it must refuse one.
    takes: bool,
}

impl<'a> Demand<'a> {
    fn taking(tokens: &'a [TerminalId]) -> Self {
        Self {
            tokens,
            takes: true,
        }
    }
}

/// How far the parser has got with the tokens of a demand.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Attempt {
    /// The demand is met, whatever lies deeper.
    Met,
    /// A reduction has popped all that is known of the stack.
    Reducing {
        /// How many of the tokens have been shifted.
        taken: usize,
        /// How many states down lies the one that the reduction uncovers.
        depth: usize,
        lhs: NonterminalId,
    },
}

/// The tops of two stacks, known down to `bottom`. Each serves one demand. Unless readings have
/// parted at a conflict, the two are one stack.
#[derive(Clone)]
struct Suffix {
    bottom: Joint,
    attempts: [Attempt; 2],
    /// The position of the suffix that is one joint shorter.
    above: Option<usize>,
    /// What each stack holds between the two bottoms.
    between: [Vec<StateId>; 2],
}

/// What a search came to.
struct Found {
    /// Prefixes that leave stacks which meet the demands, the shortest first.
    openings: Vec<Opening>,
    /// Whether it is proved that there is no such stack.
    is_impossible: bool,
}

impl<'a> StackSearch<'a> {
    /// Prepares the searches. The automaton must look one token ahead, and may have conflicts.
    /// Examples hold `unwritable` only where they must.
    pub fn new(
        grammar: &'a Grammar,
        sets: &'a Sets,
        automaton: &'a Automaton,
        unwritable: Option<TerminalId>,
    ) -> Self {
        let mut search = Self {
            machine: Machine {
                grammar,
                sets,
                automaton,
                predecessors: automaton.predecessors(),
            },
            shortest: Shortest::new(grammar, unwritable),
            tops: Vec::new(),
            routes: OnceCell::new(),
            forks: OnceCell::new(),
            was_cut_short: Cell::new(false),
            fuel: Cell::new(BUDGET),
        };

        search.tops = (0..automaton.states.len())
            .map(StateId::new)
            .filter(|&state| {
                !matches!(
                    search.machine.entered_by(state),
                    Some(Symbol::Nonterminal(_))
                )
            })
            .collect();
        search
    }

    /// Whether some input can go on with `first` and also with `second`.
    pub fn meeting(&self, first: TerminalId, second: TerminalId) -> Meeting {
        let demands = [
            Demand::taking(std::slice::from_ref(&first)),
            Demand::taking(std::slice::from_ref(&second)),
        ];
        let found = self.search(demands, &Forks::default());
        if let Some(opening) = found.openings.into_iter().next() {
            return Meeting::After(opening);
        }

        // However many stacks an input has, they all have its last token on top.
        let has_one_stack = self.machine.automaton.conflicts.is_empty();
        if found.is_impossible && (has_one_stack || !self.follow_one_token(first, second)) {
            return Meeting::Never;
        }

        // After a conflict each token may come on another stack.
        let forks = self.forks.get_or_init(|| Forks::new(&self.machine));
        let found = self.search(demands, forks);

        // A phrase that is spelled for one stack need not suit the other.
        let shows_both = |opening: &Opening| {
            let expected = self.recognise(opening).map(|it| it.expected());
            expected.is_some_and(|set| set.contains(first) && set.contains(second))
        };
        match found.openings.into_iter().find(shows_both) {
            Some(opening) => Meeting::After(opening),
            None if found.is_impossible && forks.is_complete => Meeting::Never,
            None => Meeting::Unknown,
        }
    }

    /// Whether there is a token after which each of the two can come on some stack.
    fn follow_one_token(&self, first: TerminalId, second: TerminalId) -> bool {
        let before = |token: TerminalId| -> Vec<Symbol> {
            let tops = self
                .tops
                .iter()
                .filter(|&&top| self.machine.acts_on(top, token));
            tops.filter_map(|&top| self.machine.entered_by(top))
                .collect()
        };
        let before_second = before(second);
        before(first).iter().any(|it| before_second.contains(it))
    }

    /// A prefix that can go on with all of `wanted`, and cannot with `rival`.
    pub fn without(&self, wanted: &[TerminalId], rival: TerminalId) -> Option<Opening> {
        // Another stack of the same input might take the rival.
        let is_sure = |opening: &Opening| {
            self.machine.automaton.conflicts.is_empty()
                || self
                    .recognise(opening)
                    .is_some_and(|it| !it.expected().contains(rival))
        };
        let found = self.search_without(wanted, rival);
        found.openings.into_iter().find(is_sure)
    }

    /// Whether it is proved that `rival` can come wherever `wanted` can.
    pub fn always_beside(&self, wanted: TerminalId, rival: TerminalId) -> bool {
        self.search_without(&[wanted], rival).is_impossible
    }

    fn search_without(&self, wanted: &[TerminalId], rival: TerminalId) -> Found {
        let refusing = Demand {
            tokens: &[rival],
            takes: false,
        };
        self.search([Demand::taking(wanted), refusing], &Forks::default())
    }

    fn recognise(&self, opening: &Opening) -> Option<Recogniser<'a>> {
        Recogniser::after(self.machine.grammar, self.machine.sets, opening)
    }

    fn search(&self, demands: [Demand; 2], forks: &Forks) -> Found {
        let mut suffixes = Vec::new();
        let mut seen = HashSet::new();
        let mut add =
            |suffixes: &mut Vec<Suffix>, layer: Layer, above, of: &dyn Fn(usize) -> Vec<_>| {
                let firsts = of(0);
                let seconds = if firsts.is_empty() { Vec::new() } else { of(1) };
                for &first in &firsts {
                    for &second in &seconds {
                        let attempts = [first, second];
                        if seen.insert((layer.base, attempts)) {
                            let between = layer.above.clone();
                            suffixes.push(Suffix {
                                bottom: layer.base,
                                attempts,
                                above,
                                between,
                            });
                        }
                    }
                }
            };

        // The search starts from every top on which the wanted tokens have an action.
        let is_top = |joint: &Joint| joint.iter().all(|it| self.tops.binary_search(it).is_ok());
        let parted = forks.joints.iter().copied().filter(is_top);
        for joint in self.tops.iter().map(|&top| [top; 2]).chain(parted) {
            let may_act = |side: usize| {
                !demands[side].takes || self.machine.acts_on(joint[side], demands[side].tokens[0])
            };
            if may_act(0) && may_act(1) {
                let attempts = |side: usize| self.attempts(vec![joint[side]], 0, demands[side]);
                add(&mut suffixes, Layer::at(joint), None, &attempts);
            }
        }

        // A suffix grows downwards until both demands are met, whatever lies deeper.
        let mut complete = Vec::new();
        let mut done = 0;
        while done < suffixes.len() && self.fuel.get() > 0 && complete.len() < EXAMPLES {
            let Suffix {
                bottom, attempts, ..
            } = suffixes[done];
            if attempts == [Attempt::Met; 2] {
                complete.push(done);
            } else if !self.was_cut_short.get() {
                for layer in forks.below(&self.machine, bottom) {
                    self.fuel.set(self.fuel.get().saturating_sub(1));
                    let resumed =
                        |side: usize| self.resume_over(attempts[side], &layer, side, demands[side]);
                    add(&mut suffixes, layer.clone(), Some(done), &resumed);
                }
            }
            done += 1;
        }

        let is_impossible =
            complete.is_empty() && done == suffixes.len() && !self.was_cut_short.get();

        // Two stacks that have parted are spelled differently, so each gives an opening.
        let mut openings: Vec<Opening> = Vec::new();
        let sides = if forks.joints.is_empty() { 1 } else { 2 };
        for index in complete {
            for side in 0..sides {
                let stack = self.stack(&suffixes, index, side, forks);
                if let Some(opening) = self.opening(stack[0], &stack[1..]) {
                    let length = opening.tokens.len();
                    let position = openings.partition_point(|other| other.tokens.len() <= length);
                    openings.insert(position, opening);
                }
            }
        }
        Found {
            openings,
            is_impossible,
        }
    }

    /// One stack of the suffix at `index`, from where the two are in one state up to its top.
    fn stack(&self, suffixes: &[Suffix], index: usize, side: usize, forks: &Forks) -> Vec<StateId> {
        let mut stack = Vec::new();
        for index in std::iter::successors(Some(index), |&index| suffixes[index].above) {
            stack.push(suffixes[index].bottom[side]);
            stack.extend(&suffixes[index].between[side]);
        }

        // Routes lead to single states, so the walk goes on down to where the stacks are in one.
        let mut bottom = suffixes[index].bottom;
        while bottom[0] != bottom[1] {
            let Layer { base, above } = forks.below(&self.machine, bottom).swap_remove(0);
            stack = [&[base[side]], &above[side][..], &stack].concat();
            bottom = base;
        }
        stack
    }

    /// What becomes of `attempt` as the states of one side of `layer` turn up below it.
    fn resume_over(
        &self,
        attempt: Attempt,
        layer: &Layer,
        side: usize,
        demand: Demand,
    ) -> Vec<Attempt> {
        let mut attempts = vec![attempt];
        for &below in layer.above[side].iter().rev().chain([&layer.base[side]]) {
            let mut resumed = Vec::new();
            for attempt in attempts {
                resumed.append(&mut self.resume(attempt, below, demand));
            }

            // Many ways through conflicts end alike, and would multiply from state to state.
            attempts = resumed.into_iter().collect::<SortedSet<_>>().to_vec();
        }
        attempts
    }

    /// What becomes of `attempt` once it is known that `below` is the next state down.
    fn resume(&self, attempt: Attempt, below: StateId, demand: Demand) -> Vec<Attempt> {
        match attempt {
            Attempt::Met => vec![attempt],
            Attempt::Reducing { taken, depth, lhs } if depth > 1 => {
                let depth = depth - 1;
                vec![Attempt::Reducing { taken, depth, lhs }]
            }
            Attempt::Reducing { taken, lhs, .. } => {
                self.attempts(vec![below, self.machine.goto(below, lhs)], taken, demand)
            }
        }
    }

    /// Runs the parser on the top of a stack, every way that a conflict allows, and returns the
    /// runs that may yet meet `demand`.
    fn attempts(&self, stack: Vec<StateId>, taken: usize, demand: Demand) -> Vec<Attempt> {
        let mut attempts = Vec::new();
        let mut runs = vec![(stack, taken)];
        for _ in 0..MOVE_LIMIT.min(self.fuel.get()) {
            self.fuel.set(self.fuel.get().saturating_sub(1));
            let Some((stack, taken)) = runs.pop() else {
                return attempts;
            };
            let Some(&token) = demand.tokens.get(taken) else {
                // All the tokens are taken, which ends a run that was meant to refuse one.
                attempts.extend(demand.takes.then_some(Attempt::Met));
                continue;
            };

            let moves = self.machine.moves(stack[stack.len() - 1], token);
            match moves.shift {
                Some(target) => runs.push(([&stack[..], &[target]].concat(), taken + 1)),
                None if moves.reductions.is_empty() && !demand.takes => attempts.push(Attempt::Met),
                None => {}
            }
            for production in moves.reductions {
                let production = self.machine.grammar.production(production);
                let lhs = production.lhs;
                let length = production.rhs.len();
                if length < stack.len() {
                    let kept = &stack[..stack.len() - length];
                    let target = self.machine.goto(kept[kept.len() - 1], lhs);
                    runs.push(([kept, &[target]].concat(), taken));
                } else {
                    let depth = length + 1 - stack.len();
                    attempts.push(Attempt::Reducing { taken, depth, lhs });
                }
            }
        }

        self.was_cut_short.set(true);
        attempts
    }

    /// A short prefix that leads to `bottom`, and on through the states `above`.
    fn opening(&self, bottom: StateId, above: &[StateId]) -> Option<Opening> {
        let routes = self.routes.get_or_init(|| self.find_routes());
        if routes[bottom.index()].length >= TOO_LONG {
            return None;
        }

        let down = std::iter::successors(Some(bottom), |state| routes[state.index()].from);
        let mut stack: Vec<StateId> = down.collect();
        stack.reverse();
        stack.extend(above);

        let symbols: Vec<Symbol> = stack
            .iter()
            .filter_map(|&it| self.machine.entered_by(it))
            .collect();
        Some(Opening {
            entry: stack[0].index(),
            tokens: self.shortest.spell(&symbols)?,
        })
    }

    fn find_routes(&self) -> Vec<Route> {
        let unreached = Route {
            length: TOO_LONG,
            from: None,
        };
        let mut routes = vec![unreached; self.machine.automaton.states.len()];
        let mut queue: Vec<_> = (0..self.machine.grammar.entries().len())
            .map(StateId::new)
            .collect();
        for start in &queue {
            routes[start.index()].length = 0;
        }

        let mut done = 0;
        while let Some(&state) = queue.get(done) {
            done += 1;
            for &(symbol, target) in &self.machine.automaton.states[state.index()].transitions {
                let length = routes[state.index()].length + self.shortest.length(&[symbol]);
                if length < routes[target.index()].length {
                    let from = Some(state);
                    routes[target.index()] = Route { length, from };
                    queue.push(target);
                }
            }
        }
        routes
    }
}
