//! Finds a stack of an LR parser on which some tokens can come and others cannot.
//!
//! ```text
//! text ::= "'" hole SINGLE | "`" hole BACK
//! hole ::= "{" "}"
//! ```
//!
//! The state after `"}"` reduces on both `SINGLE` and `BACK`, and yet no input can go on with both.
//! What decides lies deeper in the stack. So the search starts with only the top of the stack known,
//! and runs the parser on each token until a reduction pops all that is known. Then it tries each
//! state that can lie below, the same one for both tokens. All that it needs to remember of a run is
//! the reduction that is under way, so the search is finite, and exact whatever states were merged.

use super::forks::Forks;
use super::shortest::TOO_LONG;
use super::{Opening, Recogniser, Shortest};
use crate::lr::{Action, Automaton, StateId};
use crate::{Grammar, NonterminalId, ProductionId, Sets, Symbol, TerminalId};
use std::cell::{Cell, OnceCell};
use std::collections::HashSet;

/// How many stacks one search may try.
const BUDGET: usize = 100_000;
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
    pub(super) grammar: &'a Grammar,
    sets: &'a Sets,
    pub(super) automaton: &'a Automaton,
    shortest: Shortest<'a>,
    pub(super) predecessors: Vec<Vec<StateId>>,
    /// The states in which the parser looks at a token for the first time: those that start an
    /// entry, and those that a token leads to.
    tops: Vec<StateId>,
    routes: OnceCell<Vec<Route>>,
    forks: OnceCell<Forks>,
    /// Whether a run has reached the limit on moves, after which nothing counts as proved.
    was_cut_short: Cell<bool>,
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
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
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

