//! Seeded random grammars with sugar and declarations, under every parser.

use crate::paste::paste;
use crate::{compile, messages};
use sentential_compiler::diagnose::{self, NodeKind, Verdict};
use sentential_compiler::diagnostic::Severity;

const PARSERS: [&str; 12] = [
    "", "", "", "ll", "ll(2), strong", "ll, as_written", "lr(0)", "slr", "lalr", "lr(1), canonical", "lr(2)", "adaptive",
];

/// A linear congruential generator, with the constants of Knuth's MMIX.
struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % limit
    }

    fn symbol(&mut self, rules: usize) -> String {
        match self.below(5) {
            0 | 1 => format!("r{}", self.below(rules)),
            _ => ["\"a\"", "\"+\"", "\"*\"", "\"(\""][self.below(4)].to_owned(),
        }
    }

    fn term(&mut self, rules: usize) -> String {
        let (symbol, other) = (self.symbol(rules), self.symbol(rules));
        match self.below(16) {
            0 => format!("{symbol}?"),
            1 => format!("{symbol}*"),
            2 => format!("{symbol}+ % {other}"),
            3 => format!("({symbol} | {other})"),
            _ => symbol,
        }
    }
}

/// It has one alternative on each line, and may have mistakes of any kind.
fn random_grammar(seed: u64) -> String {
    let mut random = Random(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let (parser, rules) = (PARSERS[random.below(PARSERS.len())], 1 + random.below(3));
    let mut text = if parser.is_empty() { "mod m;".to_owned() } else { format!("#[parser({parser})] mod m;") };
    text += ["", "", "", "\nleft \"+\";", "\nprecedence \"*\";\nright \"a\";"][random.below(5)];
    for rule in 0..rules {
        text += &format!("\nr{rule}: () ::= ");
        for alternative in 0..2 + random.below(2) {
            let terms: Vec<_> = (0..random.below(4).max(random.below(2))).map(|_| random.term(rules)).collect();
            text += if alternative > 0 { "\n| " } else { "" };
            text += &if terms.is_empty() { "ε".to_owned() } else { terms.join(" ") };
        }
        text += ";";
    }
    text
}

fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("SENTENTIAL_SEEDS").map_or(150, |count| count.parse().expect("a number of grammars"))
}

#[test]
fn every_checked_fix_does_what_it_says_when_pasted() {
    let mut pasted = 0;
    for grammar in seeds().map(random_grammar) {
        let (checked, diagnostics) = compile(&grammar);
        let errors: Vec<_> = diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Error).collect();
        let has_conflicts = checked.analysis.is_some_and(|analysis| analysis.parser.machine.has_conflicts());
        assert!(!has_conflicts || !errors.is_empty(), "{grammar}");
        assert!(diagnostics.iter().all(|diagnostic| !diagnostic.help.is_empty()), "{grammar}\n{}", messages(&diagnostics));
        for help in diagnostics.iter().flat_map(|error| &error.help).filter(|help| help.contains("no conflict remains")) {
            let mended = paste(&grammar, help);
            let (_, left) = compile(&mended);
            let left: Vec<_> = left.into_iter().filter(|diagnostic| diagnostic.severity == Severity::Error).collect();
            assert_eq!(messages(&left), "", "{grammar}\n\n{help}\n\n{mended}");
            pasted += 1;
        }
    }
    assert!(pasted >= 10, "{pasted}");
}

#[test]
fn an_ambiguity_shows_two_different_readings_of_one_input() {
    let mut shown = 0;
    for grammar in seeds().map(random_grammar) {
        let (checked, diagnostics) = compile(&grammar);
        let Some(analysis) = checked.analysis.filter(|_| messages(&diagnostics).contains("ambiguous")) else { continue };
        for explanation in diagnose::explain(&checked.language, &analysis, checked.lexer.as_ref()).shown {
            let report = &explanation.diagnostic;
            assert_eq!(explanation.verdict == Verdict::Ambiguous, report.headline.starts_with("ambiguous grammar"));
            let (Verdict::Ambiguous, Some([first, second])) = (explanation.verdict, &explanation.readings) else { continue };
            let shape = |tree: &diagnose::Tree| -> Vec<(NodeKind, _)> {
                tree.nodes.iter().map(|node| (node.kind, node.tokens.clone())).collect()
            };
            assert_eq!(first.example(), second.example(), "{grammar}");
            assert_ne!(shape(first), shape(second), "{grammar}");
            assert_ne!(report.details[1].replace("reading 1", "reading 2"), report.details[2], "{grammar}");
            shown += 1;
        }
    }
    assert!(shown >= 20, "{shown}");
}
