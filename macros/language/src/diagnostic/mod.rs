//! Errors and warnings as data, for the macro and the command to show in their own ways.

mod apply;
mod fix;
mod place;

pub use apply::{Replacement, replace};
pub use fix::{Check, Edit, Fix};
pub use place::{Place, Position};

use sentential_analysis::sorted::Arrange;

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
    /// Ways to mend it, in words. Each may have several lines.
    pub help: Vec<String>,
    /// Those of the ways that a program can follow, best first. [`Self::with_fix`] puts each into
    /// `help` too.
    pub fixes: Vec<Fix>,
}

impl Diagnostic {
    /// An error.
    pub fn error(place: impl Into<Place>, headline: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            place: place.into(),
            headline: headline.into(),
            details: Vec::new(),
            related: Vec::new(),
            help: Vec::new(),
            fixes: Vec::new(),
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

    /// Adds a fix, and the help that is made from it.
    pub fn with_fix(mut self, fix: Fix) -> Self {
        self.help.push(fix.help());
        self.fixes.push(fix);
        self
    }

    /// The fix that `cargo sentential fix` applies.
    pub fn checked_fix(&self) -> Option<&Fix> {
        self.fixes.iter().find(|fix| fix.is_checked())
    }

    /// Everything as one text, for rustc, which lets a macro underline only one place.
    pub fn message(&self) -> String {
        let mut lines = vec![self.headline.clone()];

        for line in &self.details {
            lines.push(format!("  {line}"));
        }
        for (place, label) in &self.related {
            match place.known_line() {
                Some(line) => lines.push(format!("  line {line}: {label}")),
                // Such a label only points, and has nothing to point with.
                None if label.ends_with(" here") => {}
                None => lines.push(format!("  {label}")),
            }
        }
        for help in &self.help {
            lines.push(format!("  = help: {}", help.replace('\n', "\n          ")));
        }

        lines.join("\n")
    }
}

/// The diagnostics of one grammar, in the order found.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics(Vec<Diagnostic>);

impl Diagnostics {
    /// Adds one, unless it repeats an earlier one, as those in each use of a template would.
    pub fn push(&mut self, diagnostic: Diagnostic) {
        let start = diagnostic.place.position();
        let is_known = self
            .0
            .iter()
            .any(|known| known.headline == diagnostic.headline && known.place.position() == start);

        if !is_known {
            self.0.push(diagnostic);
        }
    }

    /// All of them.
    pub fn all(&self) -> &[Diagnostic] {
        &self.0
    }

    /// All of them, in the order of their places.
    pub fn into_sorted(mut self) -> Vec<Diagnostic> {
        self.0.arrange_by(|diagnostic| diagnostic.place.position());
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
