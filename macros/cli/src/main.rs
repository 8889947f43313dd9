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
mod expand;
mod fix;
mod import;
mod names;
mod output;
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
use arguments::{Command, GrammarChoice, Settings};
use output::{Output, Rejected, tell};
use std::process::ExitCode;
use subject::Subject;

fn main() -> ExitCode {
    let line = arguments::read();
    let mut out = Output::new(line.color);

    let outcome = execute(line.command, &mut out);
    match out.flush().and(outcome) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if error.is::<Rejected>() => ExitCode::from(1),
        Err(error) => {
            tell(format_args!("error: {error:#}"));
            ExitCode::from(2)
        }
    }
}

fn execute(command: Command, out: &mut Output) -> Result<()> {
    match command {
        Command::Check { grammar, json } => check::print(&Subject::load(&grammar)?, json, out),
        Command::Fix(request) => fix::run(&request, out),
        Command::Expand {
            file,
            grammar,
            check,
        } => {
            let choice = GrammarChoice {
                file,
                grammar,
                parser: None,
                settings: Settings::default(),
            };
            expand::run(&Subject::load(&choice)?, check.as_deref(), out)
        }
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
        Command::Trace(request) => run::trace(&request, out),
        Command::Tree {
            request,
            dot,
            derivations,
        } => run::tree(&request, dot, derivations, out),
        Command::Generate(request) => run::generate(&request, out),
        Command::Report { grammar, output } => {
            report::write(&Subject::load(&grammar)?, &output, out)
        }
        Command::Import { file, ast } => import::print(&file, ast, out),
    }
}
