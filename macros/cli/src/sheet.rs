//! A titled table, which commands print as aligned text and the report shows as HTML.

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
    pub state: Option<usize>,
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
        let paint = |text: &str, style: &str| {
            if colour {
                format!("\x1b[{style}m{text}\x1b[0m")
            } else {
                text.into()
            }
        };
        let header: Vec<Cell> = self.header.iter().map(Cell::from).collect();
        let mut widths = Vec::new();
        for row in self.rows.iter().chain([&header]) {
            widths.resize(widths.len().max(row.len()), 0);
            for (width, cell) in widths
                .iter_mut()
                .zip(row)
                .filter(|(_, cell)| cell.text.width() <= WIDEST)
            {
                *width = cell.text.width().max(*width);
            }
        }
        let line = |row: &Vec<Cell>| {
            let mut line = String::new();
            for (cell, width) in row.iter().zip(&widths) {
                line += "  ";
                line += &if cell.marked {
                    paint(&cell.text, "1;31")
                } else {
                    cell.text.clone()
                };
                line += &" ".repeat(width.saturating_sub(cell.text.width()));
            }
            line.trim_end().to_owned()
        };
        let mut lines = vec![paint(&self.title, "1")];
        if !header.is_empty() {
            let rule = widths
                .iter()
                .map(|&width| "─".repeat(width).into())
                .collect();
            lines.extend([line(&header), line(&rule)]);
        }
        lines.extend(self.rows.iter().map(line));
        lines.extend(self.notes.iter().map(|note| format!("  {note}")));
        lines.join("\n")
    }
}
