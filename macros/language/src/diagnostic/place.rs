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

/// The start of a [`Place`]. Those that are written earlier are less.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    line: usize,
    column: usize,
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

    /// Its line, unless the host does not tell. Some versions of rust-analyzer put the start and
    /// the end of every token at line 1, column 1.
    pub fn known_line(self) -> Option<usize> {
        (self.first.start() != self.first.end()).then(|| self.line())
    }

    /// Where it starts, to tell it from other places and to put places in order.
    pub fn position(self) -> Position {
        if let Some(line) = self.known_line() {
            let column = self.first.start().column;
            return Position { line, column };
        }

        // All that such a host tells of a span is its debug text, which starts with the token's
        // offset or its number. So the grammar counts as one long line.
        let text = format!("{:?}", self.first);
        let mut numbers = text.split(|character: char| !character.is_ascii_digit());
        let column = numbers.find_map(|digits| digits.parse().ok()).unwrap_or(0);
        Position { line: 0, column }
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
