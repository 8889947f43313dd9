//! LR automata against textbook facts.

use crate::support::textbook;
use sentential_analysis::Sets;
use sentential_analysis::lr::{self, Class};

#[test]
fn textbook_states_and_conflicts() {
    for example in textbook() {
        let grammar = &example.named.grammar;
        for (key, class) in [("lr(0)", Class::Lr0), ("slr", Class::Slr), ("lalr", Class::Lalr)] {
            let automaton = lr::build(grammar, &Sets::new(grammar), class).unwrap();
            let (shift_reduce, reduce_reduce) = automaton.conflict_counts();
            assert_eq!(example.numbers(key), [automaton.states.len(), shift_reduce, reduce_reduce], "{}", example.name);
        }
    }
}
