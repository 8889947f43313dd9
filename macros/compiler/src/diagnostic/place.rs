//! Where something stands in the grammar's source.

use proc_macro2::Span;

/// A run of the author's tokens. Stable Rust cannot join spans, so both ends are kept.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    /// The first token.
    pub first: Span,
    /// The last token.
    pub last: Span,
}

impl Place {
    /// From the start of this place to the end of `other`.
    pub fn to(self, other: impl Into<Place>) -> Self {
        Self {
            first: self.first,
            last: other.into().last,
        }
    }

    /// The line on which it starts, from 1.
    pub fn line(self) -> usize {
        self.first.start().line
    }
}

impl From<Span> for Place {
    fn from(span: Span) -> Self {
        Self {
            first: span,
            last: span,
        }
    }
}
