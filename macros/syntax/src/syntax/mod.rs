//! From the macro's tokens to a syntax tree.
//!
//! A mistake costs at most the alternative or declaration that holds it, and the slips of people
//! who come from other tools are read as what they meant, so one run reports them all.
//!
//! Each module uses only those on the lines below its own:
//!
//! ```text
//! declarations                        tells one kind of declaration from another
//! rules                               reads one kind, as those on the next two lines do
//! state
//! header, tokens, external
//! options, symbols, endings           read their parts
//! switches, conditions, habits
//! reader, attributes, parser_kind     the state that they share, and `#[…]`
//! ahead, count                        look ahead, and read `{1,3}`
//! rust, cursor, tree
//! ```
//!
//! A new attribute takes a line in the table of `attributes`, a field in `tree` (or in
//! [`Options`](crate::language::Options)), and a line where that field is filled.

mod ahead;
mod attributes;
mod conditions;
mod count;
mod cursor;
mod declarations;
mod endings;
mod external;
mod habits;
mod header;
mod options;
mod parser_kind;
mod reader;
mod rules;
mod rust;
mod state;
mod switches;
mod symbols;
mod tokens;
mod tree;

pub use conditions::Configuration;
pub use parser_kind::parser_kind;
pub use reader::Decide;
pub use symbols::END_HELP;
pub use tree::*;

use crate::diagnostic::Diagnostics;
use ahead::DeclaredNames;
use cursor::Cursor;
use proc_macro2::TokenStream;
use reader::Reader;

/// Reads a macro's body, under the default [`Configuration`]. The header may be missing.
pub fn parse(tokens: TokenStream, diagnostics: &mut Diagnostics) -> File {
    let configuration = Configuration::default();
    parse_with(
        tokens,
        &|_, predicate| configuration.holds(predicate),
        diagnostics,
    )
}

/// Reads a macro's body, and asks `decide` once about each distinct `#[cfg]` condition.
pub fn parse_with(tokens: TokenStream, decide: Decide, diagnostics: &mut Diagnostics) -> File {
    if let Some(diagnostic) = cursor::too_deep(&tokens) {
        diagnostics.push(diagnostic);
        return File {
            incomplete: true,
            ..File::default()
        };
    }

    let mut cursor = Cursor::new(tokens);
    let names = DeclaredNames::find(&cursor);
    let mut reader = Reader::new(&names, diagnostics);
    reader.decide = decide;
    reader.declarations(&mut cursor, None);
    reader.file
}
