//! Checks the syntax of JavaScript files. A file whose name ends in `.mjs` is a module.
//!
//!     cargo run --release --example javascript -- examples/javascript/sample.mjs

mod early;
mod grammar;
mod tokens;

use early::Checker;
use grammar::js::{self, Visit};
use std::process::ExitCode;

fn main() -> ExitCode {
    sentential_examples::run_exact("javascript", &[], |_, name, bytes| {
        check(name, sentential_examples::utf8(name, bytes)?)?;
        Ok(String::new())
    })
}

/// Parses a file, and then looks in its tree for early errors.
fn check(name: &str, source: &str) -> Result<(), String> {
    let render = |error: sentential::Error| error.render(name, source);
    let early_error = if name.ends_with(".mjs") {
        let module = js::parse_module(source).map_err(render)?;
        let mut checker = Checker::default();
        checker.is_strict = true;
        checker.visit_module(&module);
        checker.finish()
    } else {
        let script = js::parse_script(source).map_err(render)?;
        let mut checker = Checker::default();
        checker.visit_items(&script.body);
        checker.finish()
    };

    let Some((span, message)) = early_error else {
        return Ok(());
    };
    let (line, column) = sentential::Lines::new(source).line_column(span.start);
    Err(format!("{name}:{line}:{column}: {message}"))
}

#[cfg(test)]
mod tests;
