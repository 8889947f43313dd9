//! Looks for one input with two trees: the unifying counterexample of Isradisaikul and Myers
//! (2015).
//!
//! Two derivations grow outwards from the two items, and must spell the same symbols on both sides
//! of the dot until they end as one nonterminal. Unlike the paper's, they do not track states,
//! which saves trying every predecessor of each. A candidate is instead completed to a whole input
//! and replayed on the automaton, which also drops those that precedence or greed has ruled out.

mod rows;

pub(super) use rows::Outlook;

use super::context::Climber;
use super::frontier::{Frontier, Visits, mix};
use super::reading::Spine;
use super::yields::{MAX_LOOKAHEAD, Yields};
use super::{Clash, Event, Explainer, Reading};
use crate::{Item, NonterminalId, ProductionId, Symbol};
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
        let (nodes, frontier, visits, yields) = Default::default();
        let rows = Rows::new(&self.outlook);
        let mut search = Search {
            explainer: self,
            clashes,
            rows,
            nodes,
            frontier,
            visits,
            yields,
            steps: 0,
        };
        for clash in 0..clashes.len() {
            search.seed(clash);
        }
        let outcome = search.run(budget);
        let Ambiguity::NotFound(clash) = &outcome else {
            return outcome;
        };
        let has_declarations = !self.routes.automaton.settlements.is_empty();
        let examples = self.shared_prefix(clash).into_iter().flatten();
        let mut proofs = examples.filter_map(|example| self.reparse(&example, clashes, budget / 4));
        proofs
            .next()
            .or_else(|| has_declarations.then(|| self.enumerate(clashes, budget / 2))?)
            .unwrap_or(outcome)
    }
}

struct Search<'a> {
    explainer: &'a Explainer<'a>,
    clashes: &'a [Clash],
    rows: Rows<'a>,
    nodes: Vec<Node>,
    frontier: Frontier,
    visits: Visits,
    /// One for each lookahead token that a candidate has had.
    yields: Vec<Yields<'a>>,
    steps: usize,
}

#[derive(Clone, Copy)]
struct Node {
    sides: [Side; 2],
    clash: usize,
    /// The symbols after the dot that both sides have spelled.
    taken: Row,
    /// How many of those are tokens, up to the first that is not.
    agreed: usize,
    /// Of the moves so far and of the symbols that both sides have spelled.
    cost: u32,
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

/// A number is a side.
#[derive(Clone, Copy)]
enum Move {
    /// Both sides spell their next symbol.
    Take,
    /// A finished side becomes the symbol after this item's dot.
    Climb(usize, Item),
    /// A side replaces its next symbol with this production.
    Expand(usize, ProductionId),
    /// A side's next symbol is empty.
    Vanish(usize),
}

impl Search<'_> {
    fn seed(&mut self, clash: usize) {
        let (grammar, items) = (self.explainer.grammar, self.clashes[clash].items);
        let blank = Side {
            lhs: NonterminalId(0),
            ahead: EMPTY,
            owed: EMPTY,
        };
        let node = Node {
            sides: [blank; 2],
            clash,
            taken: EMPTY,
            agreed: 0,
            cost: 0,
            origin: None,
        };
        let first = self.enter(node, 0, items[0], grammar.rest(items[0]));
        if let Some(both) =
            first.and_then(|node| self.enter(node, 1, items[1], grammar.rest(items[1])))
        {
            self.add(both);
        }
    }

    fn run(&mut self, budget: usize) -> Ambiguity {
        let mut longest: Option<Node> = None;
        while let Some(index) = self.frontier.pop().filter(|_| self.steps < budget) {
            let node = self.nodes[index];
            let [first, second] = node.sides;
            let finished = first.ahead == EMPTY && second.ahead == EMPTY;
            if finished && first.lhs == second.lhs && first.owed == second.owed {
                if let Some(readings) = self.complete(index) {
                    return Ambiguity::Proved {
                        clash: self.clashes[node.clash].clone(),
                        readings,
                    };
                }
            } else if self.visits.admit(self.fingerprint(&node), 1) {
                if node.agreed.min(MAX_LOOKAHEAD) > longest.map_or(0, |longest| longest.agreed) {
                    longest = Some(node);
                }
                self.grow(index);
            }
        }
        let mut clash = self.clashes[longest.map_or(0, |node| node.clash)].clone();
        if let Some(Node { taken, agreed, .. }) =
            longest.filter(|node| node.agreed > clash.lookahead.len())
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
        Ambiguity::NotFound(clash)
    }

