//! The three places where a switch is named: `switch In;`, `#[if(In)]` and `expr<+In>`.

use super::attributes::Marks;
use super::cursor::{Cursor, Parsed};
use super::reader::Reader;
use super::tree::SwitchState;

impl Reader<'_> {
    /// Reads the names after `switch`.
    pub(super) fn switches(&mut self, cursor: &mut Cursor, marks: Marks) -> Parsed<()> {
        marks.finish("`switch`", self.diagnostics);

        let known = self.file.switches.len();
        while !super::ahead::starts_declaration(cursor)
            && let Some(name) = cursor.name()
        {
            self.file.switches.push(name);
        }
        if self.file.switches.len() == known || cursor.at(",") {
            let help = "list them with spaces between: `switch In Yield;`";
            return Err(cursor
                .expected("the name of a switch")
                .with_help(help)
                .into());
        }
        self.semicolon(cursor, "the `switch` line")
    }
}

/// Takes `#[if(In, !Yield)]`.
pub(super) fn condition(marks: &mut Marks) -> Vec<SwitchState> {
    let written = marks.list("if", |inside| {
        let mut states = Vec::new();
        loop {
            let is_on = !inside.eat("!");
            states.push(switch_state(inside, is_on)?);
            if !inside.eat(",") || inside.is_at_end() {
                return Ok(states);
            }
        }
    });
    written.map_or_else(Vec::new, |written| written.value)
}

/// Reads `<+In, -Yield>`, or else nothing.
pub(super) fn settings(cursor: &mut Cursor) -> Parsed<Option<Vec<SwitchState>>> {
    if !cursor.at("<") || !cursor.ahead(1).at_any(&["+", "-"]) {
        return Ok(None);
    }
    cursor.bump();

    let mut states = Vec::new();
    while !cursor.eat(">") {
        let is_on = cursor.eat("+");
        if !is_on && !cursor.eat("-") {
            return Err(cursor.expected("`+` or `-` before a switch"));
        }

        states.push(switch_state(cursor, is_on)?);
        if !cursor.eat(",") && !cursor.at(">") {
            return Err(cursor.expected("`,` or `>`"));
        }
    }
    Ok(Some(states))
}

fn switch_state(cursor: &mut Cursor, is_on: bool) -> Parsed<SwitchState> {
    match cursor.name() {
        Some(name) => Ok(SwitchState { name, is_on }),
        None => Err(cursor.expected("the name of a switch")),
    }
}
