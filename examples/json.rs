//! JSON as RFC 8259 defines it. Checks each file, and counts the values in it.
//!
//!     cargo run --release --example json -- [--lalr] FILE…

use std::process::ExitCode;

/// Numbers and strings are slices of the input. Escapes are checked, and not decoded.
#[derive(Debug, PartialEq)]
pub enum Json<'src> {
    Null,
    Bool(bool),
    Number(&'src str),
    String(&'src str),
    Array(Vec<Json<'src>>),
    Object(Vec<(&'src str, Json<'src>)>),
}

/// One grammar serves any parser. This macro is here only to build two of them.
macro_rules! json_grammar {
    ($parser:ident) => {
        sentential::grammar! {
            #[parser($parser)]
            pub mod $parser;

            skip r"[ \t\r\n]+";
            #[name = "a number"]
            token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
            #[name = "a string"]
            token STRING = r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;

            #[name = "a value"]
            pub value: Json<'src>
                ::= "null" => { Json::Null }
                  | "true" => { Json::Bool(true) }
                  | "false" => { Json::Bool(false) }
                  | text:NUMBER => { Json::Number(text) }
                  | text:STRING => { Json::String(text) }
                  | "[" items:value* % "," "]" => { Json::Array(items) }
                  | "{" members:(STRING ":" value)* % "," "}" => { Json::Object(members) };
        }
    };
}
json_grammar!(ll);
json_grammar!(lalr);

fn count(value: &Json) -> usize {
    1 + match value {
        Json::Array(items) => items.iter().map(count).sum(),
        Json::Object(members) => members.iter().map(|(_, member)| count(member)).sum(),
        _ => 0,
    }
}

fn main() -> ExitCode {
    sentential_examples::run("json", &["--lalr"], |flags, name, bytes| {
        let text = sentential_examples::utf8(name, bytes)?;
        let parsed = if flags.is_empty() {
            ll::parse(text)
        } else {
            lalr::parse(text)
        };
        let value = parsed.map_err(|error| error.render(name, text))?;
        Ok(format!("{name}: {} values\n", count(&value)))
    })
}

#[test]
fn both_parsers_build_the_same_tree() {
    let text = r#"{"a": [1.5e3, true, null], "b\n": {}}"#;
    let items = Json::Array(vec![Json::Number("1.5e3"), Json::Bool(true), Json::Null]);
    let expected = Json::Object(vec![(r#""a""#, items), (r#""b\n""#, Json::Object(vec![]))]);
    assert_eq!(ll::parse(text).unwrap(), expected);
    assert_eq!(lalr::parse(text).unwrap(), expected);
    assert_eq!(count(&expected), 6);
    assert_eq!(
        ll::parse("[1,]").unwrap_err().to_string(),
        lalr::parse("[1,]").unwrap_err().to_string()
    );
}

#[test]
fn reads_a_file_however_it_was_saved() {
    for text in sentential_examples::as_people_save_it("[\n  \"é\"\n]\n") {
        assert_eq!(
            ll::parse(&text).unwrap(),
            Json::Array(vec![Json::String("\"é\"")])
        );
    }
}
