//! Checks the syntax of preprocessed C files. With `--functions`, lists each function that is
//! defined, and its line in the preprocessed file.
//!
//!     gcc -E hello.c | cargo run --release --example c -- --functions -

mod grammar;
mod typedefs;

use grammar::c::{self, Declarator, ExternalDeclaration};
use sentential::Lines;
use std::process::ExitCode;

fn main() -> ExitCode {
    sentential_examples::run("c", &["--functions"], |flags, file, source| {
        sentential_examples::refuse_wide_encodings(file, source)?;
        let unit = c::parse(source).map_err(|error| error.render(file, source))?;

        if flags.is_empty() {
            return Ok(String::new());
        }
        Ok(list_functions(file, source, &unit))
    })
}

fn list_functions(file: &str, source: &[u8], unit: &c::TranslationUnit) -> String {
    let lines = Lines::new(source);
    let mut listing = String::new();

    for item in &unit.items {
        if let ExternalDeclaration::Function(function, _) = item {
            let (name, offset) = name_of(&function.declarator);
            let (line, _) = lines.line_column(offset);
            listing += &format!("{file}:{line}: {}\n", String::from_utf8_lossy(name));
        }
    }
    listing
}

/// The name at the heart of a declarator, and its offset.
fn name_of<'src>(mut declarator: &Declarator<'src>) -> (&'src [u8], usize) {
    loop {
        declarator = match declarator {
            Declarator::Name(name, span) => return (name, span.start),
            Declarator::Pointer { of, .. }
            | Declarator::Array { of, .. }
            | Declarator::Function { of, .. }
            | Declarator::OldStyle { of, .. } => of,
        };
    }
}

#[cfg(test)]
mod tests;
