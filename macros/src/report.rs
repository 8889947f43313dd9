//! Hands errors to rustc. `proc-macro-error` is unmaintained (RUSTSEC-2024-0370), so only this file
//! names it.

use proc_macro_error::{Diagnostic, DiagnosticExt, Level, SpanRange};
use sentential_compiler::Expansion;

pub fn to_rustc(Expansion { code, errors }: Expansion) -> proc_macro::TokenStream {
    let report = || {
        if errors.is_empty() {
            return code.into();
        }
        for error in errors {
            let place = SpanRange {
                first: error.place.first,
                last: error.place.last,
            };
            Diagnostic::spanned_range(place, Level::Error, error.message()).emit();
        }
        proc_macro_error::set_dummy(code);
        proc_macro::TokenStream::new()
    };
    proc_macro_error::entry_point(std::panic::AssertUnwindSafe(report), false)
}
