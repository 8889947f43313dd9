//! Shows an error in its source line. Any input will do, even the wrong one, and the output stays
//! short.

use super::text::{Locator, first_character, line_start, push_visible, quoted};
use super::{Details, Repair};
use crate::values::Span;
use alloc::{format, string::String, string::ToString, vec::Vec};
use core::fmt::Display;

/// How many bytes of a long line are shown before a span, and from its start on.
const BEFORE: usize = 60;
const AFTER: usize = 80;
const TAB: &str = "    ";

pub(super) fn render(error: &Details, name: &dyn Display, input: &[u8]) -> String {
    let mut locator = Locator::new(input);
    let opening = error
        .opening
        .filter(|opening| opening.start != error.span.start);
    let opening = opening.map(|span| (locator.line_column(span.start).0, span));
    let (line, column) = locator.line_column(error.span.start);
    let gutter = " ".repeat(line.to_string().len());
    let mut out = String::from("error: ");
    error
        .message
        .chars()
        .for_each(|character| push_visible(&mut out, Ok(character)));
    out += &format!("\n{gutter}--> {name}:{line}:{column}\n{gutter} |");
    let source = |line: usize, text: &str| {
        String::from(format!("\n{line:>0$} | {text}", gutter.len()).trim_end())
    };
    let (text, indent, width) = excerpt(input, error.span.start, error.span);
    let (mut marks, mut label) = (" ".repeat(indent), String::new());
    match opening {
        Some((first, span))
            if first == line && (span.start..=span.start + BEFORE).contains(&error.span.start) =>
        {
            let (_, from, width) = excerpt(input, error.span.start, span);
            marks = (0..indent)
                .map(|column| {
                    if (from..from + width).contains(&column) {
                        '-'
                    } else {
                        ' '
                    }
                })
                .collect();
            label = format!("\n{gutter} | {}never closed", " ".repeat(from));
        }
        Some((first, span)) => {
            let (text, indent, width) = excerpt(input, span.start, span);
            out += &source(first, &text);
            out += &format!(
                "\n{gutter} | {}{} never closed",
                " ".repeat(indent),
                "-".repeat(width.max(1))
            );
        }
        None => {}
    }
    out += &source(line, &text);
    out += &format!("\n{gutter} | {marks}{}{label}", "^".repeat(width.max(1)));
    let edits: Vec<String> = error
        .repair
        .iter()
        .take(8)
        .map(|repair| describe(repair, error.span, input))
        .collect();
    if !edits.is_empty() {
        let more = if edits.len() < error.repair.len() {
            ", …"
        } else {
            ""
        };
        out += &format!("\n{gutter} = help: {}{more}", edits.join(", "));
    }
    out
}

/// Some of the line around the offset `start`, and the indent and width of `span` in it.
fn excerpt(input: &[u8], start: usize, span: Span) -> (String, usize, usize) {
    let start = start.min(input.len());
    let line = line_start(input, start);
    let mut at = line.max(start.saturating_sub(BEFORE));
    while at > line && at < start && input[at] & 0xc0 == 0x80 {
        at += 1;
    }
    let mut text = String::from(if at > line { "…" } else { "" });
    let (mut indent, mut width) = (text.chars().count(), 0);
    while let Some((character, length)) = first_character(&input[at..]) {
        if character == Ok('\n') || input[at..].starts_with(b"\r\n") {
            break;
        }
        if at >= start + AFTER {
            text.push('…');
            break;
        }
        let known = text.len();
        match character {
            Ok('\t') => text.push_str(TAB),
            other => push_visible(&mut text, other),
        }
        let columns: usize = text[known..].chars().map(columns).sum();
        if at < span.start {
            indent += columns;
        } else if at < span.end {
            width += columns;
        }
        at += length;
    }
    (text, indent, width)
}

/// How wide a terminal shows `character`, going by the main blocks of Unicode Standard Annex #11.
fn columns(character: char) -> usize {
    match u32::from(character) {
        0x300..=0x36f
        | 0x483..=0x489
        | 0x591..=0x5bd
        | 0x64b..=0x65f
        | 0x1160..=0x11ff
        | 0x1ab0..=0x1aff => 0,
        0x1dc0..=0x1dff | 0x20d0..=0x20ff | 0x3099..=0x309a | 0xfe00..=0xfe0f | 0xfe20..=0xfe2f => {
            0
        }
        0x1100..=0x115f
        | 0x2e80..=0x303e
        | 0x3041..=0xa4cf
        | 0xac00..=0xd7a3
        | 0xf900..=0xfaff
        | 0xfe30..=0xfe6f => 2,
        0xff01..=0xff60 | 0xffe0..=0xffe6 | 0x20000..=0x3fffd => 2,
        0x231a
        | 0x231b
        | 0x2614
        | 0x2615
        | 0x26a1
        | 0x2705
        | 0x2728
        | 0x274c
        | 0x2753..=0x2757
        | 0x2b50
        | 0x2b55 => 2,
        0x1f300..=0x1f64f
        | 0x1f680..=0x1f6ff
        | 0x1f7e0..=0x1f7f0
        | 0x1f90c..=0x1f9ff
        | 0x1fa70..=0x1faff => 2,
        _ => 1,
    }
}

fn describe(repair: &Repair, error: Span, input: &[u8]) -> String {
    let text = |span: Span| quoted(input.get(span.range()).unwrap_or_default());
    let (words, offset) = match *repair {
        Repair::Insert { at, token } => (format!("insert {token}"), at),
        Repair::Delete { span } => (format!("delete {}", text(span)), span.start),
        Repair::Replace { span, token } => {
            (format!("replace {} with {token}", text(span)), span.start)
        }
        Repair::Skip { span } => (format!("skip {}", text(span)), span.start),
    };
    if offset == error.start {
        return words;
    }
    let (line, column) = Locator::new(input).line_column(offset);
    format!("{words} at {line}:{column}")
}
