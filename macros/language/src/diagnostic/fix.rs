//! Fixes as data. The help that a person reads and the text that `cargo sentential fix` writes are
//! both made from the same edits, so they cannot differ.

use super::place::Place;

/// One way to mend a mistake.
#[derive(Clone, Debug)]
pub struct Fix {
    /// What to do, on one line.
    pub description: String,
    /// What came of trying it.
    pub check: Check,
    /// The changes to the source. They do not overlap, and two at one place keep this order.
    pub edits: Vec<Edit>,
    /// What else the author should know before taking it, a line each.
    pub notes: Vec<String>,
}

/// What came of trying a fix.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Check {
    /// It mends the mistake and does no harm. The text says what was found, such as "no conflict
    /// remains". Only such a fix is applied without asking.
    Passed(String),
    /// It was not tried.
    Untried,
    /// It does harm, and the text says what.
    Failed(String),
}

/// One change to the source. A place that stands for a declaration may be any of its first tokens,
/// such as the name of a rule, the pattern of a token or the keyword of a precedence line.
#[derive(Clone, Debug)]
pub enum Edit {
    /// Adds a declaration above another.
    DeclareBefore {
        /// The other declaration.
        next: Place,
        /// The new one, with its `;`.
        text: String,
    },
    /// Adds a declaration below another.
    DeclareAfter {
        /// The other declaration.
        previous: Place,
        /// The new one, with its `;`.
        text: String,
    },
    /// Changes the keyword of a precedence line, or adds to its end.
    Relevel {
        /// The line.
        place: Place,
        /// Its keyword from now on.
        keyword: String,
        /// What it lists now, for the help to show.
        kept: String,
        /// What to add, which may be nothing.
        added: String,
    },
    /// Removes a declaration, with its attributes and its `;`.
    Undeclare {
        /// The declaration.
        place: Place,
    },
    /// Puts an option before `mod`, in place of any of the same name.
    SetOption {
        /// The module's name, or nothing in a file that has no `mod` line.
        header: Option<Place>,
        /// Such as `#[parser(lr(2))]`.
        attribute: String,
    },
    /// Puts an attribute before a rule or a token, in place of any of the same name.
    MarkDeclaration {
        /// The declaration.
        place: Place,
        /// Such as `#[inline]`.
        attribute: String,
        /// How the declaration starts, for the help to show, such as `path ::= …`.
        context: String,
    },
    /// Puts an attribute before an alternative.
    MarkAlternative {
        /// Its symbols, or the token before it if it has none.
        place: Place,
        /// Such as `#[greedy]`.
        attribute: String,
        /// Its symbols, for the help to show.
        context: String,
    },
    /// Replaces the first run of some marks among the tokens of a place, outside any brackets.
    Respell {
        /// The tokens.
        place: Place,
        /// The marks, with no spaces, such as `*%`.
        old: String,
        /// What takes their place.
        new: String,
        /// How the tokens then read, for the help to show.
        context: String,
    },
    /// Replaces some tokens, such as a pattern. An empty text removes them.
    Replace {
        /// The tokens.
        place: Place,
        /// What takes their place.
        text: String,
    },
}

impl Fix {
    /// A fix that was not tried.
    pub fn new(description: impl Into<String>, edits: Vec<Edit>) -> Self {
        Self {
            description: description.into(),
            check: Check::Untried,
            edits,
            notes: Vec::new(),
        }
    }

    /// Records that it was tried and works, with what was found.
    pub fn checked(mut self, finding: impl Into<String>) -> Self {
        self.check = Check::Passed(finding.into());
        self
    }

    /// Adds a line below the edits.
    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Whether it may be applied without asking.
    pub fn is_checked(&self) -> bool {
        matches!(self.check, Check::Passed(_))
    }

    /// The description, then a line for each edit and each note.
    pub fn help(&self) -> String {
        let description = &self.description;
        let mut lines = vec![match &self.check {
            Check::Passed(finding) => format!("{description} (checked: {finding})"),
            Check::Untried => description.clone(),
            Check::Failed(harm) => format!("{description}, but {harm}"),
        }];

        let mut previous = None;
        for edit in &self.edits {
            // New lines that go together are a block, whose place is told once.
            let gap = edit.gap();
            match edit {
                Edit::DeclareBefore { text, .. } | Edit::DeclareAfter { text, .. }
                    if gap == previous =>
                {
                    lines.push(text.clone())
                }
                _ => lines.extend(edit.shown(description)),
            }
            previous = gap;
        }

        // Below lines to paste, a note is a comment, so that it can be pasted with them.
        let margin = if lines.len() > 1 { "// " } else { "" };
        lines.extend(self.notes.iter().map(|note| format!("{margin}{note}")));

        lines.join("\n")
    }
}

impl Edit {
    /// Where a new declaration goes: by which line, and whether below it.
    fn gap(&self) -> Option<(usize, bool)> {
        match self {
            Self::DeclareBefore { next, .. } => Some((next.line(), false)),
            Self::DeclareAfter { previous, .. } => Some((previous.line(), true)),
            _ => None,
        }
    }

    /// The line of help that tells a person to make this edit. An option needs none if
    /// `description` already spells it.
    fn shown(&self, description: &str) -> Option<String> {
        // An editor may not know the line, and then a wrong one would mislead.
        let at = |text: &str, relation: &str, place: &Place| match place.known_line() {
            Some(line) => format!("{text}  // {relation} {line}"),
            None => text.to_owned(),
        };

        Some(match self {
            Self::DeclareBefore { next, text } => at(text, "before line", next),
            Self::DeclareAfter { previous, text } => at(text, "after line", previous),
            Self::Relevel {
                place,
                keyword,
                kept,
                added,
            } => {
                let line = format!("{keyword} {kept} {added}");
                at(&format!("{};", line.trim_end()), "in place of line", place)
            }
            Self::SetOption { attribute, .. } if description.contains(attribute) => return None,
            Self::SetOption { attribute, .. } => format!("{attribute}  // before `mod`"),
            Self::MarkDeclaration {
                place,
                attribute,
                context,
            }
            | Self::MarkAlternative {
                place,
                attribute,
                context,
            } => at(&format!("{attribute} {context}"), "line", place),
            Self::Respell { place, context, .. } => at(context, "line", place),
            // What is to go is underlined, or named in the description.
            Self::Undeclare { .. } => return None,
            Self::Replace { text, .. } if text.is_empty() => return None,
            Self::Replace { place, text } => at(text, "line", place),
        })
    }
}
