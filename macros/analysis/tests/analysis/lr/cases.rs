//! Small grammars that each show one thing, and large ones that show the limits.

use super::{build, counts};
use sentential_analysis::lr::{self, Action, Automaton, Class, StateId};
use sentential_analysis::{
    Item, NonterminalId, ProductionId, Reason, Ruling, Sets, Symbol, TerminalId,
};
use sentential_test_support::{Named, all_strings, bnf, sentences, textbook};

fn accepts(named: &Named, automaton: &Automaton, input: &[TerminalId]) -> bool {
    let input = [input, &[TerminalId::END]].concat();
    let (mut stack, mut position) = (vec![StateId(0)], 0);
    let top = |stack: &[StateId]| &automaton.states[stack[stack.len() - 1].index()];
    while position < input.len() {
        let (mut action, mut ahead) = (top(&stack).action(input[position]), position);
        while let Some(Action::Peek(cases)) = action {
            ahead += 1;
            action = cases
                .iter()
                .find(|(on, _)| *on == input[ahead])
                .map(|(_, action)| action);
        }
        match action {
            Some(&Action::Shift(target)) => {
                stack.push(target);
                position += 1;
            }
            Some(&Action::Reduce(production)) => {
                let production = named.grammar.production(production);
                stack.truncate(stack.len() - production.rhs.len());
                stack.push(
                    top(&stack)
                        .transition(Symbol::Nonterminal(production.lhs))
                        .unwrap(),
                );
            }
            _ => return false,
        }
    }
    true
}

#[test]
fn automata_without_conflicts_accept_just_the_sentences() {
    for example in textbook() {
        let named = &example.named;
        let length = if named.terminals.len() > 6 { 3 } else { 5 };
        let sentences = sentences(&named.grammar, NonterminalId(0), 7);
        let inputs = [
            all_strings(&named.grammar, length),
            Vec::from_iter(sentences.clone()),
        ]
        .concat();
        for class in [
            Class::Lr0,
            Class::Slr,
            Class::Lalr,
            Class::Minimal(2),
            Class::Canonical,
        ] {
            let automaton = build(named, class);
            for input in inputs.iter().filter(|_| automaton.conflicts.is_empty()) {
                assert_eq!(
                    accepts(named, &automaton, input),
                    sentences.contains(input),
                    "{} {class:?}",
                    example.name
                );
            }
        }
    }
}

/// `expected` holds the token, the production that could have ended, the ruling and the reason.
fn check_settlements(text: &str, expected: &[(&str, u32, Ruling, Reason)], conflicts: usize) {
    let named = bnf(text);
    let automaton = build(&named, Class::Lalr);
    let found = automaton.settlements.iter().map(|settled| {
        (
            named.terminals[settled.terminal.index()].as_str(),
            settled.production.0,
            settled.ruling,
            settled.reason,
        )
    });
    assert_eq!(
        (&found.collect::<Vec<_>>()[..], automaton.conflicts.len()),
        (expected, conflicts),
        "{text}"
    );
}

#[test]
fn declarations_settle_conflicts() {
    use Ruling::{Reduce, Reject, Shift};
    let greedy = |production| Reason::Greedy(ProductionId(production));
    check_settlements(
        "left +; E ::= E + E | n;",
        &[("+", 0, Reduce, Reason::Precedence)],
        0,
    );
    check_settlements(
        "nonassoc +; E ::= E + E | n;",
        &[("+", 0, Reject, Reason::Precedence)],
        0,
    );
    check_settlements("precedence +; E ::= E + E | n;", &[], 1);
    check_settlements(
        "left +; E ::= E + E %greedy | n;",
        &[("+", 0, Reduce, Reason::Precedence)],
        0,
    );
    check_settlements(
        "S ::= if S %greedy | if S else S | x;",
        &[("else", 0, Shift, greedy(0))],
        0,
    );
    check_settlements(
        "S ::= if S | if S else S %greedy | x;",
        &[("else", 0, Shift, greedy(1))],
        0,
    );
    check_settlements(
        "S ::= if S T | x; T ::= ε | else S %greedy;",
        &[("else", 2, Shift, greedy(3))],
        0,
    );
    check_settlements("S ::= A a | B; A ::= ε; B ::= a b %greedy;", &[], 1);
    let both = [("else", 0, Shift, greedy(0)), ("else", 0, Shift, greedy(1))];
    check_settlements("S ::= if S %greedy | if S else S %greedy | x;", &both, 0);
}

#[test]
fn merging_with_precedence_loses_a_sentence() {
    for associativity in ["left", "nonassoc"] {
        let named = bnf(&format!(
            "{associativity} a; S ::= x A a | y A b; A ::= a | a a;"
        ));
        let (lalr, minimal) = (build(&named, Class::Lalr), build(&named, Class::Minimal(1)));
        let input = named.tokens("y a a b");
        assert!(
            lalr.conflicts.is_empty()
                && !accepts(&named, &lalr, &input)
                && accepts(&named, &minimal, &input)
        );
        assert_eq!(minimal.split_states(), 1);
        let [divergence] = lr::divergences(&named.grammar, &lalr, &minimal)[..] else {
            panic!("not one divergence")
        };
        assert_eq!(
            (divergence.terminal, divergence.production),
            (named.terminal("a"), ProductionId(2))
        );
    }
}

