//! Turns the site of an error into words.

use super::source::{Subject, found_words};
use super::summary::Expectations;
use super::text::{Locator, encoding_hint, quoted};
use super::{ActionFailure, Cause, Details, Error, ErrorKind, Place, misspelling};
use crate::step::{HINDSIGHT, Site, Survey};
use crate::tables::{Tables, Terminal};
use crate::tokens::lexer::{Fault, FaultKind, Lexicon, Tokens, Unfinished};
use crate::tokens::{END, INVALID, Input, Parts, Token, TokenStream};
use crate::values::{Span, first_character};
use alloc::{boxed::Box, format, string::String, string::ToString, vec::Vec};

/// How many empty tokens are looked past for the next one that has text.
const MOST_EMPTY_TOKENS: usize = 1024;

/// Describes the errors of one input, which must come in order.
pub(crate) struct Reporter<'a> {
    tables: Tables,
    text: Option<Text<'a>>,
    unclosed_text: Option<Span>,
}

/// What there is unless the tokens are external.
struct Text<'a> {
    bytes: &'a [u8],
    lexicon: &'a Lexicon,
    locator: Locator<'a>,
    /// A lexer of its own, which is asked what is wrong with a token. It is made when needed.
    tokens: Option<Tokens<'a>>,
    /// How many more bytes may be read to see whether a token is unfinished. Without a limit, each
    /// of a thousand errors could read to the end.
    allowance: usize,
}

/// What the lexer knows of a token.
#[derive(Default)]
struct Lexing {
    fault: Option<Fault>,
    mode: usize,
}

impl<'a> Reporter<'a> {
    pub fn new(parts: Parts, input: Input<'a>) -> Self {
        let text = input
            .text()
            .zip(parts.lexicon)
            .map(|(bytes, lexicon)| Text {
                bytes,
                lexicon,
                locator: Locator::new(bytes),
                tokens: None,
                allowance: (bytes.len() + 1024).saturating_mul(HINDSIGHT),
            });
        Self {
            tables: parts.tables,
            text,
            unclosed_text: None,
        }
    }

    /// If the last error was at a valid token that is really the start of a comment or a quote
    /// which is never closed, all of that.
    pub fn unclosed_text(&self) -> Option<Span> {
        self.unclosed_text
    }

    pub fn action(&mut self, action: ActionFailure) -> Error {
        let mut error = self.error(ErrorKind::Action, action.span, action.error.to_string());
        error.0.cause = Cause(Some(action.error));
        error
    }

    pub fn report(&mut self, survey: &mut Survey<'_>, site: &Site) -> Error {
        let tables = self.tables;
        let token = survey.tokens.token(site.position);
        if site.is_too_deep() {
            let message = format!(
                "the input nests more than {} levels deep",
                tables.max_depth()
            );
            return self.error(ErrorKind::TooDeep, token.span, message);
        }

        let threads = site.before(site.position);
        let expectations = Expectations::new(&mut survey.graph, threads, token.terminal);
        let start = match expectations.summary(&mut survey.graph, threads) {
            summary if summary.is_empty() => String::from("unexpected "),
            summary => format!("expected {summary}, found "),
        };

        let kind = match token.terminal {
            END => ErrorKind::UnexpectedEnd,
            INVALID => ErrorKind::InvalidToken,
            _ => ErrorKind::UnexpectedToken,
        };
        let span = self.shown_span(survey, site);
        let mut error = self.error(kind, span, start);
        let found = Subject::Found(self.description(token));
        error.0.add_words(&self.found(token), found);

        let names = expectations.terminals.iter();
        error.0.expected = names.map(|&it| tables.terminal_name(it)).collect();
        error.0.expected.dedup();

        if let Some(reason) = self.why_not_this_one(token, &expectations.terminals) {
            error.0.message += reason;
        }

        let lexing = self.lexing(survey, site.position);
        let fault = lexing
            .fault
            .filter(|fault| is_to_blame(fault, survey, site));
        self.explain(&mut error.0, survey, site, fault);
        error.0.is_incomplete = self.is_incomplete(survey, site, lexing.mode);
        error.0.last_token = self.last_token(survey, site, span);
        error
    }

    /// If the message seems to ask for the very token that was found, says what the difference is.
    fn why_not_this_one(&self, token: Token, expected: &[Terminal]) -> Option<&'static str> {
        let text = self.text.as_ref()?;
        if token.terminal != INVALID {
            let base = text.lexicon.base(token.terminal.0);
            let is_expected = |variant: u32| expected.contains(&Terminal(variant));
            if text.lexicon.on_same_line(base).is_some_and(is_expected) {
                return Some("; it must be on the same line as the token before");
            }
            if text.lexicon.touching(base).is_some_and(is_expected) {
                return Some("; it must touch the token before");
            }
        }

