//! Any bytes as the input of an example whose tokens depend on the parser or on a state.
//!
//! The first byte picks the example by its initial.

#![no_main]
#![allow(dead_code, reason = "only the examples' parsers are used")]

mod agreement;

#[path = "../../../examples/c"]
mod c {
    pub mod grammar;
    mod typedefs;
}
#[path = "../../../examples/javascript"]
mod javascript {
    pub mod grammar;
    mod tokens;
}
#[path = "../../../examples/python"]
mod python {
    pub mod grammar;
    mod order;
}
#[path = "../../../examples/toml/grammar.rs"]
mod toml;

use agreement::agree;
use c::grammar::c as c11;
use javascript::grammar::js;
use python::grammar::python as py;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((choice, input)) = input.split_first() else {
        return;
    };
    match (choice, str::from_utf8(input)) {
        (b'j', Ok(text)) => agree(&js::GRAMMAR, input, js::parse(text).err()),
        (b'p', Ok(text)) => agree(&py::GRAMMAR, input, py::parse(text).err()),
        (b't', Ok(text)) => agree(&toml::toml::GRAMMAR, input, toml::toml::parse(text).err()),
        _ => agree(&c11::GRAMMAR, input, c11::parse(input).err()),
    }
});
