//! Alternatives that precedence, greed, `#[prefer]` or yacc's default leave no input for.

use super::finding::SHOWN;
use super::subject::Subject;
use super::tree::Tree;
use crate::choose::Machine;
use crate::diagnostic::{Diagnostic, Diagnostics, Severity};
use crate::language::AlternativeId;
use sentential_analysis::lr::{self, Automaton, Class, Settlement};
use sentential_analysis::sorted::SortedSet;
use sentential_analysis::topdown::{Plan, Step};
use sentential_analysis::{Grammar, Item, ProductionId, Reason, Ruling, Symbol, TerminalId, graph};
use std::borrow::Cow;

/// Reports the alternatives that lose every choice in which they take part.
pub(super) fn check(subject: Subject, diagnostics: &mut Diagnostics) {
    let Some(automaton) = judge(subject) else {
        return;
    };
    let by_yacc = subject.language.options.conflicts.is_some();
    let losers = losers(subject, &automaton, by_yacc);
    if losers.is_empty() {
        return;
    }

    let explainer = subject.explainer(&automaton);
    for (position, &(id, production)) in losers.iter().enumerate() {
        let headline = format!(
            "unusable alternative: {} can never be used",
            subject.quote(id)
        );
        let mut error = Diagnostic::error(subject.place(id), headline);
        if by_yacc {
            error.severity = Severity::Warning;
        }

        let Some(defeat) = defeat(subject.grammar(), &automaton, production) else {
            diagnostics.push(error.with_help("remove it, or the declarations that rule it out"));
            continue;
        };
        if position < SHOWN
            && let Some(reading) = explainer.example(defeat.item, None, &[defeat.terminal])
        {
            let example = Tree::of(subject, &reading).example();
            error = error.with_detail(format!("example: {example}"));
        }
        diagnostics.push(blame(subject, error, defeat));
    }
}

