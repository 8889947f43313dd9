//! Notices a parser that moves for ever without taking a token.

/// How many moves may pass, with no token taken, before the stack must have got shallower.
pub(super) const PATIENCE: u32 = 1 << 14;

/// Watches the moves before one token.
///
/// A settled conflict can make a parser loop, for instance by reducing an empty production again
/// and again. Unwinding a deep stack also takes any number of moves, but it gets shallower as it
/// goes. So the depth is compared now and then, which keeps the common case down to a count.
pub(super) struct ProgressCheck {
    moves_left: u32,
    /// The depth at the last comparison.
    depth: usize,
}

impl ProgressCheck {
    #[inline(always)]
    pub fn new() -> Self {
        Self {
            moves_left: PATIENCE,
            depth: usize::MAX,
        }
    }

    /// Counts one move, and tells whether to give up.
    #[inline(always)]
    pub fn is_stalled(&mut self, depth: impl FnOnce() -> usize) -> bool {
        self.moves_left -= 1;
        if self.moves_left > 0 {
            return false;
        }

        self.moves_left = PATIENCE;
        let earlier = core::mem::replace(&mut self.depth, depth());
        self.depth >= earlier
    }
}
