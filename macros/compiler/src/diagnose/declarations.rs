//! Precedence and greed that settle too much, or nothing.

use super::subject::Subject;
use crate::choose::Machine;
use crate::diagnostic::{Diagnostic, Diagnostics, Place, Severity};
use crate::language::AlternativeId;
use sentential_analysis::lr::{self, Automaton, Class, Reason};
use sentential_analysis::{Grammar, Item, NonterminalId, ProductionId, Ruling, Symbol, TerminalId};
use std::collections::BTreeSet;

/// Reports the alternatives that lose every choice in which they take part.
pub(super) fn unusable(subject: Subject, diagnostics: &mut Diagnostics) {
    let borrowed;
    let automaton = match (subject.automaton(), &subject.analysis.parser) {
        (Some(automaton), _) => automaton,
        // Declarations mean to a top-down parser what they mean to a bottom-up one.
        (None, parser) if !parser.peg && !settlements(subject).is_empty() => {
            let Ok(automaton) = lr::build(subject.grammar(), &subject.analysis.sets, Class::Minimal(1)) else { return };
            borrowed = automaton;
            &borrowed
        }
        (None, _) => return,
    };
    let by_yacc = subject.language.options.conflicts.is_some();
    let losers = losers(subject, automaton, by_yacc);
    let explainer = (!losers.is_empty()).then(|| subject.explainer(automaton));
    for (position, &(id, production)) in losers.iter().enumerate() {
        let mut error = Diagnostic::error(
            subject.place(id),
            format!("unusable alternative: {} can never be used", subject.quote(id)),
        );
        error.severity = if by_yacc { Severity::Warning } else { Severity::Error };
        let defeat = defeat(subject.grammar(), automaton, production);
        if let (Some(explainer), Some((item, terminal, _)), true) =
            (&explainer, defeat, position < super::explain::SHOWN)
        {
            let example = explainer.example(item, None, &[terminal]);
            error.details.extend(example.map(|reading| format!("example: {}", subject.tree(&reading).example())));
        }
        diagnostics.push(match defeat {
            Some((_, terminal, by)) => blame(subject, error, terminal, by),
            None => error.with_help("remove it, or the declarations that rule it out"),
        });
    }
}

/// The alternatives that declarations make unusable. With `by_yacc`, so does the loss of an unsettled conflict.
pub(super) fn unusable_alternatives(subject: Subject, by_yacc: bool) -> Vec<AlternativeId> {
    let losers = subject.automaton().map(|automaton| losers(subject, automaton, by_yacc));
    losers.into_iter().flatten().map(|(id, _)| id).collect()
}

/// The same, each with one of its productions. It leaves out those that are unusable only because their users are.
fn losers(subject: Subject, automaton: &Automaton, by_yacc: bool) -> Vec<(AlternativeId, ProductionId)> {
    if automaton.settlements.is_empty() && (automaton.conflicts.is_empty() || !by_yacc) {
        return Vec::new();
    }
    let (grammar, lowered) = (subject.grammar(), &subject.analysis.lowered);
    let mut usable = lr::usable_productions(grammar, automaton);
    for conflict in automaton.conflicts.iter().filter(|_| !by_yacc) {
        conflict.reductions.iter().for_each(|production| usable[production.index()] = true);
    }
    if !usable.contains(&false) {
        return Vec::new();
    }
    let mut awaited = vec![false; grammar.nonterminal_count()];
    for (state, _) in
        automaton.states.iter().zip(automaton.reachable_states(grammar)).filter(|(_, reachable)| *reachable)
    {
        state.gotos().for_each(|(nonterminal, _)| awaited[nonterminal.index()] = true);
    }
    let written = |production| lowered.written_nodes(production).into_iter().map(move |(id, _)| (id, production));
    let mut seen: BTreeSet<_> =
        grammar.production_ids().filter(|id| usable[id.index()]).flat_map(written).map(|(id, _)| id).collect();
    let could_be_used = |id: &ProductionId| {
        awaited[grammar.production(*id).lhs.index()]
            && subject.analysis.sets.all_productive(&grammar.production(*id).rhs)
    };
    grammar.production_ids().filter(could_be_used).flat_map(written).filter(|&(id, _)| seen.insert(id)).collect()
}

/// What beat a production: a declaration, or else yacc's rule.
type Victor = Option<(Reason, ProductionId, Ruling)>;

/// A choice that `production` loses: its item there, the next token, and what decides.
fn defeat(grammar: &Grammar, automaton: &Automaton, production: ProductionId) -> Option<(Item, TerminalId, Victor)> {
    let end = Item { production, dot: grammar.production(production).rhs.len() as u32 };
    let settled = automaton.settlements.iter().find_map(|settled| {
        let victor = Some((settled.reason, settled.production, settled.ruling));
        if settled.production == production && settled.ruling != Ruling::Reduce {
            return Some((end, settled.terminal, victor));
        }
        let target = automaton.states[settled.state.index()].transition(Symbol::Terminal(settled.terminal))?;
        let item = automaton.states[target.index()].kernel.iter().find(|item| item.production == production)?;
        (settled.ruling != Ruling::Shift).then_some((Item { dot: item.dot - 1, ..*item }, settled.terminal, victor))
    });
    let unsettled = || automaton.conflicts.iter().find(|conflict| conflict.reductions.contains(&production));
    settled.or_else(|| unsettled().map(|conflict| (end, conflict.terminal, None)))
}

