//! Finds every error of an input, by mending each and going on.
//!
//! At an error the [`search`] proposes repairs. The best changes the survey's tokens, and the
//! survey reads them again. So whatever the search believed, the tokens that come out are ones that
//! the parser has accepted, and each error lies further on than the one before. If the search finds
//! nothing, tokens are [`skip`]ped.

mod attempt;
mod costs;
mod layout;
mod patch;
mod reading;
mod search;
mod skip;
mod starts;
mod tactics;
mod trial;

use crate::judge::error::{Error, Repair, Reporter};
use crate::step::{Site, Survey};
use crate::tables::{Filler, Tables};
use crate::tokens::{Input, Parts, Recording};
use crate::values::Span;
use alloc::vec::Vec;
use patch::Patch;
use reading::Prober;
use search::Search;
use skip::Least;
use starts::NEAR;
use trial::FAR;

/// How many errors are reported.
pub(crate) const ERROR_LIMIT: usize = 1000;
/// The same under ordered choice, which may have to read the whole input again for each.
const PEG_ERROR_LIMIT: usize = 100;
/// The moves that all searches share. Each may use [`SHARE`] of what is left, and always
/// [`LEAST_ALLOWANCE`].
const SEARCH_BUDGET: usize = 8_000_000;
const SHARE: usize = 64;
const LEAST_ALLOWANCE: usize = 5_000;
/// The rest of the input is skipped after this many moves in all, and this many more for each
/// token.
const WORK_LIMIT: usize = 64_000_000;
const WORK_PER_TOKEN: usize = 256;
/// Under ordered choice a skip may be refused, and then ones of at least this many bytes are tried.
const LONGER_SKIPS: [usize; 5] = [1, 4, 16, 64, 256];

/// What the mended input is wanted for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// Nothing: only its errors are.
    Check,
    /// A tree of tokens, in which any token can be shown as missing.
    Tree,
    /// Actions. No token with a value is inserted, and `error` alternatives are used.
    Actions,
}

/// What [`recover`] found.
#[derive(Debug)]
pub struct Recovery {
    /// In order.
    pub errors: Vec<Error>,
    /// The mended tokens, as far as they parse. There are none for [`Purpose::Check`].
    pub tokens: Recording,
    /// Whether recovery got to the end of the input.
    pub is_complete: bool,
}

pub(crate) fn recover(parts: Parts, entry: usize, input: Input<'_>, purpose: Purpose) -> Recovery {
    let mut survey = Survey::new(parts, entry, input);
    survey.hindsight = NEAR;
    survey.memory = FAR;
    survey.tokens.archive = (purpose != Purpose::Check).then(|| Recording::new(input));

    let mut errors = Vec::new();
    let mut stop = None;
    if let Err(site) = survey.run() {
        let mut mender = Mender::new(parts.tables, input, purpose, &mut survey);
        stop = mender.mend_all(site, &mut Reporter::new(parts, input), &mut errors);
    }

    Recovery {
        errors,
        tokens: survey.tokens.into_archive(stop).unwrap_or_default(),
        is_complete: stop.is_none(),
    }
}

/// What lasts from one error to the next.
struct Mender<'a, 'input> {
    tables: Tables,
    survey: &'a mut Survey<'input>,
    text: Option<&'input [u8]>,
    filler: Filler,
    budget: usize,
    /// The position after the last repair.
    settled: usize,
}

/// A repair that the survey has borne out.
struct Mended {
    repairs: Vec<Repair>,
    /// What the survey found after it.
    next: Result<(), Site>,
}

impl<'a, 'input> Mender<'a, 'input> {
    fn new(
        tables: Tables,
        input: Input<'input>,
        purpose: Purpose,
        survey: &'a mut Survey<'input>,
    ) -> Self {
        Self {
            tables,
            survey,
            text: input.text(),
            filler: match purpose {
                Purpose::Check | Purpose::Tree => Filler::Token,
                Purpose::Actions => Filler::Error,
            },
            budget: SEARCH_BUDGET,
            settled: 0,
        }
    }

