//! Finds the further keywords that the scanners of a guided lexer can hash.
//!
//! ```text
//! token NAME = r"[a-z]+";
//! token RESERVED = r"if|else";
//! stmt ::= "if" NAME "else" NAME | NAME "." (NAME | RESERVED);
//! ```
//!
//! The tables must keep `"if"` in their automaton, since `RESERVED` gives it a state of its own
//! anyway. But a scanner in which all tokens compete never finds `RESERVED`. Without that pattern,
//! the literals are ordinary keywords, and one small scanner reads every word.

use super::Rivalry;
use crate::language::LexRule;
use sentential_analysis::graph;
use sentential_analysis::sorted::Arrange;

/// All numbers are those of rules.
pub struct HashedWords {
    /// The keywords of the tables and the further ones, ascending.
    pub keywords: Vec<usize>,
    /// The further keywords, and the patterns that match nothing else.
    pub left_out: Vec<usize>,
}

impl Rivalry<'_> {
    /// What a scanner can hash if it has every rule that does not [run on](Self::runs_on).
    pub fn hashed_words(&self) -> HashedWords {
        let dfa = &self.mode.dfa;
        let rules = &self.lexer.rules;
        let cyclic = graph::components(&dfa.edges()).cyclic;
        let mut is_endless = vec![false; rules.len()];
        for state in (0..dfa.len()).filter(|&state| cyclic[state]) {
            for &rule in &self.alive[state] {
                is_endless[rule] = true;
            }
        }

        let mut words = Vec::new();
        let mut has_other_text = is_endless.clone();
        for (state, matches) in dfa.matches.iter().enumerate() {
            match self.word_in(state, &is_endless) {
                Some(word) => words.push(word),
                None => matches.iter().for_each(|&it| has_other_text[it] = true),
            }
        }

        let mut keywords = [&self.mode.keywords.rules[..], &words].concat();
        keywords.arrange();
        let is_needless = |&rule: &usize| rules[rule].literal().is_none() && !has_other_text[rule];
        words.extend(self.tokens().filter(is_needless));
        HashedWords {
            keywords,
            left_out: words,
        }
    }

    /// The literal that ends in `state`, if it beats all else there and a pattern can carry it.
    fn word_in(&self, state: usize, is_endless: &[bool]) -> Option<usize> {
        let rules = &self.lexer.rules;
        let matches = self.mode.dfa.matches[state].iter();
        let (literals, patterns): (Vec<usize>, Vec<usize>) =
            matches.partition(|&&rule| rules[rule].literal().is_some());
        let &[index] = &literals[..] else {
            return None;
        };

        let word = &rules[index];
        let is_plain = |rule: &LexRule| rule.terminal.is_some() && rule.scanner.is_none();
        let gives_way = |&it: &usize| word.is_exception || rules[it].rank() < word.rank();
        let carries = |&it: &usize| is_endless[it] && !self.runs_on(it, word.text()[0]);

        let can_be_hashed = is_plain(word)
            && !word.ignore_case
            && !self.lexer.looks_ahead(&self.mode.dfa, state)
            && patterns.iter().all(|&it| is_plain(&rules[it]))
            && patterns.iter().all(gives_way)
            && patterns.iter().any(carries);
        can_be_hashed.then_some(index)
    }
}
