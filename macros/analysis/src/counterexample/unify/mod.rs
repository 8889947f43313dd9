//! Looks for one input with two trees: the unifying counterexample of Isradisaikul and Myers
//! (2015).
//!
//! ```text
//! e ::= e "+" e | "1";
//! ```
//!
//! The item `e "+" e •` is finished, so it climbs into `e • "+" e`. Both sides then take `"+" e`.
//! The other side climbs into `e "+" e •`, and both have made an `e` of `e "+" e • "+" e`.
//!
//! Two derivations grow outwards from the two items, and must spell the same symbols on both sides
//! of the dot until they end as one nonterminal. Unlike the paper's, they do not track states,
//! which saves trying every predecessor of each. A candidate is instead completed to a whole input
//! and replayed on the automaton, which also drops those that precedence or greed has ruled out.

mod replay;
mod rows;

pub(super) use rows::Outlook;

use super::context::Climber;
use super::frontier::{Frontier, Visits, mix};

use super::yields::{MAX_LOOKAHEAD, Yields};
use super::{Clash, Explainer, Reading};
use crate::{Item, NonterminalId, ProductionId, Symbol};
use replay::{Move, replay};
use rows::{EMPTY, Row, Rows};

/// Where a candidate is given up. A step costs more the longer its rows are, and right recursion
/// grows them for ever.
const COST_LIMIT: u32 = 80 * rows::TOKEN_WEIGHT;
/// The steps charged for completing and replaying a candidate.
const CANDIDATE: usize = 100;

/// What the search for an ambiguity came to.
#[derive(Clone, Debug)]
pub enum Ambiguity {
    /// One input has two trees.
    Proved {
        /// The clash that they pass through.
        clash: Clash,
        /// One through each of its items.
        readings: [Reading; 2],
    },
    /// None was found, which proves nothing. This is the clash whose items agreed for longest, and
    /// its lookahead holds up to four of the tokens on which they did.
    NotFound(Clash),
}

impl Explainer<'_> {
    /// Searches from all of `clashes` at once, for about `budget` steps. There must be one, and
    /// earlier ones win ties.
    pub fn ambiguity(&self, clashes: &[Clash], budget: usize) -> Ambiguity {
        let outcome = Search::new(self, clashes, Wanted::Any).run(budget);
        let Ambiguity::NotFound(clash) = &outcome else {
            return outcome;
        };

        // Two cheaper searches find some of what that one misses.
        let has_declarations = !self.routes.automaton.settlements.is_empty();
        let examples = self.shared_prefix(clash).into_iter().flatten();
        let mut proofs = examples.filter_map(|example| self.reparse(&example, clashes, budget / 4));
        proofs
            .next()
            .or_else(|| has_declarations.then(|| self.enumerate(clashes, budget / 2))?)
            .unwrap_or(outcome)
    }

    /// Like [`Self::ambiguity`], but passes over readings between which `#[prefer]` can choose.
    pub fn unsettled_ambiguity(&self, clashes: &[Clash], budget: usize) -> Ambiguity {
        let mut search = Search::new(self, clashes, Wanted::Unsettled);

        // The budget comes on top of the seeds, however many there are.
        search.run(search.steps + budget)
    }

    /// Like [`Self::unsettled_ambiguity`], but looks only for readings of which one has more
    /// preferred productions, and passes over those that `accepts` does not.
    pub fn settled_ambiguity(
        &self,
        clashes: &[Clash],
        budget: usize,
        accepts: &dyn Fn(&[Reading; 2]) -> bool,
    ) -> Ambiguity {
        let mut search = Search::new(self, clashes, Wanted::Settled(accepts));
        search.run(search.steps + budget)
    }
}

/// Which ambiguities end a search.
#[derive(Clone, Copy)]
enum Wanted<'a> {
    Any,
    /// Those whose readings have their preferred phrases in the same places. Equal numbers are not
    /// enough: two settled ambiguities in one input give a pair of readings that each win one.
    Unsettled,
    /// Those with more preferred productions in one reading, if the function accepts them.
    Settled(&'a dyn Fn(&[Reading; 2]) -> bool),
}

struct Search<'a> {
    explainer: &'a Explainer<'a>,
    clashes: &'a [Clash],
    wanted: Wanted<'a>,
    rows: Rows<'a>,
    pairs: Vec<Pair>,
    frontier: Frontier,
    visits: Visits,
    /// One for each lookahead token that a candidate has had.
    yields: Vec<Yields<'a>>,
    steps: usize,
}

