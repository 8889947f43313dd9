//! The textbook's grammars through the whole compiler, and what the parsers that look further cost
//! those that do not.

use crate::written::joined;
use crate::{read, resolved, under};
use sentential_compiler::choose::Machine;
use sentential_compiler::diagnostic::Diagnostics;
use sentential_test_support::{Example, textbook};

const JSON: &str = r##"
    mod g;
    token NUMBER = r"-?[0-9]+"; token STRING = r#""[^"]*""#;
    value ::= "null" | NUMBER | STRING | "[" value* % "," "]" | "{" (STRING ":" value)* % "," "}";
"##;

/// The example's rules in the macro's notation.
fn rules(example: &Example) -> String {
    let is_terminal = |word: &str| {
        example
            .named
            .terminals
            .iter()
            .any(|terminal| terminal == word)
    };
    let spaced = example.named.text.replace(';', " ;");
    let spell = |word| {
        if is_terminal(word) {
            format!("{word:?}")
        } else {
            word.to_owned()
        }
    };
    format!("mod g; {}", joined(spaced.split(' ').map(spell), " "))
}

/// The first error, if there is any.
fn refusal(parser: &str, rules: &str) -> Option<String> {
    let mut diagnostics = Diagnostics::default();
    sentential_compiler::check(&read(parser, rules, &mut diagnostics), &mut diagnostics);
    (diagnostics.error_count() > 0).then(|| diagnostics.all()[0].headline.clone())
}

#[test]
fn each_class_takes_the_grammars_that_are_in_it() {
    for example in textbook() {
        let (name, rules) = (example.name, rules(&example));
        let check = |parser: &str, fits| {
            assert_eq!(
                refusal(parser, &rules).is_none(),
                fits,
                "{name} under {parser}"
            )
        };
        let has_no_conflict = |class| example.numbers(class)[1..] == [0, 0];
        for class in ["lr(0)", "slr", "lalr"] {
            check(class, has_no_conflict(class));
        }
        for parser in ["lr(1)", "lr(1), canonical"] {
            check(parser, has_no_conflict("canonical"));
        }
        check("lr(2)", example.fact("lr(2)") == Some("yes"));
        check("adaptive", true);
        let is_ambiguous = example.fact("ambiguous").is_some();
        for k in 1..=3 {
            let is_enough = |key| {
                example
                    .numbers(key)
                    .first()
                    .is_some_and(|&least| least <= k)
            };
            check(&format!("ll({k}), as_written"), is_enough("least ll"));
            check(
                &format!("ll({k}), as_written, strong"),
                is_enough("least strong ll"),
            );
            if is_enough("least ll") || is_ambiguous {
                check(&format!("ll({k}), table"), !is_ambiguous);
            }
        }
        let by_default = refusal("default", &rules);
        assert_eq!(by_default.is_none(), has_no_conflict("canonical"), "{name}");
        assert_eq!(
            by_default.is_some_and(|error| error.starts_with("ambiguous grammar")),
            is_ambiguous,
            "{name}"
        );
    }
}

#[test]
fn automata_have_the_known_states() {
    for example in textbook() {
        for (parser, key) in [
            ("lr(0)", "lr(0)"),
            ("slr", "slr"),
            ("lalr", "lalr"),
            ("lr(1), canonical", "canonical"),
        ] {
            let language = resolved(parser, &rules(&example)).unwrap();
            let machine = sentential_compiler::choose::analyse(&language)
                .unwrap()
                .parser
                .machine;
            let Machine::BottomUp(automaton) = machine else {
                panic!("{parser} is bottom-up")
            };
            assert_eq!(
                automaton.states.len(),
                example.numbers(key)[0],
                "{} under {parser}",
                example.name
            );
        }
    }
}

/// The expansion without its strings, which hold the parser's name and tables, and how long the
/// longest of them is.
fn code(parser: &str, rules: &str) -> (String, usize) {
    fn flatten(tokens: proc_macro2::TokenStream, code: &mut (String, usize)) {
        for tree in tokens {
            match tree {
                proc_macro2::TokenTree::Group(group) => flatten(group.stream(), code),
                _ if tree.to_string().ends_with('"') => code.1 = code.1.max(tree.to_string().len()),
                _ => code.0 += &format!("{tree} "),
            }
        }
    }
    let expansion = sentential_compiler::expand(under(parser, rules).parse().unwrap());
    assert!(expansion.errors.is_empty(), "{rules} under {parser}");
    let mut code = Default::default();
    flatten(expansion.code, &mut code);
    code
}

#[test]
fn power_that_a_grammar_does_not_need_adds_no_code() {
    let same = |rules: &str, plain, stronger| {
        let ((plain_code, plain_tables), (code, tables)) =
            (code(plain, rules), code(stronger, rules));
        assert!(
            code.len() <= plain_code.len(),
            "{rules} under {stronger}: {} against {}",
            code.len(),
            plain_code.len()
        );
        // The tables hold the parser's name.
        assert!(
            tables <= plain_tables + 16,
            "{rules} under {stronger}: {tables} against {plain_tables}"
        );
    };
    for (plain, stronger) in [
        ("ll", "ll(4)"),
        ("ll", "adaptive"),
        ("ll", "peg"),
        ("lalr", "lr(1)"),
        ("lalr", "lr(4)"),
    ] {
        same(JSON, plain, stronger);
    }
    for example in textbook() {
        if example.numbers("least ll") == [1] {
            same(&rules(&example), "ll", "adaptive");
        }
        if example.numbers("lalr")[1..] == [0, 0] {
            same(&rules(&example), "lalr", "lr(2)");
        }
    }
    let decides_at_run_time = |rules| code("adaptive", rules).0.contains("__guard . choose");
    assert!(
        !decides_at_run_time(JSON)
            && decides_at_run_time(r#"mod g; s ::= "0" s "0" | "1" s "1" | ε;"#)
    );
}

#[test]
fn a_weak_class_warns_where_precedence_loses_it_sentences() {
    let rules = r#"mod g; left "a"; s ::= "a" | "a" "a" "b";"#;
    let warnings = |parser| {
        let diagnostics = &mut Diagnostics::default();
        sentential_compiler::check(&read(parser, rules, diagnostics), diagnostics);
        diagnostics
            .all()
            .iter()
            .map(|warning| warning.headline.clone())
            .collect::<Vec<_>>()
    };
    assert!(warnings("lr(0)").contains(&"`lr(0)` rejects input that `lr(1)` accepts".to_owned()));
    assert!(
        warnings("slr")
            .iter()
            .all(|warning| !warning.contains("lr(1)"))
    );
}
