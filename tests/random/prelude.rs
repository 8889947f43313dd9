// The start of each generated program: what its actions use, and how it prints what a parser did.

use sentential::{Error, Span};
use std::fmt::{self, Debug};

/// The value of an action. It needs no dropping, so that it fits in an arena.
#[derive(Clone, Copy, PartialEq)]
pub struct Note(&'static str);

impl Debug for Note {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.0)
    }
}

#[derive(Default)]
pub struct Log(Vec<&'static str>);

impl Log {
    fn note(&mut self, label: &str, span: Span, values: &[&dyn Debug]) -> Note {
        let values: Vec<_> = values.iter().map(|value| format!("{value:?}")).collect();
        let note = format!("{label}({}) {} {}", values.join(", "), span.start, span.end).leak();
        self.0.push(note);
        Note(note)
    }
}

fn refuse_three(text: &str) -> Result<(), &'static str> {
    if text.split_whitespace().count() == 3 { Err("three tokens") } else { Ok(()) }
}

type Arena = sentential::__private::Bump;
type Parser = fn(&str, &Arena, &mut Log) -> Result<String, Error>;

fn shown(value: &dyn Debug) -> String {
    format!("{value:?}")
}

fn outcome(parser: Parser, input: &str) -> String {
    let run = || {
        let mut log = Log::default();
        match parser(input, &Arena::new(), &mut log) {
            Ok(value) => format!("Ok\t{value}\t{}", log.0.join(";")),
            Err(error) => {
                let Span { start, end } = error.span();
                format!("{:?}\t{start} {end} \t{error} {:?}", error.kind(), error.expected())
            }
        }
    };
    std::panic::catch_unwind(run).unwrap_or_else(|_| "Panic\t\t".to_owned())
}

/// Prints one line for each input. Where `parse` succeeds, `parse_partial` must do just the same.
fn report(parser: Parser, partial: Option<Parser>, inputs: &[&str]) {
    for input in inputs {
        let whole = outcome(parser, input);
        match partial.filter(|_| whole.starts_with("Ok")).map(|partial| outcome(partial, input)) {
            Some(other) if other != whole => println!("Partial\t\t{other}"),
            _ => println!("{whole}"),
        }
    }
}
