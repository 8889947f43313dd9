//! Finds alternatives that ordered choice never reaches. The question is undecidable, so some are
//! missed, but each one that is found comes with a proof: an earlier alternative, or one more turn
//! of a repetition, succeeds wherever it would.
//!
//! ```text
//! s ::= a | "x" "y";
//! a ::= "z" | "x";
//! ```
//!
//! The second alternative of `s` is shadowed. The proof replaces `a` by its alternative `"x"`, and
//! strikes that from both sides. Nothing is then left of the earlier side, so it cannot fail.

use super::settle::is_nonassociative;
use crate::sorted::Arrange;
use crate::{
    Grammar, Item, NonterminalId, NonterminalKind, Production, ProductionId, Sets, Symbol,
    TerminalId, TerminalSet,
};

/// How many rules one proof may look into.
const PROOF_FUEL: usize = 200;
/// The same for all proofs together.
const TOTAL_FUEL: usize = 200_000;
/// Where an example is cut short.
const EXAMPLE_LENGTH: usize = 100;

/// An alternative that can never win.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shadowed {
    /// What never wins.
    pub production: ProductionId,
    /// The earlier production that matches wherever it does.
    pub by: ProductionId,
    /// A shortest sentence of `production`.
    pub example: Vec<TerminalId>,
}

/// The productions that can never win under [`Method::Peg`](super::Method::Peg), in order.
pub fn shadowed(grammar: &Grammar, sets: &Sets) -> Vec<Shadowed> {
    let shortest = shortest_productions(grammar);
    let mut prover = Prover::new(grammar, sets);
    let mut found = Vec::new();

    for lhs in grammar.nonterminal_ids().filter(|&lhs| sets.reachable(lhs)) {
        // Left-recursive alternatives compete for the next turn of a loop, and the others for its
        // start.
        for looping in [false, true] {
            let skipped = usize::from(looping);
            let mut rivals: Vec<Rival> = Vec::new();
            for &production in grammar.productions_of(lhs) {
                let rhs = &grammar.production(production).rhs;
                if prover.loops(production) != looping || !sets.all_productive(rhs) {
                    continue;
                }

                let goals = prover.push(production, Vec::new(), skipped);
                let (first, nullable) = sets.first_of(&rhs[skipped..]);
                let winner = rivals.iter().find(|rival| {
                    let may_overlap = rival.nullable || first.intersects(&rival.first);
                    may_overlap && prover.proves(&rival.goals, &goals)
                });

                match winner {
                    Some(winner) => found.push(Shadowed {
                        production,
                        by: winner.production,
                        example: spell(grammar, &shortest, rhs),
                    }),
                    None => rivals.push(Rival {
                        production,
                        goals,
                        first,
                        nullable,
                    }),
                }
            }
        }
    }

    found.arrange_by(|shadowed| shadowed.production);
    found
}

/// An earlier alternative, which may shadow later ones.
struct Rival {
    production: ProductionId,
    goals: Vec<Goal>,
    first: TerminalSet,
    nullable: bool,
}

/// The repetitions that take whatever the rest of their production needs, as `"a"*` does in `"a"*
/// "a"`. Each item stands before one, and a production has at most one.
pub fn starved(grammar: &Grammar, sets: &Sets) -> Vec<Item> {
    let mut prover = Prover::new(grammar, sets);
    let mut found = Vec::new();

    for production in grammar.production_ids() {
        let Production { lhs, rhs, .. } = grammar.production(production);
        if !sets.reachable(*lhs) || !sets.all_productive(rhs) {
            continue;
        }

        for (dot, &symbol) in (0..).zip(rhs) {
            let Some(symbol) = repeated(grammar, symbol) else {
                continue;
            };

            let another_turn = Goal {
                symbol,
                floor: None,
            };
            let rest = prover.push(production, Vec::new(), dot as usize + 1);
            if prover.proves(&[another_turn], &rest) {
                found.push(Item { production, dot });
                break;
            }
        }
    }
    found
}

/// The `x` of `x*` or `x+`, which is known to fail where the repetition ends.
fn repeated(grammar: &Grammar, symbol: Symbol) -> Option<Symbol> {
    let sides = |symbol, kind| match symbol {
        Symbol::Nonterminal(id) if grammar.kind(id) == kind => grammar
            .productions_of(id)
            .iter()
            .map(|&id| &grammar.production(id).rhs[..])
            .collect(),
        _ => Vec::new(),
    };

    // The sugar is `S ::= L` or `S ::= L | ε`, and its list is `L ::= L item | item`.
    let (&[&[list]] | &[&[list], []]) = &sides(symbol, NonterminalKind::Sugar)[..] else {
        return None;
    };
    let &[&[_, item], _] = &sides(list, NonterminalKind::List)[..] else {
        return None;
    };
    Some(item)
}

