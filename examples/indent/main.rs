//! Settings that nest by indentation. Prints each under its full name.
//!
//!     cargo run --example indent -- examples/indent/sample.conf

use settings::{Entry, Value};
use std::process::ExitCode;

sentential::grammar! {
    mod settings;

    skip r"\s+" r"#[^\r\n]*";
    indentation NEWLINE INDENT DEDENT brackets "[" "]";

    #[name = "a name"] token NAME = r"[_\p{XID_Start}]\p{XID_Continue}*";
    #[name = "a number"] token NUMBER = r"-?[0-9]+(\.[0-9]+)?";
    #[name = "a string"] token TEXT = r#""[^"\r\n]*""#;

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
    let entries = settings::parse(text).map_err(|error| error.render(name, text))?;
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
