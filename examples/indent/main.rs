//! Settings that nest by indentation, parsed from the tokens of another lexer. Prints each under
//! its full name.
//!
//!     cargo run --example indent -- examples/indent/sample.conf

mod lexer;

use lexer::Token;
use settings::{Entry, Value};
use std::process::ExitCode;

sentential::grammar! {
    mod settings;

    tokens Token<'src> {
        ":" = Token::Colon,
        "=" = Token::Equals,
        "," = Token::Comma,
        "[" = Token::Open,
        "]" = Token::Close,
        #[name = "a name"] NAME: &'src str = Token::Name(_),
        #[name = "a number"] NUMBER: &'src str = Token::Number(_),
        #[name = "a string"] TEXT: &'src str = Token::Text(_),
        #[name = "the end of the line"] NEWLINE = Token::Newline,
        #[name = "an indented line"] INDENT = Token::Indent,
        #[name = "the end of the block"] DEDENT = Token::Dedent,
    }

    pub file: Vec<Entry> ::= entry*;

    entry ::= name:NAME "=" value:value NEWLINE => Setting
            | name:NAME ":" NEWLINE INDENT entries:entry+ DEDENT => Section;

    #[name = "a value"]
    value ::= (NAME | NUMBER | TEXT) => Single | "[" value* %% "," "]" => List;
}

fn main() -> ExitCode {
    sentential_examples::run("indent", &[], |_, name, bytes| {
        flatten(name, sentential_examples::utf8(name, bytes)?)
    })
}

fn flatten(name: &str, text: &str) -> Result<String, String> {
    let tokens = lexer::tokens(text);
    let entries = settings::parse(tokens.iter().cloned()).map_err(|error| {
        // The parser says where a token is invalid, and only the lexer knows why.
        let fault = tokens
            .iter()
            .find_map(|(token, span)| token.err().filter(|_| *span == error.span().range()));
        error.render(name, text) + &fault.map_or(String::new(), |fault| format!("\nhelp: {fault}"))
    })?;
    Ok(list(&entries, ""))
}

fn list(entries: &[Entry], prefix: &str) -> String {
    let lines = entries.iter().map(|entry| match entry {
        Entry::Setting { name, value } => format!("{prefix}{name} = {}\n", show(value)),
        Entry::Section { name, entries } => list(entries, &format!("{prefix}{name}.")),
    });
    lines.collect()
}

fn show(value: &Value) -> String {
    match value {
        Value::Single(text) => (*text).to_owned(),
        Value::List(items) => format!(
            "[{}]",
            items.iter().map(show).collect::<Vec<_>>().join(", ")
        ),
    }
}

#[test]
fn reads_a_file_however_it_was_saved() {
    let expected = "title = \"Café\"\nserver.ports = [80, 443]\nserver.limits.größe = 1.5\nlog.level = quiet\n";
    let sample = include_str!("sample.conf");
    for text in sentential_examples::as_people_save_it(sample)
        .into_iter()
        .chain([sample.replace("    ", "\t")])
    {
        assert_eq!(flatten("test", &text).unwrap(), expected);
    }
}

#[test]
fn says_what_is_wrong_with_the_layout() {
    for (text, cause) in [
        ("a:\nb = 1", "expected an indented line"),
        ("a = 1\n  b = 2", "found an indented line"),
        ("a:\n    b = 1\n  c = 2", "matches no enclosing block"),
        ("a:\n    b = 1\n\tc = 2", "tabs and spaces"),
    ] {
        let message = flatten("test", text).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
}
