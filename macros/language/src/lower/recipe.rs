//! How a production's value is built from the values of its symbols.
//!
//! With `a ::= "x" b?` written out as `a ::= "x" b`, the recipe still says what was written: make
//! slot 1 a present option, and then end the alternative with slot 0 and that option.

use crate::language::{AlternativeId, SugarId};
use std::ops::Range;

/// An expression over the symbols of one production. It mentions each symbol once, in order.
#[derive(Clone, Debug)]
pub enum Recipe {
    /// The symbol at this position.
    Slot(usize),
    /// One step of building.
    Apply {
        /// What to do.
        operation: Operation,
        /// One for each symbol of the production that this step had before any inlining.
        operands: Vec<Recipe>,
        /// The positions of the symbols that it covers now.
        slots: Range<usize>,
    },
}

/// One step of building a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// Ends a written alternative.
    Alternative(AlternativeId),
    /// Ends this choice of a group.
    Choice(SugarId, usize),
    /// An option that is there.
    Present(SugarId),
    /// An option that is not there, or a list with no item.
    Absent(SugarId),
    /// Starts a list with its operand.
    FirstItem(SugarId),
    /// Adds its last operand to the list that is its first.
    NextItem(SugarId),
    /// Starts a counted list, which is built from its end, with no item.
    NoItems(SugarId),
    /// Puts the operand at this position before the counted list that is its last.
    EarlierItem(SugarId, usize),
    /// Finishes the list that is its first operand.
    Finish(SugarId),
    /// Pairs its operand with its span.
    Locate(SugarId),
    /// Yields nothing, as a predicate does.
    Nothing,
}

impl Recipe {
    /// Applies `operation` to all `length` symbols of a production.
    pub(super) fn over(operation: Operation, length: usize) -> Self {
        Self::Apply {
            operation,
            operands: (0..length).map(Self::Slot).collect(),
            slots: 0..length,
        }
    }

    /// The recipe after the symbol at `position` has been replaced by the `length` symbols that
    /// `inner` builds on.
    pub(super) fn substitute(&self, position: usize, inner: &Self, length: usize) -> Self {
        // Whatever lies after the replaced symbol moves by the change in length.
        let moved = |boundary: usize| {
            if boundary > position {
                boundary + length - 1
            } else {
                boundary
            }
        };

        match self {
            Self::Slot(slot) if *slot == position => inner.shifted(position),
            Self::Slot(slot) => Self::Slot(moved(*slot)),
            Self::Apply {
                operation,
                operands,
                slots,
            } => Self::Apply {
                operation: *operation,
                operands: operands
                    .iter()
                    .map(|operand| operand.substitute(position, inner, length))
                    .collect(),
                slots: moved(slots.start)..moved(slots.end),
            },
        }
    }

    /// The same recipe for symbols that stand `by` places further right.
    fn shifted(&self, by: usize) -> Self {
        match self {
            Self::Slot(slot) => Self::Slot(slot + by),
            Self::Apply {
                operation,
                operands,
                slots,
            } => Self::Apply {
                operation: *operation,
                operands: operands.iter().map(|operand| operand.shifted(by)).collect(),
                slots: slots.start + by..slots.end + by,
            },
        }
    }

    /// Visits every step with the positions that it covers, in the order in which they run.
    pub fn for_each_operation(&self, visit: &mut dyn FnMut(Operation, Range<usize>)) {
        if let Self::Apply {
            operation,
            operands,
            slots,
        } = self
        {
            for operand in operands {
                operand.for_each_operation(visit);
            }
            visit(*operation, slots.clone());
        }
    }
}
