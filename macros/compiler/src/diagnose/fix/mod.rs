//! Tries fixes on a copy of the grammar, and keeps those that remove a conflict and add none.

mod customs;
mod edits;
mod parsers;
mod precedence;

use super::finding::{Finding, Fix, Verdict};
use super::subject::Subject;
use super::unusable;
use crate::choose::{Analysis, Machine, analyse};
use crate::language::{AlternativeId, Language, ParserKind, SugarId};
use crate::lower::Source;
use edits::Edit;
use sentential_analysis::counterexample::Clash;
use sentential_analysis::sorted::SortedSet;
use sentential_analysis::{Item, TerminalId};
use std::rc::Rc;

/// The size of all trial parsers together, in symbols of their grammars and entries of their
/// tables.
const BUDGET: usize = 1_000_000;
/// How many trials even the largest grammar gets.
const FEWEST_TRIALS: usize = 3;

/// A clash in the author's terms, which do not change when a fix renumbers productions and states.
type Key = ([Owner; 2], TerminalId);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Owner {
    Alternative(AlternativeId),
    Sugar(SugarId),
    Input,
}

/// An edited grammar with its parser.
struct Trial {
    language: Language,
    analysis: Analysis,
    /// The clashes that are left, each with the position of its conflict.
    clashes: Vec<(Key, usize)>,
    /// Whether it adds no conflict, and makes no alternative unusable.
    harmless: bool,
}

pub(super) struct Workshop<'a> {
    subject: Subject<'a>,
    keys: SortedSet<Key>,
    unusable: Vec<AlternativeId>,
    trials_left: usize,
    /// Whether no ambiguity has been proved, which `adaptive` would only hide.
    looks_unambiguous: bool,
    /// A change of parser is the same trial for every cause. It has no result if it ran out of
    /// budget.
    parsers: Vec<(ParserKind, Option<Rc<Trial>>)>,
}

impl<'a> Workshop<'a> {
    pub fn new(subject: Subject<'a>, looks_unambiguous: bool) -> Self {
        let symbols: usize = subject
            .grammar()
            .productions()
            .iter()
            .map(|production| 1 + production.rhs.len())
            .sum();
        let entries = match &subject.analysis.parser.machine {
            Machine::BottomUp(automaton) => automaton
                .states
                .iter()
                .map(|state| state.transitions.len() + state.actions.len())
                .sum(),
            Machine::TopDown(plan) => plan.steps.len() * 20,
        };
        Self {
            subject,
            keys: keyed_clashes(subject)
                .into_iter()
                .map(|(key, _)| key)
                .collect(),
            unusable: unusable::alternatives(subject),
            trials_left: FEWEST_TRIALS.max(BUDGET / (10 * symbols + entries)),
            looks_unambiguous,
            parsers: Vec::new(),
        }
    }

    /// Tries the declarations that pick one reading over the other.
    pub fn settle(&mut self, finding: &mut Finding) {
        let candidates = edits::declarations(self.subject, finding);
        self.offer_best(finding, candidates);
    }

    /// Tries the edits that put the choice off.
    pub fn rewrite(&mut self, finding: &mut Finding) {
        let candidates = edits::rewrites(self.subject, finding);
        self.offer_best(finding, candidates);
    }

    /// Offers the first candidate that removes the whole cause, or else the one that leaves least
    /// of it.
    fn offer_best(&mut self, finding: &mut Finding, candidates: Vec<Edit>) {
        let mut best: Option<Fix> = None;
        for edit in candidates {
            if best.as_ref().is_some_and(|fix| fix.left_of_cause == 0) || !self.spend(finding) {
                break;
            }
            let fix = self
                .trial(&edit)
                .and_then(|trial| self.assess(finding, &edit, &trial));
            best = best
                .into_iter()
                .chain(fix)
                .min_by_key(|fix| fix.left_of_cause);
        }
        finding.fixes.extend(best);
    }

    /// Takes one trial from the budget, if there is one left.
    fn spend(&mut self, finding: &mut Finding) -> bool {
        let affordable = self.trials_left > 0;
        self.trials_left -= usize::from(affordable);
        finding.untried |= !affordable;
        affordable
    }

    fn trial(&self, edit: &Edit) -> Option<Trial> {
        let mut language = self.subject.language.clone();
        // The default would go on to look for a faster parser, which changes no verdict.
        language.options.parser = self.subject.analysis.parser.kind;
        edit.apply(&mut language);
        let analysis = analyse(&language).ok()?;

        let edited = Subject {
            language: &language,
            analysis: &analysis,
            ..self.subject
        };
        let clashes = keyed_clashes(edited);
        let harmless = clashes.iter().all(|(key, _)| self.keys.contains(key))
            && unusable::alternatives(edited)
                .iter()
                .all(|id| self.unusable.contains(id));
        Some(Trial {
            language,
            analysis,
            clashes,
            harmless,
        })
    }

    /// Whether the conflict of the example is gone, at no cost.
    fn removes(&self, finding: &Finding, trial: &Trial) -> bool {
        let shown = key(self.subject.analysis, &finding.clash);
        trial.harmless && trial.clashes.iter().all(|(key, _)| *key != shown)
    }

    fn assess(&self, finding: &Finding, edit: &Edit, trial: &Trial) -> Option<Fix> {
        let edited = Subject {
            language: &trial.language,
            analysis: &trial.analysis,
            ..self.subject
        };
        if !self.removes(finding, trial) {
            return None;
        }
        let mut picks = None;
        // A declaration can remove a conflict by rejecting the very input that showed it.
        if let Some(readings) = finding.readings.as_ref().filter(|_| edit.is_declaration()) {
            let [first, _] = [readings[0].reparse(edited)?, readings[1].reparse(edited)?];
            picks = readings
                .iter()
                .position(|tree| finding.verdict == Verdict::Ambiguous && tree.is_same(&first));
        }
        let cause: SortedSet<_> = finding
            .cause
            .clashes
            .iter()
            .map(|clash| key(self.subject.analysis, clash))
            .collect();
        let conflicts = |of_cause: bool| {
            let left = trial
                .clashes
                .iter()
                .filter(|(key, _)| !of_cause || cause.contains(key));
            left.map(|&(_, conflict)| conflict)
                .collect::<SortedSet<_>>()
                .len()
        };
        let (summary, lines) = edit.describe(self.subject, &trial.language);
        let edits_rules = !matches!(edit, Edit::Parser(_));
        Some(Fix {
            summary,
            lines,
            edits_rules,
            picks,
            left_of_cause: conflicts(true),
            left_in_all: conflicts(false),
        })
    }
}

fn keyed_clashes(subject: Subject) -> Vec<(Key, usize)> {
    subject
        .clashes()
        .iter()
        .map(|clash| (key(subject.analysis, clash), clash.conflict))
        .collect()
}

fn key(Analysis { lowered, .. }: &Analysis, clash: &Clash) -> Key {
    let owner = |item: Item| match lowered.source(lowered.grammar.production(item.production).lhs) {
        Source::Rule(_) => Owner::Alternative(lowered.origin(item.production).alternative),
        Source::Sugar(sugar) | Source::Items(sugar) | Source::Operand(sugar) => Owner::Sugar(sugar),
        Source::Start(_) => Owner::Input,
    };
    let [first, second] = clash.items.map(owner);
    ([first.min(second), first.max(second)], clash.lookahead[0])
}
