//! A run of a parser, step by step, as textbooks show it.
//!
//! An automaton's trace is its own states. A top-down parser's is that of the predictive parser for
//! the same derivation, which has the symbols still to be read on its stack and knows nothing of
//! rewriting.

use crate::drive::Guard;
use crate::drive::{Builder, Stop};
use crate::drive::{Start, drive};
use crate::judge::error::{Error, Reporter, quoted};
use crate::step::{Completer, PATIENCE, Survey};
use crate::tables::moves::{Move, state};
use crate::tables::{Symbol, Tables};
use crate::tokens::Parts;
use crate::tokens::{END, Token};
use crate::tokens::{Input, TokenSlice};
use crate::values::{Mark, Span};
use alloc::{format, string::String, string::ToString, vec, vec::Vec};
use core::fmt;

/// How many entries of the stack, and how many tokens, a step shows.
const SHOWN: usize = 16;

/// The steps of one parse, from [`Grammar::trace`](crate::Grammar::trace). It prints as a table.
///
/// ```
/// sentential::grammar! {
///     mod sum;
///     token NUM = r"[0-9]+";
///     pub sum ::= sum "+" NUM | NUM;
/// }
///
/// let trace = sum::GRAMMAR.trace("1");
/// let actions: Vec<_> = trace.steps().iter().map(|step| &step.action).collect();
/// assert_eq!(actions, ["predict sum ::= NUM", "match NUM", "accept"]);
/// ```
#[derive(Debug, PartialEq, Eq)]
pub struct Trace {
    steps: Vec<TraceStep>,
    error: Option<Error>,
}

/// One row of a [`Trace`]. A long stack or input is cut short with `…`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TraceStep {
    /// The stack before the step, with its top on the right.
    pub stack: String,
    /// The tokens that have not been taken, up to `$`.
    pub input: String,
    /// What the parser does.
    pub action: String,
}

impl Trace {
    /// The steps. The last one accepts or is the error.
    #[must_use]
    pub fn steps(&self) -> &[TraceStep] {
        &self.steps
    }

    /// The error at which it ends, if the input is not valid.
    #[must_use]
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }

    pub(crate) fn record(parts: Parts, entry: usize, text: &[u8]) -> Self {
        let (tables, input) = (parts.tables, Input::Text(text));
        let mut survey = Survey::new(parts, entry, input);
        let site = survey.run().err();
        let error = site
            .as_ref()
            .map(|site| Reporter::new(parts, input).report(&mut survey, site));
        let (mut stream, mut tokens) = (parts.tokens(input), Vec::new());
        let bad = site.as_ref().map_or(usize::MAX, |site| site.position);
        while tokens
            .last()
            .is_none_or(|last: &Token| last.terminal != END)
            && tokens.len() <= bad.saturating_add(SHOWN)
        {
            tokens.push(stream.advance());
        }
        let mut tracer = Tracer {
            tables,
            text,
            tokens: &tokens,
            bad,
            position: 0,
            stack: Vec::new(),
            steps: Vec::new(),
        };
        if tables.is_top_down() {
            // Up to an error, the steps are those of any valid text that starts alike.
            let mut valid = tokens[..bad.min(tokens.len())].to_vec();
            if let Some(site) = site.filter(|site| !site.is_too_deep()) {
                let completer = Completer::new(tables, vec![1; tables.terminal_count() as usize]);
                let ending = completer
                    .complete(&mut survey.graph, site.before(bad)[0])
                    .unwrap_or_default();
                valid.extend(ending.into_iter().map(|terminal| Token {
                    terminal,
                    ordinal: 0,
                    span: Span::default(),
                }));
            }
            let mut derivation = Recorder::default();
            let mut guard = Guard::from_parts(parts, entry, Input::External(&valid));
            let derived = drive(
                tables,
                Start::Entry(entry),
                &mut TokenSlice::new(&valid),
                &mut derivation,
                &mut guard,
            );
            tracer.top_down(
                tables.entry_nonterminal(entry),
                if derived.is_ok() {
                    &derivation.nodes
                } else {
                    &[]
                },
            );
        } else {
            tracer.bottom_up(tables.entry(entry));
        }
        tracer.step(
            error
                .as_ref()
                .map_or_else(|| String::from("accept"), |error| format!("error: {error}")),
        );
        Self {
            steps: tracer.steps,
            error,
        }
    }
}

impl<'a> IntoIterator for &'a Trace {
    type Item = &'a TraceStep;
    type IntoIter = core::slice::Iter<'a, TraceStep>;

    fn into_iter(self) -> Self::IntoIter {
        self.steps.iter()
    }
}

impl fmt::Display for Trace {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut left, mut middle) = ("stack".len(), "input".len());
        for step in self {
            (left, middle) = (
                left.max(step.stack.chars().count()),
                middle.max(step.input.chars().count()),
            );
        }
        write!(out, "{:left$}  {:>middle$}  action", "stack", "input")?;
        self.steps.iter().try_for_each(|step| {
            write!(
                out,
                "\n{:left$}  {:>middle$}  {}",
                step.stack, step.input, step.action
            )
        })
    }
}