    /// Reports and mends each error from `site` on. Returns the position at which it gave up, if it
    /// did.
    fn mend_all(
        &mut self,
        mut site: Site,
        reporter: &mut Reporter<'_>,
        errors: &mut Vec<Error>,
    ) -> Option<usize> {
        let limit = match self.tables.is_peg() {
            true => PEG_ERROR_LIMIT,
            false => ERROR_LIMIT,
        };

        loop {
            let mut error = reporter.report(self.survey, &site);
            let position = site.position;
            let work_limit = WORK_LIMIT.saturating_add(WORK_PER_TOKEN.saturating_mul(position));
            let is_last = errors.len() + 1 >= limit || self.survey.graph.work > work_limit;

            let mended = match reporter.unclosed_text() {
                _ if site.is_too_deep() => None,
                _ if is_last => self.skip(position, usize::MAX),
                Some(unclosed) => self.skip_unclosed(position, unclosed),
                None => self.mend(site),
            };
            let Some(mended) = mended else {
                errors.push(error);
                return Some(position);
            };

            error.set_repair(mended.repairs);
            errors.push(error);
            site = mended.next.err()?;
            if is_last {
                return Some(site.position);
            }
        }
    }

    fn mend(&mut self, site: Site) -> Option<Mended> {
        let position = site.position;
        let bad = self.survey.tokens.token(position).span;
        for patch in self.search(site) {
            if let Some(mended) = self.apply(&patch, position, bad) {
                return Some(mended);
            }
        }

        let mut least_ends = [0]
            .into_iter()
            .chain(LONGER_SKIPS.map(|bytes| bad.start + bytes));
        let mended = least_ends.find_map(|until| self.skip(position, until));
        mended.or_else(|| self.skip(position, usize::MAX))
    }

    /// Searches near the error, and then if need be with a longer view.
    fn search(&mut self, site: Site) -> Vec<Patch> {
        let work_before = self.survey.graph.work;
        let allowance = LEAST_ALLOWANCE.max(self.budget / SHARE);

        let earliest = site.earliest().max(self.settled).min(site.position);
        let prober = Prober::new(self.survey, &site, self.text, self.filler);
        let mut findings = Search::run(prober, earliest, allowance);

        if findings.is_doubtful && earliest > self.settled && self.text.is_some() {
            let site = self
                .survey
                .look_back(site.position, FAR.min(site.position - self.settled));
            if !site.is_too_deep() {
                let earliest = site.earliest().max(self.settled).min(site.position);
                let prober = Prober::new(self.survey, &site, self.text, self.filler);
                let wider = Search::run(prober, earliest, allowance);
                findings = if wider.patches.is_empty() {
                    findings
                } else {
                    wider
                };
            }
        }

        let work = self.survey.graph.work - work_before;
        self.budget = self.budget.saturating_sub(work);
        findings.patches
    }

    /// Skips a comment or a quote that is never closed, although its first characters are tokens.
    fn skip_unclosed(&mut self, position: usize, text: Span) -> Option<Mended> {
        let begins_before = self.survey.tokens.token(position).span.start > text.start;
        self.skip_from(position - usize::from(begins_before), position, text.end)
    }

    /// Skips from the error at `position`, at least to the offset `until`.
    fn skip(&mut self, position: usize, until: usize) -> Option<Mended> {
        self.skip_from(position, position, until)
    }

    fn skip_from(&mut self, from: usize, position: usize, until: usize) -> Option<Mended> {
        let bad = self.survey.tokens.token(position).span;
        for hindsight in [NEAR, FAR] {
            let site = self.survey.look_back(position, hindsight);
            if site.is_too_deep() || site.position != position {
                return None;
            }

            let from = from.max(site.earliest());
            let mut prober = Prober::new(self.survey, &site, self.text, self.filler);
            let is_all = hindsight == FAR || site.earliest() == 0;
            if let Some(patch) = skip::skip(&mut prober, Least { from, until }, is_all) {
                return self.apply(&patch, position, bad);
            }
            if is_all {
                break;
            }
        }
        None
    }

    /// Makes a repair, and surveys on. It is taken back unless that gets past `bad`, the token at
    /// `position`.
    fn apply(&mut self, patch: &Patch, position: usize, bad: Span) -> Option<Mended> {
        let survey = &mut *self.survey;
        let rewording = patch.reword(self.tables);
        let settled = patch.start + rewording.tokens.len();

        survey.go_back_to(patch.start);
        survey.pinned = settled + (position - patch.start) + NEAR;
        let undo = survey
            .tokens
            .rewrite(patch.start, rewording.tokens, &patch.resume);
        let next = survey.run();

        if let Err(site) = &next
            && !site.is_too_deep()
            && (site.position < settled || survey.tokens.token(site.position).span <= bad)
        {
            survey.go_back_to(patch.start);
            survey.tokens.undo(undo);
            let again = survey.run();
            debug_assert!(again.is_err(), "the old tokens still have their error");
            return None;
        }

        self.settled = settled;
        Some(Mended {
            repairs: rewording.repairs,
            next,
        })
    }
}
