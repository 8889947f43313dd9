//! Compiles grammars through the macro into one program, and runs it.
//!
//! It calls rustc on the libraries that this test was built with, so nothing else is compiled
//! twice.

use crate::under;
use crate::written::{Written, input_text};
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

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
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        let (source, binary) = (
            folder.join("main.rs"),
            folder.join(format!("main{}", env::consts::EXE_SUFFIX)),
        );
        fs::create_dir_all(&folder).unwrap();
        // The warnings about a grammar are deprecations. No other may come from generated code.
        let lints = "#![deny(warnings)] #![allow(deprecated, dead_code, mixed_script_confusables)]";
        let main = format!("#[allow(unused_variables)] fn main() {{\n{}}}", self.calls);
        fs::write(
            &source,
            [lints, include_str!("prelude.rs"), &self.modules, &main].join("\n"),
        )
        .unwrap();
        let runtime = runtime_library();
        let mut rustc = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()));
        rustc
            .args(["--edition=2024", "-Cstrip=symbols", "-o"])
            .args([&binary, &source]);
        rustc.arg(format!("--extern=sentential={}", runtime.display()));
        rustc.arg(format!(
            "-Ldependency={}",
            runtime.parent().unwrap().display()
        ));
        output_of(&mut rustc);
        let printed = output_of(&mut Command::new(&binary));
        fs::remove_dir_all(folder).unwrap();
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

fn output_of(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(
        output.status.success(),
        "{command:?}: {}\n{}",
        output.status,
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

/// The newest build of the runtime that has arenas. Cargo has just brought one up to date for this
/// test.
fn runtime_library() -> PathBuf {
    let executable = env::current_exe().unwrap();
    let files = fs::read_dir(executable.parent().unwrap())
        .unwrap()
        .map(|file| file.unwrap().path());
    let is_runtime = |path: &PathBuf| {
        let name = path.file_name().unwrap().to_string_lossy();
        // The crate only passes on the runtime, so its features show in the crates that it lists.
        let has_features = || {
            fs::read(path)
                .unwrap()
                .windows(10)
                .any(|bytes| bytes == b"serde_core")
        };
        name.starts_with("libsentential-") && name.ends_with(".rlib") && has_features()
    };
    files
        .filter(is_runtime)
        .max_by_key(|path| path.metadata().unwrap().modified().unwrap())
        .expect("the runtime")
}
