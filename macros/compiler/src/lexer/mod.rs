//! From token declarations to a minimal automaton for each mode.
//!
//! ```text
//! token NAME = r"[a-z]+";
//! pub stmt ::= "let" NAME "=" NAME;
//! ```
//!
//! Here the automaton gets one accepting state for `NAME`, one for `"="` and one for the implied
//! skip. `"let"` gets none: `NAME` matches its text anyway, so it goes into a table of keywords.
//!
//! Each rule is read into an expression (`pattern`). Those of one mode become a nondeterministic
//! automaton (`nfa`) and then a deterministic one (`dfa`), which is checked (`check`) and made
//! minimal (`minimize`). The automata read *units*: code points, or bytes under `#[bytes]`.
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
use pattern::Expression;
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

    // A rule that cannot be read is left out, so that the others are still checked.
    let mut by_mode = vec![Vec::new(); spec.modes.len().max(1)];
    for (index, rule) in spec.rules.iter().enumerate() {
        check::forgotten_prefix(rule, diagnostics);
        match pattern::read(rule, spec.bytes) {
            Ok(hir) => by_mode[rule.mode].push(Expression { rule: index, hir }),
            Err(diagnostic) => diagnostics.push(*diagnostic),
        }
    }

    for (mode, expressions) in by_mode.into_iter().enumerate() {
        let default_skip = mode == 0 && spec.default_skip;
        match lexer.build_mode(expressions, default_skip, diagnostics) {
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
        mut expressions: Vec<Expression>,
        default_skip: bool,
        diagnostics: &mut Diagnostics,
    ) -> Result<Mode, TooLarge> {
        let mut literals = Vec::new();
        let mut patterns = Vec::new();
        for expression in &expressions {
            match self.rules[expression.rule].matcher {
                Matcher::Literal(_) => literals.push(expression.rule),
                Matcher::Pattern(_) => patterns.push(expression),
            }
        }

        // The automaton of the patterns alone tells which literals need no states of their own.
        let of_patterns = dfa::determinize(&patterns, self)?.dfa;
        let keywords = keywords::choose(&literals, &of_patterns, self);
        expressions.retain(|expression| keywords.binary_search(&expression.rule).is_err());
        if default_skip {
            expressions.extend(self.add_default_skip(&literals, &of_patterns));
        }

        // Minimizing forgets the rules that lose, so they are checked first.
        let expressions: Vec<&Expression> = expressions.iter().collect();
        let whole = dfa::determinize(&expressions, self)?;
        check::overlaps(&expressions, &whole, self, diagnostics);

        let dfa = minimize::minimize(&whole.dfa);
        Ok(Mode {
            keywords: Keywords::new(keywords, &dfa, self),
            dfa,
        })
    }

    /// Adds a rule that skips the ASCII whitespace with which no token begins.
    fn add_default_skip(&mut self, literals: &[usize], of_patterns: &Dfa) -> Option<Expression> {
        let begins_token = |space: u8| {
            let begins_it = |&rule: &usize| self.rules[rule].text().first() == Some(&space);
            of_patterns.step(START, space.into()) != DEAD || literals.iter().any(begins_it)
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

        let ranges = spaces
            .iter()
            .map(|&space| ClassBytesRange::new(space, space));
        let run = Repetition {
            min: 1,
            max: None,
            greedy: true,
            sub: Box::new(Hir::class(Class::Bytes(ClassBytes::new(ranges)))),
        };
        Some(Expression {
            rule: self.rules.len() - 1,
            hir: Hir::repetition(run),
        })
    }

    /// What the automata read for `text`: its bytes or its code points.
    fn units(&self, text: &[u8]) -> Vec<u32> {
        if self.bytes {
            text.iter().map(|&byte| byte.into()).collect()
        } else {
            let text = String::from_utf8_lossy(text);
            text.chars().map(u32::from).collect()
        }
    }

    /// The inverse of [`Self::units`].
    fn text(&self, units: &[u32]) -> Vec<u8> {
        if self.bytes {
            units.iter().map(|&unit| unit as u8).collect()
        } else {
            let characters = units.iter().filter_map(|&unit| char::from_u32(unit));
            characters.collect::<String>().into_bytes()
        }
    }

    /// The greatest unit that an input can hold.
    fn last_unit(&self) -> u32 {
        if self.bytes { 0xFF } else { char::MAX.into() }
    }
}

/// Of two rules that match one text, the one with the greater rank wins. Fields compare in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    priority: i32,
    is_literal: bool,
}

impl LexRule {
    /// Its text, if it is a literal.
    pub(crate) fn literal(&self) -> Option<&[u8]> {
        self.matcher.literal()
    }

    /// The text of a literal. A pattern has none.
    fn text(&self) -> &[u8] {
        self.literal().unwrap_or_default()
    }

    fn rank(&self) -> Rank {
        Rank {
            priority: self.priority,
            is_literal: self.literal().is_some(),
        }
    }

    /// Whether it drops just what it matches, and does nothing else.
    pub(crate) fn is_plain_skip(&self) -> bool {
        self.terminal.is_none() && self.mode_change.is_none() && self.scanner.is_none()
    }
}
