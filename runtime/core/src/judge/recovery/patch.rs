//! A repair as the search finds it, and the same as tokens for the parser and words for people.

use crate::judge::error::Repair;
use crate::step::Spot;
use crate::tables::{Tables, Terminal};
use crate::tokens::Token;
use crate::values::Span;
use alloc::vec::Vec;

/// One step of a repair.
#[derive(Clone, Copy)]
pub(super) enum Edit {
    /// A token between two other edits stays.
    Keep(Token),
    /// A token goes.
    Remove(Span),
    /// Any number of tokens go.
    Skip(Span),
    /// A token is assumed at an offset. If it is `error`, it stands for what was just removed.
    Insert(Terminal, usize),
}

/// A way to get past an error.
pub(super) struct Patch {
    /// The position of the first token that it changes.
    pub start: usize,
    pub edits: Vec<Edit>,
    /// Where the lexer goes on after them.
    pub resume: Spot,
}

/// What a patch comes to.
pub(super) struct Rewording {
    /// What the parser reads from the patch's start, up to where it resumes.
    pub tokens: Vec<Token>,
    pub repairs: Vec<Repair>,
}

impl Patch {
    pub fn reword(&self, tables: Tables) -> Rewording {
        let mut tokens = Vec::new();
        let mut repairs = Vec::new();

        // What has been removed since the last token, as a `Delete` or a `Skip`.
        let mut removed: Option<Repair> = None;
        for &edit in &self.edits {
            let gone = removed.and_then(Repair::removed);
            match edit {
                Edit::Remove(span) if gone.is_none() => removed = Some(Repair::Delete { span }),
                Edit::Remove(span) | Edit::Skip(span) => {
                    removed = Some(Repair::Skip {
                        span: joined(gone, span),
                    });
                }
                Edit::Keep(token) => {
                    repairs.extend(removed.take());
                    tokens.push(token);
                }
                Edit::Insert(terminal, at) if Some(terminal) == tables.error_terminal() => {
                    let mut hole = Token::assumed(terminal, at);
                    hole.span = gone.unwrap_or(hole.span);
                    removed = None;
                    repairs.push(Repair::Skip { span: hole.span });
                    tokens.push(hole);
                }
                Edit::Insert(terminal, at) => {
                    let token = tables.terminal(terminal).name;
                    match removed.take() {
                        Some(Repair::Delete { span }) => {
                            repairs.push(Repair::Replace { span, token });
                        }
                        skipped => {
                            repairs.extend(skipped);
                            repairs.push(Repair::Insert { at, token });
                        }
                    }
                    tokens.push(Token::assumed(terminal, at));
                }
            }
        }

        repairs.extend(removed);
        Rewording { tokens, repairs }
    }
}

/// From the first text in `earlier` to the end of `later`. An empty token, such as an indent, lies
/// at the end of the line before, and must not draw the span back there.
pub(super) fn joined(earlier: Option<Span>, later: Span) -> Span {
    match earlier {
        Some(earlier) if earlier.start < earlier.end => Span::from(earlier.start..later.end),
        _ => later,
    }
}
