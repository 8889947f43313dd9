//! Reads and writes files.
//!
//! The compiler sees a text as UTF-8, with no byte-order mark and with `\n` ending each line. How
//! the file had it is kept beside that, so that an edit changes nothing else.

use crate::output::reject;
use anyhow::{Context, Result, bail};
use sentential_compiler::diagnostic::{self, Replacement};
use std::io::{Read, Write};
use std::path::Path;

const BYTE_ORDER_MARK: char = '\u{feff}';

/// A text, with what messages call it.
#[derive(Clone)]
pub struct Source {
    pub name: String,
    /// As the compiler sees it.
    pub text: String,
    /// With the file's own byte-order mark and line ends.
    pub saved: String,
    encoding: Encoding,
}

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    Utf16Little,
    Utf16Big,
}

impl Source {
    /// A text that a command has made.
    pub fn new(name: &str, text: &str) -> Self {
        Self {
            name: name.to_owned(),
            text: normalise(text),
            saved: text.to_owned(),
            encoding: Encoding::Utf8,
        }
    }

    /// Reads a grammar in UTF-8 or UTF-16. With `lossy`, other bytes become U+FFFD and are no
    /// error.
    pub fn read(path: &Path, lossy: bool) -> Result<Self> {
        let Contents { name, bytes } = read_bytes(path)?;
        let unreadable = |cause| reject(format!("{name}: {cause}; save it as UTF-8"));

        let encoding = Encoding::of(&bytes).map_err(unreadable)?;
        let saved = encoding.decode(&bytes, lossy).map_err(unreadable)?;
        Ok(Self {
            encoding,
            ..Self::new(&name, &saved)
        })
    }

    /// The contents of the file.
    pub fn bytes(&self) -> Vec<u8> {
        self.encoding.encode(&self.saved)
    }

    /// Makes changes that are given in terms of `text`, in order and without overlap.
    pub fn edit(&mut self, replacements: &[Replacement]) {
        let saved: Vec<_> = replacements.iter().map(|it| self.as_saved(it)).collect();
        self.saved = diagnostic::replace(&self.saved, &saved);
        self.text = diagnostic::replace(&self.text, replacements);
        debug_assert_eq!(self.text, normalise(&self.saved));
    }

    /// A change to `text` as one to the file: with offsets in its bytes, and with its line ends.
    pub fn in_file(&self, replacement: &Replacement) -> Replacement {
        let Replacement { range, text } = self.as_saved(replacement);
        let offset = |at: usize| self.encoding.encode(&self.saved[..at]).len();
        Replacement {
            range: offset(range.start)..offset(range.end),
            text,
        }
    }

    /// A change to `text` as one to `saved`.
    fn as_saved(&self, replacement: &Replacement) -> Replacement {
        let start = self.saved_offset(replacement.range.start);
        let end = self.saved_offset(replacement.range.end);
        let text = replacement.text.replace('\n', self.line_end_near(start));
        Replacement {
            range: start..end,
            text,
        }
    }

    fn saved_offset(&self, offset: usize) -> usize {
        let mut rest = without_mark(&self.saved).as_bytes();
        for _ in 0..offset {
            // CRLF is the only thing that is shorter in `text`.
            rest = rest.strip_prefix(b"\r\n").unwrap_or(&rest[1..]);
        }
        self.saved.len() - rest.len()
    }

    /// How the line at an offset in `saved` ends, or else the one before. A file may mix line ends.
    fn line_end_near(&self, offset: usize) -> &'static str {
        let next = self.saved[offset..].find('\n').map(|at| offset + at);
        match next.or(self.saved.rfind('\n')) {
            Some(at) if self.saved[..at].ends_with('\r') => "\r\n",
            None if self.saved.contains('\r') => "\r",
            _ => "\n",
        }
    }

    /// The line and the column of an offset in `text`. Both count from 1, the column in characters.
    pub fn line_column(&self, offset: usize) -> (usize, usize) {
        let before = &self.text[..offset];
        let line_start = before.rfind('\n').map_or(0, |end| end + 1);

        let line = before.matches('\n').count() + 1;
        let column = before[line_start..].chars().count() + 1;
        (line, column)
    }
}

fn without_mark(text: &str) -> &str {
    text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text)
}

