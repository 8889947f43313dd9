//! Lines and columns: how they are counted, and an index of them.

use alloc::{vec, vec::Vec};
use core::fmt;

/// A long line gets an entry in the index about this often, in bytes, so that no question costs
/// more than reading this much.
const STRIDE: usize = 512;

/// An index of the lines of a text, which turns offsets into lines and columns, and back.
///
/// It counts as [`Error::line_column`](crate::Error::line_column) does. Lines and columns count
/// from 1, and LF, CRLF and CR each end a line. A byte-order mark takes no column, and a byte that
/// is not UTF-8 takes one.
///
/// ```
/// let text = "a = 1;\r\n𝑥 = 2;";
/// let two = text.find('2').unwrap();
/// let lines = sentential::Lines::new(text);
///
/// assert_eq!(lines.line_column(two), (2, 5));
/// assert_eq!(lines.line_column_utf16(two), (2, 6));
/// assert_eq!(lines.offset(2, 5), Some(two));
/// assert_eq!(lines.offset_utf16(2, 6), Some(two));
/// ```
#[derive(Clone)]
pub struct Lines<'text> {
    text: &'text [u8],
    /// The start of each line, and some places inside long ones, in order.
    index: Vec<Location>,
}

impl<'text> Lines<'text> {
    /// Reads `text`, a string or bytes, once.
    #[must_use]
    pub fn new(text: &'text (impl AsRef<[u8]> + ?Sized)) -> Self {
        Self::of_bytes(text.as_ref())
    }

    fn of_bytes(text: &'text [u8]) -> Self {
        let mut location = Location::start(text);
        let mut index = vec![location];
        let mut indexed = location.offset;
        while let Some(next) = location.next(text) {
            location = next;
            if location.column == 1 || location.offset >= indexed + STRIDE {
                index.push(location);
                indexed = location.offset;
            }
        }
        Self { text, index }
    }

    /// The line of the byte at `offset`, and its column in characters. An offset past the end
    /// counts as the end.
    #[must_use]
    pub fn line_column(&self, offset: usize) -> (usize, usize) {
        let location = self.locate(offset);
        (location.line, location.column)
    }

    /// The same with the column in UTF-16 code units. The Language Server Protocol wants both
    /// numbers less one.
    #[must_use]
    pub fn line_column_utf16(&self, offset: usize) -> (usize, usize) {
        let location = self.locate(offset);
        (location.line, location.column_utf16)
    }

    /// The offset of a column in characters. A column past the end of its line counts as that end.
    /// `None` if there is no such line, or the column is 0.
    #[must_use]
    pub fn offset(&self, line: usize, column: usize) -> Option<usize> {
        self.find(line, column, |location| location.column)
    }

    /// The same for a column in UTF-16 code units. One inside a character counts as its start.
    #[must_use]
    pub fn offset_utf16(&self, line: usize, column: usize) -> Option<usize> {
        self.find(line, column, |location| location.column_utf16)
    }

    fn locate(&self, offset: usize) -> Location {
        let after = self.index.partition_point(|entry| entry.offset <= offset);
        self.index[after.saturating_sub(1)].advance(self.text, offset)
    }

    fn find(&self, line: usize, column: usize, column_of: fn(&Location) -> usize) -> Option<usize> {
        let is_reached =
            |location: &Location| (location.line, column_of(location)) <= (line, column);
        let entry = self.index.partition_point(is_reached).checked_sub(1)?;

        let mut location = self.index[entry];
        if location.line != line {
            return None;
        }

        while let Some(next) = location.next(self.text).filter(is_reached) {
            location = next;
        }
        Some(location.offset)
    }
}

impl fmt::Debug for Lines<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Lines").finish_non_exhaustive()
    }
}

/// A place between two characters. A CRLF counts as one character, so no place lies inside it.
#[derive(Clone, Copy)]
pub(crate) struct Location {
    pub offset: usize,
    pub line: usize,
    pub column: usize,
    column_utf16: usize,
}

impl Location {
    /// Before the first character of `text`.
    pub fn start(text: &[u8]) -> Self {
        let mark = "\u{feff}".as_bytes();
        Self::line_start(
            if text.starts_with(mark) {
                mark.len()
            } else {
                0
            },
            1,
        )
    }

    pub fn line_start(offset: usize, line: usize) -> Self {
        Self {
            offset,
            line,
            column: 1,
            column_utf16: 1,
        }
    }

    /// The last place from here on that is not past `offset`.
    pub fn advance(mut self, text: &[u8], offset: usize) -> Self {
        while let Some(next) = self.next(text).filter(|next| next.offset <= offset) {
            self = next;
        }
        self
    }

    /// The place after the next character.
    #[inline]
    fn next(self, text: &[u8]) -> Option<Self> {
        let rest = &text[self.offset..];
        let length = match rest {
            [] => return None,
            [b'\r', b'\n', ..] => return Some(Self::line_start(self.offset + 2, self.line + 1)),
            [b'\r' | b'\n', ..] => return Some(Self::line_start(self.offset + 1, self.line + 1)),
            [0..0x80, ..] => 1,
            _ => first_character(rest)?.1,
        };

        // The characters that take four bytes in UTF-8 are those that take two units in UTF-16.
        Some(Self {
            offset: self.offset + length,
            line: self.line,
            column: self.column + 1,
            column_utf16: self.column_utf16 + 1 + length / 4,
        })
    }
}

/// The first character of `bytes` or else its first byte, and how many bytes that is.
pub(crate) fn first_character(bytes: &[u8]) -> Option<(Result<char, u8>, usize)> {
    let chunk = bytes[..bytes.len().min(4)].utf8_chunks().next()?;
    Some(match chunk.valid().chars().next() {
        Some(character) => (Ok(character), character.len_utf8()),
        None => (Err(bytes[0]), 1),
    })
}
