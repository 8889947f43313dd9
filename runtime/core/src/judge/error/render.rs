//! Shows an error in its source line. Any input will do, even the wrong one, and the output stays
//! short.

use super::text::{Locator, line_start, push_visible, quoted};
use super::{Details, Repair};
use crate::values::{Span, first_character};
use alloc::{format, string::String, string::ToString, vec::Vec};
use core::fmt::Display;

/// How many bytes of a long line are shown before a span.
const BEFORE: usize = 60;
/// How many bytes of a long line are shown from the start of a span on.
const AFTER: usize = 80;
/// How many edits of a repair are described.
const MOST_EDITS: usize = 8;
const TAB: &str = "    ";

pub(super) fn render(error: &Details, name: &dyn Display, input: &[u8]) -> String {
    let mut locator = Locator::new(input);
    let (line, column) = locator.line_column(error.span.start);
    let mut page = Page {
        text: String::from("error: "),
        gutter: line.to_string().len(),
    };

    for character in error.message_in(input).chars() {
        push_visible(&mut page.text, Ok(character));
    }
    page.add_line("", &format!("--> {name}:{line}:{column}"));
    page.add_line("", " |");

    // An opening that is in the same excerpt as the error shares its row of marks. Any other gets
    // an excerpt of its own.
    let mut nearby_opening = None;
    if let Some(opening) = error.opening.filter(|span| span.start != error.span.start) {
        let (opening_line, _) = locator.line_column(opening.start);
        let is_in_view = (opening.start..=opening.start + BEFORE).contains(&error.span.start);
        if opening_line == line && is_in_view {
            nearby_opening = Some(Excerpt::new(input, error.span.start, opening));
        } else {
            let excerpt = Excerpt::new(input, opening.start, opening);
            page.add_source(opening_line, &excerpt);
            page.add_marks(&format!("{} never closed", excerpt.underline("-")));
        }
    }

    let excerpt = Excerpt::new(input, error.span.start, error.span);
    let mut marks = excerpt.underline("^");
    page.add_source(line, &excerpt);
    if let Some(opening) = nearby_opening {
        let end = excerpt.indent.min(opening.indent + opening.width);
        let start = opening.indent.min(end);
        marks.replace_range(start..end, &"-".repeat(end - start));
        page.add_marks(&marks);
        page.add_marks(&format!("{}never closed", " ".repeat(opening.indent)));
    } else {
        page.add_marks(&marks);
    }

    if !error.repair.is_empty() {
        page.add_line("", &format!(" = help: {}", describe_repair(error, input)));
    }
    page.text
}

/// The output so far.
struct Page {
    text: String,
    /// The width of the column of line numbers.
    gutter: usize,
}

impl Page {
    fn add_line(&mut self, number: &str, rest: &str) {
        let gutter = self.gutter;
        self.text += format!("\n{number:>gutter$}{rest}").trim_end();
    }

    fn add_source(&mut self, line: usize, excerpt: &Excerpt) {
        self.add_line(&line.to_string(), &format!(" | {}", excerpt.text));
    }

    fn add_marks(&mut self, marks: &str) {
        self.add_line("", &format!(" | {marks}"));
    }
}

/// Some of a line as a terminal shows it, and where a span lies in that.
struct Excerpt {
    text: String,
    /// The columns before the span.
    indent: usize,
    /// The columns of the span.
    width: usize,
}

