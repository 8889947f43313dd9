//! How actions fail, and how they get their extra arguments.
//!
//! Three pairs here rely on one rule: an inherent method is tried before a trait's of the same
//! name. That gives a preferred case and a fallback where the macro cannot know a type.

use crate::drive::Guard;
use crate::judge::error::{ActionFailure, Error};
use crate::values::Span;
use alloc::{boxed::Box, format, vec::Vec};

type BoxedError = Box<dyn core::error::Error + Send + Sync>;

/// The actions that have failed. Only a partial parse goes on after the first.
#[derive(Default)]
pub struct Failure(pub(super) Vec<ActionFailure>);

impl Failure {
    /// The value of an action, or else `None` with the error kept.
    #[inline]
    pub fn of_action<T>(&mut self, result: Result<T, BoxedError>, span: Span) -> Option<T> {
        result
            .map_err(|error| {
                self.keep(ActionFailure {
                    span,
                    error,
                    conversion: false,
                })
            })
            .ok()
    }

    /// The same for the conversion of a token.
    #[inline]
    pub fn of_token<T>(&mut self, result: Result<T, BoxedError>, span: Span) -> Option<T> {
        result
            .map_err(|error| {
                self.keep(ActionFailure {
                    span,
                    error,
                    conversion: true,
                })
            })
            .ok()
    }

    /// Why the parse stopped.
    #[cold]
    pub fn explain(&mut self, guard: &mut Guard<'_>) -> Error {
        guard.explain(self.0.pop())
    }

    #[cold]
    fn keep(&mut self, failure: ActionFailure) {
        self.0.push(failure);
    }
}

/// Runs an action in which `?` converts any error.
#[inline(always)]
pub fn attempt<T>(action: impl FnOnce() -> Result<T, BoxedError>) -> Result<T, BoxedError> {
    action()
}

/// What a fallible action yields. An error type that nothing names, as in `Ok(text.parse()?)`,
/// becomes the boxed one.
pub struct Outcome<T, E>(pub Result<T, E>);

impl<T> Outcome<T, BoxedError> {
    /// The result as it is.
    #[inline]
    pub fn boxed(self) -> Result<T, BoxedError> {
        self.0
    }
}

/// An [`Outcome`] with an error type of its own.
pub trait AnyOutcome<T, E> {
    /// The result with its error boxed.
    fn boxed(self) -> Result<T, BoxedError>
    where
        E: Into<BoxedError>;
}

impl<T, E> AnyOutcome<T, E> for Outcome<T, E> {
    #[inline]
    fn boxed(self) -> Result<T, BoxedError>
    where
        E: Into<BoxedError>,
    {
        self.0.map_err(Into::into)
    }
}

/// What `FromStr` yields.
pub struct Conversion<T, E>(pub Result<T, E>);

impl<T, E: Into<BoxedError>> Conversion<T, E> {
    /// The result with its error boxed.
    #[inline]
    pub fn boxed(self, _type_name: &str) -> Result<T, BoxedError> {
        self.0.map_err(Into::into)
    }
}

/// A [`Conversion`] whose error, such as `()`, has nothing to say.
pub trait AnyConversion<T> {
    /// The result with an error that names the type.
    fn boxed(self, type_name: &str) -> Result<T, BoxedError>;
}

impl<T, E> AnyConversion<T> for Conversion<T, E> {
    #[inline]
    fn boxed(self, type_name: &str) -> Result<T, BoxedError> {
        self.0
            .map_err(|_| format!("not a valid `{type_name}`").into())
    }
}

/// The text of a token, on its way to `FromStr`.
pub trait Utf8 {
    /// The text, if it is UTF-8.
    fn utf8(&self) -> Result<&str, BoxedError>;
}

impl Utf8 for str {
    #[inline(always)]
    fn utf8(&self) -> Result<&str, BoxedError> {
        Ok(self)
    }
}

impl Utf8 for [u8] {
    #[inline]
    fn utf8(&self) -> Result<&str, BoxedError> {
        Ok(core::str::from_utf8(self)?)
    }
}

/// An extra argument that the parse function owns.
pub struct Lent<'a, T>(pub &'a mut T);

impl<T: Copy> Lent<'_, T> {
    /// A copy for one action.
    #[inline]
    pub fn lend(self) -> T {
        *self.0
    }
}

/// A [`Lent`] value that cannot be copied.
pub trait LendMut<'a, T> {
    /// A reference for one action.
    fn lend(self) -> &'a mut T;
}

impl<'a, T> LendMut<'a, T> for Lent<'a, T> {
    #[inline]
    fn lend(self) -> &'a mut T {
        self.0
    }
}
