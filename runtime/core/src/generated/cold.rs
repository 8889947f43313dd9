//! The ways from generated code, which holds a [`Grammar`], into the cold path.

use crate::drive::{Builder, Guard, Start, Stop, drive, drive_automaton, first_error};
use crate::front::Grammar;
use crate::judge::error::Error;
use crate::judge::recovery::{self, Purpose, Recovery};
use crate::tokens::{Input, TokenStream};
use alloc::vec::Vec;

/// Reads a whole input without running actions, and finds its first error or else its run-time
/// decisions.
pub fn survey<Source>(
    grammar: &Grammar<Source>,
    entry: usize,
    input: Input<'_>,
) -> Result<Vec<u32>, Error> {
    first_error(grammar.parts(), entry, input)
}

/// Parses `tokens`, and leaves one more value in `builder`.
pub fn run<Source>(
    grammar: &Grammar<Source>,
    start: Start,
    tokens: &mut dyn TokenStream,
    builder: &mut dyn Builder,
    guard: &mut Guard<'_>,
) -> Result<(), Stop> {
    drive(grammar.tables, start, tokens, builder, guard)
}

/// The same for an automaton that has no other way to run, with the lexer and the actions inlined.
#[inline]
pub fn run_automaton<Source, T: TokenStream + ?Sized>(
    grammar: &Grammar<Source>,
    start: Start,
    tokens: &mut T,
    builder: &mut impl Builder,
    guard: &mut Guard<'_>,
) -> Result<(), Stop> {
    match start {
        Start::Entry(entry) => drive_automaton(grammar.tables, entry, tokens, builder, guard),
        Start::Routine { .. } => unreachable!("an automaton has no routines"),
    }
}

/// Lists the errors of an input. If `typed`, no token with a value is inserted, and `error`
/// alternatives are used.
pub fn recover<Source>(
    grammar: &Grammar<Source>,
    entry: usize,
    input: Input<'_>,
    typed: bool,
) -> Recovery {
    let purpose = if typed {
        Purpose::Actions
    } else {
        Purpose::Tree
    };
    recovery::recover(grammar.parts(), entry, input, purpose)
}

impl<'a> Guard<'a> {
    /// Does no work yet.
    #[inline(always)]
    pub fn new<Source>(grammar: &Grammar<Source>, entry: usize, input: Input<'a>) -> Self {
        Self::from_parts(grammar.parts(), entry, input)
    }
}
