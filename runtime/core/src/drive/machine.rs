//! The table machine, which drives a grammar's actions with its stacks on the heap.
//!
//! Like generated code it only accepts or stops, and leaves run-time decisions to the [`Guard`].
//! Most callers share one copy of it, behind `dyn`. An automaton that is too large to be code gets
//! a copy of its own, into which its lexer and its actions are inlined.

use super::{Builder, Guard, Stop};
use crate::step::deterministic::{Driver, Taken, take_bottom_up, take_top_down};
use crate::step::{GuidedStack, Landing, Nesting, Reduced, Silence};
use crate::tables::{
    Branches, Frame, ProductionAddress, Reduction, StateAddress, StepAddress, Tables, Terminal,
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
const FIRST_CAPACITY: usize = 64;

/// Parses `tokens`, and leaves one more value in `builder`.
pub(crate) fn drive(
    tables: Tables,
    start: Start,
    tokens: &mut dyn TokenStream,
    builder: &mut dyn Builder,
    guard: &mut Guard<'_>,
) -> Result<(), Stop> {
    if let (Start::Entry(entry), false) = (start, tables.is_top_down()) {
        return drive_automaton(tables, entry, tokens, builder, guard);
    }

    // A routine goes on top of the calls that generated code has announced.
    let calls = core::mem::take(&mut guard.calls);
    let mut machine = TableMachine::new(tables, tokens, builder, guard, calls);
    let first = match start {
        Start::Entry(entry) => tables.entry(entry).step(),
        Start::Routine {
            routine,
            floor,
            room,
        } => {
            machine.outer_floor = floor;
            machine.room = room;
            tables.routine(routine)
        }
    };

    let outcome = machine.top_down(first);
    machine.guard.calls = machine.stack.frames;
    outcome
}

/// The same, for an entry of an automaton.
#[inline]
pub(crate) fn drive_automaton<T: TokenStream + ?Sized, B: Builder + ?Sized>(
    tables: Tables,
    entry: usize,
    tokens: &mut T,
    builder: &mut B,
    guard: &mut Guard<'_>,
) -> Result<(), Stop> {
    let mut machine = TableMachine::new(tables, tokens, builder, guard, Vec::new());
    machine.bottom_up(tables.entry(entry).state())
}

struct TableMachine<'a, 'input, T: ?Sized, B: ?Sized> {
    tables: Tables,
    tokens: &'a mut T,
    builder: &'a mut B,
    guard: &'a mut Guard<'input>,
    /// The gap before each symbol that has been read, and the gap after the last, which is at
    /// `gap`.
    marks: Vec<Mark>,
    gap: usize,
    stack: GuidedStack,

    // For an automaton.
    nesting: Nesting,

    // For a plan.
    /// How many frames lie under the routine at which it started.
    outer_frames: usize,
    /// The floor of that routine.
    outer_floor: u32,
    /// How many more calls may nest before the survey must judge the depth.
    room: isize,
}

impl<'a, 'input, T: TokenStream + ?Sized, B: Builder + ?Sized> TableMachine<'a, 'input, T, B> {
    #[inline]
    fn new(
        tables: Tables,
        tokens: &'a mut T,
        builder: &'a mut B,
        guard: &'a mut Guard<'input>,
        mut stack: Vec<Frame>,
    ) -> Self {
        if stack.is_empty() {
            stack.reserve(FIRST_CAPACITY);
            stack.push(Frame::BOTTOM);
        }

        let silence = Silence {
            ignored: Some(builder.ignored()),
            marked: tokens.marked_productions(),
        };
        Self {
            tables,
            tokens,
            builder,
            guard,
            marks: Vec::with_capacity(FIRST_CAPACITY),
            gap: 0,
            nesting: Nesting::default(),
            outer_frames: stack.len(),
            outer_floor: 0,
            room: isize::try_from(tables.max_depth()).unwrap_or(isize::MAX),
            stack: GuidedStack::new(tables, stack, silence),
        }
    }

    #[inline]
    fn bottom_up(&mut self, mut top: StateAddress) -> Result<(), Stop> {
        let tables = self.tables;
        let max_depth = tables.max_depth();
        loop {
            let terminal = self.stack.next_in_state(self.tokens, top);
            self.has_read();
            match take_bottom_up(tables, self, top, terminal).ok_or(Stop)? {
                Taken::Token(state) => top = state.state(),
                Taken::All => return Ok(()),
            }

            // A long chain of `else if` has many frames but little nesting, and needs no survey.
            if self.stack.frames.len() > max_depth
                && self
                    .nesting
                    .is_too_deep(tables, &mut self.stack.frames, top.frame())
            {
                return Err(Stop);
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
            let terminal = self.stack.next_at_step(self.tokens, top);
            self.has_read();
            match take_top_down(tables, self, top, terminal).ok_or(Stop)? {
                Taken::Token(step) => top = step.step(),
                Taken::All => return Ok(()),
            }
            self.shift()?;
        }
    }

    #[inline(always)]
    fn shift(&mut self) -> Result<(), Stop> {
        self.gap += 1;
        self.builder.shift(self.tokens.advance())
    }

    /// Only once the next token has been read is it known where the gap before it ends.
    #[inline(always)]
    fn has_read(&mut self) {
        if self.builder.needs_marks() {
            self.set_last_mark(self.gap, self.tokens.mark());
        }
    }

    /// Marks are never popped, which spares each reduction a branch on its length.
    #[inline(always)]
    fn set_last_mark(&mut self, gap: usize, mark: Mark) {
        self.gap = gap;
        match self.marks.get_mut(gap) {
            Some(old) => *old = mark,
            None => self.marks.push(mark),
        }
    }

    /// How much room a call takes.
    #[inline(always)]
    fn room_for(&self, call: StepAddress) -> isize {
        self.tables.read(call, CallStep::nests) as isize
    }
}

impl<T: TokenStream + ?Sized, B: Builder + ?Sized> Driver for TableMachine<'_, '_, T, B> {
    #[inline(always)]
    fn stack(&mut self) -> &mut Vec<Frame> {
        &mut self.stack.frames
    }

    fn peek(&mut self, ahead: usize) -> Terminal {
        self.tokens.peek(ahead)
    }

    #[inline]
    fn choose(&mut self, top: Frame, branches: Branches) -> Option<usize> {
        self.guard
            .branch(&mut self.stack.frames, top, branches, &mut self.tokens)
    }

    fn holds(&mut self, predicate: StepAddress) -> bool {
        self.guard
            .holds(&mut self.stack.frames, predicate, &mut self.tokens)
    }

    #[inline(always)]
    fn outer_frames(&self) -> usize {
        self.outer_frames
    }

    #[inline(always)]
    fn floor(&mut self, tables: Tables) -> u32 {
        match self.stack.frames[self.outer_frames..] {
            [.., call] => tables.floor(call),
            [] => self.outer_floor,
        }
    }

    #[inline(always)]
    fn reduces(&mut self, top: Frame, _: ProductionAddress, reduction: Reduction) -> Option<()> {
        if self.tokens.is_marked(reduction.id) {
            self.stack.pass_mark(self.tokens, top, reduction.id)?;
        }
        if !self.builder.needs_marks() {
            return self.builder.reduce(reduction.id, &[]).ok();
        }

        let first = self.gap - reduction.length;
        let marks = &mut self.marks[first..self.gap + 1];
        self.builder.reduce(reduction.id, marks).ok()?;

        // The gaps before and after the production are all that remain.
        let after = marks[reduction.length];
        self.set_last_mark(first + 1, after);
        Some(())
    }

    #[inline(always)]
    fn land(&mut self, _: Tables, mut from: Reduced) -> Landing {
        let has_marks = !self.tokens.marked_productions().is_empty();
        if has_marks && self.stack.read_again(self.tokens, &mut from) {
            self.has_read();
        }
        self.stack.land(from)
    }

    #[inline(always)]
    fn reread(&self) -> Option<Terminal> {
        self.stack
            .reread
            .filter(|_| !self.tokens.marked_productions().is_empty())
    }

    #[inline(always)]
    fn has_called(&mut self, call: StepAddress) -> Option<()> {
        self.room -= self.room_for(call);
        if self.room <= 0 {
            self.guard.check().ok()?;
        }
        Some(())
    }

    #[inline(always)]
    fn has_returned(&mut self, call: StepAddress) {
        self.room += self.room_for(call);
    }

    #[inline(always)]
    fn will_keep(&mut self, count: usize) {
        self.nesting.will_keep(count);
    }
}
