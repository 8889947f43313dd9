//! What follows `=>` in an alternative or a token: a label or an action.

use super::cursor::{Cursor, Parsed};
use super::reader::Reader;
use crate::diagnostic::Diagnostic;
use crate::language::{Action, Ending};
use proc_macro2::{Delimiter, Group};

impl Reader<'_> {
    /// Reads `=> Label`, `=> { … }` or `=>? { … }`, if an arrow comes next.
    pub(super) fn ending(&mut self, cursor: &mut Cursor) -> Parsed<Ending> {
        let fallible = cursor.eat("=>?");
        if !fallible && !cursor.eat("=>") {
            return Ok(Ending::Plain);
        }
        if let Some(block) = cursor.group(Delimiter::Brace) {
            return Ok(Ending::Action(Action { block, fallible }));
        }

        // A word with more after it, as in `=> Add(a, b)`, starts an action that lacks its braces.
        let after = cursor.ahead(1);
        let is_alone = after.is_at_end() || after.starts_line() || after.at_any(&["|", "/", ";"]);
        if !fallible
            && is_alone
            && let Some(label) = cursor.ident()
        {
            return Ok(Ending::Label(label));
        }

        self.bare_action(cursor, fallible).map(Ending::Action)
    }

    /// Reports an action that has no braces, and reads it all the same.
    fn bare_action(&mut self, cursor: &mut Cursor, fallible: bool) -> Parsed<Action> {
        let first = cursor.span();
        let code = cursor.skip_to(&["|", ";"]);
        if code.is_empty() {
            return Err(cursor.expected("a label, or an action in braces"));
        }

        let arrow = if fallible { "=>?" } else { "=>" };
        let error = Diagnostic::error(cursor.since(first), "an action goes in braces");
        self.diagnostics
            .push(error.with_help(format!("write `{arrow} {{ … }}`")));
        Ok(Action {
            block: Group::new(Delimiter::Brace, code),
            fallible,
        })
    }

    /// Reports an action that has no `=>`, and reads it all the same.
    pub(super) fn arrowless_action(&mut self, block: Group) -> Ending {
        let error = Diagnostic::error(block.span(), "an action needs `=>` before it")
            .with_detail("braces on their own mean repetition")
            .with_help("write `=> { … }`");
        self.diagnostics.push(error);
        Ending::Action(Action {
            block,
            fallible: false,
        })
    }
}