/// A symbol that is still to be matched. Sequences of these are kept last first.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Goal {
    symbol: Symbol,
    /// For the last operand of a production with a level.
    floor: Option<Floor>,
}

/// What may cut an operand short. Goals with different floors can end in different places.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Floor {
    rule: NonterminalId,
    level: u32,
}

/// Proves that one sequence of symbols succeeds wherever another does.
struct Prover<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    /// By nonterminal: whether it succeeds on any input.
    infallible: Vec<bool>,
    /// What is left for the proof under way.
    fuel: usize,
    /// What is left for all proofs.
    reserve: usize,
}

impl<'a> Prover<'a> {
    fn new(grammar: &'a Grammar, sets: &'a Sets) -> Self {
        Self {
            grammar,
            sets,
            infallible: infallible(grammar),
            fuel: 0,
            reserve: TOTAL_FUEL,
        }
    }

    /// Whether `production` is directly left-recursive.
    fn loops(&self, production: ProductionId) -> bool {
        let production = self.grammar.production(production);
        production.rhs.first() == Some(&Symbol::Nonterminal(production.lhs))
    }

    fn has_loop(&self, nonterminal: NonterminalId) -> bool {
        self.grammar
            .productions_of(nonterminal)
            .iter()
            .any(|&production| self.loops(production))
    }

    /// Puts the symbols of `production`, less the first `skipped`, before `goals`.
    fn push(&self, production: ProductionId, mut goals: Vec<Goal>, skipped: usize) -> Vec<Goal> {
        let production = self.grammar.production(production);

        // Only the last symbol, which is pushed first, is read under the level.
        let mut level = production.precedence;
        for &symbol in production.rhs[skipped..].iter().rev() {
            let floor = level
                .take()
                .filter(|_| matches!(symbol, Symbol::Nonterminal(used) if self.has_loop(used)));
            goals.push(Goal {
                symbol,
                floor: floor.map(|level| Floor {
                    rule: production.lhs,
                    level,
                }),
            });
        }
        goals
    }

    fn cannot_fail(&self, goals: &[Goal]) -> bool {
        goals.iter().all(|&goal| {
            matches!(goal.symbol, Symbol::Nonterminal(used) if self.infallible[used.index()])
                && !self.may_refuse(goal)
        })
    }

    /// Whether `goal` fails if a non-associative operator comes after it.
    fn may_refuse(&self, goal: Goal) -> bool {
        goal.floor
            .is_some_and(|floor| is_nonassociative(self.grammar, floor.level))
    }

    /// [`Self::covers`] as a new proof, whose cost comes out of the reserve.
    fn proves(&mut self, earlier: &[Goal], later: &[Goal]) -> bool {
        let allowance = PROOF_FUEL.min(self.reserve);
        self.fuel = allowance;
        let covered = self.covers(earlier, later);
        self.reserve -= allowance - self.fuel;
        covered
    }

    /// Whether `earlier` succeeds wherever `later` does.
    fn covers(&mut self, mut earlier: &[Goal], mut later: &[Goal]) -> bool {
        // Ordered choice is deterministic, so equal goals at one place end at one place.
        while let ([earlier_rest @ .., one], [later_rest @ .., other]) = (earlier, later)
            && one == other
        {
            earlier = earlier_rest;
            later = later_rest;
        }

        if self.cannot_fail(earlier) {
            return true;
        }
        if later.is_empty() || self.fuel == 0 {
            return false;
        }

        self.fuel -= 1;
        self.covers_by_some_alternative(earlier, later)
            || self.covers_every_alternative(earlier, later)
    }

