//! The deterministic table machines, which drive a grammar's actions with their stacks on the heap.
//!
//! Like generated code they only accept or stop, and leave nesting and run-time decisions to the
//! survey.

use crate::drive::Guard;
use crate::drive::{Builder, Stop};
use crate::tables::Tables;
use crate::tables::moves::{Move, case, step};
use crate::tokens::{END, TokenStream};
use crate::values::Mark;
use alloc::vec::Vec;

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

/// After this many reductions in a row, the survey is asked whether they ever end.
const SUSPICIOUS_REDUCTIONS: u32 = 4096;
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
    if tables.is_dynamic() {
        guard.check()?;
    }
    let mut marks = Vec::with_capacity(FIRST_CAPACITY);
    marks.push(tokens.mark());
    let mut machine = Machine {
        tables,
        tokens,
        builder,
        guard,
        marks,
        stack: Vec::with_capacity(FIRST_CAPACITY),
    };
    match start {
        Start::Entry(index) if tables.is_top_down() => machine.top_down(
            tables.entry(index),
            0,
            isize::try_from(tables.max_depth()).unwrap_or(isize::MAX),
        ),
        Start::Entry(index) => machine.bottom_up(tables.entry(index)),
        Start::Routine {
            routine,
            floor,
            room,
        } => machine.top_down(tables.routine(routine), floor, room),
    }
}

struct Machine<'a, 'input> {
    tables: Tables,
    tokens: &'a mut dyn TokenStream,
    builder: &'a mut dyn Builder,
    guard: &'a mut Guard<'input>,
    /// The gap before each symbol that has been read, and the gap after the last.
    marks: Vec<Mark>,
    stack: Vec<u32>,
}

impl Machine<'_, '_> {
    fn bottom_up(&mut self, mut top: u32) -> Result<(), Stop> {
        let tables = self.tables;
        let mut unchecked_depth = tables.max_depth();
        let mut terminal = self.tokens.peek(0);
        let mut reductions = 0_u32;
        loop {
            let mut action = tables.action(top, terminal);
            if action & case::TAG == case::PEEK {
                action = match tables.peek(action >> case::TAG_BITS, &mut |ahead| {
                    self.tokens.peek(ahead)
                }) {
                    Move::Shift(state) => state << case::TAG_BITS | case::SHIFT,
                    Move::Reduce(production) => production << case::TAG_BITS | case::REDUCE,
                    _ => return Err(Stop),
                };
            }
            if action & case::TAG == case::REDUCE {
                let (production, lhs, length) = tables.reduction(action >> case::TAG_BITS);
                self.reduce(production, length)?;
                top = tables.reduce(&mut self.stack, top, lhs, length);
                reductions = reductions.wrapping_add(1);
                if reductions == SUSPICIOUS_REDUCTIONS {
                    self.guard.check()?;
                }
            } else if action & case::TAG != case::SHIFT {
                return Err(Stop);
            } else if terminal == END {
                return Ok(());
            } else {
                self.stack.push(top);
                if self.stack.len() > unchecked_depth {
                    self.guard.check()?;
                    unchecked_depth = usize::MAX;
                }
                terminal = self.shift()?;
                (top, reductions) = (action >> case::TAG_BITS, 0);
            }
        }
    }

    fn top_down(&mut self, mut top: u32, outer_floor: u32, mut room: isize) -> Result<(), Stop> {
        let tables = self.tables;
        let nesting = |call: u32| isize::from(tables.word(call + step::PLACE) & step::NESTS != 0);
        if room <= 0 {
            self.guard.check()?;
        }
        let mut terminal = self.tokens.peek(0);
        loop {
            top = match tables.word(top) {
                step::MATCH if tables.word(top + step::OPERAND) != terminal => return Err(Stop),
                step::MATCH if terminal == END => return Ok(()),
                step::MATCH => {
                    terminal = self.shift()?;
                    tables.next(top)
                }
                step::CALL => {
                    self.stack.push(top);
                    room -= nesting(top);
                    if room <= 0 {
                        self.guard.check()?;
                    }
                    tables.word(top + step::OPERAND)
                }
                step::REQUIRE => tables.next(top),
                step::CHOOSE => match tables.case(tables.word(top + step::OPERAND), terminal) {
                    case if case & case::TAG == case::GO => case >> case::TAG_BITS,
                    case => self.choose(case, outer_floor)?,
                },
                step::REDUCE => {
                    let (production, _, length) =
                        tables.reduction(tables.word(top + step::OPERAND));
                    self.reduce(production, length)?;
                    tables.next(top)
                }
                _ => match self.stack.pop() {
                    Some(call) => {
                        room += nesting(call);
                        tables.next(call)
                    }
                    None => return Ok(()),
                },
            };
        }
    }

    /// The step that a case leads to, where the next token alone does not tell.
    fn choose(&mut self, case: u32, outer_floor: u32) -> Result<u32, Stop> {
        let tables = self.tables;
        let mut chosen = tables.follow(
            case,
            self.stack
                .last()
                .map_or(outer_floor, |&call| tables.floor(call)),
        );
        if let Move::Peek(record) = chosen {
            chosen = tables.peek(record, &mut |ahead| self.tokens.peek(ahead));
        }
        if let Move::Try(branches) = chosen {
            let taken = self.guard.choice()?;
            let mut all = (0..).map_while(|index| tables.branch(branches, index));
            chosen = all.find(|&(number, _)| number == taken).ok_or(Stop)?.1;
        }
        if let Move::Go(step) = chosen {
            Ok(step)
        } else {
            Err(Stop)
        }
    }

    /// Returns the terminal after.
    #[inline(always)]
    fn shift(&mut self) -> Result<u32, Stop> {
        self.builder.shift(self.tokens.advance())?;
        self.marks.push(self.tokens.mark());
        Ok(self.tokens.peek(0))
    }

    #[inline(always)]
    fn reduce(&mut self, production: u32, length: usize) -> Result<(), Stop> {
        let last = self.marks.len() - 1;
        self.builder
            .reduce(production, &self.marks[last - length..])?;
        if length != 1 {
            let after = self.marks[last];
            self.marks.truncate(last + 1 - length);
            self.marks.push(after);
        }
        Ok(())
    }
}
