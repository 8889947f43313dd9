//! LL(k) with no declarations.

use super::ebnf::{ebnf, random_ebnf};
use super::run::{check_parses, run_plan};
use super::{JSON, ll, plan, seeds};
use crate::lookahead::{slow_first_of, slow_sets};
use sentential_analysis::lookahead::Strings;
use sentential_analysis::topdown::{self, Case, Method, Step};
use sentential_analysis::{Grammar, Sets, Symbol, TerminalId};
use sentential_test_support::{
    Named, Shape, all_strings, bnf, random_grammar, sentences, textbook,
};
use std::collections::BTreeSet;

fn accepts(named: &Named, k: u8, strong: bool, as_written: bool) -> bool {
    plan(
        named,
        Method::Ll {
            k,
            strong,
            as_written,
        },
    )
    .conflicts
    .is_empty()
}

/// Whether no two alternatives share lookahead, in any context (or in all contexts at once, if
/// `strong`).
fn is_ll(grammar: &Grammar, k: usize, strong: bool) -> bool {
    let (first, follow) = slow_sets(grammar, k);
    let mut pending = vec![(
        grammar.entries()[0].nonterminal,
        Strings::from([vec![TerminalId::END]]),
    )];
    let mut seen = BTreeSet::new();
    while let Some((nonterminal, after)) = pending.pop() {
        let after = if strong {
            follow[nonterminal.index()].clone()
        } else {
            after
        };
        if !seen.insert((nonterminal, after.clone())) {
            continue;
        }
        let mut predicted = Strings::new();
        for &production in grammar.productions_of(nonterminal) {
            let rhs = &grammar.production(production).rhs;
            if !slow_first_of(rhs, &after, &first, k)
                .into_iter()
                .all(|string| predicted.insert(string))
            {
                return false;
            }
            for (position, &symbol) in rhs.iter().enumerate() {
                if let Symbol::Nonterminal(used) = symbol {
                    pending.push((used, slow_first_of(&rhs[position + 1..], &after, &first, k)));
                }
            }
        }
    }
    true
}

fn check_language(named: &Named, method: Method, length: usize) -> bool {
    let (grammar, plan) = (&named.grammar, plan(named, method));
    if plan.conflicts.is_empty() {
        let language = sentences(grammar, grammar.entries()[0].nonterminal, length);
        for input in all_strings(grammar, length) {
            let accepted = run_plan(grammar, &plan, method, &input).is_some();
            assert_eq!(
                accepted,
                language.contains(&input),
                "{method:?} {} on {}",
                named.text,
                named.spell(&input)
            );
        }
    }
    plan.conflicts.is_empty()
}

#[test]
fn textbook_least_k() {
    for example in textbook()
        .iter()
        .filter(|example| example.fact("first 1").is_some())
    {
        for (key, strong) in [("least ll", false), ("least strong ll", true)] {
            let least = (1..=3)
                .find(|&k| accepts(&example.named, k, strong, true))
                .map(usize::from);
            assert_eq!(
                least,
                example.numbers(key).first().copied(),
                "{key} of {}",
                example.name
            );
        }
    }
}

#[test]
fn verdicts_as_written_match_the_definitions() {
    let mut accepted = 0;
    for seed in seeds(300) {
        let named = random_grammar(
            seed,
            Shape {
                terminals: 2 + seed as usize % 2,
                ..Shape::default()
            },
        );
        let k = 1 + (seed / 2 % 3) as u8;
        for strong in [false, true] {
            let expected = is_ll(&named.grammar, k.into(), strong);
            assert_eq!(
                accepts(&named, k, strong, true),
                expected,
                "k = {k}, strong = {strong}: {}",
                named.text
            );
            accepted += usize::from(expected && k > 1);
        }
    }
    assert!(accepted > 20, "{accepted}");
}