    /// Opens the first symbol of `earlier`, of whose alternatives one must cover `later`.
    fn covers_by_some_alternative(&mut self, earlier: &[Goal], later: &[Goal]) -> bool {
        let Self { grammar, sets, .. } = *self;
        let [
            rest @ ..,
            goal @ Goal {
                symbol: Symbol::Nonterminal(head),
                ..
            },
        ] = earlier
        else {
            return false;
        };

        // Unless the rest cannot fail, it matters just where the head ends, and so which
        // alternative it takes.
        let any_will_do = self.cannot_fail(rest);
        if matches!(grammar.kind(*head), NonterminalKind::Predicate { .. })
            || self.may_refuse(*goal)
            || !any_will_do && self.has_loop(*head)
        {
            return false;
        }

        let later_symbols: Vec<_> = later.iter().rev().map(|goal| goal.symbol).collect();
        let (first, nullable) = sets.first_of(&later_symbols);
        for &production in grammar.productions_of(*head) {
            let (own_first, own_nullable) = sets.first_of(&grammar.production(production).rhs);
            let may_overlap = nullable || own_nullable || own_first.intersects(&first);
            if self.loops(production) || !may_overlap {
                continue;
            }

            // Where the choice matters, the first alternative that might match has to be the one,
            // since ordered choice would not come back to a later one.
            let covered = self.covers(&self.push(production, rest.to_vec(), 0), later);
            if covered || !any_will_do {
                return covered;
            }
        }
        false
    }

    /// Opens the first symbol of `later`, all of whose alternatives must be covered.
    fn covers_every_alternative(&mut self, earlier: &[Goal], later: &[Goal]) -> bool {
        let [
            rest @ ..,
            Goal {
                symbol: Symbol::Nonterminal(head),
                ..
            },
        ] = later
        else {
            return false;
        };

        // Nothing is known of what comes after the start of a loop.
        let rest = if self.has_loop(*head) { &[] } else { rest };
        self.grammar
            .productions_of(*head)
            .iter()
            .all(|&production| {
                self.loops(production)
                    || self.covers(earlier, &self.push(production, rest.to_vec(), 0))
            })
    }
}

/// Marks the nonterminals that succeed on any input.
fn infallible(grammar: &Grammar) -> Vec<bool> {
    let mut marked = vec![false; grammar.nonterminal_count()];
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for production in grammar.productions().iter().rev() {
            let is_marked = |symbol: &Symbol| match symbol {
                Symbol::Terminal(_) => false,
                Symbol::Nonterminal(used) => marked[used.index()],
            };
            if marked[production.lhs.index()] || !production.rhs.iter().all(is_marked) {
                continue;
            }

            let kind = grammar.kind(production.lhs);
            let is_predicate = matches!(kind, NonterminalKind::Predicate { .. });
            let may_refuse = production
                .precedence
                .is_some_and(|level| is_nonassociative(grammar, level));
            if !is_predicate && !may_refuse {
                marked[production.lhs.index()] = true;
                grew = true;
            }
        }
    }
    marked
}

/// How a shortest sentence of a nonterminal is derived.
#[derive(Clone, Copy)]
struct Shortest {
    /// At most `EXAMPLE_LENGTH`.
    length: usize,
    production: ProductionId,
}

/// By nonterminal, for those that are productive.
fn shortest_productions(grammar: &Grammar) -> Vec<Option<Shortest>> {
    let mut shortest = vec![None::<Shortest>; grammar.nonterminal_count()];
    let mut shrank = true;
    while std::mem::take(&mut shrank) {
        for production in grammar.production_ids().rev() {
            let Production { lhs, rhs, .. } = grammar.production(production);
            let length = rhs.iter().try_fold(0, |total, symbol| match symbol {
                Symbol::Terminal(_) => Some(total + 1),
                Symbol::Nonterminal(used) => Some(total + shortest[used.index()]?.length),
            });
            let Some(length) = length.map(|length| length.min(EXAMPLE_LENGTH)) else {
                continue;
            };

            if shortest[lhs.index()].is_none_or(|known| length < known.length) {
                shortest[lhs.index()] = Some(Shortest { length, production });
                shrank = true;
            }
        }
    }
    shortest
}

/// A shortest sentence of `symbols`, cut off at `EXAMPLE_LENGTH`.
fn spell(grammar: &Grammar, shortest: &[Option<Shortest>], symbols: &[Symbol]) -> Vec<TerminalId> {
    let mut sentence = Vec::new();
    let mut pending = Vec::from_iter(symbols.iter().rev());
    while sentence.len() < EXAMPLE_LENGTH
        && let Some(&symbol) = pending.pop()
    {
        match symbol {
            Symbol::Terminal(terminal) => sentence.push(terminal),
            Symbol::Nonterminal(used) => {
                // An empty phrase can have a tree of any size, so it is not walked.
                if let Some(way) = shortest[used.index()].filter(|way| way.length > 0) {
                    pending.extend(grammar.production(way.production).rhs.iter().rev());
                }
            }
        }
    }
    sentence
}
