//! Every parser against the references, on seeded random grammars.

use crate::recovery::{assert_is_lossless, repaired};
use crate::reference::{LETTERS, Rules};
use crate::try_compile;
use sentential::{Grammar, Node};
use sentential_compiler::emit::Execution;
use sentential_test_support::{Random, seeds};

const PARSERS: [&str; 10] = [
    "ll",
    "ll(2), strong",
    "ll(3)",
    "lr(0)",
    "slr",
    "lalr",
    "lr(1)",
    "lr(1), canonical",
    "lr(3)",
    "adaptive",
];

fn brackets(node: Node<'_>) -> String {
    match node.is_token() {
        true => node.text().into_owned(),
        false => format!(
            "{}[{}]",
            node.name(),
            node.children().map(brackets).collect::<String>()
        ),
    }
}

/// The inputs of up to `length` tokens whose proper prefixes all satisfy `goes_on`.
pub fn inputs(length: usize, goes_on: &dyn Fn(&[u8]) -> bool) -> Vec<Vec<u8>> {
    let (mut inputs, mut next) = (vec![Vec::new()], 0);
    while let Some(input) = inputs.get(next).cloned() {
        if input.len() < length && goes_on(&input) {
            inputs.extend(LETTERS.map(|letter| [&input[..], &[letter]].concat()));
        }
        next += 1;
    }
    inputs
}

#[test]
fn errors_are_exact_and_trees_agree() {
    let mut accepted = [0; PARSERS.len()];
    for seed in seeds(120) {
        let rules = Rules::random(seed, false);
        let grammars = PARSERS.map(|parser| try_compile(parser, &rules.to_string()));
        for (count, grammar) in accepted.iter_mut().zip(&grammars) {
            *count += usize::from(grammar.is_some());
        }
        for input in inputs(4, &|prefix| rules.judge(prefix).0) {
            let (is_viable, is_sentence) = rules.judge(&input);
            let prefix = &input[..input.len() - usize::from(!is_viable)];
            let letters = LETTERS
                .into_iter()
                .filter(|&letter| rules.judge(&[prefix, &[letter]].concat()).0);
            let mut expected: Vec<String> = letters
                .map(|letter| format!("\"{}\"", char::from(letter)))
                .collect();
            expected.extend(rules.judge(prefix).1.then(|| String::from("end of input")));
            // What follows the bad token must make no difference.
            let text = String::from_utf8(
                [
                    &input[..],
                    if is_viable {
                        b""
                    } else {
                        &b"abcab"[seed as usize % 5..]
                    },
                ]
                .concat(),
            )
            .unwrap();
            let mut first_tree = None;
            for grammar in grammars.iter().flatten() {
                let context = format!("{} on {text:?} in {rules}", grammar.parser());
                match grammar.tree(&text) {
                    Ok(tree) => {
                        assert!(is_sentence, "{context}");
                        assert_eq!(
                            &tree,
                            &*first_tree.get_or_insert_with(|| tree.clone()),
                            "{context}"
                        );
                    }
                    Err(error) => {
                        assert!(!is_sentence, "{context}");
                        assert_eq!(error.span().start, prefix.len(), "{context}");
                        assert_eq!(error.expected(), expected, "{context}");
                    }
                }
            }
        }
    }
    assert!(accepted.iter().all(|&count| count >= 20), "{accepted:?}");
}

#[test]
fn adaptive_finds_what_backtracking_would() {
    let mut dynamic = 0;
    for rules in seeds(500)
        .map(|seed| Rules::random(seed, false))
        .filter(|rules| !rules.is_left_recursive())
    {
        if try_compile("ll", &rules.to_string()).is_some() {
            continue;
        }
        let grammar = crate::compile("adaptive", &rules.to_string());
        dynamic += 1;
        for input in inputs(5, &|prefix| rules.judge(prefix).0) {
            let tree = grammar.tree(&input).ok().map(|tree| brackets(tree.root()));
            assert_eq!(
                tree,
                rules.backtrack(&input),
                "{:?} in {rules}",
                String::from_utf8_lossy(&input)
            );
        }
    }
    assert!(dynamic >= 30, "{dynamic}");
}

