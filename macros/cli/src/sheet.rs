//! A titled table, which commands print as aligned text and the report shows as HTML.

use crate::output::paint;
use sentential_analysis::lr::StateId;
use unicode_width::UnicodeWidthStr;

/// A longer cell pushes the rest of its row aside, and does not widen the whole column.
const WIDEST: usize = 64;

#[derive(Default)]
pub struct Sheet {
    pub title: String,
    /// The names of the columns, if they have any.
    pub header: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
    /// Sentences to put under it.
    pub notes: Vec<String>,
}

#[derive(Clone, Default)]
pub struct Cell {
    pub text: String,
    /// Whether it shows a conflict.
    pub marked: bool,
    /// The state that it leads to.
    pub state: Option<StateId>,
}

impl<T: Into<String>> From<T> for Cell {
    fn from(text: T) -> Self {
        Self {
            text: text.into(),
            ..Self::default()
        }
    }
}

impl Cell {
    /// A cell that the report links to `target`.
    pub fn link(text: String, target: StateId) -> Self {
        Self {
            state: Some(target),
            ..text.into()
        }
    }

    pub fn conflict(text: &str) -> Self {
        Self {
            text: format!("{text} !"),
            marked: true,
            state: None,
        }
    }
}

impl Sheet {
    pub fn new(title: impl Into<String>, header: &[&str]) -> Self {
        Self {
            title: title.into(),
            header: header.iter().map(|&name| name.to_owned()).collect(),
            ..Self::default()
        }
    }

    /// The text, without a final line end.
    pub fn text(&self, colour: bool) -> String {
        let header: Vec<Cell> = self.header.iter().map(Cell::from).collect();
        let widths = column_widths(self.rows.iter().chain([&header]));

        let mut lines = vec![paint(&self.title, "1", colour)];
        if !header.is_empty() {
            let rule: Vec<_> = widths
                .iter()
                .map(|&width| "─".repeat(width).into())
                .collect();
            lines.push(row_text(&header, &widths, colour));
            lines.push(row_text(&rule, &widths, colour));
        }
        lines.extend(self.rows.iter().map(|row| row_text(row, &widths, colour)));
        lines.extend(self.notes.iter().map(|note| format!("  {note}")));
        lines.join("\n")
    }
}

fn column_widths<'a>(rows: impl Iterator<Item = &'a Vec<Cell>>) -> Vec<usize> {
    let mut widths = Vec::new();
    for row in rows {
        widths.resize(widths.len().max(row.len()), 0);
        for (width, cell) in widths.iter_mut().zip(row) {
            if cell.text.width() <= WIDEST {
                *width = cell.text.width().max(*width);
            }
        }
    }
    widths
}

fn row_text(row: &[Cell], widths: &[usize], colour: bool) -> String {
    let mut line = String::new();
    for (cell, width) in row.iter().zip(widths) {
        line += "  ";
        line += &paint(&cell.text, "1;31", colour && cell.marked);
        line += &" ".repeat(width.saturating_sub(cell.text.width()));
    }
    line.trim_end().to_owned()
}
