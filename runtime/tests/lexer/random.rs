//! Seeded random token sets, and inputs that are likely to exercise them.

use sentential_analysis::TerminalId;
use sentential_compiler::diagnostic::Diagnostics;
use sentential_compiler::language::LexerSpec;
use sentential_compiler::lexer::{self, Lexer};

const CHARACTERS: &[&str] = &["a", "a", "b", "b", "c", "A", "B", "0", "-", " ", "\n", "é", "→", "𝄞"];
const CLASSES: &[&str] = &["[ab]", "[a-c]", "[a-cA-C]", "[^a]", "[^b\n]", ".", "(?s:.)", "[ \n]", "[a0é]", "[é-→]"];
const BYTE_CLASSES: &[&str] = &["(?-u:[^a])", r"(?-u:\xFF)", r"(?-u:[\x80-\xFF])", r"\x00"];
const REPETITIONS: &[&str] = &["*", "*", "+", "+", "?", "{2}", "{1,3}", "{2,}", "*?", "+?", "??", "{1,2}?"];

pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    fn pick<'a>(&mut self, options: &[&'a str]) -> &'a str {
        options[self.below(options.len())]
    }

    /// A token set that builds. It grows rule by rule, and a rule that causes an error is left out.
    pub fn lexer(&mut self) -> (LexerSpec, Lexer) {
        let bytes = self.below(4) == 0;
        let mut rules = Vec::new();
        for _ in 0..2 + self.below(8) {
            rules.push(self.rule(bytes));
            if lexer::build(&crate::spec(bytes, &rules), &mut Diagnostics::default()).is_none() {
                rules.pop();
            }
        }
        let spec = crate::spec(bytes, &rules);
        let lexer = crate::build(&spec);
        (spec, lexer)
    }

    fn rule(&mut self, bytes: bool) -> String {
        let flags =
            [self.pick(&["skip", "", "", "", ""]), self.pick(&["priority=1", "priority=2", "", "", ""])].join(" ");
        match self.below(10) {
            0 => format!("{flags} r:{}+", self.pick(CLASSES)),
            1..=3 => {
                let length = [1, 1, 2, 2, 3, 8, 10][self.below(7)];
                let text: String =
                    (0..length).map(|_| self.pick(&CHARACTERS[..if length > 2 { 6 } else { 14 }])).collect();
                format!("{flags} {} l:{text}", self.pick(&["nocase", "", ""]))
            }
            _ => format!("{flags} r:{}{}", self.pattern(0, bytes), self.pattern(3, bytes)),
        }
    }

    fn pattern(&mut self, depth: usize, bytes: bool) -> String {
        match self.below(if depth == 0 { 3 } else { 10 }) {
            2 if bytes => self.pick(BYTE_CLASSES).into(),
            0 | 2 => self.pick(CHARACTERS).into(),
            1 => self.pick(CLASSES).into(),
            3..=5 => self.pattern(depth - 1, bytes) + &self.pattern(depth - 1, bytes),
            6 => format!("({}|{})", self.pattern(depth - 1, bytes), self.pattern(depth - 1, bytes)),
            _ => format!("(?:{}){}", self.pattern(depth - 1, bytes), self.pick(REPETITIONS)),
        }
    }

    /// Tokens, parts of tokens, single characters and long runs.
    pub fn inputs(&mut self, spec: &LexerSpec, lexer: &Lexer, count: usize) -> Vec<Vec<u8>> {
        let mut pieces: Vec<Vec<u8>> = CHARACTERS.iter().map(|&character| character.into()).collect();
        for sample in (1..=spec.rules.len()).flat_map(|terminal| lexer.samples(TerminalId::new(terminal))) {
            pieces.extend([sample[..sample.len() - 1].to_vec(), sample.to_ascii_uppercase(), sample.clone(), sample]);
        }
        pieces.extend(lexer.separator(0));
        pieces.extend([vec![0], vec![0xFF], vec![0xC3]]);
        pieces.retain(|piece| spec.bytes || std::str::from_utf8(piece).is_ok());
        let mut input = || {
            let mut text = Vec::new();
            for _ in 0..self.below(8) {
                let piece = &pieces[self.below(pieces.len())];
                text.extend(piece.repeat(if self.below(12) == 0 { 70 / piece.len().max(1) } else { 1 }));
            }
            text
        };
        (0..count).map(|_| input()).collect()
    }
}
