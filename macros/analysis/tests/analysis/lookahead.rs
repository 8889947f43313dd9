//! FIRST_k and FOLLOW_k.

use sentential_analysis::lookahead::{Strings, first_k, follow_k};
use sentential_analysis::{Grammar, Sets, Symbol, TerminalId};
use sentential_test_support::{Shape, bnf, random_grammar, seeds, textbook};

/// The first `k` tokens of `symbols` followed by one of `after`, straight from the definition.
pub fn slow_first_of(symbols: &[Symbol], after: &Strings, first: &[Strings], k: usize) -> Strings {
    symbols.iter().rev().fold(after.clone(), |tails, &symbol| {
        let heads = match symbol {
            Symbol::Terminal(terminal) => &Strings::from([vec![terminal]]),
            Symbol::Nonterminal(used) => &first[used.index()],
        };
        let pairs = heads
            .iter()
            .flat_map(|head| tails.iter().map(move |tail| head.iter().chain(tail)));
        pairs
            .map(|tokens| tokens.take(k).copied().collect())
            .collect()
    })
}

/// FIRST_k and FOLLOW_k, by going over every production until nothing changes.
pub fn slow_sets(grammar: &Grammar, k: usize) -> (Vec<Strings>, Vec<Strings>) {
    let none = vec![Strings::new(); grammar.nonterminal_count()];
    let (mut first, mut follow, empty) = (none.clone(), none, Strings::from([Vec::new()]));
    for entry in grammar.entries() {
        follow[grammar.production(entry.production).lhs.index()] = empty.clone();
    }
    loop {
        let before = (first.clone(), follow.clone());
        for production in grammar.productions() {
            let strings = slow_first_of(&production.rhs, &empty, &first, k);
            for (position, symbol) in production
                .rhs
                .iter()
                .enumerate()
                .filter(|_| !strings.is_empty())
            {
                if let Symbol::Nonterminal(used) = symbol {
                    let after = &before.1[production.lhs.index()];
                    follow[used.index()].extend(slow_first_of(
                        &production.rhs[position + 1..],
                        after,
                        &first,
                        k,
                    ));
                }
            }
            first[production.lhs.index()].extend(strings);
        }
        if before.0 == first && before.1 == follow {
            return before;
        }
    }
}

#[test]
fn textbook_sets() {
    let mut checked = 0;
    for example in textbook() {
        let (grammar, sets) = (&example.named.grammar, Sets::new(&example.named.grammar));
        for k in 1..=3 {
            for (name, found) in [
                ("first", first_k(grammar, &sets, k)),
                ("follow", follow_k(grammar, &sets, k)),
            ] {
                for (nonterminal, expected) in example.sets(&format!("{name} {k}")) {
                    assert_eq!(
                        found.as_ref().unwrap()[nonterminal.index()],
                        expected,
                        "{name} {k} {}",
                        example.name
                    );
                    checked += usize::from(k > 1);
                }
            }
        }
    }
    assert!(checked > 20);
}

#[test]
fn random_sets_match_the_definition() {
    for seed in seeds(120) {
        let named = random_grammar(
            seed,
            Shape {
                useless: true,
                terminals: 2,
                ..Shape::default()
            },
        );
        let (grammar, sets, k) = (
            &named.grammar,
            Sets::new(&named.grammar),
            1 + seed as usize % 4,
        );
        let (first, follow) = slow_sets(grammar, k);
        let rules = ..named.nonterminals.len();
        assert_eq!(
            first_k(grammar, &sets, k).unwrap()[rules],
            first[rules],
            "{}",
            named.text
        );
        assert_eq!(
            follow_k(grammar, &sets, k).unwrap()[rules],
            follow[rules],
            "{}",
            named.text
        );
    }
}

#[test]
fn a_short_follow_string_ends_the_input() {
    let named = bnf("S ::= A x; A ::= a;");
    let follow = follow_k(&named.grammar, &Sets::new(&named.grammar), 3).unwrap();
    assert_eq!(
        follow[named.nonterminal("A").index()],
        Strings::from([vec![named.terminal("x"), TerminalId::END]])
    );
}

#[test]
fn sets_too_large_to_read_are_refused() {
    let tokens: Vec<_> = (0..40).map(|number| format!("t{number}")).collect();
    let named = bnf(&format!("S ::= T T T T; T ::= {};", tokens.join(" | ")));
    let sets = Sets::new(&named.grammar);
    assert_eq!(first_k(&named.grammar, &sets, 2).unwrap()[0].len(), 40 * 40);
    assert_eq!(
        first_k(&named.grammar, &sets, 4).unwrap_err().unit,
        "strings"
    );
}
