//! Checks the syntax of Python 3.12 files. With `--statements`, lists each statement and its span.
//!
//!     cargo run --release --example python -- --statements examples/python/sample.py

mod grammar;
mod order;
mod statements;

use grammar::python;
use sentential::Lines;
use std::borrow::Cow;
use std::fmt::Write;
use std::process::ExitCode;

fn main() -> ExitCode {
    sentential_examples::run("python", &["--statements"], |flags, name, bytes| {
        let text = decode(name, bytes)?;
        let module = python::parse(&text).map_err(|error| error.render(name, &*text))?;
        Ok(if flags.is_empty() {
            String::new()
        } else {
            list(name, &text, &module)
        })
    })
}

fn list(file: &str, text: &str, module: &python::Module) -> String {
    let lines = Lines::new(text);
    let mut listing = String::new();
    for (kind, span) in statements::statements(module) {
        let (line, column) = lines.line_column(span.start);
        let (end_line, end_column) = lines.line_column(span.end);
        _ = writeln!(
            listing,
            "{file}:{line}:{column}-{end_line}:{end_column}: {kind}"
        );
    }
    listing
}

/// The text of a file, which is UTF-8 unless a comment in its first two lines says otherwise.
fn decode<'a>(name: &str, bytes: &'a [u8]) -> Result<Cow<'a, str>, String> {
    let unmarked = bytes.strip_prefix("\u{feff}".as_bytes());
    let encoding = declared_encoding(unmarked.unwrap_or(bytes)).unwrap_or("utf-8".into());
    let is_any_of = |families: &[&str]| families.iter().any(|family| encoding.starts_with(family));

    if is_any_of(&["utf-8"]) || unmarked.is_none() && is_any_of(&["utf8", "ascii", "us-ascii"]) {
        sentential_examples::utf8(name, bytes).map(Cow::from)
    } else if unmarked.is_none() && is_any_of(&["latin", "iso-8859", "iso8859", "cp125", "koi8"]) {
        // These have one byte to a character. Read as Latin-1, every token keeps its place.
        Ok(bytes.iter().copied().map(char::from).collect())
    } else {
        Err(format!(
            "{name}: this file cannot be read as {encoding}; save it as UTF-8"
        ))
    }
}

fn declared_encoding(bytes: &[u8]) -> Option<String> {
    let first_lines = bytes.split(|&byte| byte == b'\n').take(2);
    let before_code = first_lines
        .map(String::from_utf8_lossy)
        .take_while(|line| line.trim().is_empty() || line.trim().starts_with('#'));
    before_code.into_iter().find_map(|line| {
        let (_, after) = line
            .split_once("coding:")
            .or_else(|| line.split_once("coding="))?;
        let is_part = |letter: &char| letter.is_ascii_alphanumeric() || "-_.".contains(*letter);
        let name: String = after.trim_start().chars().take_while(is_part).collect();
        (!name.is_empty()).then(|| name.to_lowercase().replace('_', "-"))
    })
}

#[cfg(test)]
mod tests;
