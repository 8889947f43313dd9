//! Reads input that may be anything as text for people.

use crate::values::{Location, first_character};
use alloc::string::String;
use core::fmt::Write;

/// How many characters of a token a message shows.
const LONGEST_QUOTE: usize = 32;

/// Finds lines and columns as [`Lines`](crate::Lines) does, but with no index. It takes time in
/// proportion to the distance from the last place asked for.
pub(super) struct Locator<'a> {
    input: &'a [u8],
    last: Location,
}

impl<'a> Locator<'a> {
    pub fn new(input: &'a [u8]) -> Self {
        Self {
            input,
            last: Location::start(input),
        }
    }

    pub fn line_column(&mut self, offset: usize) -> (usize, usize) {
        let input = self.input;
        let offset = offset.clamp(Location::start(input).offset, input.len());

        // Whole lines are only counted, which is much quicker than reading their characters.
        if offset < self.last.offset {
            let start = line_start(input, offset);
            let line = self.last.line - line_ends(&input[start..self.last.offset]);
            self.last = Location::line_start(start, line);
        } else if let Some(start) = last_line_start(input, self.last.offset, offset) {
            let line = self.last.line + line_ends(&input[self.last.offset..start]);
            self.last = Location::line_start(start, line);
        }

        self.last = self.last.advance(input, offset);
        (self.last.line, self.last.column)
    }
}

/// The start of the line that holds the byte at `offset`.
pub(super) fn line_start(input: &[u8], offset: usize) -> usize {
    last_line_start(input, 0, offset).unwrap_or(Location::start(input).offset.min(offset))
}

/// The last start of a line that is after `from` and not after `to`.
fn last_line_start(input: &[u8], from: usize, to: usize) -> Option<usize> {
    let ends_line = |&at: &usize| match input[at] {
        b'\r' => input.get(at + 1) != Some(&b'\n'),
        byte => byte == b'\n',
    };
    (from..to).rfind(ends_line).map(|end| end + 1)
}

/// How many lines end in `text`, which does not cut a CRLF in two.
fn line_ends(text: &[u8]) -> usize {
    // Sums that fit in a byte let the optimiser count sixteen bytes at a time.
    let count = |wanted: u8| -> usize {
        let in_chunk = |chunk: &[u8]| chunk.iter().map(|&it| u8::from(it == wanted)).sum::<u8>();
        text.chunks(128).map(|it| usize::from(in_chunk(it))).sum()
    };
    match count(b'\r') {
        0 => count(b'\n'),
        returns => {
            let pairs = text.windows(2).filter(|pair| pair == b"\r\n").count();
            count(b'\n') + returns - pairs
        }
    }
}

/// Adds a character so that it is visible and cannot steer a terminal.
pub(super) fn push_visible(out: &mut String, character: Result<char, u8>) {
    match character {
        Ok(character) if is_invisible(character) => out.extend(character.escape_default()),
        Ok(character) => out.push(character),
        Err(byte) => drop(write!(out, "\\x{byte:02x}")),
    }
}

fn is_invisible(character: char) -> bool {
    match character {
        // Controls, the no-break space and the soft hyphen.
        '\0'..='\x1f' | '\x7f'..='\u{a0}' | '\u{ad}' => true,
        // What has no width, breaks a line or changes the direction of writing.
        '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' => true,
        '\u{2060}'..='\u{2069}' | '\u{feff}' => true,
        _ => false,
    }
}

/// `text` in quotes, escaped, and cut short if it is long.
pub(crate) fn quoted(mut text: &[u8]) -> String {
    let mut out = String::from('"');
    for _ in 0..LONGEST_QUOTE {
        let Some((character, length)) = first_character(text) else {
            break;
        };
        if let Ok('"' | '\\') = character {
            out.push('\\');
        }
        push_visible(&mut out, character);
        text = &text[length..];
    }

    out + if text.is_empty() { "\"" } else { "…\"" }
}

/// Why `input` is not the UTF-8 that was wanted, if that is behind an error at `offset`.
pub(super) fn encoding_hint(input: &[u8], offset: usize) -> Option<&'static str> {
    let input = &input[..input.len().min(offset.saturating_add(16))];

    // ASCII in UTF-16 has a zero at every other byte.
    let alternates = |zero: usize| {
        let start = input.get(..8).or(input.get(..4)).unwrap_or_default();
        !start.is_empty()
            && start
                .iter()
                .enumerate()
                .all(|(index, &byte)| (byte == 0) == (index % 2 == zero))
    };

    // A lossy conversion turns each byte of the mark into U+FFFD.
    let marks: [&[u8]; 3] = [b"\xFF\xFE", b"\xFE\xFF", "\u{fffd}\u{fffd}".as_bytes()];

    if input.starts_with(b"\xFF\xFE\0\0") || input.starts_with(b"\0\0\xFE\xFF") {
        Some("the input looks like UTF-32; convert it to UTF-8")
    } else if marks.iter().any(|mark| input.starts_with(mark)) || alternates(0) || alternates(1) {
        Some("the input looks like UTF-16; convert it to UTF-8")
    } else {
        match first_character(input.get(offset..)?)?.0 {
            Err(_) => Some("the input is not UTF-8; convert it"),
            Ok('\u{fffd}') => Some("the input was not UTF-8 when it was read"),
            Ok(_) => None,
        }
    }
}
