//! Reads files. Text comes out as UTF-8, with no byte-order mark and with `\n` ending each line.

use crate::reject;
use anyhow::{Context, Result};
use std::io::Read;
use std::path::Path;

/// A text, with what messages call it.
pub struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    /// Reads a grammar in UTF-8 or UTF-16. With `lossy`, other bytes become U+FFFD and are no
    /// error.
    pub fn read(path: &Path, lossy: bool) -> Result<Self> {
        let (name, bytes) = read_bytes(path)?;
        let text = decode(&bytes, lossy)
            .map_err(|cause| reject(format!("{name}: {cause}; save it as UTF-8")))?;
        let text = text
            .strip_prefix('\u{feff}')
            .unwrap_or(&text)
            .replace("\r\n", "\n");
        // A lone carriage return ends a line only in a file that has no other line ends.
        Ok(Self {
            name,
            text: if text.contains('\n') {
                text
            } else {
                text.replace('\r', "\n")
            },
        })
    }
}

/// The name and contents of a file, or of standard input for `-`.
pub fn read_bytes(path: &Path) -> Result<(String, Vec<u8>)> {
    if path == Path::new("-") {
        let mut bytes = Vec::new();
        std::io::stdin()
            .read_to_end(&mut bytes)
            .context("cannot read standard input")?;
        return Ok(("<stdin>".to_owned(), bytes));
    }
    let name = path.display().to_string();
    let bytes = std::fs::read(path).with_context(|| format!("cannot read {name}"))?;
    Ok((name, bytes))
}

/// `bytes` as UTF-8, or what is wrong with them.
pub fn utf8(bytes: &[u8]) -> Result<&str, String> {
    std::str::from_utf8(bytes).map_err(|error| {
        let (valid, rest) = bytes.split_at(error.valid_up_to());
        match bytes {
            [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => "this is UTF-16".to_owned(),
            _ => format!(
                "byte 0x{:02X} on line {} is not UTF-8",
                rest[0],
                valid.split(|&byte| byte == b'\n').count()
            ),
        }
    })
}

fn decode(bytes: &[u8], lossy: bool) -> Result<String, String> {
    let unit = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => return Err("this is UTF-32".to_owned()),
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => u16::from_be_bytes,
        _ if lossy => return Ok(String::from_utf8_lossy(bytes).into_owned()),
        _ => return utf8(bytes).map(str::to_owned),
    };
    let (pairs, rest) = bytes.as_chunks();
    let text = String::from_utf16(&pairs.iter().copied().map(unit).collect::<Vec<_>>());
    text.ok()
        .filter(|_| rest.is_empty())
        .ok_or_else(|| "this starts as UTF-16, but is not valid as that".to_owned())
}
