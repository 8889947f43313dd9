//! The header, and the two kinds of parser: an automaton's states and a plan's steps.

use crate::words::record;
use crate::{
    Address, Branch, Case, Frame, ListAddress, Nonterminal, ProductionAddress, RowAddress,
    StateAddress, StepAddress, Terminal, TextAddress, Word,
};

record! {
    /// What the tables start with.
    Header at Address {
        /// Whether the parser is a plan, and not an automaton.
        is_top_down: bool,
        /// Whether it tries anything at run time.
        is_dynamic: bool,
        /// Whether its choices are ordered.
        is_peg: bool,
        /// Whether the input need not be UTF-8.
        reads_bytes: bool,
        /// How deep an input may nest.
        max_depth: u32,
        /// The most tokens that a fixed decision looks at.
        lookahead: u32,
        /// The name of the parser, such as `lalr`.
        parser: TextAddress,
        /// In written order.
        entries: ListAddress<EntryRecord>,
        /// The first step of each routine.
        routines: ListAddress<StepAddress>,
        /// The length of `terminals`, which every look at a row needs.
        terminal_count: u32,
        /// The [`TerminalRecord`](crate::TerminalRecord) of each.
        terminals: ListAddress<Address>,
        /// The [`NonterminalRecord`](crate::NonterminalRecord) of each.
        nonterminals: ListAddress<Address>,
        /// By id.
        productions: ListAddress<ProductionAddress>,
        /// The terminal of `error`, if the grammar uses it.
        error_terminal: Option<Terminal>,
    }
}

record! {
    /// One entry rule.
    EntryRecord {
        /// The state or step at which its parse starts.
        start: Frame,
        /// What it reads.
        nonterminal: Nonterminal,
        /// Whether it ends where the next text cannot continue it.
        is_prefix: bool,
    }
}

record! {
    /// A state of an automaton. All lie together, in the order of their numbers.
    StateRecord at StateAddress {
        /// By the next terminal. Shifting [`Terminal::END`] accepts.
        actions: RowAddress<Case>,
        /// The case for a terminal that `actions` does not list.
        default: Case,
        /// By nonterminal.
        gotos: RowAddress<StateAddress>,
        /// The rules that can begin there.
        begins: ListAddress<Nonterminal>,
        /// The kernel. The first item is one that began earliest.
        items: ListAddress<KernelItem>,
        /// The nonterminals that would end a production of the kernel.
        tails: ListAddress<Nonterminal>,
    }
}

record! {
    /// A production of which a state has read some symbols.
    KernelItem {
        /// Which.
        production: ProductionAddress,
        /// How many.
        dot: u32,
    }
}

/// What a step does, which also tells what lies behind its [`StepHead`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// Takes a token: a [`MatchStep`].
    Match,
    /// Runs a routine: a [`CallStep`].
    Call,
    /// Picks a branch: a [`ChooseStep`].
    Choose,
    /// Ends a production: a [`ReduceStep`].
    Reduce,
    /// Tries a routine, which must match: a [`CallStep`].
    Require,
    /// Tries a routine, which must fail: a [`CallStep`].
    Forbid,
    /// Ends a routine. Nothing lies behind it.
    Return,
}

impl Word for Operation {
    #[inline(always)]
    fn from_word(word: u32) -> Self {
        match word {
            _ if word == Self::Match as u32 => Self::Match,
            _ if word == Self::Call as u32 => Self::Call,
            _ if word == Self::Choose as u32 => Self::Choose,
            _ if word == Self::Reduce as u32 => Self::Reduce,
            _ if word == Self::Require as u32 => Self::Require,
            _ if word == Self::Forbid as u32 => Self::Forbid,
            _ => Self::Return,
        }
    }

    #[inline(always)]
    fn to_word(self) -> u32 {
        self as u32
    }
}

record! {
    /// What every step of a plan starts with.
    StepHead at StepAddress {
        /// What it does.
        operation: Operation,
        /// The step after. A choice and a return have none, and hold 0.
        next: StepAddress,
        /// The rules that can begin there.
        begins: ListAddress<Nonterminal>,
    }
}

record! {
    /// The rest of a step that takes a token.
    MatchStep at StepAddress after StepHead {
        /// The one that must come. Matching [`Terminal::END`] accepts.
        terminal: Terminal,
    }
}

record! {
    /// The rest of a step that runs or tries a routine.
    CallStep at StepAddress after StepHead {
        /// The routine's first step.
        body: StepAddress,
        /// The level of precedence that an operator must beat for the routine to take it.
        floor: u32,
        /// What the routine reads.
        nonterminal: Nonterminal,
        /// The id of the production that the call is part of.
        part_of: u32,
        /// Whether more of that production must come after the call, or it reads a list's item.
        nests: bool,
        /// Whether the calling routine has read nothing yet.
        leads: bool,
    }
}

record! {
    /// The rest of a step that picks a branch.
    ChooseStep at StepAddress after StepHead {
        /// By the next terminal.
        cases: RowAddress<Case>,
        /// Those that some case leads to.
        branches: ListAddress<Branch>,
    }
}

record! {
    /// The rest of a step that ends a production.
    ReduceStep at StepAddress after StepHead {
        /// Which.
        production: ProductionAddress,
    }
}