        let quoted = quoted(&text.bytes[token.span.range()]);
        let mut names = expected.iter().map(|&it| self.tables.terminal_name(it));
        let is_of_other_mode = names.any(|name| name == quoted);
        is_of_other_mode.then_some("; the grammar does not declare that token in this mode")
    }

    /// Adds the likeliest cause to the message, if there is a sign of one.
    fn explain(
        &mut self,
        error: &mut Details,
        survey: &mut Survey<'_>,
        site: &Site,
        fault: Option<Fault>,
    ) {
        let tables = self.tables;
        let token = survey.tokens.token(site.position);
        let bytes = self.text.as_ref().map(|text| text.bytes);

        let unclosed = fault.filter(|fault| fault.kind == FaultKind::Unclosed);
        error.opening = unclosed.map(|fault| fault.opening);
        self.unclosed_text = unclosed
            .filter(|_| token.terminal != INVALID)
            .map(|it| it.span);

        if let Some(cause) = fault.and_then(|fault| self.cause(token, fault)) {
            error.message = match token.terminal {
                INVALID => cause,
                _ => format!("{}; {cause}", error.message),
            };
        } else if let Some(bytes) = bytes
            && let Some(slip) = misspelling::find(survey, site, bytes, HINDSIGHT)
        {
            let keyword = quoted(tables.spelling(slip.keyword).unwrap_or_default());
            error.message += &match slip.word == token.span {
                true => format!("; did you mean {keyword}?"),
                false => {
                    let word = quoted(&bytes[slip.word.range()]);
                    format!("; did you mean {keyword} in place of {word}?")
                }
            };
        } else if token.terminal != INVALID
            && let Some(bracket) = survey.tokens.unclosed_bracket(site.position)
        {
            let name = tables.terminal_name(bracket.terminal);
            let place = self.place(bracket.span.start);
            error.message += &format!("; the {name} at ");
            error.add_words(&place.to_string(), Subject::Place(place.offset));
            error.message += " is never closed";
            error.opening = Some(bracket.span);
        }
    }

    fn error(&mut self, kind: ErrorKind, span: Span, message: String) -> Error {
        Error(Box::new(Details {
            kind,
            span,
            line_column: self.place(span.start).line_column,
            message,
            provisional: Vec::new(),
            expected: Vec::new(),
            opening: None,
            last_token: None,
            is_incomplete: false,
            repair: Vec::new(),
            cause: Cause(None),
        }))
    }

    fn place(&mut self, offset: usize) -> Place {
        let text = self.text.as_mut();
        Place {
            line_column: text.map(|text| text.locator.line_column(offset)),
            offset,
        }
    }

    fn found(&self, token: Token) -> String {
        let text = self
            .text
            .as_ref()
            .map(|text| &text.bytes[token.span.range()]);
        found_words(self.description(token), text)
    }

    /// What messages call a token of this kind, unless it is invalid.
    fn description(&self, token: Token) -> Option<&'static str> {
        (token.terminal != INVALID).then(|| self.tables.terminal(token.terminal).description)
    }

    /// An empty token lies at the end of the token before. That is right for a line end, but an
    /// indent, which comes after one, belongs at the start of its own line.
    fn shown_span(&self, survey: &mut Survey<'_>, site: &Site) -> Span {
        let span = survey.tokens.token(site.position).span;
        if !follows_empty_token(survey, site) {
            return span;
        }
        let gap = survey.tokens.scouted_gap(site.position);
        gap.map_or(span, |gap| Span::from(gap.end..gap.end))
    }

    /// If `span` is at the very end of the input, the last token that has text.
    fn last_token(&self, survey: &mut Survey<'_>, site: &Site, span: Span) -> Option<Span> {
        let is_at_end = match &self.text {
            Some(text) => span.start == text.bytes.len(),
            None => survey.tokens.token(site.position).terminal == END,
        };
        let earlier = (site.earliest()..site.position).rev().filter(|_| is_at_end);
        let mut spans = earlier.map(|position| survey.tokens.token(position).span);
        spans.find(|span| !span.is_empty())
    }

    fn lexing(&mut self, survey: &mut Survey<'_>, position: usize) -> Lexing {
        let Some(text) = &mut self.text else {
            return Lexing::default();
        };
        if let Some(fault) = survey.tokens.scouted_fault(position) {
            let gap = survey.tokens.scouted_gap(position);
            let mode = gap.map_or(0, |gap| gap.mode);
            return Lexing { fault, mode };
        }

        // With no modes, lexing can begin at any token, and need not go over the whole input again.
        let start = survey.tokens.token(position).span.start;
        let previous = position.checked_sub(1).map(|it| survey.tokens.token(it));
        let tokens = text
            .tokens
            .get_or_insert_with(|| Tokens::new(text.lexicon, text.bytes));
        if let Some(previous) = previous.filter(|previous| !previous.is_assumed()) {
            tokens.jump_if_modeless(previous.span.start);
        }
        while tokens.mark().after < start && tokens.peek(0) != END {
            tokens.advance();
        }
        Lexing {
            fault: tokens.fault(),
            mode: tokens.mode(),
        }
    }

    /// Whether more text at the end could mend the error, whose token was read in `mode`.
    fn is_incomplete(&mut self, survey: &mut Survey<'_>, site: &Site, mode: usize) -> bool {
        let token = survey.tokens.token(site.position);
        if token.terminal == END {
            return true;
        }
        let Some(text) = &mut self.text else {
            return false;
        };

        // A token such as a line end or a dedent may have been made only because the input stops.
        if token.span.is_empty() {
            let later = (site.position..).take(MOST_EMPTY_TOKENS);
            let mut later = later.map(|position| survey.tokens.token(position));
            let next = later.find(|it| it.terminal == END || !it.span.is_empty());
            let is_line_over = || {
                text.bytes[token.span.end..]
                    .iter()
                    .any(|it| b"\r\n".contains(it))
            };
            return next.is_some_and(|next| next.terminal == END)
                && (follows_empty_token(survey, site) || !is_line_over());
        }

        // In `1e+`, the error is at `e` and the unfinished token begins at `1`.
        let earliest = site.earliest().max(site.position.saturating_sub(HINDSIGHT));
        for position in (earliest..=site.position).rev() {
            let first = survey.tokens.token(position);
            if first.span.is_empty() {
                continue;
            }

            let unfinished = Unfinished {
                lexicon: text.lexicon,
                tables: self.tables,
                input: text.bytes,
                start: first.span.start,
                mode,
            };
            let threads = site.before(position);
            let can_come = &mut |terminal| !survey.graph.after(threads, terminal).is_empty();
            if unfinished.can_become(can_come, &mut text.allowance) {
                return true;
            }
        }
        false
    }

    /// What is wrong with some text, unless it is just that no token starts like it.
    fn cause(&mut self, token: Token, fault: Fault) -> Option<String> {
        let bytes = self.text.as_ref()?.bytes;
        let found = self.found(token);
        if let Some(hint) = encoding_hint(bytes, fault.at).filter(|_| !self.tables.reads_bytes()) {
            return Some(format!("{found}: {hint}"));
        }

        Some(match fault.kind {
            FaultKind::Stray => return None,
            FaultKind::Refused(message) => String::from(message),
            FaultKind::Unclosed => {
                let opening = quoted(&bytes[fault.opening.range()]).replace("\"\\\"\"", "quote");
                let place = self.place(fault.opening.start);
                format!("the {opening} at {place} is never closed")
            }
            FaultKind::Malformed if fault.at < fault.span.end => {
                let length = first_character(&bytes[fault.at..])?.1;
                let misfit = quoted(&bytes[fault.at..][..length]);
                format!("{found}: {misfit} does not fit at {}", self.place(fault.at))
            }
            FaultKind::Malformed => return None,
            FaultKind::Rejected => {
                let name = fault.terminal.map_or("text to skip", |terminal| {
                    self.tables.terminal(Terminal(terminal)).description
                });
                format!("{found}: it starts like {name} but does not end like it")
            }
            FaultKind::NoScanner => {
                format!("{found}: its `with` function runs only in a compiled grammar")
            }
            FaultKind::NothingToPop => {
                format!("{found}: it closes something that was never opened")
            }
        })
    }
}

/// A valid token can look like the start of an unclosed one that could not come there anyway, as
/// every `}` looks like the rest of a template.
fn is_to_blame(fault: &Fault, survey: &mut Survey<'_>, site: &Site) -> bool {
    let token = survey.tokens.token(site.position);
    let Some(terminal) = fault.terminal.filter(|_| token.terminal != INVALID) else {
        return true;
    };

    let position = site.position - usize::from(fault.span.start < token.span.start);
    let threads = site.before(position.max(site.earliest()));
    !survey.graph.after(threads, Terminal(terminal)).is_empty()
}

/// Whether the bad token is empty, and is not the first such in its place.
fn follows_empty_token(survey: &mut Survey<'_>, site: &Site) -> bool {
    let mut is_empty = |position| survey.tokens.token(position).span.is_empty();
    is_empty(site.position) && (site.position == 0 || is_empty(site.position - 1))
}
