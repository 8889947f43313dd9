//! The places in the input that a [`State`](super::State) is shown.

/// The place between two tokens.
#[derive(Clone, Copy, Debug)]
pub struct Gap<'a> {
    input: &'a [u8],
    /// The end of the last token that had text.
    start: usize,
    /// Where skipping stopped.
    end: usize,
}

/// The gap in `input` whose skipped text is `start..end`.
#[inline(always)]
pub fn gap(input: &[u8], start: usize, end: usize) -> Gap<'_> {
    debug_assert!(start <= end && end <= input.len());
    Gap { input, start, end }
}

impl<'a> Gap<'a> {
    /// The text that was skipped since the last token that had text.
    #[inline]
    #[must_use]
    pub fn skipped(self) -> &'a [u8] {
        &self.input[self.start..self.end]
    }

    /// All the input after what was skipped.
    #[inline]
    #[must_use]
    pub fn rest(self) -> &'a [u8] {
        &self.input[self.end..]
    }

    /// Whether a line ends in what was skipped, with LF, CRLF or CR.
    #[inline]
    #[must_use]
    pub fn has_line_end(self) -> bool {
        self.skipped().iter().copied().any(is_line_end)
    }

    /// Whether no input is left.
    #[inline]
    #[must_use]
    pub fn is_end(self) -> bool {
        self.end == self.input.len()
    }
}

#[inline(always)]
pub(super) fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

/// A token that the parser has taken, or that recovery has passed over.
#[derive(Clone, Copy, Debug)]
pub struct Taken<'a> {
    gap: Gap<'a>,
    length: usize,
    is_inserted: bool,
}

/// The token of `length` bytes after `gap`. An inserted one has a length of 0.
#[inline(always)]
pub fn taken(gap: Gap<'_>, length: usize, is_inserted: bool) -> Taken<'_> {
    debug_assert!(length <= gap.rest().len() && (length == 0 || !is_inserted));
    Taken {
        gap,
        length,
        is_inserted,
    }
}

impl<'a> Taken<'a> {
    /// Its text. An empty token and an inserted one have none.
    #[inline]
    #[must_use]
    pub fn text(self) -> &'a [u8] {
        &self.gap.rest()[..self.length]
    }

    /// The gap in which it was found, made or inserted.
    #[inline]
    #[must_use]
    pub fn gap(self) -> Gap<'a> {
        self.gap
    }

    /// Whether recovery assumed it.
    #[inline]
    #[must_use]
    pub fn is_inserted(self) -> bool {
        self.is_inserted
    }
}
