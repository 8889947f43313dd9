//! Shows diagnostics with their lines of source, as rustc does.

use crate::source::Source;
use crate::{Rejected, tell, wants_colour};
use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use sentential_compiler::diagnostic::{Diagnostic, Place, Severity};
use std::ops::Range;

/// One diagnostic, with all its places underlined.
pub fn render(source: &Source, diagnostic: &Diagnostic, colour: bool) -> String {
    let level = if diagnostic.severity == Severity::Error {
        Level::ERROR
    } else {
        Level::WARNING
    };
    let primary = bytes(source, diagnostic.place);
    let related: Vec<_> = diagnostic
        .related
        .iter()
        .map(|(place, label)| (bytes(source, *place), label))
        .collect();
    let mut snippet = Snippet::source(&source.text).path(&source.name);
    if related.iter().all(|(range, _)| *range != primary) {
        snippet = snippet.annotation(AnnotationKind::Primary.span(primary.clone()));
    }
    for (range, label) in related {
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
    renderer(colour).render(&[level
        .primary_title(&diagnostic.headline)
        .element(snippet)
        .elements(details.chain(help))])
}

/// Shows the errors among `diagnostics` on standard error.
pub fn reject_all(source: &Source, diagnostics: &[Diagnostic]) -> anyhow::Error {
    for error in diagnostics
        .iter()
        .filter(|diagnostic| diagnostic.severity == Severity::Error)
    {
        tell(format_args!(
            "{}\n",
            render(source, error, wants_colour(&std::io::stderr()))
        ));
    }
    Rejected.into()
}

/// Shows an error in a text that is not made of Rust tokens.
pub fn reject_at(source: &Source, range: Range<usize>, headline: &str) -> anyhow::Error {
    let snippet = Snippet::source(&source.text)
        .path(&source.name)
        .annotation(AnnotationKind::Primary.span(range));
    tell(
        renderer(wants_colour(&std::io::stderr()))
            .render(&[Level::ERROR.primary_title(headline).element(snippet)]),
    );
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
    let (first, last) = (place.first.byte_range(), place.last.byte_range());
    first.start.min(source.text.len())..first.end.max(last.end).min(source.text.len())
}
