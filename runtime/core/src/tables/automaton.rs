//! What a bottom-up parser does next.

use super::{Branches, END, List, Nonterminal, ProductionAddress, StateAddress, Tables, Terminal};
use sentential_format::{Address, Case, KernelItem, PackedCase, RowAddress, StateRecord, Word};

/// What an automaton does on seeing a token.
#[derive(Clone, Copy)]
pub(crate) enum Action {
    /// Takes the token, pushes the top, and goes to this state.
    Shift(StateAddress),
    /// Pops a state for each symbol of the production, and goes to the state after its left side.
    Reduce(ProductionAddress),
    /// Depends on the token after: see [`Tables::peek`] and [`Tables::outcomes`].
    Peek(Address),
    /// Takes the first of these that leads to a full parse: see [`Tables::branch_action`].
    Try(Branches),
    Accept,
    Fail,
}

impl Action {
    /// What `case` stands for before `terminal`.
    #[inline(always)]
    fn of(case: Case, terminal: Terminal) -> Self {
        match case {
            Case::Shift(_) if terminal.0 == END.0 => Self::Accept,
            Case::Shift(state) => Self::Shift(state),
            Case::Reduce(production) => Self::Reduce(production),
            Case::Peek(record) => Self::Peek(record),
            Case::Try(branches) => Self::Try(branches),
            Case::Unlisted | Case::Reject | Case::Go(_) | Case::Climb(_) => Self::Fail,
        }
    }
}

impl Tables {
    /// A state's default is a reduction, so a bad token may not fail at once. It is never shifted.
    #[inline(always)]
    pub fn action(self, state: StateAddress, terminal: Terminal) -> Action {
        Action::of(self.case_of(state, terminal).unpack(), terminal)
    }

    /// The same, as it is stored.
    #[inline(always)]
    pub fn case_of(self, state: StateAddress, terminal: Terminal) -> PackedCase {
        let default = PackedCase(self.word_of(state, StateRecord::default));
        let row = RowAddress::from_word(self.word_of(state, StateRecord::actions));
        let listed: PackedCase = self.cell(row, self.column(terminal));
        if listed.is_unlisted() {
            default
        } else {
            listed
        }
    }

    /// What the branch at `index` does before `terminal`.
    pub fn branch_action(self, branches: Branches, index: usize, terminal: Terminal) -> Action {
        Action::of(self.list(branches).get(index).case, terminal)
    }

    /// The state that `nonterminal` leads to from `state`.
    #[inline(always)]
    pub fn goto(self, state: StateAddress, nonterminal: Nonterminal) -> StateAddress {
        let target = self.cell(self.read(state, StateRecord::gotos), nonterminal.0);
        debug_assert!(target.0 != 0, "a reduction uncovers a state with its goto");
        target
    }

    /// The kernel of a state. The first item is one that began earliest.
    pub fn items(self, state: StateAddress) -> List<KernelItem> {
        self.list(self.read(state, StateRecord::items))
    }

    /// The nonterminals that would end a production of the kernel.
    pub fn tails(self, state: StateAddress) -> List<Nonterminal> {
        self.list(self.read(state, StateRecord::tails))
    }
}
