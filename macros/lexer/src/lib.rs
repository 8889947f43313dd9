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
//! automaton (`nfa`) and then a deterministic one (`dfa`), which is checked (`overlaps`) and made
//! minimal (`minimize`). The automata read *units*: code points, or bytes under `#[bytes]`.
//!
//! A plain [`Lexer`] exists only if every text has at most one winning rule and every rule wins
//! some text. A contextual one keeps all the rules that match, for the parser to choose among.
//!
//! This crate is internal to `sentential` and has no stable interface.

#![forbid(unsafe_code)]

mod alphabet;
mod check;
mod dfa;
mod encode;
mod keywords;
mod minimize;
mod nfa;
mod overlaps;
mod pattern;
mod rivalry;
mod sample;
mod spaces;
mod split;

pub use dfa::{DEAD, Dfa, START};
pub use encode::encoded_mode_change;
pub use overlaps::{Loser, Tie};
pub use pattern::{narrowed, unfolded_letter};
pub use rivalry::{HashedWords, Rivalry, follow_sets};
pub use sample::{VARIETY, text_reaching};
pub use split::Match;

use alphabet::UnitSet;
use diagnostic::Diagnostics;
use keywords::Keywords;
use language::{
    GapCondition, LexRule, LexerSpec, LexerState, Matcher, ModeChange, TokenVariant, Twin,
};
use pattern::{Expression, PatternReader};
use sentential_analysis::TerminalId;
use sentential_language::{diagnostic, language, spelling, wording};
use spaces::Spaces;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

/// The bytes that begin a character beyond ASCII.
pub const LEAD_BYTES: RangeInclusive<u8> = 0xC2..=0xF4;

/// The built-in lexer of one grammar.
#[derive(Clone, Debug)]
pub struct Lexer {
    /// Whether the automata read bytes, and not code points.
    pub bytes: bool,
    /// Whether only the tokens that can come compete.
    pub contextual: bool,
    /// The declared rules, and then the default skip.
    pub rules: Vec<LexRule>,
    /// For the rules that look ahead, the units before which they do not match.
    pub not_before: BTreeMap<usize, UnitSet>,
    /// The terminals that stand for a token under a condition on its gap.
    pub variants: Vec<TokenVariant>,
    /// Those of the state, and then the decoys of `!x`.
    pub twins: Vec<Twin>,
    /// The grammar's `state` block, or its `indentation`.
    pub state: Option<LexerState>,
    /// Whether that state hears of the end of some production.
    pub has_marks: bool,
    /// The default mode, and then the declared ones.
    pub modes: Vec<Mode>,
    /// The rules that match nothing but whitespace, ascending.
    pub blanks: Vec<usize>,
    /// The pairs of rules that match one text, with nothing to choose between them.
    pub ties: Vec<Tie>,
    /// The rules that win no text.
    pub losers: Vec<Loser>,
}

/// How one mode finds its next token: by the automaton's longest match, unless that text is a
/// keyword.
#[derive(Clone, Debug)]
pub struct Mode {
    /// Minimal. Under the plain lexer it has forgotten the rules that lose.
    pub dfa: Dfa,
    /// The literals that have no states of their own.
    pub keywords: Keywords,
    /// The whitespace that the implied skip takes unless a token that can come begins with it.
    pub yielded_spaces: Vec<u8>,
}

/// Builds the lexer of tokens on their own, or reports why there is none.
pub fn build(spec: &LexerSpec, diagnostics: &mut Diagnostics) -> Option<Lexer> {
    let lexer = draft(spec, diagnostics)?;
    lexer.report_overlaps(diagnostics);
    (!lexer.is_undecided()).then_some(lexer)
}

