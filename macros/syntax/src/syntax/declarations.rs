//! The top level of a grammar: tells one kind of declaration from another, and reads the small
//! ones.

use super::ahead::{self, starts_declaration, starts_rule};
use super::attributes::Marks;
use super::cursor::{Cursor, Parsed};
use super::reader::Reader;
use super::tree::LevelDeclaration;
use crate::diagnostic::Diagnostic;
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::quote;
use sentential_analysis::Associativity;

/// A word that starts a declaration.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Keyword {
    Fragment,
    Indentation,
    Level(Associativity),
    Mod,
    Mode,
    Skip,
    State,
    Switch,
    Token,
    Tokens,
    Use,
}

impl Keyword {
    fn of(word: &Ident) -> Option<Self> {
        Some(match word.to_string().as_str() {
            "fragment" => Self::Fragment,
            "indentation" => Self::Indentation,
            "left" => Self::Level(Associativity::Left),
            "mod" => Self::Mod,
            "mode" => Self::Mode,
            "nonassoc" => Self::Level(Associativity::NonAssociative),
            "precedence" => Self::Level(Associativity::Unspecified),
            "right" => Self::Level(Associativity::Right),
            "skip" => Self::Skip,
            "state" => Self::State,
            "switch" => Self::Switch,
            "token" => Self::Token,
            "tokens" => Self::Tokens,
            "use" => Self::Use,
            _ => return None,
        })
    }

    /// The keyword that comes next. One that is followed by `::=` or `:` is just a rule's name.
    fn at(cursor: &Cursor) -> Option<Self> {
        match cursor.peek()? {
            // A rule of this name, as in a URI, keeps its message if it has `=` for `::=`.
            TokenTree::Ident(word)
                if (word == "fragment" || word == "switch") && cursor.ahead(1).at("=") =>
            {
                None
            }
            TokenTree::Ident(word) => Self::of(word).filter(|_| !starts_rule(cursor)),
            _ => None,
        }
    }
}

