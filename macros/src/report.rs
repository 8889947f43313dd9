//! Hands errors to rustc. `proc-macro-error` is unmaintained (RUSTSEC-2024-0370), so only this file
//! names it.

use proc_macro_error::{Diagnostic, DiagnosticExt, Level, SpanRange};
use quote::ToTokens;
use sentential_compiler::Expansion;

/// The errors as calls of `compile_error!`, and then the code. That works alike on every channel of
/// Rust, and keeps the outline of a grammar with errors, so that its callers add none.
pub fn to_rustc(Expansion { code, errors }: Expansion) -> proc_macro::TokenStream {
    let mut output = proc_macro::TokenStream::new();
    for error in errors {
        let place = SpanRange {
            first: error.place.first,
            last: error.place.last,
        };
        let report = Diagnostic::spanned_range(place, Level::Error, error.message());
        output.extend([proc_macro::TokenStream::from(report.into_token_stream())]);
    }

    output.extend([proc_macro::TokenStream::from(code)]);
    output
}
