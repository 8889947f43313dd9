//! Fills in text from environment variables. Holes hold quoted text, which holds holes. Spaces
//! count in text, and are skipped in a hole.
//!
//!     NAME=Ada cargo run --example template -- examples/template/sample.txt

use sentential::Spanned;
use std::process::ExitCode;
use template::{Hole, Part, Value};

sentential::grammar! {
    #[derive(Debug)]
    #[lexer(contextual)]
    pub mod template;

    #[name = "text"]
    token TEXT = r"[^$]+";
    #[name = "quoted text"]
    token QUOTED_TEXT = r#"[^$"]+"#;
    #[name = "a variable"]
    token NAME = r"[_\p{XID_Start}]\p{XID_Continue}*";

    pub template: Vec<Part> ::= part*;

    #[name = "text"]
    part ::= TEXT => Text | special;
    #[name = "quoted text"]
    quoted_part: Part ::= QUOTED_TEXT => Text | special;

    special: Part ::= text:"$" => { Part::Text(text) } | "$$" => Dollar | "${" hole "}" => Hole;

    /// The first choice that has a value goes through the filters.
    hole ::= choices:value+ % "??" filters:("|" filter)*;
    value ::= @NAME => Variable | "\"" quoted_part* "\"" => Quoted;

    // Filters are looked up and not keywords, so a variable may be called `upper`.
    filter: fn(&str) -> String ::= name:NAME =>? { filter_named(name) };
}

fn filter_named(name: &str) -> Result<fn(&str) -> String, String> {
    match name {
        "upper" => Ok(str::to_uppercase),
        "lower" => Ok(str::to_lowercase),
        "trim" => Ok(|text| text.trim().to_owned()),
        _ => Err(format!(
            "there is no filter `{name}`; use `upper`, `lower` or `trim`"
        )),
    }
}

type Variables<'a> = &'a dyn Fn(&str) -> Option<String>;

/// The text of `parts`, or the variable that it lacks.
fn fill<'src>(parts: &[Part<'src>], variables: Variables) -> Result<String, Spanned<&'src str>> {
    let mut text = String::new();
    for part in parts {
        match part {
            Part::Text(piece) => text += piece,
            Part::Dollar => text += "$",
            Part::Hole(hole) => text += &fill_hole(hole, variables)?,
        }
    }
    Ok(text)
}

fn fill_hole<'src>(hole: &Hole<'src>, variables: Variables) -> Result<String, Spanned<&'src str>> {
    let evaluate = |value: &Value<'src>| match value {
        Value::Variable(name) => variables(name.value).ok_or(*name),
        Value::Quoted(parts) => fill(parts, variables),
    };
    let first = evaluate(&hole.choices[0]);
    let text = hole.choices[1..]
        .iter()
        .fold(first, |found, choice| found.or_else(|_| evaluate(choice)))?;
    Ok(hole.filters.iter().fold(text, |text, filter| filter(&text)))
}

fn expand(name: &str, text: &str, variables: Variables) -> Result<String, String> {
    let parts = template::parse(text).map_err(|error| error.render(name, text))?;
    fill(&parts, variables).map_err(|Spanned { value, span }| {
        let line = sentential_examples::line_at(text, span.start);
        format!("{name}:{line}: {value} is not set; set it, or write `${{{value} ?? \"default\"}}`")
    })
}

fn main() -> ExitCode {
    let environment =
        |name: &str| std::env::var_os(name).map(|value| value.to_string_lossy().into_owned());
    sentential_examples::run("template", &[], |_, name, bytes| {
        expand(name, sentential_examples::utf8(name, bytes)?, &environment)
    })
}

#[cfg(test)]
mod tests {
    fn expand(text: &str) -> Result<String, String> {
        super::expand("test", text, &|name| {
            (name == "NAME").then(|| "Zoë".to_owned())
        })
    }

    #[test]
    fn holes_nest() {
        assert_eq!(
            expand(r#" "a" } ${ X ?? "<${ "${NAME}!" | upper }> }" } "#).unwrap(),
            r#" "a" } <ZOË!> } "#
        );
        assert_eq!(
            expand(r#"${ "${X}" ?? NAME } $5 $${NAME} $"#).unwrap(),
            "Zoë $5 ${NAME} $"
        );
        assert_eq!(expand("").unwrap(), "");
    }

    #[test]
    fn says_what_is_wrong() {
        assert!(
            expand("\n${X}")
                .unwrap_err()
                .starts_with("test:2: X is not set")
        );
        assert!(
            expand("${NAME | shout}")
                .unwrap_err()
                .contains("there is no filter `shout`")
        );
        assert!(expand("${NAME").unwrap_err().contains("\"}\""));
    }

    #[test]
    fn reads_a_file_however_it_was_saved() {
        for text in sentential_examples::as_people_save_it(include_str!("sample.txt")) {
            let letter = expand(&text).unwrap();
            let lines: Vec<_> = letter.lines().collect();
            assert_eq!(
                lines,
                [
                    "Dear Zoë,",
                    "",
                    "Your café bill is $12. Pay it to ZOË'S TAB.",
                    "Write ${NAME} for a name."
                ]
            );
        }
    }
}
