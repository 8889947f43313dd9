//! Precedence and greed that settle nothing.

use super::subject::Subject;
use crate::choose::Machine;
use crate::diagnostic::{Diagnostic, Diagnostics, Place};
use crate::language::{AlternativeId, LevelMember};
use sentential_analysis::sorted::SortedSet;
use sentential_analysis::{NonterminalId, ProductionId, Reason, Symbol, TerminalId};

/// Warns of each declaration that took part in no settlement.
pub(super) fn check(subject: Subject, diagnostics: &mut Diagnostics) {
    let (language, grammar) = (subject.language, subject.grammar());
    let mut used_tokens = vec![false; grammar.terminal_count()];
    let (mut ranked, mut greedy) = (vec![false; grammar.productions().len()], SortedSet::new());
    for (terminal, production, reason) in settlements(subject) {
        match reason {
            Reason::Precedence => {
                (used_tokens[terminal.index()], ranked[production.index()]) = (true, true)
            }
            Reason::Greedy(production) => _ = greedy.insert(production),
        }
    }
    // All uses of a template share its attributes, so these are known by their places.
    let start = |place: Place| place.first.start();
    let mut used_attributes = Vec::new();
    for production in grammar.production_ids().filter(|id| ranked[id.index()]) {
        match &language.alternative(subject.written(production)).prec {
            Some(prec) => used_attributes.push(start(prec.place)),
            None => level_tokens(subject, production)
                .for_each(|terminal| used_tokens[terminal.index()] = true),
        }
    }
    for id in greedy_alternatives(subject, &greedy) {
        used_attributes.extend(
            language
                .alternative(id)
                .greedy
                .into_iter()
                .chain(language.rule(id.rule).greedy)
                .map(start),
        );
    }
    let mut warn = |place: Place, what: String, why: &str| {
        diagnostics.push(
            Diagnostic::warning(place, format!("{what} settles nothing"))
                .with_detail(why)
                .with_help("remove it"),
        );
    };
    let marks: Vec<_> = language
        .alternatives()
        .filter_map(|(_, alternative)| alternative.prec.as_ref())
        .collect();
    for level in &language.levels {
        let is_used = |member: &&LevelMember| {
            member
                .terminal
                .is_some_and(|terminal| used_tokens[terminal.index()])
                || marks.iter().any(|prec| prec.name == member.name)
        };
        let idle: Vec<_> = level
            .members
            .iter()
            .filter(|member| !is_used(member))
            .collect();
        if idle.len() == level.members.len() {
            warn(
                level.place,
                "this precedence line".to_owned(),
                "the rules leave no choice for it to make",
            );
            continue;
        }
        for member in idle {
            warn(
                member.place,
                format!("the precedence of {}", member.name),
                "the rules leave no choice for it to make",
            );
        }
    }
    for prec in marks
        .iter()
        .filter(|prec| !used_attributes.contains(&start(prec.place)))
    {
        warn(
            prec.place,
            format!("`#[prec({})]`", prec.name),
            "no token that has a precedence competes with ending this alternative",
        );
    }
    let on_alternatives = language
        .alternatives()
        .filter_map(|(_, alternative)| alternative.greedy);
    for place in language
        .rules
        .iter()
        .filter_map(|rule| rule.greedy)
        .chain(on_alternatives)
    {
        if !used_attributes.contains(&start(place)) {
            warn(
                place,
                "`#[greedy]`".to_owned(),
                "no token could both continue this and end something",
            );
        }
    }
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

fn settlements(subject: Subject) -> Vec<(TerminalId, ProductionId, Reason)> {
    match (subject.automaton(), &subject.analysis.parser.machine) {
        (None, Machine::TopDown(plan)) => plan.settlements.clone(),
        (automaton, _) => {
            let settlements = automaton
                .into_iter()
                .flat_map(|automaton| &automaton.settlements);
            settlements
                .map(|settled| (settled.terminal, settled.production, settled.reason))
                .collect()
        }
    }
}