struct Tracer<'a> {
    tables: Tables,
    text: &'a [u8],
    tokens: &'a [Token],
    /// The position of the token that must not be taken.
    bad: usize,
    position: usize,
    stack: Vec<String>,
    steps: Vec<TraceStep>,
}

impl Tracer<'_> {
    fn bottom_up(&mut self, mut top: u32) {
        let (tables, tokens) = (self.tables, self.tokens);
        let number = |state: u32| (state - tables.entry(0)) / state::SIZE;
        let (mut states, mut patience) = (Vec::new(), PATIENCE);
        self.stack.push(number(top).to_string());
        while patience > 0 {
            let mut terminal = |ahead: usize| {
                tokens
                    .get(self.position + ahead)
                    .map_or(END, |token| token.terminal)
            };
            let next = match tables.decide(top, 0, terminal(0)) {
                Move::Peek(record) => tables.peek(record, &mut terminal),
                next => next,
            };
            let symbol = match next {
                Move::Shift(state) if self.position != self.bad && terminal(0) != END => {
                    self.step(format!("shift {}", number(state)));
                    states.push(core::mem::replace(&mut top, state));
                    self.position += 1;
                    Symbol::Terminal(tokens[self.position - 1].terminal)
                }
                Move::Reduce(production) => {
                    let (_, lhs, length) = tables.reduction(production);
                    self.step(format!("reduce {}", self.production(production)));
                    self.stack.truncate(self.stack.len() - length);
                    top = tables.reduce(&mut states, top, lhs, length);
                    patience -= u32::from(self.position == self.bad);
                    Symbol::Nonterminal(lhs)
                }
                _ => return,
            };
            self.stack
                .push(format!("{} {}", tables.name(symbol), number(top)));
        }
    }

    fn top_down(&mut self, start: u32, nodes: &[Derived]) {
        let tables = self.tables;
        self.stack = vec![
            String::from("$"),
            String::from(tables.nonterminal(start).name),
        ];
        let mut pending = Vec::from_iter(nodes.len().checked_sub(1));
        while let Some(index) = pending.pop().filter(|_| self.position != self.bad) {
            let Some(production) = nodes[index]
                .production
                .map(|id| tables.productions().get(id as usize))
            else {
                self.step(format!("match {}", self.stack[self.stack.len() - 1]));
                self.stack.pop();
                self.position += 1;
                continue;
            };
            self.step(format!("predict {}", self.production(production)));
            self.stack.pop();
            let (rhs, mut end) = (tables.production(production).rhs, index);
            for place in (0..rhs.len()).rev() {
                self.stack
                    .push(String::from(tables.name(Symbol::decode(rhs.get(place)))));
                pending.push(end - 1);
                end = nodes[end - 1].first;
            }
        }
    }

    fn production(&self, address: u32) -> String {
        let production = self.tables.production(address);
        let names: Vec<&str> = production
            .rhs
            .map(|word| self.tables.name(Symbol::decode(word)))
            .collect();
        let rhs = if names.is_empty() {
            String::from("ε")
        } else {
            names.join(" ")
        };
        format!("{} ::= {rhs}", self.tables.nonterminal(production.lhs).name)
    }

    fn step(&mut self, action: String) {
        let hidden = self.stack.len().saturating_sub(SHOWN);
        let stack =
            String::from(if hidden > 0 { "… " } else { "" }) + &self.stack[hidden..].join(" ");
        let mut words = Vec::new();
        for token in self.tokens[self.position..].iter().take(SHOWN + 1) {
            let (text, quoted) = (
                &self.text[token.span.range()],
                quoted(&self.text[token.span.range()]),
            );
            words.push(match token.terminal {
                END => String::from("$"),
                _ if words.len() == SHOWN => String::from("…"),
                _ if text.contains(&b' ') || text == b"$" => quoted,
                _ => quoted[1..quoted.len() - 1].replace("\\\"", "\""),
            });
        }
        self.steps.push(TraceStep {
            stack,
            input: words.join(" "),
            action,
        });
    }
}

/// A token, or a use of a production.
struct Derived {
    production: Option<u32>,
    /// The index of its first descendant, or its own.
    first: usize,
}

/// Lists a derivation in post-order.
#[derive(Default)]
struct Recorder {
    nodes: Vec<Derived>,
}

impl Builder for Recorder {
    fn shift(&mut self, _: Token) -> Result<(), Stop> {
        self.nodes.push(Derived {
            production: None,
            first: self.nodes.len(),
        });
        Ok(())
    }

    fn reduce(&mut self, production: u32, marks: &[Mark]) -> Result<(), Stop> {
        let first = (1..marks.len()).fold(self.nodes.len(), |end, _| self.nodes[end - 1].first);
        self.nodes.push(Derived {
            production: Some(production),
            first,
        });
        Ok(())
    }
}
