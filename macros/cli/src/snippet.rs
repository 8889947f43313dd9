//! Shows diagnostics with their lines of source, as rustc does.

use crate::output::{Rejected, tell, tells_in_colour};
use crate::source::Source;
use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use sentential_compiler::diagnostic::{Diagnostic, Place, Severity};
use std::ops::Range;

/// One diagnostic, with all its places underlined.
pub fn render(source: &Source, diagnostic: &Diagnostic, colour: bool) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let primary = bytes(source, diagnostic.place);
    let mut snippet = Snippet::source(&source.text).path(&source.name);

    // A label for the primary place takes over its underline, so that it is not drawn twice.
    let is_labelled = diagnostic
        .related
        .iter()
        .any(|(place, _)| bytes(source, *place) == primary);
    if !is_labelled {
        snippet = snippet.annotation(AnnotationKind::Primary.span(primary.clone()));
    }
    for (place, label) in &diagnostic.related {
        let range = bytes(source, *place);
        let kind = if range == primary {
            AnnotationKind::Primary
        } else {
            AnnotationKind::Context
        };
        snippet = snippet.annotation(kind.span(range).label(label));
    }

    let details = diagnostic
        .details
        .iter()
        .map(|detail| Level::NOTE.no_name().message(detail));
    let help = diagnostic.help.iter().map(|help| Level::HELP.message(help));
    let report = level
        .primary_title(&diagnostic.headline)
        .element(snippet)
        .elements(details.chain(help));
    renderer(colour).render(&[report])
}

/// Shows the errors among `diagnostics` on standard error.
pub fn reject_all(source: &Source, diagnostics: &[Diagnostic]) -> anyhow::Error {
    for diagnostic in diagnostics {
        if diagnostic.severity == Severity::Error {
            tell(render(source, diagnostic, tells_in_colour()) + "\n");
        }
    }
    Rejected.into()
}

/// Shows an error in a text that is not made of Rust tokens.
pub fn reject_at(source: &Source, range: Range<usize>, headline: &str) -> anyhow::Error {
    let snippet = Snippet::source(&source.text)
        .path(&source.name)
        .annotation(AnnotationKind::Primary.span(range));
    let report = Level::ERROR.primary_title(headline).element(snippet);

    tell(renderer(tells_in_colour()).render(&[report]));
    Rejected.into()
}

fn renderer(colour: bool) -> Renderer {
    if colour {
        Renderer::styled()
    } else {
        Renderer::plain()
    }
}

/// The text that `place` covers.
pub fn bytes(source: &Source, place: Place) -> Range<usize> {
    let first = place.first.byte_range();
    let last = place.last.byte_range();

    let length = source.text.len();
    first.start.min(length)..first.end.max(last.end).min(length)
}