#[test]
fn claims_that_lose_to_nonassoc_are_not_merged_into_a_conflict() {
    let named = bnf(
        "nonassoc t; S ::= x P | y Q; P ::= A t | B t | C u | D; Q ::= A t | B v | C t | D;
        A ::= e %prec t; B ::= e; C ::= e; D ::= e t;",
    );
    assert_eq!(build(&named, Class::Lalr).conflict_counts(), (0, 1));
    assert_eq!(build(&named, Class::Minimal(1)).conflict_counts(), (0, 0));
}

#[test]
fn settled_conflicts_can_make_productions_unusable() {
    let usable = |text, class| {
        let named = bnf(text);
        lr::usable_productions(&named.grammar, &build(&named, class))
    };
    assert_eq!(
        usable("left a; S ::= A a; A ::= a | a a B; B ::= b;", Class::Lalr),
        [true, true, false, false, true]
    );
    let text = "S ::= A a a | B a b; A ::= e; B ::= e;";
    assert_eq!(usable(text, Class::Lalr), [true, true, true, false, true]);
    assert_eq!(usable(text, Class::Minimal(2)), [true; 5]);
}

#[test]
fn closures_and_predecessors_match_the_transitions() {
    for example in textbook() {
        let (grammar, automaton) = (
            &example.named.grammar,
            build(&example.named, Class::Canonical),
        );
        let predecessors = automaton.predecessors();
        for (index, state) in automaton.states.iter().enumerate() {
            let items = lr::closure(grammar, &state.kernel);
            for &(symbol, target) in &state.transitions {
                let moved = items
                    .iter()
                    .filter(|&&item| grammar.rest(item).first() == Some(&symbol));
                let mut moved: Vec<_> = moved
                    .map(|&item| Item {
                        dot: item.dot + 1,
                        ..item
                    })
                    .collect();
                moved.sort();
                assert_eq!(moved, automaton.states[target.index()].kernel);
                assert!(predecessors[target.index()].contains(&StateId::new(index)));
            }
        }
        assert_eq!(
            predecessors.concat().len(),
            automaton
                .states
                .iter()
                .map(|state| state.transitions.len())
                .sum()
        );
    }
}

#[test]
fn each_conflict_peeks_only_as_far_as_it_must() {
    fn depth(actions: &[(TerminalId, Action)]) -> usize {
        let further = |action: &Action| {
            if let Action::Peek(cases) = action {
                depth(cases)
            } else {
                0
            }
        };
        1 + actions
            .iter()
            .map(|(_, action)| further(action))
            .max()
            .unwrap_or(0)
    }
    let named =
        bnf("S ::= A a a | B a b | C a a a a | D a a a b; A ::= x; B ::= x; C ::= y; D ::= y;");
    assert_eq!(
        [1, 2, 3, 4].map(|k| build(&named, Class::Minimal(k)).conflicts.len()),
        [2, 1, 1, 0]
    );
    let automaton = build(&named, Class::Minimal(4));
    let depths = automaton
        .states
        .iter()
        .map(|state| depth(&state.actions))
        .filter(|&depth| depth > 1);
    assert_eq!(
        (depths.collect::<Vec<_>>(), automaton.split_states()),
        (vec![2, 4], 0)
    );
}

/// The alternatives that `pattern` gives with each number below `count` in place of `#`.
fn alternatives(pattern: &str, count: usize) -> String {
    (0..count)
        .map(|number| pattern.replace('#', &number.to_string()))
        .collect::<Vec<_>>()
        .join(" | ")
}

#[test]
fn an_ambiguous_grammar_keeps_its_conflicts_however_far_one_looks() {
    let named = bnf(&format!(
        "E ::= ( E ) | n | {};",
        alternatives("E op# E", 40)
    ));
    assert_eq!(
        counts(&build(&named, Class::Minimal(4))),
        counts(&build(&named, Class::Lalr))
    );
}

#[test]
fn canonical_stops_at_its_budget_where_minimal_needs_no_split() {
    // Each bracket adds a token to what may follow, so there is a context for every subset of them.
    let closers: String = (0..24)
        .map(|number| format!("C{number} ::= c{number} | ε;"))
        .collect();
    let nested = alternatives("o# E C# %greedy", 24);
    let named = bnf(&format!(
        "S ::= E; E ::= {nested} | {}; {closers}",
        alternatives("word#", 200)
    ));
    let exhausted =
        lr::build(&named.grammar, &Sets::new(&named.grammar), Class::Canonical).unwrap_err();
    assert_eq!(exhausted.culprit, named.nonterminal("E"));
    assert_eq!(
        counts(&build(&named, Class::Minimal(1))),
        counts(&build(&named, Class::Lalr))
    );
}

#[test]
fn a_long_chain_of_rules_needs_no_deep_stack() {
    let chain: String = (0..1500)
        .map(|number| format!("R{number} ::= R{};", number + 1))
        .collect();
    let named = bnf(&format!(
        "S ::= R0 a a | B a b; B ::= e; {chain} R1500 ::= e;"
    ));
    assert_eq!(counts(&build(&named, Class::Minimal(2))), [1510, 0, 0]);
}
