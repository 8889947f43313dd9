//! Judges how deep a stack nests, in terms of the grammar, so that all parsers judge alike.
//!
//! ```text
//! value ::= NUM | "-" value | "(" value ")";
//! ```
//!
//! `((1))` nests two levels deep, and `--1` none. The depth of a production is how many times it is
//! open at once around something that is not its last symbol, or around an item of a list. So
//! recursion in tail position is free, and so is going through many rules for one level.

use crate::tables::{Frame, Tables};
use alloc::vec::Vec;
use sentential_format::CallStep;

/// How far below the changed frames a production is looked for. Only a conflict makes a state reach
/// further.
const REACH: usize = 16;

/// One production that is open on a stack.
#[derive(Clone, Copy)]
struct Level {
    /// The index of its topmost frame.
    frame: usize,
    /// The index of the topmost frame of the production around it.
    outer: usize,
    /// The id of the production around it, if that counts as nesting.
    around: Option<u32>,
}

/// The productions that are open on a stack, kept up to date as it changes.
#[derive(Default)]
pub(crate) struct Nesting {
    /// Outermost first.
    levels: Vec<Level>,
    /// By production, how many of `levels` it is around.
    depths: Vec<usize>,
    /// The levels that are being added, innermost first. Only its allocation lasts.
    fresh: Vec<Level>,
    /// How many frames are as they were when the stack was last judged.
    unchanged: usize,
}

impl Nesting {
    /// Must be called whenever the stack is cut down to `count` frames.
    #[inline(always)]
    pub fn will_keep(&mut self, count: usize) {
        if count < self.unchanged {
            self.unchanged = count;
        }
    }

    /// Whether `top` over `stack` nests too deep. The stack is left as it was.
    #[inline(never)]
    pub fn is_too_deep(&mut self, tables: Tables, stack: &mut Vec<Frame>, top: Frame) -> bool {
        let depth = stack.len();
        let unchanged = core::mem::replace(&mut self.unchanged, depth);

        // The top of an automaton is part of an open production, as the frames are.
        if !tables.is_top_down() {
            stack.push(top);
        }
        let too_deep = self.update(tables, stack, unchanged);
        stack.truncate(depth);
        too_deep
    }

    /// Finds the levels above the `unchanged` frames, and tells whether one of them is too many.
    fn update(&mut self, tables: Tables, stack: &[Frame], unchanged: usize) -> bool {
        self.close_from(unchanged);
        self.depths.resize(tables.productions().len(), 0);

        // Walk down from the top until a level is met that is known already.
        let mut frame = stack.len() - 1;
        while frame > 1 && self.fresh.len() < stack.len().saturating_sub(unchanged) + REACH {
            self.close_from(frame + 1);
            if self.levels.last().is_some_and(|level| level.frame == frame) {
                break;
            }
            let level = match tables.is_top_down() {
                true => level_of_call(tables, stack, frame),
                false => level_of_state(tables, stack, frame),
            };
            self.fresh.push(level);
            frame = level.outer;
        }
        self.close_from(frame + 1);

        let mut too_deep = false;
        while let Some(level) = self.fresh.pop() {
            self.levels.push(level);
            if let Some(production) = level.around {
                self.depths[production as usize] += 1;
                // The list or operator around the outermost level is not a level.
                too_deep |= self.depths[production as usize] - 1 > tables.max_depth();
            }
        }
        too_deep
    }

    /// Forgets the levels whose frames are at `frame` or above.
    fn close_from(&mut self, frame: usize) {
        while let Some(level) = self.levels.pop_if(|level| level.frame >= frame) {
            if let Some(production) = level.around {
                self.depths[production as usize] -= 1;
            }
        }
    }
}

/// An automaton has no frame for a production of which nothing has been read, so calls that lead
/// count with their caller.
fn level_of_call(tables: Tables, stack: &[Frame], frame: usize) -> Level {
    let mut nests = false;
    let mut outer = frame;
    loop {
        let call = stack[outer].step();
        nests |= tables.read(call, CallStep::nests);
        outer -= 1;
        if !tables.read(call, CallStep::leads) || outer == 0 {
            return Level {
                frame,
                outer,
                around: nests.then(|| tables.read(call, CallStep::part_of)),
            };
        }
    }
}

/// A state stands for the production of its first item, which began as many frames below as the
/// item has read symbols.
fn level_of_state(tables: Tables, stack: &[Frame], frame: usize) -> Level {
    let item = tables.items(stack[frame].state()).get(0);
    let lhs = tables.reduction(item.production).lhs;
    let outer = frame - item.dot as usize;

    let outer_state = stack[outer].state();
    let is_tail = tables.tails(outer_state).any(|tail| tail == lhs);
    let outer_production = || tables.items(outer_state).get(0).production;
    Level {
        frame,
        outer,
        around: (!is_tail).then(|| tables.reduction(outer_production()).id),
    }
}
