//! Joins a grammar's [`State`], which knows tokens by values of its own, to the lexer, which knows
//! them by their terminals.

use super::lexicon::Lexicon;
use crate::tokens::state::internal::{MadeKind, Question, expected, made_kind};
use crate::tokens::state::{Gap, Indentation, Layout, State, Taken};
use alloc::rc::Rc;
use core::any::Any;
use sentential_format::lexicon::layout;

type ValueOf<B> = <<B as StateBinding>::State as State>::Token;

/// What a grammar's `state` block and its `#[mark]`s say. Generated code implements it.
pub trait StateBinding: 'static {
    /// The type that the block names.
    type State: State;

    /// Whether there is a block at all.
    const HAS_STATE: bool = true;

    /// The ids of the productions that have a mark.
    const MARKED: &'static [u32] = &[];

    /// The terminals that the block lists.
    fn listed(lexicon: &Lexicon) -> impl Iterator<Item = u32>;

    /// The value that it gives to `terminal`.
    fn value(lexicon: &Lexicon, terminal: u32) -> Option<ValueOf<Self>>;

    /// The mark that is passed when the production with this id ends.
    #[inline(always)]
    fn mark(_production: u32) -> Option<<Self::State as State>::Mark> {
        None
    }
}

/// The state and the binding of a grammar that has neither.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stateless;

impl State for Stateless {
    type Token = ();
    type Mark = ();
}

impl StateBinding for Stateless {
    type State = Self;

    const HAS_STATE: bool = false;

    fn listed(_: &Lexicon) -> impl Iterator<Item = u32> {
        core::iter::empty()
    }

    fn value(_: &Lexicon, _: u32) -> Option<()> {
        None
    }
}

/// The binding of `indentation`, which is all in the tables, so that the command can run it.
pub(super) struct IndentationBinding;

impl StateBinding for IndentationBinding {
    type State = Indentation;

    fn listed(lexicon: &Lexicon) -> impl Iterator<Item = u32> {
        0..lexicon.terminal_count()
    }

    #[inline]
    fn value(lexicon: &Lexicon, terminal: u32) -> Option<Layout> {
        Some(match lexicon.layout(terminal)? {
            layout::NEWLINE => Layout::Newline,
            layout::INDENT => Layout::Indent,
            layout::DEDENT => Layout::Dedent,
            layout::OPEN => Layout::Open,
            _ => Layout::Close,
        })
    }
}

/// Any grammar's state. Its methods are those of [`State`], in terms of terminals.
pub(crate) trait AnyState: Any {
    fn duplicate(&self) -> Rc<dyn AnyState>;

    fn make(
        &self,
        lexicon: &Lexicon,
        gap: Gap<'_>,
        answer: &mut dyn FnMut(Question<u32>) -> bool,
    ) -> Option<MadeKind<u32>>;

    fn classify(&self, lexicon: &Lexicon, terminal: u32, text: &[u8]) -> u32;

    fn took(&mut self, lexicon: &Lexicon, terminal: u32, taken: Taken<'_>);

    fn dropped(&mut self, lexicon: &Lexicon, terminal: u32, taken: Taken<'_>);

    fn is_marked(&self, production: u32) -> bool;

    fn passed(&mut self, production: u32);
}

/// The state with which every input starts.
pub(super) fn first_state<B: StateBinding>() -> Rc<dyn AnyState> {
    Rc::new(Bound::<B>::first())
}

/// A state that knows its binding.
pub(crate) struct Bound<B: StateBinding>(B::State);

impl<B: StateBinding> Bound<B> {
    pub fn first() -> Self {
        Self(B::State::default())
    }
}

impl<B: StateBinding> Clone for Bound<B> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<B: StateBinding> AnyState for Bound<B> {
    fn duplicate(&self) -> Rc<dyn AnyState> {
        Rc::new(self.clone())
    }

    #[inline(always)]
    fn make(
        &self,
        lexicon: &Lexicon,
        gap: Gap<'_>,
        answer: &mut dyn FnMut(Question<u32>) -> bool,
    ) -> Option<MadeKind<u32>> {
        let with_value = |value: ValueOf<B>| {
            B::listed(lexicon).filter(move |&it| B::value(lexicon, it) == Some(value))
        };
        let mut answer_in_values = |question| match question {
            Question::Allows(value) => with_value(value).any(|it| answer(Question::Allows(it))),
            Question::IsStuck => answer(Question::IsStuck),
        };

        let made = self.0.make(gap, &mut expected(&mut answer_in_values))?;
        let (value, length) = match made_kind(made) {
            MadeKind::Token(value, length) => (value, length),
            MadeKind::Invalid(message, length) => return Some(MadeKind::Invalid(message, length)),
        };

        // Of several tokens with this value, one that can come is meant.
        let mut terminals = with_value(value);
        let Some(first) = terminals.next() else {
            let message = "the lexer's state made a token that the `state` block does not list";
            return Some(MadeKind::Invalid(message, length));
        };
        let allowed = terminals.find(|&it| answer(Question::Allows(it)));
        let chosen = allowed.filter(|_| !answer(Question::Allows(first)));
        Some(MadeKind::Token(chosen.unwrap_or(first), length))
    }

    #[inline(always)]
    fn classify(&self, lexicon: &Lexicon, terminal: u32, text: &[u8]) -> u32 {
        let Some(value) = B::value(lexicon, terminal) else {
            return terminal;
        };

        let chosen = Some(self.0.classify(value, text));
        if chosen == Some(value) {
            return terminal;
        }

        let mut twins = lexicon.with_twins(terminal);
        twins
            .find(|&twin| B::value(lexicon, twin) == chosen)
            .unwrap_or(terminal)
    }

    #[inline(always)]
    fn took(&mut self, lexicon: &Lexicon, terminal: u32, taken: Taken<'_>) {
        self.0.took(B::value(lexicon, terminal), taken);
    }

    fn dropped(&mut self, lexicon: &Lexicon, terminal: u32, taken: Taken<'_>) {
        self.0.dropped(B::value(lexicon, terminal), taken);
    }

    #[inline(always)]
    fn is_marked(&self, production: u32) -> bool {
        B::mark(production).is_some()
    }

    fn passed(&mut self, production: u32) {
        if let Some(mark) = B::mark(production) {
            self.0.passed(mark);
        }
    }
}
