//! Productive, reachable, nullable, FIRST, FOLLOW and predict.

use sentential_analysis::{
    Grammar, NonterminalId, NonterminalKind, Production, Sets, Symbol, TerminalId, TerminalSet,
};
use sentential_test_support::{
    Shape, all_strings, bnf, random_grammar, recognises, seeds, sentences, textbook,
};
use std::collections::BTreeSet;

type Strings = BTreeSet<Vec<TerminalId>>;

fn strings(set: &TerminalSet, nullable: bool) -> Strings {
    set.iter()
        .map(|terminal| vec![terminal])
        .chain(nullable.then(Vec::new))
        .collect()
}

#[test]
fn textbook_sets_and_sentence_counts() {
    assert_eq!(textbook().len(), 26);
    for example in textbook() {
        let (grammar, name) = (&example.named.grammar, example.name);
        let sets = Sets::new(grammar);
        let rules = || (0..example.named.nonterminals.len()).map(NonterminalId::new);
        let first: Vec<_> = rules()
            .map(|id| (id, strings(sets.first(id), sets.nullable(id))))
            .collect();
        assert_eq!(first, example.sets("first 1"), "{name}");
        let follow: Vec<_> = rules()
            .map(|id| (id, strings(sets.follow(id), false)))
            .collect();
        assert_eq!(follow, example.sets("follow 1"), "{name}");
        let written = grammar
            .production_ids()
            .filter(|&id| id != grammar.entries()[0].production);
        let predict = written.map(|id| {
            (
                grammar.production(id).lhs,
                strings(&sets.predict(grammar, id), false),
            )
        });
        assert_eq!(
            predict.collect::<Vec<_>>(),
            example.sets("predict"),
            "{name}"
        );
        assert_eq!(
            [sentences(grammar, NonterminalId(0), 9).len()],
            example.numbers("sentences")[..],
            "{name}"
        );
    }
}

/// The sentences of `symbols` followed by `after`, cut to one token.
fn slow_first_of(symbols: &[Symbol], after: &Strings, first: &[Strings]) -> Strings {
    symbols.iter().rev().fold(after.clone(), |tails, &symbol| {
        let heads = match symbol {
            Symbol::Terminal(terminal) => &Strings::from([vec![terminal]]),
            Symbol::Nonterminal(used) => &first[used.index()],
        };
        heads
            .iter()
            .flat_map(|head| {
                tails
                    .iter()
                    .map(move |tail| if head.is_empty() { tail } else { head }.clone())
            })
            .collect()
    })
}

#[test]
fn random_sets_match_their_definitions() {
    for seed in seeds(500) {
        let named = random_grammar(
            seed,
            Shape {
                nonterminals: 6,
                useless: true,
                entries: 2,
                ..Shape::default()
            },
        );
        let (grammar, empty) = (&named.grammar, Strings::from([Vec::new()]));
        let mut first = vec![Strings::new(); grammar.nonterminal_count()];
        let mut follow = first.clone();
        for entry in grammar.entries() {
            follow[grammar.production(entry.production).lhs.index()] = empty.clone();
        }
        let mut before = None;
        while before
            .replace((first.clone(), follow.clone()))
            .is_none_or(|old| old.0 != first || old.1 != follow)
        {
            for Production { lhs, rhs, .. } in grammar.productions() {
                let begins = slow_first_of(rhs, &empty, &first);
                for (position, symbol) in rhs.iter().enumerate() {
                    if let (Symbol::Nonterminal(used), false) = (symbol, begins.is_empty()) {
                        let after =
                            slow_first_of(&rhs[position + 1..], &follow[lhs.index()], &first);
                        follow[used.index()].extend(after);
                    }
                }
                first[lhs.index()].extend(begins);
            }
        }
        let sets = Sets::new(grammar);
        for id in (0..named.nonterminals.len()).map(NonterminalId::new) {
            let (first, follow) = (&first[id.index()], &follow[id.index()]);
            assert_eq!(sets.productive(id), !first.is_empty(), "{}", named.text);
            assert_eq!(
                sets.reachable(id),
                id.index() < 2 || !follow.is_empty(),
                "{}",
                named.text
            );
            assert_eq!(
                &strings(sets.first(id), sets.nullable(id)),
                first,
                "{}",
                named.text
            );
            assert_eq!(&strings(sets.follow(id), false), follow, "{}", named.text);
        }
    }
}

#[test]
fn a_predicate_reaches_its_operand() {
    let mut grammar: Grammar = bnf("S ::= a; T ::= b; U ::= c;").grammar;
    let predicate = grammar.add_nonterminal(NonterminalKind::Predicate {
        operand: NonterminalId(1),
        negated: true,
    });
    grammar.add_production(Production::new(predicate, Vec::new()));
    grammar.add_production(Production::new(
        NonterminalId(0),
        vec![Symbol::Nonterminal(predicate)],
    ));
    let sets = Sets::new(&grammar);
    assert!(sets.reachable(NonterminalId(1)) && !sets.reachable(NonterminalId(2)));
}

#[test]
fn terminal_sets_span_words() {
    let members = [0, 127, 128, 400].map(TerminalId);
    let (mut set, mut other) = (TerminalSet::new(401), TerminalSet::new(401));
    assert!(
        members
            .iter()
            .all(|&member| set.insert(member) && !set.insert(member))
    );
    assert!(other.is_empty() && !other.intersects(&set));
    assert!(other.union_with(&set) && !other.union_with(&set) && other.intersects(&set));
    assert_eq!(other.iter().collect::<Vec<_>>(), members);
}

#[test]
fn the_two_slow_recognisers_agree() {
    for seed in seeds(40) {
        let grammar = random_grammar(seed, Shape::default()).grammar;
        let accepted = all_strings(&grammar, 4)
            .into_iter()
            .filter(|input| recognises(&grammar, NonterminalId(0), input));
        assert_eq!(
            accepted.collect::<Strings>(),
            sentences(&grammar, NonterminalId(0), 4)
        );
    }
}
