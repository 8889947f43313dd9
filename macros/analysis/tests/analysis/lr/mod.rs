//! LR automata.

mod bison;
mod cases;
mod random;
mod reference;

use sentential_analysis::Sets;
use sentential_analysis::lr::{self, Automaton, Class};
use sentential_test_support::{Named, textbook};

fn build(named: &Named, class: Class) -> Automaton {
    let built = lr::build(&named.grammar, &Sets::new(&named.grammar), class);
    built.unwrap_or_else(|exhausted| panic!("{exhausted:?} under {class:?}: {}", named.text))
}

/// States, shift/reduce conflicts and reduce/reduce conflicts.
fn counts(automaton: &Automaton) -> [usize; 3] {
    let (shift_reduce, reduce_reduce) = automaton.conflict_counts();
    [automaton.states.len(), shift_reduce, reduce_reduce]
}

#[test]
fn textbook_states_and_conflicts() {
    let classes = [
        ("lr(0)", Class::Lr0),
        ("slr", Class::Slr),
        ("lalr", Class::Lalr),
        ("canonical", Class::Canonical),
    ];
    for example in textbook() {
        let (named, name) = (&example.named, example.name);
        for (key, class) in classes {
            assert_eq!(
                example.numbers(key),
                counts(&build(named, class)),
                "{name} under {key}"
            );
        }
        let accepts = |k| build(named, Class::Minimal(k)).conflicts.is_empty();
        assert_eq!(
            accepts(1),
            example.numbers("canonical")[1..] == [0, 0],
            "{name}"
        );
        assert_eq!(accepts(2), example.fact("lr(2)") == Some("yes"), "{name}");
    }
}