/// Builds the lexer, but leaves its ties and losers to a caller that can set them against the rules.
pub fn draft(spec: &LexerSpec, diagnostics: &mut Diagnostics) -> Option<Lexer> {
    let errors_before = diagnostics.error_count();
    let mut lexer = Lexer {
        bytes: spec.bytes,
        contextual: spec.contextual,
        rules: spec.rules.clone(),
        not_before: BTreeMap::new(),
        variants: spec.variants.clone(),
        twins: spec.twins(),
        state: spec.state.clone(),
        has_marks: spec.has_marks,
        modes: Vec::new(),
        blanks: Vec::new(),
        ties: Vec::new(),
        losers: Vec::new(),
    };

    // A rule that cannot be read is left out, so that the others are still checked.
    let mut by_mode = vec![Vec::new(); spec.modes.len().max(1)];
    let mut reader = PatternReader::new(spec);
    for (index, rule) in spec.rules.iter().enumerate() {
        check::forgotten_prefix(rule, diagnostics);
        let Some(mut expression) = reader.read(index, diagnostics) else {
            continue;
        };

        if let Some(units) = expression.not_before.take() {
            lexer.not_before.insert(index, units);
        }
        if spaces::only_whitespace(&expression.hir, &mut Vec::new()) {
            lexer.blanks.push(index);
        }
        by_mode[rule.mode].push(expression);
    }
    reader.finish(diagnostics);

    for (mode, expressions) in by_mode.into_iter().enumerate() {
        let default_skip = mode == 0 && spec.default_skip;
        match lexer.build_mode(expressions, default_skip) {
            Ok(mode) => lexer.modes.push(mode),
            Err(culprit) => diagnostics.push(check::too_large(&lexer.rules[culprit.rule])),
        }
    }

    if diagnostics.error_count() > errors_before {
        lexer.report_overlaps(diagnostics);
        return None;
    }
    Some(lexer)
}

/// An automaton outgrew its budget, mostly because of this rule.
#[derive(Clone, Copy, Debug)]
pub struct TooLarge {
    rule: usize,
}

impl Lexer {
    /// Whether this is a plain lexer with a tie or a rule that never wins, which is not fit to run.
    pub fn is_undecided(&self) -> bool {
        !self.contextual && (!self.ties.is_empty() || !self.losers.is_empty())
    }

    /// Reports the overlaps that are errors whatever the rules are.
    pub fn report_overlaps(&self, diagnostics: &mut Diagnostics) {
        if self.contextual {
            return;
        }
        for tie in &self.ties {
            diagnostics.push(tie.error(self).with_help(tie.advice(self)));
        }
        for loser in &self.losers {
            diagnostics.push(loser.error(self).with_help(loser.advice(self)));
        }
    }

    fn build_mode(
        &mut self,
        mut expressions: Vec<Expression>,
        default_skip: bool,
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
        let of_patterns = dfa::determinize(&patterns, self)?;
        let keywords = keywords::choose(&literals, &of_patterns, self);
        let spaces = if default_skip {
            self.spaces(&expressions, &of_patterns)
        } else {
            Spaces::default()
        };
        expressions.retain(|expression| keywords.binary_search(&expression.rule).is_err());
        expressions.extend(self.add_default_skip(&spaces.skipped));

        // Under the plain lexer the rules that lose are forgotten, so they are checked first.
        let expressions: Vec<&Expression> = expressions.iter().collect();
        let mut whole = dfa::determinize(&expressions, self)?;
        self.find_overlaps(&expressions, &whole);
        if !self.contextual {
            for matches in &mut whole.matches {
                *matches = self.plain_contenders(matches);
            }
        }

        let dfa = minimize::minimize(&whole);
        Ok(Mode {
            keywords: Keywords::new(keywords, &dfa, self),
            dfa,
            yielded_spaces: spaces.yielded,
        })
    }

    /// Those of `matches`, which all match one text and have the best first, that can win it where
    /// all compete: the best that does not except the text, and more only if that one looks ahead.
    fn plain_contenders(&self, matches: &[usize]) -> Vec<usize> {
        let mut contenders = Vec::new();
        for &rule in matches {
            if !self.is_excepted(rule, matches) {
                contenders.push(rule);
                if !self.not_before.contains_key(&rule) {
                    break;
                }
            }
        }
        contenders
    }

    /// Whether `rule` excepts a text that all of `matches` match.
    pub fn is_excepted(&self, rule: usize, matches: &[usize]) -> bool {
        let rule = &self.rules[rule];
        matches.iter().any(|&word| rule.excepts(&self.rules[word]))
    }

