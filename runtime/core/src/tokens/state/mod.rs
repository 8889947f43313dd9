//! State that the lexer can use: for indentation, inserted semicolons and declared names.
//!
//! A grammar names a type that implements [`State`] in a `state` block, and lists the tokens that
//! the type knows. [`Indentation`] is such a type, and [`Scopes`] is a symbol table for one.

mod gap;
mod indentation;
mod made;
mod scopes;

pub use gap::{Gap, Taken};
pub use indentation::{Indentation, Layout};
pub use made::{Expected, Made};
pub use scopes::Scopes;

/// What generated code and the lexers need in order to call a [`State`].
pub(crate) mod internal {
    pub use super::gap::{gap, taken};
    pub use super::made::{MadeKind, Question, expected, made_kind};
}

/// A type of your own that follows a parse, and has a say in its tokens.
///
/// Each parse starts from `Default`. The state is apart from actions, so `check`, `tree` and
/// recovery use it too. A parser that looks ahead or mends an error goes back to a clone, so cloning
/// should be cheap: keep a symbol table in [`Scopes`], and anything else that is large behind an
/// `Rc`.
///
/// An input may be read several times. Every method must therefore depend only on the state and on
/// its arguments, and have no effect outside the state.
pub trait State: Clone + Default + 'static {
    /// The values that the grammar's `state` block gives to tokens.
    type Token: Copy + PartialEq;

    /// The values in the grammar's `#[mark(…)]` attributes, or `()` if it has none.
    type Mark;

    /// Makes the next token, or leaves it to the grammar's patterns with `None`.
    ///
    /// This is asked before every token, and at the end of the input. After an empty token it is
    /// asked again with the same gap.
    #[inline]
    fn make(
        &self,
        gap: Gap<'_>,
        expected: &mut Expected<'_, Self::Token>,
    ) -> Option<Made<Self::Token>> {
        let _ = (gap, expected);
        None
    }

    /// Decides whether `text`, which the pattern of `token` matched, is that token or one of its
    /// twins. A twin is declared as `token TYPE_NAME = NAME;`.
    #[inline]
    fn classify(&self, token: Self::Token, text: &[u8]) -> Self::Token {
        let _ = text;
        token
    }

    /// Hears that the parser has taken a token, which recovery may have inserted. `token` is `None`
    /// if the `state` block does not list it.
    #[inline]
    fn took(&mut self, token: Option<Self::Token>, taken: Taken<'_>) {
        let _ = (token, taken);
    }

    /// Hears that recovery has passed over a token. `token` is also `None` for invalid text.
    #[inline]
    fn dropped(&mut self, token: Option<Self::Token>, taken: Taken<'_>) {
        let _ = (token, taken);
    }

    /// Hears that a rule or an alternative with `#[mark(…)]` has ended. The next token is read
    /// afresh afterwards.
    #[inline]
    fn passed(&mut self, mark: Self::Mark) {
        let _ = mark;
    }
}
