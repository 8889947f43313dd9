//! The table machine, which drives a grammar's actions with its stacks on the heap.
//!
//! Like generated code it only accepts or stops, and leaves nesting and run-time decisions to the
//! [`Guard`].

use super::{Builder, Guard, Stop};
use crate::step::deterministic::{Driver, Taken, take_bottom_up, take_top_down};
use crate::tables::{
    Branches, Frame, ProductionAddress, StateAddress, StepAddress, Tables, Terminal,
};
use crate::tokens::TokenStream;
use crate::values::Mark;
use alloc::vec::Vec;
use sentential_format::CallStep;

/// Where a table machine starts.
#[derive(Clone, Copy, Debug)]
pub enum Start {
    /// Reads the rest of the input as the entry with this index.
    Entry(usize),
    /// Runs one routine of a top-down plan, and stops where it returns.
    Routine {
        /// Its id.
        routine: u32,
        /// The floor that it was called with.
        floor: u32,
        /// How many more calls may nest before the survey must judge the depth.
        room: isize,
    },
}

/// How many entries the stacks first have room for.
const FIRST_CAPACITY: usize = 32;

/// Parses `tokens`, and leaves one more value in `builder`.
pub(crate) fn drive(
    tables: Tables,
    start: Start,
    tokens: &mut dyn TokenStream,
    builder: &mut dyn Builder,
    guard: &mut Guard<'_>,
) -> Result<(), Stop> {
    if tables.is_dynamic() && tables.is_top_down() {
        guard.check()?;
    }

    let mut machine = TableMachine {
        tables,
        tokens,
        builder,
        guard,
        marks: Vec::with_capacity(FIRST_CAPACITY),
        stack: Vec::with_capacity(FIRST_CAPACITY),
        outer_floor: 0,
        room: isize::try_from(tables.max_depth()).unwrap_or(isize::MAX),
    };
    machine.marks.push(machine.tokens.mark());
    machine.stack.push(Frame::BOTTOM);

    match start {
        Start::Entry(index) if tables.is_top_down() => machine.top_down(tables.entry(index).step()),
        Start::Entry(index) => machine.bottom_up(tables.entry(index).state()),
        Start::Routine {
            routine,
            floor,
            room,
        } => {
            machine.outer_floor = floor;
            machine.room = room;
            machine.top_down(tables.routine(routine))
        }
    }
}

struct TableMachine<'a, 'input> {
    tables: Tables,
    tokens: &'a mut dyn TokenStream,
    builder: &'a mut dyn Builder,
    guard: &'a mut Guard<'input>,
    /// The gap before each symbol that has been read, and the gap after the last.
    marks: Vec<Mark>,
    stack: Vec<Frame>,
    /// The floor of the routine at which it started.
    outer_floor: u32,
    /// How many more calls may nest before the survey must judge the depth.
    room: isize,
}

impl TableMachine<'_, '_> {
    fn bottom_up(&mut self, mut top: StateAddress) -> Result<(), Stop> {
        let tables = self.tables;
        let mut unchecked_depth = tables.max_depth();
        loop {
            let terminal = self.tokens.peek(0);
            match take_bottom_up(tables, self, top, terminal).ok_or(Stop)? {
                Taken::Token(state) => top = state.state(),
                Taken::All => return Ok(()),
            }

            if self.stack.len() > unchecked_depth {
                self.guard.check()?;
                unchecked_depth = usize::MAX;
            }
            self.shift()?;
        }
    }

    fn top_down(&mut self, mut top: StepAddress) -> Result<(), Stop> {
        let tables = self.tables;
        if self.room <= 0 {
            self.guard.check()?;
        }
        loop {
            let terminal = self.tokens.peek(0);
            match take_top_down(tables, self, top, terminal).ok_or(Stop)? {
                Taken::Token(step) => top = step.step(),
                Taken::All => return Ok(()),
            }
            self.shift()?;
        }
    }

    #[inline(always)]
    fn shift(&mut self) -> Result<(), Stop> {
        self.builder.shift(self.tokens.advance())?;
        self.marks.push(self.tokens.mark());
        Ok(())
    }

    /// How much room a call takes.
    #[inline(always)]
    fn nesting(&self, call: StepAddress) -> isize {
        self.tables.read(call, CallStep::nests) as isize
    }
}

impl Driver for TableMachine<'_, '_> {
    #[inline(always)]
    fn stack(&mut self) -> &mut Vec<Frame> {
        &mut self.stack
    }

    fn peek(&mut self, ahead: usize) -> Terminal {
        self.tokens.peek(ahead)
    }

    fn choose(&mut self, _: Frame, branches: Branches) -> Option<usize> {
        let number = self.guard.choice().ok()?;
        let mut branches = self.tables.list(branches);
        branches.position(|branch| branch.number == number)
    }

    /// The survey has found the whole input valid, so every predicate on the way holds.
    fn holds(&mut self, _: StepAddress) -> bool {
        true
    }

    #[inline(always)]
    fn floor(&mut self, tables: Tables) -> u32 {
        match self.stack[..] {
            [_, .., call] => tables.floor(call),
            _ => self.outer_floor,
        }
    }

    #[inline(always)]
    fn reduces(&mut self, _: Frame, production: ProductionAddress) -> Option<()> {
        let reduction = self.tables.reduction(production);
        let last = self.marks.len() - 1;
        let first = last - reduction.length;
        self.builder
            .reduce(reduction.id, &self.marks[first..])
            .ok()?;

        // The gaps before and after the production are all that remain.
        if reduction.length != 1 {
            let after = self.marks[last];
            self.marks.truncate(first + 1);
            self.marks.push(after);
        }
        Some(())
    }

    #[inline(always)]
    fn has_called(&mut self, call: StepAddress) -> Option<()> {
        self.room -= self.nesting(call);
        if self.room <= 0 {
            self.guard.check().ok()?;
        }
        Some(())
    }

    #[inline(always)]
    fn has_returned(&mut self, call: StepAddress) {
        self.room += self.nesting(call);
    }
}
