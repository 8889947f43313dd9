//! Finds every error of an input, by mending each and going on.
//!
//! A repair changes the tokens, and the survey then reads them again. So whatever the search
//! believed, the tokens that come out are ones that the parser has accepted, and each error lies
//! further on than the one before.

mod search;
mod skip;

use crate::judge::error::{Error, Repair, Reporter};
use crate::step::{Completer, NEVER, Site, Survey, Window};
use crate::tables::Terminal;
use crate::tokens::Input;
use crate::tokens::Parts;
use crate::tokens::Token;
use crate::values::Span;
use alloc::vec::Vec;
use core::ops::Range;
use search::Search;

/// How many errors are reported.
const ERROR_LIMIT: usize = 1000;
/// The same under ordered choice, which may have to read the whole input again for each.
const PEG_ERROR_LIMIT: usize = 100;
/// How many tokens before an error a repair may lie.
const BACKUP: usize = 64;
/// How many tokens before an error an `error` region may start.
const REGION_BACKUP: usize = 2048;
/// The moves that all searches share. Each may use an eighth of what is left, and always
/// [`LEAST_ALLOWANCE`].
const SEARCH_BUDGET: usize = 8_000_000;
const LEAST_ALLOWANCE: usize = 5_000;
/// Recovery ends after this many moves in all, and this many more for each token.
const WORK_LIMIT: usize = 64_000_000;
const WORK_PER_TOKEN: usize = 256;

/// What [`recover`] found.
#[derive(Debug)]
pub struct Recovery {
    /// In order.
    pub errors: Vec<Error>,
    /// The repaired tokens, up to `END`, if they were asked for and recovery got there. They
    /// parse. Those that recovery made have the ordinal `u32::MAX`, and apart from `error` an
    /// empty span.
    pub tokens: Option<Vec<Token>>,
}

pub(crate) fn all_errors(parts: Parts, entry: usize, input: Input<'_>, typed: bool) -> Recovery {
    let tables = parts.tables;
    let mut survey = Survey::new(parts, entry, input);
    survey.hindsight = if typed && tables.error_terminal().is_some() {
        REGION_BACKUP
    } else {
        BACKUP
    };
    survey.tokens.archive = typed.then(Vec::new);
    let (mut reporter, mut errors, mut mender) = (Reporter::new(parts, input), Vec::new(), None);
    let mut outcome = survey.run();
    for _ in 0..if tables.is_peg() {
        PEG_ERROR_LIMIT
    } else {
        ERROR_LIMIT
    } {
        let Err(site) = &outcome else { break };
        let is_echo = reporter.is_in_unclosed_text(survey.tokens.token(site.position));
        let mut error = reporter.report(&mut survey, site);
        let exhausted = survey.graph.work
            > WORK_LIMIT.saturating_add(WORK_PER_TOKEN.saturating_mul(site.position));
        let mended = if site.is_too_deep() || exhausted {
            None
        } else {
            mender
                .get_or_insert_with(|| Mender::new(parts, typed))
                .mend(&mut survey, site, &mut error)
        };
        if !is_echo {
            errors.push(error);
        }
        let Some(next) = mended else { break };
        outcome = next;
    }
    Recovery {
        errors,
        tokens: outcome.ok().and_then(|()| survey.tokens.into_archive()),
    }
}

/// Takes out the tokens at some positions, and perhaps puts one in.
#[derive(Clone)]
struct Patch {
    positions: Range<usize>,
    terminal: Option<Terminal>,
    /// Whether the tokens were passed over, for want of a better idea.
    skipped: bool,
}

/// What lasts from one error to the next.
struct Mender {
    /// The terminals that may be inserted, those without a value first.
    insertable: Vec<Terminal>,
    /// The terminal of `error`, if it may be used.
    error: Option<Terminal>,
    completer: Completer,
    budget: usize,
    /// The position after the last repair.
    settled: usize,
}

