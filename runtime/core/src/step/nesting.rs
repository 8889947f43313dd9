//! Judges how deep a stack nests, in terms of the grammar, so that all parsers judge alike.
//!
//! The depth of a production is how many times it is open at once around something that is not its
//! last symbol, or around an item of a list. So recursion in tail position is free, and so is going
//! through many rules for one level.

use crate::tables::Tables;
use crate::tables::moves::{state, step};
use alloc::vec::Vec;

/// The productions that are open on a stack, kept up to date as it changes.
#[derive(Default)]
pub(crate) struct Nesting {
    /// One frame for each open production, outermost first, with the production around it if that
    /// counts.
    chain: Vec<(usize, Option<u32>)>,
    /// By production.
    depths: Vec<usize>,
    fresh: Vec<(usize, Option<u32>)>,
}

/// How far below the changed frames a production is looked for. Only a conflict makes a state reach
/// further.
const REACH: usize = 16;

impl Nesting {
    /// Whether `stack` nests too deep. Its first `unchanged` frames are as they were at the last
    /// call. An automaton's top must be on it.
    pub fn is_too_deep(&mut self, tables: Tables, stack: &[u32], unchanged: usize) -> bool {
        self.close_from(unchanged);
        self.depths.resize(tables.productions().len(), 0);
        let mut frame = stack.len() - 1;
        while frame > 1 && self.fresh.len() < stack.len().saturating_sub(unchanged) + REACH {
            self.close_from(frame + 1);
            if self.chain.last().is_some_and(|&(open, _)| open == frame) {
                break;
            }
            let (outer, production) = if tables.is_top_down() {
                around_call(tables, stack, frame)
            } else {
                around_state(tables, stack, frame)
            };
            self.fresh.push((frame, production));
            frame = outer;
        }
        self.close_from(frame + 1);
        let mut too_deep = false;
        while let Some(link) = self.fresh.pop() {
            self.chain.push(link);
            if let Some(production) = link.1 {
                self.depths[production as usize] += 1;
                // The list or operator around the outermost level is not a level.
                too_deep |= self.depths[production as usize] - 1 > tables.max_depth();
            }
        }
        too_deep
    }

    fn close_from(&mut self, frame: usize) {
        while let Some((_, production)) = self.chain.pop_if(|link| link.0 >= frame) {
            if let Some(production) = production {
                self.depths[production as usize] -= 1;
            }
        }
    }
}

/// An automaton has no frame for a production of which nothing has been read, so calls that lead
/// count with their caller.
fn around_call(tables: Tables, stack: &[u32], mut frame: usize) -> (usize, Option<u32>) {
    let mut nests = false;
    loop {
        let place = tables.word(stack[frame] + step::PLACE);
        nests |= place & step::NESTS != 0;
        frame -= 1;
        if place & step::LEADS == 0 || frame == 0 {
            return (frame, nests.then_some(place >> step::PLACE_BITS));
        }
    }
}

fn around_state(tables: Tables, stack: &[u32], frame: usize) -> (usize, Option<u32>) {
    let items = tables.items(stack[frame]);
    let (_, lhs, _) = tables.reduction(items.get(0));
    let outer = frame - items.get(1) as usize;
    let is_tail = tables
        .list(stack[outer] + state::TAILS)
        .any(|tail| tail == lhs);
    (
        outer,
        (!is_tail).then(|| tables.reduction(tables.items(stack[outer]).get(0)).0),
    )
}
