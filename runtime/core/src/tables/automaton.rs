//! What a bottom-up parser does next.

use super::{Branches, END, List, Nonterminal, ProductionAddress, StateAddress, Tables, Terminal};
use sentential_format::{Address, Case, KernelItem, RowAddress, StateRecord, Word};

/// What an automaton does on seeing a token.
#[derive(Clone, Copy)]
pub(crate) enum Action {
    /// Takes the token, pushes the top, and goes to this state.
    Shift(StateAddress),
    /// Pops a state for each symbol of the production, and goes to the state after its left side.
    Reduce(ProductionAddress),
    /// Depends on the token after: see [`Tables::peek_action`] and [`Tables::outcomes`].
    Peek(Address),
    /// Takes the first of these that leads to a full parse: see [`Tables::branch_action`].
    Try(Branches),
    Accept,
    Fail,
}

impl Action {
    /// What `case` stands for before `terminal`.
    #[inline(always)]
    pub fn of(case: Case, terminal: Terminal) -> Self {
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
        Action::of(self.case_of(state, terminal), terminal)
    }

    /// The same, as it is stored.
    #[inline(always)]
    pub fn case_of(self, state: StateAddress, terminal: Terminal) -> Case {
        // The word is tested before it is decoded, so that there is one jump on its tag and not two.
        let row = RowAddress::<u32>::from_word(self.read(state, StateRecord::actions).0);
        let word = match self.cell(row, self.column(terminal)) {
            word if word == Case::Unlisted.to_word() => self.word_of(state, StateRecord::default),
            word => word,
        };
        Case::from_word(word)
    }

    /// Settles an [`Action::Peek`] before `terminal`, where `ahead(1)` is the terminal after that.
    pub fn peek_action(
        self,
        record: Address,
        terminal: Terminal,
        ahead: &mut dyn FnMut(usize) -> Terminal,
    ) -> Action {
        Action::of(self.peek(record, ahead), terminal)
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
