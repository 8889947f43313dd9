//! The one interface to both kinds of parser.
//!
//! A parser's configuration is a **top**, which is an automaton's state or a plan's step, over a
//! stack of **frames**, which are earlier states or unfinished calls. The bottom frame is always 0.
//! [`Tables::decide`] says what to do next, and leaves it to the caller to do that to whatever kind
//! of stack it keeps.

use crate::tables::END;
use crate::tables::{List, Tables};
use alloc::vec::Vec;

/// The words of a state.
pub(crate) mod state {
    /// The case for a terminal that `ACTIONS` does not list.
    pub const DEFAULT: u32 = 0;
    pub const ACTIONS: u32 = 2;
    pub const GOTOS: u32 = 3;
    /// The kernel: pairs of a production's address and a dot. The first is the one that began
    /// earliest.
    pub const ITEMS: u32 = 4;
    /// The nonterminals that would end a production of the kernel.
    pub const TAILS: u32 = 5;
    pub const SIZE: u32 = 6;
}

/// The words of a step, after the one that holds its operation.
pub(crate) mod step {
    pub const MATCH: u32 = 0;
    pub const CALL: u32 = 1;
    pub const REQUIRE: u32 = 2;
    pub const CHOOSE: u32 = 3;
    pub const REDUCE: u32 = 4;

    /// The terminal to match, the first step to call, the row of cases, or the production's
    /// address.
    pub const OPERAND: u32 = 2;
    /// The step after, or for a choice the list of its branches.
    pub const NEXT: u32 = 3;
    pub const FLOOR: u32 = 4;
    pub const NONTERMINAL: u32 = 5;
    /// For a call, the id of the production that it is part of, above the two bits below.
    pub const PLACE: u32 = 6;
    /// More of the production can only come after the call, or the call reads a list's item.
    pub const NESTS: u32 = 1;
    /// Its routine has read nothing before it.
    pub const LEADS: u32 = 2;
    pub const PLACE_BITS: u32 = 2;
    /// For a predicate, whether it must fail.
    pub const NEGATED: u32 = 6;
}

/// A case is one of these tags, in the low bits of a word that holds an address above them. Any
/// other tag fails.
pub(crate) mod case {
    pub const TAG_BITS: u32 = 3;
    pub const TAG: u32 = (1 << TAG_BITS) - 1;

    pub const GO: u32 = 1;
    pub const SHIFT: u32 = 2;
    pub const REDUCE: u32 = 3;
    pub const PEEK: u32 = 4;
    pub const CLIMB: u32 = 5;
    pub const TRY: u32 = 6;
}

/// In states and steps alike, the list of rules that can begin there.
pub(crate) const BEGINS: u32 = 1;

/// What a parser does next.
#[derive(Clone, Copy)]
pub(crate) enum Move {
    /// Takes the token, pushes the top, and goes to this state.
    Shift(u32),
    /// Pops the production at this address, and goes to the state after its left side.
    Reduce(u32),
    /// Takes the token and goes to this step.
    Match(u32),
    /// Goes to this step.
    Go(u32),
    /// Pushes the top and goes to this step.
    Call(u32),
    /// Pops a call and goes to the step after it.
    Return,
    /// Tries the routine that starts at this step, and then goes to the step after.
    Require(u32),
    /// Depends on the token after: see [`Tables::peek`] and [`Tables::outcomes`].
    Peek(u32),
    /// Takes the first that works out of the list at this address: pairs of a branch's number and
    /// its case.
    Try(u32),
    Accept,
    Fail,
}

