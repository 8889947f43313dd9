//! Precedence, greed and `#[prefer]` that settle nothing.

use super::fix::{Baseline, same_source};
use super::subject::Subject;
use crate::choose::Machine;
use crate::diagnostic::{Diagnostic, Diagnostics, Edit, Fix, Place};
use crate::language::{AlternativeId, Language, LevelMember, RuleId};
use sentential_analysis::sorted::SortedSet;
use sentential_analysis::{NonterminalId, Preferences, ProductionId, Reason, Symbol, TerminalId};

/// Warns of each declaration that took part in no settlement.
pub(super) fn check(subject: Subject, diagnostics: &mut Diagnostics) {
    let usage = Usage::of(subject);
    let mut idle = idle_levels(subject.language, &usage);
    idle.extend(idle_attributes(subject.language, &usage));

    if idle.is_empty() {
        return;
    }

    // One trial without them all vouches for each. The macro cannot afford one apiece.
    let is_checked = does_without(subject, &idle);

    for Idle {
        place,
        what,
        why,
        declaration,
    } in idle
    {
        let edit = if matches!(declaration, Declaration::Line(_)) {
            Edit::Undeclare { place }
        } else {
            Edit::Replace {
                place,
                text: String::new(),
            }
        };
        let mut fix = Fix::new("remove it", vec![edit]);
        if is_checked {
            fix = fix.checked("the parser makes the same choices");
        }

        let warning = Diagnostic::warning(place, format!("{what} settles nothing"));
        diagnostics.push(warning.with_detail(why).with_fix(fix));
    }
}

/// Whether the parser settles the same choices in the same way once `idle` is gone.
fn does_without(subject: Subject, idle: &[Idle]) -> bool {
    // There a declaration may settle an ambiguity that the search for one did not reach.
    if subject.decides_at_run_time() {
        return false;
    }

    // From the back, so that the members still to go stay where they are in their lines.
    let remove = |language: &mut Language| {
        for unused in idle.iter().rev() {
            unused.declaration.remove(language);
        }
    };

    let rulings = |subject: Subject| -> SortedSet<_> {
        let ruling = |(terminal, production, _)| {
            let ruling = subject.grammar().ruling(terminal, production);
            (
                terminal,
                subject.written(production),
                ruling.map(|it| it as u8),
            )
        };
        subject.settlements().into_iter().map(ruling).collect()
    };
    let trial = Baseline::new(subject, None).trial(&remove);
    trial.is_some_and(|it| it.harmless && rulings(it.rebuilt.subject(subject)) == rulings(subject))
}

/// A declaration that settles nothing.
struct Idle {
    place: Place,
    what: String,
    why: &'static str,
    declaration: Declaration,
}

/// Which declaration is meant. Its place cannot tell, since an editor may give all the same one.
#[derive(Clone, Copy, PartialEq)]
enum Declaration {
    /// A whole precedence line, by its position among them.
    Line(usize),
    Member {
        line: usize,
        index: usize,
    },
    GreedyRule(RuleId),
    Greedy(AlternativeId),
    Prefer(AlternativeId),
    Prec(AlternativeId),
}

impl Declaration {
    /// All uses of a template share its attributes. This is the one in the first use.
    fn as_written(mut self, language: &Language) -> Self {
        let rule = match &mut self {
            Self::Line(_) | Self::Member { .. } => return self,
            Self::GreedyRule(rule) => rule,
            Self::Greedy(id) | Self::Prefer(id) | Self::Prec(id) => &mut id.rule,
        };
        *rule = same_source(language, *rule)[0];
        self
    }

    fn remove(self, language: &mut Language) {
        let rules = &mut language.rules;
        match self {
            // A line is emptied and not removed, so the other levels keep their numbers.
            Self::Line(line) => language.levels[line].members.clear(),
            Self::Member { line, index } => _ = language.levels[line].members.remove(index),
            Self::GreedyRule(rule) => rules[rule.index()].greedy = None,
            Self::Greedy(id) => rules[id.rule.index()].alternatives[id.index].greedy = None,
            Self::Prefer(id) => rules[id.rule.index()].alternatives[id.index].prefer = None,
            Self::Prec(id) => rules[id.rule.index()].alternatives[id.index].prec = None,
        }
    }
}

/// The declarations that settle something.
struct Usage {
    /// By terminal, whether its level does.
    tokens: Vec<bool>,
    /// As they are written.
    attributes: Vec<Declaration>,
}

impl Usage {
    fn of(subject: Subject) -> Self {
        let language = subject.language;
        let mut tokens = vec![false; subject.grammar().terminal_count()];
        let mut ranked = SortedSet::new();
        let mut greedy = SortedSet::new();
        let mut winners = SortedSet::new();

        for (terminal, production, reason) in subject.settlements() {
            match reason {
                Reason::Precedence => {
                    tokens[language.base(terminal).index()] = true;
                    ranked.insert(production);
                }
                Reason::Greedy(production) => _ = greedy.insert(production),
                Reason::Preferred(winner) => _ = winners.insert(winner),
            }
        }

        // A production has its level from its `#[prec]`, or else from a token.
        let mut attributes = Vec::new();
        for production in ranked {
            let id = subject.written(production);
            match language.alternative(id).prec {
                Some(_) => attributes.push(Declaration::Prec(id)),
                None => {
                    for terminal in level_tokens(subject, production) {
                        tokens[language.base(terminal).index()] = true;
                    }
                }
            }
        }

        for id in greedy_alternatives(subject, &greedy) {
            attributes.extend([Declaration::Greedy(id), Declaration::GreedyRule(id.rule)]);
        }

        for production in preferred_productions(subject, winners) {
            for id in subject.analysis.lowered.alternatives_in(production) {
                attributes.push(Declaration::Prefer(id));
            }
        }

        for attribute in &mut attributes {
            *attribute = attribute.as_written(language);
        }
        Self { tokens, attributes }
    }
}

