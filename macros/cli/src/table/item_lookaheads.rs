//! The lookaheads of every item, which are for people to read: building an automaton needs only
//! those of reductions.

use sentential_analysis::lr::{Automaton, closure};
use sentential_analysis::{Grammar, Item, Sets, Symbol, TerminalSet};
use std::collections::{BTreeMap, BTreeSet};

/// By state, the tokens that can follow each item, found by propagating them until nothing grows.
pub fn lookaheads(
    grammar: &Grammar,
    sets: &Sets,
    automaton: &Automaton,
) -> Vec<BTreeMap<Item, TerminalSet>> {
    let empty = TerminalSet::new(grammar.terminal_count());
    let mut states = Vec::new();
    let mut pending = BTreeSet::new();
    for (index, state) in automaton.states.iter().enumerate() {
        let mut items = BTreeMap::new();
        for item in closure(grammar, &state.kernel) {
            items.insert(item, empty.clone());
            pending.insert((index, item));
        }
        states.push(items);
    }

    while let Some((state, item)) = pending.pop_first() {
        let [next, ref rest @ ..] = *grammar.rest(item) else {
            continue;
        };
        let own = states[state][&item].clone();
        let mut spread = |state: usize, item: Item, tokens: &TerminalSet| {
            if let Some(known) = states[state].get_mut(&item)
                && known.union_with(tokens)
            {
                pending.insert((state, item));
            }
        };

        // An item keeps its lookaheads when its dot moves.
        if let Some(target) = automaton.states[state].transition(next) {
            let advanced = Item {
                dot: item.dot + 1,
                ..item
            };
            spread(target.index(), advanced, &own);
        }

        // The items that it predicts are followed by the rest of it.
        if let Symbol::Nonterminal(predicted) = next
            && sets.all_productive(&grammar.production(item.production).rhs)
        {
            let (mut after, can_be_empty) = sets.first_of(rest);
            if can_be_empty {
                after.union_with(&own);
            }
            for &production in grammar.productions_of(predicted) {
                spread(state, Item { production, dot: 0 }, &after);
            }
        }
    }
    states
}
