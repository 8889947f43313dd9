//! What is wrong with an input.

#[cfg(feature = "miette")]
mod miette;
mod misspelling;
mod render;
mod report;
mod source;
mod summary;
mod text;

pub(crate) use report::Reporter;
pub(crate) use text::quoted;

use crate::values::Span;
use alloc::{boxed::Box, string::String, string::ToString, vec::Vec};
use core::fmt;

/// Why an input was not parsed. It is the size of a pointer, and borrows nothing.
///
/// It prints as one line, such as `1:5: expected "(" or NUM, found "*"`. [`Error::render`] adds the
/// source line.
///
/// ```
/// sentential::grammar! {
///     mod sum;
///     token NUM = r"[0-9]+";
///     pub sum ::= sum "+" NUM | NUM;
/// }
///
/// let error = sum::parse("1 + + 2").unwrap_err();
/// assert_eq!(error.kind(), sentential::ErrorKind::UnexpectedToken);
/// assert_eq!((error.span().range(), error.expected()), (4..5, &["NUM"][..]));
/// assert_eq!(error.to_string(), r#"1:5: expected NUM, found "+""#);
/// ```
#[derive(PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    span: Span,
    line_column: Option<(usize, usize)>,
    /// Without the place.
    message: String,
    /// The words of the message that wait for [`Error::with_source`], in order.
    provisional: Vec<source::Provisional>,
    expected: Vec<&'static str>,
    /// The bracket or quote that is never closed.
    opening: Option<Span>,
    /// If the error is at the very end of the input, the last token that has text.
    last_token: Option<Span>,
    is_incomplete: bool,
    repair: Vec<Repair>,
    cause: Cause,
}

/// An action's or a lexer's own error. All compare equal, since the message holds their text.
#[derive(Debug)]
struct Cause(Option<Box<dyn core::error::Error + Send + Sync>>);

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// No valid text has this token here.
    UnexpectedToken,
    /// The input ends too early.
    UnexpectedEnd,
    /// This text is no token.
    InvalidToken,
    /// The input nests deeper than the grammar's `max_depth`.
    TooDeep,
    /// An action or a token's conversion failed.
    Action,
}

/// One change to the input that recovery assumed. Tokens are named as in [`Error::expected`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Repair {
    /// A token was missing.
    Insert {
        /// The end of the token before it.
        at: usize,
        /// The missing token.
        token: &'static str,
    },
    /// A token was one too many.
    Delete {
        /// The token.
        span: Span,
    },
    /// A token stood for another.
    Replace {
        /// The wrong token.
        span: Span,
        /// The right one.
        token: &'static str,
    },
    /// Several tokens were passed over, or an `error` alternative took the place of some.
    Skip {
        /// The tokens. It is empty if `error` stands for something that is missing.
        span: Span,
    },
}

/// An action that returned an error.
#[derive(Debug)]
pub struct ActionFailure {
    /// What it was given.
    pub span: Span,
    /// What it returned.
    pub error: Box<dyn core::error::Error + Send + Sync>,
    /// Whether it was converting a token.
    pub conversion: bool,
}

impl Error {
    /// What kind of error it is.
    #[must_use]
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The first token that no valid text allows, or what the failed action was given.
    #[must_use]
    pub fn span(&self) -> Span {
        self.0.span
    }

    /// Where the span starts, counted from 1 and in characters. `None` for external tokens,
    /// until [`with_source`](Self::with_source).
    #[must_use]
    pub fn line_column(&self) -> Option<(usize, usize)> {
        self.0.line_column
    }

    /// Exactly the tokens that could have come next, as the grammar writes them: sorted, with `end
    /// of input` last. It is empty for [`ErrorKind::TooDeep`] and [`ErrorKind::Action`].
    #[must_use]
    pub fn expected(&self) -> &[&'static str] {
        &self.0.expected
    }

