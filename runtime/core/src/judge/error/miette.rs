//! Lets `miette` report an [`Error`]. The caller attaches the text, with
//! `Report::with_source_code`.

use super::{Error, ErrorKind};
use alloc::{boxed::Box, string::String};
use miette::{Diagnostic, LabeledSpan};

impl Diagnostic for Error {
    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let label = match self.kind() {
            ErrorKind::UnexpectedToken => "unexpected token",
            ErrorKind::UnexpectedEnd => "the input ends here",
            ErrorKind::InvalidToken => "invalid token",
            ErrorKind::TooDeep => "too deep",
            ErrorKind::Action => "here",
        };
        let primary =
            LabeledSpan::new_primary_with_span(Some(String::from(label)), self.span().range());
        let opening = self
            .0
            .opening
            .map(|span| LabeledSpan::at(span.range(), "never closed"));
        Some(Box::new([primary].into_iter().chain(opening)))
    }
}
