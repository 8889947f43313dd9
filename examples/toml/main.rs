//! TOML 1.0. Checks the syntax of each file, and counts the values in it.
//!
//!     cargo run --release --example toml -- FILE…
//!
//! What a grammar cannot say is left to the reader of the tree: that no key or table is defined
//! twice, and that a month has the day that a date names.

mod grammar;

use grammar::toml::{self, Line, Value};
use std::process::ExitCode;

fn count(value: &Value) -> usize {
    1 + match value {
        Value::Array(items) => items.iter().map(count).sum(),
        Value::InlineTable(pairs) => pairs.iter().map(|pair| count(&pair.value)).sum(),
        _ => 0,
    }
}

fn main() -> ExitCode {
    sentential_examples::run_exact("toml", &[], |_, name, bytes| {
        let text = sentential_examples::utf8(name, bytes)?;
        let document = toml::parse(text).map_err(|error| error.render(name, text))?;

        let mut values = 0;
        for line in &document.lines {
            if let Line::Pair(pair) = line {
                values += count(&pair.value);
            }
        }
        Ok(format!("{name}: {values} values\n"))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The first key of `text`, and its value.
    fn pair(text: &str) -> (&str, Value<'_>) {
        match toml::parse(text).unwrap().lines.remove(0) {
            Line::Pair(pair) => (pair.key.first, pair.value),
            other => panic!("{other:?} is no pair"),
        }
    }

    #[test]
    fn one_text_is_a_key_or_a_value_by_its_place() {
        assert_eq!(pair("true = true"), ("true", Value::Boolean(true)));
        assert_eq!(pair("1.5 = 1.5"), ("1", Value::Float("1.5")));
        assert_eq!(
            pair("2024-02-29 = 2024-02-29"),
            ("2024-02-29", Value::LocalDate("2024-02-29"))
        );
        assert_eq!(
            pair("a = [[1]]").1,
            Value::Array(vec![Value::Array(vec![Value::Integer("1")])])
        );
        assert!(matches!(
            toml::parse("[[1]]").unwrap().lines[..],
            [Line::ArrayTable(_)]
        ));
    }

    #[test]
    fn strings_end_where_they_should() {
        assert_eq!(pair("a = '''it's''''").1, Value::String("'''it's''''"));
        assert_eq!(pair("a = \"#\" # note").1, Value::String("\"#\""));
        for bad in [
            "a = '''x''''''",
            r#"a = "\uD800""#,
            "a = \"x\ny\"",
            "a = 01",
            "a = 1 b = 2",
        ] {
            assert!(toml::parse(bad).is_err(), "{bad}");
        }
    }

    #[test]
    fn reads_a_file_however_it_was_saved() {
        let text = "# Ports\n[server]\nports = [ # two\n  80,\n  443,\n]\n";
        for text in sentential_examples::as_people_save_it(text) {
            let lines = toml::parse(&text).unwrap().lines;
            assert!(
                matches!(&lines[..], [Line::Table(_), Line::Pair(it)] if count(&it.value) == 3)
            );
        }
    }
}
