//! Splits a text at compile time, so that a report can show what the lexer makes of an example.
//!
//! This is the slow way, with no `with` functions: list every match, and then choose.

use super::{DEAD, Lexer, START};
use sentential_analysis::TerminalId;

/// A rule that matches at the start of a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Match {
    /// The rule that matches.
    pub rule: usize,
    /// In units.
    pub length: usize,
}

impl Lexer {
    /// What the lexer reads at the start of `text` in `mode`. Only the contextual one asks which
    /// tokens `can_come`, and which of those `must_touch` the one before.
    pub fn read(
        &self,
        mode: usize,
        text: &[u32],
        can_come: &dyn Fn(TerminalId) -> bool,
        must_touch: &dyn Fn(TerminalId) -> bool,
    ) -> Option<Match> {
        let matches = self.matches(mode, text);
        if !self.contextual {
            return matches.first().copied();
        }

        let mut skip = None;
        let mut tokens = Vec::new();
        for found in matches {
            let rule = &self.rules[found.rule];
            match rule.terminal {
                None => skip = skip.or(Some(found)),
                Some(terminal) if can_come(terminal) || rule.is_reserved() => tokens.push(found),
                Some(_) => {}
            }
        }

        let Some(skip) = skip else {
            return tokens.first().copied();
        };
        let goes_before_skip = |token: &Match| {
            let rule = &self.rules[token.rule];
            rule.terminal.is_some_and(must_touch)
                || token.length >= skip.length && rule.outranks_skip(&self.rules[skip.rule])
        };
        Some(if tokens.iter().any(goes_before_skip) {
            tokens[0]
        } else {
            skip
        })
    }

    /// The matches at the start of `text`, the longest first and then the best. The plain lexer
    /// has forgotten those that always lose.
    pub fn matches(&self, mode: usize, text: &[u32]) -> Vec<Match> {
        let mode = &self.modes[mode];
        let mut found = Vec::new();
        let mut state = START;
        for length in 1..=text.len() {
            state = mode.dfa.step(state, text[length - 1]);
            if state == DEAD {
                break;
            }

            let mut rules = Vec::new();
            if mode.keywords.ends_in[state] {
                rules.extend(mode.keywords.find(&self.text(&text[..length]), self));
            }
            rules.extend(&mode.dfa.matches[state]);

            for &rule in rules.iter().rev() {
                let takes_text = !self.rules[rule].is_exception && !self.is_excepted(rule, &rules);
                if takes_text
                    && text
                        .get(length)
                        .is_none_or(|&next| self.may_precede(rule, next))
                {
                    found.push(Match { rule, length });
                }
            }
        }
        found.reverse();
        found
    }

    /// Whether the look-ahead of `rule`, if it has one, lets `unit` come next.
    fn may_precede(&self, rule: usize, unit: u32) -> bool {
        let mut ranges = self.not_before.get(&rule).into_iter().flatten();
        !ranges.any(|&(low, high)| (low..=high).contains(&unit))
    }
}
