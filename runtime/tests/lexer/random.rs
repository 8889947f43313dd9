//! Seeded random token sets, and inputs that are likely to exercise them.

use sentential_analysis::TerminalId;
use sentential_compiler::diagnostic::Diagnostics;
use sentential_compiler::language::LexerSpec;
use sentential_compiler::lexer::{self, Lexer};
use sentential_test_support::Random;

const CHARACTERS: &[&str] = &[
    "a", "a", "b", "b", "c", "A", "B", "0", "-", " ", "\n", "é", "→", "𝄞",
];
const CLASSES: &[&str] = &[
    "[ab]", "[a-c]", "[a-cA-C]", "[^a]", "[^b\n]", ".", "(?s:.)", "[ \n]", "[a0é]", "[é-→]",
];
const BYTE_CLASSES: &[&str] = &["(?-u:[^a])", r"(?-u:\xFF)", r"(?-u:[\x80-\xFF])", r"\x00"];
const REPETITIONS: &[&str] = &[
    "*", "*", "+", "+", "?", "{2}", "{1,3}", "{2,}", "*?", "+?", "??", "{1,2}?",
];

/// A token set that builds. It grows rule by rule, and a rule that causes an error is left out.
pub fn lexer(random: &mut Random) -> (LexerSpec, Lexer) {
    let bytes = random.below(4) == 0;
    let mut rules = Vec::new();
    for _ in 0..2 + random.below(8) {
        rules.push(rule(random, bytes));
        if lexer::build(&crate::spec(bytes, &rules), &mut Diagnostics::default()).is_none() {
            rules.pop();
        }
    }
    let spec = crate::spec(bytes, &rules);
    let lexer = crate::build(&spec);
    (spec, lexer)
}

fn rule(random: &mut Random, bytes: bool) -> String {
    let flags = [
        random.pick(&["skip", "", "", "", ""]),
        random.pick(&["priority=1", "priority=2", "", "", ""]),
    ]
    .join(" ");
    match random.below(10) {
        0 => format!("{flags} r:{}+", random.pick(CLASSES)),
        4 => {
            let pattern = pattern(random, 0, bytes) + &pattern(random, 1, bytes);
            format!("{flags} r:{pattern}(?!{})", random.pick(CLASSES))
        }
        1..=3 => {
            let length = [1, 1, 2, 2, 3, 8, 10][random.below(7)];
            let text: String = (0..length)
                .map(|_| random.pick(&CHARACTERS[..if length > 2 { 6 } else { 14 }]))
                .collect();
            format!("{flags} {} l:{text}", random.pick(&["nocase", "", ""]))
        }
        _ => format!(
            "{flags} r:{}{}",
            pattern(random, 0, bytes),
            pattern(random, 3, bytes)
        ),
    }
}

fn pattern(random: &mut Random, depth: usize, bytes: bool) -> String {
    match random.below(if depth == 0 { 3 } else { 10 }) {
        2 if bytes => random.pick(BYTE_CLASSES).into(),
        0 | 2 => random.pick(CHARACTERS).into(),
        1 => random.pick(CLASSES).into(),
        3..=5 => pattern(random, depth - 1, bytes) + &pattern(random, depth - 1, bytes),
        6 => format!(
            "({}|{})",
            pattern(random, depth - 1, bytes),
            pattern(random, depth - 1, bytes)
        ),
        _ => format!(
            "(?:{}){}",
            pattern(random, depth - 1, bytes),
            random.pick(REPETITIONS)
        ),
    }
}

/// Tokens, parts of tokens, single characters and long runs.
pub fn inputs(random: &mut Random, spec: &LexerSpec, lexer: &Lexer, count: usize) -> Vec<Vec<u8>> {
    let mut pieces: Vec<Vec<u8>> = CHARACTERS
        .iter()
        .map(|&character| character.into())
        .collect();
    for sample in
        (1..=spec.rules.len()).flat_map(|terminal| lexer.samples(TerminalId::new(terminal)))
    {
        pieces.extend([
            sample[..sample.len() - 1].to_vec(),
            sample.to_ascii_uppercase(),
            sample.clone(),
            sample,
        ]);
    }
    pieces.extend(lexer.separator(0));
    pieces.extend([vec![0], vec![0xFF], vec![0xC3]]);
    pieces.retain(|piece| spec.bytes || std::str::from_utf8(piece).is_ok());
    let mut input = || {
        let mut text = Vec::new();
        for _ in 0..random.below(8) {
            let piece = &pieces[random.below(pieces.len())];
            text.extend(piece.repeat(if random.below(12) == 0 {
                70 / piece.len().max(1)
            } else {
                1
            }));
        }
        text
    };
    (0..count).map(|_| input()).collect()
}
