//! A run of a parser, step by step, as textbooks show it.
//!
//! An automaton's trace is its own states. A top-down parser's is that of the predictive parser for
//! the same derivation, which has the symbols still to be read on its stack and knows nothing of
//! rewriting.

use crate::drive::Guard;
use crate::drive::{Builder, Stop};
use crate::drive::{Start, drive};
use crate::judge::error::{Error, Reporter, quoted};
use crate::step::deterministic::{Driver, Taken, take_bottom_up};
use crate::step::{Completer, Survey};
use crate::tables::{
    Branches, Frame, Nonterminal, ProductionAddress, StateAddress, StepAddress, Symbol, Tables,
    Terminal,
};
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
            states: vec![Frame::BOTTOM],
            steps: Vec::new(),
        };
        if tables.is_top_down() {
            // Up to an error, the steps are those of any valid text that starts alike.
            let mut valid = tokens[..bad.min(tokens.len())].to_vec();
            if let Some(site) = site.filter(|site| !site.is_too_deep()) {
                let completer = Completer::new(tables, vec![1; tables.terminal_count()]);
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
            tracer.bottom_up(tables.entry(entry).state());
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
    /// An automaton's own stack.
    states: Vec<Frame>,
    steps: Vec<TraceStep>,
}

impl Tracer<'_> {
    fn bottom_up(&mut self, mut top: StateAddress) {
        let tables = self.tables;
        self.stack.push(tables.state_number(top).to_string());
        loop {
            let terminal = self.peek(0);
            match take_bottom_up(tables, self, top, terminal) {
                Some(Taken::Token(state)) if self.position != self.bad => top = state.state(),
                _ => return,
            }

            self.step(format!("shift {}", tables.state_number(top)));
            self.position += 1;
            self.enter(Symbol::Terminal(terminal), top);
        }
    }

    /// Shows that an automaton has gone to `state` by reading `symbol`.
    fn enter(&mut self, symbol: Symbol, state: StateAddress) {
        let name = self.tables.name(symbol);
        let number = self.tables.state_number(state);
        self.stack.push(format!("{name} {number}"));
    }

    fn top_down(&mut self, start: Nonterminal, nodes: &[Derived]) {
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
                self.stack.push(String::from(tables.name(rhs.get(place))));
                pending.push(end - 1);
                end = nodes[end - 1].first;
            }
        }
    }

    fn production(&self, address: ProductionAddress) -> String {
        let production = self.tables.production(address);
        let names: Vec<&str> = production
            .rhs
            .map(|symbol| self.tables.name(symbol))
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

impl Driver for Tracer<'_> {
    fn stack(&mut self) -> &mut Vec<Frame> {
        &mut self.states
    }

    fn peek(&mut self, ahead: usize) -> Terminal {
        let token = self.tokens.get(self.position + ahead);
        token.map_or(END, |token| token.terminal)
    }

    fn choose(&mut self, _: Frame, _: Branches) -> Option<usize> {
        None
    }

    fn holds(&mut self, _: StepAddress) -> bool {
        unreachable!("an automaton has no predicates")
    }

    fn reduces(&mut self, top: Frame, production: ProductionAddress) -> Option<()> {
        self.step(format!("reduce {}", self.production(production)));

        let reduction = self.tables.reduction(production);
        let uncovered = match reduction.length {
            0 => top,
            length => self.states[self.states.len() - length],
        };
        let state = self.tables.goto(uncovered.state(), reduction.lhs);
        self.stack.truncate(self.stack.len() - reduction.length);
        self.enter(Symbol::Nonterminal(reduction.lhs), state);
        Some(())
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