impl Tables {
    /// The move from `top` before `terminal`, where `caller` is the frame below.
    #[inline(always)]
    pub(crate) fn decide(self, top: u32, caller: u32, terminal: u32) -> Move {
        if !self.is_top_down() {
            return match self.follow(self.action(top, terminal), 0) {
                Move::Shift(_) if terminal == END => Move::Accept,
                other => other,
            };
        }
        match self.word(top) {
            step::MATCH if self.word(top + step::OPERAND) != terminal => Move::Fail,
            step::MATCH if terminal == END => Move::Accept,
            step::MATCH => Move::Match(self.next(top)),
            step::CALL => Move::Call(self.word(top + step::OPERAND)),
            step::REQUIRE => Move::Require(self.word(top + step::OPERAND)),
            step::CHOOSE => self.follow(
                self.case(self.word(top + step::OPERAND), terminal),
                self.floor(caller),
            ),
            step::REDUCE => Move::Go(self.next(top)),
            _ => Move::Return,
        }
    }

    /// The move that a case stands for.
    #[inline(always)]
    pub(crate) fn follow(self, mut case: u32, floor: u32) -> Move {
        if case & case::TAG == case::CLIMB {
            // The operator's level, then the cases for a floor below it, equal to it and above it.
            let record = case >> case::TAG_BITS;
            let level = self.word(record);
            case = self.word(record + 1 + u32::from(floor >= level) + u32::from(floor > level));
        }
        let address = case >> case::TAG_BITS;
        match case & case::TAG {
            case::GO => Move::Go(address),
            case::SHIFT => Move::Shift(address),
            case::REDUCE => Move::Reduce(address),
            case::PEEK => Move::Peek(address),
            case::TRY => Move::Try(address),
            _ => Move::Fail,
        }
    }

    #[inline(always)]
    pub(crate) fn case(self, row: u32, terminal: u32) -> u32 {
        let count = self.terminal_count();
        self.cell(row, if terminal < count { terminal } else { count })
    }

    /// The case of a state for `terminal`.
    #[inline(always)]
    pub(crate) fn action(self, state: u32, terminal: u32) -> u32 {
        match self.case(self.word(state + state::ACTIONS), terminal) {
            0 => self.word(state + state::DEFAULT),
            case => case,
        }
    }

    /// Settles a [`Move::Peek`], where `ahead(1)` is the terminal after the next.
    pub(crate) fn peek(self, mut record: u32, ahead: &mut dyn FnMut(usize) -> u32) -> Move {
        let mut distance = 1;
        loop {
            match self.follow(self.case(self.word(record), ahead(distance)), 0) {
                Move::Peek(further) => record = further,
                settled => return settled,
            }
            distance += 1;
        }
    }

    /// Everything that a [`Move::Peek`] could come to, as the address that a [`Move::Try`] would
    /// hold.
    pub(crate) fn outcomes(self, record: u32) -> u32 {
        self.word(record + 1)
    }

    /// The number and the move of one branch of a [`Move::Try`].
    pub(crate) fn branch(self, branches: u32, index: usize) -> Option<(u32, Move)> {
        let list = self.list_at(branches);
        (2 * index < list.len())
            .then(|| (list.get(2 * index), self.follow(list.get(2 * index + 1), 0)))
    }

    #[inline(always)]
    pub(crate) fn goto(self, state: u32, nonterminal: u32) -> u32 {
        self.cell(self.word(state + state::GOTOS), nonterminal)
    }

    /// Reduces on a plain stack, and returns the new top.
    #[inline(always)]
    pub(crate) fn reduce(self, stack: &mut Vec<u32>, top: u32, lhs: u32, length: usize) -> u32 {
        match length {
            0 => stack.push(top),
            _ => stack.truncate(stack.len() + 1 - length),
        }
        self.goto(stack[stack.len() - 1], lhs)
    }

    /// The step after `step`.
    #[inline(always)]
    pub(crate) fn next(self, step: u32) -> u32 {
        self.word(step + step::NEXT)
    }

    #[inline(always)]
    pub(crate) fn floor(self, call: u32) -> u32 {
        self.word(call + step::FLOOR)
    }

    pub(crate) fn is_negated(self, predicate: u32) -> bool {
        self.word(predicate + step::NEGATED) != 0
    }

    pub(crate) fn items(self, state: u32) -> List {
        self.list(state + state::ITEMS)
    }
}