    fn fingerprint(&self, node: &Node) -> u64 {
        let mut fingerprint = if node.taken == EMPTY {
            (node.clash as u64 + 1) << 8
        } else {
            node.agreed.min(MAX_LOOKAHEAD) as u64
        };
        for side in &node.sides {
            fingerprint = mix(fingerprint, u64::from(side.lhs.0) << 32);
            fingerprint = mix(
                mix(fingerprint, self.rows[side.ahead].fingerprint),
                self.rows[side.owed].fingerprint,
            );
        }
        fingerprint
    }

    fn grow(&mut self, index: usize) {
        let sides = self.nodes[index].sides;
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
                        let mut node = self.child(index, Move::Vanish(side));
                        node.sides[side].ahead = self.rows[sides[side].ahead].next;
                        self.add(node);
                    }
                    if other.is_some() && (side == 0 || other != heads[side]) {
                        self.expand(index, side, head, other == heads[side]);
                    }
                }
                (Some(Symbol::Terminal(_)), _) => {}
            }
        }
    }

    fn take(&mut self, index: usize) {
        let mut node = self.child(index, Move::Take);
        let symbol = self.rows[node.sides[0].ahead].symbol;
        let (lookahead, sets) = (self.clashes[node.clash].lookahead[0], self.explainer.sets);
        match symbol {
            Symbol::Nonterminal(head)
                if node.taken == EMPTY && !sets.first(head).contains(lookahead) =>
            {
                return;
            }
            Symbol::Terminal(head) if node.taken == EMPTY && head != lookahead => return,
            Symbol::Terminal(_) if self.rows[node.taken].length == node.agreed => node.agreed += 1,
            _ => {}
        }
        node.taken = self.rows.prepend(&[symbol], node.taken);
        node.cost += self.explainer.outlook.weight(symbol);
        for side in &mut node.sides {
            side.ahead = self.rows[side.ahead].next;
        }
        self.add(node);
    }

    fn expand(&mut self, index: usize, side: usize, head: NonterminalId, could_take: bool) {
        let (grammar, outlook) = (self.explainer.grammar, &self.explainer.outlook);
        let wanted = self.next_tokens(&self.nodes[index], 1 - side);
        for &id in grammar.productions_of(head) {
            if outlook.production_first[id.index()] & wanted != 0 {
                let mut node = self.child(index, Move::Expand(side, id));
                let rest = self.rows[node.sides[side].ahead].next;
                node.sides[side].ahead = self.rows.prepend(&grammar.production(id).rhs, rest);
                node.cost += if could_take {
                    rows::TOKEN_WEIGHT / 2
                } else {
                    0
                };
                self.add(node);
            }
        }
    }

    fn climb(&mut self, index: usize, side: usize) {
        let (grammar, outlook) = (self.explainer.grammar, &self.explainer.outlook);
        let wanted = self.next_tokens(&self.nodes[index], 1 - side);
        for &(item, next) in &outlook.uses[self.nodes[index].sides[side].lhs.index()] {
            if next & wanted != 0
                && let Some(node) = self.enter(
                    self.child(index, Move::Climb(side, item)),
                    side,
                    item,
                    &grammar.rest(item)[1..],
                )
            {
                self.add(node);
            }
        }
    }

    /// Makes `item` the outermost of a side, unless the symbols before its dot are not those that
    /// the side owes.
    fn enter(&mut self, mut node: Node, side: usize, item: Item, ahead: &[Symbol]) -> Option<Node> {
        self.steps += 1;
        let production = self.explainer.grammar.production(item.production);
        let (mut before, mut owed) = (&production.rhs[..item.dot as usize], node.sides[side].owed);
        while let ([earlier @ .., last], Some(expected)) = (before, self.rows.head(owed)) {
            if *last != expected {
                return None;
            }
            (before, owed) = (earlier, self.rows[owed].next);
        }
        if !before.is_empty() {
            let mut debt = self.rows.symbols(node.sides[1 - side].owed);
            for &symbol in before.iter().rev() {
                debt.push(symbol);
                node.cost += self.explainer.outlook.weight(symbol);
            }
            node.sides[1 - side].owed = self.rows.prepend(&debt, EMPTY);
        }
        node.sides[side] = Side {
            lhs: production.lhs,
            ahead: self.rows.prepend(ahead, EMPTY),
            owed,
        };
        Some(node)
    }

    fn child(&self, index: usize, step: Move) -> Node {
        Node {
            origin: Some((index, step)),
            cost: self.nodes[index].cost + 1,
            ..self.nodes[index]
        }
    }

    /// The tokens that a side could spell next.
    fn next_tokens(&self, node: &Node, side: usize) -> u128 {
        let Side { lhs, ahead, .. } = node.sides[side];
        let ahead = &self.rows[ahead];
        let next = if ahead.nullable {
            ahead.first | self.explainer.outlook.follow[lhs.index()]
        } else {
            ahead.first
        };
        if node.taken == EMPTY {
            next & rows::bit(self.clashes[node.clash].lookahead[0])
        } else {
            next
        }
    }

    fn add(&mut self, node: Node) {
        self.steps += 1;
        if node.cost < COST_LIMIT && self.next_tokens(&node, 0) & self.next_tokens(&node, 1) != 0 {
            let ahead = self.rows[node.sides[0].ahead]
                .weight
                .max(self.rows[node.sides[1].ahead].weight);
            let owed = self.rows[node.sides[0].owed].weight + self.rows[node.sides[1].owed].weight;
            self.frontier
                .push(node.cost + ahead + owed / 4, self.nodes.len());
            self.nodes.push(node);
        }
    }

    /// Puts two finished sides into a whole input that the declarations allow.
    fn complete(&mut self, index: usize) -> Option<[Reading; 2]> {
        let (node, explainer) = (self.nodes[index], self.explainer);
        let clash = &self.clashes[node.clash];
        let lookahead = &clash.lookahead[..1];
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
        let path = std::iter::successors(node.origin, |&(parent, _)| self.nodes[parent].origin);
        let moves: Vec<_> = path.map(|(_, step)| step).collect();
        self.steps += CANDIDATE;
        let spines = [
            replay(&moves, 0, clash.items[0], yields)?,
            replay(&moves, 1, clash.items[1], yields)?,
        ];
        let mut climber = Climber::from_phrase(
            explainer,
            yields,
            node.sides[0].lhs,
            usize::from(node.taken != EMPTY),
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

/// The derivation of one side, from the moves in reverse order, unless it is too long to show.
fn replay(moves: &[Move], side: usize, item: Item, yields: &Yields) -> Option<Spine> {
    let (grammar, mut spine) = (
        yields.grammar,
        Spine {
            items: vec![item],
            after: Vec::new(),
        },
    );
    // The productions under way, each with the symbols that it has yet to spell.
    let mut open = vec![(item.production, grammar.rest(item))];
    let mut matched = 0;
    for step in moves.iter().rev().map(Some).chain([None]) {
        while let Some(&(production, [])) = open.last() {
            spine.after.push(Event::Reduce(production));
            open.pop();
        }
        let mut next_symbol = || {
            let (_, rest) = open.last_mut()?;
            let (next, later) = rest.split_at(1);
            *rest = later;
            Some(next)
        };
        let (symbol, positions) = match step {
            Some(Move::Take) => (next_symbol()?, (std::mem::replace(&mut matched, 1), 1)),
            Some(&Move::Vanish(mover)) if mover == side => (next_symbol()?, (0, 0)),
            Some(&Move::Expand(mover, id)) if mover == side => {
                next_symbol()?;
                open.push((id, &grammar.production(id).rhs));
                continue;
            }
            Some(&Move::Climb(mover, outer)) if mover == side => {
                spine.items.push(outer);
                open.push((outer.production, &grammar.rest(outer)[1..]));
                continue;
            }
            _ => continue,
        };
        if yields.across(symbol, positions.0)[positions.1] >= super::yields::NEVER {
            return None;
        }
        yields.spell(symbol, positions, &mut spine.after);
    }
    Some(spine)
}
