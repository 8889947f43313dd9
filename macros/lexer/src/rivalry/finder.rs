//! Works out the rivals of each token, by following the automaton along its texts.
//!
//! Listing too many only costs speed. So a rival is left out only where it can be seen at once that
//! taking it would lead to an error.

use super::Rivalry;
use crate::language::GapCondition;
use sentential_analysis::sorted::Arrange;
use sentential_analysis::{TerminalId, TerminalSet};

pub(super) struct RivalFinder<'r, 'a> {
    rivalry: &'r Rivalry<'a>,
    /// By rule, whether it is a literal that never ends in the middle of a word.
    is_whole_word: Vec<bool>,
    /// By rule, the rules that can come after it.
    can_follow: Vec<Vec<bool>>,
    skip_starts: &'r [u8],
}

impl<'r, 'a> RivalFinder<'r, 'a> {
    pub fn new(rivalry: &'r Rivalry<'a>, follows: &[TerminalSet], skip_starts: &'r [u8]) -> Self {
        let lexer = rivalry.lexer;
        let mut after = vec![TerminalSet::new(follows.len()); lexer.rules.len()];
        for (index, follow) in follows.iter().enumerate() {
            if let Some(rule) = rivalry.rule(lexer.original(TerminalId::new(index))) {
                after[rule].union_with(follow);
            }
        }

        let mut is_whole_word = Vec::new();
        for (rule, after) in lexer.rules.iter().zip(&after) {
            let mut variants = lexer.variants.iter();
            let may_be_touched = lexer.all_touch(0)
                || rule.mode_change.is_some()
                || variants.any(|it| {
                    it.condition == GapCondition::Touching && after.contains(it.terminal)
                });
            is_whole_word.push(lexer.ends_in_word(rule) && !may_be_touched);
        }

        Self {
            rivalry,
            is_whole_word,
            can_follow: after.iter().map(|after| rivalry.wanted(after)).collect(),
            skip_starts,
        }
    }

    /// By rule.
    pub fn find(&self, tokens: &[usize]) -> Vec<Vec<usize>> {
        let rivalry = self.rivalry;
        let rules = &rivalry.lexer.rules;
        let mut rivals = vec![Vec::new(); rules.len()];

        let mut ending: Vec<_> = (0..rivalry.alive.len())
            .map(|it| rivalry.tokens_in(it))
            .collect();
        for &keyword in &rivalry.mode.keywords.rules {
            for state in rivalry.states_after(&rules[keyword], rules[keyword].text().len()) {
                ending[state].push(keyword);
            }
        }
        for (state, ending) in ending.iter().enumerate().filter(|(_, it)| !it.is_empty()) {
            for &rule in &rivalry.alive[state] {
                if rules[rule].literal().is_none() && !rivalry.is_skip(rule) {
                    rivals[rule].extend(self.rivals_of_pattern(rule, state, ending));
                }
            }
        }

        for &rule in tokens.iter().filter(|&&it| rules[it].literal().is_some()) {
            rivals[rule] = self.rivals_of_literal(rule);
        }
        for (rule, rivals) in rivals.iter_mut().enumerate() {
            rivals.retain(|&rival| rival != rule && !rules[rival].is_exception);
            rivals.arrange();
            rivals.dedup();
        }
        rivals
    }

    /// Those of the tokens `ending` in `state` that are rivals of a pattern which passes it.
    fn rivals_of_pattern(&self, rule: usize, state: usize, ending: &[usize]) -> Vec<usize> {
        let Rivalry { lexer, alive, .. } = self.rivalry;
        let dfa = &self.rivalry.mode.dfa;
        let goes_on = |next: usize| alive[next].contains(&rule);

        // Generated code leaves it to the tables if only some characters beyond ASCII lead on.
        let mut breaks = (0..=lexer.last_single_byte()).filter(|&byte| !is_in_word(byte));
        let passes_a_break = breaks.any(|byte| goes_on(dfa.step(state, byte.into())))
            || !lexer.bytes && dfa.beyond_ascii(state).into_iter().all(goes_on);

        let matches = &dfa.matches[state];
        let rank = |rule: usize| matches.iter().position(|&it| it == rule);
        let is_rival = |&rival: &usize| {
            let is_beaten = rank(rule).zip(rank(rival)).is_some_and(|(a, b)| a < b);
            !self.is_whole_word[rival] || passes_a_break || is_beaten
        };
        ending.iter().copied().filter(is_rival).collect()
    }

    fn rivals_of_literal(&self, index: usize) -> Vec<usize> {
        let rivalry = self.rivalry;
        let lexer = rivalry.lexer;
        let rule = &lexer.rules[index];
        let text = rule.text();

        let mut rivals = Vec::new();
        let mut match_more = Vec::new();
        for length in rivalry.prefix_lengths(rule).into_iter().rev() {
            let states = rivalry.states_after(rule, length);
            let mut ending: Vec<_> = states
                .iter()
                .flat_map(|&it| rivalry.tokens_in(it))
                .collect();
            if states.iter().any(|&it| rivalry.mode.keywords.ends_in[it]) {
                let spells_prefix =
                    |&it: &usize| lexer.rules[it].text().eq_ignore_ascii_case(&text[..length]);
                let alike = rivalry.beginning_with(text[0]).iter().copied();
                ending.extend(alike.filter(spells_prefix));
            }

            for rival in ending {
                // A rule takes its longest match, unless what comes next can forbid that.
                if match_more.contains(&rival) {
                    continue;
                }
                if states.len() == 1 && !lexer.not_before.contains_key(&rival) {
                    match_more.push(rival);
                }

                let next = text.get(length).copied();
                if next.is_none_or(|next| self.can_precede(rival, next, rule.ignore_case)) {
                    rivals.push(rival);
                }
            }
        }
        rivals
    }

    /// Whether a parse can succeed if `rule` ends before the byte `next`. The `=` that is left of
    /// `==` begins nothing that can follow a `=`, so nothing is lost by never trying that.
    fn can_precede(&self, rule: usize, next: u8, in_either_case: bool) -> bool {
        let lexer = self.rivalry.lexer;
        if self.is_whole_word[rule] && is_in_word(next) {
            return false;
        }

        let it = &lexer.rules[rule];
        let is_unpredictable = lexer.state.is_some()
            || it.scanner.is_some()
            || it.mode_change.is_some()
            || in_either_case && next.is_ascii_alphabetic();
        let mut begun = self.rivalry.beginning_with(next).iter();
        is_unpredictable
            || self.skip_starts.contains(&next)
            || begun.any(|&later| self.can_follow[rule][later])
    }
}

fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}
