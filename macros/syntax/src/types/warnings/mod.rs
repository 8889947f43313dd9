//! Warnings about types that are not what their author is likely to expect.

mod deep_drop;
mod names;
mod shapes;

use super::table::Types;
use crate::diagnostic::Diagnostics;
use crate::language::Language;

/// Reports what is odd about the types. This comes after every other check, since the shape of the
/// tree matters little while the grammar has errors, and mending them often changes it.
pub fn warn(language: &Language, types: &Types, diagnostics: &mut Diagnostics) {
    // The command also reads bare rules, from which no types are ever generated.
    if language.header.name.is_none() {
        return;
    }

    names::check(language, types, diagnostics);
    if diagnostics.error_count() == 0 {
        shapes::check(language, types, diagnostics);
        deep_drop::check(language, types, diagnostics);
    }
}