/// The top of a stack, known down to `bottom`.
#[derive(Clone, Copy)]
struct Suffix {
    bottom: StateId,
    attempts: [Attempt; 2],
    /// The position of the suffix that is one state shorter.
    above: Option<usize>,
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
            grammar,
            sets,
            automaton,
            shortest: Shortest::new(grammar, unwritable),
            predecessors: automaton.predecessors(),
            tops: Vec::new(),
            routes: OnceCell::new(),
            forks: OnceCell::new(),
            was_cut_short: Cell::new(false),
        };
        search.tops = (0..automaton.states.len())
            .map(StateId::new)
            .filter(|&state| !matches!(search.entered_by(state), Some(Symbol::Nonterminal(_))))
            .collect();
        search
    }

    /// Whether some input can go on with `first` and also with `second`.
    pub fn meeting(&self, first: TerminalId, second: TerminalId) -> Meeting {
        let found = self.search([Demand::taking(&[first]), Demand::taking(&[second])]);
        if let Some(opening) = found.openings.into_iter().next() {
            return Meeting::After(opening);
        }

        // However many stacks an input has, they all have its last token on top.
        if found.is_impossible && !self.follow_one_token(first, second) {
            return Meeting::Never;
        }

        // After a conflict one input has several stacks, and each token may come on another.
        let forks = self.forks.get_or_init(|| Forks::new(self));
        let mut is_proved = found.is_impossible && forks.is_complete;
        for suspect in forks.suspects(self, first, second).take(EXAMPLES) {
            is_proved = false;
            let Some(mut opening) = self.opening(suspect.conflict, &[]) else {
                continue;
            };
            opening.tokens.extend(suspect.tokens);

            let expected = self.recognise(&opening).map(|it| it.expected());
            if expected.is_some_and(|set| set.contains(first) && set.contains(second)) {
                return Meeting::After(opening);
            }
        }

        if is_proved {
            Meeting::Never
        } else {
            Meeting::Unknown
        }
    }

    /// Whether there is a token after which each of the two can come on some stack.
    fn follow_one_token(&self, first: TerminalId, second: TerminalId) -> bool {
        let before = |token: TerminalId| -> Vec<Symbol> {
            let tops = self.tops.iter().filter(|&&top| self.acts_on(top, token));
            tops.filter_map(|&top| self.entered_by(top)).collect()
        };
        let before_second = before(second);
        before(first).iter().any(|it| before_second.contains(it))
    }

    /// A prefix that can go on with all of `wanted`, and cannot with `rival`.
    pub fn without(&self, wanted: &[TerminalId], rival: TerminalId) -> Option<Opening> {
        // Another stack of the same input might take the rival.
        let is_sure = |opening: &Opening| {
            self.automaton.conflicts.is_empty()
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
        self.search([Demand::taking(wanted), refusing])
    }

    fn recognise(&self, opening: &Opening) -> Option<Recogniser<'a>> {
        Recogniser::after(self.grammar, self.sets, opening)
    }

    fn search(&self, demands: [Demand; 2]) -> Found {
        let mut suffixes = Vec::new();
        let mut seen = HashSet::new();
        let mut add = |suffixes: &mut Vec<Suffix>, bottom, above, of: &dyn Fn(usize) -> Vec<_>| {
            let firsts = of(0);
            let seconds = if firsts.is_empty() { Vec::new() } else { of(1) };
            for &first in &firsts {
                for &second in &seconds {
                    let attempts = [first, second];
                    if seen.insert((bottom, attempts)) {
                        suffixes.push(Suffix {
                            bottom,
                            attempts,
                            above,
                        });
                    }
                }
            }
        };
        for &top in &self.tops {
            let attempts = |which: usize| self.attempts(vec![top], 0, demands[which]);
            add(&mut suffixes, top, None, &attempts);
        }

        let mut complete = Vec::new();
        let mut done = 0;
        while let Some(&suffix) = suffixes.get(done)
            && done < BUDGET
            && complete.len() < EXAMPLES
        {
            if suffix.attempts == [Attempt::Met; 2] {
                complete.push(done);
            } else if !self.was_cut_short.get() {
                for &below in &self.predecessors[suffix.bottom.index()] {
                    let attempts =
                        |which: usize| self.resume(suffix.attempts[which], below, demands[which]);
                    add(&mut suffixes, below, Some(done), &attempts);
                }
            }
            done += 1;
        }

        let is_impossible =
            complete.is_empty() && done == suffixes.len() && !self.was_cut_short.get();
        let mut openings: Vec<Opening> = Vec::new();
        for index in complete {
            let states = std::iter::successors(Some(index), |&index| suffixes[index].above);
            let stack: Vec<StateId> = states.map(|index| suffixes[index].bottom).collect();
            if let Some(opening) = self.opening(stack[0], &stack[1..]) {
                let length = opening.tokens.len();
                let position = openings.partition_point(|other| other.tokens.len() <= length);
                openings.insert(position, opening);
            }
        }
        Found {
            openings,
            is_impossible,
        }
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
                self.attempts(vec![below, self.goto(below, lhs)], taken, demand)
            }
        }
    }

    /// Runs the parser on the top of a stack, every way that a conflict allows, and returns the
    /// runs that may yet meet `demand`.
    fn attempts(&self, stack: Vec<StateId>, taken: usize, demand: Demand) -> Vec<Attempt> {
        let mut attempts = Vec::new();
        let mut runs = vec![(stack, taken)];
        for _ in 0..MOVE_LIMIT {
            let Some((stack, taken)) = runs.pop() else {
                return attempts;
            };
            let Some(&token) = demand.tokens.get(taken) else {
                attempts.extend(demand.takes.then_some(Attempt::Met));
                continue;
            };

            let moves = self.moves(stack[stack.len() - 1], token);
            match moves.shift {
                Some(target) => runs.push(([&stack[..], &[target]].concat(), taken + 1)),
                None if moves.reductions.is_empty() && !demand.takes => attempts.push(Attempt::Met),
                None => {}
            }
            for production in moves.reductions {
                let production = self.grammar.production(production);
                let lhs = production.lhs;
                let length = production.rhs.len();
                if length < stack.len() {
                    let kept = &stack[..stack.len() - length];
                    let target = self.goto(kept[kept.len() - 1], lhs);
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

    /// All that the parser may do in `state` on `token`.
    pub(super) fn moves(&self, state: StateId, token: TerminalId) -> Moves {
        let conflicts = &self.automaton.conflicts;
        let row = &self.automaton.states[state.index()];
        let mut moves = Moves::default();

        if let Ok(found) =
            conflicts.binary_search_by_key(&(state, token), |it| (it.state, it.terminal))
        {
            let shift = row.transition(Symbol::Terminal(token));
            moves.shift = shift.filter(|_| conflicts[found].shift);
            moves.reductions.clone_from(&conflicts[found].reductions);
        } else if let Ok(found) = row.actions.binary_search_by_key(&token, |&(on, _)| on) {
            match row.actions[found].1 {
                Action::Shift(target) => moves.shift = Some(target),
                Action::Reduce(production) => moves.reductions.push(production),
                _ => {}
            }
        }
        moves
    }

    pub(super) fn acts_on(&self, state: StateId, token: TerminalId) -> bool {
        let moves = self.moves(state, token);
        moves.shift.is_some() || !moves.reductions.is_empty()
    }

    pub(super) fn goto(&self, state: StateId, lhs: NonterminalId) -> StateId {
        self.automaton.states[state.index()]
            .transition(Symbol::Nonterminal(lhs))
            .expect("a reduction uncovers a state that awaits its left side")
    }

    /// The symbol that leads to `state`. A start state has none.
    fn entered_by(&self, state: StateId) -> Option<Symbol> {
        let item = self.automaton.states[state.index()].kernel[0];
        let position = item.dot.checked_sub(1)?;
        Some(self.grammar.production(item.production).rhs[position as usize])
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

        let symbols: Vec<Symbol> = stack.iter().filter_map(|&it| self.entered_by(it)).collect();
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
        let mut routes = vec![unreached; self.automaton.states.len()];
        let mut queue: Vec<_> = (0..self.grammar.entries().len())
            .map(StateId::new)
            .collect();
        for start in &queue {
            routes[start.index()].length = 0;
        }

        let mut done = 0;
        while let Some(&state) = queue.get(done) {
            done += 1;
            for &(symbol, target) in &self.automaton.states[state.index()].transitions {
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

/// What a parser may do in one state on one token. Only a conflict leaves it a choice.
#[derive(Default)]
pub(super) struct Moves {
    pub shift: Option<StateId>,
    pub reductions: Vec<ProductionId>,
}
