//! What each move does to a plain stack.
//!
//! The survey, the table machine and traces all run these two functions, so they cannot disagree.
//! What sets them apart is their [`Driver`].

use super::progress::ProgressCheck;
use crate::tables::{
    Action, Branches, Frame, Move, ProductionAddress, StateAddress, StepAddress, Tables, Terminal,
};
use alloc::vec::Vec;

/// Holds the stack of a parser, makes its open decisions, and hears of its moves. Where a method
/// gives `None`, the parser stops.
pub(crate) trait Driver {
    /// The frames below the top, from [`Frame::BOTTOM`] up.
    fn stack(&mut self) -> &mut Vec<Frame>;

    /// The terminal of the token `ahead` places after the next one.
    fn peek(&mut self, ahead: usize) -> Terminal;

    /// The index of the branch to take from `top`.
    fn choose(&mut self, top: Frame, branches: Branches) -> Option<usize>;

    /// Whether a predicate holds before the next token.
    fn holds(&mut self, predicate: StepAddress) -> bool;

    /// The floor of the routine that is running.
    #[inline(always)]
    fn floor(&mut self, tables: Tables) -> u32 {
        let stack = self.stack();
        tables.floor(stack[stack.len() - 1])
    }

    /// A production ends. The stack is still as it was.
    #[inline(always)]
    fn reduces(&mut self, _top: Frame, _production: ProductionAddress) -> Option<()> {
        Some(())
    }

    /// A call has been pushed.
    #[inline(always)]
    fn has_called(&mut self, _call: StepAddress) -> Option<()> {
        Some(())
    }

    /// A call has been popped.
    #[inline(always)]
    fn has_returned(&mut self, _call: StepAddress) {}

    /// All frames but the first `count` are about to be popped.
    #[inline(always)]
    fn will_keep(&mut self, _count: usize) {}
}

/// How the moves before one token end.
#[derive(Clone, Copy)]
pub(crate) enum Taken {
    /// The token was taken, and this is the new top.
    Token(Frame),
    /// The input is accepted, or the routine at which the run started has returned.
    All,
}

/// Moves an automaton until it has shifted `terminal`. `None` if it cannot.
#[inline(always)]
pub(crate) fn take_bottom_up(
    tables: Tables,
    driver: &mut impl Driver,
    mut top: StateAddress,
    terminal: Terminal,
) -> Option<Taken> {
    let mut progress = ProgressCheck::new();
    let mut action = tables.action(top, terminal);
    loop {
        action = match action {
            Action::Shift(state) => {
                driver.stack().push(top.frame());
                return Some(Taken::Token(state.frame()));
            }
            Action::Reduce(production) => {
                driver.reduces(top.frame(), production)?;
                top = reduce(tables, driver, top, production);
                if progress.is_stalled(|| driver.stack().len()) {
                    return None;
                }
                tables.action(top, terminal)
            }
            Action::Peek(record) => {
                tables.peek_action(record, terminal, &mut |ahead| driver.peek(ahead))
            }
            Action::Try(branches) => {
                let index = driver.choose(top.frame(), branches)?;
                tables.branch_action(branches, index, terminal)
            }
            Action::Accept => return Some(Taken::All),
            Action::Fail => return None,
        };
    }
}

/// Pops the states of a production, the first of which is `top`, and returns the new top.
#[inline(always)]
fn reduce(
    tables: Tables,
    driver: &mut impl Driver,
    top: StateAddress,
    production: ProductionAddress,
) -> StateAddress {
    let reduction = tables.reduction(production);
    match reduction.length {
        0 => driver.stack().push(top.frame()),
        1 => {}
        length => {
            let kept = driver.stack().len() + 1 - length;
            driver.will_keep(kept);
            driver.stack().truncate(kept);
        }
    }

    let stack = driver.stack();
    tables.goto(stack[stack.len() - 1].state(), reduction.lhs)
}

/// Moves a plan until it has matched `terminal`. `None` if it cannot.
#[inline(always)]
pub(crate) fn take_top_down(
    tables: Tables,
    driver: &mut impl Driver,
    mut top: StepAddress,
    terminal: Terminal,
) -> Option<Taken> {
    let mut progress = ProgressCheck::new();
    loop {
        top = match tables.next_move(top, terminal, || driver.floor(tables)) {
            Move::Match(next) => return Some(Taken::Token(next.frame())),
            Move::Go(step) => {
                // A choice only leads further into its routine, so it cannot loop by itself.
                top = step;
                continue;
            }
            Move::Reduce(production) => {
                driver.reduces(top.frame(), production)?;
                tables.next(top)
            }
            Move::Call(body) => {
                driver.stack().push(top.frame());
                driver.has_called(top)?;
                body
            }
            Move::Return => {
                let kept = driver.stack().len() - 1;
                if kept == 0 {
                    return Some(Taken::All);
                }
                driver.will_keep(kept);
                let call = driver.stack().pop()?.step();
                driver.has_returned(call);
                tables.next(call)
            }
            Move::Require(_) if driver.holds(top) => tables.next(top),
            open @ (Move::Peek(_) | Move::Try(_)) => settle(tables, driver, top, open)?,
            Move::Accept => return Some(Taken::All),
            Move::Require(_) | Move::Fail => return None,
        };
        if progress.is_stalled(|| driver.stack().len()) {
            return None;
        }
    }
}

/// The step that a choice leads to, where the next token alone does not tell.
#[inline(never)]
fn settle(
    tables: Tables,
    driver: &mut impl Driver,
    top: StepAddress,
    mut open: Move,
) -> Option<StepAddress> {
    if let Move::Peek(record) = open {
        open = tables.peek_move(record, &mut |ahead| driver.peek(ahead));
    }
    match open {
        Move::Go(step) => Some(step),
        Move::Try(branches) => tables.branch_step(branches, driver.choose(top.frame(), branches)?),
        _ => None,
    }
}
