//! The stack of modes, made so that a clone costs the same however deep it is.

use super::lexicon::Change;
use alloc::rc::Rc;

/// How many outer modes are held in place.
const CHUNK: usize = 15;

/// The mode that the lexer is in, and those that it will return to.
#[derive(Clone, Debug, Default)]
pub struct ModeStack {
    current: u16,
    /// The innermost few of the outer modes, of which `len` are in use.
    outer: [u16; CHUNK],
    len: u8,
    /// The stack as it was when `outer` was last full. Clones share it.
    below: Option<Rc<ModeStack>>,
}

impl ModeStack {
    #[inline(always)]
    pub(crate) fn current(&self) -> usize {
        self.current.into()
    }

    /// Makes a move, and tells whether that was possible.
    #[inline]
    pub(crate) fn change(&mut self, change: Change) -> bool {
        match change {
            Change::Stay => true,
            Change::Pop => self.pop(),
            Change::Push(mode) => {
                self.push(mode);
                true
            }
        }
    }

    /// Whether [`Self::change`] would make the move.
    #[inline]
    pub(crate) fn allows(&self, change: Change) -> bool {
        !matches!(change, Change::Pop) || self.len > 0 || self.below.is_some()
    }

    /// Equal for equal stacks.
    pub(crate) fn fingerprint(&self) -> u64 {
        let outer = self.outer[..self.len.into()].iter();
        outer.fold(self.current.into(), |sum: u64, &mode| {
            sum.wrapping_mul(31).wrapping_add(u64::from(mode) + 1)
        })
    }

    fn push(&mut self, mode: usize) {
        let left = self.current;
        if usize::from(self.len) == CHUNK {
            self.below = Some(Rc::new(core::mem::take(self)));
        }

        self.outer[usize::from(self.len)] = left;
        self.len += 1;
        self.current = mode as u16;
    }

    fn pop(&mut self) -> bool {
        if self.len == 0 {
            let Some(below) = self.below.take() else {
                return false;
            };
            *self = Rc::unwrap_or_clone(below);
        }

        self.len -= 1;
        self.current = self.outer[usize::from(self.len)];
        true
    }
}

impl Drop for ModeStack {
    /// Unlinks the chunks one at a time, so that a deep stack does not recurse.
    #[inline]
    fn drop(&mut self) {
        let mut below = self.below.take();
        while let Some(mut chunk) = below.and_then(Rc::into_inner) {
            below = chunk.below.take();
        }
    }
}
