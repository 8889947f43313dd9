//! A run of a parser, step by step, as textbooks show it.
//!
//! An automaton's trace is its own states. A top-down parser's is that of the predictive parser for
//! the same derivation, which has the symbols still to be read on its stack and knows nothing of
//! rewriting.

use crate::drive::{Builder, Guard, Start, Stop, drive, first_error};
use crate::judge::error::{Error, Reporter, quoted};
use crate::step::deterministic::{Driver, Taken, take_bottom_up};
use crate::step::{Completer, Graph, Site, Survey};
use crate::tables::{
    Branches, Frame, Nonterminal, ProductionAddress, Reduction, StateAddress, StepAddress, Symbol,
    Tables, Terminal,
};
use crate::tokens::{END, Input, Parts, Token, TokenSlice};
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
        let tables = parts.tables;
        let input = Input::Text(text);
        let mut survey = Survey::new(parts, entry, input);
        let site = survey.run().err();
        let report = |site| Reporter::new(parts, input).report(&mut survey, site);
        let error = site.as_ref().map(report);

        let bad = site.as_ref().map_or(usize::MAX, |site| site.position);
        let mut stream = parts.tokens(entry, input);
        let mut tokens = vec![stream.advance()];
        while tokens[tokens.len() - 1].terminal != END && tokens.len() <= bad.saturating_add(SHOWN)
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
            choices: Vec::new().into_iter(),
            steps: Vec::new(),
        };

        // Up to an error, the steps are those of any valid text that starts alike.
        let mut valid = tokens[..bad.min(tokens.len())].to_vec();
        if let Some(site) = site.filter(|site| !site.is_too_deep()) {
            valid.extend(any_ending(&mut survey.graph, &site));
        }
        if tables.is_top_down() {
            tracer.top_down(
                tables.entry_nonterminal(entry),
                &derive(parts, entry, &valid),
            );
        } else {
            let choices = first_error(parts, entry, Input::External(&valid));
            tracer.choices = choices.unwrap_or(survey.choices).into_iter();
            tracer.bottom_up(tables.entry(entry).state());
        }

        tracer.step(match &error {
            Some(error) => format!("error: {error}"),
            None => String::from("accept"),
        });
        Self {
            steps: tracer.steps,
            error,
        }
    }
}

/// Tokens that make a valid input of those before `site`.
fn any_ending(graph: &mut Graph, site: &Site) -> impl Iterator<Item = Token> + use<> {
    let completer = Completer::new(graph.tables, vec![1; graph.tables.terminal_count()]);
    let ending = completer.complete(graph, site.before(site.position)[0]);
    ending.into_iter().flatten().map(|terminal| Token {
        terminal,
        ordinal: 0,
        span: Span::default(),
    })
}

/// The derivation of `tokens` in post-order, or nothing if they do not parse.
fn derive(parts: Parts, entry: usize, tokens: &[Token]) -> Vec<Derived> {
    let mut recorder = Recorder::default();
    let mut guard = Guard::from_parts(parts, entry, Input::External(tokens));
    let stream = &mut TokenSlice::new(tokens);
    match drive(
        parts.tables,
        Start::Entry(entry),
        stream,
        &mut recorder,
        &mut guard,
    ) {
        Ok(()) => recorder.nodes,
        Err(Stop) => Vec::new(),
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
        let mut left = "stack".len();
        let mut middle = "input".len();
        for step in self {
            left = left.max(step.stack.chars().count());
            middle = middle.max(step.input.chars().count());
        }

        write!(out, "{:left$}  {:>middle$}  action", "stack", "input")?;
        for step in self {
            write!(out, "\n{:left$}  {:>middle$}  ", step.stack, step.input)?;
            out.write_str(&step.action)?;
        }
        Ok(())
    }
}

/// Writes down the steps.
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
    /// The branch that it takes at each conflict.
    choices: vec::IntoIter<u32>,
    steps: Vec<TraceStep>,
}

impl Tracer<'_> {
    fn bottom_up(&mut self, mut top: StateAddress) {
        let tables = self.tables;
        self.stack.push(top.number().to_string());
        loop {
            let terminal = self.peek(0);
            match take_bottom_up(tables, self, top, terminal) {
                Some(Taken::Token(state)) if self.position != self.bad => top = state.state(),
                _ => return,
            }

            self.step(format!("shift {}", top.number()));
            self.position += 1;
            self.enter(Symbol::Terminal(terminal), top);
        }
    }

    /// Shows that an automaton has gone to `state` by reading `symbol`.
    fn enter(&mut self, symbol: Symbol, state: StateAddress) {
        let name = self.tables.name(symbol);
        let number = state.number();
        self.stack.push(format!("{name} {number}"));
    }

    fn top_down(&mut self, start: Nonterminal, nodes: &[Derived]) {
        let tables = self.tables;
        self.stack = vec![
            String::from("$"),
            String::from(tables.nonterminal(start).name),
        ];

        // The nodes that the symbols on the stack stand for. The root is the last in post-order.
        let mut pending = Vec::from_iter(nodes.len().checked_sub(1));
        while let Some(index) = pending.pop().filter(|_| self.position != self.bad) {
            let Some(id) = nodes[index].production else {
                self.step(format!("match {}", self.stack[self.stack.len() - 1]));
                self.stack.pop();
                self.position += 1;
                continue;
            };

            let production = tables.productions().get(id as usize);
            self.step(format!("predict {}", self.production(production)));
            self.stack.pop();

            // Each child ends where the one after it begins.
            let rhs = tables.production(production).rhs;
            let mut end = index;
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
            // Quotes are left off, unless the text could be taken for several tokens or the end.
            let text = &self.text[token.span.range()];
            let quoted = quoted(text);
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
        // The bad token is not the one for which the choice was made.
        let index = self.choices.next().filter(|_| self.position != self.bad)?;
        Some(index as usize)
    }

    fn holds(&mut self, _: StepAddress) -> bool {
        unreachable!("an automaton has no predicates")
    }

    fn reduces(
        &mut self,
        top: Frame,
        production: ProductionAddress,
        reduction: Reduction,
    ) -> Option<()> {
        self.step(format!("reduce {}", self.production(production)));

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
