//! Tries the candidates for each cause within a budget, and offers those that pass.

use super::candidates;
use super::change::Change;
use super::meaning::Sample;
use super::parsers::{UNBOUNDED, ladder};
use super::precedence::NewPrecedence;
use super::trial::{Baseline, ClashKey, Trial};
use crate::choose::Machine;
use crate::diagnose::finding::{Finding, Offer, Verdict};
use crate::diagnose::search;
use crate::diagnose::subject::Subject;
use crate::diagnostic::Check;
use crate::language::{AlternativeId, ParserKind};
use crate::wording::count;
use sentential_analysis::MAX_K;
use sentential_analysis::counterexample::{Explainer, Sentence};
use sentential_analysis::sorted::SortedSet;
use std::mem::discriminant;
use std::rc::Rc;

/// How many changes to the rules each cause may try, however large the grammar is.
const OWN_TRIALS: usize = 2;
/// The size of all further trial parsers together, in symbols of their grammars and entries of
/// their tables.
const SPARE_BUDGET: usize = 1_000_000;

pub(in crate::diagnose) struct Workshop<'a> {
    baseline: Baseline<'a>,
    spare_trials: usize,
    /// Whether no ambiguity has been proved, which another parser would only hide.
    looks_unambiguous: bool,
    /// A change of parser is the same trial for every cause. It has no result if it ran out of
    /// budget.
    parsers: Vec<(ParserKind, Option<Rc<Trial>>)>,
    /// Whether a parser that decides at run time would find an ambiguity that this one did not.
    has_hidden_ambiguity: Option<bool>,
}

/// A change that removes the conflict of the example, and adds none.
struct Success {
    change: Change,
    trial: Rc<Trial>,
    /// How many conflicts of the same cause it leaves.
    left: usize,
}

impl<'a> Workshop<'a> {
    pub fn new(
        subject: Subject<'a>,
        explainer: Option<&'a Explainer<'a>>,
        looks_unambiguous: bool,
    ) -> Self {
        // A trial builds a parser about as large as this one, so its size sets how many fit.
        let productions = subject.grammar().productions().iter();
        let symbols: usize = productions.map(|it| 1 + it.rhs.len()).sum();
        let entries = match &subject.analysis.parser.machine {
            Machine::BottomUp(automaton) => automaton
                .states
                .iter()
                .map(|state| state.transitions.len() + state.actions.len())
                .sum(),
            Machine::TopDown(plan) => plan.steps.len() * 20,
        };

        Self {
            baseline: Baseline::new(subject, explainer),
            spare_trials: SPARE_BUDGET / (10 * symbols + entries),
            looks_unambiguous,
            parsers: Vec::new(),
            has_hidden_ambiguity: None,
        }
    }

    /// Tries the declarations that pick one reading over the other.
    pub fn settle(&mut self, finding: &mut Finding) {
        let changes = candidates::declarations(&self.baseline, finding);
        self.offer_best(finding, changes);

        // A parser that decides at run time keeps the inputs that a declaration alone would lose.
        let subject = self.baseline.subject;
        let may_help = finding.harmful.is_some() || subject.analysis.parser.kind == UNBOUNDED[0];
        if finding.offers.is_empty() && finding.verdict == Verdict::Ambiguous && may_help {
            let change = candidates::preference_at_run_time(subject, finding);
            self.offer_best(finding, Vec::from_iter(change));
        }
    }

    /// Tries the changes that put the choice off.
    pub fn rewrite(&mut self, finding: &mut Finding) {
        let subject = self.baseline.subject;
        self.offer_best(finding, candidates::lists(subject, finding));
        self.offer_best(finding, candidates::inlinings(subject, finding));
    }

    /// Offers the first change that removes the whole cause, or else the one that leaves least of
    /// it. The first that loses a sentence is kept too, in case there is nothing better to say.
    fn offer_best(&mut self, finding: &mut Finding, changes: Vec<Change>) {
        let mut best: Option<Success> = None;

        for change in changes {
            if best.as_ref().is_some_and(|it| it.left == 0) || !self.spend(finding) {
                break;
            }

            let trial = self.baseline.trial(&|language| change.apply(language));
            let success = trial.and_then(|trial| self.assess(finding, change, Rc::new(trial)));
            let Some(success) =
                success.filter(|it| best.as_ref().is_none_or(|best| it.left < best.left))
            else {
                continue;
            };

            match self.lost_sentence(finding, &success) {
                None => best = Some(success),
                Some(_) if finding.harmful.is_some() => {}
                Some(lost) => {
                    let mut fix = self.offer(finding, &success).fix;
                    fix.check = Check::Failed(loss_text(self.baseline.subject, &lost));
                    fix.notes.clear();
                    finding.harmful = Some(fix);
                }
            }
        }

        if let Some(success) = best {
            finding.offers.push(self.offer(finding, &success));
        }
    }

