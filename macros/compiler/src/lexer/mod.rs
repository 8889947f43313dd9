//! From token declarations to a minimal automaton for each mode.
//!
//! A [`Lexer`] exists only if every text has at most one winning rule and every rule wins some
//! text.

mod alphabet;
mod check;
mod dfa;
mod encode;
mod keywords;
mod minimize;
mod nfa;
mod pattern;
mod sample;

pub(crate) use dfa::{DEAD, Dfa, START};
pub(crate) use sample::VARIETY;

use crate::diagnostic::Diagnostics;
use crate::language::{LexRule, LexerSpec, Matcher, ModeChange};
use keywords::Keywords;
use regex_syntax::hir::{Class, ClassBytes, ClassBytesRange, Hir, Repetition};

/// The built-in lexer of one grammar.
#[derive(Clone, Debug)]
pub struct Lexer {
    /// Whether the automata read bytes, and not code points.
    pub(crate) bytes: bool,
    /// The declared rules, and then the default skip.
    pub(crate) rules: Vec<LexRule>,
    pub(crate) modes: Vec<Mode>,
}

/// How one mode finds its next token: by the automaton's longest match, unless that text is a
/// keyword.
#[derive(Clone, Debug)]
pub(crate) struct Mode {
    pub dfa: Dfa,
    pub keywords: Keywords,
}

/// Builds the lexer, or reports why there is none.
pub fn build(spec: &LexerSpec, diagnostics: &mut Diagnostics) -> Option<Lexer> {
    let errors_before = diagnostics.error_count();
    let mut lexer = Lexer {
        bytes: spec.bytes,
        rules: spec.rules.clone(),
        modes: Vec::new(),
    };
    let mut patterns = vec![Vec::new(); spec.modes.len().max(1)];
    for (index, rule) in spec.rules.iter().enumerate() {
        check::forgotten_prefix(rule, diagnostics);
        match pattern::read(rule, spec.bytes) {
            Ok(hir) => patterns[rule.mode].push((index, hir)),
            Err(diagnostic) => diagnostics.push(*diagnostic),
        }
    }
    for (mode, patterns) in patterns.into_iter().enumerate() {
        match lexer.build_mode(patterns, mode == 0 && spec.default_skip, diagnostics) {
            Ok(mode) => lexer.modes.push(mode),
            Err(culprit) => diagnostics.push(check::too_large(&lexer.rules[culprit.rule])),
        }
    }
    (diagnostics.error_count() == errors_before).then_some(lexer)
}

/// An automaton outgrew its budget, mostly because of this rule.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TooLarge {
    rule: usize,
}

impl Lexer {
    fn build_mode(
        &mut self,
        mut patterns: Vec<(usize, Hir)>,
        default_skip: bool,
        diagnostics: &mut Diagnostics,
    ) -> Result<Mode, TooLarge> {
        let (literals, others): (Vec<_>, Vec<_>) = patterns
            .iter()
            .partition(|(rule, _)| self.rules[*rule].literal().is_some());
        let literals: Vec<usize> = literals.iter().map(|(rule, _)| *rule).collect();
        let (of_patterns, _) = dfa::determinize(&others, self)?;
        let keywords = keywords::choose(&literals, &of_patterns, self);
        patterns.retain(|(rule, _)| keywords.binary_search(rule).is_err());
        if default_skip {
            patterns.extend(self.add_default_skip(&literals, &of_patterns));
        }
        let (dfa, matches) = dfa::determinize(&patterns.iter().collect::<Vec<_>>(), self)?;
        check::contests(
            patterns.iter().map(|(rule, _)| *rule),
            &dfa,
            &matches,
            self,
            diagnostics,
        );
        let dfa = minimize::minimize(&dfa);
        Ok(Mode {
            keywords: Keywords::new(keywords, &dfa, self),
            dfa,
        })
    }

    /// Adds a rule that skips the ASCII whitespace with which no token begins.
    fn add_default_skip(&mut self, literals: &[usize], of_patterns: &Dfa) -> Option<(usize, Hir)> {
        let begins_token = |space: u8| {
            of_patterns.step(START, space.into()) != DEAD
                || literals.iter().any(|&rule| {
                    self.rules[rule]
                        .literal()
                        .is_some_and(|text| text[0] == space)
                })
        };
        let spaces: Vec<u8> = (0..=b' ')
            .filter(|&byte| byte.is_ascii_whitespace() && !begins_token(byte))
            .collect();
        if spaces.is_empty() {
            return None;
        }
        self.rules.push(LexRule {
            name: "whitespace".into(),
            place: proc_macro2::Span::call_site().into(),
            matcher: Matcher::Pattern(format!("[{}]+", spaces.escape_ascii())),
            ignore_case: false,
            priority: 0,
            mode: 0,
            terminal: None,
            mode_change: None,
            scanner: None,
        });
        let class = Class::Bytes(ClassBytes::new(
            spaces
                .iter()
                .map(|&space| ClassBytesRange::new(space, space)),
        ));
        let run = Repetition {
            min: 1,
            max: None,
            greedy: true,
            sub: Box::new(Hir::class(class)),
        };
        Some((self.rules.len() - 1, Hir::repetition(run)))
    }

    /// What the automata read for `text`: its bytes or its code points.
    fn units(&self, text: &[u8]) -> Vec<u32> {
        if self.bytes {
            text.iter().map(|&byte| byte.into()).collect()
        } else {
            String::from_utf8_lossy(text)
                .chars()
                .map(u32::from)
                .collect()
        }
    }

    /// The inverse of [`Self::units`].
    fn text(&self, units: &[u32]) -> Vec<u8> {
        if self.bytes {
            units.iter().map(|&unit| unit as u8).collect()
        } else {
            units
                .iter()
                .filter_map(|&unit| char::from_u32(unit))
                .collect::<String>()
                .into_bytes()
        }
    }
}

impl LexRule {
    /// Its text, if it is a literal.
    pub(crate) fn literal(&self) -> Option<&[u8]> {
        self.matcher.literal()
    }

    /// Of two rules that match one text, the one with the higher rank wins.
    fn rank(&self) -> (i32, bool) {
        (self.priority, self.literal().is_some())
    }

    /// Whether it drops just what it matches, and does nothing else.
    pub(crate) fn is_plain_skip(&self) -> bool {
        self.terminal.is_none() && self.mode_change.is_none() && self.scanner.is_none()
    }
}
