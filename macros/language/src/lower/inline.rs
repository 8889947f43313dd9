//! Writes sugar and `#[inline]` rules out in place, only where ending them early causes a conflict.
//!
//! In `"pub"? "fn" NAME | "pub" "fn" "("` the parser cannot know after `"pub"` whether an option
//! has ended. Writing out that one option removes the question, and the twenty beside it that raise
//! none stay as they are.

use super::{Draft, DraftProduction, Lowered, Origin, PRODUCTION_BUDGET, Source, exhausted};
use sentential_analysis::lr::{self, Automaton, Class, StateId};
use sentential_analysis::sorted::SortedSet;
use sentential_analysis::{
    Exhausted, Grammar, Item, NonterminalKind, Production, ProductionId, Sets, Symbol,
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

        // What is written out may hold sugar of its own, which the next round looks at.
        let mut draft = Draft::reopen(&lowered);
        draft.productions = inline_uses(&draft, &uses, limit)?;
        draft.prune();
        lowered = draft.finish();
    }
}

/// The productions of `draft`, with the symbol after the dot of each of `uses` written out.
fn inline_uses(
    draft: &Draft,
    uses: &SortedSet<Item>,
    limit: usize,
) -> Result<Vec<DraftProduction>, Exhausted> {
    let mut rewritten = Vec::new();
    for (index, host) in draft.productions.iter().enumerate() {
        let production = ProductionId::new(index);
        let still_to_come = draft.productions.len() - index;

        // From the right, so that the positions still to do stay where they are.
        let mut variants = vec![host.clone()];
        for dot in (0..host.bnf.rhs.len() as u32).rev() {
            if !uses.contains(&Item { production, dot }) {
                continue;
            }
            variants = variants
                .iter()
                .flat_map(|variant| inline_at(draft, variant, dot as usize))
                .collect();
            if rewritten.len() + variants.len() + still_to_come > limit {
                return Err(exhausted(host));
            }
        }
        rewritten.append(&mut variants);
    }
    Ok(rewritten)
}

/// One end of a production.
#[derive(Clone, Copy)]
enum Side {
    Left,
    Right,
}

impl Side {
    /// The position of the symbol at this end of `rhs`, unless that is empty.
    fn position(self, rhs: &[Symbol]) -> Option<usize> {
        let last = rhs.len().checked_sub(1)?;
        match self {
            Self::Left => Some(0),
            Self::Right => Some(last),
        }
    }

    fn symbol(self, rhs: &[Symbol]) -> Option<Symbol> {
        self.position(rhs).map(|position| rhs[position])
    }
}

/// Writes out the sugar in `l:@e "+" r:@e`, so that top-down parsers see an operator. Sugar has no
/// actions to delay.
pub(super) fn expose_operands(draft: &mut Draft) {
    // Sugar with one production only wraps its symbols, and writing it out adds no production.
    let mut only_rhs: HashMap<Symbol, Option<&[Symbol]>> = HashMap::new();
    for DraftProduction { bnf, .. } in &draft.productions {
        let is_sugar = matches!(draft.nonterminal(bnf.lhs).source, Source::Sugar(_));
        if is_sugar && draft.is_inlinable(bnf.lhs) {
            only_rhs
                .entry(Symbol::Nonterminal(bnf.lhs))
                .and_modify(|only| *only = None)
                .or_insert(Some(&bnf.rhs));
        }
    }

    let mut rewritten = Vec::new();
    for (index, host) in draft.productions.iter().enumerate() {
        let operand = Symbol::Nonterminal(host.bnf.lhs);
        let mut exposed = None;
        for side in [Side::Right, Side::Left] {
            // The symbol at this end, the one at the same end of what that wraps, and so on.
            let unwrap = |symbol: &Symbol| side.symbol(only_rhs.get(symbol).copied().flatten()?);
            let nested: Vec<_> =
                std::iter::successors(side.symbol(&host.bnf.rhs), unwrap).collect();
            if nested.last() != Some(&operand) {
                continue;
            }

            // Each turn takes off one wrapper. Where both ends lie in the same one, the right
            // side's turns have taken it off already.
            for _wrapper in 1..nested.len() {
                let so_far: &DraftProduction = exposed.as_ref().unwrap_or(host);
                if let Some(position) = side.position(&so_far.bnf.rhs)
                    && so_far.bnf.rhs[position] != operand
                {
                    exposed = inline_at(draft, so_far, position).pop();
                }
            }
        }
        rewritten.extend(exposed.map(|production| (index, production)));
    }

    for (index, production) in rewritten {
        draft.productions[index] = production;
    }
    draft.prune();
}

