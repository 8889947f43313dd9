//! `state` and `indentation`, which give the lexer a state, and `#[mark]`, which speaks to it.

use super::ahead::starts_declaration;
use super::attributes::Marks;
use super::cursor::{Cursor, Parsed};
use super::reader::Reader;
use super::tree::{Atom, StateDeclaration};
use crate::diagnostic::Diagnostic;
use crate::language::{Layout, StateMark};

const INDENTATION_HELP: &str =
    "write it like `indentation NEWLINE INDENT DEDENT brackets \"(\" \")\" \"[\" \"]\";`";

impl Reader<'_> {
    /// Reads what follows `state`.
    pub(super) fn state(&mut self, cursor: &mut Cursor, marks: Marks) -> Parsed<()> {
        marks.finish("`state`", self.diagnostics);
        let block = self.token_block(
            cursor,
            "a type and a block: `state Scopes { NAME = Tok::Name }`",
        )?;
        self.set_state(StateDeclaration::Written(block));
        Ok(())
    }

    /// Reads what follows `indentation`.
    pub(super) fn indentation(&mut self, cursor: &mut Cursor, marks: Marks) -> Parsed<()> {
        let place = cursor.previous_span().into();
        marks.finish("`indentation`", self.diagnostics);

        let mut tokens = Vec::new();
        for (layout, wanted) in [
            (Layout::Newline, "a name for the token that ends a line"),
            (Layout::Indent, "a name for the token that opens a block"),
            (Layout::Dedent, "a name for the token that closes a block"),
        ] {
            let name = cursor.clone().name().filter(|name| name.text != "brackets");
            let name = name.ok_or_else(|| cursor.expected(wanted).with_help(INDENTATION_HELP))?;
            cursor.name();
            tokens.push((Atom::Name(name), layout));
        }

        // The three names stand even after a mistake in the brackets, since rules use them.
        let outcome = brackets(cursor, &mut tokens);
        self.set_state(StateDeclaration::Indentation { place, tokens });
        outcome?;

        self.semicolon(cursor, "`indentation`")
            .map_err(|error| error.with_help(INDENTATION_HELP).into())
    }

    fn set_state(&mut self, declaration: StateDeclaration) {
        let Some(earlier) = &self.file.state else {
            self.file.state = Some(declaration);
            return;
        };

        let error = Diagnostic::error(declaration.place(), "a lexer has one state")
            .with_related(earlier.place(), "the first is declared here")
            .with_help(
                "keep one `state`, whose type holds the others; `indentation` is the type \
                 `sentential::lexer::Indentation`",
            );
        self.give_up(error);
    }
}

/// Reads `brackets` and its pairs into `tokens`, if it is there.
fn brackets(cursor: &mut Cursor, tokens: &mut Vec<(Atom, Layout)>) -> Parsed<()> {
    if cursor.eat_word("brackets") {
        while !starts_declaration(cursor)
            && let Some(opening) = cursor.atom()?
        {
            let wanted = format!("the bracket that closes `{}`", opening.name());
            let closing = cursor.atom()?;
            let closing =
                closing.ok_or_else(|| cursor.expected(&wanted).with_help(INDENTATION_HELP))?;
            tokens.extend([(opening, Layout::Open), (closing, Layout::Close)]);
        }
    }
    Ok(())
}

/// Takes `#[mark(…)]`.
pub(super) fn state_mark(marks: &mut Marks) -> Option<StateMark> {
    let written = marks.list("mark", |inside| {
        if inside.is_at_end() {
            return Err(inside.expected("a Rust expression"));
        }
        Ok(inside.skip_to(&[]))
    })?;
    Some(StateMark {
        value: written.value,
        place: written.place,
    })
}
