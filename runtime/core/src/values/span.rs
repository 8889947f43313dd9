//! Places in the input.

use core::ops::Range;

/// A range of the input, in bytes.
///
/// ```
/// let span = sentential::Span { start: 4, end: 7 };
/// assert_eq!(&"one two"[span.range()], "two");
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Span {
    /// The offset of the first byte.
    pub start: usize,
    /// The offset after the last byte.
    pub end: usize,
}

impl Span {
    /// The same offsets as a range, to slice the input with.
    #[inline]
    #[must_use]
    pub const fn range(self) -> Range<usize> {
        self.start..self.end
    }

    #[inline]
    pub(crate) const fn is_empty(self) -> bool {
        self.start >= self.end
    }
}

impl From<Range<usize>> for Span {
    #[inline]
    fn from(range: Range<usize>) -> Self {
        Self {
            start: range.start,
            end: range.end,
        }
    }
}

impl From<Span> for Range<usize> {
    #[inline]
    fn from(span: Span) -> Self {
        span.range()
    }
}

/// A value with its place: what `@x` yields in a grammar.
///
/// ```
/// sentential::grammar! {
///     mod call;
///     pub call ::= name:@r"[a-z]+" "(" ")";
/// }
///
/// let name = call::parse("  stop()")?.name;
/// assert_eq!((name.value, name.span.range()), ("stop", 2..6));
/// # Ok::<(), sentential::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Spanned<T> {
    /// The value of `x`.
    pub value: T,
    /// From the first to the last token of `x`.
    pub span: Span,
}

/// The gap between two tokens.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mark {
    /// The end of the token before, or 0.
    pub before: usize,
    /// The start of the token after.
    pub after: usize,
}

impl Mark {
    /// The span of the tokens between this gap and a later one. With none, it is empty and follows
    /// the token before.
    #[inline(always)]
    pub fn to(self, later: Mark) -> Span {
        let start = if later.before > self.after {
            self.after
        } else {
            later.before
        };
        Span {
            start,
            end: later.before,
        }
    }
}