/// Whole precedence lines, and single members of the others.
fn idle_levels(language: &Language, usage: &Usage) -> Vec<Idle> {
    let why = "the rules leave no choice for it to make";
    let marks: Vec<_> = language
        .alternatives()
        .filter_map(|(_, alternative)| alternative.prec.as_ref())
        .collect();
    let is_idle = |member: &LevelMember| {
        !member.terminal.is_some_and(|it| usage.tokens[it.index()])
            && marks.iter().all(|prec| prec.name != member.name)
    };

    let mut idle = Vec::new();
    for (line, level) in language.levels.iter().enumerate() {
        if level.members.iter().all(is_idle) {
            idle.push(Idle {
                place: level.place,
                what: "this precedence line".to_owned(),
                why,
                declaration: Declaration::Line(line),
            });
            continue;
        }

        let members = level.members.iter().enumerate();
        for (index, member) in members.filter(|(_, it)| is_idle(it)) {
            idle.push(Idle {
                place: member.place,
                what: format!("the precedence of {}", member.name),
                why,
                declaration: Declaration::Member { line, index },
            });
        }
    }

    idle
}

fn idle_attributes(language: &Language, usage: &Usage) -> Vec<Idle> {
    let mut idle = Vec::new();
    let mut greedy = Vec::new();
    for id in language.rule_ids() {
        let place = language.rule(id).greedy;
        greedy.extend(place.map(|place| (place, Declaration::GreedyRule(id))));
    }

    for (id, alternative) in language.alternatives() {
        greedy.extend(
            alternative
                .greedy
                .map(|place| (place, Declaration::Greedy(id))),
        );
        if let Some(place) = alternative.prefer {
            idle.push(Idle {
                place,
                what: "`#[prefer]`".to_owned(),
                declaration: Declaration::Prefer(id),
                why: if language.options.parser.is_peg() {
                    "under `peg`, the first alternative that matches wins"
                } else {
                    "no text was found that both ends this alternative and has another reading"
                },
            });
        }
        if let Some(prec) = &alternative.prec {
            idle.push(Idle {
                place: prec.place,
                what: format!("`#[prec({})]`", prec.name),
                declaration: Declaration::Prec(id),
                why: "no token that has a precedence competes with ending this alternative",
            });
        }
    }
    for (place, declaration) in greedy {
        idle.push(Idle {
            place,
            what: "`#[greedy]`".to_owned(),
            declaration,
            why: "no token could both continue this and end something",
        });
    }

    idle.retain(|it| {
        !usage
            .attributes
            .contains(&it.declaration.as_written(language))
    });
    idle
}

/// The preferred productions that made the `winners` win, or that order a run-time decision.
fn preferred_productions(subject: Subject, winners: SortedSet<ProductionId>) -> Vec<ProductionId> {
    let mut preferred = match &subject.analysis.parser.machine {
        Machine::TopDown(plan) => plan.preferred.clone(),
        Machine::BottomUp(automaton) => automaton.preferred.clone(),
    };

    let preferences = Preferences::new(subject.grammar());
    for winner in winners {
        preferred.extend(preferences.sources(subject.grammar(), winner));
    }
    preferred
}

/// The tokens from which a production with no `#[prec]` may have its level.
fn level_tokens(subject: Subject, production: ProductionId) -> impl Iterator<Item = TerminalId> {
    let grammar = subject.grammar();
    subject
        .symbols_within(production)
        .into_iter()
        .filter_map(move |symbol| match symbol {
            Symbol::Terminal(terminal) => {
                (grammar.precedence(terminal).map(|declared| declared.level)
                    == grammar.production(production).precedence)
                    .then_some(terminal)
            }
            Symbol::Nonterminal(_) => None,
        })
}

/// The alternatives that hold the given productions, or sugar of which those are part.
fn greedy_alternatives(
    subject: Subject,
    productions: &SortedSet<ProductionId>,
) -> Vec<AlternativeId> {
    let grammar = subject.grammar();
    let makers = productions.iter().map(|&id| grammar.production(id).lhs);
    let sugar: Vec<NonterminalId> = makers.filter(|&lhs| !subject.is_rule(lhs)).collect();

    let holds = |id: &ProductionId| {
        let is_wanted =
            |symbol: &Symbol| matches!(symbol, Symbol::Nonterminal(inner) if sugar.contains(inner));
        productions.contains(id)
            || grammar.production(*id).greedy && subject.symbols_within(*id).iter().any(is_wanted)
    };

    grammar
        .production_ids()
        .filter(holds)
        .flat_map(|id| subject.analysis.lowered.alternatives_in(id))
        .collect()
}
