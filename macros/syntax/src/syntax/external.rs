//! The `tokens` block, which names the tokens of the caller's own lexer.

use super::attributes::Marks;
use super::cursor::{Cursor, Parsed};
use super::reader::Reader;
use super::rust::{check_type, read_type};
use super::tree::{External, ExternalToken};
use crate::diagnostic::Diagnostic;
use proc_macro2::{Delimiter, Group, TokenStream};
use quote::quote;

impl Reader<'_> {
    /// Reads what follows `tokens`.
    pub(super) fn external(&mut self, cursor: &mut Cursor, mut marks: Marks) -> Parsed<()> {
        self.file.options.lexer_error = marks.value("error", |rest| read_type(rest, &[]));
        marks.finish("`tokens`", self.diagnostics);
        let wanted = "a token type and a block: `tokens Tok { \"+\" = Tok::Plus }`";
        let block = self.token_block(cursor, wanted)?;

        match &self.file.external {
            None => self.file.external = Some(block),
            Some(earlier) => {
                let error = Diagnostic::error(block.place, "a grammar has one `tokens` block");
                self.give_up(error.with_related(earlier.place, "the first is here"));
            }
        }
        Ok(())
    }

    /// Reads a type and a block of tokens, after the keyword. A `state` block has this form too.
    pub(super) fn token_block(&mut self, cursor: &mut Cursor, wanted: &str) -> Parsed<External> {
        let place = cursor.previous_span().into();
        let first = cursor.span();
        let mut ty = TokenStream::new();
        while !cursor.is_at_end() && !cursor.at(";") && !cursor.at_group(Delimiter::Brace) {
            ty.extend(cursor.bump());
        }
        let type_place = cursor.since(first);
        let Some(body) = cursor.group(Delimiter::Brace).filter(|_| !ty.is_empty()) else {
            return Err(cursor.expected(wanted));
        };

        if let Err(error) = check_type(&ty, type_place) {
            self.give_up(*error);
            // The block is still read, so that its tokens are known to the rules.
            ty = quote!(());
        }

        let tokens = self.external_tokens(&body);
        Ok(External { place, ty, tokens })
    }

    fn external_tokens(&mut self, body: &Group) -> Vec<ExternalToken> {
        let mut cursor = Cursor::inside(body);
        let mut tokens = Vec::new();
        while !cursor.is_at_end() {
            match self.external_token(&mut cursor) {
                Ok(token) => tokens.extend(token),
                Err(error) => self.give_up(*error),
            }
            cursor.skip_to(&[",", ";"]);
            cursor.bump();
        }
        tokens
    }

    /// Reads one entry, and gives nothing for one that `#[cfg]` switches off.
    fn external_token(&mut self, cursor: &mut Cursor) -> Parsed<Option<ExternalToken>> {
        let mut marks = Marks::read(cursor, self.diagnostics);
        let is_on = self.is_switched_on(&mut marks);
        let description = marks.description();
        let docs = marks.finish("an external token", self.diagnostics).docs;

        let atom = cursor
            .atom()?
            .ok_or_else(|| cursor.expected("a name or a literal"))?;
        let ty = if cursor.eat_colon() {
            Some(read_type(cursor, &["="])?)
        } else {
            None
        };
        if cursor.at("=>") || !cursor.eat("=") {
            let help = "write `NUM: f64 = Tok::Num(_),`";
            return Err(cursor.expected("`=`").with_help(help).into());
        }

        let pattern = pattern(cursor);
        if pattern.is_empty() {
            return Err(cursor.expected("a Rust pattern"));
        }
        Ok(is_on.then_some(ExternalToken {
            docs,
            atom,
            ty,
            pattern,
            description,
        }))
    }
}

/// Reads a Rust pattern with its guard. Only between `::<` and `>` does a comma not end it.
fn pattern(cursor: &mut Cursor) -> TokenStream {
    let mut tokens = cursor.skip_to(&[",", ";", "::<"]);
    while cursor.at("::<") {
        for _ in "::<".chars() {
            tokens.extend(cursor.bump());
        }
        tokens.extend(cursor.skip_rust_to(&[">"]));
        tokens.extend(cursor.skip_to(&[",", ";", "::<"]));
    }
    tokens
}
