//! What the readers of all constructs share: the tree so far, and the way mistakes are reported.

use super::ahead::{self, DeclaredNames};
use super::cursor::{Cursor, Parsed};
use super::tree::File;
use crate::diagnostic::{Diagnostic, Diagnostics};
use proc_macro2::TokenStream;

/// How many missing semicolons are reported before one last report stands for all the rest.
const MISSING_SEMICOLONS_LISTED: usize = 3;

/// Tells whether a `#[cfg]` condition holds, given how many distinct ones came before it.
pub type Decide<'a> = &'a dyn Fn(usize, &TokenStream) -> bool;

/// Builds a [`File`]. The module of each construct adds the methods that read it.
pub(super) struct Reader<'a> {
    pub file: File,
    pub names: &'a DeclaredNames,
    /// How much sugar is open.
    pub depth: usize,
    pub diagnostics: &'a mut Diagnostics,
    pub decide: Decide<'a>,
    missing_semicolons: usize,
}

impl<'a> Reader<'a> {
    pub fn new(names: &'a DeclaredNames, diagnostics: &'a mut Diagnostics) -> Self {
        Self {
            file: File::default(),
            names,
            depth: 0,
            diagnostics,
            decide: &|_, _| true,
            missing_semicolons: 0,
        }
    }

    /// Reports a mistake that leaves a part of the grammar unread.
    pub fn give_up(&mut self, diagnostic: Diagnostic) {
        self.file.incomplete = true;
        self.diagnostics.push(diagnostic);
    }

    /// Reads the `;` that ends a declaration, or reports that it is missing and goes on without it.
    pub fn semicolon(&mut self, cursor: &mut Cursor, what: &str) -> Parsed<()> {
        if cursor.eat(";") {
            return Ok(());
        }
        if !cursor.is_at_end() && !cursor.starts_line() && !ahead::starts_declaration(cursor) {
            return Err(cursor.expected("`;`"));
        }

        // BNF from a book has none at all, and one error says that as well as fifty.
        let help = match self.missing_semicolons {
            0..MISSING_SEMICOLONS_LISTED => "end it with `;`",
            MISSING_SEMICOLONS_LISTED => {
                "every rule and declaration ends with `;`; no more are listed"
            }
            _ => return Ok(()),
        };
        self.missing_semicolons += 1;

        let error = Diagnostic::error(cursor.previous_span(), format!("missing `;` after {what}"));
        self.diagnostics.push(error.with_help(help));
        Ok(())
    }
}
