//! What a top-down parser does next.

use super::{Branches, END, Frame, Operation, ProductionAddress, StepAddress, Tables, Terminal};
use core::cmp::Ordering;
use sentential_format::{
    Address, CallStep, Case, ChooseStep, ClimbRecord, Header, MatchStep, ReduceStep, StepHead,
};

/// What a plan does at a step, on seeing a token.
#[derive(Clone, Copy)]
pub(crate) enum Move {
    /// Takes the token and goes to this step.
    Match(StepAddress),
    /// Goes to this step.
    Go(StepAddress),
    /// Ends this production, which changes no frame, and goes to the step after.
    Reduce(ProductionAddress),
    /// Pushes the top and goes to this step.
    Call(StepAddress),
    /// Pops a call and goes to the step after it.
    Return,
    /// Tries the routine that starts at this step, and if the predicate holds goes to the step
    /// after.
    Require(StepAddress),
    /// Depends on the token after: see [`Tables::peek_move`] and [`Tables::outcomes`].
    Peek(Address),
    /// Takes the first of these that works out: see [`Tables::branch_step`].
    Try(Branches),
    Accept,
    Fail,
}

impl Move {
    /// What `case` stands for, once the floor has had its say.
    #[inline(always)]
    fn of(case: Case) -> Self {
        match case {
            Case::Go(step) => Self::Go(step),
            Case::Peek(record) => Self::Peek(record),
            Case::Try(branches) => Self::Try(branches),
            _ => Self::Fail,
        }
    }
}

impl Tables {
    /// The move from `step` before `terminal`. Only an operator asks for the routine's `floor`.
    #[inline(always)]
    pub fn next_move(
        self,
        step: StepAddress,
        terminal: Terminal,
        floor: impl FnOnce() -> u32,
    ) -> Move {
        match self.operation(step) {
            Operation::Match if self.read(step, MatchStep::terminal).0 != terminal.0 => Move::Fail,
            Operation::Match if terminal.0 == END.0 => Move::Accept,
            Operation::Match => Move::Match(self.next(step)),
            Operation::Call => Move::Call(self.body(step)),
            Operation::Choose => match self.case(self.read(step, ChooseStep::cases), terminal) {
                Case::Go(step) => Move::Go(step),
                Case::Climb(record) => Move::of(self.climb(record, floor())),
                case => Move::of(case),
            },
            Operation::Reduce => Move::Reduce(self.read(step, ReduceStep::production)),
            Operation::Require | Operation::Forbid => Move::Require(self.body(step)),
            Operation::Return => Move::Return,
        }
    }

    #[inline(always)]
    fn climb(self, record: Address, floor: u32) -> Case {
        match self.read(record, ClimbRecord::level).cmp(&floor) {
            Ordering::Greater => self.read(record, ClimbRecord::above),
            Ordering::Equal => self.read(record, ClimbRecord::equal),
            Ordering::Less => self.read(record, ClimbRecord::below),
        }
    }

    /// Settles a [`Move::Peek`], where `ahead(1)` is the terminal after the next.
    pub fn peek_move(self, record: Address, ahead: &mut dyn FnMut(usize) -> Terminal) -> Move {
        Move::of(self.peek(record, ahead))
    }

    /// The first step of the branch at `index`, if there are that many.
    pub fn branch_step(self, branches: Branches, index: usize) -> Option<StepAddress> {
        let branches = self.list(branches);
        if index >= branches.len() {
            return None;
        }
        match branches.get(index).case {
            Case::Go(step) => Some(step),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn operation(self, step: StepAddress) -> Operation {
        self.read(step, StepHead::operation)
    }

    /// The step after `step`.
    #[inline(always)]
    pub fn next(self, step: StepAddress) -> StepAddress {
        self.read(step, StepHead::next)
    }

    /// The first step of the routine that a call or a predicate runs.
    #[inline(always)]
    pub fn body(self, call: StepAddress) -> StepAddress {
        self.read(call, CallStep::body)
    }

    /// The floor of the routine that `caller` has called.
    #[inline(always)]
    pub fn floor(self, caller: Frame) -> u32 {
        if caller.0 == Frame::BOTTOM.0 {
            return 0;
        }
        self.read(caller.step(), CallStep::floor)
    }

    /// Whether a step is a predicate, of either sign.
    pub fn is_predicate(self, step: StepAddress) -> bool {
        matches!(self.operation(step), Operation::Require | Operation::Forbid)
    }

    /// Whether a step is a predicate whose routine must fail.
    pub fn is_negated(self, step: StepAddress) -> bool {
        matches!(self.operation(step), Operation::Forbid)
    }

    /// The first step of a routine.
    pub fn routine(self, id: u32) -> StepAddress {
        self.list(self.header(Header::routines)).get(id as usize)
    }
}