    /// Whether more text at the end of the input could mend it: the input ends early, inside a
    /// string or a comment, or halfway through a token that can come there. A prompt or a reader of
    /// a stream asks this to know whether to wait for more.
    ///
    /// ```
    /// sentential::grammar! {
    ///     mod list;
    ///     pub list ::= "[" "true"* % "," "]";
    /// }
    ///
    /// assert!(list::parse("[true,").unwrap_err().is_incomplete());
    /// assert!(!list::parse("[true,]").unwrap_err().is_incomplete());
    /// ```
    #[must_use]
    pub fn is_incomplete(&self) -> bool {
        self.0.is_incomplete
    }

    /// What `check` or `parse_partial` assumed in order to go on. It is empty if they stopped here,
    /// and from `parse`.
    #[must_use]
    pub fn repair(&self) -> &[Repair] {
        &self.0.repair
    }

    /// The message with the source line and carets under the span. `name` is what to call the
    /// input, such as its path.
    ///
    /// ```text
    /// error: expected "(" or NUM, found "*"
    ///  --> sum.txt:1:5
    ///   |
    /// 1 | 1 + * 2
    ///   |     ^
    /// ```
    #[must_use]
    pub fn render(&self, name: impl fmt::Display, input: impl AsRef<[u8]>) -> String {
        render::render(&self.0, &name, input.as_ref())
    }

    /// Tells an error about external tokens the text that they came from. It then has a line and a
    /// column, and quotes the token that it found. Any other error has those already.
    ///
    /// ```
    /// sentential::grammar! {
    ///     mod digits;
    ///     tokens char { DIGIT = '0'..='9', ";" = ';' }
    ///     pub one: () ::= DIGIT ";";
    /// }
    ///
    /// let text = "12";
    /// let tokens = text.char_indices().map(|(at, token)| (Ok::<_, ()>(token), at..at + 1));
    /// let error = digits::parse(tokens).unwrap_err();
    /// assert_eq!(error.to_string(), r#"offset 1: expected ";", found DIGIT"#);
    /// assert_eq!(error.with_source(text).to_string(), r#"1:2: expected ";", found DIGIT "2""#);
    /// ```
    #[must_use]
    pub fn with_source(mut self, input: impl AsRef<[u8]>) -> Self {
        self.0.set_source(input.as_ref());
        self
    }

    /// Makes `cause` its message and its source.
    pub(crate) fn set_cause(&mut self, cause: Box<dyn core::error::Error + Send + Sync>) {
        self.0.message = cause.to_string();
        self.0.provisional.clear();
        self.0.cause = Cause(Some(cause));
    }

    pub(crate) fn set_repair(&mut self, repair: Vec<Repair>) {
        self.0.repair = repair;
    }
}

impl Repair {
    /// The text that it takes out.
    pub(crate) fn removed(self) -> Option<Span> {
        match self {
            Self::Insert { .. } => None,
            Self::Delete { span } | Self::Replace { span, .. } | Self::Skip { span } => Some(span),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = Place {
            line_column: self.0.line_column,
            offset: self.0.span.start,
        };
        write!(out, "{place}: {}", self.0.message)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let range = self.0.span.range();
        write!(out, "{:?} at {range:?} ({self})", self.0.kind)
    }
}

impl core::error::Error for Error {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        Some(self.0.cause.0.as_deref()?)
    }
}

impl fmt::Display for Repair {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Insert { at, token } => write!(out, "insert {token} at {at}"),
            Self::Delete { span } => write!(out, "delete {:?}", span.range()),
            Self::Replace { span, token } => write!(out, "replace {:?} with {token}", span.range()),
            Self::Skip { span } => write!(out, "skip {:?}", span.range()),
        }
    }
}

impl PartialEq for Cause {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Cause {}

/// A line and column, or else an offset.
struct Place {
    line_column: Option<(usize, usize)>,
    offset: usize,
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line_column {
            Some((line, column)) => write!(out, "{line}:{column}"),
            None => write!(out, "offset {}", self.offset),
        }
    }
}
