//! Completes a message about external tokens, once the caller supplies the text behind them.
//!
//! ```text
//! offset 7: expected ")", found NUM; the "(" at offset 0 is never closed
//! 2:3: expected ")", found NUM "12"; the "(" at 1:1 is never closed
//! ```

use super::text::{Locator, quoted};
use super::{Details, Place};
use alloc::string::{String, ToString};
use alloc::{format, vec::Vec};
use core::ops::Range;

/// Words in a message that would be others if the source were known.
#[derive(PartialEq, Eq)]
pub(super) struct Provisional {
    /// Where they are in the message.
    pub words: Range<usize>,
    pub subject: Subject,
}

/// What some provisional words are about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Subject {
    /// The token at the error, with its description unless it is invalid.
    Found(Option<&'static str>),
    /// The place at this offset.
    Place(usize),
}

/// How a message calls the token that was found. An invalid one has no `description`.
pub(super) fn found_words(description: Option<&str>, text: Option<&[u8]>) -> String {
    let text = text.filter(|text| !text.is_empty()).map(quoted);
    match (description, text) {
        (None, Some(text)) => format!("invalid token {text}"),
        (None, None) => String::from("an invalid token"),
        // A literal's name would only repeat its text.
        (Some(description), Some(text)) if description.contains(['"', '\'']) => text,
        (Some(description), Some(text)) => format!("{description} {text}"),
        (Some(description), None) => String::from(description),
    }
}

impl Details {
    /// Adds `words` to the message. They are about `subject`, and were chosen without the source
    /// unless the error has a line.
    pub(super) fn add_words(&mut self, words: &str, subject: Subject) {
        let start = self.message.len();
        self.message += words;
        if self.line_column.is_none() {
            let words = start..self.message.len();
            self.provisional.push(Provisional { words, subject });
        }
    }

    /// The message as it is when the tokens came from `input`. Any input will do, even a wrong one.
    pub(super) fn message_in(&self, input: &[u8]) -> String {
        let mut message = self.message.clone();

        // From the end, so that a replacement does not move those still to come.
        for Provisional { words, subject } in self.provisional.iter().rev() {
            let better = match *subject {
                Subject::Found(description) => {
                    found_words(description, input.get(self.span.range()))
                }
                Subject::Place(offset) => {
                    let line_column = Some(Locator::new(input).line_column(offset));
                    Place {
                        line_column,
                        offset,
                    }
                    .to_string()
                }
            };
            message.replace_range(words.clone(), &better);
        }
        message
    }

    pub(super) fn set_source(&mut self, input: &[u8]) {
        if self.line_column.is_none() {
            self.message = self.message_in(input);
            self.provisional = Vec::new();
            self.line_column = Some(Locator::new(input).line_column(self.span.start));
        }
    }
}
