//! Inputs that show why a parser cannot decide.
//!
//! ```text
//! e ::= e "+" e | "1";        1 + 1 • + 1
//! ```
//!
//! At the dot the parser can end `e "+" e` or go on with it, and the input has a tree for each.
//!
//! A conflict of either kind of parser is a [`Clash`] between two items. An [`Explainer`] looks for
//! one input with a tree through each item, which proves the grammar ambiguous, or else for two
//! inputs that agree up to the choice. Every search has a budget in steps, and nothing that
//! precedence or greed has ruled out is ever called ambiguous.

mod causes;
mod context;
mod enumerate;
mod frontier;
mod loss;
mod reading;
mod routes;
mod run;
mod unify;
mod yields;

pub use causes::{Cause, Clash, causes, clashes};
pub use loss::{Choice, Mended, Sentence};
pub use reading::{Event, Reading};
pub use run::{run_automaton, run_plan};
pub(crate) use run::{run_automaton_within, run_plan_within};
pub use unify::Ambiguity;

use crate::lr::{Automaton, StateId};
use crate::{Grammar, Item, Sets, Symbol, TerminalId};
use context::Climber;
use reading::Spine;
use routes::Routes;
use yields::{NEVER, Yields};

/// The searches over one grammar.
pub struct Explainer<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    routes: Routes<'a>,
    /// The shortest phrases, with no demand on how they begin.
    shortest: Yields<'a>,
    /// By nonterminal, the cost of the shortest input around it.
    around: Vec<u32>,
    /// By state, the cost of the shortest input that leads to it.
    distance: Vec<u32>,
    outlook: unify::Outlook,
}

impl<'a> Explainer<'a> {
    /// Prepares the searches. The automaton supplies viable prefixes and what declarations have
    /// settled, so for a top-down parser any automaton of the same grammar will do. Examples
    /// hold `unwritable` only where they must.
    pub fn new(
        grammar: &'a Grammar,
        sets: &'a Sets,
        automaton: &'a Automaton,
        unwritable: Option<TerminalId>,
    ) -> Self {
        let routes = Routes::new(grammar, automaton);
        let shortest = Yields::new(grammar, &[], unwritable);
        let around = shortest.around();
        let distance = routes.distances(&shortest);
        let outlook = unify::Outlook::new(grammar, sets, &shortest);

        Self {
            grammar,
            sets,
            routes,
            shortest,
            around,
            distance,
            outlook,
        }
    }

    /// Two shortest inputs, one through each item, that agree up to the choice and in the lookahead
    /// after it.
    pub fn shared_prefix(&self, clash: &Clash) -> Option<[Reading; 2]> {
        self.through(
            clash.items,
            &self.states_with(clash.state, clash.items),
            &clash.lookahead,
        )
    }

    /// A shortest input in which `lookahead` follows the dot of `item`, in the given state or else
    /// in any.
    pub fn example(
        &self,
        item: Item,
        state: Option<StateId>,
        lookahead: &[TerminalId],
    ) -> Option<Reading> {
        let [reading, _] =
            self.through([item; 2], &self.states_with(state, [item; 2]), lookahead)?;
        Some(reading)
    }

    /// The shortest phrase of `symbols`, unless it is too long to show.
    pub fn phrase(&self, symbols: &[Symbol]) -> Option<Vec<TerminalId>> {
        if self.shortest.least(symbols) >= NEVER {
            return None;
        }

        let mut events = Vec::new();
        self.shortest
            .spell(symbols, self.shortest.free(), &mut events);
        Some(reading::tokens(&events))
    }

    /// Whether the parser could follow `reading`, were it free to take any action of an unsettled
    /// conflict.
    pub fn allows(&self, reading: &Reading) -> bool {
        self.routes.allows(reading)
    }

    fn states_with(&self, state: Option<StateId>, items: [Item; 2]) -> Vec<StateId> {
        match state {
            Some(state) => vec![state],
            None => self
                .routes
                .states(|state| items.iter().all(|&item| self.routes.holds(state, item))),
        }
    }

    /// Prefers readings that declarations allow, but a conflict in a state that they cut off has no
    /// such reading.
    fn through(
        &self,
        items: [Item; 2],
        states: &[StateId],
        lookahead: &[TerminalId],
    ) -> Option<[Reading; 2]> {
        let yields = self.shortest.beginning_with(lookahead);
        let mut ruled_out = None;

        for links in Climber::from_items(self, &yields, states, items) {
            let readings = links.map(|links| Spine::default().finish(&links, &yields));
            if readings.iter().all(|reading| self.allows(reading)) {
                return Some(readings);
            }
            ruled_out.get_or_insert(readings);
        }
        ruled_out
    }
}
