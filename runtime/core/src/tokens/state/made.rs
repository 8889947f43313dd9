//! What [`State::make`](super::State::make) may ask, and what it answers.

use core::fmt;

/// A token that a [`State`](super::State) makes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Made<Token>(MadeKind<Token>);

/// The contents of a [`Made`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MadeKind<Token> {
    /// The token, and how many bytes after the gap it takes.
    Token(Token, usize),
    /// What is wrong, and with how many bytes after the gap.
    Invalid(&'static str, usize),
}

/// Opens a [`Made`].
#[inline(always)]
pub fn made_kind<Token>(made: Made<Token>) -> MadeKind<Token> {
    made.0
}

impl<Token> Made<Token> {
    /// A token without text. It takes nothing from the gap, and no span grows to hold it.
    #[inline]
    pub fn empty(token: Token) -> Self {
        Self::token(token, 0)
    }

    /// A token whose text is the first `length` bytes of [`Gap::rest`](super::Gap::rest).
    #[inline]
    pub fn token(token: Token, length: usize) -> Self {
        Self(MadeKind::Token(token, length))
    }

    /// A syntax error with this message, at the first `length` bytes of
    /// [`Gap::rest`](super::Gap::rest).
    #[inline]
    #[must_use]
    pub fn invalid(length: usize, message: &'static str) -> Self {
        Self(MadeKind::Invalid(message, length))
    }

    /// The same with another type of token, for a state that holds another, such as
    /// [`Indentation`](super::Indentation).
    #[inline]
    pub fn map<Other>(self, convert: impl FnOnce(Token) -> Other) -> Made<Other> {
        Made(match self.0 {
            MadeKind::Token(token, length) => MadeKind::Token(convert(token), length),
            MadeKind::Invalid(message, length) => MadeKind::Invalid(message, length),
        })
    }
}

/// What the parser can take next. Each answer is worked out when it is asked for, so ask last.
pub struct Expected<'a, Token> {
    answer: &'a mut dyn FnMut(Question<Token>) -> bool,
}

/// What an [`Expected`] asks the parser.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Question<Token> {
    /// See [`Expected::allows`].
    Allows(Token),
    /// See [`Expected::is_stuck`].
    IsStuck,
}

/// An [`Expected`] that gets its answers from `answer`.
#[inline(always)]
pub fn expected<Token>(answer: &mut dyn FnMut(Question<Token>) -> bool) -> Expected<'_, Token> {
    Expected { answer }
}

impl<Token> Expected<'_, Token> {
    /// Whether a token with this value can come here.
    #[inline]
    pub fn allows(&mut self, token: Token) -> bool {
        (self.answer)(Question::Allows(token))
    }

    /// Whether this is a syntax error unless the state makes a token.
    #[inline]
    pub fn is_stuck(&mut self) -> bool {
        (self.answer)(Question::IsStuck)
    }
}

impl<Token> fmt::Debug for Expected<'_, Token> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Expected").finish_non_exhaustive()
    }
}
