//! Mistakes in the shape of the rules, which no parser and no declaration can make up for.

use super::subject::Subject;
use crate::diagnostic::{Diagnostic, Diagnostics, Place};
use crate::language::{self, Alternative, Language, RuleId, Sugar, SugarId, TokenKind};
use crate::lower::Source;
use sentential_analysis::{Item, NonterminalId, ProductionId, Symbol, graph};
use std::collections::{HashMap, VecDeque};

/// Reports alternatives of one rule, and choices of one group, that have the same symbols.
pub(super) fn duplicates(subject: Subject, diagnostics: &mut Diagnostics) {
    duplicate_alternatives(subject, diagnostics);
    duplicate_choices(subject.language, diagnostics);
}

fn duplicate_alternatives(subject: Subject, diagnostics: &mut Diagnostics) {
    let language = subject.language;
    for rule in language
        .rule_ids()
        .filter(|&rule| language.rule(rule).alternatives.len() > 1)
    {
        let texts = language
            .rule(rule)
            .alternatives
            .iter()
            .take_while(|alternative| !is_stand_in(language, rule, alternative))
            .map(|alternative| language.alternative_text(alternative));

        for (first, index) in repeats(texts) {
            let [first, again] =
                [first, index].map(|index| language::AlternativeId { rule, index });
            let error = Diagnostic::error(
                subject.place(again),
                format!("duplicate alternative: {}", subject.quote(again)),
            );
            let help =
                "remove one of them: labels, bindings and actions do not tell alternatives apart";
            diagnostics.push(
                error
                    .with_related(subject.place(first), "it is first written here")
                    .with_help(help),
            );
        }
    }
}

/// A rule that matches nothing gains a last alternative, which is a token with the rule's name.
fn is_stand_in(language: &Language, rule: RuleId, alternative: &Alternative) -> bool {
    let [term] = &alternative.terms[..] else {
        return false;
    };
    let token = term.symbol.terminal().map(|it| language.token(it));
    token.is_some_and(|it| it.kind == TokenKind::Unknown && it.name == language.rule(rule).name)
}

fn duplicate_choices(language: &Language, diagnostics: &mut Diagnostics) {
    for (index, sugar) in language.sugar.iter().enumerate() {
        let Sugar::Group(choices) = sugar else {
            continue;
        };
        let text = |parts: &Vec<language::Part>| {
            language.sequence_text(parts.iter().map(|part| part.symbol))
        };

        for (_, again) in repeats(choices.iter().filter(|_| choices.len() > 1).map(text)) {
            let group = SugarId::new(index);
            let choice = text(&choices[again]);
            let whole = language.symbol_text(language::Symbol::Sugar(group));

            let headline = format!("duplicate alternative: `{choice}` is in `{whole}` twice");
            diagnostics.push(
                Diagnostic::error(place_of(language, group), headline)
                    .with_help("remove one of them"),
            );
        }
    }
}

/// The position of the first of some equal texts, with that of each later one.
fn repeats(texts: impl Iterator<Item = String>) -> Vec<(usize, usize)> {
    let mut seen = HashMap::new();
    let firsts = texts
        .enumerate()
        .map(|(index, text)| (*seen.entry(text).or_insert(index), index));
    firsts.filter(|(first, index)| first != index).collect()
}

/// The first term that holds a piece of sugar.
fn place_of(language: &Language, wanted: SugarId) -> Place {
    let mut holds = vec![false; language.sugar.len()];
    let is_holder =
        |holds: &[bool], symbol| matches!(symbol, language::Symbol::Sugar(id) if holds[id.index()]);

    // A piece mentions only sugar before it, so one pass finds all that hold the wanted one.
    for (index, sugar) in language.sugar.iter().enumerate() {
        holds[index] = index == wanted.index()
            || sugar
                .symbols()
                .into_iter()
                .any(|symbol| is_holder(&holds, symbol));
    }

    let mut terms = language
        .alternatives()
        .flat_map(|(_, alternative)| &alternative.terms);
    terms
        .find(|term| is_holder(&holds, term.symbol))
        .map_or(language.header.place(), |term| term.place)
}

/// Reports each way for a phrase to hold itself and nothing else, which gives an input endlessly
/// many trees.
pub(super) fn cycles(subject: Subject, diagnostics: &mut Diagnostics) {
    let grammar = subject.grammar();

    // By nonterminal, the others that it can consist of, each with the production that allows it.
    let mut steps = vec![Vec::new(); grammar.nonterminal_count()];
    for id in grammar.production_ids() {
        let production = grammar.production(id);
        let solid = production
            .rhs
            .iter()
            .filter(|&&symbol| !is_nullable(subject, symbol))
            .count();

        // A symbol can be the whole phrase if all the others can be empty.
        for &symbol in production.rhs.iter().filter(|_| solid <= 1) {
            if let Symbol::Nonterminal(inner) = symbol
                && solid == usize::from(!is_nullable(subject, symbol))
            {
                steps[production.lhs.index()].push((inner.index(), id));
            }
        }
    }

    let edges: Vec<_> = steps
        .iter()
        .map(|steps| steps.iter().map(|&(inner, _)| inner).collect())
        .collect();
    let components = graph::components(&edges);
    let mut starts: Vec<_> = components
        .members
        .iter()
        .map(|members| members[0])
        .filter(|&start| components.cyclic[start])
        .collect();
    starts.sort_unstable();

    for start in starts {
        let path = shortest_cycle(&steps, start);
        diagnostics.push(
            match subject.analysis.lowered.source(NonterminalId::new(start)) {
                Source::Items(list) => empty_repetition(subject, list, path[0]),
                _ => self_derivation(subject, &path),
            },
        );
    }
}