/// The items that await sugar whose end takes part in a conflict. A settled conflict counts, since
/// a declaration must act as it would on the rule written out by hand.
fn uses_in_conflict(grammar: &Grammar, automaton: &Automaton) -> SortedSet<Item> {
    let kind_of = |production: ProductionId| grammar.kind(grammar.production(production).lhs);

    let mut reductions = Vec::new();
    for conflict in &automaton.conflicts {
        reductions.extend(conflict.reductions.iter().map(|&id| (conflict.state, id)));
    }
    for settlement in &automaton.settlements {
        reductions.push((settlement.state, settlement.production));
    }
    reductions.retain(|&(_, production)| kind_of(production) == NonterminalKind::Sugar);
    if reductions.is_empty() {
        return SortedSet::new();
    }

    // Go back over the symbols of each to where it began, and from there over the sugar as a
    // whole. Every kernel item of the state so reached has just read that sugar.
    let predecessors = automaton.predecessors();
    let mut after_sugar = SortedSet::new();
    for (state, id) in reductions.into_iter().collect::<SortedSet<_>>() {
        let production = grammar.production(id);
        let mut states = SortedSet::of(state);
        for _ in &production.rhs {
            states = states
                .iter()
                .flat_map(|state| &predecessors[state.index()])
                .copied()
                .collect();
        }

        let sugar = Symbol::Nonterminal(production.lhs);
        let after = |state: &StateId| automaton.states[state.index()].transition(sugar);
        after_sugar.extend(states.iter().filter_map(after));
    }

    after_sugar
        .iter()
        .flat_map(|state| &automaton.states[state.index()].kernel)
        .filter(|item| kind_of(item.production) != NonterminalKind::Start)
        .filter(|&&item| grammar.rest(item).is_empty() || !is_barred(grammar, item.retreated()))
        .map(|item| item.retreated())
        .collect()
}

/// Whether the sugar after the dot of `item` has a production that `!x` bars. Only the end of a
/// production can be barred, so such sugar can be written out only there.
fn is_barred(grammar: &Grammar, item: Item) -> bool {
    let Symbol::Nonterminal(sugar) = grammar.rest(item)[0] else {
        return false;
    };
    let mut productions = grammar.productions_of(sugar).iter();
    productions.any(|&id| !grammar.production(id).not_before.is_empty())
}

/// Whether some nonterminal has two equal productions, as inlining can make, and `#[prefer]` does
/// not pick one. That ambiguity is there to stay, and going on would only multiply it.
fn has_twins(grammar: &Grammar) -> bool {
    let mut preferred = HashSet::new();
    for production in grammar.productions().iter().filter(|it| it.preferred) {
        if !preferred.insert((production.lhs, &production.rhs)) {
            return true;
        }
    }

    let mut seen = HashSet::new();
    grammar.productions().iter().any(|production| {
        let key = (production.lhs, &production.rhs);
        !seen.insert(key) && !preferred.contains(&key)
    })
}

/// A copy of `host` for each production of the nonterminal at `position`, which takes its place.
pub(super) fn inline_at(
    draft: &Draft,
    host: &DraftProduction,
    position: usize,
) -> Vec<DraftProduction> {
    let Symbol::Nonterminal(helper) = host.bnf.rhs[position] else {
        unreachable!("only nonterminals are inlined")
    };
    let before = &host.bnf.rhs[..position];
    let after = &host.bnf.rhs[position + 1..];

    let written_out = |inner: &DraftProduction| {
        let bnf = Production {
            rhs: [before, &inner.bnf.rhs, after].concat(),
            greedy: host.bnf.greedy || inner.bnf.greedy,
            preferred: host.bnf.preferred || inner.bnf.preferred,
            not_before: [&host.bnf.not_before[..], &inner.bnf.not_before].concat(),
            ..host.bnf
        };
        let outer = &host.origin.recipe;
        let origin = Origin {
            recipe: outer.substitute(position, &inner.origin.recipe, inner.bnf.rhs.len()),
            ..host.origin
        };
        DraftProduction { bnf, origin }
    };
    draft.productions_of(helper).map(written_out).collect()
}
