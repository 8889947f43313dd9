//! The tables against a slow, obvious longest match on top of the `regex` crate.

use crate::{lex, lexicon, random};
use regex::bytes::Regex;
use sentential::__private::{INVALID, Scanners};
use sentential_analysis::TerminalId;
use sentential_compiler::language::{LexRule, LexerSpec, Matcher};
use sentential_test_support::{Random, seeds};

/// How much of a text a rule takes.
type Length = Box<dyn Fn(&[u8]) -> Option<usize>>;

fn length(rule: &LexRule) -> Length {
    match rule.matcher.clone() {
        Matcher::Literal(literal) => {
            let ignore_case = rule.ignore_case;
            let same = move |text: &[u8], literal: &[u8]| {
                text == literal || ignore_case && text.eq_ignore_ascii_case(literal)
            };
            Box::new(move |text| {
                same(text.get(..literal.len())?, &literal).then_some(literal.len())
            })
        }
        Matcher::Pattern(pattern) => pattern_length(&pattern),
    }
}

fn pattern_length(pattern: &str) -> Length {
    let anchored =
        |pattern: &str, end: &str| Regex::new(&format!(r"\A(?:{pattern}){end}")).unwrap();
    let (pattern, forbidden) = match pattern.split_once("(?!") {
        Some((body, class)) => (body, Some(anchored(&class[..class.len() - 1], ""))),
        None => (pattern, None),
    };
    let is_lazy = ["*?", "+?", "??", "}?"]
        .iter()
        .any(|lazy| pattern.contains(lazy));
    let prefix = anchored(pattern, "");
    let whole = anchored(pattern, r"\z");

    Box::new(move |text| {
        let first = prefix.find(text)?.end();
        let may_end = |&end: &usize| {
            whole.is_match(&text[..end])
                && !forbidden
                    .as_ref()
                    .is_some_and(|class| class.is_match(&text[end..]))
        };
        if is_lazy {
            Some(first).filter(may_end)
        } else {
            (1..=text.len()).rev().find(may_end)
        }
    })
}

struct Reference<'a> {
    spec: &'a LexerSpec,
    lengths: Vec<Length>,
}

impl Reference<'_> {
    /// The first token from `at` on, and its span. An invalid one is empty.
    fn next(&self, input: &[u8], mut at: usize) -> Option<(u32, usize, usize)> {
        while at < input.len() {
            let matches = self
                .spec
                .rules
                .iter()
                .zip(&self.lengths)
                .filter_map(|(rule, length)| {
                    Some((
                        length(&input[at..])?,
                        rule.priority,
                        matches!(rule.matcher, Matcher::Literal(_)),
                        rule.terminal,
                    ))
                });
            match matches.max() {
                Some((length, _, _, Some(terminal))) => return Some((terminal.0, at, at + length)),
                Some((length, ..)) => at += length,
                None => return Some((INVALID, at, at)),
            }
        }
        None
    }
}

#[test]
fn tables_give_the_longest_match() {
    let mut valid = 0;
    for seed in seeds(120) {
        let mut random = Random(seed);
        let (mut spec, _) = random::lexer(&mut random);
        spec.default_skip = false;
        let lexer = crate::build(&spec);
        let (lexicon, reference) = (
            lexicon(&lexer, Scanners::None),
            Reference {
                spec: &spec,
                lengths: spec.rules.iter().map(length).collect(),
            },
        );
        for input in random::inputs(&mut random, &spec, &lexer, 8) {
            let mut at = 0;
            for (terminal, start, end) in lex(&lexicon, &input) {
                let found = (
                    terminal,
                    start,
                    if terminal == INVALID { start } else { end },
                );
                assert_eq!(
                    Some(found),
                    reference.next(&input, at),
                    "seed {seed}, input {}",
                    input.escape_ascii()
                );
                assert!(end > start);
                (at, valid) = (end, valid + usize::from(terminal != INVALID));
            }
            assert_eq!(
                reference.next(&input, at),
                None,
                "seed {seed}, input {}",
                input.escape_ascii()
            );
        }
    }
    assert!(valid > 2_000, "only {valid} valid tokens were compared");
}

#[test]
fn every_token_has_a_sample_that_lexes_as_it() {
    for seed in seeds(100).map(|seed| 1_000 + seed) {
        let (spec, lexer) = random::lexer(&mut Random(seed));
        let lexicon = lexicon(&lexer, Scanners::None);
        for terminal @ TerminalId(id) in spec.rules.iter().filter_map(|rule| rule.terminal) {
            let samples = lexer.samples(terminal);
            assert_eq!(
                lexer.sample(terminal).as_ref(),
                Some(&samples[0]),
                "seed {seed}"
            );
            for sample in samples {
                assert_eq!(
                    lex(&lexicon, &sample),
                    [(id, 0, sample.len())],
                    "seed {seed}"
                );
            }
        }
        assert_eq!(
            lex(&lexicon, &lexer.separator(0).unwrap_or_default()),
            [],
            "seed {seed}"
        );
    }
}