/// Random grammars are rarely LL(k) without being strong, so these call a rule of short phrases
/// from several places.
#[test]
fn callers_are_told_apart_exactly_where_the_definition_does() {
    let mut only_full = 0;
    for seed in seeds(200) {
        let mut random = sentential_test_support::Random(seed);
        let mut word = |limit| {
            (0..random.below(limit))
                .map(|_| ["a ", "b "][random.below(2)])
                .collect::<String>()
        };
        let [one, two, three, four, short, long] = [4, 4, 2, 3, 2, 3].map(&mut word);
        let text = format!(
            "S ::= x B {one} | y B {two}; B ::= A {three} | z B {four} | w B; A ::= {short} | a {long};"
        );
        let (named, k) = (bnf(&text), 2 + (seed % 3) as u8);
        let expected = is_ll(&named.grammar, k.into(), false);
        assert_eq!(accepts(&named, k, false, true), expected, "k = {k}: {text}");
        if expected && !accepts(&named, k, true, true) {
            only_full += 1;
            let method = Method::Ll {
                k,
                strong: false,
                as_written: true,
            };
            let plan = plan(&named, method);
            for input in sentences(&named.grammar, named.nonterminal("S"), 8) {
                assert!(
                    run_plan(&named.grammar, &plan, method, &input).is_some(),
                    "{text}"
                );
            }
        }
    }
    assert!(only_full > 5, "{only_full}");
}

#[test]
fn plans_accept_the_language_of_their_grammar() {
    let mut checked = 0;
    for seed in seeds(900) {
        let named = random_ebnf(
            seed,
            Shape {
                useless: seed % 5 == 0,
                ..Shape::default()
            },
            false,
        );
        let (k, strong, as_written) = (1 + (seed / 2 % 4) as u8, seed % 3 == 0, seed % 7 == 0);
        checked += usize::from(check_language(
            &named,
            Method::Ll {
                k,
                strong,
                as_written,
            },
            4,
        ));
    }
    assert!(checked > 100, "{checked}");
}

#[test]
fn rewriting_and_lookahead_only_add_grammars() {
    for seed in seeds(300) {
        let named = random_ebnf(seed, Shape::default(), false);
        let verdicts = [(1, true), (1, false), (2, true), (2, false)]
            .map(|(k, plain)| accepts(&named, k, false, plain));
        for (less, more) in [(0, 1), (0, 2), (1, 3), (2, 3)] {
            assert!(
                verdicts[less] <= verdicts[more],
                "{verdicts:?} {}",
                named.text
            );
        }
    }
}

#[test]
fn only_routines_that_need_their_caller_are_copied() {
    let named = bnf("S ::= A a b d C | c A b c d C; A ::= a | b | ε; C ::= x | ε;");
    assert!(!accepts(&named, 2, true, false) && accepts(&named, 3, true, false));
    let plan = check_parses(
        &named,
        ll(2),
        &[
            "‹a b d›",
            "‹a a b d x›",
            "‹c b c d›",
            "‹c b b c d›",
            "✗ c a a b d",
        ],
    );
    let names: Vec<_> = plan
        .routines
        .iter()
        .map(|routine| &named.nonterminals[routine.nonterminal.index()])
        .collect();
    assert_eq!(names.iter().filter(|name| **name == "A").count(), 2);
    assert_eq!((names.len(), plan.lookahead()), (4, 2));
}

#[test]
fn each_decision_reads_only_as_far_as_it_must() {
    let named = bnf("S ::= A | B | c; A ::= a x | b y y p; B ::= a z | b y y q;");
    let plan = check_parses(&named, ll(4), &["‹a z›", "‹b y y q›", "c"]);
    let Some(Step::Choose { cases, .. }) = plan
        .steps
        .iter()
        .find(|step| matches!(step, Step::Choose { .. }))
    else {
        panic!("S has a choice");
    };
    let depths: Vec<_> = cases
        .iter()
        .map(|(token, case)| (named.spell(&[*token]), Case::depth(case)))
        .collect();
    assert_eq!(depths, [("c".into(), 1), ("a".into(), 2), ("b".into(), 4)]);
}