#[test]
fn adaptive_factors_around_a_decision_unless_order_may_matter() {
    let decisions = |shout: &str| {
        let rules = format!(
            r#"s ::= block "=" | block ";";
               block ::= "{{" item* "}}";
               item ::= block | shout | ask;
               shout ::= a {shout}; a ::= "(" a ")" | "x";
               ask ::= b "?"; b ::= "(" b ")" | "x";"#
        );
        let compiled = crate::try_analyse("adaptive", &rules, |_| {}).unwrap();
        Execution::of(&compiled.language, &compiled.analysis, None).run_time_decisions
    };

    // With two ways to read an `item`, the order of the alternatives of `s` is kept too.
    assert_eq!(decisions(r#""!""#), 1);
    assert_eq!(decisions(r#""?""#), 2);
}

#[test]
fn peg_agrees_with_an_interpreter() {
    let (mut count, mut random) = (0, Random(1));
    for rules in seeds(300)
        .map(|seed| Rules::random(seed, seed % 2 == 0))
        .filter(|rules| !rules.is_left_recursive())
    {
        let Some(grammar) = try_compile("peg", &rules.to_string()) else {
            continue;
        };
        count += 1;
        let long = (0..4).map(|_| {
            grammar
                .generate(random.below(100) as u64, 12)
                .replace(' ', "")
                .into_bytes()
        });
        for input in inputs(4, &|prefix| {
            rules.peg(prefix).err().is_none_or(|at| at == prefix.len())
        })
        .into_iter()
        .chain(long)
        {
            let outcome = grammar
                .tree(&input)
                .map(|tree| brackets(tree.root()))
                .map_err(|error| error.span().start);
            assert_eq!(
                outcome,
                rules.peg(&input),
                "{:?} in {rules}",
                String::from_utf8_lossy(&input)
            );
        }
    }
    assert!(count >= 100, "{count}");
}

fn grammars(seed: u64) -> impl Iterator<Item = (Rules, Grammar)> {
    ["ll(2)", "lalr", "lr(2)", "adaptive", "peg"]
        .into_iter()
        .filter_map(move |parser| {
            let rules = Rules::random(seed, false);
            try_compile(parser, &rules.to_string()).map(|grammar| (rules, grammar))
        })
}

#[test]
fn generated_text_is_valid_and_trees_are_lossless() {
    for seed in seeds(60) {
        for (rules, grammar) in grammars(seed) {
            let Some(text) = sentential::__private::Entry::new(&grammar, 0).generate(seed, 12)
            else {
                // Ordered choice can leave a grammar with no sentences.
                assert_eq!(grammar.parser(), "peg", "{rules}");
                continue;
            };
            let text = format!("\n{text}  ");
            let tree = grammar
                .tree(&text)
                .unwrap_or_else(|error| panic!("{error} for {text:?} in {rules}"));
            let pieces = tree
                .leaves()
                .flat_map(|leaf| [leaf.skipped(), leaf.bytes()])
                .chain([tree.trailing()]);
            assert_eq!(pieces.collect::<Vec<_>>().concat(), text.as_bytes());
            assert_eq!(
                grammar.trace(&text).steps().last().unwrap().action,
                "accept"
            );
        }
    }
}

#[test]
fn repairs_make_any_input_valid() {
    let mut random = Random(7);
    for seed in seeds(60) {
        for (rules, grammar) in grammars(seed) {
            // Prediction is slow on a long input with very many readings.
            let is_long = seed % 5 == 0
                && (grammar.parser() != "adaptive"
                    || try_compile("lr(2)", &rules.to_string()).is_some());
            let length = if is_long { 200 } else { 10 };
            let mut text = grammar.generate(seed, length).replace(' ', "").into_bytes();
            for _ in 0..3 {
                text.insert(random.below(text.len() + 1), b"abc?"[random.below(4)]);
            }
            let text = String::from_utf8(text).unwrap();
            let context = format!("{} on {text:?} in {rules}", grammar.parser());
            let errors = grammar.check(&text);
            assert_eq!(
                errors.first().map(ToString::to_string),
                grammar.tree(&text).err().map(|error| error.to_string())
            );
            assert_eq!(
                errors.first().map(ToString::to_string),
                grammar.trace(&text).error().map(ToString::to_string)
            );
            let (tree, same_errors) = grammar.tree_partial(&text);
            assert_eq!(errors, same_errors, "{context}");
            assert_is_lossless(&tree, text.as_bytes());
            assert!(
                errors.is_sorted_by(|one, next| one.span() < next.span()),
                "{context}"
            );
            if grammar.parser() != "peg" || errors.iter().all(|error| !error.repair().is_empty()) {
                assert_eq!(
                    grammar.tree(repaired(&text, &errors)).err(),
                    None,
                    "{errors:?}, {context}"
                );
            }
        }
    }
}
