//! What a rule of the lexer matches, and how it ranks against another.

use super::LexRule;

/// Of two rules that match one text, the one with the greater rank wins. Fields compare in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    /// False for a word that is only excepted, which loses to anything.
    competes: bool,
    priority: i32,
    is_literal: bool,
}

impl LexRule {
    /// Its name in a sentence.
    pub fn label(&self) -> String {
        match self.terminal {
            Some(_) => format!("token `{}`", self.name),
            None => format!("skip `{}`", self.name),
        }
    }

    /// Its text, if it is a literal.
    pub fn literal(&self) -> Option<&[u8]> {
        self.matcher.literal()
    }

    /// The text of a literal. A pattern has none.
    pub fn text(&self) -> &[u8] {
        self.literal().unwrap_or_default()
    }

    /// How it stands against another rule that matches the same text.
    pub fn rank(&self) -> Rank {
        Rank {
            competes: !self.is_exception,
            priority: self.priority,
            is_literal: self.literal().is_some(),
        }
    }

    /// The bytes with which a literal can begin.
    pub fn first_bytes(&self) -> Vec<u8> {
        let first = self.text()[0];
        match self.ignore_case && first.is_ascii_alphabetic() {
            true => vec![first.to_ascii_lowercase(), first.to_ascii_uppercase()],
            false => vec![first],
        }
    }

    /// Whether `word` is a literal whose text this rule does not take.
    pub fn excepts(&self, word: &Self) -> bool {
        !self.exceptions.is_empty()
            && word.mode == self.mode
            && word.literal().is_some()
            && word
                .terminal
                .is_some_and(|it| self.exceptions.contains(&it))
    }

    /// Whether it takes its texts even where it cannot come, which is how `_NAME` reserves a word.
    pub fn is_reserved(&self) -> bool {
        self.terminal.is_some() && self.name.starts_with('_')
    }

    /// Whether it drops just what it matches, and does nothing else.
    pub fn is_plain_skip(&self) -> bool {
        self.terminal.is_none() && self.mode_change.is_none() && self.scanner.is_none()
    }

    /// Whether it makes no difference which of the two takes a text, as with two skips.
    pub fn acts_like(&self, other: &Self) -> bool {
        self.terminal == other.terminal
            && self.mode_change == other.mode_change
            && self.scanner == other.scanner
    }

    /// Whether, under the contextual lexer, this token keeps a text that `skip` matches too.
    pub fn outranks_skip(&self, skip: &Self) -> bool {
        self.literal().is_some() || self.priority > skip.priority
    }
}