fn normalise(saved: &str) -> String {
    let text = without_mark(saved);

    // A lone carriage return ends a line only in a file that has no other line ends.
    if text.contains('\n') {
        text.replace("\r\n", "\n")
    } else {
        text.replace('\r', "\n")
    }
}

impl Encoding {
    /// Without a byte-order mark, UTF-16 shows in the zero byte of an ASCII first character.
    fn of(bytes: &[u8]) -> Result<Self, String> {
        match bytes {
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => Err("this is UTF-32".to_owned()),
            [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => Ok(Self::Utf16Little),
            [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => Ok(Self::Utf16Big),
            _ => Ok(Self::Utf8),
        }
    }

    fn decode(self, bytes: &[u8], lossy: bool) -> Result<String, String> {
        let unit = match self {
            Self::Utf8 if lossy => return Ok(String::from_utf8_lossy(bytes).into_owned()),
            Self::Utf8 => return utf8(bytes).map(str::to_owned),
            Self::Utf16Little => u16::from_le_bytes,
            Self::Utf16Big => u16::from_be_bytes,
        };

        let (pairs, odd_byte) = bytes.as_chunks();
        let units: Vec<_> = pairs.iter().copied().map(unit).collect();
        match String::from_utf16(&units) {
            Ok(text) if odd_byte.is_empty() => Ok(text),
            _ => Err("this starts as UTF-16, but is not valid as that".to_owned()),
        }
    }

    fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Self::Utf8 => text.into(),
            Self::Utf16Little => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Self::Utf16Big => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        }
    }
}

/// A file as it is, with what messages call it.
pub struct Contents {
    pub name: String,
    pub bytes: Vec<u8>,
}

/// Whether `path` stands for standard input or output.
pub fn is_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// Reads a file, or standard input for `-`.
pub fn read_bytes(path: &Path) -> Result<Contents> {
    if is_stream(path) {
        let mut bytes = Vec::new();
        std::io::stdin()
            .read_to_end(&mut bytes)
            .context("cannot read standard input")?;
        return Ok(Contents {
            name: "<stdin>".to_owned(),
            bytes,
        });
    }

    let name = path.display().to_string();
    let bytes = std::fs::read(path).with_context(|| format!("cannot read {name}"))?;
    Ok(Contents { name, bytes })
}

/// Gives a file that still holds `old` the contents `new`, whole or not at all.
pub fn replace_file(path: &Path, old: &[u8], new: &[u8]) -> Result<()> {
    // Renaming over a symbolic link would cut it off from the file that it names.
    let path = path.canonicalize()?;
    let permissions = path.metadata()?.permissions();
    if permissions.readonly() {
        bail!("it is read-only");
    }

    // A rename is atomic only within one file system, so the new file starts beside the old.
    let folder = path.parent().context("it is not a file")?;
    let mut file = tempfile::NamedTempFile::new_in(folder)?;
    file.write_all(new)?;
    file.as_file().set_permissions(permissions)?;
    file.as_file().sync_all()?;

    if std::fs::read(&path)? != old {
        bail!("it has changed since it was read");
    }
    file.persist(&path)?;
    Ok(())
}

/// `bytes` as UTF-8, or what is wrong with them.
pub fn utf8(bytes: &[u8]) -> Result<&str, String> {
    std::str::from_utf8(bytes).map_err(|error| {
        if matches!(bytes, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) {
            return "this is UTF-16".to_owned();
        }

        let (valid, rest) = bytes.split_at(error.valid_up_to());
        let line = valid.split(|&byte| byte == b'\n').count();
        format!("byte 0x{:02X} on line {line} is not UTF-8", rest[0])
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edit_takes_the_line_ends_around_it() {
        let cases = [
            ("a\nb\nc", "a\nb\nx\nc\ny"),
            ("\u{feff}a\r\nb\r\nc", "\u{feff}a\r\nb\r\nx\r\nc\r\ny"),
            ("a\rb\rc", "a\rb\rx\rc\ry"),
            ("a\r\nb\nc", "a\r\nb\nx\nc\ny"),
        ];
        let insertion = |at, text: &str| Replacement {
            range: at..at,
            text: text.to_owned(),
        };

        for (before, after) in cases {
            let mut source = Source::new("", before);
            source.edit(&[insertion(3, "\nx"), insertion(5, "\ny")]);
            assert_eq!(source.saved, after);
        }
    }
}
