//! The stacks of the fast paths, and how they notice deep input.

use crate::drive::Guard;
use crate::tables::{Frame, StateAddress};
use crate::tokens::TokenStream;
use alloc::vec::Vec;
use core::mem::ManuallyDrop;

/// How much of the thread's stack recursive descent may use before the table machine takes over.
const STACK_BUDGET: usize = 128 * 1024;

/// How many values a stack first has room for.
pub(super) const FIRST_CAPACITY: usize = 32;

/// Where on the thread's stack a parse began. Counting calls is not enough, as a frame can be of
/// any size.
pub struct StackLimit(usize);

impl StackLimit {
    /// Measures from the caller's frame.
    #[inline(always)]
    pub fn here() -> Self {
        Self(stack_address().wrapping_add(STACK_BUDGET))
    }

    /// Whether the budget is spent, whichever way the stack grows.
    #[inline(always)]
    pub fn is_reached(&self) -> bool {
        self.0.wrapping_sub(stack_address()) > 2 * STACK_BUDGET
    }
}

#[inline(always)]
fn stack_address() -> usize {
    let local = core::mem::MaybeUninit::<u8>::uninit();
    local.as_ptr().addr()
}

/// The states of a shift-reduce parser that runs as code, which knows them by number.
///
/// Most parsers push only the states that a reduction can uncover. One that settles conflicts at
/// run time keeps a `FULL` stack, just as the table machine does, so that the cold path can go on
/// from it.
pub struct States<const FULL: bool> {
    states: Vec<Frame>,
    /// Up to this length, the input cannot be nested too deep.
    unchecked: usize,
}

impl<const FULL: bool> States<FULL> {
    /// Allocates nothing yet.
    #[inline]
    pub fn new(max_depth: u32) -> Self {
        // A parser may be a level or two ahead of what it has pushed.
        Self {
            states: Vec::new(),
            unchecked: (max_depth as usize).saturating_sub(2),
        }
    }

    /// Adds a state. The depth is looked at only when the stack must grow.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, state: u32, guard: &mut Guard<'_>) -> Option<()> {
        if self.states.len() == self.states.capacity() {
            self.grow(guard)?;
        }
        let word = if FULL {
            StateAddress::of(state).0
        } else {
            state
        };
        push(&mut self.states, Frame(word));
        Some(())
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, guard: &mut Guard<'_>) -> Option<()> {
        let length = self.states.len();
        let more = length.max(64);

        // The stack is full again exactly when the input may be too deep.
        if length < self.unchecked {
            self.states.reserve_exact(more.min(self.unchecked - length));
        } else {
            guard.check().ok()?;
            self.states.reserve_exact(more);
        }

        if FULL && length == 0 {
            self.states.push(Frame::BOTTOM);
        }
        Some(())
    }

    /// Removes `count` states.
    #[inline(always)]
    pub fn pop(&mut self, count: usize) {
        self.states.truncate(self.states.len() - count);
    }

    /// The state that a reduction has uncovered.
    #[inline(always)]
    pub fn top(&self) -> u32 {
        let top = self.states[self.states.len() - 1];
        if FULL { top.state().number() } else { top.0 }
    }
}

impl States<true> {
    /// The index of the action to take at the conflict of the top state.
    pub fn settle(&mut self, guard: &mut Guard<'_>, tokens: &mut dyn TokenStream) -> Option<usize> {
        let top = self.states.pop()?;
        let index = guard.settle(&mut self.states, top, tokens);
        self.states.push(top);
        index
    }
}

/// `Vec::push`, without the copy that it makes in order to drop `value` should growing panic.
#[allow(unsafe_code)]
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn push<T>(stack: &mut Vec<T>, value: T) {
    #[cold]
    #[inline(never)]
    fn grow<T>(stack: &mut Vec<T>) {
        stack.reserve(FIRST_CAPACITY);
    }

    let value = ManuallyDrop::new(value);
    let length = stack.len();
    if length == stack.capacity() {
        grow(stack);
    }

    // SAFETY: there is room for one more, and it is written before the length counts it.
    unsafe {
        stack
            .as_mut_ptr()
            .add(length)
            .write(ManuallyDrop::into_inner(value));
        stack.set_len(length + 1);
    }
}

/// The value of a symbol that the automaton knows to be there.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn pop<T>(stack: &mut Vec<T>) -> T {
    match stack.pop() {
        Some(value) => value,
        None => wrong_value(),
    }
}

/// Reports a bug in the generated parser.
#[cold]
pub fn wrong_value() -> ! {
    unreachable!("a parser's stack holds the values of the symbols that it has read")
}