impl Mender {
    fn new(parts: Parts, typed: bool) -> Self {
        let tables = parts.tables;
        let error = tables.error_terminal().filter(|_| typed);
        let (mut insertable, mut with_value) = (Vec::new(), Vec::new());
        let mut costs = alloc::vec![NEVER; tables.terminal_count()];
        for terminal in tables.terminals().skip(1) {
            let has_value = tables.terminal(terminal).has_value;
            if Some(terminal) == error {
                costs[terminal.index()] = 2;
            } else if Some(terminal) != tables.error_terminal() && !(typed && has_value) {
                costs[terminal.index()] = 1;
                if has_value {
                    &mut with_value
                } else {
                    &mut insertable
                }
                .push(terminal);
            }
        }
        insertable.append(&mut with_value);
        Self {
            insertable,
            error,
            completer: Completer::new(tables, costs),
            budget: SEARCH_BUDGET,
            settled: 0,
        }
    }

    /// Repairs the error at `site`, notes how in `error`, and surveys on. `None` if nothing gets
    /// past it.
    fn mend(
        &mut self,
        survey: &mut Survey<'_>,
        site: &Site,
        error: &mut Error,
    ) -> Option<Result<(), Site>> {
        let before = survey.graph.work;
        let allowance = LEAST_ALLOWANCE.max(self.budget / 8);
        let plans = Search::new(self, survey, site, allowance).plans();
        self.budget = self.budget.saturating_sub(survey.graph.work - before);
        for patches in plans {
            let (start, end) = (
                patches[0].positions.start,
                patches[patches.len() - 1].positions.end,
            );
            let (tokens, repairs) = self.apply(survey, &patches);
            let settled = start + tokens.len();
            // The bad token must be passed, and so must the first one after the repair.
            let goal = settled + site.position.saturating_sub(end);
            let old = survey.tokens.splice(start..end, tokens);
            survey.pinned = goal + 1;
            match survey.run() {
                Err(next) if next.position <= goal && !next.is_too_deep() => {
                    drop(survey.tokens.splice(start..settled, old))
                }
                outcome => {
                    self.settled = settled;
                    error.set_repair(repairs);
                    return Some(outcome);
                }
            }
        }
        None
    }

    /// The tokens that take the place of all from the first patch to the last, and the same for
    /// people.
    fn apply(&self, survey: &mut Survey<'_>, patches: &[Patch]) -> (Vec<Token>, Vec<Repair>) {
        let (tables, window) = (survey.graph.tables, &mut survey.tokens);
        let (mut tokens, mut repairs, mut position) =
            (Vec::new(), Vec::new(), patches[0].positions.start);
        for patch in patches {
            tokens.extend((position..patch.positions.start).map(|kept| window.token(kept)));
            position = patch.positions.end;
            let span = span_of(window, &patch.positions);
            let is_error = patch.terminal.is_some() && patch.terminal == self.error;
            if let Some(terminal) = patch.terminal {
                let span = if is_error {
                    span
                } else {
                    Span {
                        start: span.start,
                        end: span.start,
                    }
                };
                tokens.push(Token {
                    terminal,
                    ordinal: u32::MAX,
                    span,
                });
            }
            repairs.push(
                match patch
                    .terminal
                    .map(|terminal| tables.terminal(terminal).name)
                {
                    _ if is_error || patch.skipped => Repair::Skip { span },
                    None => Repair::Delete { span },
                    Some(token) if patch.positions.is_empty() => Repair::Insert {
                        at: span.start,
                        token,
                    },
                    Some(token) => Repair::Replace { span, token },
                },
            );
        }
        (tokens, repairs)
    }
}

/// With no tokens, it is empty and follows the token before.
fn span_of(window: &mut Window<'_>, positions: &Range<usize>) -> Span {
    let end = window.end_before(positions.end);
    Span {
        start: if positions.is_empty() {
            end
        } else {
            window.token(positions.start).span.start
        },
        end,
    }
}
