//! The pairs of stacks that two readings of one input can have, after they part at a conflict.
//!
//! ```text
//! s ::= a "," "(" X | b "," "[" X | b "," "(" Y
//! a ::= N
//! b ::= N
//! ```
//!
//! After `N "," "("` one stack takes `X` and another `Y`. Both readings shift each token at the
//! same time, so their stacks can be cut at the same places. Such a cut is a **joint**: a state of
//! each. What happens above a joint does not depend on what lies below, so it is explored once, and
//! the joints form a graph whose paths are the pairs of stacks. Nesting is followed exactly, to any
//! depth. The walk gives up only if one reading keeps pushing while the other reduces.
//!
//! Most of the time both stacks end in the same states, and that part is not walked. A phrase that
//! both read alike is one step over its nonterminal. If they part inside it, that is at a conflict,
//! and the walk starts from each of those anyway.

use super::machine::{Machine, Moves};
use crate::lr::StateId;
use crate::{ProductionId, Symbol, TerminalSet};
use std::collections::HashMap;

/// How many steps the walk may take.
const BUDGET: usize = 100_000;
/// The most states that one stack may have between two joints.
const MAX_BETWEEN: usize = 16;

/// A state of each stack, at one place of the input.
pub(super) type Joint = [StateId; 2];

/// A joint, and what each stack holds above it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Layer {
    pub base: Joint,
    pub above: [Vec<StateId>; 2],
}

#[derive(Default)]
pub(super) struct Forks {
    /// The joints that have something other than one stack below them, in the order found.
    pub joints: Vec<Joint>,
    /// What can lie right below each of those. The first leads most quickly to a common stack.
    below: HashMap<Joint, Vec<Layer>>,
    /// Whether these are all.
    pub is_complete: bool,
}

impl Forks {
    pub fn new(machine: &Machine) -> Self {
        let mut any = TerminalSet::new(machine.grammar.terminal_count());
        for terminal in machine.grammar.terminal_ids() {
            any.insert(terminal);
        }

        let mut walk = ForkWalk {
            machine,
            any,
            forks: Self {
                is_complete: true,
                ..Self::default()
            },
            choices: vec![None; machine.automaton.states.len()],
            pending: Vec::new(),
            seen: HashMap::new(),
            waiting: HashMap::new(),
            shifted: HashMap::new(),
            steps: 0,
        };

        for conflict in &machine.automaton.conflicts {
            let mut next = TerminalSet::new(machine.grammar.terminal_count());
            next.insert(conflict.terminal);
            walk.add(Layer::at([conflict.state; 2]), 0, next);
        }

        let mut done = 0;
        while done < walk.pending.len() && walk.forks.is_complete {
            walk.explore(&walk.pending[done].clone());
            walk.forks.is_complete &= walk.steps <= BUDGET;
            done += 1;
        }
        walk.forks
    }

    /// All that can lie right below `joint`. Below two equal states, the stacks may be one.
    pub fn below(&self, machine: &Machine, joint: Joint) -> Vec<Layer> {
        let mut layers = Vec::new();
        if joint[0] == joint[1] {
            let predecessors = &machine.predecessors[joint[0].index()];
            layers.extend(predecessors.iter().map(|&state| Layer::at([state; 2])));
        }
        layers.extend(self.below.get(&joint).into_iter().flatten().cloned());
        layers
    }
}

impl Layer {
    pub fn at(base: Joint) -> Self {
        let above = [Vec::new(), Vec::new()];
        Self { base, above }
    }

    fn tops(&self) -> Joint {
        [0, 1].map(|side| self.above[side].last().copied().unwrap_or(self.base[side]))
    }

    /// Whether the two stacks are the same as far as they are known.
    fn is_common(&self) -> bool {
        self.base[0] == self.base[1] && self.above[0] == self.above[1]
    }

    /// This layer with `upper` on top.
    fn under(&self, upper: &Self) -> Self {
        let mut whole = self.clone();
        for side in 0..2 {
            whole.above[side].push(upper.base[side]);
            whole.above[side].extend(&upper.above[side]);
        }
        whole
    }
}

/// The tops of two stacks, between two tokens.
#[derive(Clone)]
struct Pair {
    layer: Layer,
    /// How many states on top were pushed on both stacks alike.
    alike: usize,
    /// The tokens that may come next.
    next: TerminalSet,
}