/// Two derivations under way, one from each item of a clash.
#[derive(Clone, Copy)]
struct Pair {
    sides: [Side; 2],
    clash: usize,
    /// The symbols after the dot that both sides have spelled.
    taken: Row,
    /// How many of those are tokens, up to the first that is not.
    agreed: usize,
    /// Of the moves so far and of the symbols that both sides have spelled.
    cost: u32,
    /// How many more preferred productions the first side has, if the search cares.
    lead: i32,
    origin: Option<(usize, Move)>,
}

/// One derivation.
#[derive(Clone, Copy)]
struct Side {
    /// What its outermost production makes.
    lhs: NonterminalId,
    /// What it has yet to spell after the dot.
    ahead: Row,
    /// The symbols before its start that the other side has already spelled, nearest first.
    owed: Row,
}

impl<'a> Search<'a> {
    fn new(explainer: &'a Explainer<'a>, clashes: &'a [Clash], wanted: Wanted<'a>) -> Self {
        let mut search = Self {
            explainer,
            clashes,
            wanted,
            rows: Rows::new(&explainer.outlook),
            pairs: Vec::new(),
            frontier: Frontier::default(),
            visits: Visits::default(),
            yields: Vec::new(),
            steps: 0,
        };
        for clash in 0..clashes.len() {
            search.seed(clash);
        }
        search
    }

    fn seed(&mut self, clash: usize) {
        let grammar = self.explainer.grammar;
        let items = self.clashes[clash].items;
        let blank = Side {
            lhs: NonterminalId(0),
            ahead: EMPTY,
            owed: EMPTY,
        };
        let pair = Pair {
            sides: [blank; 2],
            clash,
            taken: EMPTY,
            agreed: 0,
            cost: 0,
            lead: 0,
            origin: None,
        };

        let first = self.enter(pair, 0, items[0], grammar.rest(items[0]));
        if let Some(both) =
            first.and_then(|pair| self.enter(pair, 1, items[1], grammar.rest(items[1])))
        {
            self.add(both);
        }
    }

    fn run(&mut self, budget: usize) -> Ambiguity {
        let mut longest: Option<Pair> = None;
        while let Some(index) = self.frontier.pop().filter(|_| self.steps < budget) {
            let pair = self.pairs[index];
            let [first, second] = pair.sides;
            let finished = first.ahead == EMPTY && second.ahead == EMPTY;

            // At most one side owes symbols, so equal debts mean that neither does.
            if finished && first.lhs == second.lhs && first.owed == second.owed {
                if (pair.lead != 0) == matches!(self.wanted, Wanted::Settled(_))
                    && let Some(readings) = self.complete(index)
                    && self.wants(&readings)
                {
                    return Ambiguity::Proved {
                        clash: self.clashes[pair.clash].clone(),
                        readings,
                    };
                }
            } else if self.visits.admit(self.fingerprint(&pair), 1) {
                if pair.agreed.min(MAX_LOOKAHEAD) > longest.map_or(0, |longest| longest.agreed) {
                    longest = Some(pair);
                }
                self.grow(index);
            }
        }

        Ambiguity::NotFound(self.closest_clash(longest))
    }

    fn wants(&self, readings: &[Reading; 2]) -> bool {
        let phrases = |side: usize| readings[side].preferred_phrases(self.explainer.grammar);
        match self.wanted {
            Wanted::Any => true,
            Wanted::Unsettled => phrases(0) == phrases(1),
            Wanted::Settled(accepts) => accepts(readings),
        }
    }

    /// What a pair's lead gains when `side` uses `production`.
    fn gain(&self, side: usize, production: ProductionId) -> i32 {
        let is_preferred = self.explainer.grammar.production(production).preferred;
        if !is_preferred || matches!(self.wanted, Wanted::Any) {
            return 0;
        }
        if side == 0 { 1 } else { -1 }
    }

    /// The clash of the pair that agreed for longest, with the tokens on which it did.
    fn closest_clash(&self, longest: Option<Pair>) -> Clash {
        let mut clash = self.clashes[longest.map_or(0, |pair| pair.clash)].clone();
        if let Some(Pair { taken, agreed, .. }) =
            longest.filter(|pair| pair.agreed > clash.lookahead.len())
        {
            let terminal = |symbol| {
                if let Symbol::Terminal(terminal) = symbol {
                    Some(terminal)
                } else {
                    None
                }
            };
            clash.lookahead = self
                .rows
                .symbols(taken)
                .into_iter()
                .rev()
                .take(agreed)
                .filter_map(terminal)
                .collect();
        }

        clash
    }

