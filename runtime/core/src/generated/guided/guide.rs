//! What the compiler has worked out for a guided lexer, so that it seldom has to ask the parser.

use crate::generated::cursor::{Cursor, END, INVALID, Lexeme, Scan};
use crate::tables::StateAddress;
use crate::tokens::CanCome;
use crate::tokens::lexer::StateBinding;
use core::marker::PhantomData;
use sentential_format::lexicon::outlook;

/// The generated part of a guided lexer. Its scanners are those of the default mode.
pub trait Guide: Scan {
    /// The grammar's state, or else `Stateless`.
    type Binding: StateBinding;

    /// Whether some token moves between modes.
    const IS_MODAL: bool;

    /// What is known of the next token without a look at the parser's stack.
    const OUTLOOKS: &'static Outlooks;

    /// By first byte, the bits of its [`Self::intruders`].
    const INTRUDER_BITS: &'static [u8; 256] = &[0; 256];

    /// The patterns that can begin with the byte `first`, and that [`Scan::scan`] leaves out.
    #[inline(always)]
    fn intruders(_first: u8) -> &'static [u32] {
        &[]
    }

    /// The same as [`Scan::scan`], with one intruder among the rivals. Most have no such scanner.
    #[inline(always)]
    fn scan_with(_cursor: &mut Cursor<'_, Self>, _intruder: u32) -> Lexeme {
        (INVALID, 0)
    }

    /// The rule of `terminal`, if the scanners leave it to their caller to run its `with` function.
    #[inline(always)]
    fn rule_to_extend(_terminal: u32) -> Option<usize> {
        None
    }

    /// Whether the state must tell `terminal` from others with its pattern.
    #[inline(always)]
    fn has_twins(_terminal: u32) -> bool {
        false
    }
}

/// All the outlooks of a grammar. `sentential_format::lexicon::outlook` has the layout of one.
#[derive(Debug)]
pub struct Outlooks {
    /// By state of an automaton, where its outlook starts among the `rows`.
    pub in_state: &'static [u32],
    /// The same by the terminal before, where `END` stands for the start of the input. These know
    /// less, and serve a plan, and a look ahead that is in several states at once.
    pub after: &'static [u32],
    /// The outlooks themselves.
    pub rows: &'static [u8],
}

/// What is known of the next token at one place.
pub(super) struct Outlook<L> {
    start: usize,
    guide: PhantomData<L>,
}

impl<L> Clone for Outlook<L> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<L> Copy for Outlook<L> {}

impl<L: Guide> Outlook<L> {
    #[inline(always)]
    pub fn in_state(state: StateAddress) -> Self {
        Self::at(L::OUTLOOKS.in_state[state.number() as usize])
    }

    #[inline(always)]
    pub fn after(previous: u32) -> Self {
        // Nothing can come after an invalid token, so any outlook will do there.
        Self::at(*L::OUTLOOKS.after.get(previous as usize).unwrap_or(&0))
    }

    #[inline(always)]
    fn at(start: u32) -> Self {
        Self {
            start: start as usize,
            guide: PhantomData,
        }
    }

    /// Whether an intruder that begins with the byte `first` may come.
    #[inline(always)]
    pub fn may_intrude(self, first: u8) -> bool {
        L::OUTLOOKS.rows[self.start + outlook::INTRUDERS] & L::INTRUDER_BITS[first as usize] != 0
    }

    /// Whether a token may have a claim on skipped text.
    #[inline(always)]
    pub fn disputes_skips(self) -> bool {
        self.disputes(END)
    }

    /// Whether the parser must be asked if a scanner finds `terminal`.
    #[inline(always)]
    pub fn disputes(self, terminal: u32) -> bool {
        self.flags(terminal) & outlook::DISPUTED != 0
    }

    /// Whether `terminal` can come. The parser is asked only if that depends on its stack.
    #[inline(always)]
    pub fn allows(self, terminal: u32, can_come: &mut CanCome<'_>) -> bool {
        match self.flags(terminal) & (outlook::NEVER | outlook::SURE) {
            0 => can_come(&[terminal]),
            known => known == outlook::SURE,
        }
    }

    #[inline(always)]
    fn flags(self, terminal: u32) -> u8 {
        debug_assert!((terminal as usize) < L::OUTLOOKS.after.len());
        L::OUTLOOKS.rows[self.start + outlook::FLAGS + terminal as usize]
    }
}
