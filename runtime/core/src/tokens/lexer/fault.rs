//! Works out how far an invalid token reaches, and what is wrong with it.
//!
//! An invalid token covers all the text that was read for it, so lexing moves on in linear time. It
//! also takes in the rest of its quotes, or of its word up to a valid token, so that one slip gives
//! one invalid token.

use super::automaton::Mode;
use super::lexicon::{Change, LexerRule, Lexicon};
use super::reader::Reader;
use crate::tokens::INVALID;
use crate::values::Span;
use sentential_format::lexicon::{DEAD, START};

/// Why some text is no token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fault {
    /// What is wrong.
    pub kind: FaultKind,
    /// All of the text.
    pub span: Span,
    /// The offset of the first character that does not fit, or of the end of the input.
    pub at: usize,
    /// The terminal that the text began as. `None` for a stray character, and for skipped text
    /// such as a comment.
    pub terminal: Option<u32>,
    /// The part that began it, such as the opening quote. It is empty for a stray character.
    pub opening: Span,
}

/// The kinds of [`Fault`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
    /// No token begins with this character.
    Stray,
    /// A token begins here and cannot go on, as with a bad escape.
    Malformed,
    /// A quote or comment is still open at the end of its line or of the input.
    Unclosed,
    /// A `with` function refused the token, or gave an impossible length.
    Rejected,
    /// The token needs a `with` function, and the lexicon has none.
    NoScanner,
    /// The token leaves a mode, and none was entered.
    NothingToPop,
    /// The grammar's state has called it invalid, with this message.
    Refused(&'static str),
}

impl Fault {
    /// A fault in text that `rule` has matched.
    pub(super) fn whole(kind: FaultKind, rule: LexerRule, span: Span) -> Self {
        Self {
            kind,
            span,
            at: span.start,
            terminal: (!rule.is_skip()).then(|| rule.terminal()),
            opening: span,
        }
    }

    /// A fault in text that no rule has begun to match.
    pub(super) fn at(kind: FaultKind, span: Span) -> Self {
        Self {
            kind,
            span,
            at: span.start,
            terminal: None,
            opening: Span {
                start: span.start,
                end: span.start,
            },
        }
    }
}

/// A token, with the mode in which it was read.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Lexed {
    pub terminal: u32,
    pub mode: u16,
    pub span: Span,
}

/// What is wrong with `token`, which comes after `previous`. See [`super::Tokens::fault`].
pub(super) fn of_token(
    reader: &mut Reader<'_>,
    previous: Option<Lexed>,
    token: Lexed,
) -> Option<Fault> {
    let lexicon = reader.lexicon;
    let start = token.span.start;
    if token.terminal == INVALID.0 {
        return Some(match reader.read(&lexicon.mode(token.mode.into()), start) {
            Err(fault) => fault,
            Ok(matched) if matches!(matched.rule.change(), Change::Pop) => {
                Fault::whole(FaultKind::NothingToPop, matched.rule, token.span)
            }
            // Under the contextual lexer, other tokens can match inside an unclosed string.
            Ok(_) if is_quote(reader.input[start]) => Fault {
                at: token.span.end,
                opening: Span::from(start..start + 1),
                ..Fault::at(FaultKind::Unclosed, token.span)
            },
            // A contextual lexer has refused a literal at the front of a longer word.
            Ok(_) => Fault::at(FaultKind::Stray, token.span),
        });
    }

    let touching = previous.filter(|previous| previous.span.end == start);
    for suspect in touching.into_iter().chain([token]) {
        let mode = lexicon.mode(suspect.mode.into());
        let fault = follow(lexicon, &mode, reader.input, suspect.span.start).fault;
        if fault.kind == FaultKind::Unclosed && fault.at > start {
            return Some(fault);
        }
    }
    None
}

pub(super) fn is_quote(byte: u8) -> bool {
    matches!(byte, b'"' | b'\'' | b'`')
}

/// The fault at `start`, where no rule matches.
#[cold]
pub(super) fn no_match(lexicon: &Lexicon, mode: &Mode, input: &[u8], start: usize) -> Fault {
    let Stuck { mut fault, inside } = follow(lexicon, mode, input, start);
    match inside {
        Some(inside) if fault.kind == FaultKind::Malformed => {
            fault.span.end = closing(mode, input, inside, fault.at);
        }
        Some(_) => {}
        None => fault.span.end = next_beginning(mode, input, fault.span),
    }
    fault
}

