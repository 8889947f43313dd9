//! Bottom-up parsers. Every construction yields the same [`Automaton`].
//!
//! All start from the LR(0) states (`cores`), choose how many copies of each to make (`layout`),
//! find the tokens on which each copy reduces (`lookaheads`), and decide between actions
//! (`settle`). The copies are chosen by `canonical` or by `minimal`.

mod automaton;
mod budget;
mod canonical;
mod contest;
mod cores;
mod inspect;
mod items;
mod lanes;
mod layout;
mod lookaheads;
mod minimal;
mod origins;
mod peek;
mod prefixes;
mod settle;
mod split;

pub use automaton::{Action, Automaton, Class, Conflict, Settlement, State, StateId};
pub use cores::closure;
pub use inspect::{Divergence, divergences, usable_productions};

use crate::{Exhausted, Grammar, Sets, TerminalSet};
use cores::Cores;
use layout::Layout;

/// Builds one automaton for all the entries of a grammar. A grammar outside `class` gets one with
/// conflicts.
///
/// Conflicts and settlements are sorted by state and terminal. Under `Minimal(k)`, precedence and
/// greed rule on the first token before any other is looked at, and a conflict that `k` tokens
/// cannot settle gets no `Peek` at all. Once one such conflict is found, the search for the others
/// is brief, so some that are listed might have been settled. Under `Unbounded` this is the
/// LR(1) automaton, whose conflicts [`crate::unbounded`] leaves to run time.
pub fn build(grammar: &Grammar, sets: &Sets, class: Class) -> Result<Automaton, Exhausted> {
    let cores = Cores::new(grammar, sets)?;
    let layout = if class == Class::Canonical {
        canonical::layout(&cores)?
    } else {
        Layout::unsplit(&cores)
    };

    let lookaheads = match class {
        Class::Lr0 => {
            let mut all = TerminalSet::new(grammar.terminal_count());
            for terminal in grammar.terminal_ids() {
                all.insert(terminal);
            }
            lookaheads::by_production(&cores, &|_| all.clone())
        }
        Class::Slr => lookaheads::by_production(&cores, &|id| {
            sets.follow(grammar.production(id).lhs).clone()
        }),
        Class::Lalr | Class::Canonical => lookaheads::exact(&cores, &layout),
        Class::Minimal(k) => return minimal::automaton(&cores, layout, k.into()),
        Class::Unbounded => return minimal::automaton(&cores, layout, 1),
    };

    Ok(settle::automaton(&cores, &layout, &lookaheads))
}
