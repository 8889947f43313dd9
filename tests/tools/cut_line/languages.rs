//! The grammars that can be measured, and how each shows its statements.

use crate::javascript_example::grammar::js;
use crate::lua::{self, lua as typed_lua};
use crate::lua_example::{self, lua as plain_lua};
use crate::python_example::grammar::python;
use sentential::{Error, Grammar, Span};
use std::hint::black_box;

/// A grammar, and one of the two calls that recover.
pub struct Language {
    pub name: &'static str,
    pub grammar: &'static Grammar,
    /// Makes the contents of a file fit to parse.
    pub prepare: fn(Vec<u8>) -> Vec<u8>,
    /// Runs `parse`, to be timed.
    pub parse: fn(&[u8]),
    /// Runs the recovering call, to be timed.
    pub recover: fn(&[u8]),
    /// Runs it for the spans of the statements in its tree, and its errors.
    pub statements: fn(&[u8]) -> Recovered,
}

/// The spans of the statements in a partial tree, and the errors.
pub type Recovered = (Vec<Span>, Vec<Error>);

pub static LANGUAGES: &[Language] = &[
    Language {
        name: "lua",
        grammar: &typed_lua::GRAMMAR,
        prepare: |file| lua_example::blank_hash_line(&file).into_owned(),
        parse: |text| drop(black_box(typed_lua::parse(text))),
        recover: |text| drop(black_box(typed_lua::parse_partial(text))),
        statements: lua::statements,
    },
    Language {
        name: "lua-tree",
        grammar: &plain_lua::GRAMMAR,
        prepare: |file| lua_example::blank_hash_line(&file).into_owned(),
        parse: |text| drop(black_box(plain_lua::parse(text))),
        recover: |text| drop(black_box(plain_lua::GRAMMAR.tree_partial(text))),
        statements: |text| nodes(&plain_lua::GRAMMAR, &["statement", "returns"], text),
    },
    Language {
        name: "python",
        grammar: &python::GRAMMAR,
        prepare: |file| file,
        parse: |text| drop(black_box(str::from_utf8(text).map(python::parse))),
        recover: |text| drop(black_box(python::GRAMMAR.tree_partial(text))),
        statements: |text| {
            nodes(
                &python::GRAMMAR,
                &["simple_statement", "compound_statement"],
                text,
            )
        },
    },
    Language {
        name: "javascript",
        grammar: &js::GRAMMAR,
        prepare: |file| file,
        parse: |text| drop(black_box(str::from_utf8(text).map(js::parse))),
        recover: |text| drop(black_box(js::GRAMMAR.tree_partial(text))),
        statements: |text| nodes(&js::GRAMMAR, &["statement", "declaration"], text),
    },
];

/// The spans of the nodes with one of `names` in the partial tree of `text`, and its errors.
fn nodes(grammar: &Grammar, names: &[&str], text: &[u8]) -> (Vec<Span>, Vec<Error>) {
    let (tree, errors) = grammar.tree_partial(text);
    let mut spans = Vec::new();
    let mut pending = vec![tree.root()];
    while let Some(node) = pending.pop() {
        // A use of a template has its arguments in its name.
        let name = node.name().split('<').next();
        if name.is_some_and(|name| names.contains(&name)) {
            spans.push(node.span());
        }
        pending.extend(node.children());
    }
    (spans, errors)
}
