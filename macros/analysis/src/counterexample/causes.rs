//! Sorts the conflicts of a parser into the few mistakes behind them, so that each is searched and
//! told once.

use crate::lr::{Automaton, StateId};
use crate::sorted::Arrange;
use crate::{
    Grammar, Item, NonterminalKind, Sets, Symbol, TerminalId, TerminalSet, graph, topdown,
};

/// How many earlier reductions of one conflict each reduction clashes with. All pairs would be
/// quadratic.
const EARLIER_REDUCTIONS: usize = 3;

/// How a production takes part in a clash. Only clashes in which it has the same role share a
/// cause.
#[derive(Clone, Copy)]
enum Role {
    Operator,
    Ends,
    GoesOn,
    Other,
}

const ROLES: usize = Role::Other as usize + 1;

/// Two items between which a parser cannot choose.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Clash {
    /// If only one of them is at its end, it is the first.
    pub items: [Item; 2],
    /// Tokens that both allow next. There is at least one.
    pub lookahead: Vec<TerminalId>,
    /// The state, for a bottom-up parser.
    pub state: Option<StateId>,
    /// The position of its conflict among the parser's.
    pub conflict: usize,
}

/// Clashes that one edit is likely to remove.
#[derive(Clone, Debug)]
pub struct Cause {
    /// Sorted, with one for each pair of items and lookahead.
    pub clashes: Vec<Clash>,
    /// The positions of its conflicts among the parser's, sorted.
    pub conflicts: Vec<usize>,
    /// Whether some are about which operator gets an operand.
    pub between_operators: bool,
}

impl Clash {
    /// The clash of a top-down parser's conflict, which is at position `index`.
    pub fn top_down(grammar: &Grammar, index: usize, conflict: &topdown::Conflict) -> Self {
        let mut items = [conflict.first, conflict.second];
        items.arrange_by(|&item| !grammar.rest(item).is_empty());
        Self {
            items,
            lookahead: conflict.lookahead.clone(),
            state: None,
            conflict: index,
        }
    }

    /// Whether it is between ending a production and going on with one.
    pub fn is_shift_reduce(&self, grammar: &Grammar) -> bool {
        grammar.rest(self.items[0]).is_empty() && !grammar.rest(self.items[1]).is_empty()
    }
}

/// Tells the clashes over which operator gets an operand.
struct Operators<'a> {
    grammar: &'a Grammar,
    /// By nonterminal, the tokens that can come next in a production that begins with it.
    tokens: Vec<TerminalSet>,
    /// By production, whether it ends in an operand that can begin with the production itself.
    takes_operand: Vec<Option<bool>>,
    /// By nonterminal, those that stand first in its productions.
    corners: Vec<Vec<usize>>,
}

impl<'a> Operators<'a> {
    fn new(grammar: &'a Grammar, sets: &Sets) -> Self {
        let mut tokens =
            vec![TerminalSet::new(grammar.terminal_count()); grammar.nonterminal_count()];
        let mut corners = vec![Vec::new(); grammar.nonterminal_count()];

        for production in grammar.productions() {
            if let [Symbol::Nonterminal(operand), rest @ ..] = &production.rhs[..] {
                sets.add_first_of(rest, &mut tokens[operand.index()]);
                corners[production.lhs.index()].push(operand.index());
            }
        }

        Self {
            grammar,
            tokens,
            takes_operand: vec![None; grammar.productions().len()],
            corners,
        }
    }

    /// Whether one item ends in an operand, and the other would take that operand for itself.
    fn compete(&mut self, clash: &Clash) -> bool {
        let grammar = self.grammar;
        let [first, second] = clash.items;
        let ending = grammar.production(first.production);
        let going = grammar.production(second.production);
        let [_, .., last @ Symbol::Nonterminal(operand)] = ending.rhs[..] else {
            return false;
        };

        clash.is_shift_reduce(grammar)
            && grammar.kind(operand) == NonterminalKind::Rule
            && self.tokens[operand.index()].contains(clash.lookahead[0])
            && (second.dot == 0 || second.dot == 1 && going.rhs[0] == last)
            && *self.takes_operand[first.production.index()].get_or_insert_with(|| {
                graph::reachable(&self.corners, [operand.index()])[ending.lhs.index()]
            })
    }
}

/// The clashes of an automaton's conflicts. Each reduction clashes with every item that shifts, and
/// with a few reductions before it.
pub fn clashes(grammar: &Grammar, automaton: &Automaton) -> Vec<Clash> {
    let mut clashes = Vec::new();

    for (position, conflict) in automaton.conflicts.iter().enumerate() {
        let mut add = |items| {
            clashes.push(Clash {
                items,
                lookahead: vec![conflict.terminal],
                state: Some(conflict.state),
                conflict: position,
            })
        };

        // The items that can take the token are, one step on, the kernel of the state after it.
        let state = &automaton.states[conflict.state.index()];
        let shifted = match state.transition(Symbol::Terminal(conflict.terminal)) {
            Some(target) if conflict.shift => &automaton.states[target.index()].kernel[..],
            _ => &[],
        };

        for (index, &reduction) in conflict.reductions.iter().enumerate() {
            for item in shifted {
                add([grammar.end_of(reduction), item.retreated()]);
            }
            for &earlier in &conflict.reductions[..index.min(EARLIER_REDUCTIONS)] {
                add([grammar.end_of(earlier), grammar.end_of(reduction)]);
            }
        }
    }

    clashes
}

/// Groups clashes of one kind that have an item in common, and those of one conflict. The causes
/// come in the order of their first productions.
pub fn causes(grammar: &Grammar, sets: &Sets, mut clashes: Vec<Clash>) -> Vec<Cause> {
    let mut operators = Operators::new(grammar, sets);
    clashes.arrange();

    // The nodes are the conflicts, and then each production once for each role.
    let conflict_count = clashes
        .iter()
        .map(|clash| clash.conflict + 1)
        .max()
        .unwrap_or(0);
    let mut edges = vec![Vec::new(); conflict_count + ROLES * grammar.productions().len()];
    for clash in &clashes {
        let roles = match (operators.compete(clash), clash.is_shift_reduce(grammar)) {
            (true, _) => [Role::Operator; 2],
            (false, true) => [Role::Ends, Role::GoesOn],
            (false, false) => [Role::Other; 2],
        };
        for (item, role) in clash.items.iter().zip(roles) {
            let node = conflict_count + ROLES * item.production.index() + role as usize;
            edges[clash.conflict].push(node);
            edges[node].push(clash.conflict);
        }
    }

    // Each connected part of that graph is one cause.
    let components = graph::components(&edges);
    let mut positions = vec![None; components.members.len()];
    let mut causes: Vec<Cause> = Vec::new();
    for clash in clashes {
        let component = components.of[clash.conflict];
        let position = *positions[component].get_or_insert_with(|| {
            let conflicts = components.members[component]
                .iter()
                .copied()
                .filter(|&node| node < conflict_count);
            causes.push(Cause {
                clashes: Vec::new(),
                conflicts: conflicts.collect(),
                between_operators: false,
            });
            causes.len() - 1
        });
        causes[position].between_operators |= operators.compete(&clash);

        // The clashes are sorted, so those that differ only in their state are neighbours.
        let known = &mut causes[position].clashes;
        if known
            .last()
            .is_none_or(|last| last.items != clash.items || last.lookahead != clash.lookahead)
        {
            known.push(clash);
        }
    }

    causes
}