fn shortest_cycle(steps: &[Vec<(usize, ProductionId)>], start: usize) -> Vec<ProductionId> {
    let mut reached_by = vec![None; steps.len()];
    let mut pending = VecDeque::from([start]);
    while let Some(outer) = pending.pop_front() {
        for &(inner, production) in &steps[outer] {
            if reached_by[inner].is_none() {
                reached_by[inner] = Some((outer, production));
                pending.push_back(inner);
            }
        }
    }

    let back = std::iter::successors(reached_by[start], |&(outer, _)| {
        reached_by[outer].filter(|_| outer != start)
    });
    back.map(|(_, production)| production)
        .collect::<Vec<_>>()
        .into_iter()
        .rev()
        .collect()
}

fn empty_repetition(subject: Subject, list: SugarId, longer: ProductionId) -> Diagnostic {
    let language = subject.language;
    let grammar = subject.grammar();
    let Some(&Symbol::Nonterminal(item)) = grammar.production(longer).rhs.last() else {
        return self_derivation(subject, &[longer]);
    };

    let whole = language.symbol_text(language::Symbol::Sugar(list));
    let name = subject.name(item);
    let mut error = Diagnostic::error(
        place_of(language, list),
        format!("cycle: `{whole}` repeats something that can be empty"),
    )
    .with_detail(format!(
        "`{name}` can match no tokens, and so any number of times in one place"
    ));

    let is_empty = |id: &&ProductionId| {
        grammar
            .production(**id)
            .rhs
            .iter()
            .all(|&symbol| is_nullable(subject, symbol))
    };
    if let Some(&empty) = grammar
        .productions_of(item)
        .iter()
        .find(is_empty)
        .filter(|_| subject.is_rule(item))
    {
        let alternative = subject.written(empty);
        error = error.with_related(
            subject.place(alternative),
            format!("{} can be empty", subject.quote(alternative)),
        );
    }

    error.with_help("make each item take at least one token, and let `*` stand for none")
}

fn self_derivation(subject: Subject, path: &[ProductionId]) -> Diagnostic {
    let grammar = subject.grammar();
    let mut alternatives: Vec<_> = path
        .iter()
        .filter(|&&id| subject.is_rule(grammar.production(id).lhs))
        .map(|&id| subject.written(id))
        .collect();
    let last = alternatives.pop().unwrap_or(subject.written(path[0]));

    let name = subject.name(grammar.production(path[0]).lhs);
    let mut error = Diagnostic::error(
        subject.place(last),
        format!("cycle: `{name}` can derive just itself"),
    )
    .with_detail("an input then has endlessly many trees");

    if alternatives
        .iter()
        .chain([&last])
        .any(|&id| subject.language.alternative(id).terms.len() > 1)
    {
        error = error.with_detail("all else in these alternatives can be empty");
    }
    for &id in alternatives.iter().take(8).chain([&last]) {
        error = error.with_related(subject.place(id), subject.quote(id));
    }

    error.with_help("remove one of these alternatives, or have it take a token of its own")
}

/// Whether the next symbol of `item` can begin with the item's own rule, with no token before it.
pub(super) fn is_left_recursive(subject: Subject, item: Item) -> bool {
    let grammar = subject.grammar();
    let production = grammar.production(item.production);
    let Some(&Symbol::Nonterminal(next)) = grammar.rest(item).first() else {
        return false;
    };
    if !production.rhs[..item.dot as usize]
        .iter()
        .all(|&symbol| is_nullable(subject, symbol))
    {
        return false;
    }

    // By nonterminal, those that can stand first in it.
    let mut corners = vec![Vec::new(); grammar.nonterminal_count()];
    for production in grammar.productions() {
        for &symbol in &production.rhs {
            if let Symbol::Nonterminal(corner) = symbol {
                corners[production.lhs.index()].push(corner.index());
            }
            if !is_nullable(subject, symbol) {
                break;
            }
        }
    }

    graph::reachable(&corners, [next.index()])[production.lhs.index()]
}

fn is_nullable(subject: Subject, symbol: Symbol) -> bool {
    matches!(symbol, Symbol::Nonterminal(it) if subject.analysis.sets.nullable(it))
}
