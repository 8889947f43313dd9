//! Tells declarations from rules, and reads those about tokens and precedence.

use super::cursor::{check_type, is_path};
use super::{
    Cursor, External, ExternalToken, LevelDeclaration, Marks, Parsed, Reader, TokenDeclaration,
    rules,
};
use crate::diagnostic::Diagnostic;
use crate::language::Ending;
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use sentential_analysis::Associativity;

const LEVELS: [(&str, Associativity); 4] = [
    ("left", Associativity::Left),
    ("right", Associativity::Right),
    ("nonassoc", Associativity::NonAssociative),
    ("precedence", Associativity::Unspecified),
];

/// Whether what comes next can only be the start of a rule or a declaration.
pub(super) fn starts_here(cursor: &Cursor) -> bool {
    let mut ahead = cursor.clone();
    if ahead.eat_word("token") && ahead.name().is_some() && ahead.at("=") && !ahead.at("=>") {
        return true;
    }
    let mut ahead = cursor.clone();
    visibility(&mut ahead);
    rules::starts_here(&ahead)
}

fn visibility(cursor: &mut Cursor) -> TokenStream {
    let mut tokens = TokenStream::new();
    if cursor.at_word("pub") && !cursor.ahead(1).at(":") {
        tokens.extend(cursor.bump());
        tokens.extend(cursor.group(Delimiter::Parenthesis).map(TokenTree::Group));
    }
    tokens
}

