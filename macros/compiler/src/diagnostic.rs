//! Errors and warnings as data, for the macro and the command to show in their own ways.

use proc_macro2::Span;
use sentential_analysis::sorted::Arrange;

/// A run of the author's tokens. Stable Rust cannot join spans, so both ends are kept.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    /// The first token.
    pub first: Span,
    /// The last token.
    pub last: Span,
}

impl Place {
    /// From the start of this place to the end of `other`.
    pub fn to(self, other: impl Into<Place>) -> Self {
        Self {
            first: self.first,
            last: other.into().last,
        }
    }

    /// The line on which it starts, from 1.
    pub fn line(self) -> usize {
        self.first.start().line
    }
}

impl From<Span> for Place {
    fn from(span: Span) -> Self {
        Self {
            first: span,
            last: span,
        }
    }
}

/// Whether a diagnostic stops the build.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// It does.
    Error,
    /// It does not.
    Warning,
}

/// One mistake in a grammar.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    /// Whether it stops the build.
    pub severity: Severity,
    /// What to underline.
    pub place: Place,
    /// One line that says what is wrong.
    pub headline: String,
    /// Lines that explain it.
    pub details: Vec<String>,
    /// Other places that take part. The macro shows each as its label and line, and the command
    /// underlines it.
    pub related: Vec<(Place, String)>,
    /// Ways to mend it. Each may have several lines.
    pub help: Vec<String>,
}

impl Diagnostic {
    /// An error.
    pub fn error(place: impl Into<Place>, headline: impl Into<String>) -> Self {
        let (place, headline) = (place.into(), headline.into());
        Self {
            severity: Severity::Error,
            place,
            headline,
            details: Vec::new(),
            related: Vec::new(),
            help: Vec::new(),
        }
    }

    /// A warning.
    pub fn warning(place: impl Into<Place>, headline: impl Into<String>) -> Self {
        Self {
            severity: Severity::Warning,
            ..Self::error(place, headline)
        }
    }

    /// Adds a line of explanation.
    pub fn with_detail(mut self, line: impl Into<String>) -> Self {
        self.details.push(line.into());
        self
    }

    /// Adds another place.
    pub fn with_related(mut self, place: impl Into<Place>, label: impl Into<String>) -> Self {
        self.related.push((place.into(), label.into()));
        self
    }

    /// Adds a way to mend it.
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help.push(help.into());
        self
    }

    /// Everything as one text, for rustc, which lets a macro underline only one place.
    pub fn message(&self) -> String {
        let mut lines = vec![self.headline.clone()];
        lines.extend(self.details.iter().map(|line| format!("  {line}")));
        lines.extend(
            self.related
                .iter()
                .map(|(place, label)| format!("  line {}: {label}", place.line())),
        );
        lines.extend(
            self.help
                .iter()
                .map(|help| format!("  = help: {}", help.replace('\n', "\n          "))),
        );
        lines.join("\n")
    }
}

/// The diagnostics of one grammar, in the order found.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics(Vec<Diagnostic>);

impl Diagnostics {
    /// Adds one, unless it repeats an earlier one, as those in each use of a template would.
    pub fn push(&mut self, diagnostic: Diagnostic) {
        let start = diagnostic.place.first.start();
        if !self.0.iter().any(|known| {
            known.headline == diagnostic.headline && known.place.first.start() == start
        }) {
            self.0.push(diagnostic);
        }
    }

    /// All of them.
    pub fn all(&self) -> &[Diagnostic] {
        &self.0
    }

    /// All of them, in the order of their places.
    pub fn into_sorted(mut self) -> Vec<Diagnostic> {
        self.0
            .arrange_by(|diagnostic| diagnostic.place.first.start());
        self.0
    }

    /// How many stop the build.
    pub fn error_count(&self) -> usize {
        self.0
            .iter()
            .filter(|diagnostic| diagnostic.severity == Severity::Error)
            .count()
    }
}