    /// Takes one trial from the budget, if there is one left.
    fn spend(&mut self, finding: &mut Finding) -> bool {
        if finding.trials >= OWN_TRIALS {
            if self.spare_trials == 0 {
                finding.untried = true;
                return false;
            }
            self.spare_trials -= 1;
        }

        finding.trials += 1;
        true
    }

    fn assess(&self, finding: &Finding, change: Change, trial: Rc<Trial>) -> Option<Success> {
        let key = |clash| ClashKey::of(self.baseline.subject, clash);
        if !trial.harmless || trial.conflicts_among(&SortedSet::of(key(&finding.clash))) > 0 {
            return None;
        }

        let own = finding.cause.clashes.iter().map(key).collect();
        let left = trial.conflicts_among(&own);

        // Greed that settles some operators in passing would put them in no order that anyone
        // meant.
        if matches!(change, Change::Greedy(_))
            && (left > 0 && finding.cause.between_operators
                || self.baseline.settles_other_operators(&trial, &own))
        {
            return None;
        }

        Some(Success {
            change,
            trial,
            left,
        })
    }

    fn lost_sentence(&self, finding: &Finding, success: &Success) -> Option<Sentence> {
        let readings = finding.readings.iter().flatten();
        let examples: Vec<_> = readings
            .map(|it| Sentence {
                entry: it.entry,
                tokens: it.terminals(),
            })
            .collect();
        self.baseline.lost_sentence(&success.trial, &examples)
    }

    fn offer(&self, finding: &Finding, success: &Success) -> Offer {
        let subject = self.baseline.subject;
        let changed = success.trial.rebuilt.subject(subject);
        let mut fix = success
            .change
            .fix(subject, changed.language)
            .checked(outcome(success));

        if success.change.is_declaration()
            && let Some(side) = picked_reading(finding, changed)
        {
            fix.description += &format!(", which picks reading {}", side + 1);
        }

        match &success.change {
            Change::Precedence(precedence) => {
                fix.notes.extend(self.meaning(precedence, changed));
                fix.notes.extend(precedence.guesses.iter().cloned());
            }
            Change::Prefer(ids) if !is_for_longer(subject, finding, ids) => {
                fix.notes
                    .push("it is a guess that you mean this reading".to_owned());
            }
            // That is a choice of meaning and of speed, which `fix` leaves to the author.
            Change::PreferAtRunTime(_) => fix.check = Check::Untried,
            // No trial can tell whether the author's Rust code would still compile.
            Change::List { .. } => {
                fix.check = Check::Failed("its value is then one `Vec`".to_owned())
            }
            _ => {}
        }

        Offer {
            fix,
            edits_rules: !matches!(
                success.change,
                Change::Parser(_) | Change::PreferAtRunTime(_)
            ),
        }
    }

    /// One input with several operators, as the changed parser groups it.
    fn meaning(&self, precedence: &NewPrecedence, changed: Subject) -> Option<String> {
        self.baseline.explain(&|written, explainer| {
            precedence.samples.iter().find_map(|symbols| {
                let sample = Sample::new(written, explainer, precedence.operand, symbols)?;
                let bracketed = sample.bracketed(changed, &precedence.alternatives)?;
                Some(format!("{} then means {bracketed}", sample.text(written)))
            })
        })
    }

    /// The weakest parser with fixed lookahead that is free of the conflict, and whether the
    /// strongest was tried.
    pub fn stronger_parser(&mut self, finding: &Finding) -> (Option<ParserKind>, bool) {
        let mut too_large: Option<ParserKind> = None;

        for kind in self.ladder() {
            // More lookahead would only run out of budget again.
            if too_large.is_some_and(|it| discriminant(&it) == discriminant(&kind)) {
                continue;
            }

            if self.parser_trial(kind).is_none() {
                too_large = Some(kind);
            } else if self.with_parser(finding, kind).is_some() {
                return (Some(kind), false);
            }
        }

        let reached_top = !matches!(too_large, Some(ParserKind::BottomUp(_)));
        (None, self.looks_unambiguous && reached_top)
    }