#[test]
fn left_recursion_becomes_loops() {
    check_parses(
        &bnf("E ::= E - T | T; T ::= T / n | n;"),
        ll(1),
        &["‹‹n - ‹‹n / n› / n›› - n›", "✗ n -"],
    );
    check_parses(
        &bnf("A ::= B a | x; B ::= A b | B c | y;"),
        ll(1),
        &["‹‹‹‹‹x b› c› a› b› a›", "‹y a›", "✗ x b"],
    );
    check_parses(&ebnf("E ::= _sum? n; _sum ::= E +;"), ll(1), &["n"]);
}

#[test]
fn left_recursion_that_cannot_be_rewritten_is_a_conflict() {
    for text in [
        "A ::= N A x | y; N ::= n | ε;",
        "A ::= A | y;",
        "A ::= N* y; N ::= n | ε;",
        "A ::= A %greedy | ε;",
    ] {
        for method in [ll(1), ll(4), Method::Adaptive, Method::Peg] {
            assert_ne!(plan(&ebnf(text), method).conflicts, [], "{method:?} {text}");
        }
    }
}

#[test]
fn hidden_left_recursion_is_named() {
    for method in [ll(1), ll(2), Method::Adaptive, Method::Peg] {
        let conflicts = plan(&bnf("A ::= N A x | y; N ::= n | ε;"), method).conflicts;
        assert!(
            conflicts
                .iter()
                .any(|it| (it.first.production.0, it.first.dot) == (0, 1)),
            "{method:?}"
        );
    }
}

#[test]
fn overlapping_rules_are_read_in_place() {
    let named = bnf("S ::= Call | Assign; Call ::= name ( ); Assign ::= name = S;");
    check_parses(&named, ll(1), &["‹name = ‹name ( )››"]);
    let named = ebnf("P ::= Names _rest?; _rest ::= , ...; Names ::= Names , name | name;");
    check_parses(&named, ll(1), &["‹‹name , name› ‹, ...››", "name"]);
}

#[test]
fn a_conflict_names_the_written_items_and_the_lookahead() {
    let named = bnf("S ::= A | B; A ::= a A b | x; B ::= a B b b | y;");
    let conflicts = plan(&named, ll(3)).conflicts;
    let [conflict] = &conflicts[..] else {
        panic!("{conflicts:?}")
    };
    assert_eq!(
        [conflict.first, conflict.second].map(|item| (item.production.0, item.dot)),
        [(0, 0), (1, 0)]
    );
    assert_eq!(named.spell(&conflict.lookahead), "a a a");
}

#[test]
fn lists_need_no_rewriting() {
    let method = Method::Ll {
        k: 1,
        strong: true,
        as_written: true,
    };
    let texts = ["‹[ ]›", "‹[ ‹‹n , n› ,› ]›", "✗ [ n , , ]", "✗ [ , ]"];
    check_parses(&ebnf("L ::= [ n*%%, ];"), method, &texts);
    assert!(accepts(&ebnf(JSON[0]), 1, true, true) && !accepts(&ebnf(JSON[1]), 1, true, true));
    assert!(
        !accepts(&ebnf("S ::= p? f | p? s;"), 1, true, true)
            && accepts(&ebnf("S ::= p? f | p? s;"), 1, true, false)
    );
}

#[test]
fn explosions_stop_at_a_budget() {
    let nested: String = (0..30)
        .map(|level| format!("_{level} ::= _{}+ x;", level + 1))
        .collect();
    let named = ebnf(&format!("S ::= _0; {nested} _30 ::= y;"));
    let exhausted = topdown::build(&named.grammar, &Sets::new(&named.grammar), ll(1)).unwrap_err();
    assert_eq!(
        (exhausted.culprit, exhausted.unit),
        (named.nonterminal("S"), "steps")
    );
}

#[test]
fn long_chains_of_rules_need_no_deep_stack() {
    let chain: String = (0..600)
        .map(|level| format!("A{level} ::= A{} x | y{};", level + 1, level % 2))
        .collect();
    let named = bnf(&format!("{chain} A600 ::= z;"));
    let small_stack = std::thread::Builder::new().stack_size(128 << 10);
    assert_eq!(
        small_stack
            .spawn(move || plan(&named, ll(1)).routines.len())
            .unwrap()
            .join()
            .unwrap(),
        601
    );
}
