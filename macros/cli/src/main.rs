//! `cargo sentential`: looks at a grammar with the macro's own compiler, and runs it on the
//! runtime's own tables.
//!
//! A command writes its result to standard output. Unless that result is the diagnostics, they go
//! to standard error.

#![forbid(unsafe_code)]

mod arguments;
mod bnf;
mod check;
mod classify;
mod import;
mod names;
mod report;
mod rewrite;
mod run;
mod sets;
mod sheet;
mod snippet;
mod source;
mod subject;
mod table;

use anyhow::Result;
use arguments::Command;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::{fmt, process::ExitCode};
use subject::Subject;

fn main() -> ExitCode {
    let command = arguments::read();
    let mut out = Output {
        stream: BufWriter::new(io::stdout()),
        colour: wants_colour(&io::stdout()),
    };
    let outcome = execute(command, &mut out);
    let Err(error) = out.stream.flush().map_err(Into::into).and(outcome) else {
        return ExitCode::SUCCESS;
    };
    if error
        .downcast_ref::<io::Error>()
        .is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
    {
        return ExitCode::SUCCESS;
    }
    if error.is::<Rejected>() {
        return ExitCode::from(1);
    }
    tell(format_args!("error: {error:#}"));
    ExitCode::from(2)
}

fn execute(command: Command, out: &mut Output) -> Result<()> {
    match command {
        Command::Check { grammar, json } => check::print(&Subject::load(&grammar)?, json, out),
        Command::Sets { grammar, k, json } => {
            sets::print(&Subject::load(&grammar)?, k.into(), json, out)
        }
        Command::Classify { grammar } => {
            out.sheets(&[classify::sheet(Subject::load(&grammar)?.language()?)])
        }
        Command::Table { grammar, dot } => table::print(&Subject::load(&grammar)?, dot, out),
        Command::Rewrite { grammar, steps } => {
            rewrite::print(&Subject::load(&grammar)?, steps, out)
        }
        Command::Trace(run) => run::trace(&run, out),
        Command::Tree {
            run,
            dot,
            derivations,
        } => run::tree(&run, dot, derivations, out),
        Command::Generate(request) => run::generate(&request, out),
        Command::Report { grammar, output } => {
            report::write(&Subject::load(&grammar)?, &output, out)
        }
        Command::Import { file, ast } => import::print(&file, ast, out),
    }
}

/// The grammar or the input has errors, and they have been shown. Any other failure is a wrong use.
#[derive(Debug)]
struct Rejected;

impl fmt::Display for Rejected {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("the grammar or the input has errors")
    }
}

impl std::error::Error for Rejected {}

/// Shows an error of the grammar or the input that has no place in it.
fn reject(message: impl fmt::Display) -> anyhow::Error {
    tell(format_args!("error: {message}"));
    Rejected.into()
}

/// Writes a line to standard error. If that is closed, there is nobody to tell.
fn tell(message: impl fmt::Display) {
    _ = writeln!(io::stderr(), "{message}");
}

fn wants_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// Standard output.
struct Output {
    stream: BufWriter<io::Stdout>,
    colour: bool,
}

impl Output {
    fn line(&mut self, text: impl fmt::Display) -> Result<()> {
        Ok(writeln!(self.stream, "{text}")?)
    }

    fn sheets(&mut self, sheets: &[sheet::Sheet]) -> Result<()> {
        let texts: Vec<_> = sheets.iter().map(|sheet| sheet.text(self.colour)).collect();
        self.line(texts.join("\n\n"))
    }
}
