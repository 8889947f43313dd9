//! Compiles grammars through the macro into one program, and runs it.

use crate::under;
use crate::written::{Written, input_text};
use sentential_test_support::run_program;
use std::fmt::Write;

/// What a parser made of one input.
#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    /// `Ok`, or the kind of error.
    pub kind: String,
    /// The value, or the span of the error.
    pub value: String,
    /// The actions that ran, or the message and the expected tokens.
    pub log: Vec<String>,
}

#[derive(Default)]
pub struct Program {
    modules: String,
    calls: String,
    count: usize,
}

impl Program {
    /// Adds a parser, to be run on the inputs of each entry in turn.
    pub fn add(&mut self, written: &Written, parser: &str, inputs: &[Vec<Vec<usize>>]) {
        let (module, grammar) = (format!("m{}", self.count), under(parser, &written.text()));
        let _ = writeln!(
            self.modules,
            "pub mod {module} {{ use super::*; sentential::grammar! {{\n{grammar}}} }}"
        );
        let arguments = if written.arena {
            "(input, arena, log)"
        } else {
            "(input, log)"
        };
        let closure = |name: &str, rest: &str| {
            format!("|input, arena, log| {module}::g::{name}{arguments}{rest}")
        };
        for (entry, inputs) in inputs.iter().enumerate() {
            let parse = closure(&format!("parse_r{entry}"), ".map(|value| shown(&value))");
            let partial = closure(
                "parse_partial",
                ".0.map(|value| Ok(shown(&value))).unwrap()",
            );
            let partial = if written.recover && entry == 0 {
                format!("Some({partial})")
            } else {
                "None".to_owned()
            };
            let texts: Vec<_> = inputs.iter().map(|tokens| input_text(tokens)).collect();
            let _ = writeln!(self.calls, "report({parse}, {partial}, &{texts:?});");
        }
        self.count += 1;
    }

    /// The outcomes, in the order of adding. The source stays behind if it does not compile.
    pub fn run(self, name: &str) -> Vec<Outcome> {
        // The warnings about a grammar are deprecations. No other may come from generated code.
        let lints = "#![deny(warnings)] #![allow(deprecated, dead_code, mixed_script_confusables)]";
        let main = format!("#[allow(unused_variables)] fn main() {{\n{}}}", self.calls);
        let source = [lints, include_str!("prelude.rs"), &self.modules, &main].join("\n");
        let printed = run_program(env!("CARGO_TARGET_TMPDIR"), name, &source, &["serde_core"]);

        let outcome = |line: &str| {
            let [kind, value, log] = line.splitn(3, '\t').collect::<Vec<_>>()[..] else {
                panic!("cannot read {line}")
            };
            Outcome {
                kind: kind.into(),
                value: value.into(),
                log: log.split_terminator(';').map(Into::into).collect(),
            }
        };
        printed.lines().map(outcome).collect()
    }
}
