//! The attributes before `mod`, which choose what is generated.

use super::attributes::Marks;
use super::cursor::{Cursor, Parsed};
use super::parser_kind::read_parser;
use super::reader::Reader;
use super::rust::is_path;
use crate::language::{ExpectedConflicts, NamedLexer, Options, ParserKind};
use proc_macro2::TokenStream;
use quote::quote;

impl Reader<'_> {
    pub(super) fn options(&mut self, mut marks: Marks) {
        let parser = marks.list("parser", read_parser);
        let lexer = marks.list("lexer", is_contextual);
        // Conflicts under some other parser or lexer would only mislead.
        self.file.incomplete |= marks.has_mistakes();

        self.file.options = Options {
            parser: parser.map_or(ParserKind::Default, |parser| parser.value),
            lexer: lexer.map(|lexer| NamedLexer {
                place: lexer.place,
                contextual: lexer.value,
            }),
            derives: marks.derives(),
            conditional_derives: marks.conditional_derives(),
            owned: marks.flag("owned"),
            lexer_error: self.file.options.lexer_error.take(),
            spans: marks.flag("spans"),
            visitor: marks.flag("visitor"),
            arena: marks.flag("arena"),
            ignore_case: marks.flag("ignore_case"),
            no_skip: marks.flag("no_skip"),
            bytes: marks.flag("bytes"),
            recover: marks.flag("recover"),
            depth: marks
                .list("max_depth", Cursor::number)
                .map(|depth| depth.value),
            conflicts: expected_conflicts(&mut marks),
            runtime: marks.value("crate", runtime_path),
        };
        self.file.header.attributes = marks.finish("a module", self.diagnostics);
    }
}

fn is_contextual(cursor: &mut Cursor) -> Parsed<bool> {
    if cursor.eat_word("contextual") {
        Ok(true)
    } else if cursor.eat_word("plain") {
        Ok(false)
    } else {
        Err(cursor.expected("`contextual` or `plain`"))
    }
}

fn expected_conflicts(marks: &mut Marks) -> Option<ExpectedConflicts> {
    let written = marks.list("conflicts", conflict_counts)?;
    Some(ExpectedConflicts {
        place: written.place,
        ..written.value
    })
}

fn conflict_counts(cursor: &mut Cursor) -> Parsed<ExpectedConflicts> {
    let mut expected = ExpectedConflicts {
        place: cursor.span().into(),
        shift_reduce: 0,
        reduce_reduce: 0,
    };
    while !cursor.is_at_end() {
        let count = if cursor.eat_word("shift_reduce") {
            &mut expected.shift_reduce
        } else if cursor.eat_word("reduce_reduce") {
            &mut expected.reduce_reduce
        } else {
            return Err(cursor.expected("`shift_reduce` or `reduce_reduce`"));
        };

        if !cursor.eat("=") {
            return Err(cursor.expected("`=`"));
        }
        *count = cursor.number()?;
        cursor.eat(",");
    }
    Ok(expected)
}

/// A path, quoted or not, as seen from inside the generated module.
fn runtime_path(cursor: &mut Cursor) -> Parsed<TokenStream> {
    let error = cursor.expected("a path");

    // Read from a file, and not handed over by rustc, `$crate` is two tokens.
    cursor.eat("$");
    let mut path = cursor.skip_to(&[]);
    if let Ok(quoted) = syn::parse2::<syn::LitStr>(path.clone()) {
        path = quoted.parse().unwrap_or_default();
    }
    if !is_path(&path) {
        return Err(error);
    }

    // The generated module is one level below the place where the path was written.
    let mut rest = Cursor::new(path.clone());
    Ok(if rest.at_word("super") {
        quote!(super::#path)
    } else if rest.eat_word("self") {
        let rest = rest.skip_to(&[]);
        quote!(super #rest)
    } else {
        path
    })
}
