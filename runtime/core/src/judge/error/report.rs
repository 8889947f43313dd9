//! Turns the site of an error into words.

use super::text::{Locator, encoding_hint, quoted};
use super::{ActionFailure, Cause, Details, Error, ErrorKind, Place};
use crate::step::{Site, Survey};
use crate::tables::{Nonterminal, Tables, Terminal};
use crate::tokens::Input;
use crate::tokens::Parts;
use crate::tokens::lexer::{Fault, FaultKind, Tokens};
use crate::tokens::{END, INVALID, Token, TokenStream};
use crate::values::{Span, first_character};
use alloc::{boxed::Box, format, string::String, string::ToString, vec, vec::Vec};

/// More expected tokens than this are shortened by naming rules.
const SHORT_LIST: usize = 5;
/// A rule with no `#[name]` stands for no fewer tokens than this.
const SMALLEST_RULE: usize = 3;
/// A message names no more things than this.
const LONGEST_LIST: usize = 24;

/// Describes the errors of one input, which must come in order.
pub(crate) struct Reporter<'a> {
    tables: Tables,
    text: Option<Text<'a>>,
    /// The end of the last quote or comment that was found unclosed.
    unclosed_end: usize,
}

struct Text<'a> {
    bytes: &'a [u8],
    locator: Locator<'a>,
    /// A lexer of its own, which is asked what is wrong with a token.
    tokens: Tokens<'a>,
}

impl<'a> Reporter<'a> {
    pub fn new(parts: Parts, input: Input<'a>) -> Self {
        let text = match (input, parts.lexicon) {
            (Input::Text(bytes), Some(lexicon)) => Some(Text {
                bytes,
                locator: Locator::new(bytes),
                tokens: Tokens::new(lexicon, bytes),
            }),
            _ => None,
        };
        Self {
            tables: parts.tables,
            text,
            unclosed_end: 0,
        }
    }

    /// Whether `token` is part of a quote or comment that has already been reported as unclosed.
    pub fn is_in_unclosed_text(&self, token: Token) -> bool {
        self.unclosed_end > 0 && token.span.end <= self.unclosed_end
    }

    pub fn action(&mut self, action: ActionFailure) -> Error {
        let mut error = self.error(ErrorKind::Action, action.span, action.error.to_string());
        error.0.cause = Cause(Some(action.error));
        error
    }

    pub fn report(&mut self, survey: &mut Survey<'_>, site: &Site) -> Error {
        let (tables, token) = (self.tables, survey.tokens.token(site.position));
        if site.is_too_deep() {
            let message = format!(
                "the input nests more than {} levels deep",
                tables.max_depth()
            );
            return self.error(ErrorKind::TooDeep, token.span, message);
        }
        let (expected, rules) = expectations(survey, site, token.terminal);
        let mut message = match summary(tables, &expected, rules) {
            summary if summary.is_empty() => format!("unexpected {}", self.found(token)),
            summary => format!("expected {summary}, found {}", self.found(token)),
        };
        if let Some(text) = self
            .text
            .as_ref()
            .map(|text| quoted(&text.bytes[token.span.range()]))
            && expected
                .iter()
                .any(|&terminal| tables.terminal(terminal).name == text)
        {
            message += "; the grammar does not declare that token in this mode";
        }
        let mut opening = None;
        let scouted = survey.tokens.scouted_fault(site.position);
        if let Some(fault) = scouted.unwrap_or_else(|| self.fault(token)) {
            if fault.kind == FaultKind::Unclosed {
                (opening, self.unclosed_end) = (Some(fault.opening), fault.span.end);
            }
            if let Some(cause) = self.cause(token, fault) {
                message = if token.terminal == INVALID {
                    cause
                } else {
                    format!("{message}; {cause}")
                };
            }
        } else if token.terminal != INVALID
            && let Some(bracket) = survey.tokens.unclosed_bracket(site.position)
        {
            opening = Some(bracket.span);
            let name = tables.terminal(bracket.terminal).name;
            message += &format!(
                "; the {name} at {} is never closed",
                self.place(bracket.span.start)
            );
        }
        let kind = match token.terminal {
            END => ErrorKind::UnexpectedEnd,
            INVALID => ErrorKind::InvalidToken,
            _ => ErrorKind::UnexpectedToken,
        };
        let mut error = self.error(kind, token.span, message);
        error.0.expected = expected
            .iter()
            .map(|&terminal| tables.terminal(terminal).name)
            .collect();
        error.0.opening = opening;
        error.0.is_incomplete = token.terminal == END;
        if token.terminal == END && site.position > 0 {
            error.0.last_token = Some(survey.tokens.token(site.position - 1).span);
        }
        error
    }

