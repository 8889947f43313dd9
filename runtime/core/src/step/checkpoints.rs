//! Lets a survey go back, without copying its stack.
//!
//! A checkpoint shares the lower part of the real stack. Frames are moved into it only as they are
//! popped, so keeping one costs no more than the pops themselves.

use crate::tables::Frame;
use alloc::{vec, vec::Vec};

/// A parser between two tokens, apart from its stack.
#[derive(Clone, Copy)]
pub(super) struct Standing {
    pub top: Frame,
    /// How many tokens it has taken.
    pub position: usize,
}

struct Checkpoint {
    standing: Standing,
    /// How many of its frames were never popped before the next checkpoint.
    kept: usize,
    /// The others, top first.
    popped: Vec<Frame>,
}

/// One or more earlier configurations.
pub(super) struct Checkpoints {
    /// Oldest first.
    older: Vec<Checkpoint>,
    latest: Checkpoint,
}

impl Checkpoint {
    fn new(standing: Standing, stack: &[Frame]) -> Self {
        Self {
            standing,
            kept: stack.len(),
            popped: Vec::new(),
        }
    }
}

impl Checkpoints {
    pub fn new(standing: Standing, stack: &[Frame]) -> Self {
        Self {
            older: vec![],
            latest: Checkpoint::new(standing, stack),
        }
    }

    pub fn add(&mut self, standing: Standing, stack: &[Frame]) {
        let previous = core::mem::replace(&mut self.latest, Checkpoint::new(standing, stack));
        self.older.push(previous);
    }

    /// Must be called before `stack` is cut down to `count` frames.
    #[inline(always)]
    pub fn will_keep(&mut self, stack: &[Frame], count: usize) {
        while self.latest.kept > count {
            self.latest.kept -= 1;
            self.latest.popped.push(stack[self.latest.kept]);
        }
    }

    /// Gives up the oldest checkpoint if the one after it lies before `position`, and returns
    /// where that one lies.
    pub fn drop_oldest_before(&mut self, position: usize) -> Option<usize> {
        let second = self.older.get(1).unwrap_or(&self.latest).standing.position;
        if self.older.is_empty() || second >= position {
            return None;
        }
        self.older.remove(0);
        Some(second)
    }

    /// Puts `stack` back as it was at the last checkpoint before `position`, or else at the oldest.
    /// Also returns how many frames that left untouched.
    pub fn rewind(&mut self, stack: &mut Vec<Frame>, position: usize) -> (Standing, usize) {
        let mut untouched = stack.len();
        loop {
            debug_assert!(self.latest.kept <= stack.len(), "every pop is announced");
            untouched = untouched.min(self.latest.kept);
            stack.truncate(self.latest.kept);
            stack.extend(self.latest.popped.iter().rev());
            let is_too_late = self.latest.standing.position >= position;
            match self.older.pop_if(|_| is_too_late) {
                Some(earlier) => self.latest = earlier,
                None => break,
            }
        }

        self.latest = Checkpoint::new(self.latest.standing, stack);
        (self.latest.standing, untouched)
    }
}
