//! Reads input that may be anything as text for people.

use crate::tokens::lexer::first_offset;
use alloc::string::String;
use core::fmt::Write;

/// How many characters of a token a message shows.
const LONGEST_QUOTE: usize = 32;

/// Finds lines and columns, in time proportional to the distance from the last one asked for.
pub(super) struct Locator<'a> {
    input: &'a [u8],
    offset: usize,
    line: usize,
    column: usize,
}

impl<'a> Locator<'a> {
    pub fn new(input: &'a [u8]) -> Self {
        Self {
            input,
            offset: first_offset(input),
            line: 1,
            column: 1,
        }
    }

    pub fn line_column(&mut self, offset: usize) -> (usize, usize) {
        let offset = offset.clamp(first_offset(self.input), self.input.len());
        if offset < self.offset {
            let back = &self.input[offset..self.offset];
            match back.iter().filter(|&&byte| byte == b'\n').count() {
                0 => {
                    (self.offset, self.column) = (
                        offset,
                        self.column.saturating_sub(character_count(back)).max(1),
                    )
                }
                lines => {
                    (self.offset, self.line, self.column) =
                        (line_start(self.input, offset), self.line - lines, 1)
                }
            }
        }
        let mut passed = &self.input[self.offset..offset];
        if let Some(last) = passed.iter().rposition(|&byte| byte == b'\n') {
            self.line += passed.iter().filter(|&&byte| byte == b'\n').count();
            (self.column, passed) = (1, &passed[last + 1..]);
        }
        self.column += character_count(passed);
        self.offset = offset;
        (self.line, self.column)
    }
}

pub(super) fn line_start(input: &[u8], offset: usize) -> usize {
    input[..offset]
        .iter()
        .rposition(|&byte| byte == b'\n')
        .map_or(first_offset(input).min(offset), |end| end + 1)
}

/// A byte that is not UTF-8 counts as one character.
fn character_count(bytes: &[u8]) -> usize {
    bytes
        .utf8_chunks()
        .map(|chunk| chunk.valid().chars().count() + chunk.invalid().len())
        .sum()
}

/// The first character of `bytes` or else its first byte, and how many bytes that is.
pub(super) fn first_character(bytes: &[u8]) -> Option<(Result<char, u8>, usize)> {
    let chunk = bytes[..bytes.len().min(4)].utf8_chunks().next()?;
    Some(match chunk.valid().chars().next() {
        Some(character) => (Ok(character), character.len_utf8()),
        None => (Err(bytes[0]), 1),
    })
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
