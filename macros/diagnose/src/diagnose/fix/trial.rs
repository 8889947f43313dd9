//! Makes a change on a copy of the grammar, and finds out what harm it does.

use crate::choose::{Analysis, analyse};
use crate::diagnose::subject::Subject;
use crate::diagnose::unusable;
use crate::language::{AlternativeId, Language, ParserKind, SugarId};
use crate::lower::Source;
use sentential_analysis::counterexample::{Choice, Clash, Explainer, Mended, Sentence, causes};
use sentential_analysis::lr::{Action, Automaton, Class, StateId};
use sentential_analysis::sorted::SortedSet;
use sentential_analysis::topdown::Method;
use sentential_analysis::{Item, TerminalId};
use std::cell::OnceCell;

/// The budget of one search for a lost sentence.
const LOSS_BUDGET: usize = 200_000;

/// A clash in the author's terms, which stay the same when a change renumbers productions and
/// states.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ClashKey {
    owners: [Owner; 2],
    terminal: TerminalId,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Owner {
    Alternative(AlternativeId),
    Sugar(SugarId),
    Input,
}

impl ClashKey {
    pub fn of(subject: Subject, clash: &Clash) -> Self {
        let owner = |item: Item| {
            let lhs = subject.grammar().production(item.production).lhs;
            match subject.analysis.lowered.source(lhs) {
                Source::Rule(_) => Owner::Alternative(subject.written(item.production)),
                Source::Sugar(sugar) | Source::Items(sugar) | Source::Operand(sugar) => {
                    Owner::Sugar(sugar)
                }
                Source::Start(_) => Owner::Input,
            }
        };

        let [first, second] = clash.items.map(owner);
        Self {
            owners: [first.min(second), first.max(second)],
            terminal: clash.lookahead[0],
        }
    }
}

/// A copy of a grammar, with its parser.
pub(in crate::diagnose) struct Rebuilt {
    language: Language,
    analysis: Analysis,
}

impl Rebuilt {
    fn build(subject: Subject, change: &dyn Fn(&mut Language)) -> Option<Self> {
        let mut language = subject.language.clone();

        // The default would go on to look for a faster parser, which changes no verdict.
        if language.options.parser == ParserKind::Default && language.options.conflicts.is_none() {
            language.options.parser = ParserKind::BottomUp(Class::Minimal(1));
        }
        change(&mut language);

        let analysis = analyse(&language).ok()?;
        Some(Self { language, analysis })
    }

    /// The same grammar under `lr(1)`, or under `lr(*)` if its parser decides at run time. Every
    /// parser gives declarations the meaning that these do, and their open choices hold all the
    /// readings that are left.
    fn bottom_up(subject: Subject) -> Option<Self> {
        let class = match subject.analysis.parser.kind {
            ParserKind::TopDown {
                method: Method::Adaptive,
                ..
            } => Class::Unbounded,
            _ => Class::Minimal(1),
        };
        Self::build(subject, &|language| {
            language.options.parser = ParserKind::BottomUp(class)
        })
    }

    /// It has the tokens of `original`, and so its lexer.
    pub fn subject<'a>(&'a self, original: Subject<'a>) -> Subject<'a> {
        Subject {
            language: &self.language,
            analysis: &self.analysis,
            ..original
        }
    }
}

/// A changed grammar, and the conflicts that it has.
pub(in crate::diagnose) struct Trial {
    pub rebuilt: Rebuilt,
    /// Each with the position of its conflict.
    clashes: Vec<(ClashKey, usize)>,
    /// Whether it adds no conflict, and makes no alternative unusable.
    pub harmless: bool,
}

impl Trial {
    pub fn is_free_of_conflicts(&self) -> bool {
        self.clashes.is_empty()
    }

    /// How many conflicts have one of `keys`.
    pub(super) fn conflicts_among(&self, keys: &SortedSet<ClashKey>) -> usize {
        let left = self.clashes.iter().filter(|(key, _)| keys.contains(key));
        left.map(|&(_, conflict)| conflict)
            .collect::<SortedSet<_>>()
            .len()
    }
}

/// The grammar as written, with what trials compare against.
pub(in crate::diagnose) struct Baseline<'a> {
    pub subject: Subject<'a>,
    /// That of the subject, if one has been made.
    explainer: Option<&'a Explainer<'a>>,
    keys: SortedSet<ClashKey>,
    unusable: Vec<AlternativeId>,
    bottom_up: OnceCell<Option<Rebuilt>>,
    judge_keys: OnceCell<SortedSet<ClashKey>>,
}

impl<'a> Baseline<'a> {
    pub fn new(subject: Subject<'a>, explainer: Option<&'a Explainer<'a>>) -> Self {
        Self {
            subject,
            explainer,
            keys: keys(subject),
            unusable: unusable::alternatives(subject),
            bottom_up: OnceCell::new(),
            judge_keys: OnceCell::new(),
        }
    }

    /// There is none if the changed parser would be too large.
    pub fn trial(&self, change: &dyn Fn(&mut Language)) -> Option<Trial> {
        let rebuilt = Rebuilt::build(self.subject, change)?;
        let changed = rebuilt.subject(self.subject);
        let clashes = changed.clashes();
        let clashes: Vec<_> = clashes
            .iter()
            .map(|it| (ClashKey::of(changed, it), it.conflict))
            .collect();

        let harmless = clashes.iter().all(|(key, _)| self.has_clash(key))
            && unusable::alternatives(changed)
                .iter()
                .all(|id| self.unusable.contains(id));
        Some(Trial {
            rebuilt,
            clashes,
            harmless,
        })
    }