impl Reader<'_> {
    /// Reads a whole grammar, or the block of a mode, which is a position in `File::modes`.
    pub(super) fn declarations(&mut self, cursor: &mut Cursor, mode: Option<usize>) {
        while !cursor.is_at_end() {
            if cursor.eat(";") {
                continue;
            }

            let marks = Marks::read(cursor, self.diagnostics);
            if let Err(diagnostic) = self.conditional_declaration(cursor, marks, mode) {
                self.give_up(*diagnostic);
                cursor.skip_to(&[";"]);
            }
        }
    }

    fn conditional_declaration(
        &mut self,
        cursor: &mut Cursor,
        mut marks: Marks,
        mode: Option<usize>,
    ) -> Parsed<()> {
        // The header takes no `#[cfg]`, since there is no grammar without it.
        let mut ahead = cursor.clone();
        ahead::visibility(&mut ahead);
        if Keyword::at(&ahead) == Some(Keyword::Mod) || self.is_switched_on(&mut marks) {
            return self.declaration(cursor, marks, mode);
        }
        self.read_and_drop(&mut |reader| {
            reader.declaration(cursor, std::mem::take(&mut marks), mode)
        })
    }

    fn declaration(
        &mut self,
        cursor: &mut Cursor,
        marks: Marks,
        mode: Option<usize>,
    ) -> Parsed<()> {
        let first = cursor.span();
        let visibility = ahead::visibility(cursor);
        if cursor.eat("%") {
            let error = Diagnostic::error(first, "declarations take no `%` here")
                .with_help(
                    "write `token NAME = \"…\";` or `left \"+\" \"-\";`, and mark the start rule \
                     with `pub`",
                )
                .with_help("`cargo sentential import` converts a whole yacc file");
            return Err(error.into());
        }

        let keyword = Keyword::at(cursor);
        let is_lexical = matches!(
            keyword,
            Some(Keyword::Token | Keyword::Skip | Keyword::Fragment)
        );
        if mode.is_some() && !is_lexical {
            return Err(cursor.expected("`token` or `skip` inside a mode"));
        }
        let Some(keyword) = keyword else {
            let public = (!visibility.is_empty()).then(|| first.into());
            return self.rule(cursor, marks, public);
        };

        let word = cursor.ident().expect("a keyword is a word");
        if !visibility.is_empty() && !matches!(keyword, Keyword::Mod | Keyword::Use) {
            let error = Diagnostic::error(first, format!("`{word}` cannot be `pub`"))
                .with_help("remove `pub`, which marks a rule as an entry point");
            self.diagnostics.push(error);
        }

        match keyword {
            Keyword::Indentation => self.indentation(cursor, marks),
            Keyword::Level(associativity) => {
                marks.finish(&format!("`{word}`"), self.diagnostics);
                self.level(cursor, associativity)
            }
            Keyword::Fragment => self.fragment(cursor, marks),
            Keyword::Mod => self.module(cursor, marks, visibility),
            Keyword::Mode => self.mode(cursor, marks),
            Keyword::Skip => self.skip(cursor, marks, mode),
            Keyword::State => self.state(cursor, marks),
            Keyword::Switch => self.switches(cursor, marks),
            Keyword::Token => self.token(cursor, marks, mode),
            Keyword::Tokens => self.external(cursor, marks),
            Keyword::Use => self.import(cursor, marks, quote!(#visibility #word)),
        }
    }

    fn module(&mut self, cursor: &mut Cursor, marks: Marks, visibility: TokenStream) -> Parsed<()> {
        self.header(cursor, marks, visibility)?;
        let Some(body) = cursor.group(Delimiter::Brace) else {
            return self.semicolon(cursor, "the `mod` line");
        };

        let headline = "the rules follow the `mod` line, without braces";
        let error = Diagnostic::error(body.span_open(), headline)
            .with_help("end the line with `;`, and remove the braces");
        self.diagnostics.push(error);
        self.declarations(&mut Cursor::inside(&body), None);
        Ok(())
    }

    /// Reads the rest of a `use` line, whose `start` has been read.
    fn import(&mut self, cursor: &mut Cursor, marks: Marks, start: TokenStream) -> Parsed<()> {
        let attributes = marks.finish("`use`", self.diagnostics).others;
        let path = cursor.skip_to(&[";", "::="]);
        self.semicolon(cursor, "the `use` line")?;

        self.file
            .header
            .imports
            .extend(quote!(#attributes #start #path;));
        Ok(())
    }

    fn level(&mut self, cursor: &mut Cursor, associativity: Associativity) -> Parsed<()> {
        let first = cursor.previous_span();
        let mut members = Vec::new();
        while !starts_declaration(cursor)
            && !starts_level_line(cursor)
            && let Some(member) = cursor.atom()?
        {
            members.push(member);
        }
        if members.is_empty() || cursor.at(",") {
            let help = "list them with spaces between: `left \"+\" \"-\";`";
            return Err(cursor.expected("a token").with_help(help).into());
        }

        self.file.levels.push(LevelDeclaration {
            place: cursor.since(first),
            associativity,
            members,
        });
        self.semicolon(cursor, "the precedence line")
    }

    fn mode(&mut self, cursor: &mut Cursor, marks: Marks) -> Parsed<()> {
        marks.finish("`mode`", self.diagnostics);
        let name = cursor
            .name()
            .ok_or_else(|| cursor.expected("the mode's name"))?;
        let body = cursor
            .group(Delimiter::Brace)
            .ok_or_else(|| cursor.expected("`{`"))?;

        let block = self.file.modes.len();
        self.file.modes.push(name);
        self.declarations(&mut Cursor::inside(&body), Some(block));
        Ok(())
    }
}

/// Whether the next line is a precedence line, so that the one before it lacks its `;`.
fn starts_level_line(cursor: &Cursor) -> bool {
    let keyword = cursor.clone().ident().and_then(|word| Keyword::of(&word));
    cursor.starts_line() && matches!(keyword, Some(Keyword::Level(_)))
}