    /// Offers the weakest parser that accepts the whole grammar, or else `stronger`, which is free
    /// of this conflict.
    pub fn change_parser(&mut self, finding: &mut Finding, stronger: Option<ParserKind>) {
        // Nothing weaker than `stronger` can help. If there is none, the whole ladder is skipped.
        let mut partial = None;
        for kind in self
            .ladder()
            .into_iter()
            .skip_while(|&it| Some(it) != stronger)
        {
            if self.parser_trial(kind).is_none() {
                break;
            }

            match self.with_parser(finding, kind) {
                Some(success) if success.trial.is_free_of_conflicts() => {
                    return finding.offers.push(self.offer(finding, &success));
                }
                success => partial = partial.or(success),
            }
        }

        let unbounded = self.unbounded_parsers(finding);
        let is_accepted = unbounded.iter().any(|it| it.fix.is_checked());
        match partial {
            Some(success) if !is_accepted => finding.offers.push(self.offer(finding, &success)),
            _ => finding.offers.extend(unbounded),
        }
    }

    /// Such a parser would hide an ambiguity, so beside one it is named but not checked.
    fn unbounded_parsers(&mut self, finding: &Finding) -> Vec<Offer> {
        let subject = self.baseline.subject;

        // Counts of conflicts are for the parsers of yacc.
        if subject.language.options.conflicts.is_some() {
            return Vec::new();
        }
        if !self.looks_unambiguous || self.has_hidden_ambiguity() {
            let mut fix = Change::Parser(UNBOUNDED[0]).fix(subject, subject.language);
            fix.description += ", once no ambiguity is left";
            return vec![Offer {
                fix,
                edits_rules: false,
            }];
        }

        let mut offers = Vec::new();
        for kind in UNBOUNDED {
            let success = self.with_parser(finding, kind);
            let success = success.filter(|it| it.trial.is_free_of_conflicts());
            offers.extend(success.map(|it| self.offer(finding, &it)));
        }
        offers
    }

    /// The conflicts of a parser other than `lr(1)` may lead the search past an ambiguity.
    fn has_hidden_ambiguity(&mut self) -> bool {
        let baseline = &self.baseline;
        *self.has_hidden_ambiguity.get_or_insert_with(|| {
            let proved = baseline.explain(&|judge, explainer| {
                let is_searched = std::ptr::eq(judge.analysis, baseline.subject.analysis);
                (!is_searched).then(|| search::ambiguities(judge, Some(explainer)).len())
            });
            proved > Some(0)
        })
    }

    fn ladder(&self) -> Vec<ParserKind> {
        // No lookahead gets past an ambiguity, and each further token that is tried on one
        // multiplies the work.
        let most = if self.looks_unambiguous { MAX_K } else { 2 };
        ladder(self.baseline.subject.analysis.parser.kind, most)
    }

    fn with_parser(&mut self, finding: &Finding, kind: ParserKind) -> Option<Success> {
        let trial = self.parser_trial(kind)?;
        self.assess(finding, Change::Parser(kind), trial)
    }

    fn parser_trial(&mut self, kind: ParserKind) -> Option<Rc<Trial>> {
        if let Some((_, trial)) = self.parsers.iter().find(|(known, _)| *known == kind) {
            return trial.clone();
        }

        let change = Change::Parser(kind);
        let trial = self
            .baseline
            .trial(&|language| change.apply(language))
            .map(Rc::new);
        self.parsers.push((kind, trial.clone()));
        trial
    }
}

/// Which reading of an ambiguous example the changed parser builds.
fn picked_reading(finding: &Finding, changed: Subject) -> Option<usize> {
    let readings = finding
        .readings
        .as_ref()
        .filter(|_| finding.verdict == Verdict::Ambiguous)?;
    let winner = readings[0].reparse(changed)?;
    readings.iter().position(|it| it.is_same(&winner))
}

/// Whether both readings end an alternative, and the longer of the two is among `preferred`.
fn is_for_longer(subject: Subject, finding: &Finding, preferred: &[AlternativeId]) -> bool {
    let items = finding.clash.items;
    let wins = |side: usize| {
        items[side].dot > items[1 - side].dot
            && preferred.contains(&finding.alternative(subject, side))
    };

    !finding.clash.is_shift_reduce(subject.grammar()) && (wins(0) || wins(1))
}

fn outcome(success: &Success) -> String {
    match success.left {
        _ if success.trial.is_free_of_conflicts() => "no conflict remains".to_owned(),
        0 => "this cause is gone, and no conflict is added".to_owned(),
        left => format!(
            "this conflict is gone and none is added, but the cause still gives {}",
            count(left, "other")
        ),
    }
}

fn loss_text(subject: Subject, lost: &Sentence) -> String {
    match subject.input_text(&lost.tokens) {
        text if text.is_empty() => "the empty input is then a syntax error".to_owned(),
        text => format!("`{text}` is then a syntax error"),
    }
}
