//! Each class against the canonical reference, on seeded random grammars.

use super::build;
use super::reference::{Move, Reference, is_conflict, move_on};
use sentential_analysis::lr::{self, Class, StateId};
use sentential_test_support::{Named, Random, Shape, bnf, random_grammar, seeds};
use std::collections::{BTreeMap, BTreeSet};

/// Grammars with every mix of features.
fn grammars(count: u64) -> impl Iterator<Item = Named> {
    seeds(count).map(|seed| {
        let (precedence, greedy, useless) = (seed % 4 >= 2, seed % 5 == 0, seed % 7 == 0);
        let shape = Shape {
            precedence,
            greedy,
            useless,
            entries: 1 + usize::from(seed % 3 == 0),
            ..Shape::default()
        };
        if seed % 2 == 0 {
            random_grammar(seed, shape)
        } else {
            look_alikes(seed, precedence)
        }
    })
}

/// Similar rules in differing contexts. Grammars that are wholly random seldom need a state split.
pub fn look_alikes(seed: u64, precedence: bool) -> Named {
    let mut random = Random(seed);
    let mut pick = |options: &[&'static str]| random.pick(options);
    let mut text = String::new();
    for token in ["a", "b", "e"].into_iter().filter(|_| precedence) {
        text += &format!(
            "{} {token}; ",
            pick(&["left", "right", "nonassoc", "precedence"])
        );
    }
    let contexts = ["x", "x", "y", "y", pick(&["x", "z"])].map(|before| {
        let rule = pick(&["A", "B", "C"]);
        format!(
            "{before} {rule} {} {}",
            pick(&["a", "a", "b", "T"]),
            pick(&["", "a", "b", "c", "T", "a a", "a b"])
        )
    });
    text += &format!("S ::= {};", contexts.join(" | "));
    for rule in ["A", "B", "C"] {
        let more = pick(&[
            "", "", "", "", "| e a", "| e b c", "| f A", "| f B T", "| f C", "| ε",
        ]);
        let level = if precedence {
            pick(&["", "%prec a", "%prec a", "%prec b"])
        } else {
            ""
        };
        text += &format!(
            " {rule} ::= {} {level} {more};",
            pick(&["e", "e", "e", "e", "e T", "e E"])
        );
    }
    bnf(&format!(
        "{text} E ::= ε; T ::= {};",
        pick(&["a", "c | ε", "a b | b", "a T | c", "a a"])
    ))
}

/// Rules that look alike until the `k`th token after them, in two contexts that may disagree on
/// what it means.
fn late_differences(seed: u64, k: u8) -> Named {
    let mut random = Random(seed);
    let mut pick = |options: &[&'static str]| random.pick(options);
    let shared = (1..k)
        .map(|_| pick(&["a", "a", "b", "T"]))
        .collect::<Vec<_>>()
        .join(" ");
    let [one, two, three] = ["a", "b", "c"].map(|usual| pick(&[usual, usual, usual, "", "T"]));
    let (first, second) = (pick(&["A", "U", "A E"]), pick(&["B", "V"]));
    let wraps = [
        pick(&["A", "f U | A", "A E", "f A"]),
        pick(&["B", "f V | B", "f B"]),
    ];
    bnf(&format!(
        "left a; S ::= x {first} {shared} {one} | x {second} {shared} {two} | y {first} {shared} {} | y {second} {shared} {one};
        U ::= {}; V ::= {}; A ::= e {}; B ::= e {}; E ::= ε; T ::= {};",
        pick(&[two, three]),
        wraps[0],
        wraps[1],
        pick(&["", "", "", "%prec a", "| e a c"]),
        pick(&["", "", "E", "| e b"]),
        pick(&["a", "a | b", "a | ε", "a T | c"]),
    ))
}

#[test]
fn canonical_is_the_reference_and_lalr_is_its_merger() {
    for named in grammars(150) {
        let Some(reference) = Reference::new(&named.grammar, 1, 150) else {
            continue;
        };
        let canonical = build(&named, Class::Canonical);
        assert_eq!(
            canonical.states.len(),
            reference.states.len(),
            "{}",
            named.text
        );
        for automaton in [canonical, build(&named, Class::Lalr)] {
            let mut merged = BTreeMap::<_, (usize, BTreeSet<Move>)>::new();
            for (ours, theirs) in reference.pairs(&automaton) {
                for (word, moves) in &reference.states[ours].moves {
                    merged
                        .entry((theirs, word[0]))
                        .or_insert((ours, BTreeSet::new()))
                        .1
                        .extend(moves);
                }
            }
            let mut conflicts = Vec::new();
            for (&(state, token), (ours, moves)) in &merged {
                let left = reference.settle(&reference.states[*ours], token, moves);
                assert_eq!(
                    move_on(&automaton, state, &[token]),
                    left.first().copied(),
                    "{}",
                    named.text
                );
                conflicts.extend(is_conflict(&left).then_some((state, token)));
            }
            assert_eq!(
                merged.len(),
                automaton
                    .states
                    .iter()
                    .map(|state| state.actions.len())
                    .sum(),
                "{}",
                named.text
            );
            let found = automaton
                .conflicts
                .iter()
                .map(|conflict| (conflict.state, conflict.terminal));
            assert_eq!(found.collect::<Vec<_>>(), conflicts, "{}", named.text);
        }
    }
}

#[test]
fn minimal_acts_as_canonical_and_splits_only_if_lalr_does_not() {
    let mut split = 0;
    for named in grammars(300) {
        let (grammar, text) = (&named.grammar, &named.text);
        let Some(reference) = Reference::new(grammar, 1, 150) else {
            continue;
        };
        let (minimal, lalr) = (build(&named, Class::Minimal(1)), build(&named, Class::Lalr));
        assert!(reference.is_matched_by(&minimal), "{text}");

        let conflicts_of = |(ours, theirs): (usize, StateId)| {
            let settled = reference.settled(&reference.states[ours]).into_iter();
            settled
                .filter(|(_, moves)| is_conflict(moves))
                .map(move |(word, _)| (theirs, word[0]))
        };
        let conflicts: BTreeSet<_> = reference
            .pairs(&minimal)
            .into_iter()
            .flat_map(conflicts_of)
            .collect();
        assert!(
            minimal
                .conflicts
                .iter()
                .map(|found| (found.state, found.terminal))
                .eq(conflicts),
            "{text}"
        );

        let real: BTreeSet<_> = reference
            .pairs(&lalr)
            .into_iter()
            .flat_map(conflicts_of)
            .collect();
        let lalr_is_enough = reference.is_matched_by(&lalr) && real.len() == lalr.conflicts.len();
        assert_eq!(minimal.split_states() == 0, lalr_is_enough, "{text}");
        assert_eq!(
            minimal.states.len(),
            lalr.states.len() + minimal.split_states(),
            "{text}"
        );
        split += usize::from(!lalr_is_enough);

        let exact = lr::divergences(grammar, &lalr, &build(&named, Class::Canonical));
        let found = lr::divergences(grammar, &lalr, &minimal);
        assert!(
            exact.iter().all(|divergence| found.contains(divergence)),
            "{text}"
        );
        assert!(
            found.is_empty() || !reference.is_matched_by(&lalr),
            "{text}"
        );
    }
    assert!(split > 15, "only {split} grammars needed a split");
}

#[test]
fn minimal_k_accepts_the_lr_k_grammars_and_acts_as_canonical() {
    for (k, count) in [(2, 120), (3, 24), (4, 8)] {
        let (mut peeked, mut split) = (0, 0);
        for named in grammars(count).chain(seeds(30).map(|seed| late_differences(seed, k))) {
            let (shorter, minimal) = (
                build(&named, Class::Minimal(1)),
                build(&named, Class::Minimal(k)),
            );
            if shorter.conflicts.is_empty() {
                assert!(
                    shorter
                        .states
                        .iter()
                        .zip(&minimal.states)
                        .all(|(a, b)| a.actions == b.actions)
                );
                continue;
            }
            let Some(reference) = Reference::new(&named.grammar, k.into(), 80) else {
                continue;
            };
            assert_eq!(
                !minimal.conflicts.is_empty(),
                reference.has_conflict(),
                "k = {k}: {}",
                named.text
            );
            if minimal.conflicts.is_empty() {
                assert!(reference.is_matched_by(&minimal), "k = {k}: {}", named.text);
                peeked += 1;
                split += usize::from(minimal.states.len() > shorter.states.len());
            }
        }
        assert!(
            peeked > 10 && split > 2,
            "k = {k}: {peeked} grammars peeked and {split} split"
        );
    }
}
