//! Works out how far an invalid token reaches, and what is wrong with it.
//!
//! An invalid token covers all the text that was read for it, so lexing moves on in linear time. It
//! also takes in the rest of its word or its quotes, so that one slip gives one invalid token.

use super::lexicon::{DEAD, Lexicon, Mode, Rule, SKIP, START};
use crate::values::Span;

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
}

impl Fault {
    /// A fault in text that `rule` has matched.
    pub(crate) fn whole(kind: FaultKind, rule: Rule, span: Span) -> Self {
        Self {
            kind,
            span,
            at: span.start,
            terminal: Some(rule.terminal).filter(|&terminal| terminal != SKIP),
            opening: span,
        }
    }
}

/// The fault at `start`, where no rule matches.
#[cold]
pub(crate) fn no_match(lexicon: &Lexicon, mode: &Mode, input: &[u8], start: usize) -> Fault {
    let (mut fault, inside) = follow(lexicon, mode, input, start);
    match inside {
        Some(inside) if fault.kind == FaultKind::Malformed => {
            fault.span.end = closing(mode, input, inside, fault.at)
        }
        Some(_) => {}
        None => {
            while let Some(byte) = input.get(fault.span.end) {
                let (next, after) = mode.step(START, input, fault.span.end);
                if next != DEAD
                    && !(byte.is_ascii_alphanumeric()
                        && input[fault.span.end - 1].is_ascii_alphanumeric())
                {
                    break;
                }
                fault.span.end = after;
            }
        }
    }
    fault
}

/// The quote or comment that opens at `start` and never closes, though a shorter token may match
/// there.
pub(crate) fn unclosed(
    lexicon: &Lexicon,
    mode: &Mode,
    input: &[u8],
    start: usize,
) -> Option<Fault> {
    Some(follow(lexicon, mode, input, start).0).filter(|fault| fault.kind == FaultKind::Unclosed)
}

/// Runs the automaton until it is stuck. Also gives the last state between delimiters that no match
/// has followed.
fn follow(lexicon: &Lexicon, mode: &Mode, input: &[u8], start: usize) -> (Fault, Option<usize>) {
    let (mut state, mut at) = (START, start);
    let (mut inside, mut opened) = (None, None);
    while at < input.len() {
        let (next, after) = mode.step(state, input, at);
        if next == DEAD {
            break;
        }
        (state, at) = (next, after);
        if mode.accepts(state) {
            (inside, opened) = (None, None);
        } else if inside != Some(state)
            && mode.step(state, b" ", 0).0 == state
            && mode.step(state, b"a", 0).0 == state
        {
            (inside, opened) = (Some(state), opened.or(Some(at)));
        }
    }
    let span = Span { start, end: at };
    if at == start {
        return (
            Fault {
                kind: FaultKind::Stray,
                span,
                at,
                terminal: None,
                opening: span,
            },
            None,
        );
    }
    let kind = if inside.is_some_and(|inside| cuts_off(mode, input, inside, at)) {
        FaultKind::Unclosed
    } else {
        FaultKind::Malformed
    };
    let opening = Span {
        start,
        end: opened.unwrap_or(at),
    };
    (
        Fault {
            at,
            opening,
            ..Fault::whole(kind, lexicon.rule(mode.goal(state)), span)
        },
        inside,
    )
}

/// Whether the input ends at `at`, or a line does that the text between the delimiters cannot go
/// past.
fn cuts_off(mode: &Mode, input: &[u8], inside: usize, at: usize) -> bool {
    input
        .get(at)
        .is_none_or(|byte| matches!(byte, b'\n' | b'\r') && mode.step(inside, input, at).0 == DEAD)
}

/// Where delimited text ends if what does not fit in it is overlooked.
fn closing(mode: &Mode, input: &[u8], inside: usize, mut at: usize) -> usize {
    let mut state = inside;
    while at < input.len() && !mode.accepts(state) {
        match mode.step(state, input, at) {
            (DEAD, _) if state != inside => state = inside,
            (DEAD, _) if cuts_off(mode, input, inside, at) => break,
            (DEAD, after) => at = after,
            step => (state, at) = step,
        }
    }
    at
}
