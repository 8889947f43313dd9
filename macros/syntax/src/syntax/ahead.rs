//! Questions that are answered by looking ahead, before anything is read for good.
//!
//! ```text
//! list ::= item*
//! item ::= NAME;
//! ```
//!
//! The `;` after `list` is missing. Only by seeing the `::=` after `item` can the reader end the
//! first rule at the right place, and go on to find other mistakes.

use super::cursor::Cursor;
use super::rust::is_type;
use super::tree::Name;
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use std::collections::HashSet;

/// The names of rules and tokens, found ahead because they decide how some symbols are read.
#[derive(Default)]
pub(super) struct DeclaredNames {
    /// Braces that start with a binding which is none of these hold an action.
    pub all: HashSet<String>,
    /// After any other name, `<` starts an angle name.
    pub templates: HashSet<String>,
}

impl DeclaredNames {
    /// Skims a whole grammar for the names that its declarations start with.
    pub fn find(cursor: &Cursor) -> Self {
        let mut cursor = cursor.clone();
        let mut names = Self::default();
        let mut may_start = true;
        while !cursor.is_at_end() {
            if may_start {
                names.note_declaration(cursor.clone());
            }

            // A group may be an attribute, the `(crate)` of a `pub`, or the block of a mode.
            may_start = matches!(cursor.peek(), Some(TokenTree::Group(_)))
                || cursor.at(";")
                || cursor.at_word("pub")
                || cursor.at_word("token");
            cursor.bump();
        }
        names
    }

    fn note_declaration(&mut self, mut ahead: Cursor) {
        let Some(name) = ahead.name() else {
            return;
        };

        let is_keyword = name.text == "pub" || name.text == "token";
        let has_parameters = !is_keyword && parameters(&mut ahead).is_some();
        if has_parameters && (ahead.at(":") || ahead.at("=") && !ahead.at("=>")) {
            self.templates.insert(name.text);
        } else if ahead.at("=") || ahead.at(":") {
            self.all.insert(name.text);
        }
    }
}

/// Whether what comes next can only be the start of a rule or a declaration.
pub(super) fn starts_declaration(cursor: &Cursor) -> bool {
    let mut ahead = cursor.clone();
    let has_keyword = ahead.eat_word("token") || ahead.eat_word("fragment") && !ahead.starts_line();
    if has_keyword && ahead.name().is_some() && ahead.at("=") && !ahead.at("=>") {
        return true;
    }

    let mut ahead = cursor.clone();
    visibility(&mut ahead);
    starts_rule(&ahead)
}

/// Whether `name<parameters>: Type ::=` comes next.
pub(super) fn starts_rule(cursor: &Cursor) -> bool {
    let mut ahead = cursor.clone();
    if ahead.name().is_none() {
        return false;
    }

    // An angle name at the start of a line begins the next rule.
    if ahead.at("<") && !ahead.starts_line() {
        parameters(&mut ahead);
    }

    if ahead.eat_colon() {
        let ty = ahead.skip_rust_to(&["|", "=", ","]);
        return ahead.at("::=") && is_type(&ty);
    }
    ahead.at("::=")
}

/// Reads `pub` or `pub(…)`, unless `pub` is the name of a rule.
pub(super) fn visibility(cursor: &mut Cursor) -> TokenStream {
    let mut tokens = TokenStream::new();
    if cursor.at_word("pub") && !cursor.ahead(1).at(":") {
        tokens.extend(cursor.bump());
        tokens.extend(cursor.group(Delimiter::Parenthesis).map(TokenTree::Group));
    }
    tokens
}

/// Reads a template's `<A, B>`, or else nothing.
pub(super) fn parameters(cursor: &mut Cursor) -> Option<Vec<Name>> {
    let mut ahead = cursor.clone();
    if !ahead.eat("<") {
        return None;
    }

    let mut names = Vec::new();
    loop {
        names.push(ahead.name()?);
        let has_comma = ahead.eat(",");
        if ahead.eat(">") {
            *cursor = ahead;
            return Some(names);
        }
        if !has_comma {
            return None;
        }
    }
}
