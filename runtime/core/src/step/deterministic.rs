//! What each move does to a plain stack.
//!
//! The survey, the table machine and traces all run these two functions, so they cannot disagree.
//! What sets them apart is their [`Driver`].

use super::progress::ProgressCheck;
use super::shortcuts::{Landing, Reduced};
use crate::tables::{
    Branches, END, Frame, Move, ProductionAddress, Reduction, StateAddress, StepAddress, Tables,
    Terminal,
};
use alloc::vec::Vec;
use sentential_format::{Case, PackedCase, Word};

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

    /// How many frames lie under the routine at which a plan started.
    #[inline(always)]
    fn outer_frames(&self) -> usize {
        1
    }

    /// The floor of the routine that is running.
    #[inline(always)]
    fn floor(&mut self, tables: Tables) -> u32 {
        let stack = self.stack();
        tables.floor(stack[stack.len() - 1])
    }

    /// A production ends. The stack is still as it was.
    #[inline(always)]
    fn reduces(&mut self, _top: Frame, _: ProductionAddress, _: Reduction) -> Option<()> {
        Some(())
    }

    /// Where an automaton goes after a reduction. A driver may pass over further reductions that
    /// it need not hear of.
    #[inline(always)]
    fn land(&mut self, tables: Tables, from: Reduced) -> Landing {
        from.land(tables)
    }

    /// What the next token has become, if the lexer has read it again after a mark.
    #[inline(always)]
    fn reread(&self) -> Option<Terminal> {
        None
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
    let mut case = tables.case_of(top, terminal);
    loop {
        while let Some(production) = case.reduction() {
            let reduction = tables.reduction(production);
            driver.reduces(top.frame(), production, reduction)?;
            let from = Reduced {
                uncovered: pop(driver, top, reduction.length),
                lhs: reduction.lhs,
                terminal,
            };
            Landing { state: top, case } = driver.land(tables, from);

            if progress.is_stalled(|| driver.stack().len()) {
                return None;
            }
        }

        match case.shift() {
            Some(_) if driver.reread().unwrap_or(terminal).0 == END.0 => return Some(Taken::All),
            Some(state) => {
                driver.stack().push(top.frame());
                return Some(Taken::Token(state.frame()));
            }
            None => case = settle_action(tables, driver, top, case)?,
        }
    }
}

/// The shift or reduction that a case comes to, where the next token alone does not tell.
#[cold]
#[inline(never)]
fn settle_action(
    tables: Tables,
    driver: &mut impl Driver,
    top: StateAddress,
    open: PackedCase,
) -> Option<PackedCase> {
    let settled = match open.unpack() {
        Case::Peek(record) => tables.peek(record, &mut |ahead| driver.peek(ahead)),
        Case::Try(branches) => {
            let index = driver.choose(top.frame(), branches)?;
            tables.list(branches).get(index).case
        }
        _ => return None,
    };
    Some(PackedCase(settled.to_word()))
}

/// Pops `length` states, the first of which is `top`, and returns the state that this uncovers.
#[inline(always)]
fn pop(driver: &mut impl Driver, top: StateAddress, length: usize) -> StateAddress {
    if length == 0 {
        driver.stack().push(top.frame());
        return top;
    }

    let kept = driver.stack().len() + 1 - length;
    driver.will_keep(kept);
    let stack = driver.stack();
    let uncovered = stack[kept - 1];
    stack.truncate(kept);
    uncovered.state()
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
                driver.reduces(top.frame(), production, tables.reduction(production))?;
                tables.next(top)
            }
            Move::Call(body) => {
                driver.stack().push(top.frame());
                driver.has_called(top)?;
                body
            }
            Move::Return => {
                let kept = driver.stack().len() - 1;
                if kept < driver.outer_frames() {
                    return Some(Taken::All);
                }
                driver.will_keep(kept);
                let call = driver.stack().pop()?.step();
                driver.has_returned(call);
                tables.next(call)
            }
            Move::Require(_) if driver.holds(top) => tables.next(top),
            open @ (Move::Peek(_) | Move::Try(_)) => settle_move(tables, driver, top, open)?,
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
fn settle_move(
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
