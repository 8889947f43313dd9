//! The table machine, which drives a grammar's actions with its stacks on the heap.
//!
//! Like generated code it only accepts or stops, and leaves run-time decisions to the [`Guard`].
//! Most callers share one copy of it, behind `dyn`. An automaton that is too large to be code gets
//! a copy of its own, into which its lexer and its actions are inlined.

use super::{Builder, Guard, Stop};
use crate::step::deterministic::{Driver, Taken, take_bottom_up, take_top_down};
use crate::step::{Landing, Nesting, Reduced, Shortcuts, StackOracle};
use crate::tables::{
    Branches, Frame, ProductionAddress, Reduction, StateAddress, StepAddress, Tables, Terminal,
};
use crate::tokens::{CanCome, TokenStream};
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
    machine.guard.calls = machine.stack;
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
    stack: Vec<Frame>,
    oracle: StackOracle,
    /// The next token, as it was read after the last mark that has been passed before it.
    reread: Option<Terminal>,
    /// Whether the reduction in progress has passed a mark.
    is_at_mark: bool,

    // For an automaton.
    shortcuts: Shortcuts,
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

        Self {
            tables,
            tokens,
            builder,
            guard,
            marks: Vec::with_capacity(FIRST_CAPACITY),
            gap: 0,
            oracle: StackOracle::default(),
            reread: None,
            is_at_mark: false,
            shortcuts: Shortcuts::default(),
            nesting: Nesting::default(),
            outer_frames: stack.len(),
            outer_floor: 0,
            room: isize::try_from(tables.max_depth()).unwrap_or(isize::MAX),
            stack,
        }
    }

    #[inline]
    fn bottom_up(&mut self, mut top: StateAddress) -> Result<(), Stop> {
        let tables = self.tables;
        let max_depth = tables.max_depth();
        loop {
            let terminal = self.next_in_state(top);
            match take_bottom_up(tables, self, top, terminal).ok_or(Stop)? {
                Taken::Token(state) => top = state.state(),
                Taken::All => return Ok(()),
            }

            // A long chain of `else if` has many frames but little nesting, and needs no survey.
            if self.stack.len() > max_depth
                && self
                    .nesting
                    .is_too_deep(tables, &mut self.stack, top.frame())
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
            let terminal = self.asking(top.frame(), |it, can_come| it.peek_guided(0, can_come));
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

    /// Reads the next token of an automaton.
    #[inline(always)]
    fn next_in_state(&mut self, top: StateAddress) -> Terminal {
        let terminal = self.asking(top.frame(), |tokens, can_come| {
            tokens.peek_in(top, can_come)
        });
        self.has_read();
        terminal
    }

    /// Only once the next token has been read is it known where the gap before it ends.
    #[inline(always)]
    fn has_read(&mut self) {
        self.reread = None;
        if self.builder.needs_marks() {
            self.set_last_mark(self.gap, self.tokens.mark());
        }
    }

    /// Runs `ask` with the tokens, and with the means to find out what can come in `top`.
    #[inline(always)]
    fn asking<R>(&mut self, top: Frame, ask: impl FnOnce(&mut T, &mut CanCome<'_>) -> R) -> R {
        let tables = self.tables;
        let builder = &*self.builder;
        let marked = self.tokens.marked_productions();
        ask(self.tokens, &mut |terminals| {
            // Nothing is told of these reductions, but the shortcuts serve the real ones too.
            let is_silent = |id| builder.ignores(id) && !marked.contains(&id);
            let mut land = |from| self.shortcuts.land(tables, from, is_silent);
            self.oracle
                .can_come(tables, &mut self.stack, top, terminals, &mut land)
        })
    }

    /// Tells the lexer's state of a mark. That happens only before a token that can come, as it
    /// does for a parser that never reduces on any other.
    #[inline(never)]
    fn pass_mark(&mut self, top: Frame, production: u32) -> Option<()> {
        let terminal = self.tokens.peek(0);
        self.asking(top, |_, can_come| can_come(&[terminal.0]))
            .then_some(())?;

        self.tokens.pass_mark(production);
        self.is_at_mark = true;
        Some(())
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
        &mut self.stack
    }

    fn peek(&mut self, ahead: usize) -> Terminal {
        self.tokens.peek(ahead)
    }

    #[inline]
    fn choose(&mut self, top: Frame, branches: Branches) -> Option<usize> {
        self.guard
            .branch(&mut self.stack, top, branches, &mut self.tokens)
    }

    fn holds(&mut self, predicate: StepAddress) -> bool {
        self.guard
            .holds(&mut self.stack, predicate, &mut self.tokens)
    }

    #[inline(always)]
    fn outer_frames(&self) -> usize {
        self.outer_frames
    }

    #[inline(always)]
    fn floor(&mut self, tables: Tables) -> u32 {
        match self.stack[self.outer_frames..] {
            [.., call] => tables.floor(call),
            [] => self.outer_floor,
        }
    }

    #[inline(always)]
    fn reduces(&mut self, top: Frame, _: ProductionAddress, reduction: Reduction) -> Option<()> {
        if self.tokens.is_marked(reduction.id) {
            self.pass_mark(top, reduction.id)?;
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
    fn land(&mut self, tables: Tables, mut from: Reduced) -> Landing {
        let marked = self.tokens.marked_productions();
        if !marked.is_empty() {
            if core::mem::take(&mut self.is_at_mark) {
                let top = tables.goto(from.uncovered, from.lhs);
                self.reread = Some(self.next_in_state(top));
            }
            from.terminal = self.reread.unwrap_or(from.terminal);
        }

        let builder = &*self.builder;
        let is_silent = move |id| builder.ignores(id) && !marked.contains(&id);
        self.shortcuts.land(tables, from, is_silent)
    }

    #[inline(always)]
    fn reread(&self) -> Option<Terminal> {
        self.reread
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
