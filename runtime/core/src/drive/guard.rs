//! The link between the fast path and the cold one: a survey that is made only if someone asks for
//! it.

use crate::drive::Stop;
use crate::judge::error::{ActionFailure, Error, Reporter};
use crate::step::Survey;
use crate::tokens::{END, Input, Parts};
use alloc::vec::Vec;

/// The branch taken at each run-time decision of a successful parse, in order.
#[derive(Clone, Debug, Default)]
pub struct Choices {
    branches: Vec<u32>,
    taken: usize,
}

impl Iterator for Choices {
    type Item = u32;

    #[inline]
    fn next(&mut self) -> Option<u32> {
        let branch = *self.branches.get(self.taken)?;
        self.taken += 1;
        Some(branch)
    }
}

/// Surveys a whole input.
pub(crate) fn first_error(parts: Parts, entry: usize, input: Input<'_>) -> Result<Choices, Error> {
    let mut survey = Survey::new(parts, entry, input);
    match survey.run() {
        Ok(()) => Ok(Choices {
            branches: survey.choices,
            taken: 0,
        }),
        Err(site) => Err(Reporter::new(parts, input).report(&mut survey, &site)),
    }
}

/// A survey of one input, made at most once.
#[derive(Debug)]
pub struct Guard<'a> {
    pub(crate) parts: Parts,
    pub(crate) entry: usize,
    input: Input<'a>,
    outcome: Option<Result<Choices, Error>>,
}

impl<'a> Guard<'a> {
    #[inline(always)]
    pub(crate) fn from_parts(parts: Parts, entry: usize, input: Input<'a>) -> Self {
        Self {
            parts,
            entry,
            input,
            outcome: None,
        }
    }

    /// Stops unless the whole input is valid and nests no deeper than it may.
    #[inline]
    pub fn check(&mut self) -> Result<(), Stop> {
        self.choices().map(|_| ())
    }

    /// The branch to take at the next run-time decision.
    #[inline]
    pub fn choice(&mut self) -> Result<u32, Stop> {
        self.choices()?.next().ok_or(Stop)
    }

    /// Why a parse stopped.
    ///
    /// A parser may end a phrase on the strength of tokens that turn out to be wrong. So a failed
    /// action beats a syntax error only if all the tokens that the parser can have looked at
    /// are valid.
    #[cold]
    pub fn explain(&mut self, action: Option<ActionFailure>) -> Error {
        let outcome = self
            .outcome
            .take()
            .unwrap_or_else(|| first_error(self.parts, self.entry, self.input));
        match (outcome, action) {
            (Err(syntax), None) => syntax,
            (Err(syntax), Some(action)) if !self.comes_first(&action, &syntax) => syntax,
            (_, Some(action)) => Reporter::new(self.parts, self.input).action(action),
            (Ok(_), None) => unreachable!("the parser stopped on input that its tables accept"),
        }
    }

    /// Whether an action failed on tokens that are all valid.
    fn comes_first(&self, action: &ActionFailure, syntax: &Error) -> bool {
        let bad = syntax.span().start;
        if action.conversion {
            return action.span.start < bad;
        }

        let mut tokens = self.parts.tokens(self.entry, self.input);
        let mut valid_after = 0;
        loop {
            let token = tokens.advance();
            if token.span.start >= bad || token.terminal == END {
                return false;
            }
            valid_after += u32::from(token.span.start >= action.span.end);
            if valid_after == self.parts.tables.lookahead() {
                return true;
            }
        }
    }

    #[inline]
    fn choices(&mut self) -> Result<&mut Choices, Stop> {
        if self.outcome.is_none() {
            self.survey();
        }
        if let Some(Ok(choices)) = &mut self.outcome {
            Ok(choices)
        } else {
            Err(Stop)
        }
    }

    #[cold]
    fn survey(&mut self) {
        self.outcome = Some(first_error(self.parts, self.entry, self.input));
    }
}