fn blame(subject: Subject, error: Diagnostic, terminal: TerminalId, victor: Victor) -> Diagnostic {
    let token = subject.token_name(terminal);
    let Some((reason, ending, ruling)) = victor else {
        let error = error.with_detail(format!("before {token}, `#[conflicts]` settles a conflict against it"));
        return error.with_help("remove it, or mend that conflict");
    };
    let ending = subject.quote(subject.written(ending));
    let outcome = match ruling {
        Ruling::Shift => format!("takes {token} and does not end {ending}"),
        Ruling::Reduce => format!("ends {ending} and does not take {token}"),
        Ruling::Reject => format!("rejects {token} after {ending}"),
    };
    match (reason, subject.grammar().precedence(terminal)) {
        (Reason::Precedence, Some(precedence)) => error
            .with_related(
                subject.language.levels[precedence.level as usize - 1].place,
                format!("by this precedence, the parser {outcome}"),
            )
            .with_help(format!("remove the alternative, or change the level of {token} against that of {ending}")),
        (Reason::Greedy(greedy), _) => error
            .with_related(subject.place(subject.written(greedy)), format!("as this is greedy, the parser {outcome}"))
            .with_help("remove the alternative, or the `#[greedy]`"),
        (Reason::Precedence, None) => error,
    }
}

fn settlements(subject: Subject) -> Vec<(TerminalId, ProductionId, Reason)> {
    match (subject.automaton(), &subject.analysis.parser.machine) {
        (None, Machine::TopDown(plan)) => plan.settlements.clone(),
        (automaton, _) => {
            let settlements = automaton.into_iter().flat_map(|automaton| &automaton.settlements);
            settlements.map(|settled| (settled.terminal, settled.production, settled.reason)).collect()
        }
    }
}

/// Warns of each declaration that took part in no settlement.
pub(super) fn idle(subject: Subject, diagnostics: &mut Diagnostics) {
    let (language, grammar) = (subject.language, subject.grammar());
    let mut used_tokens = vec![false; grammar.terminal_count()];
    let (mut ranked, mut greedy) = (vec![false; grammar.productions().len()], BTreeSet::new());
    for (terminal, production, reason) in settlements(subject) {
        match reason {
            Reason::Precedence => (used_tokens[terminal.index()], ranked[production.index()]) = (true, true),
            Reason::Greedy(production) => _ = greedy.insert(production),
        }
    }
    // All uses of a template share its attributes, so these are known by their places.
    let start = |place: Place| place.first.start();
    let mut used_attributes = Vec::new();
    for production in grammar.production_ids().filter(|id| ranked[id.index()]) {
        match &language.alternative(subject.written(production)).prec {
            Some(prec) => used_attributes.push(start(prec.place)),
            None => level_tokens(subject, production).for_each(|terminal| used_tokens[terminal.index()] = true),
        }
    }
    for id in greedy_alternatives(subject, &greedy) {
        used_attributes
            .extend(language.alternative(id).greedy.into_iter().chain(language.rule(id.rule).greedy).map(start));
    }
    let mut warn = |place: Place, what: String, why: &str| {
        diagnostics.push(
            Diagnostic::warning(place, format!("{what} settles nothing")).with_detail(why).with_help("remove it"),
        );
    };
    let marks: Vec<_> = language.alternatives().filter_map(|(_, alternative)| alternative.prec.as_ref()).collect();
    for level in &language.levels {
        let is_used = |member: &&crate::language::LevelMember| {
            member.terminal.is_some_and(|terminal| used_tokens[terminal.index()])
                || marks.iter().any(|prec| prec.name == member.name)
        };
        let idle: Vec<_> = level.members.iter().filter(|member| !is_used(member)).collect();
        if idle.len() == level.members.len() {
            warn(level.place, "this precedence line".to_owned(), "the rules leave no choice for it to make");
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
    for prec in marks.iter().filter(|prec| !used_attributes.contains(&start(prec.place))) {
        warn(
            prec.place,
            format!("`#[prec({})]`", prec.name),
            "no token that has a precedence competes with ending this alternative",
        );
    }
    let on_alternatives = language.alternatives().filter_map(|(_, alternative)| alternative.greedy);
    for place in language.rules.iter().filter_map(|rule| rule.greedy).chain(on_alternatives) {
        if !used_attributes.contains(&start(place)) {
            warn(place, "`#[greedy]`".to_owned(), "no token could both continue this and end something");
        }
    }
}

/// The tokens from which a production with no `#[prec]` may have its level.
fn level_tokens(subject: Subject, production: ProductionId) -> impl Iterator<Item = TerminalId> {
    let grammar = subject.grammar();
    subject.symbols_within(production).into_iter().filter_map(move |symbol| match symbol {
        Symbol::Terminal(terminal) => (grammar.precedence(terminal).map(|declared| declared.level)
            == grammar.production(production).precedence)
            .then_some(terminal),
        Symbol::Nonterminal(_) => None,
    })
}

/// The alternatives that hold the given productions, or sugar of which those are part.
fn greedy_alternatives(subject: Subject, productions: &BTreeSet<ProductionId>) -> Vec<AlternativeId> {
    let grammar = subject.grammar();
    let makers = productions.iter().map(|&id| grammar.production(id).lhs);
    let sugar: Vec<NonterminalId> = makers.filter(|&lhs| !subject.is_rule(lhs)).collect();
    let holds = |id: &ProductionId| {
        let is_wanted = |symbol: &Symbol| matches!(symbol, Symbol::Nonterminal(inner) if sugar.contains(inner));
        productions.contains(id) || grammar.production(*id).greedy && subject.symbols_within(*id).iter().any(is_wanted)
    };
    grammar
        .production_ids()
        .filter(holds)
        .flat_map(|id| subject.analysis.lowered.written_nodes(id))
        .map(|(id, _)| id)
        .collect()
}