/// A reduction, or else a shift, with the tokens on which a state may make it.
#[derive(Clone)]
struct Choice {
    reduction: Option<ProductionId>,
    tokens: TerminalSet,
}

/// A move of both stacks that pops a joint, and so depends on what lies below it.
#[derive(Clone)]
struct Popping {
    layer: Layer,
    reductions: [Option<ProductionId>; 2],
    next: TerminalSet,
}

struct ForkWalk<'w> {
    machine: &'w Machine<'w>,
    forks: Forks,
    /// Every terminal.
    any: TerminalSet,
    /// By state, once they are needed.
    choices: Vec<Option<Vec<Choice>>>,
    pending: Vec<Pair>,
    /// The tokens with which each layer has been queued, by how much of it is alike.
    seen: HashMap<(Layer, usize), TerminalSet>,
    waiting: HashMap<Joint, Vec<Popping>>,
    /// The tokens that have been shifted from each layer.
    shifted: HashMap<Layer, TerminalSet>,
    steps: usize,
}

impl ForkWalk<'_> {
    fn add(&mut self, layer: Layer, alike: usize, mut next: TerminalSet) {
        self.steps += 1;
        if layer.above[0].len().max(layer.above[1].len()) > MAX_BETWEEN + alike {
            self.forks.is_complete = false;
            return;
        }

        let count = self.machine.grammar.terminal_count();
        let known = self.seen.entry((layer.clone(), alike));
        let known = known.or_insert_with(|| TerminalSet::new(count));
        next.subtract(known);
        if known.union_with(&next) {
            self.pending.push(Pair { layer, alike, next });
        }
    }

    fn explore(&mut self, pair: &Pair) {
        let tops = pair.layer.tops();
        if pair.alike > 0 {
            self.go_on_alike(&pair.layer, pair.alike);
            return self.end_alike(pair);
        }

        let firsts = self.choices(tops[0]);
        let seconds = self.choices(tops[1]);
        for first in &firsts {
            for second in &seconds {
                // One stack becomes two only by different moves.
                if pair.layer.is_common() && first.reduction == second.reduction {
                    continue;
                }

                let mut next = pair.next.clone();
                next.intersect_with(&first.tokens);
                next.intersect_with(&second.tokens);
                if next.is_empty() {
                    continue;
                }

                match [first.reduction, second.reduction] {
                    [None, None] => self.shift(&pair.layer, next),
                    reductions => self.reduce(Popping {
                        layer: pair.layer.clone(),
                        reductions,
                        next,
                    }),
                }
            }
        }
    }

    /// Moves both stacks, which end in one state, on in the productions that began below the
    /// `alike` states on top. Those that began within them are phrases that both read alike.
    fn go_on_alike(&mut self, layer: &Layer, alike: usize) {
        let machine = self.machine;
        let state = &machine.automaton.states[layer.tops()[0].index()];
        for &item in state.kernel.iter().filter(|item| item.dot as usize > alike) {
            if let Some(&symbol) = machine.grammar.rest(item).first()
                && let Some(target) = state.transition(symbol)
            {
                let mut layer = layer.clone();
                layer.above.iter_mut().for_each(|side| side.push(target));
                self.add(layer, alike + 1, self.any.clone());
            }
        }
    }

    /// Ends those of the same productions that are complete.
    fn end_alike(&mut self, pair: &Pair) {
        for Choice { reduction, tokens } in self.choices(pair.layer.tops()[0]) {
            if self.length(reduction) > pair.alike {
                self.reduce(Popping {
                    layer: pair.layer.clone(),
                    reductions: [reduction; 2],
                    next: tokens,
                });
            }
        }
    }

    /// How many states a move pops.
    fn length(&self, reduction: Option<ProductionId>) -> usize {
        reduction.map_or(0, |it| self.machine.grammar.production(it).rhs.len())
    }

    fn reduce(&mut self, popping: Popping) {
        self.steps += 1;
        let machine = self.machine;
        let lengths = popping.reductions.map(|it| self.length(it));

        let Layer { base, above } = &popping.layer;

        // The move pops the joint. It is made over each layer that is known to lie below, and waits
        // for those that `link` finds later.
        if (0..2).any(|side| lengths[side] > above[side].len()) {
            self.waiting.entry(*base).or_default().push(popping.clone());
            for below in self.forks.below(machine, *base) {
                self.reduce_over(&below, &popping);
            }
            return;
        }

        let mut layer = popping.layer.clone();
        for side in 0..2 {
            if let Some(production) = popping.reductions[side] {
                layer.above[side].truncate(above[side].len() - lengths[side]);
                let lhs = machine.grammar.production(production).lhs;
                let target = machine.goto(layer.tops()[side], lhs);
                layer.above[side].push(target);
            }
        }

        // Stacks that have become alike again are as if they had never parted.
        if layer.is_common() {
            return;
        }
        self.add(layer, 0, popping.next);
    }

    fn reduce_over(&mut self, below: &Layer, popping: &Popping) {
        if self.steps <= BUDGET {
            self.reduce(Popping {
                layer: below.under(&popping.layer),
                reductions: popping.reductions,
                next: popping.next.clone(),
            });
        }
    }

    /// Moves both stacks over each of the tokens `next`, and over each phrase that begins with one.
    fn shift(&mut self, layer: &Layer, mut next: TerminalSet) {
        let machine = self.machine;
        let tops = layer.tops();

        // The tops are a joint themselves, which all the layers that end in it can share.
        let mut layer = layer.clone();
        if layer.above.iter().all(|side| !side.is_empty()) {
            let mut lower = layer.clone();
            lower.above.iter_mut().for_each(|side| _ = side.pop());
            self.link(tops, lower);
            if tops[0] == tops[1] {
                return self.go_on_alike(&layer, 0);
            }
            layer = Layer::at(tops);
        }

        let count = machine.grammar.terminal_count();
        let known = self.shifted.entry(layer.clone());
        let known = known.or_insert_with(|| TerminalSet::new(count));
        next.subtract(known);
        if !known.union_with(&next) {
            return;
        }

        let second = &machine.automaton.states[tops[1].index()];
        for &(symbol, one) in &machine.automaton.states[tops[0].index()].transitions {
            let can_come = match symbol {
                Symbol::Terminal(terminal) => next.contains(terminal),
                Symbol::Nonterminal(phrase) => machine.sets.first(phrase).intersects(&next),
            };
            if can_come && let Some(other) = second.transition(symbol) {
                self.enter(&layer, [one, other]);
            }
        }
    }

    /// Records that a symbol leads from `layer` to `joint`, and goes on from there.
    fn enter(&mut self, layer: &Layer, joint: Joint) {
        let is_alike = joint[0] == joint[1];
        if !self.link(joint, layer.clone()) {
            return;
        }

        let any = self.any.clone();
        if is_alike {
            self.add(layer.under(&Layer::at(joint)), 1, any);
        } else {
            self.add(Layer::at(joint), 0, any);
        }
    }

    /// Records that `layer` can lie below `joint`, and tells whether that is new.
    fn link(&mut self, joint: Joint, layer: Layer) -> bool {
        self.steps += 1;

        // `Forks::below` has this case from the automaton's predecessors.
        if layer.above[0].is_empty() && layer.is_common() && joint[0] == joint[1] {
            return false;
        }

        let known = self.forks.below.entry(joint).or_default();
        if known.contains(&layer) {
            return false;
        }
        if known.is_empty() {
            self.forks.joints.push(joint);
        }
        known.push(layer.clone());

        for popping in self.waiting.get(&joint).cloned().unwrap_or_default() {
            self.reduce_over(&layer, &popping);
        }
        true
    }

    fn choices(&mut self, state: StateId) -> Vec<Choice> {
        let machine = self.machine;
        let find = || {
            let mut choices: Vec<Choice> = Vec::new();
            for &(token, _) in &machine.automaton.states[state.index()].actions {
                let Moves { shift, reductions } = machine.moves(state, token);
                for reduction in reductions.into_iter().map(Some).chain(shift.map(|_| None)) {
                    let known = choices.iter().position(|it| it.reduction == reduction);
                    let position = known.unwrap_or_else(|| {
                        let tokens = TerminalSet::new(machine.grammar.terminal_count());
                        choices.push(Choice { reduction, tokens });
                        choices.len() - 1
                    });
                    choices[position].tokens.insert(token);
                }
            }
            choices
        };
        self.choices[state.index()].get_or_insert_with(find).clone()
    }
}
