//! Runs an automaton with every action of its open conflicts, on all the stacks that this gives.

use crate::lr::{Action, Automaton, StateId};
use crate::sorted::Arrange;
use crate::{Associativity, Grammar, Item, ProductionId, Symbol, TerminalId};

/// How far a stack may grow between two tokens. Empty productions that are in conflict could
/// otherwise be reduced for ever.
const EMPTY_PHRASES: u32 = 8;
/// How many stacks one token may leave. The lowest are found first, and kept.
const MOST_STACKS: usize = 256;

crate::id! {
    /// A stack of states. Equal stacks have one id.
    StackId
}

/// The top of a stack. All stacks together form a tree, whose roots are the start states.
#[derive(Clone, Copy)]
struct Top {
    state: StateId,
    below: StackId,
    height: u32,
    /// The latest stack to be pushed onto this one.
    child: Option<StackId>,
    /// The one that was pushed onto `below` before this one.
    sibling: Option<StackId>,
    /// The last round of [`Stacks::advance`] that came by.
    round: usize,
}

/// What is left after a token.
pub(super) struct Advanced {
    /// Sorted.
    pub stacks: Vec<StackId>,
    /// Whether `nonassoc` stopped some reading.
    pub rejected: bool,
}

pub(super) struct Stacks<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    /// By state, the position of its first conflict, or of the first after it.
    first_conflict: Vec<usize>,
    tops: Vec<Top>,
    round: usize,
    /// How much work it has done.
    pub steps: usize,
}

impl<'a> Stacks<'a> {
    /// Stack `i` holds just the start state of entry `i`.
    pub fn new(grammar: &'a Grammar, automaton: &'a Automaton) -> Self {
        let start = |entry| Top {
            state: StateId::new(entry),
            below: StackId::new(entry),
            height: 0,
            child: None,
            sibling: None,
            round: 0,
        };

        // Conflicts are sorted by state. One more entry at the end closes the last state's range.
        let mut first_conflict = Vec::new();
        for (position, conflict) in automaton.conflicts.iter().enumerate() {
            first_conflict.resize(conflict.state.index() + 1, position);
        }
        first_conflict.resize(automaton.states.len() + 1, automaton.conflicts.len());

        Self {
            grammar,
            automaton,
            first_conflict,
            tops: (0..grammar.entries().len()).map(start).collect(),
            round: 0,
            steps: 0,
        }
    }

    /// The items that are under way on top of `stack`.
    pub fn kernel(&self, stack: StackId) -> &'a [Item] {
        &self.automaton.states[self.tops[stack.index()].state.index()].kernel
    }

    /// The tokens on which the top of `stack` has an action.
    pub fn lookaheads(&self, stack: StackId) -> impl Iterator<Item = TerminalId> + use<'a> {
        let state = &self.automaton.states[self.tops[stack.index()].state.index()];
        state.actions.iter().map(|&(terminal, _)| terminal)
    }

    /// Every way for `stacks` to take `terminal`.
    pub fn advance(&mut self, stacks: &[StackId], terminal: TerminalId) -> Advanced {
        let mut advanced = Advanced {
            stacks: Vec::new(),
            rejected: false,
        };

        let mut highest = 0;
        for stack in stacks {
            highest = highest.max(self.tops[stack.index()].height);
        }

        // Stamping each stack with the round saves a set of those that have been seen.
        self.round += 1;
        let mut pending = stacks.to_vec();
        let mut done = 0;
        while done < pending.len() && advanced.stacks.len() < MOST_STACKS && done < 16 * MOST_STACKS
        {
            let stack = pending[done];
            done += 1;

            let top = &mut self.tops[stack.index()];
            if top.round == self.round || top.height > highest + EMPTY_PHRASES {
                continue;
            }
            top.round = self.round;
            let state = top.state;

            let actions = match self.automaton.states[state.index()].action(terminal) {
                Some(Action::Try(actions)) => &actions[..],
                Some(Action::Reject) => {
                    let associativity =
                        self.grammar.precedence(terminal).map(|it| it.associativity);
                    advanced.rejected |= associativity == Some(Associativity::NonAssociative);
                    continue;
                }
                Some(action) => std::slice::from_ref(action),
                None => continue,
            };

            for action in actions {
                match *action {
                    Action::Shift(target) => advanced.stacks.push(self.push(stack, target)),
                    Action::Reduce(production) => {
                        pending.extend(self.finish(stack, self.grammar.end_of(production)))
                    }
                    _ => debug_assert!(false, "the automaton looks at one token"),
                }
            }

            // The table holds only one action of a conflict. If that is one of these reductions,
            // its stack comes up twice, and the stamp drops the second.
            for &production in self.contenders(state, terminal) {
                pending.extend(self.finish(stack, self.grammar.end_of(production)));
            }
        }

        self.steps += 1 + done;
        if advanced.stacks.len() > 1 {
            advanced.stacks.arrange();
        }
        advanced
    }

    /// The stack once `item`, which is under way on top of `stack`, has been read to its end and
    /// reduced. There is none after an entry's.
    pub fn finish(&mut self, mut stack: StackId, item: Item) -> Option<StackId> {
        let mut popped = 0;
        while popped < item.dot {
            stack = self.tops[stack.index()].below;
            popped += 1;
        }

        let lhs = self.grammar.production(item.production).lhs;
        let state = &self.automaton.states[self.tops[stack.index()].state.index()];
        let target = state.transition(Symbol::Nonterminal(lhs))?;
        Some(self.push(stack, target))
    }

    /// The reductions of the open conflict over `terminal`, if there is one.
    fn contenders(&self, state: StateId, terminal: TerminalId) -> &'a [ProductionId] {
        let mut position = self.first_conflict[state.index()];
        let end = self.first_conflict[state.index() + 1];

        while position < end {
            let conflict = &self.automaton.conflicts[position];
            if conflict.terminal.0 == terminal.0 {
                return &conflict.reductions;
            }
            position += 1;
        }
        &[]
    }

    fn push(&mut self, below: StackId, state: StateId) -> StackId {
        let base = self.tops[below.index()];

        // A stack that exists already is reused, which is what makes ids comparable.
        let mut next = base.child;
        while let Some(known) = next {
            let top = &self.tops[known.index()];
            if top.state.0 == state.0 {
                return known;
            }
            next = top.sibling;
        }

        let stack = StackId::new(self.tops.len());
        self.tops[below.index()].child = Some(stack);
        self.tops.push(Top {
            state,
            below,
            height: base.height + 1,
            child: None,
            sibling: base.child,
            round: 0,
        });
        stack
    }
}