    /// Whether the unit after a text that leads to `state` has a say in what matches it.
    pub fn looks_ahead(&self, dfa: &Dfa, state: usize) -> bool {
        let mut matches = dfa.matches[state].iter();
        matches.any(|rule| self.not_before.contains_key(rule))
    }

    /// Whether a token can be told only by asking the parser what can come, or the grammar's state.
    pub fn is_guided(&self) -> bool {
        self.contextual || !self.variants.is_empty() || self.state.is_some()
    }

    /// The token whose pattern `terminal` has, if it is a variant or a twin, or else itself.
    pub fn original(&self, terminal: TerminalId) -> TerminalId {
        let variant = self.variants.iter().find(|it| it.terminal == terminal);
        let base = variant.map_or(terminal, |variant| variant.base);
        let twin = self.twins().iter().find(|twin| twin.terminal == base);
        twin.map_or(base, |twin| twin.original)
    }

    /// Whether some rule moves between modes.
    pub fn is_modal(&self) -> bool {
        self.rules.iter().any(|rule| rule.mode_change.is_some())
    }

    /// Whether some token must touch the one before it.
    pub fn has_touching_tokens(&self) -> bool {
        let touches = |variant: &TokenVariant| variant.condition == GapCondition::Touching;
        self.variants.iter().any(touches)
    }

    /// Whether `mode` skips nothing, so that every token must touch the one before.
    pub fn all_touch(&self, mode: usize) -> bool {
        let skips = |rule: &LexRule| rule.mode == mode && rule.terminal.is_none();
        self.modes[mode].yielded_spaces.is_empty() && !self.rules.iter().any(skips)
    }

    /// Whether `rule` is a literal token that ends in a letter, a digit or `_`. The contextual lexer
    /// does not let it match before another such character.
    pub fn ends_in_word(&self, rule: &LexRule) -> bool {
        let last = self.units(rule.text()).pop().and_then(char::from_u32);
        let is_in_word =
            |it: char| (it.is_ascii() || !self.bytes) && (it.is_alphanumeric() || it == '_');
        rule.terminal.is_some() && last.is_some_and(is_in_word)
    }

    /// What the automata read for `text`: its bytes or its code points.
    pub fn units(&self, text: &[u8]) -> Vec<u32> {
        if self.bytes {
            text.iter().map(|&byte| byte.into()).collect()
        } else {
            let text = String::from_utf8_lossy(text);
            text.chars().map(u32::from).collect()
        }
    }

    /// The inverse of [`Self::units`].
    pub fn text(&self, units: &[u32]) -> Vec<u8> {
        if self.bytes {
            units.iter().map(|&unit| unit as u8).collect()
        } else {
            let characters = units.iter().filter_map(|&unit| char::from_u32(unit));
            characters.collect::<String>().into_bytes()
        }
    }

    /// The greatest byte that is a whole unit of the input.
    pub fn last_single_byte(&self) -> u8 {
        if self.bytes { 0xFF } else { 0x7F }
    }

    /// The live states in which `dfa` can be after a first unit that begins with `byte`.
    pub fn first_states(&self, dfa: &Dfa, byte: u8) -> Vec<usize> {
        let mut states = match byte {
            _ if byte <= self.last_single_byte() => vec![dfa.step(START, byte.into())],
            _ if LEAD_BYTES.contains(&byte) => dfa.beyond_ascii(START),
            _ => Vec::new(),
        };
        states.retain(|&state| state != DEAD);
        states
    }

    /// Whether the pattern `rule` can go on past spaces once it has begun with `byte`. `alive` has
    /// the rules that can still match in each state of `dfa`.
    fn runs_on(&self, dfa: &Dfa, alive: &[Vec<usize>], rule: usize, byte: u8) -> bool {
        let is_alive_after = |state: usize| {
            let later = "x x".bytes().fold(state, |at, it| dfa.step(at, it.into()));
            alive[later].contains(&rule)
        };
        let mut states = self.first_states(dfa, byte).into_iter();
        self.rules[rule].literal().is_none() && states.any(is_alive_after)
    }

    /// The greatest unit that an input can hold.
    fn last_unit(&self) -> u32 {
        if self.bytes { 0xFF } else { char::MAX.into() }
    }
}
