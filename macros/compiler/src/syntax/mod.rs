//! From the macro's tokens to a syntax tree.
//!
//! A mistake costs at most the alternative or declaration that holds it, and the slips of people
//! who come from other tools are read as what they meant, so one run reports them all.

mod attributes;
mod cursor;
mod declarations;
mod header;
mod rules;
mod symbols;
mod tree;

pub use header::parser_kind;
pub use symbols::END_HELP;
pub use tree::*;

use crate::diagnostic::{Diagnostic, Diagnostics};
use attributes::Marks;
use cursor::Cursor;
use proc_macro2::TokenStream;

type Parsed<T> = Result<T, Box<Diagnostic>>;

/// Reads a macro's body. The header may be missing.
pub fn parse(tokens: TokenStream, diagnostics: &mut Diagnostics) -> File {
    if let Some(diagnostic) = cursor::too_deep(&tokens) {
        diagnostics.push(diagnostic);
        return File {
            incomplete: true,
            ..File::default()
        };
    }
    let mut cursor = Cursor::new(tokens);
    let mut reader = Reader {
        file: File::default(),
        names: &rules::declared_names(&cursor),
        depth: 0,
        diagnostics,
    };
    reader.declarations(&mut cursor, None);
    reader.file
}

struct Reader<'a> {
    file: File,
    names: &'a rules::DeclaredNames,
    /// How much sugar is open.
    depth: usize,
    diagnostics: &'a mut Diagnostics,
}

impl Reader<'_> {
    fn declarations(&mut self, cursor: &mut Cursor, mode: Option<usize>) {
        while !cursor.is_at_end() {
            if cursor.eat(";") {
                continue;
            }
            let marks = Marks::read(cursor, self.diagnostics);
            if let Err(diagnostic) = self.declaration(cursor, marks, mode) {
                self.give_up(*diagnostic);
                cursor.skip_to(&[";"]);
            }
        }
    }

    /// Reports a mistake that leaves a part of the grammar unread.
    fn give_up(&mut self, diagnostic: Diagnostic) {
        self.file.incomplete = true;
        self.diagnostics.push(diagnostic);
    }

    /// Reads the `;` that ends a declaration, or reports that it is missing and goes on without it.
    fn semicolon(&mut self, cursor: &mut Cursor, what: &str) -> Parsed<()> {
        if cursor.eat(";") {
            return Ok(());
        }
        if !cursor.is_at_end() && !cursor.starts_line() && !declarations::starts_here(cursor) {
            return Err(cursor.expected("`;`"));
        }
        let missing =
            Diagnostic::error(cursor.previous_span(), format!("missing `;` after {what}"));
        // BNF from a book has none at all, and one error says that as well as fifty.
        let earlier = self
            .diagnostics
            .all()
            .iter()
            .filter(|known| known.headline.starts_with("missing `;`"))
            .count();
        match earlier {
            0..3 => self.diagnostics.push(missing.with_help("end it with `;`")),
            3 => self.diagnostics.push(
                missing.with_help("every rule and declaration ends with `;`; no more are listed"),
            ),
            _ => {}
        }
        Ok(())
    }
}
