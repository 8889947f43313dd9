//! Rewritten random grammars against the sentences of their originals, which are found the slow
//! way.

use super::{Attempt, Steps, apply, left_recursive_rule, write_and_check};
use crate::bnf::Bnf;
use crate::check;
use crate::subject::{Subject, error_count};
use sentential_analysis::counterexample::run_automaton;
use sentential_analysis::{Symbol, TerminalId};
use sentential_compiler::lower::lower_without_precedence;
use sentential_test_support::{Random, seeds};
use std::collections::{BTreeSet, HashSet};

#[test]
fn random_grammars_keep_their_language() {
    let symbols = [
        "s",
        "t",
        "u",
        "'a'",
        "'b'",
        "'a'",
        "'b'",
        "t?",
        "'a'+",
        "('b' u)* %% 'a'",
        "('a' | s 'b')",
    ];
    let mut restructured = 0;
    for seed in seeds(240) {
        let mut random = Random(seed);
        let mut rule = |name| {
            let alternative = |random: &mut Random| {
                let choices = &symbols[..random.pick(&[7, 7, symbols.len()])];
                (0..random.pick(&[0, 1, 2, 2, 2, 3]))
                    .map(|_| random.pick(choices))
                    .collect::<Vec<_>>()
                    .join(" ")
            };
            let alternatives: Vec<_> = (0..random.pick(&[1, 2, 2, 3]))
                .map(|_| alternative(&mut random))
                .collect();
            format!("{name}: () ::= {};\n", alternatives.join(" | "))
        };
        let text = rule("s") + &rule("t") + &rule("u");
        let steps = Steps {
            bnf: true,
            reduce: seed % 3 > 0,
            left_factor: seed % 2 == 1,
            left_recursion: seed % 4 > 1,
        };
        restructured += usize::from(check(&text, steps, 4));
    }
    assert!(restructured > 40, "only {restructured} grammars changed");
}

#[test]
fn layers_accept_what_precedence_accepts() {
    let operators = ["e '+' e", "e '*' e", "'-' e", "e '!'", "e '?' e '+' e"];
    let mut restructured = 0;
    for seed in seeds(100) {
        let mut random = Random(seed);
        let mut tokens = vec!['+', '*', '-', '!', '?'];
        let mut text = String::new();
        while !tokens.is_empty() {
            let token = random.pick(&tokens);
            tokens.retain(|&other| other != token);
            text += &format!(
                "{} {token:?};\n",
                random.pick(&["left", "right", "nonassoc"])
            );
        }

        let chosen: Vec<_> = operators
            .into_iter()
            .filter(|_| random.pick(&[true, false]))
            .chain(["'n'"])
            .collect();
        text += &format!("e ::= {};", chosen.join(" | "));
        let steps = Steps {
            left_factor: true,
            left_recursion: true,
            ..Steps::default()
        };
        restructured += usize::from(check(&text, steps, 5));
    }
    assert!(restructured > 10, "only {restructured} grammars changed");
}

/// Checks all that `rewrite` promises, and tells whether the grammar changed its shape.
fn check(text: &str, steps: Steps, longest: usize) -> bool {
    let original = Subject::from_text(text);
    let language = original.language().unwrap();
    let expected = sentences(&original, longest);

    let analysis = original.analyse(language).unwrap();
    let has_conflicts = analysis.parser.machine.has_conflicts();
    if has_conflicts && !language.levels.is_empty() {
        return false;
    }

    let rewritten = match apply(language, &analysis, steps) {
        Ok(rewritten) => rewritten,
        Err(reason) => {
            assert!(
                expected.is_empty() || reason.contains("would have over"),
                "{text}\n{reason}"
            );
            return false;
        }
    };

    // Explaining conflicts is slow, and only a grammar that compiled must still do so.
    let Attempt {
        subject: result,
        diagnostics,
    } = if has_conflicts {
        let text = super::text::grammar(&original.file, &rewritten, Default::default(), None);
        Attempt {
            subject: Subject::from_text(&text),
            diagnostics: Vec::new(),
        }
    } else {
        write_and_check(&original, &rewritten)
    };
    let both = format!("{text}\nbecame\n{}", result.source.text);

    // The slow way is too slow for the few that grow large.
    if both.len() < 3000 {
        assert_eq!(sentences(&result, longest), expected, "{both}");
    }
    assert!(
        error_count(&diagnostics) == 0 || error_count(&original.check().1) > 0,
        "{both}\n{diagnostics:?}"
    );

    let language = result.language().unwrap();
    assert!(language.sugar.is_empty(), "{both}");
    if rewritten.ranked.is_empty() {
        let bnf = Bnf::new(language, &lower_without_precedence(language));
        assert!(
            !steps.left_recursion || left_recursive_rule(&bnf).is_none(),
            "{both}"
        );
        for rule in bnf.rules.iter().filter(|_| steps.left_factor) {
            let mut starts = HashSet::new();
            assert!(
                rule.alternatives
                    .iter()
                    .all(|it| starts.insert(it.symbols.first())),
                "{both}"
            );
        }
    }
    rewritten.restructured
}

/// The short sentences that the rules derive, less those that precedence rules out.
fn sentences(subject: &Subject, longest: usize) -> BTreeSet<Vec<String>> {
    let language = subject.language().unwrap();
    let grammar = lower_without_precedence(language).grammar;
    let mut derived = vec![BTreeSet::<Vec<TerminalId>>::new(); grammar.nonterminal_count()];

    let mut grew = true;
    while std::mem::take(&mut grew) {
        for production in &grammar.productions()[..grammar.entries()[0].production.index()] {
            let mut heads = BTreeSet::from([Vec::new()]);
            for symbol in &production.rhs {
                let tails = match *symbol {
                    Symbol::Terminal(terminal) => &BTreeSet::from([vec![terminal]]),
                    Symbol::Nonterminal(rule) => &derived[rule.index()],
                };
                let pairs = heads
                    .iter()
                    .flat_map(|head| tails.iter().map(move |tail| [&head[..], tail]));
                heads = pairs
                    .filter(|[head, tail]| head.len() + tail.len() <= longest)
                    .map(|it| it.concat())
                    .collect();
            }

            for sentence in heads {
                grew |= derived[production.lhs.index()].insert(sentence);
            }
        }
    }

    let mut sentences = derived.swap_remove(language.entries[0].index());
    if !language.levels.is_empty() {
        let analysis = subject.analyse(language).unwrap();
        let automaton = check::automaton(&analysis).unwrap();
        let run = |tokens: Vec<_>| run_automaton(&analysis.lowered.grammar, automaton, 0, &tokens);
        sentences.retain(|sentence| run([sentence, &[TerminalId::END][..]].concat()).is_some());
    }
    sentences
        .iter()
        .map(|sentence| {
            sentence
                .iter()
                .map(|&it| language.token(it).name.clone())
                .collect()
        })
        .collect()
}
