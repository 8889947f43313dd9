//! Any bytes as the input of an example's parser. The generated code and the runtime's tables must
//! agree on it.
//!
//! The first byte picks the example by its initial.

#![no_main]
#![allow(dead_code, reason = "only the examples' parsers are used")]

// The examples' `main` functions call their library by this name.
extern crate self as sentential_examples;
#[path = "../../../examples/src/lib.rs"]
mod library;
use library::*;

#[path = "../../../examples/calc.rs"]
mod calc_example;
#[path = "../../../examples/json.rs"]
mod json_example;
#[path = "../../../examples/lua/grammar.rs"]
mod lua_example;
#[path = "../../../examples/pl0/main.rs"]
mod pl0_example;
#[path = "../../../examples/sql/grammar.rs"]
mod sql_example;
#[path = "../../../examples/template/main.rs"]
mod template_example;

use calc_example::calc;
use json_example::{lalr, ll};
use lua_example::lua;
use pl0_example::pl0;
use sentential::{Error, ErrorKind, Grammar};
use sql_example::sql;
use template_example::template;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((choice, input)) = input.split_first() else {
        return;
    };
    match (choice, str::from_utf8(input)) {
        (b'c', Ok(text)) => agree(&calc::GRAMMAR, input, calc::parse(text).err()),
        (b'j', Ok(text)) => {
            agree(&ll::GRAMMAR, input, ll::parse(text).err());
            agree(&lalr::GRAMMAR, input, lalr::parse(text).err());
            assert_eq!(
                ll::parse(text).map_err(|error| error.span()),
                lalr::parse(text).map_err(|error| error.span())
            );
        }
        (b'p', Ok(text)) => agree(&pl0::GRAMMAR, input, pl0::parse(text).err()),
        (b's', Ok(text)) => agree(&sql::GRAMMAR, input, sql::parse(text).err()),
        (b't', Ok(text)) => agree(&template::GRAMMAR, input, template::parse(text).err()),
        _ => agree(&lua::GRAMMAR, input, lua::parse(input).err()),
    }
});

/// Holds the cold path to what `parse` made of the same input.
fn agree(grammar: &Grammar, input: &[u8], failure: Option<Error>) {
    let facts = |error: &Error| (error.kind(), error.span(), error.expected().to_vec());
    let tree = grammar.tree(input);
    let syntax_error = tree.as_ref().err();
    match &failure {
        // The cold path runs neither actions nor conversions.
        Some(error) if std::error::Error::source(error).is_some() => {
            assert!(matches!(
                error.kind(),
                ErrorKind::Action | ErrorKind::InvalidToken
            ));
            assert!(syntax_error.is_none_or(|syntax| syntax.span().start >= error.span().start));
        }
        _ => assert_eq!(failure.as_ref().map(facts), syntax_error.map(facts)),
    }
    let mut errors = Vec::new();
    // Recovery from many errors costs a hundred times what the rest does, so only some inputs get
    // it.
    if input.len() < 200 && input.len().is_multiple_of(8) {
        errors = grammar.check(input);
        assert_eq!(errors.first().map(facts), syntax_error.map(facts));
        assert!(errors.is_sorted_by_key(|error| error.span().start));
    }
    for error in errors.iter().take(3).chain(syntax_error).chain(&failure) {
        assert!(error.span().end <= input.len() && !error.render("input", input).is_empty());
    }
    if let Ok(tree) = &tree {
        let pieces = tree
            .leaves()
            .flat_map(|leaf| [leaf.skipped(), leaf.bytes()])
            .chain([tree.trailing()]);
        assert_eq!(pieces.collect::<Vec<_>>().concat(), input);
    }
}
