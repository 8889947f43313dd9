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

mod agreement;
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

use agreement::agree;
use calc_example::calc;
use json_example::{lalr, ll};
use lua_example::lua;
use pl0_example::pl0;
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