impl Reader<'_> {
    pub(super) fn declaration(
        &mut self,
        cursor: &mut Cursor,
        marks: Marks,
        mode: Option<usize>,
    ) -> Parsed<()> {
        let first = cursor.span();
        let visibility = visibility(cursor);
        if cursor.eat("%") {
            let error = Diagnostic::error(first, "declarations take no `%` here")
                .with_help("write `token NAME = \"…\";` or `left \"+\" \"-\";`, and mark the start rule with `pub`")
                .with_help("`cargo sentential import` converts a whole yacc file");
            return Err(error.into());
        }
        // A keyword that is followed by `::=` or `:` is just the name of a rule.
        let keyword = match cursor.peek() {
            Some(TokenTree::Ident(word)) if !rules::starts_here(cursor) => word.to_string(),
            _ => String::new(),
        };
        let associativity = LEVELS
            .iter()
            .find(|level| level.0 == keyword)
            .map(|level| level.1);
        if mode.is_some() && keyword != "token" && keyword != "skip" {
            return Err(cursor.expected("`token` or `skip` inside a mode"));
        }
        if associativity.is_none()
            && !["mod", "use", "token", "skip", "mode", "tokens"].contains(&keyword.as_str())
        {
            let public = (!visibility.is_empty()).then(|| first.into());
            return self.rule(cursor, marks, public);
        }
        let keyword_token = cursor.bump();
        if keyword == "mod" {
            return self.header(cursor, marks, visibility);
        }
        if keyword != "use" && !visibility.is_empty() {
            let error = Diagnostic::error(first, format!("`{keyword}` cannot be `pub`"));
            self.diagnostics
                .push(error.with_help("remove `pub`, which marks a rule as an entry point"));
        }
        if keyword == "token" || keyword == "skip" {
            return self.token(cursor, marks, mode, keyword == "skip");
        }
        let attributes = marks
            .finish(&format!("`{keyword}`"), self.diagnostics)
            .others;
        match (keyword.as_str(), associativity) {
            (_, Some(associativity)) => self.level(cursor, associativity),
            ("mode", _) => self.mode(cursor),
            ("tokens", _) => self.external(cursor),
            _ => {
                let path = cursor.skip_to(&[";", "::="]);
                self.semicolon(cursor, "the `use` line")?;
                self.file
                    .header
                    .imports
                    .extend(quote::quote!(#attributes #visibility #keyword_token #path;));
                Ok(())
            }
        }
    }

    fn token(
        &mut self,
        cursor: &mut Cursor,
        mut marks: Marks,
        mode: Option<usize>,
        skipped: bool,
    ) -> Parsed<()> {
        let diagnostics = &mut *self.diagnostics;
        let push = marks.list("push", diagnostics, |inside| {
            inside.name().ok_or_else(|| inside.expected("a mode"))
        });
        let mut declaration = TokenDeclaration {
            name: if skipped { None } else { cursor.name() },
            skipped,
            ty: None,
            text: None,
            scanner: None,
            conversion: None,
            mode,
            description: marks.description(diagnostics),
            ignore_case: marks.flag("ignore_case", diagnostics).is_some(),
            priority: marks
                .list("priority", diagnostics, Cursor::number)
                .map_or(0, |(priority, _)| priority),
            push: push.map(|(mode, _)| mode),
            pop: marks.flag("pop", diagnostics),
        };
        marks.finish("a token", diagnostics);
        if skipped {
            loop {
                let mut pattern = declaration.clone();
                matcher(cursor, &mut pattern)?;
                self.file.tokens.push(pattern);
                if !matches!(cursor.peek(), Some(TokenTree::Literal(_))) {
                    return self.semicolon(cursor, "`skip`");
                }
            }
        }
        let outcome = self.token_body(cursor, &mut declaration);
        // Its name stays known, whatever went wrong after it.
        self.file.tokens.push(declaration);
        outcome
    }

    fn token_body(
        &mut self,
        cursor: &mut Cursor,
        declaration: &mut TokenDeclaration,
    ) -> Parsed<()> {
        if let Some(name) = &declaration.name {
            if cursor.eat_colon() {
                declaration.ty = Some(cursor.rust_type(&["="])?);
            }
            if !cursor.eat("=") {
                let help = format!("write `token {} = r\"…\";`", name.text);
                return Err(cursor.expected("`=`").with_help(help).into());
            }
        }
        matcher(cursor, declaration)?;
        if cursor.at("|") {
            let help = "write one pattern, such as `r\"a|b\"`, or make this a rule";
            return Err(
                Diagnostic::error(cursor.span(), "a token has no alternatives")
                    .with_help(help)
                    .into(),
            );
        }
        match (self.ending(cursor)?, &declaration.ty) {
            (Ending::Plain, _) => {}
            (Ending::Action(action), Some(_)) => declaration.conversion = Some(action),
            (Ending::Action(action), None) => {
                let error = Diagnostic::error(
                    action.block.span(),
                    "a token with a conversion needs a type",
                );
                return Err(error
                    .with_help("name what the conversion yields: `token NAME: Type = …`")
                    .into());
            }
            (Ending::Label(label), _) => {
                return Err(Diagnostic::error(label.span(), "a conversion goes in braces").into());
            }
        }
        self.semicolon(cursor, "the token")
    }

    fn level(&mut self, cursor: &mut Cursor, associativity: Associativity) -> Parsed<()> {
        let first = cursor.previous_span();
        let mut members = Vec::new();
        let next_line = |cursor: &Cursor| {
            cursor.starts_line() && LEVELS.iter().any(|level| cursor.at_word(level.0))
        };
        while !starts_here(cursor)
            && !next_line(cursor)
            && let Some(member) = cursor.atom()?
        {
            members.push(member);
        }
        if members.is_empty() || cursor.at(",") {
            return Err(cursor
                .expected("a token")
                .with_help("list them with spaces between: `left \"+\" \"-\";`")
                .into());
        }
        self.file.levels.push(LevelDeclaration {
            place: cursor.since(first),
            associativity,
            members,
        });
        self.semicolon(cursor, "the precedence line")
    }

    fn mode(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        let name = cursor
            .name()
            .ok_or_else(|| cursor.expected("the mode's name"))?;
        let body = cursor
            .group(Delimiter::Brace)
            .ok_or_else(|| cursor.expected("`{`"))?;
        self.file.modes.push(name);
        self.declarations(&mut Cursor::inside(&body), Some(self.file.modes.len() - 1));
        Ok(())
    }

    fn external(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        let place = cursor.previous_span().into();
        let (mut ty, first) = (TokenStream::new(), cursor.span());
        let (written, body) = loop {
            let written = cursor.since(first);
            match cursor.group(Delimiter::Brace) {
                Some(body) if !ty.is_empty() => break (written, body),
                None if !cursor.is_at_end() && !cursor.at(";") => ty.extend(cursor.bump()),
                _ => {
                    return Err(cursor
                        .expected("a token type and a block: `tokens Tok { \"+\" = Tok::Plus }`"));
                }
            }
        };
        if let Err(error) = check_type(&ty, written) {
            self.give_up(*error);
            // The block is still read, so that its tokens are known to the rules.
            ty = quote::quote!(());
        }
        if let Some(earlier) = &self.file.external {
            let error = Diagnostic::error(place, "a grammar has one `tokens` block");
            self.give_up(error.with_related(earlier.place, "the first is here"));
            return Ok(());
        }
        let tokens = self.external_tokens(&body);
        self.file.external = Some(External { place, ty, tokens });
        Ok(())
    }

    fn external_tokens(&mut self, body: &Group) -> Vec<ExternalToken> {
        let (mut cursor, mut tokens) = (Cursor::inside(body), Vec::new());
        while !cursor.is_at_end() {
            match self.external_token(&mut cursor) {
                Ok(token) => tokens.push(token),
                Err(error) => self.give_up(*error),
            }
            cursor.skip_to(&[",", ";"]);
            cursor.bump();
        }
        tokens
    }

    fn external_token(&mut self, cursor: &mut Cursor) -> Parsed<ExternalToken> {
        let mut marks = Marks::read(cursor, self.diagnostics);
        let description = marks.description(self.diagnostics);
        marks.finish("an external token", self.diagnostics);
        let atom = cursor
            .atom()?
            .ok_or_else(|| cursor.expected("a name or a literal"))?;
        let ty = if cursor.eat_colon() {
            Some(cursor.rust_type(&["="])?)
        } else {
            None
        };
        if cursor.at("=>") || !cursor.eat("=") {
            return Err(cursor
                .expected("`=`")
                .with_help("write `NUM: f64 = Tok::Num(_),`")
                .into());
        }
        let pattern = cursor.skip_to(&[",", ";"]);
        if pattern.is_empty() {
            return Err(cursor.expected("a Rust pattern"));
        }
        Ok(ExternalToken {
            atom,
            ty,
            pattern,
            description,
        })
    }
}

/// Reads a literal or a pattern, and the `with` after it.
fn matcher(cursor: &mut Cursor, declaration: &mut TokenDeclaration) -> Parsed<()> {
    declaration.text = Some(
        cursor
            .text()?
            .ok_or_else(|| cursor.expected("a literal `\"…\"` or a pattern `r\"…\"`"))?,
    );
    if cursor.eat_word("with") {
        let (mut path, first) = (TokenStream::new(), cursor.span());
        loop {
            while cursor.at(":") {
                path.extend(cursor.bump());
            }
            path.extend([TokenTree::Ident(
                cursor
                    .ident()
                    .ok_or_else(|| cursor.expected("the name of a function"))?,
            )]);
            if !cursor.at("::") {
                break;
            }
        }
        if !is_path(&path) {
            let error =
                Diagnostic::error(cursor.since(first), "this is not the path of a function");
            return Err(error
                .with_help("write it like `with scanners::long_string`")
                .into());
        }
        declaration.scanner = Some(path);
    }
    Ok(())
}
