//! Writes sugar and `#[inline]` rules out in place, only where ending them early causes a conflict.
//!
//! In `"pub"? "fn" | "pub" "use"` the parser cannot know after `"pub"` whether an option has ended.
//! Writing out that one option removes the question, and the twenty beside it that raise none stay
//! as they are.

use super::{Draft, Lowered, Origin, PRODUCTION_BUDGET, Source, exhausted};
use sentential_analysis::lr::{self, Automaton, Class, StateId};
use sentential_analysis::sorted::SortedSet;
use sentential_analysis::{
    Exhausted, Grammar, NonterminalId, NonterminalKind, Production, ProductionId, Sets, Symbol,
};
use std::collections::{HashMap, HashSet};

/// Inlines until no conflict under `class` involves ending sugar. Also returns the last automaton
/// that it built.
pub fn inline_where_needed(
    mut lowered: Lowered,
    class: Class,
) -> Result<(Lowered, Sets, Automaton), Exhausted> {
    let limit = lowered.origins.len() + PRODUCTION_BUDGET;
    loop {
        let sets = Sets::new(&lowered.grammar);
        let automaton =
            lr::build(&lowered.grammar, &sets, class).map_err(|error| lowered.blame_rule(error))?;
        let uses = uses_in_conflict(&lowered.grammar, &automaton);
        if uses.is_empty() || has_twins(&lowered.grammar) {
            return Ok((lowered, sets, automaton));
        }
        let mut draft = Draft::reopen(&lowered);
        let mut rewritten = Vec::new();
        for (index, host) in draft.productions.iter().enumerate() {
            let id = ProductionId::new(index);
            let mut variants = vec![host.clone()];
            // From the right, so that the positions still to do stay where they are.
            for position in (0..host.0.rhs.len())
                .rev()
                .filter(|&position| uses.contains(&(id, position)))
            {
                variants = variants
                    .iter()
                    .flat_map(|variant| inline_at(&draft, variant, position))
                    .collect();
                if rewritten.len() + variants.len() + (draft.productions.len() - index) > limit {
                    return Err(exhausted(&host.1));
                }
            }
            rewritten.append(&mut variants);
        }
        draft.productions = rewritten;
        draft.prune();
        lowered = draft.finish();
    }
}

/// Writes out the sugar in `l:@e "+" r:@e`, so that top-down parsers see an operator. Sugar has no
/// actions to delay.
pub(super) fn expose_operands(draft: &mut Draft) {
    let is_sugar = |id: NonterminalId| {
        matches!(
            draft.nonterminals[id.index()],
            (NonterminalKind::Sugar, Source::Sugar(_))
        )
    };
    let mut only_production = HashMap::new();
    for (production, _) in draft
        .productions
        .iter()
        .filter(|(production, _)| is_sugar(production.lhs))
    {
        only_production
            .entry(Symbol::Nonterminal(production.lhs))
            .and_modify(|only| *only = None)
            .or_insert(Some(&production.rhs));
    }
    let mut rewritten = Vec::new();
    for (index, host) in draft.productions.iter().enumerate() {
        let mut current = None;
        for at_end in [true, false] {
            let edge = |rhs: &[Symbol]| {
                if at_end {
                    rhs.last().copied()
                } else {
                    rhs.first().copied()
                }
            };
            let inner = |symbol: &Symbol| edge(only_production.get(symbol).copied().flatten()?);
            let layers: Vec<_> = std::iter::successors(edge(&host.0.rhs), inner).collect();
            for _ in layers
                .iter()
                .skip(1)
                .filter(|_| layers.last() == Some(&Symbol::Nonterminal(host.0.lhs)))
            {
                let so_far: &(Production, Origin) = current.as_ref().unwrap_or(host);
                if edge(&so_far.0.rhs) != layers.last().copied() {
                    current = inline_at(
                        draft,
                        so_far,
                        if at_end { so_far.0.rhs.len() - 1 } else { 0 },
                    )
                    .pop();
                }
            }
        }
        rewritten.extend(current.map(|production| (index, production)));
    }
    for (index, production) in rewritten {
        draft.productions[index] = production;
    }
    draft.prune();
}

/// The positions at which sugar is awaited whose end takes part in a conflict. A settled conflict
/// counts, since a declaration must act as it would on the rule written out by hand.
fn uses_in_conflict(grammar: &Grammar, automaton: &Automaton) -> SortedSet<(ProductionId, usize)> {
    let open = automaton
        .conflicts
        .iter()
        .flat_map(|conflict| conflict.reductions.iter().map(|&id| (conflict.state, id)));
    let settled = automaton
        .settlements
        .iter()
        .map(|settlement| (settlement.state, settlement.production));
    let ends_sugar = |&(_, id): &(StateId, ProductionId)| {
        grammar.kind(grammar.production(id).lhs) == NonterminalKind::Sugar
    };
    let reductions: SortedSet<_> = open.chain(settled).filter(ends_sugar).collect();
    if reductions.is_empty() {
        return SortedSet::new();
    }
    let predecessors = automaton.predecessors();
    let mut beginnings = SortedSet::new();
    for (state, id) in reductions {
        let production = grammar.production(id);
        let mut states = SortedSet::of(state);
        for _ in &production.rhs {
            states = states
                .iter()
                .flat_map(|state| &predecessors[state.index()])
                .copied()
                .collect();
        }
        let after = |state: &StateId| {
            automaton.states[state.index()].transition(Symbol::Nonterminal(production.lhs))
        };
        beginnings.extend(states.iter().filter_map(after));
    }
    let items = beginnings
        .iter()
        .flat_map(|state| &automaton.states[state.index()].kernel);
    items
        .filter(|item| {
            grammar.kind(grammar.production(item.production).lhs) != NonterminalKind::Start
        })
        .map(|item| (item.production, item.dot as usize - 1))
        .collect()
}

/// Whether inlining has made two equal productions of one alternative. That ambiguity is there to
/// stay, and going on would only multiply it.
fn has_twins(grammar: &Grammar) -> bool {
    let mut seen = HashSet::new();
    !grammar
        .productions()
        .iter()
        .all(|production| seen.insert((production.lhs, &production.rhs)))
}

fn inline_at(
    draft: &Draft,
    (host, origin): &(Production, Origin),
    position: usize,
) -> Vec<(Production, Origin)> {
    let Symbol::Nonterminal(helper) = host.rhs[position] else {
        unreachable!("only nonterminals are inlined")
    };
    let written_out = |(inner, inner_origin): &(Production, Origin)| {
        let rhs = [&host.rhs[..position], &inner.rhs, &host.rhs[position + 1..]].concat();
        let recipe = origin
            .recipe
            .substitute(position, &inner_origin.recipe, inner.rhs.len());
        let greedy = host.greedy || inner.greedy;
        (
            Production {
                rhs,
                greedy,
                ..*host
            },
            Origin { recipe, ..*origin },
        )
    };
    draft.productions_of(helper).map(written_out).collect()
}