    fn error(&mut self, kind: ErrorKind, span: Span, message: String) -> Error {
        let line_column = self.place(span.start).line_column;
        Error(Box::new(Details {
            kind,
            span,
            line_column,
            message,
            expected: vec![],
            opening: None,
            repair: vec![],
            last_token: None,
            is_incomplete: false,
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
            .map(|text| quoted(&text.bytes[token.span.range()]));
        if token.terminal == INVALID {
            return text.map_or_else(
                || String::from("an invalid token"),
                |text| format!("invalid token {text}"),
            );
        }
        let description = self.tables.terminal(token.terminal).description;
        match text {
            Some(text) if description.contains(['"', '\'']) => text,
            Some(text) if token.terminal != END => format!("{description} {text}"),
            _ => String::from(description),
        }
    }

    fn fault(&mut self, token: Token) -> Option<Fault> {
        let tokens = &mut self.text.as_mut()?.tokens;
        while tokens.mark().after < token.span.start && tokens.peek(0) != END {
            tokens.advance();
        }
        tokens.fault()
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
            FaultKind::Unclosed => {
                let opening = quoted(&bytes[fault.opening.range()]).replace("\"\\\"\"", "quote");
                format!(
                    "the {opening} at {} is never closed",
                    self.place(fault.opening.start)
                )
            }
            FaultKind::Malformed if fault.at < fault.span.end => {
                let length = first_character(&bytes[fault.at..])?.1;
                format!(
                    "{found}: {} does not fit at {}",
                    quoted(&bytes[fault.at..][..length]),
                    self.place(fault.at)
                )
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
            FaultKind::Refused(message) => String::from(message),
            FaultKind::NothingToPop => {
                format!("{found}: it closes something that was never opened")
            }
        })
    }
}

/// The terminals that could come in place of `found`, sorted by name, and the rules that could
/// begin there.
fn expectations(
    survey: &mut Survey<'_>,
    site: &Site,
    found: Terminal,
) -> (Vec<Terminal>, Vec<Nonterminal>) {
    let (graph, mut terminals) = (&mut survey.graph, Vec::new());
    let tables = graph.tables;
    let mut begins = vec![false; tables.nonterminal_count()];
    for terminal in tables.terminals().skip(1).chain([END]) {
        graph.visited = Some(Vec::new());
        let is_candidate = terminal != found && Some(terminal) != tables.error_terminal();
        if is_candidate && !graph.after(site.before(site.position), terminal).is_empty() {
            let name = tables.terminal(terminal).name;
            let place = terminals
                .partition_point(|&other| terminal == END || tables.terminal(other).name < name);
            terminals.insert(place, terminal);
            let visited = graph.visited.take().unwrap_or_default();
            visited
                .into_iter()
                .flat_map(|top| tables.begins(top))
                .for_each(|rule| begins[rule.index()] = true);
        }
    }
    graph.visited = None;
    (
        terminals,
        (0..)
            .zip(begins)
            .filter_map(|(rule, begins)| begins.then_some(Nonterminal(rule)))
            .collect(),
    )
}

/// `expected` in words, with rules standing for the tokens that begin them.
fn summary(tables: Tables, expected: &[Terminal], mut rules: Vec<Nonterminal>) -> String {
    let mut unnamed = vec![false; tables.terminal_count()];
    expected
        .iter()
        .for_each(|&terminal| unnamed[terminal.index()] = true);
    rules.retain(|&rule| {
        tables
            .nonterminal(rule)
            .first
            .all(|terminal| unnamed[terminal.index()])
    });
    let mut names: Vec<&str> = Vec::new();
    loop {
        let is_long = names.len() + unnamed.iter().filter(|&&unnamed| unnamed).count() > SHORT_LIST;
        let candidates = rules
            .iter()
            .rev()
            .map(|&rule| tables.nonterminal(rule))
            .filter_map(|rule| {
                let gain = rule
                    .first
                    .clone()
                    .filter(|&terminal| unnamed[terminal.index()])
                    .count();
                let is_worth_it = if rule.description.is_some() {
                    gain > 0
                } else {
                    is_long && gain >= SMALLEST_RULE
                };
                is_worth_it.then_some(((rule.description.is_some(), gain, rule.uses), rule))
            });
        let Some((_, rule)) = candidates.max_by_key(|&(rank, _)| rank) else {
            break;
        };
        names.push(rule.description.unwrap_or(rule.name));
        rule.first
            .for_each(|terminal| unnamed[terminal.index()] = false);
    }
    for &terminal in expected {
        let description = tables.terminal(terminal).description;
        if unnamed[terminal.index()] && !names.contains(&description) {
            names.push(description);
        }
    }
    match names[..] {
        [] | [_] => names.concat(),
        _ if names.len() > LONGEST_LIST => {
            format!(
                "{} or one of {} more",
                names[..LONGEST_LIST - 2].join(", "),
                names.len() + 2 - LONGEST_LIST
            )
        }
        [ref most @ .., last] => format!("{} or {last}", most.join(", ")),
    }
}