    /// The grammar under a bottom-up parser that looks at one token.
    pub fn judge(&self) -> Option<Subject<'_>> {
        if is_plain(self.subject) {
            return Some(self.subject);
        }

        let rebuilt = self
            .bottom_up
            .get_or_init(|| Rebuilt::bottom_up(self.subject));
        Some(rebuilt.as_ref()?.subject(self.subject))
    }

    /// Runs `search` on the judge.
    pub fn explain<T>(&self, search: &dyn Fn(Subject, &Explainer) -> Option<T>) -> Option<T> {
        let judge = self.judge()?;
        match self.explainer.filter(|_| is_plain(self.subject)) {
            Some(explainer) => search(judge, explainer),
            None => search(judge, &judge.explainer(judge.automaton()?)),
        }
    }

    /// Whether the grammar as written has such a clash. One conflict of a top-down parser may hide
    /// another, which the judge knows of.
    fn has_clash(&self, key: &ClashKey) -> bool {
        self.keys.contains(key)
            || self
                .judge_keys
                .get_or_init(|| self.judge().map_or(SortedSet::new(), keys))
                .contains(key)
    }

    /// Whether `trial` settles conflicts between operators other than those with `own` keys.
    pub(super) fn settles_other_operators(&self, trial: &Trial, own: &SortedSet<ClashKey>) -> bool {
        let subject = self.subject;
        let left: SortedSet<_> = trial.clashes.iter().map(|&(key, _)| key).collect();
        let causes = causes(subject.grammar(), &subject.analysis.sets, subject.clashes());

        let clashes = causes
            .iter()
            .filter(|it| it.between_operators)
            .flat_map(|it| &it.clashes);
        clashes
            .map(|it| ClashKey::of(subject, it))
            .any(|key| !own.contains(&key) && !left.contains(&key))
    }

    /// A sentence of the grammar as written that the changed one refuses, if the search finds one.
    pub fn lost_sentence(&self, trial: &Trial, examples: &[Sentence]) -> Option<Sentence> {
        let changed = trial.rebuilt.subject(self.subject);
        let rebuilt = (!is_plain(changed))
            .then(|| Rebuilt::bottom_up(changed))
            .flatten();
        let changed = rebuilt.as_ref().map_or(changed, |it| it.subject(changed));

        // A parser that settles nothing reads all that its rules derive.
        let automaton = changed
            .automaton()
            .filter(|it| !it.settlements.is_empty())?;

        self.explain(&|written, explainer| {
            let mended = Mended {
                grammar: changed.grammar(),
                automaton,
                settled: &settled_choices(written, changed),
            };
            explainer.lost_sentence(&mended, examples, LOSS_BUDGET)
        })
    }
}

fn keys(subject: Subject) -> SortedSet<ClashKey> {
    let clashes = subject.clashes();
    clashes.iter().map(|it| ClashKey::of(subject, it)).collect()
}

/// Whether the parser was judged by an automaton that looks at one token.
fn is_plain(subject: Subject) -> bool {
    match subject.analysis.parser.kind {
        ParserKind::BottomUp(class) => !matches!(class, Class::Minimal(2..)),
        _ => subject.automaton().is_some(),
    }
}

/// The conflicts of `written` that `changed` is rid of. A change that is rid of none has moved a
/// declaration, and then they are all the choices that declarations make.
fn settled_choices(written: Subject, changed: Subject) -> Vec<Choice> {
    let left = keys(changed);

    let mut choices = SortedSet::new();
    for clash in written.clashes() {
        if let Some(state) = clash.state
            && !left.contains(&ClashKey::of(written, &clash))
        {
            for item in clash
                .items
                .iter()
                .filter(|&&it| written.grammar().rest(it).is_empty())
            {
                choices.insert(Choice {
                    state,
                    production: item.production,
                    terminal: clash.lookahead[0],
                });
            }
        }
    }
    choices.extend(
        changed
            .automaton()
            .map_or(Vec::new(), |mended| run_time_choices(written, mended)),
    );
    if !choices.is_empty() {
        return choices.to_vec();
    }

    let settlements = written
        .automaton()
        .into_iter()
        .flat_map(|it| &it.settlements);
    settlements
        .map(|it| Choice {
            state: it.state,
            production: it.production,
            terminal: it.terminal,
        })
        .collect()
}

/// The choices that `lr(*)` leaves to run time, on the tokens about which `mended` has a
/// declaration.
fn run_time_choices(written: Subject, mended: &Automaton) -> Vec<Choice> {
    let Some(automaton) = written.automaton().filter(|it| it.is_dynamic()) else {
        return Vec::new();
    };
    let settled: SortedSet<_> = mended.settlements.iter().map(|it| it.terminal).collect();

    let mut choices = Vec::new();
    for (index, state) in automaton.states.iter().enumerate() {
        for (terminal, action) in &state.actions {
            let Action::Try(tried) = action else { continue };
            for action in tried.iter().filter(|_| settled.contains(terminal)) {
                if let Action::Reduce(production) = *action {
                    choices.push(Choice {
                        state: StateId::new(index),
                        production,
                        terminal: *terminal,
                    });
                }
            }
        }
    }

    choices
}