/// The automaton that shows what declarations rule out, which is the same for a top-down parser as
/// for a bottom-up one.
fn judge(subject: Subject<'_>) -> Option<Cow<'_, Automaton>> {
    match (subject.automaton(), &subject.analysis.parser.machine) {
        (Some(automaton), _) => Some(Cow::Borrowed(automaton)),
        (None, Machine::TopDown(plan))
            if !subject.analysis.parser.kind.is_peg() && may_rule_out(subject.grammar(), plan) =>
        {
            lr::build(subject.grammar(), &subject.analysis.sets, Class::Minimal(1))
                .ok()
                .map(Cow::Owned)
        }
        (None, _) => None,
    }
}

/// Whether a plan relies on declarations, and has a production that none of its cases leads to.
fn may_rule_out(grammar: &Grammar, plan: &Plan) -> bool {
    if plan.settlements.is_empty() {
        return false;
    }

    let successors = plan.steps.iter().map(|step| match step {
        Step::Match { next, .. } | Step::Call { next, .. } | Step::Require { next, .. } => {
            vec![next.index()]
        }
        Step::Choose { branches, cases } => {
            let mut positions = SortedSet::new();
            for (_, case) in cases {
                case.add_branches(&mut positions);
            }
            positions
                .into_iter()
                .map(|position| branches[position as usize].index())
                .collect()
        }
        Step::Scope { body, corners } => corners
            .iter()
            .map(|corner| corner.next.index())
            .chain([body.index()])
            .collect(),
        Step::Reduce { .. } | Step::Return => Vec::new(),
    });
    let reached = graph::reachable(
        &successors.collect::<Vec<_>>(),
        plan.routines.iter().map(|routine| routine.body.index()),
    );

    let reduced = plan
        .steps
        .iter()
        .zip(reached)
        .filter_map(|step| match step {
            (Step::Reduce { production, .. }, true) => Some(production),
            _ => None,
        });

    // A plan never reduces the start production that each entry has.
    reduced.collect::<SortedSet<_>>().len() + grammar.entries().len() < grammar.productions().len()
}

/// The alternatives that declarations make unusable.
pub(super) fn alternatives(subject: Subject) -> Vec<AlternativeId> {
    let losers = judge(subject).map(|automaton| losers(subject, &automaton, false));
    losers.into_iter().flatten().map(|(id, _)| id).collect()
}

/// The same, each with one of its productions, but not those that are unusable only because their
/// users are. With `by_yacc`, losing an unsettled conflict counts too.
fn losers(
    subject: Subject,
    automaton: &Automaton,
    by_yacc: bool,
) -> Vec<(AlternativeId, ProductionId)> {
    if automaton.settlements.is_empty() && (automaton.conflicts.is_empty() || !by_yacc) {
        return Vec::new();
    }

    let grammar = subject.grammar();
    let lowered = &subject.analysis.lowered;

    // What takes part in an open conflict may yet win it.
    let mut usable = lr::usable_productions(grammar, automaton);
    for conflict in automaton.conflicts.iter().filter(|_| !by_yacc) {
        for production in &conflict.reductions {
            usable[production.index()] = true;
        }
    }
    if !usable.contains(&false) {
        return Vec::new();
    }

    // A rule that no reachable state waits for is lost with its users, which get the blame.
    let mut awaited = vec![false; grammar.nonterminal_count()];
    for (state, _) in automaton
        .states
        .iter()
        .zip(automaton.reachable_states(grammar))
        .filter(|(_, reachable)| *reachable)
    {
        for (nonterminal, _) in state.gotos() {
            awaited[nonterminal.index()] = true;
        }
    }

    // An alternative may have several productions, and one usable one is enough.
    let written = |production| {
        lowered
            .alternatives_in(production)
            .into_iter()
            .map(move |id| (id, production))
    };
    let mut seen: SortedSet<_> = grammar
        .production_ids()
        .filter(|id| usable[id.index()])
        .flat_map(written)
        .map(|(id, _)| id)
        .collect();

    let could_be_used = |id: &ProductionId| {
        awaited[grammar.production(*id).lhs.index()]
            && subject
                .analysis
                .sets
                .all_productive(&grammar.production(*id).rhs)
    };
    grammar
        .production_ids()
        .filter(could_be_used)
        .flat_map(written)
        .filter(|&(id, _)| seen.insert(id))
        .collect()
}

/// A choice that a production loses.
#[derive(Clone, Copy)]
struct Defeat {
    /// How far the production has got there.
    item: Item,
    /// The next token.
    terminal: TerminalId,
    /// What decides, unless that is yacc's rule.
    settlement: Option<Settlement>,
}

fn defeat(grammar: &Grammar, automaton: &Automaton, production: ProductionId) -> Option<Defeat> {
    let end = grammar.end_of(production);

    // It loses by not being ended, or by not getting the token with which it would go on.
    let lost_item = |settled: &Settlement| {
        if settled.production == production && settled.ruling != Ruling::Reduce {
            return Some(end);
        }

        let state = &automaton.states[settled.state.index()];
        let target = state.transition(Symbol::Terminal(settled.terminal))?;
        let kernel = &automaton.states[target.index()].kernel;
        let item = kernel.iter().find(|item| item.production == production)?;
        (settled.ruling != Ruling::Shift).then_some(item.retreated())
    };
    for settled in &automaton.settlements {
        if let Some(item) = lost_item(settled) {
            return Some(Defeat {
                item,
                terminal: settled.terminal,
                settlement: Some(*settled),
            });
        }
    }

    let mut conflicts = automaton.conflicts.iter();
    let conflict = conflicts.find(|conflict| conflict.reductions.contains(&production))?;
    Some(Defeat {
        item: end,
        terminal: conflict.terminal,
        settlement: None,
    })
}

fn blame(subject: Subject, error: Diagnostic, defeat: Defeat) -> Diagnostic {
    let token = subject.token_name(defeat.terminal);
    let Some(settlement) = defeat.settlement else {
        let detail = format!("before {token}, `#[conflicts]` settles a conflict against it");
        return error
            .with_detail(detail)
            .with_help("remove it, or mend that conflict");
    };

    let ending = subject.quote(subject.written(settlement.production));
    let outcome = match settlement.ruling {
        Ruling::Shift => format!("takes {token} and does not end {ending}"),
        Ruling::Reduce => format!("ends {ending} and does not take {token}"),
        Ruling::Reject => format!("rejects {token} after {ending}"),
    };

    match (
        settlement.reason,
        subject.grammar().precedence(defeat.terminal),
    ) {
        (Reason::Precedence, Some(precedence)) => error
            .with_related(
                subject.language.levels[precedence.level as usize - 1].place,
                format!("by this precedence, the parser {outcome}"),
            )
            .with_help(format!(
                "remove the alternative, or change the level of {token} against that of {ending}"
            )),
        (Reason::Greedy(greedy), _) => error
            .with_related(
                subject.place(subject.written(greedy)),
                format!("as this is greedy, the parser {outcome}"),
            )
            .with_help("remove the alternative, or the `#[greedy]`"),
        (Reason::Preferred(preferred), _) => {
            let preferred = subject.written(preferred);
            let instead = format!("before {token}, `#[prefer]` makes the parser end this instead");
            error
                .with_related(subject.place(preferred), instead)
                .with_help("remove the alternative, or the `#[prefer]`")
        }
        (Reason::Precedence, None) => error,
    }
}
