//! Turns the moves of the unifying search into the events of a parse.

use crate::counterexample::reading::{Event, Spine};
use crate::counterexample::yields::{NEVER, Yields};
use crate::{Item, ProductionId};

/// One step of the search. A number is a side.
#[derive(Clone, Copy)]
pub(super) enum Move {
    /// Both sides spell their next symbol.
    Take,
    /// A finished side becomes the symbol after this item's dot.
    Climb(usize, Item),
    /// A side replaces its next symbol with this production.
    Expand(usize, ProductionId),
    /// A side's next symbol is empty.
    Vanish(usize),
}

/// The derivation of one side, from the moves in reverse order, unless it is too long to show.
pub(super) fn replay(moves: &[Move], side: usize, item: Item, yields: &Yields) -> Option<Spine> {
    let grammar = yields.grammar;
    let mut spine = Spine {
        items: vec![item],
        after: Vec::new(),
    };

    // The productions under way, each with the symbols that it has yet to spell.
    let mut open = vec![(item.production, grammar.rest(item))];

    // The first symbol that is taken must begin with the lookahead, which leads from position 0 to
    // 1. Later ones start at 1, where any phrase will do.
    let mut matched = 0;

    // The extra turn at the end reduces the productions that the last move finished.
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

        if yields.across(symbol, positions.0)[positions.1] >= NEVER {
            return None;
        }
        yields.spell(symbol, positions, &mut spine.after);
    }
    Some(spine)
}
