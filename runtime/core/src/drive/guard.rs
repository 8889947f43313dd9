//! The link between the fast path and the cold one: run-time decisions, and a survey that is made
//! only if someone asks for it.

use super::Stop;
use super::choices::LocalChoices;
use crate::judge::error::{ActionFailure, Error, Reporter};
use crate::step::Survey;
use crate::tables::{Action, Branches, Frame, Move, StepAddress};
use crate::tokens::lexer::Lexicon;
use crate::tokens::{END, Input, Parts, TokenStream};
use alloc::{boxed::Box, vec::Vec};

/// Surveys a whole input. If it is valid, gives the index of the branch taken at each run-time
/// decision.
pub(crate) fn first_error(parts: Parts, entry: usize, input: Input<'_>) -> Result<Vec<u32>, Error> {
    let mut survey = Survey::new(parts, entry, input);
    match survey.run() {
        Ok(()) => Ok(survey.choices),
        Err(site) => Err(Reporter::new(parts, input).report(&mut survey, &site)),
    }
}

/// All that the cold path knows of one parse.
pub struct Guard<'a> {
    pub(crate) parts: Parts,
    pub(crate) entry: usize,
    input: Input<'a>,
    /// That of the survey, once there has been one.
    outcome: Option<Result<Vec<u32>, Error>>,
    /// The stack of a plan that runs as code, as far as run-time decisions need it.
    pub(super) calls: Vec<Frame>,
    /// Made at the first run-time decision.
    local: Option<Box<LocalChoices>>,
    /// How many branches have been picked at run time.
    choice_count: usize,
}

impl<'a> Guard<'a> {
    #[inline(always)]
    pub(crate) fn from_parts(parts: Parts, entry: usize, input: Input<'a>) -> Self {
        Self {
            parts,
            entry,
            input,
            outcome: None,
            calls: Vec::new(),
            local: None,
            choice_count: 0,
        }
    }

    /// Whether the input is tokens that recovery has mended.
    #[inline]
    pub fn is_mended(&self) -> bool {
        matches!(self.input, Input::Recorded(_))
    }

    /// Stops unless the whole input is valid and nests no deeper than it may.
    #[inline]
    pub fn check(&mut self) -> Result<(), Stop> {
        if self.outcome.is_none() {
            self.survey();
        }
        match self.outcome {
            Some(Ok(_)) => Ok(()),
            _ => Err(Stop),
        }
    }

    #[cold]
    fn survey(&mut self) {
        self.outcome = Some(first_error(self.parts, self.entry, self.input));
    }

    /// Why a parse stopped.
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
            (Ok(_), None) => self.disagree(),
        }
    }

    /// The fast path has stopped on input that the tables accept.
    fn disagree(&self) -> ! {
        let runs_own_code = self.parts.lexicon.is_some_and(Lexicon::runs_own_code);
        assert!(
            !runs_own_code,
            "the same input gave other tokens when it was read again: a `with` function, or the \
             grammar's state, must depend on nothing but its arguments"
        );
        unreachable!("the parser stopped on input that its tables accept")
    }

    /// Whether a failed action beats a syntax error.
    ///
    /// A parser may end a phrase on the strength of tokens that turn out to be wrong. So it does
    /// only if all the tokens that the parser can have looked at are valid. With run-time
    /// decisions, those are all of them.
    fn comes_first(&self, action: &ActionFailure, syntax: &Error) -> bool {
        if self.parts.tables.is_dynamic() {
            return false;
        }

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
}

/// Run-time decisions, for generated code. It knows steps by their addresses.
impl Guard<'_> {
    /// A plan with run-time decisions calls the routine of its entry.
    pub fn enter_plan(&mut self) {
        let start = self.parts.tables.entry(self.entry);
        self.calls.extend([Frame::BOTTOM, start]);
    }

    /// The plan makes the call at `step`, to a routine that can come to a run-time decision.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn enter(&mut self, step: u32) {
        self.calls.push(Frame(step));
    }

    /// That routine has returned.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn leave(&mut self) {
        self.calls.pop();
    }

    /// The number of the branch to take at the choice at `step`, which the next tokens leave open.
    pub fn choose(&mut self, step: u32, tokens: &mut dyn TokenStream) -> Option<u32> {
        let tables = self.parts.tables;
        let floor = || tables.floor(self.calls[self.calls.len() - 1]);
        let mut open = tables.next_move(StepAddress(step), tokens.peek(0), floor);
        if let Move::Peek(record) = open {
            open = tables.peek_move(record, &mut |ahead| tokens.peek(ahead));
        }
        let Move::Try(branches) = open else {
            // Generated code does not look closely at a token that no branch allows.
            return None;
        };

        let mut calls = core::mem::take(&mut self.calls);
        let index = self.branch(&mut calls, Frame(step), branches, tokens);
        self.calls = calls;
        Some(tables.list(branches).get(index?).number)
    }

    /// Stops unless the predicate at `step` holds.
    pub fn require(&mut self, step: u32, tokens: &mut dyn TokenStream) -> Option<()> {
        let mut calls = core::mem::take(&mut self.calls);
        let holds = self.holds(&mut calls, StepAddress(step), tokens);
        self.calls = calls;
        holds.then_some(())
    }

    /// The index of the action to take at a conflict of the automaton in `top`, over `stack`.
    pub(crate) fn settle(
        &mut self,
        stack: &mut Vec<Frame>,
        top: Frame,
        tokens: &mut dyn TokenStream,
    ) -> Option<usize> {
        match self.parts.tables.action(top.state(), tokens.peek(0)) {
            Action::Try(branches) => self.branch(stack, top, branches, tokens),
            _ => None,
        }
    }
}

/// Run-time decisions, for any parser. A survey has made them all, if there has been one.
impl Guard<'_> {
    /// The index of the branch to take from `top`, over `stack`.
    pub(super) fn branch(
        &mut self,
        stack: &mut Vec<Frame>,
        top: Frame,
        branches: Branches,
        tokens: &mut dyn TokenStream,
    ) -> Option<usize> {
        self.choice_count += 1;
        if let Some(local) = self.local() {
            let settled = local.decider.settled();
            return settled.or_else(|| local.choose(stack, top, branches, tokens));
        }

        let choices = self.outcome.as_ref()?.as_ref().ok()?;
        Some(*choices.get(self.choice_count - 1)? as usize)
    }

    /// Whether `predicate` holds, over `stack`.
    pub(super) fn holds(
        &mut self,
        stack: &mut Vec<Frame>,
        predicate: StepAddress,
        tokens: &mut dyn TokenStream,
    ) -> bool {
        match self.local() {
            Some(local) => {
                local.decider.settled().is_some() || local.holds(stack, predicate, tokens)
            }
            None => self.check().is_ok(),
        }
    }

    /// What makes the next decision, unless a survey does.
    fn local(&mut self) -> Option<&mut LocalChoices> {
        if self.outcome.is_none() && self.local.as_ref().is_some_and(|local| local.is_spent()) {
            self.survey();
        }
        if self.outcome.is_some() {
            return None;
        }

        let make = || Box::new(LocalChoices::new(self.parts.tables, self.input));
        Some(self.local.get_or_insert_with(make))
    }
}
