//! Lets `miette` report an [`Error`]. The caller attaches the text, with
//! `Report::with_source_code`.

use super::{Cause, Error, ErrorKind};
use alloc::{boxed::Box, string::String};
use core::fmt;
use miette::{Diagnostic, LabeledSpan};

impl Diagnostic for Error {
    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let mut span = self.span();
        let mut label = match self.kind() {
            ErrorKind::UnexpectedToken => "unexpected token",
            ErrorKind::UnexpectedEnd => "the input ends here",
            ErrorKind::InvalidToken => "invalid token",
            ErrorKind::TooDeep => "too deep",
            ErrorKind::Action => "here",
        };

        // miette draws nothing at the very end of a text, so the label goes on the last token.
        if let Some(last) = self.0.last_token {
            span = last;
            label = "the input ends after this";
        }

        let primary = LabeledSpan::new_primary_with_span(Some(String::from(label)), span.range());
        let never_closed =
            |span: crate::values::Span| LabeledSpan::at(span.range(), "never closed");
        let opening = self.0.opening.map(never_closed);
        Some(Box::new([primary].into_iter().chain(opening)))
    }

    // Without this, miette would print the `source()`, whose text is already the message.
    fn diagnostic_source(&self) -> Option<&dyn Diagnostic> {
        self.0.cause.0.as_ref().map(|_| &self.0.cause as _)
    }
}

impl Diagnostic for Cause {}

impl core::error::Error for Cause {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        self.0.as_ref()?.source()
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("this text was refused")
    }
}