    fn fingerprint(&self, pair: &Pair) -> u64 {
        // Until a symbol is taken, the clash decides which token must come. After that, pairs from
        // different clashes go on alike, and only one of them needs following.
        let mut fingerprint = if pair.taken == EMPTY {
            (pair.clash as u64 + 1) << 8
        } else {
            pair.agreed.min(MAX_LOOKAHEAD) as u64
        };
        if pair.lead != 0 {
            fingerprint = mix(fingerprint, (pair.lead as u64) << 32);
        }
        for side in &pair.sides {
            fingerprint = mix(fingerprint, u64::from(side.lhs.0) << 32);
            fingerprint = mix(
                mix(fingerprint, self.rows[side.ahead].fingerprint),
                self.rows[side.owed].fingerprint,
            );
        }
        fingerprint
    }

    fn grow(&mut self, index: usize) {
        let sides = self.pairs[index].sides;
        let heads = [
            self.rows.head(sides[0].ahead),
            self.rows.head(sides[1].ahead),
        ];
        if heads[0].is_some() && heads[0] == heads[1] {
            self.take(index);
        }

        for side in 0..2 {
            match (heads[side], heads[1 - side]) {
                // A side that owes symbols must climb some time, so it may as well be first.
                (None, None) if sides[1 - side].owed != EMPTY => {}
                (None, _) => self.climb(index, side),
                (Some(Symbol::Nonterminal(head)), other) => {
                    if self.explainer.sets.nullable(head) {
                        let mut pair = self.child(index, Move::Vanish(side));
                        pair.sides[side].ahead = self.rows[sides[side].ahead].next;
                        self.add(pair);
                    }

                    // Where both sides have the same head, only the first is expanded. The second
                    // gets its turn in the pairs that this makes.
                    if other.is_some() && (side == 0 || other != heads[side]) {
                        self.expand(index, side, head, other == heads[side]);
                    }
                }
                (Some(Symbol::Terminal(_)), _) => {}
            }
        }
    }

    fn take(&mut self, index: usize) {
        let mut pair = self.child(index, Move::Take);
        let symbol = self.rows[pair.sides[0].ahead].symbol;
        let lookahead = self.clashes[pair.clash].lookahead[0];
        let sets = self.explainer.sets;

        // What comes right after the dot must begin with the token of the clash.
        match symbol {
            Symbol::Nonterminal(head)
                if pair.taken == EMPTY && !sets.first(head).contains(lookahead) =>
            {
                return;
            }
            Symbol::Terminal(head) if pair.taken == EMPTY && head != lookahead => return,
            Symbol::Terminal(_) if self.rows[pair.taken].length == pair.agreed => pair.agreed += 1,
            _ => {}
        }

        pair.taken = self.rows.prepend(&[symbol], pair.taken);
        pair.cost += self.explainer.outlook.weight(symbol);
        for side in &mut pair.sides {
            side.ahead = self.rows[side.ahead].next;
        }
        self.add(pair);
    }

    fn expand(&mut self, index: usize, side: usize, head: NonterminalId, could_take: bool) {
        let grammar = self.explainer.grammar;
        let outlook = &self.explainer.outlook;
        let wanted = self.next_tokens(&self.pairs[index], 1 - side);

        for &id in grammar.productions_of(head) {
            if outlook.production_first[id.index()] & wanted != 0 {
                let mut pair = self.child(index, Move::Expand(side, id));
                let rest = self.rows[pair.sides[side].ahead].next;
                pair.sides[side].ahead = self.rows.prepend(&grammar.production(id).rhs, rest);
                pair.lead += self.gain(side, id);

                // Opening a symbol that both sides could take whole seldom helps, so it waits.
                pair.cost += if could_take {
                    rows::TOKEN_WEIGHT / 2
                } else {
                    0
                };
                self.add(pair);
            }
        }
    }

    fn climb(&mut self, index: usize, side: usize) {
        let grammar = self.explainer.grammar;
        let outlook = &self.explainer.outlook;
        let wanted = self.next_tokens(&self.pairs[index], 1 - side);

        for &(item, next) in &outlook.uses[self.pairs[index].sides[side].lhs.index()] {
            if next & wanted != 0
                && let Some(pair) = self.enter(
                    self.child(index, Move::Climb(side, item)),
                    side,
                    item,
                    &grammar.rest(item)[1..],
                )
            {
                self.add(pair);
            }
        }
    }