impl Excerpt {
    /// The part of its line that is around the offset `focus`.
    fn new(input: &[u8], focus: usize, span: Span) -> Self {
        let focus = focus.min(input.len());
        let line = line_start(input, focus);

        // A long line is cut between characters.
        let mut at = line.max(focus.saturating_sub(BEFORE));
        while at > line && at < focus && input[at] & 0xc0 == 0x80 {
            at += 1;
        }

        let mut text = String::from(if at > line { "…" } else { "" });
        let mut indent = text.chars().count();
        let mut width = 0;
        while let Some((character, length)) = first_character(&input[at..]) {
            if let Ok('\n' | '\r') = character {
                break;
            }
            if at >= focus + AFTER {
                text.push('…');
                break;
            }

            let shown = text.len();
            match character {
                Ok('\t') => text.push_str(TAB),
                other => push_visible(&mut text, other),
            }

            let added: usize = text[shown..].chars().map(columns).sum();
            if at < span.start {
                indent += added;
            } else if at < span.end {
                width += added;
            }
            at += length;
        }

        Self {
            text,
            indent,
            width,
        }
    }

    /// A row with `mark` under the span. An empty span gets one mark too.
    fn underline(&self, mark: &str) -> String {
        " ".repeat(self.indent) + &mark.repeat(self.width.max(1))
    }
}

/// How wide a terminal shows `character`, going by the main blocks of Unicode Standard Annex #11.
fn columns(character: char) -> usize {
    match u32::from(character) {
        // Marks that combine with the character before, and variation selectors.
        0x300..=0x36f | 0x483..=0x489 | 0x591..=0x5bd | 0x64b..=0x65f | 0x1160..=0x11ff => 0,
        0x1ab0..=0x1aff | 0x1dc0..=0x1dff | 0x20d0..=0x20ff | 0x3099..=0x309a => 0,
        0xfe00..=0xfe0f | 0xfe20..=0xfe2f => 0,

        // The scripts of East Asia, and full-width forms.
        0x1100..=0x115f | 0x2e80..=0x303e | 0x3041..=0xa4cf | 0xac00..=0xd7a3 => 2,
        0xf900..=0xfaff | 0xfe30..=0xfe6f | 0xff01..=0xff60 | 0xffe0..=0xffe6 => 2,
        0x20000..=0x3fffd => 2,

        // Emoji.
        0x231a | 0x231b | 0x2614 | 0x2615 | 0x26a1 | 0x2705 | 0x2728 | 0x274c => 2,
        0x2753..=0x2757 | 0x2b50 | 0x2b55 | 0x1f300..=0x1f64f | 0x1f680..=0x1f6ff => 2,
        0x1f7e0..=0x1f7f0 | 0x1f90c..=0x1f9ff | 0x1fa70..=0x1faff => 2,

        _ => 1,
    }
}

fn describe_repair(error: &Details, input: &[u8]) -> String {
    let shown = error.repair.iter().take(MOST_EDITS);
    let mut edits: Vec<String> = shown
        .map(|edit| describe_edit(edit, error.span, input))
        .collect();

    if error.repair.len() > MOST_EDITS {
        edits.push(String::from("…"));
    }
    edits.join(", ")
}

/// An edit in words, with its place unless that is the error's own.
fn describe_edit(edit: &Repair, error: Span, input: &[u8]) -> String {
    let text = |span: Span| quoted(input.get(span.range()).unwrap_or_default());
    let words = match *edit {
        Repair::Insert { token, .. } => format!("insert {token}"),
        // Empty tokens, such as an indent, have no text to show.
        Repair::Delete { span } if span.is_empty() => String::from("change the layout"),
        Repair::Replace { span, token } if span.is_empty() => format!("insert {token}"),
        Repair::Skip { span } if span.is_empty() => String::from("fill in what is missing"),
        Repair::Delete { span } => format!("delete {}", text(span)),
        Repair::Replace { span, token } => format!("replace {} with {token}", text(span)),
        Repair::Skip { span } => format!("skip {}", text(span)),
    };

    let offset = match *edit {
        Repair::Insert { at, .. } => at,
        Repair::Delete { span } | Repair::Replace { span, .. } | Repair::Skip { span } => {
            span.start
        }
    };
    if offset == error.start {
        return words;
    }

    let (line, column) = Locator::new(input).line_column(offset);
    format!("{words} at {line}:{column}")
}