/// The first offset from the end of `bad` on at which a token can begin. In the middle of a word,
/// one must really match, so that `nope` is one invalid token although `null` begins like it.
fn next_beginning(mode: &Mode, input: &[u8], bad: Span) -> usize {
    let mut at = bad.end;
    while let Some(byte) = input.get(at) {
        let next = mode.step(START, input, at);
        let is_in_word = || byte.is_ascii_alphanumeric() && input[at - 1].is_ascii_alphanumeric();
        if next.state != DEAD && at > bad.start && (!is_in_word() || may_match(mode, input, at)) {
            break;
        }
        at = next.end;
    }
    at
}

/// Whether a token matches at `start`, or is still under way after so much text that looking
/// further from each place would take quadratic time.
fn may_match(mode: &Mode, input: &[u8], start: usize) -> bool {
    const LONGEST_LOOK: usize = 32;

    let mut state = START;
    let mut at = start;
    while at < input.len() && state != DEAD {
        let next = mode.step(state, input, at);
        state = next.state;
        at = next.end;
        if mode.accepts(state) || at - start > LONGEST_LOOK {
            return true;
        }
    }
    false
}

/// How far the automaton got.
struct Stuck {
    fault: Fault,
    /// The last state between delimiters, unless a match has followed it.
    inside: Option<usize>,
}

/// Runs the automaton from `start` until it is stuck, or has a long match. Under the contextual
/// lexer, a pattern for running text may match from any place to the end of the input.
fn follow(lexicon: &Lexicon, mode: &Mode, input: &[u8], start: usize) -> Stuck {
    const LONG_MATCH: usize = 1024;

    let mut state = START;
    let mut at = start;
    let mut inside = None;
    let mut opening_end = None;
    while at < input.len() {
        let next = mode.step(state, input, at);
        if next.state == DEAD {
            break;
        }
        state = next.state;
        at = next.end;

        if mode.accepts(state) {
            inside = None;
            opening_end = None;
            if at - start > LONG_MATCH {
                break;
            }
        } else if inside != Some(state) && is_between_delimiters(mode, state) {
            inside = Some(state);
            opening_end.get_or_insert(at);
        }
    }

    let span = Span { start, end: at };
    if at == start {
        let fault = Fault::at(FaultKind::Stray, span);
        return Stuck { fault, inside };
    }

    let kind = if inside.is_some_and(|inside| cuts_off(mode, input, inside, at)) {
        FaultKind::Unclosed
    } else {
        FaultKind::Malformed
    };
    let opening = Span {
        start,
        end: opening_end.unwrap_or(at),
    };
    let fault = Fault {
        at,
        opening,
        ..Fault::whole(kind, lexicon.rule(mode.goal(state)), span)
    };
    Stuck { fault, inside }
}

/// Patterns do not say which of their parts are quotes. But only between quotes, or in a comment,
/// do both a space and a letter leave a state as it is.
fn is_between_delimiters(mode: &Mode, state: usize) -> bool {
    mode.step(state, b" ", 0).state == state && mode.step(state, b"a", 0).state == state
}

/// Whether the input ends at `at`, or a line does that the text between the delimiters cannot go
/// past.
fn cuts_off(mode: &Mode, input: &[u8], inside: usize, at: usize) -> bool {
    input.get(at).is_none_or(|byte| {
        matches!(byte, b'\n' | b'\r') && mode.step(inside, input, at).state == DEAD
    })
}

/// Where delimited text ends if what does not fit in it is overlooked.
fn closing(mode: &Mode, input: &[u8], inside: usize, mut at: usize) -> usize {
    let mut state = inside;
    while at < input.len() && !mode.accepts(state) {
        let next = mode.step(state, input, at);
        if next.state != DEAD {
            state = next.state;
            at = next.end;
        } else if state != inside {
            // An escape has gone wrong. Its last character may still be plain text.
            state = inside;
        } else if cuts_off(mode, input, inside, at) {
            break;
        } else {
            at = next.end;
        }
    }
    at
}