    /// Makes `item` the outermost of a side, unless the symbols before its dot are not those that
    /// the side owes.
    fn enter(&mut self, mut pair: Pair, side: usize, item: Item, ahead: &[Symbol]) -> Option<Pair> {
        self.steps += 1;
        let production = self.explainer.grammar.production(item.production);
        let mut before = &production.rhs[..item.dot as usize];
        let mut owed = pair.sides[side].owed;

        while let ([earlier @ .., last], Some(expected)) = (before, self.rows.head(owed)) {
            if *last != expected {
                return None;
            }
            before = earlier;
            owed = self.rows[owed].next;
        }

        // What this side has read beyond its debt, the other side now owes.
        if !before.is_empty() {
            let mut debt = self.rows.symbols(pair.sides[1 - side].owed);
            for &symbol in before.iter().rev() {
                debt.push(symbol);
                pair.cost += self.explainer.outlook.weight(symbol);
            }
            pair.sides[1 - side].owed = self.rows.prepend(&debt, EMPTY);
        }

        pair.lead += self.gain(side, item.production);
        pair.sides[side] = Side {
            lhs: production.lhs,
            ahead: self.rows.prepend(ahead, EMPTY),
            owed,
        };
        Some(pair)
    }

    fn child(&self, index: usize, step: Move) -> Pair {
        Pair {
            origin: Some((index, step)),
            cost: self.pairs[index].cost + 1,
            ..self.pairs[index]
        }
    }

    /// The tokens that a side could spell next.
    fn next_tokens(&self, pair: &Pair, side: usize) -> u128 {
        let Side { lhs, ahead, .. } = pair.sides[side];
        let ahead = &self.rows[ahead];
        let next = if ahead.nullable {
            ahead.first | self.explainer.outlook.follow[lhs.index()]
        } else {
            ahead.first
        };

        if pair.taken == EMPTY {
            next & rows::bit(self.clashes[pair.clash].lookahead[0])
        } else {
            next
        }
    }

    fn add(&mut self, pair: Pair) {
        self.steps += 1;
        if pair.cost < COST_LIMIT && self.next_tokens(&pair, 0) & self.next_tokens(&pair, 1) != 0 {
            // Both sides must spell the same symbols, so the heavier row estimates what is left. A
            // debt was charged when it arose, and here only holds the pair back a little.
            let ahead = self.rows[pair.sides[0].ahead]
                .weight
                .max(self.rows[pair.sides[1].ahead].weight);
            let owed = self.rows[pair.sides[0].owed].weight + self.rows[pair.sides[1].owed].weight;
            self.frontier
                .push(pair.cost + ahead + owed / 4, self.pairs.len());
            self.pairs.push(pair);
        }
    }

    /// Puts two finished sides into a whole input that the declarations allow.
    fn complete(&mut self, index: usize) -> Option<[Reading; 2]> {
        let pair = self.pairs[index];
        let explainer = self.explainer;
        let clash = &self.clashes[pair.clash];
        let lookahead = &clash.lookahead[..1];

        // The table for a lookahead costs a pass over the grammar, so candidates share it.
        let known = self
            .yields
            .iter()
            .position(|yields| yields.lookahead == lookahead)
            .unwrap_or_else(|| {
                self.yields
                    .push(explainer.shortest.beginning_with(lookahead));
                self.yields.len() - 1
            });
        let yields = &self.yields[known];

        let path = std::iter::successors(pair.origin, |&(parent, _)| self.pairs[parent].origin);
        let moves: Vec<_> = path.map(|(_, step)| step).collect();
        self.steps += CANDIDATE;
        let spines = [
            replay(&moves, 0, clash.items[0], yields)?,
            replay(&moves, 1, clash.items[1], yields)?,
        ];

        // If the sides have taken nothing, the token of the clash must come from the context.
        let mut climber = Climber::from_phrase(
            explainer,
            yields,
            pair.sides[0].lhs,
            usize::from(pair.taken != EMPTY),
        );
        let completed =
            |[links, _]: [Vec<_>; 2]| spines.clone().map(|spine| spine.finish(&links, yields));
        let found = climber.by_ref().map(completed).find(|[first, second]| {
            first.events != second.events && explainer.allows(first) && explainer.allows(second)
        });

        self.steps += climber.steps();
        found
    }
}
