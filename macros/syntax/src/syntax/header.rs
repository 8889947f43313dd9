//! The `mod` line: the module's name, and the parameters of its parse functions.

use super::attributes::Marks;
use super::cursor::{Cursor, Parsed};
use super::reader::Reader;
use super::rust::read_type;
use crate::diagnostic::Diagnostic;
use crate::language::{Argument, Generic};
use crate::rust::is_modest;
use proc_macro2::{Delimiter, Ident, TokenStream};
use quote::ToTokens;

impl Reader<'_> {
    /// Reads what follows `mod`, up to the `;`.
    pub(super) fn header(
        &mut self,
        cursor: &mut Cursor,
        marks: Marks,
        visibility: TokenStream,
    ) -> Parsed<()> {
        self.file.header.name = Some(self.module_name(cursor)?);
        self.file.header.visibility = visibility;
        self.options(marks);

        if cursor.eat("<") {
            self.file.header.generics = generics(cursor)?;
        }
        if let Some(parentheses) = cursor.group(Delimiter::Parenthesis) {
            self.file.header.arguments = arguments(&mut Cursor::inside(&parentheses))?;
        }
        if cursor.eat_word("where") {
            self.file.header.predicates = predicates(cursor)?;
        }
        Ok(())
    }

    fn module_name(&self, cursor: &mut Cursor) -> Parsed<Ident> {
        let name = cursor
            .ident()
            .ok_or_else(|| cursor.expected("the module's name"))?;

        if let Some(earlier) = &self.file.header.name {
            let error = Diagnostic::error(name.span(), "a `grammar!` makes one module")
                .with_related(earlier.span(), "the first is declared here")
                .with_help("give the second grammar a `grammar!` of its own");
            return Err(error.into());
        }

        // syn, unlike the compiler's own tokens, takes no keyword for an identifier.
        if syn::parse2::<Ident>(name.to_token_stream()).is_err() {
            let headline = format!("`{name}` is a keyword, so it cannot name a module");
            return Err(Diagnostic::error(name.span(), headline).into());
        }
        Ok(name)
    }
}

/// Reads generic parameters, and the `>` after them.
fn generics(cursor: &mut Cursor) -> Parsed<Vec<Generic>> {
    let mut generics = Vec::new();
    while !cursor.eat(">") {
        let error = cursor.expected("a generic parameter");
        let mut head = cursor.clone();
        let is_lifetime = head.eat("'");
        head.eat_word("const");

        let declaration = cursor.skip_rust_to(&[",", ">"]);
        let is_valid = is_modest(&declaration)
            && syn::parse2::<syn::GenericParam>(declaration.clone()).is_ok();
        generics.push(Generic {
            name: head.ident().filter(|_| is_valid).ok_or(error)?,
            is_lifetime,
            declaration,
        });
        cursor.eat(",");
    }
    Ok(generics)
}

/// Reads what follows `where`, up to the `;`.
fn predicates(cursor: &mut Cursor) -> Parsed<Vec<TokenStream>> {
    let mut predicates = Vec::new();
    while !cursor.is_at_end() && !cursor.at(";") {
        let first = cursor.span();
        let predicate = cursor.skip_rust_to(&[","]);
        if !is_modest(&predicate) || syn::parse2::<syn::WherePredicate>(predicate.clone()).is_err()
        {
            let error = Diagnostic::error(cursor.since(first), "this is not a Rust bound")
                .with_help("write it like `where T: Trait, U: Other;`");
            return Err(error.into());
        }

        predicates.push(predicate);
        cursor.eat(",");
    }
    Ok(predicates)
}

fn arguments(cursor: &mut Cursor) -> Parsed<Vec<Argument>> {
    let mut arguments: Vec<Argument> = Vec::new();
    while !cursor.is_at_end() {
        let name = match cursor.ident() {
            Some(name) if cursor.eat_colon() => name,
            _ => return Err(cursor.expected("an argument such as `env: &mut Env`")),
        };
        if arguments.iter().any(|earlier| earlier.name == name) {
            let headline = format!("two arguments are called `{name}`");
            return Err(Diagnostic::error(name.span(), headline).into());
        }

        let ty = read_type(cursor, &[","])?;
        arguments.push(Argument { name, ty });
        cursor.eat(",");
    }
    Ok(arguments)
}
