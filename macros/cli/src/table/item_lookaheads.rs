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
    let items = |kernel| {
        closure(grammar, kernel)
            .into_iter()
            .map(|item| (item, empty.clone()))
            .collect()
    };
    let mut states: Vec<BTreeMap<_, _>> = automaton
        .states
        .iter()
        .map(|state| items(&state.kernel))
        .collect();
    let mut pending: BTreeSet<_> = states
        .iter()
        .enumerate()
        .flat_map(|(state, items)| items.keys().map(move |&item| (state, item)))
        .collect();
    while let Some((state, item)) = pending.pop_first() {
        let [next, ref rest @ ..] = *grammar.rest(item) else {
            continue;
        };
        let own = states[state][&item].clone();
        let mut spread = |state: usize, item: Item, tokens: &TerminalSet| {
            if states[state]
                .get_mut(&item)
                .is_some_and(|known| known.union_with(tokens))
            {
                pending.insert((state, item));
            }
        };
        if let Some(target) = automaton.states[state].transition(next) {
            spread(
                target.index(),
                Item {
                    dot: item.dot + 1,
                    ..item
                },
                &own,
            );
        }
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
