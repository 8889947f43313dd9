//! `token`, `skip` and `fragment`, which describe the built-in lexer.

use super::attributes::Marks;
use super::cursor::{Cursor, Parsed};
use super::reader::Reader;
use super::rust::{is_path, read_type};
use super::tree::{Text, TokenDeclaration};
use crate::diagnostic::Diagnostic;
use crate::language::{Ending, Fragment};
use proc_macro2::{TokenStream, TokenTree};

impl Reader<'_> {
    /// Reads what follows `token`.
    pub(super) fn token(
        &mut self,
        cursor: &mut Cursor,
        marks: Marks,
        mode: Option<usize>,
    ) -> Parsed<()> {
        let mut declaration = self.token_attributes(marks, mode);
        declaration.name = cursor.name();
        let outcome = self.token_body(cursor, &mut declaration);

        // Its name stays known, whatever went wrong after it.
        self.file.tokens.push(declaration);
        outcome
    }

    /// Reads what follows `skip`. Each pattern becomes a declaration of its own.
    pub(super) fn skip(
        &mut self,
        cursor: &mut Cursor,
        marks: Marks,
        mode: Option<usize>,
    ) -> Parsed<()> {
        let mut shared = self.token_attributes(marks, mode);
        shared.skipped = true;

        loop {
            let mut declaration = shared.clone();
            matcher(cursor, &mut declaration)?;
            self.file.tokens.push(declaration);
            if !matches!(cursor.peek(), Some(TokenTree::Literal(_))) {
                return self.semicolon(cursor, "`skip`");
            }
        }
    }

    /// Reads what follows `fragment`.
    pub(super) fn fragment(&mut self, cursor: &mut Cursor, mut marks: Marks) -> Parsed<()> {
        let ignore_case = marks.flag("ignore_case").is_some();
        marks.finish("a fragment", self.diagnostics);

        let name = cursor
            .name()
            .ok_or_else(|| cursor.expected("the fragment's name"))?;
        if !cursor.eat("=") {
            let help = format!("write `fragment {} = r\"…\";`", name.text);
            return Err(cursor.expected("`=`").with_help(help).into());
        }
        let text = cursor
            .text()?
            .ok_or_else(|| cursor.expected("a pattern `r\"…\"`"))?;

        self.file.fragments.push(Fragment {
            name: name.text,
            name_place: name.place,
            matcher: text.matcher,
            place: text.place,
            ignore_case,
        });
        self.semicolon(cursor, "the fragment")
    }

    /// A declaration of which only the attributes have been read.
    fn token_attributes(&mut self, mut marks: Marks, mode: Option<usize>) -> TokenDeclaration {
        let push = marks.list("push", |inside| {
            inside.name().ok_or_else(|| inside.expected("a mode"))
        });
        let priority = marks.list("priority", Cursor::number);
        let exceptions = marks.list("except", excepted_words);
        let mut declaration = TokenDeclaration {
            exceptions: exceptions.map(|words| words.value).unwrap_or_default(),
            mode,
            description: marks.description(),
            ignore_case: marks.flag("ignore_case").is_some(),
            priority: priority.map_or(0, |priority| priority.value),
            push: push.map(|push| push.value),
            pop: marks.flag("pop"),
            ..TokenDeclaration::default()
        };

        declaration.docs = marks.finish("a token", self.diagnostics).docs;
        declaration
    }

    fn token_body(
        &mut self,
        cursor: &mut Cursor,
        declaration: &mut TokenDeclaration,
    ) -> Parsed<()> {
        if let Some(name) = &declaration.name {
            if cursor.eat_colon() {
                declaration.ty = Some(read_type(cursor, &["="])?);
            }
            if !cursor.eat("=") {
                let help = format!("write `token {} = r\"…\";`", name.text);
                return Err(cursor.expected("`=`").with_help(help).into());
            }
        }

        if declaration.name.is_some() && matches!(cursor.peek(), Some(TokenTree::Ident(_))) {
            declaration.twin_of = cursor.name();
        } else {
            matcher(cursor, declaration)?;
        }
        if cursor.at("|") {
            let error = Diagnostic::error(cursor.span(), "a token has no alternatives")
                .with_help("write one pattern, such as `r\"a|b\"`, or make this a rule");
            return Err(error.into());
        }

        match self.ending(cursor)? {
            Ending::Plain => {}
            Ending::Action(action) if declaration.ty.is_some() => {
                declaration.conversion = Some(action);
            }
            Ending::Action(action) => {
                let headline = "a token with a conversion needs a type";
                let error = Diagnostic::error(action.block.span(), headline)
                    .with_help("name what the conversion yields: `token NAME: Type = …`");
                return Err(error.into());
            }
            Ending::Label(label) => {
                return Err(Diagnostic::error(label.span(), "a conversion goes in braces").into());
            }
        }
        self.semicolon(cursor, "the token")
    }
}

/// Reads a literal or a pattern, and the `with` after it.
fn matcher(cursor: &mut Cursor, declaration: &mut TokenDeclaration) -> Parsed<()> {
    declaration.text = cursor.text()?;
    if declaration.text.is_none() {
        return Err(cursor.expected("a literal `\"…\"` or a pattern `r\"…\"`"));
    }

    if cursor.eat_word("with") {
        declaration.scanner = Some(scanner_path(cursor)?);
    }
    Ok(())
}

fn scanner_path(cursor: &mut Cursor) -> Parsed<TokenStream> {
    let first = cursor.span();
    let mut path = TokenStream::new();
    loop {
        while cursor.at(":") {
            path.extend(cursor.bump());
        }
        let segment = cursor
            .ident()
            .ok_or_else(|| cursor.expected("the name of a function"))?;
        path.extend([TokenTree::Ident(segment)]);
        if !cursor.at("::") {
            break;
        }
    }

    if !is_path(&path) {
        let error = Diagnostic::error(cursor.since(first), "this is not the path of a function")
            .with_help("write it like `with scanners::long_string`");
        return Err(error.into());
    }
    Ok(path)
}

/// The literals in `#[except(…)]`.
fn excepted_words(cursor: &mut Cursor) -> Parsed<Vec<Text>> {
    let mut words = Vec::new();
    while !cursor.is_at_end() {
        let error = cursor.expected("a word in quotes");
        let word = cursor.text()?;
        let is_word = |text: &Text| text.literal().is_some_and(|word| !word.is_empty());
        words.push(word.filter(is_word).ok_or(error)?);
        cursor.eat(",");
    }
    Ok(words)
}
